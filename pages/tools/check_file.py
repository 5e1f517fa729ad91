"""Check a file: what the reader makes of it, without touching the study."""

from typing import get_args

import streamlit as st

from hybrid_core.dashboard import show, uploads
from hybrid_core.inputs.record import Kind
from hybrid_core.reporting.records import inspection

st.title("Check a file")
show.answer("See how a data file is read. The study is not changed.")
kind: Kind = show.choice("It holds", {k: k.capitalize() for k in get_args(Kind)}, "checked_kind")
checked = st.session_state.setdefault("checked", {})
uploads.upload_box(
    f"check:{kind}", "Data file", kind, lambda file, answers, record: checked.update({kind: record})
)
if record := checked.get(kind):
    st.subheader(show.plain(record.name))
    uploads.understood(record)
    show.warnings(inspection(record)["warnings"])
    uploads.record_chart("As read", record)
