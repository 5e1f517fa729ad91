"""The form for the terms of project finance."""

import streamlit as st

from hybrid_core.dashboard import forms
from hybrid_core.dashboard.draft import Change
from hybrid_core.dashboard.rows import row_editor
from hybrid_core.study.financing import EXCHANGE, FOREIGN, LOAN, RESERVES, TAX_RELIEF
from hybrid_core.study.origins import Origin

_TABLE = "project_finance"
_FIRST = ("debt_share", "debt_rate", "debt_tenor_years", "target_equity_return")
_NEXT = ("construction_years", "grant_fraction", "tax_rate")
_FOLDS = {
    "Repayment, fees and reserves": (*LOAN, *RESERVES, "construction_spending"),
    "A second currency": (*FOREIGN, *EXCHANGE),
    "Tax, salvage and replacements": (
        *TAX_RELIEF,
        *("depreciation_years", "tax_losses", "salvage_fraction", "replacements"),
    ),
}
_PRESETS = {
    "A plain loan": {},
    "A loan sized to the cash flow": {
        "repayment": "sculpted",
        "target_dscr": 1.3,
        "upfront_fee_fraction": 0.02,
        "debt_reserve_months": 6,
        "replacement_reserve_years": 10,
    },
}


def _preset(name: str) -> Change:
    values = {f"{_TABLE}.{field}": _PRESETS[name].get(field) for field in (*LOAN, *RESERVES)}
    return values, dict.fromkeys(forms.paths(_TABLE, _PRESETS[name]), Origin("default", name))


def terms_form() -> None:
    st.markdown("**Terms.** They change no LCOE and no front. The defaults are placeholders.")
    forms.starts({name: _preset(name) for name in _PRESETS})
    forms.fault(_TABLE)
    forms.fields(_TABLE, _FIRST, columns=4)
    *columns, last = st.columns(4)
    forms.in_columns(columns, _TABLE, _NEXT)
    forms.in_columns([last], "finance", ["inflation_rate"])
    for title, names in _FOLDS.items():
        with forms.folded(title, _TABLE):
            forms.fields(_TABLE, [name for name in names if name != "replacements"], columns=4)
            if "replacements" in names:
                part = {"name": "Inverters", "year": 1, "capex_fraction": 0.02}
                row_editor(f"{_TABLE}.replacements", "Add a replacement", part)
