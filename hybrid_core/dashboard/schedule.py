"""The form for the tariff schedule."""

from collections.abc import Iterable
from typing import Any

import streamlit as st

from hybrid_core.dashboard import buttons, forms, show
from hybrid_core.dashboard.bound import synced
from hybrid_core.dashboard.rows import row_editor
from hybrid_core.dashboard.typed import parse_number, written
from hybrid_core.dashboard.workspace import workspace
from hybrid_core.study.component import KINDS
from hybrid_core.study.currency import times
from hybrid_core.study.origins import STAND_IN, Origin, stated_rate

_FLAT = "tariff.price_per_kwh"
_PRICES = [
    "price_per_kwh",
    "price_factor",
    "indexed_share",
    "term_years",
    "after_term_price_per_kwh",
]


def first_price() -> float:
    """What a new tariff or rate pays for a kWh, until it is edited."""
    draft = workspace().draft
    return draft.value("finance.tariff_cap_per_kwh") or times(0.1, stated_rate(draft.document))


def new_rate() -> dict[str, Any]:
    """For a technology that has none, or else for a larger size of one. The plant's come first."""
    draft, price = workspace().draft, {"price_per_kwh": first_price()}
    sizes: dict[str, list[Any]] = {part.kind: [] for part in draft.sound.study.components.values()}
    for rate in draft.value("tariff.rates"):
        sizes.setdefault(rate.get("technology"), []).append(rate.get("capacity_kw"))
    for kind, kw in sorted(sizes.items(), key=lambda item: bool(item[1])):
        if all(isinstance(size, int | float) for size in kw):
            return {"technology": kind, **price, "capacity_kw": 2 * max(kw) + 1 if kw else None}
    return {"technology": next((kind for kind in KINDS if kind not in sizes), "hydro"), **price}


def price_box() -> None:
    """One flat price, which replaces a schedule of rates."""
    space = workspace()
    has_rates = bool(space.draft.value("tariff.rates"))

    def edited(typed: str) -> None:
        price = parse_number(typed)
        if has_rates and price is not None:
            space.set({"tariff": {"name": "Flat tariff", "price_per_kwh": price}})
        elif "tariff" in space.draft.document and not has_rates:
            space.set({"tariff": None} if price is None else {_FLAT: price})
        elif price is not None:
            space.set({"tariff.name": "Flat tariff", _FLAT: price})

    st.text_input(
        show.plain(f"Price paid ({space.draft.value('finance.currency')}/kWh)"),
        placeholder=str(space.draft.value("tariff.name")) if has_rates else "Not known",
        help="A flat price, in today's money. It replaces any rates, and follows inflation unless "
        'you lower "Indexed share" on Tariffs, which has fuller terms.',
        **synced("flat_price", "" if has_rates else written(space.draft.value(_FLAT)), edited),
    )
    forms.origin_mark("tariff.rates[1].price_per_kwh" if has_rates else _FLAT)
    forms.fault(_FLAT)


def schedule_form(published: Iterable[dict[str, Any]] = ()) -> bool:
    """Offers a flat tariff and the `published` ones. Returns whether the study has a schedule."""
    space, flat_tariff = workspace(), {"name": "Flat tariff", "price_per_kwh": first_price()}
    starts = {"A flat tariff": ({"tariff": flat_tariff}, {"tariff": STAND_IN})}
    for schedule in published:
        origin = Origin("default", schedule["name"])
        starts[schedule["name"]] = {"tariff": schedule}, {"tariff": origin}
    forms.starts(starts)
    if "tariff" not in space.draft.document:
        st.caption("No price is set for the plant's energy. Start from one, then edit its terms.")
        return False
    forms.fault("tariff")
    forms.fields("tariff", ["name", "year", "currency"])
    forms.fields("tariff", ["source"], columns=1)
    forms.fields("tariff", _PRICES, columns=5)
    if space.draft.value("tariff.rates") and (flat := space.draft.value(_FLAT)) is not None:
        row = show.row()
        row.caption(
            "The flat price is paid only to a technology that has no rate.", width="content"
        )
        with row:
            buttons.apply("Pay it to all, in place of the rates", {"tariff.rates": [], _FLAT: flat})
    forms.fields("finance", ["inflation_rate"], columns=4)
    with forms.folded("Escalator, capacity payment and royalties", "tariff"):
        names = forms.names_of("tariff", advanced=True, without=["royalties"])
        forms.fields("tariff", names, columns=3)
        year = 1 + 15 * min(len(space.draft.value("tariff.royalties")), 3)
        row_editor("tariff.royalties", "Add a royalty", {"from_year": year, "revenue_share": 0.02})
    return True
