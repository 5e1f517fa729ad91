"""The solved study, and the design that is selected on every page."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hybrid_core.common.cache import Cache, checksum
from hybrid_core.common.errors import InputError
from hybrid_core.dashboard import keep, show, turns
from hybrid_core.dashboard.bound import synced
from hybrid_core.dashboard.links import PICKED, opening_role
from hybrid_core.dashboard.workspace import Workspace, update_address, workspace
from hybrid_core.engines import engine_for, front_engine
from hybrid_core.engines.supply.comparison import Mix, Systems, compare_systems, designs_tried
from hybrid_core.reporting import advice, words
from hybrid_core.reporting.charts.comparison import leaders
from hybrid_core.reporting.presenter import front_presenter
from hybrid_core.reporting.supply.words import mix_name
from hybrid_core.reporting.tables import ROLES, design_in, roles
from hybrid_core.search.design import Design
from hybrid_core.search.result import Result, nearest_design, reweighted
from hybrid_core.study.model import Study

# Keyed by a checksum of every input, so a visitor meets only results of their own inputs.
_results: Cache[Result] = Cache(12)
_systems: Cache[Systems] = Cache(8)
_provisional: ContextVar[Result | None] = ContextVar("provisional", default=None)
_PROVISIONAL = "Provisional: these are the last search's designs, re-priced. Searching again"
_DRAWING_S = 0.25
"""A search takes every core, so it lets the browser draw the page first."""


def _key(study: Study) -> str:
    """A cost-plus cap depends on the grants and the network, which otherwise follow a search."""
    return study.key if study.finance.cap_basis else engine_for(study).search_key()


def searched(
    study: Study, title: str, place: DeltaGenerator | None = None, early: show.Early | None = None
) -> Result:
    """It may be another visitor's, for a study that differs in what only follows a search."""

    def search() -> Result:
        show.ask_first(engine_for(study).long_search_warning())
        engine, last, drawn = front_engine(study), st.session_state.get("last_result"), early
        # Only a study's first search draws a chart, which would move a slider that is in use.
        if last is None or last.study.name != study.name:
            drawn = front_presenter(study).watch(engine) or early
        with show.progress(title, place, drawn) as progress:
            return engine.optimise(progress)

    return _results.get(_key(study), search)


def solved(study: Study, early: show.Early | None = None) -> Result:
    if (held := _provisional.get()) is not None and held.study is study:
        return held
    found = searched(study, "Searching for the best designs", early=early)
    is_own = found.study == study and found.study.origins == study.origins
    result = st.session_state.last_result = found if is_own else reweighted(found, study)
    return result


@contextmanager
def provisional_first() -> Iterator[None]:
    """Round a page. If only money has changed, it is first drawn from the last search's designs.

    The search then runs, knowing nothing of them, and the page is drawn again from its answer.
    """
    place = st.container(key="provisional").empty()
    if (result := _repriced()) is None:
        yield
        return
    place.progress(0.0, _PROVISIONAL)
    turns.hold_downloads()
    token = _provisional.set(result)
    try:
        with show.quietly():  # a fault counts only if the search's own answer has it too
            yield
    finally:
        _provisional.reset(token)
    place = place.container(key="searching").progress(0.0, _PROVISIONAL)
    time.sleep(_DRAWING_S)
    update_address()
    keep.remember()
    with show.quietly():
        searched(result.study, _PROVISIONAL, place)
    st.session_state.pop("last_result", None)
    st.rerun()


def is_provisional() -> bool:
    return _provisional.get() is not None


def _repriced() -> Result | None:
    draft, last = workspace().draft, st.session_state.get("last_result")
    with show.quietly():
        if last is None or last.study is draft.study or _key(draft.study) in _results:
            return None
        engine = front_engine(draft.study)
        if (result := engine.repriced(last)) is not None:
            show.ask_first(engine.long_search_warning())
        return result
    return None


