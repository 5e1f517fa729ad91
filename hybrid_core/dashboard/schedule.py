"""The form for the tariff schedule."""

from collections.abc import Iterable
from typing import Any

from hybrid_core.dashboard import forms, show
from hybrid_core.dashboard.workspace import workspace

_PRICES = [
    "price_per_kwh",
    "price_factor",
    "indexed_share",
    "term_years",
    "after_term_price_per_kwh",
]


def first_price() -> float:
    """What a new tariff or rate pays for a kWh, until it is edited."""
    return workspace().draft.value("finance.tariff_cap_per_kwh") or 0.1


def schedule_form(published: Iterable[dict[str, Any]] = ()) -> bool:
    """Offers a flat tariff and the `published` ones. Returns whether the study has a schedule."""
    space, row = workspace(), show.row()
    starts = {"A flat tariff": {"name": "Flat tariff", "price_per_kwh": first_price()}}
    row.markdown("Start from:", width="content")
    for name, schedule in (starts | {s["name"]: s for s in published}).items():
        row.button(show.plain(name), on_click=space.set, args=({"tariff": schedule},))
    if "tariff" not in space.draft.document:
        return False
    forms.table_fault("tariff")
    forms.fields("tariff", ["name", "year", "currency"])
    forms.fields("tariff", ["source"], columns=1)
    forms.fields("tariff", _PRICES, columns=5)
    forms.fields("finance", ["inflation_rate"], columns=4)
    return True
