"""A field that is a list of tables, edited a row at a time."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from hybrid_core.dashboard import buttons, forms, show
from hybrid_core.dashboard.workspace import workspace


def row_editor(
    path: str, add_label: str, new_row: Mapping[str, Any], widths: Sequence[float] = ()
) -> None:
    space, (table, _, name) = workspace(), path.rpartition(".")
    spec, names = forms.schema(table).spec(name), list(forms.schema(path).model_fields)
    rows = list(space.draft.value(path))
    st.markdown(f"**{spec.label}.** {show.plain(spec.help)}")
    grid = forms.table_rows(path)
    for place in range(len(rows)):
        shares = [*(widths or [min(3, 12 / len(names))] * len(names)), 1]
        *columns, last = grid.columns(shares, vertical_alignment="bottom")
        row = f"{path}[{place + 1}]"
        forms.in_columns(columns, row, names, label_visibility="collapsed" if place else "visible")
        with last:
            buttons.remove(row, space.remove_row, path, place, len(rows), icon=None)
        with grid:
            forms.fault(row)
    if rows and path in space.draft.origins:  # a list within a row has one origin for its cells
        forms.origin_mark(path)
    full = len(rows) >= (spec.most or 0)
    buttons.add(add_label, space.add_row, path, new_row, key=f"add:{path}", disabled=full)
