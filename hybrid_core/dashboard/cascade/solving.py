"""A cascade's answer on a page: the preview at once, and the hourly solve when it is asked for."""

from dataclasses import dataclass, field, replace
from functools import partial

import streamlit as st

from hybrid_core.common.errors import InputError
from hybrid_core.dashboard import show
from hybrid_core.dashboard.jobs import Job, JobHolder
from hybrid_core.engines.cascade import run
from hybrid_core.engines.cascade.result import CascadeResult
from hybrid_core.reporting.cascade import words
from hybrid_core.study.model import Study

_KEPT = 3


@dataclass
class Solves(JobHolder[CascadeResult]):
    """One visitor's. Each is keyed by its inputs, so none is shown under others."""

    key: str = ""
    message: str = ""
    done: dict[str, CascadeResult] = field(default_factory=dict)
    from_files: set[str] = field(default_factory=set)

    @property
    def in_use(self) -> bool:
        return bool(self.job or self.done)

    def start(self, study: Study) -> None:
        self.cancel()
        self.job, self.message = Job(partial(run.solve_hourly, study)), ""

    def follow(self, key: str) -> None:
        """Collect a finished job, and stop one whose inputs have changed."""
        if outcome := self.collect():
            try:
                if (result := outcome.result()).timed_out:
                    self.message = result.warnings[0]
                else:
                    self._keep(self.key, result)
            except InputError as fault:
                self.message = f"Hour by hour, there is no plan. {fault}"
        if key != self.key:
            self.cancel()
            self.key, self.message = key, ""

    def result_for(self, study: Study) -> CascadeResult | None:
        """Also one that has ended since a page last looked."""
        if not self.in_use:
            return None
        key, outcome = run.inputs_key(study), self.job and self.job.outcome
        ended = outcome and outcome.done() and not outcome.cancelled() and not outcome.exception()
        if outcome and ended and key == self.key and not outcome.result().timed_out:
            return outcome.result()
        return self.done.get(key)

    def take_saved(self, result: CascadeResult) -> None:
        self._keep(key := run.inputs_key(result.study), result)
        self.from_files.add(key)

    def _keep(self, key: str, result: CascadeResult) -> None:
        others = [pair for pair in self.done.items() if pair[0] != key]
        self.done = dict([*others, (key, result)][-_KEPT:])
        self.from_files &= self.done.keys() - {key}


def own_solves() -> Solves:
    return st.session_state.setdefault("cascade_solves", Solves())


def answer(study: Study) -> CascadeResult:
    """The hourly result if the visitor has one for these inputs, or else the preview."""
    solves = own_solves()
    solves.follow(run.inputs_key(study))
    if (result := solves.done.get(solves.key)) is not None:
        return replace(result, study=study)
    with show.progress("Solving the preview") as progress:
        return run.preview(study, progress)


def status(result: CascadeResult) -> None:
    """Says which kind of answer this is, and offers the hourly one."""
    solves = own_solves()
    if not result.is_preview:
        source = f"It took {result.seconds:.0f} s."
        if solves.key in solves.from_files:
            source = "It came with the saved study, and was not solved again."
        st.markdown(f":green-badge[Hourly] {words.HOURLY} {source}")
    elif solves.job is not None:
        solves.progress_row(partial(_progress_text, result.study))
    else:
        row = show.row()
        row.markdown(f":orange-badge[Preview] {words.PREVIEW}", width="stretch")
        row.button(
            "Solve every hour",
            type="primary",
            on_click=solves.start,
            args=(result.study,),
            help="Some seconds for two dams and one year. You can use the page meanwhile.",
        )
        show.warnings([solves.message])


def _progress_text(study: Study, seconds: float | None) -> str:
    text = "Waiting for another visitor's solve to end."
    if seconds is not None:
        text = f"Solving every hour: {seconds:.0f} s of at most {study.cascade.time_limit_s:g}."
    return f":orange-badge[Preview] {text} A change of input stops it."
