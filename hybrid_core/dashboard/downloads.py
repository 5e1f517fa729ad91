"""The buttons that make a report."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from hybrid_core.dashboard import show
from hybrid_core.reporting.report import FORMATS
from hybrid_core.study.model import Study
from hybrid_core.study.save import safe_file_name


def report_buttons(
    study: Study,
    build: Callable[[str, str], bytes],
    options: str,
    workbook: str,
    *,
    final: bool = True,
) -> None:
    """`build` takes a format and the command that repeats it. `workbook` says what that holds."""
    name = safe_file_name(study.name)
    style = {"type": "primary" if final else "secondary", "width": "stretch"}
    offers = {
        "pdf": ("PDF", "To print, or to hand to a client or a hearing."),
        "html": ("Web page", "One file with live charts. It opens without the internet."),
        "xlsx": ("Excel workbook", workbook),
    }
    for column, (suffix, (label, purpose)) in zip(
        st.columns(3, border=True), offers.items(), strict=True
    ):
        command = f"hybrid-planner report {name}.zip {options} -o {name}.{suffix}"
        make = partial(build, suffix, " ".join(command.split()))
        with column:
            show.download(label, f"{name}.{suffix}", FORMATS[suffix], make, suffix, **style)
        column.caption(purpose)
    st.markdown(
        "Each takes a few seconds to make. It states every input and source, the data files' "
        "checksums, the seeds, the version and the warnings. Press **Save study** too: with that "
        "file, the command in the report repeats the run."
    )
