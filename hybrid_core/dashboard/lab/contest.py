"""Set up a comparison of algorithms, run it, and show it."""

from dataclasses import astuple, replace
from functools import partial
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from hybrid_core.analysis.lab.contest import LCOE, Contest, compare_algorithms
from hybrid_core.common.cache import Cache, checksum
from hybrid_core.common.errors import InputError
from hybrid_core.dashboard import show
from hybrid_core.dashboard.bound import synced
from hybrid_core.dashboard.lab.state import Settings, lab
from hybrid_core.engines import engine_for
from hybrid_core.reporting import glossary
from hybrid_core.reporting.lab import charts, tables, words
from hybrid_core.reporting.presenter import front_presenter
from hybrid_core.study.model import Study
from hybrid_core.study.parse import changed
from hybrid_core.study.search import EVOLUTIONARY

MOST_EVALUATIONS = 4_000_000
"""Some ten minutes of one core: enough for the papers' settings, and no more on a shared server."""
_OUTDATED = (
    "The settings have changed, and these charts are still of the earlier ones. "
    "Press Compare to grade the algorithms under the new settings."
)
_contests: Cache[Contest] = Cache(8)


def compare_view(study: Study) -> None:
    lead, rest = st.container(), st.container()
    with rest:
        _settings()
    with lead, show.faults_as_messages():
        if (contest := _contest(study)) is None:
            return
        # The charts stay, or the settings under them would move while they are being changed.
        outdated = lab().entered != lab().asked
        show.answer(_OUTDATED if outdated else words.verdict(contest))
        left, right = st.columns(2, gap="medium")
        with left:
            show.chart(f"Fronts from the first {words.repeat(contest)}", charts.fronts(contest))
        with right:
            _trace(contest)
        if not outdated:
            with rest:
                _grades(contest)


def replay_view(study: Study) -> None:
    if (contest := _contest(study)) is None:
        st.button("Start again", on_click=_ask)
        return
    if lab().entered != lab().asked:
        show.warnings(["This run is of the earlier settings. Press Compare on the Compare tab."])
    lead, choice = st.columns([4, 1], vertical_alignment="center")
    name = choice.selectbox("Algorithm", list(contest.runs), format_func=EVOLUTIONARY.__getitem__)
    with lead:
        show.answer(
            f"Each dot is a design that {EVOLUTIONARY[name]} holds. Press Play, and watch them "
            f"move from random guesses towards the {words.truth(contest)}."
        )
    show.chart("", charts.replay(contest, name), key=f"replay:{name}")
    show.caption(
        f"{glossary.TERMS['Front']} Designs far from it are off the chart. "
        "Choose other algorithms on the Compare tab."
    )


def _contest(study: Study) -> Contest | None:
    if (asked := lab().asked) is None:
        show.answer("The comparison was cancelled.")
        return None
    budget = asked.population * asked.generations * asked.repeats * len(asked.algorithms)
    if budget > MOST_EVALUATIONS:
        raise InputError(
            f"That is {budget:,} evaluations, and a page runs at most {MOST_EVALUATIONS:,}. Ask "
            "for fewer, or use the command hybrid-planner compare."
        )
    study = changed(
        study, {"search.population": asked.population, "search.generations": asked.generations}
    )
    button = st.empty()

    def run() -> Contest:
        one_run = changed(study, {"search.algorithm": "nsga2"})
        show.ask_first(
            engine_for(one_run).long_search_warning(asked.repeats * len(asked.algorithms))
        )
        # A press starts the page afresh, which stops the run at its next report of progress.
        button.button("Cancel", on_click=setattr, args=(lab(), "asked", None))
        so_far: list[Contest] = []
        searching: list[show.Early | None] = [None]

        def early() -> go.Figure | None:
            if so_far:
                return charts.fronts(so_far[-1])
            return draw() if (draw := searching[-1]) else None

        try:
            with show.progress("Running the algorithms", early=early) as progress:
                return compare_algorithms(
                    study,
                    asked.algorithms,
                    asked.repeats,
                    over_members=asked.over_members,
                    progress=progress,
                    so_far=so_far,
                    watch=lambda engine: searching.append(front_presenter(study).watch(engine)),
                )
        except InputError:
            button.empty()
            raise

    contest = _contests.get(checksum(study.key, astuple(asked)), run)
    button.empty()
    return contest


def _ask() -> None:
    lab().asked = lab().entered


def _enter(name: str, value: Any) -> None:
    value = tuple(n for n in EVOLUTIONARY if n in value) if name == "algorithms" else value
    lab().entered = replace(lab().entered, **{name: value})


def _settings() -> None:
    entered: Settings = lab().entered

    def link(name: str, **how: Any) -> dict[str, Any]:
        value = getattr(entered, name)
        shown = list(value) if isinstance(value, tuple) else value
        return synced(f"lab.{name}", shown, partial(_enter, name), **how)

    box = st.container(border=True)
    box.pills(
        "Algorithms",
        list(EVOLUTIONARY),
        selection_mode="multi",
        format_func=EVOLUTIONARY.__getitem__,
        help="GA, PSO and DE seek only the least LCOE. The others seek the whole front.",
        **link("algorithms", start="default"),
    )
    size, length, count, over, start = box.columns(5, vertical_alignment="bottom")
    size.number_input(
        "Population", 4, 1000, help="The papers use 100 or 200.", **link("population")
    )
    length.number_input("Generations", 1, 2000, help="The papers use 200.", **link("generations"))
    count.number_input("Runs of each", 1, 100, **link("repeats"))
    over.selectbox(
        "Runs differ in",
        format_func=["Seed", "Ensemble member"].__getitem__,
        help=glossary.meanings("Seed", "Member"),
        **link("over_members", options=[False, True]),
    )
    # Never disabled, as the click itself may be what enters a setting.
    start.button("Compare", type="primary", on_click=_ask, width="stretch")


def _trace(contest: Contest) -> None:
    measures = tables.MEASURES if contest.front_seekers else {LCOE: tables.MEASURES[LCOE]}
    measure = show.choice("By generation", measures, label_visibility="collapsed")
    show.chart("", charts.trace(contest, measure), key="trace")


def _grades(contest: Contest) -> None:
    if contest.front_seekers:
        show.table("How good the fronts are", tables.fronts(contest))
        show.caption(
            glossary.meanings("Front", "Hypervolume", "IGD+")
            + " A size has settled once it has varied by at most one for 20 generations."
        )
    show.table("The least LCOE that each run found", tables.least_lcoe(contest))
    show.caption(glossary.TERMS["LCOE"])
    if len(contest.runs) > 1:
        show.table("Real, or luck?", tables.tests(contest))
    show.caption(words.method(contest))
    show.csv_button("Every run as CSV", "runs", contest.table)
