"""Where the Portfolio page's results come from: the example, an upload, or a run on the page."""

import time
from collections.abc import Mapping
from concurrent.futures import CancelledError
from dataclasses import dataclass, field
from functools import partial
from pathlib import PureWindowsPath

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from hybrid_core.analysis.batch.results import read_results, results_table
from hybrid_core.analysis.batch.sites import Batch
from hybrid_core.analysis.portfolio import Portfolio, portfolio_of
from hybrid_core.common.arrays import Progress
from hybrid_core.common.cache import Cache
from hybrid_core.common.errors import AmbiguousFileError, InputError
from hybrid_core.dashboard import show
from hybrid_core.dashboard.bound import synced
from hybrid_core.dashboard.jobs import Job, JobHolder
from hybrid_core.dashboard.typed import parse_number
from hybrid_core.dashboard.workspace import current_views, workspace
from hybrid_core.engines.base import Outcome
from hybrid_core.inputs.readers.sites_table import read_sites
from hybrid_core.reporting.charts.portfolio import sites_at_cap
from hybrid_core.study.examples import ASSETS_DIR
from hybrid_core.study.fields import shown
from hybrid_core.study.files import DataFile, check_size
from hybrid_core.study.load import load_study
from hybrid_core.study.model import Study

MAX_SITES = 200
TIME_LIMIT_S = 600.0
_MAX_TABLE_BYTES = 20_000_000
_MOST_NOTES = 20
_EXAMPLE = ASSETS_DIR / "sites-synthetic.csv"
_EXAMPLE_ORIGIN = "A synthetic example: made-up variations on Kabalega, with a coarse search."
_example: Cache[pd.DataFrame] = Cache(1)


@dataclass
class _Shown(JobHolder[None]):
    """One visitor's. With neither `opened` nor `batch`, the example is shown."""

    opened: pd.DataFrame | None = None
    batch: Batch | None = None
    origin: str = _EXAMPLE_ORIGIN
    fault: str = ""
    received: int = 0
    cap: str = ""
    """As typed."""

    @property
    def in_use(self) -> bool:
        return self.opened is not None or self.batch is not None


@dataclass(frozen=True)
class _Uploaded:
    """Finds the file that a row names among the visitor's own, and never on the disk."""

    files: Mapping[str, DataFile] = field(default_factory=dict)

    def __call__(self, name: str) -> DataFile:
        if name in self.files:
            return self.files[name]
        # Browsers send no folders, so a/flow.csv could be taken for b/flow.csv.
        if PureWindowsPath(name).name != name:
            raise InputError(f"{shown(name)} has a folder. Here, give the name of an upload alone.")
        raise InputError(f"{shown(name)} was not uploaded. Add it under Data files.")


def _shown() -> _Shown:
    return st.session_state.setdefault("portfolio", _Shown())


def current() -> Portfolio:
    state = _shown()
    if outcome := state.collect():
        outcome.result()
    if state.batch is not None:
        return portfolio_of(results_table(state.batch), _cap())
    table = _example.get("", _run_example) if state.opened is None else state.opened
    return portfolio_of(table, _cap())


def _cap() -> float | None:
    """The cap that the visitor typed, if it is one."""
    cap = parse_number(_shown().cap)
    return cap if isinstance(cap, float) and cap > 0 else None


def is_running() -> bool:
    return _shown().job is not None


def _run_example() -> pd.DataFrame:
    base = load_study("kabalega", {"ensemble.members": 10, "search.grid_steps": 10})
    batch = Batch(base, read_sites(DataFile(_EXAMPLE.name, _EXAMPLE.read_bytes())), _Uploaded())

    def finished() -> go.Figure | None:
        so_far = portfolio_of(results_table(batch)) if batch.finished else None
        return None if so_far is None or so_far.ranked.empty else sites_at_cap(so_far)

    with show.progress("Optimising the example's sites", early=finished) as progress:
        batch.run_here(progress)
    return results_table(batch)


def controls(portfolio: Portfolio) -> None:
    """Says whose results these are, and offers others."""
    state, draft = _shown(), workspace().draft
    cap, origin, buttons = st.columns([1, 2, 2], vertical_alignment="bottom")
    cap.text_input(
        show.plain(f"Tariff cap ({portfolio.currency}/kWh)"),
        placeholder="as it was run",
        help="See what the sites build under another cap. Nothing is run again.",
        **synced("portfolio_cap", state.cap, partial(setattr, state, "cap")),
    )
    origin.caption(show.plain(state.origin))
    row = buttons.container(horizontal=True, horizontal_alignment="right")
    with row.popover("Run a table", icon=":material/play_arrow:", key=f"sites:{state.received}"):
        _run_form()
    with row.popover("Open results", icon=":material/folder_open:", key=f"csv:{state.received}"):
        key = f"portfolio_results:{state.received}"  # a new key empties the box
        st.file_uploader("A batch's results.csv", key=key, on_change=_open, args=(key,))
    if state.cap.strip() and _cap() is None:
        show.error(f"Tariff cap: {shown(state.cap)} is not used. Give a number above 0, as 0.09.")
    if state.fault:
        show.file_error(state.fault)
    if state.batch is not None and (draft.faults or draft.study != state.batch.base):
        show.warnings(["The study has changed since this run. Run the table again to follow it."])
    if state.job is not None:
        state.progress_row(partial(_progress_text, state))


