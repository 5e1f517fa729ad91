"""Three short guided exercises, all on Kabalega."""

from typing import NamedTuple

import streamlit as st

from hybrid_core.dashboard.draft import built_in
from hybrid_core.dashboard.lab.state import BOUNDS, COMPARE, REPLAY, VIEW, Lab, Settings, lab
from hybrid_core.dashboard.workspace import workspace

_MENU = "exercise_menu"


class Exercise(NamedTuple):
    title: str
    view: str
    steps: str
    answer: str
    settings: Settings = Settings()


EXERCISES = {
    "front": Exercise(
        "What is a Pareto front?",
        REPLAY,
        "Each dot is a plant: further left is cheaper, and higher gives more energy. Find a dot "
        "that another beats in both. Then press Play. Where do the dots end up, and why do they "
        "not all meet in one place?",
        "They end on the line, where no design is both cheaper and more productive than another. "
        "That line is the Pareto front. They spread along it because none of its designs is the "
        "best: each step up in energy has its price, and the choice is yours.",
    ),
    "bounds": Exercise(
        "When a bound decides the answer",
        BOUNDS,
        "Pin the front. Drag the upper bound of Modules to the right: which end of the front "
        "moves? Then drag its lower bound to 0. What happens to the least LCOE, and why?",
        "More modules stretch the front's costly end. Fewer lower the least LCOE, because a kWh "
        "of PV costs more here than a kWh from the first turbines. So the least LCOE sat on the "
        "bound: whoever chose the bound had chosen the answer.",
    ),
    "luck": Exercise(
        "Better, or only lucky?",
        COMPARE,
        "GA, PSO and DE have each run twice. Which looks best? Now set Runs of each to 20, below "
        "the charts, and press Compare. Is it still ahead, and is its lead real?",
        "Two runs cannot tell skill from luck. With 20, the rank test can. See too how small the "
        "gaps in LCOE are: a lead can be real and still not matter.",
        Settings(("ga", "pso", "de"), 20, 10, 2),
    ),
}


def menu() -> None:
    st.menu_button(
        "Guided exercises",
        list(EXERCISES),
        format_func=lambda name: EXERCISES[name].title,
        key=_MENU,
        on_click=_start,
        icon=":material/school:",
    )


def _start() -> None:
    name = st.session_state[_MENU]
    exercise = EXERCISES[name]
    workspace().open_exercise(built_in("kabalega"))
    st.session_state.lab = Lab(exercise.settings, exercise.settings, exercise=name)
    st.session_state[VIEW] = exercise.view


def steps() -> None:
    place = st.container()  # always there, so that the tabs below keep their place
    if (name := lab().exercise) is None or workspace().draft.origin != "kabalega":
        return
    text, answer, close = place.container(border=True).columns([8, 1.3, 1])
    exercise = EXERCISES[name]
    stop = "" if exercise.title.endswith("?") else "."
    text.markdown(f"**{exercise.title}{stop}** {exercise.steps}")
    answer.popover("Answer").markdown(exercise.answer)
    close.button("Close", on_click=setattr, args=(lab(), "exercise", None))
