"""The least that any system of the same parts can cost."""

from dataclasses import dataclass, field

import streamlit as st

from hybrid_core.common.cache import checksum
from hybrid_core.dashboard import show
from hybrid_core.dashboard.bound import synced
from hybrid_core.dashboard.jobs import Job, JobHolder
from hybrid_core.engines import engine_for
from hybrid_core.reporting import bound_words
from hybrid_core.search.bound import TIME_LIMIT_S, Bound, NoBoundError, is_on_limit
from hybrid_core.search.design import Design
from hybrid_core.study.model import Study

_KEPT = 8
_MINUTES = (1, 2, 5, 15)
_OFFER = (
    "Could other sizes or a better controller do much better? A linear programme can prove how "
    "little any system of these parts can cost. It takes from seconds to a few minutes, and you "
    "can use the other pages meanwhile."
)


@dataclass
class Bounds(JobHolder[Bound]):
    """One visitor's. Each is keyed by its study and sizes, so none is shown under others."""

    key: str = ""
    message: str = ""
    limit_s: float = TIME_LIMIT_S
    done: dict[str, Bound] = field(default_factory=dict)

    def start(self, study: Study, design: Design) -> None:
        self.cancel()
        engine, sizes, limit_s = engine_for(study), design.sizes, self.limit_s
        own = not is_on_limit(study, design)
        self.job = Job(lambda progress: engine.bound(sizes, progress, limit_s, as_reliable=own))
        self.message = ""

    def follow(self, key: str) -> None:
        """Collect a finished job, and stop one whose inputs have changed."""
        if outcome := self.collect():
            try:
                self.done = dict([*self.done.items(), (self.key, outcome.result())][-_KEPT:])
            except NoBoundError as reason:
                self.message = bound_words.refusal(reason)
        if key != self.key:
            self.cancel()
            self.key, self.message = key, ""

    def progress_text(self, seconds: float | None) -> str:
        if seconds is None:
            return "Waiting for another solve to end."
        return f"Finding the bound: {seconds:.0f} s of at most {self.limit_s:g}."


def least_cost(study: Study, design: Design) -> None:
    bounds: Bounds = st.session_state.setdefault("bounds", Bounds())
    bounds.follow(checksum(engine_for(study).search_key(), design.sizes))
    if (bound := bounds.done.get(bounds.key)) is not None:
        _findings(study, bound)
    else:
        st.markdown(_OFFER)
    if bounds.job is not None:
        bounds.progress_row(bounds.progress_text)
    elif bound is None or not bound.finished:
        row = show.row()
        row.button("Find the bound", type="primary", on_click=bounds.start, args=(study, design))
        row.selectbox(
            "Time limit",
            format_func=lambda seconds: f"Stop after {seconds / 60:g} min",
            label_visibility="collapsed",
            width=190,
            **synced(
                "bound_limit",
                bounds.limit_s,
                lambda seconds: setattr(bounds, "limit_s", seconds),
                options=[60.0 * minutes for minutes in _MINUTES],
            ),
        )
        show.warnings([bounds.message])


def _findings(study: Study, bound: Bound) -> None:
    claim, split, *cautions = bound_words.findings(study, bound)
    st.markdown(f"**{show.plain(claim)}**\n\n{show.plain(split)}")
    show.warnings(cautions)
    show.caption("A real system may be unable to reach the bound, as it relaxes these rules:")
    st.caption("\n".join(f"- {show.plain(text)}" for text in bound_words.relaxed(bound)))
