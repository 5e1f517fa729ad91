"""What is added to a flow record: days within its months, and years from a long one nearby."""

from contextlib import suppress
from typing import Any

import streamlit as st

from hybrid_core.common.errors import InputError
from hybrid_core.dashboard import forms, links, show, uploads
from hybrid_core.dashboard.workspace import workspace
from hybrid_core.inputs.record import DAY_S, Record
from hybrid_core.inputs.river import RiverData, from_record
from hybrid_core.inputs.sources import cached_record
from hybrid_core.reporting import water
from hybrid_core.study.files import DataFile
from hybrid_core.study.parse import parse_section
from hybrid_core.study.read_options import ReadOptions
from hybrid_core.study.river import River

LONG = "long_river"
_SPREAD = "river.daily_spread"


def entered(table: str) -> Record | None:
    """A flow file of the draft, if it reads, whatever else is at fault."""
    draft = workspace().draft
    answers = {name: draft.value(f"{table}.{name}") for name in ReadOptions.model_fields}
    return _read(draft.files.get(table), answers)


def _read(file: DataFile | None, answers: dict[str, Any]) -> Record | None:
    with suppress(InputError):
        if file is not None:
            return cached_record(file, "flow", parse_section(ReadOptions, answers))
    return None


def form(accept_river: uploads.Accept) -> None:
    """`accept_river` takes a short record that has been waiting for a long one."""

    def accept(file: DataFile, answers: dict[str, Any], record: Record) -> None:
        space, box = workspace(), uploads.inbox("river")
        waiting = _read(box.file, box.answers)
        if (
            not waiting
            and "river" in space.draft.files
            and "river" not in links.uploaded(space.draft)
        ):
            raise InputError("The river is still the example's. Upload your own record first.")
        if short := waiting or entered("river"):
            from_record(short, River(file=short.name), record)
        space.set({LONG: {**answers, "file": file.name}}, {LONG: file})
        if waiting:
            box.read("flow", accept_river)

    def remove() -> None:
        workspace().set({LONG: None})
        if (box := uploads.inbox("river")).file is not None:  # it may have been in the way
            box.read("flow", accept_river)

    draft = workspace().draft
    steps_s = [found.step_seconds or 0 for table in ("river", LONG) if (found := entered(table))]
    if "river" in draft.files and (max(steps_s, default=0) > DAY_S or _SPREAD in draft.faults):
        forms.field(_SPREAD)
    with forms.folded("Extend a short record", LONG):
        st.caption(
            "A long record from a similar river nearby gives the years that yours lacks. The two "
            "must overlap. Less than a year will do, if it spans wet and dry months."
        )
        uploads.upload_box(LONG, "Long flow file", "flow", accept)
        if LONG in draft.files:
            forms.file_in_use(LONG, remove)
            with st.expander("How the long file is read"):
                forms.fields(LONG, list(ReadOptions.model_fields), columns=2)


def charts(river: RiverData) -> None:
    if (extension := river.extension) is None:
        return
    show.text(water.extension_fit(extension))
    tables = (extension.pairs.rename_axis("date"), water.extended_flows(extension))
    figures = water.extension_charts(extension).items()
    for column, (title, figure), table in zip(st.columns(2), figures, tables, strict=True):
        with column:
            show.chart(title, figure, table)