def notes(lines: list[str]) -> None:
    if (more := len(lines) - _MOST_NOTES) > 0:
        lines = [*lines[:_MOST_NOTES], f"And {more:,} more, which All results holds."]
    st.markdown("\n".join(f"- {show.plain(line)}" for line in lines))


def _run_form() -> None:
    state, draft = _shown(), workspace().draft
    show.caption(
        f"Up to {MAX_SITES} rows, each a change to the open study. Give a name column, and a "
        "column for each field that differs."
    )
    st.file_uploader("Table of sites", key="portfolio_table")
    st.file_uploader(
        "Data files that it names, if any", key="portfolio_files", accept_multiple_files=True
    )
    row = st.container(horizontal=True)
    has_table = st.session_state.portfolio_table is not None or state.batch is not None
    row.button(
        "Run",
        type="primary",
        on_click=_start,
        disabled=bool(draft.faults) or not has_table,
        help="Mend the field in error first." if draft.faults else None,
    )
    row.download_button(
        "Example table",
        _EXAMPLE.read_bytes(),
        _EXAMPLE.name,
        "text/csv",
        on_click="ignore",
        icon=":material/download:",
        type="tertiary",
    )


def _file(name: str, content: bytes) -> DataFile:
    check_size(name, len(content), _MAX_TABLE_BYTES)
    return DataFile(name, content)


def _refuse(fault: InputError) -> None:
    """What is on show stays."""
    question = isinstance(fault, AmbiguousFileError) and fault.cause
    _shown().fault = f"{question} Save the table as a file alone." if question else str(fault)


def _open(key: str) -> None:
    state, upload = _shown(), st.session_state[key]
    if upload is None:
        return
    state.received += 1
    try:
        results = read_results(_file(upload.name, upload.getvalue()))
    except InputError as fault:
        return _refuse(fault)
    state.cancel()
    state.opened, state.batch, state.origin, state.fault = results, None, f"From {upload.name}.", ""


def _start() -> None:
    state = _shown()
    state.received += 1  # a new key closes the popover
    try:
        batch = _batch(workspace().draft.study, state.batch)
    except InputError as fault:
        return _refuse(fault)
    state.cancel()
    state.opened, state.batch, state.fault = None, batch, ""
    source = f"From {batch.table.name}, run against {batch.base.name}."
    state.origin = " ".join(
        filter(None, [source, current_views().batch_note, *batch.table.warnings])
    )
    state.job = Job(partial(_run, batch))


def _batch(study: Study, last: Batch | None) -> Batch:
    """The upload boxes are empty after a visit to another page. Then the last table is meant."""
    upload = st.session_state.portfolio_table
    if upload is not None:
        table = read_sites(_file(upload.name, upload.getvalue()), MAX_SITES)
    elif last is not None:
        table = last.table
    else:
        raise InputError("Upload a table of sites first.")
    files = {file.name: file for file in study.files.values()}
    if upload is None and last is not None and isinstance(last.find, _Uploaded):
        files = {**last.find.files, **files}
    uploads = st.session_state.portfolio_files
    check_size("The data files, together,", sum(file.size for file in uploads))
    if len({file.name for file in uploads}) < len(uploads):
        raise InputError("Two data files have the same name. Remove or rename one.")
    files |= {file.name: DataFile(file.name, file.getvalue()) for file in uploads}
    finished = list(last.finished.copy().values()) if last else []
    store: dict[str, Outcome] = {f.key: f.outcome for f in finished if f.outcome.status != "error"}
    return Batch(study, table, _Uploaded(files), store, preview=True)


def _run(batch: Batch, progress: Progress) -> None:
    batch.recall()
    deadline, before = time.monotonic() + TIME_LIMIT_S, len(batch.finished)

    def timed(done: float) -> None:
        # Other visitors wait for this thread. But each run ends one site, however slow it is.
        if len(batch.finished) > before and time.monotonic() > deadline:
            raise CancelledError
        progress(done)

    batch.run_here(timed)


def _progress_text(state: _Shown, seconds: float | None) -> str:
    if seconds is None or state.batch is None:
        return "Waiting for another visitor's run."
    return f"{len(state.batch.finished)} of {len(state.batch.table.rows)} sites are done."
