"""Pin a front, then move the bounds and watch it move."""

from typing import Any

import streamlit as st

from hybrid_core.dashboard import results, show, sliders
from hybrid_core.dashboard.draft import built_in
from hybrid_core.dashboard.lab.state import lab
from hybrid_core.dashboard.workspace import workspace
from hybrid_core.reporting import glossary
from hybrid_core.reporting.lab import charts, words
from hybrid_core.reporting.words import bound_notes
from hybrid_core.search.result import Result
from hybrid_core.study.model import Study

_MOST_PINS = 3


def bounds_view(study: Study) -> None:
    top, controls = st.container(), st.container()
    with controls:
        sliders.bound_sliders(study)
    with top:
        result = results.solved(study)
        pins = lab().pins = [pin for pin in lab().pins if _comparable(pin.study, study)]
        if result.least_lcoe is None:
            show.error(result.message)
        else:
            show.answer(
                words.movement(pins[-1], result)
                if pins
                else "Pin this front, then drag a bound and watch the front move."
            )
        main, side = st.columns([4, 1], gap="medium")
        with side:
            _buttons(result)
        if result.least_lcoe is None:
            return
        with main:
            show.chart("", charts.pinned_fronts(pins, result), key="pinned")
    if note := " ".join(bound_notes(result)):
        controls.info(show.plain(note))
    for number, pin in enumerate(pins, 1):
        show.caption(f"Pin {number}: {words.bounds(pin.study)}.")
    reliability = [] if result.least_lcoe.lpsp is None else ["LPSP"]
    show.caption(glossary.meanings("Front", "Knee", "LCOE", *reliability))


def _comparable(pinned: Study, study: Study) -> bool:
    """Fronts share axes only if their objectives are measured alike."""
    marks = [(s.name, s.engine_name, s.objectives, s.finance.currency) for s in (pinned, study)]
    return marks[0] == marks[1]


def _buttons(result: Result) -> None:
    space, state = workspace(), lab()
    is_pinned = any(pin.study == result.study for pin in state.pins)
    first = _first_bounds(result.study)
    st.button(
        "Pin this front",
        type="primary",
        on_click=lambda: setattr(state, "pins", [*state.pins, result][-_MOST_PINS:]),
        disabled=is_pinned or result.knee is None,
        width="stretch",
    )
    for label, action, enabled in (
        ("Undo last change", space.undo_one, space.history),
        ("Reset the bounds", lambda: space.set(first), first),
        ("Clear the pins", state.pins.clear, state.pins),
    ):
        st.button(label, on_click=action, disabled=not enabled, width="stretch")


def _first_bounds(study: Study) -> dict[str, Any]:
    """The sizes that differ from what they were when the study was opened."""
    space = workspace()
    opened = [d for d in (*(step.draft for step in space.history), space.draft) if not d.edited]
    if not opened and not space.draft.origin:
        return {}
    first = opened[-1] if opened else built_in(space.draft.origin)
    values = {key: first.value(key) for key in study.sizes}
    return {k: v for k, v in values.items() if v is not None and v != space.draft.value(k)}
