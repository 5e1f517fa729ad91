"""A field that is a list of tables, edited a row at a time."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from hybrid_core.dashboard import forms, show
from hybrid_core.dashboard.workspace import workspace


def row_editor(
    path: str, add_label: str, new_row: Mapping[str, Any], widths: Sequence[float] = ()
) -> None:
    space, (table, _, name) = workspace(), path.rpartition(".")
    spec, names = forms.schema(table).spec(name), list(forms.schema(path).model_fields)
    rows = list(space.draft.value(path))
    st.markdown(f"**{spec.label}.** {show.plain(spec.help)}")
    for place in range(len(rows)):
        *columns, last = st.columns([*(widths or [3] * len(names)), 1], vertical_alignment="bottom")
        row = f"{path}[{place + 1}]"
        for column, field in zip(columns, names, strict=True):
            with column:
                forms.field(f"{row}.{field}", label_visibility="collapsed" if place else "visible")
        last.button(
            "Remove",
            key=f"remove:{row}",
            type="tertiary",
            on_click=space.remove_row,
            args=(path, place, len(rows)),
        )
        forms.table_fault(row)
    full = len(rows) >= (spec.most or 0)
    st.button(
        add_label,
        key=f"add:{path}",
        icon=":material/add:",
        on_click=space.add_row,
        args=(path, new_row),
        disabled=full,
    )