def compared(study: Study) -> Systems:
    so_far: dict[Mix, float] = {}

    def cheapest() -> go.Figure | None:
        lcoes = {mix_name(mix): so_far[mix] for mix in sorted(so_far, key=so_far.__getitem__)}
        return leaders(lcoes, f"The least LCOE so far ({study.finance.currency}/kWh)")

    def search() -> Systems:
        show.ask_first(engine_for(study).long_search_warning(designs=designs_tried(study)))
        with show.progress("Searching each mix of technologies", early=cheapest) as progress:
            return compare_systems(study, progress, so_far)

    return _systems.get(checksum(_key(study), study.comparison.max_lpsp), search)


def selected(result: Result) -> Design | None:
    """The selected design, always priced under the inputs as they are now."""
    space = _with_valid_pick()
    return design_of(result, space.role, space.picked)


def design_of(result: Result, role: str, picked: Mapping[str, float] | None) -> Design | None:
    if role == PICKED:
        return front_engine(result.study).evaluate(picked)
    return design_in(result, role)


def lead(study: Study, design: Design) -> None:
    """The design, the advice and the limits that bind."""
    found = advice.lead(solved(study), design)
    show.result(study, found.sentence)
    if found.beside:
        show.text(found.beside)


def _with_valid_pick() -> Workspace:
    """A picked design that the bounds no longer hold gives way to the one that opens."""
    space = workspace()
    if (
        space.picked
        and not space.draft.faults
        and not _within_bounds(space.draft.study, space.picked)
    ):
        space.picked = None
    if space.role not in _labels(space):
        space.role = opening_role(space.draft)
    return space


def _labels(space: Workspace) -> dict[str, str]:
    # A passing fault must not cost the visitor their selection.
    held = {space.role: words.spelt_out(space.role)} if space.role != PICKED else {}
    known = held | ROLES if space.draft.faults else roles(space.draft.study)
    return known | ({PICKED: "Picked"} if space.picked else {})


def design_switch(**style: Any) -> None:
    space = _with_valid_pick()
    labels = _labels(space)
    link = synced("role", space.role, space.select, options=list(labels))
    st.selectbox("Selected design", format_func=labels.__getitem__, **style, **link)


def pick(result: Result, chart_key: str) -> None:
    """Select the design that was clicked on the front."""
    points = st.session_state[chart_key]["selection"]["points"]
    clicked = [point["customdata"] for point in points if "customdata" in point]
    if not clicked:
        return
    # The browser hands a typed array back as an object keyed by position.
    data = list(clicked[0].values()) if isinstance(clicked[0], Mapping) else clicked[0]
    select(result, dict(zip(result.study.sizes, data, strict=False)))


def select(result: Result, sizes: dict[str, float]) -> None:
    space = workspace()
    for role in (opening_role(space.draft), "knee", *roles(result.study)):
        if (design := design_in(result, role)) is not None and design.sizes == sizes:
            space.select(role)
            return
    space.select(PICKED, sizes)


def title_with_switch(title: str) -> None:
    heading, switch = st.columns([4, 1], vertical_alignment="center")
    heading.title(title)
    with switch:
        design_switch(label_visibility="collapsed")


def require_design(study: Study, *, nearest: bool = False) -> Design:
    """The selected design. With `nearest`, a cap that nothing meets gives the closest one."""
    result = solved(study)
    design = selected(result)
    if design is None and nearest and (design := nearest_design(result)):
        show.caption("No design meets the cap, so this is for the one that comes nearest.")
    if design is None:
        raise InputError(result.message)
    return design


def member_input(members: int) -> int:
    """Which life to show, counted from 0."""
    help = f"One of the {members} lives that the plant may meet."
    return (
        st.number_input(
            "Ensemble member", 1, members, key="member", help=help, persist_state="session"
        )
        - 1
    )


def footnotes(study: Study, design: Design | None, more: Sequence[str] = ()) -> None:
    """What is wrong with the design or doubtful about the data, and what the figures rest on."""
    if design is not None and not design.feasible:
        show.error(words.broken_limits(study, design))
    show.warnings((*(design.warnings if design else ()), *more))
    show.caption(words.basis(study))


def _within_bounds(study: Study, sizes: Mapping[str, float]) -> bool:
    bounds = study.sizes
    return sizes.keys() == bounds.keys() and all(
        size.low <= sizes[key] <= size.high and sizes[key] in (size.choices or [sizes[key]])
        for key, size in bounds.items()
    )
