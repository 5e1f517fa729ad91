"""The form of a grid supply: its prices first, and the rest folded."""

from typing import Any

import streamlit as st

from hybrid_core.components.mains import FILE_KINDS
from hybrid_core.dashboard import forms, show, uploads
from hybrid_core.dashboard.bound import synced
from hybrid_core.dashboard.rows import row_editor
from hybrid_core.dashboard.workspace import current_study, workspace
from hybrid_core.inputs.grid_files import read_grid_file, year_of_log, year_of_prices
from hybrid_core.inputs.record import HOUR_S, Record
from hybrid_core.reporting.supply.grid_words import file_summary
from hybrid_core.study.files import DataFile
from hybrid_core.study.origins import DEFAULT
from hybrid_core.study.resources import Site
from hybrid_core.study.settings import Finance

_PRICES = (
    *("import_price_per_kwh", "evening_price_per_kwh", "demand_charge_per_kw_month"),
    *("evening_from_hour", "evening_to_hour"),
)
_SALES = ("exports", "export_price_per_kwh", "net_metering")
_CHARGES = ("fixed_charge_per_month", "charge_per_kw_year", "first_weekday")
_OUTAGES = ("outages_per_year", "outage_hours", "arrives_after_year", "availability_by_hour")
_ORDER = ("backup", "serves_first")
_FILE = ("file", "file_holds", "reading")
SHOWN_HERE = (*_PRICES, *_SALES, *_CHARGES, *_OUTAGES, *_ORDER, "periods", *_FILE)
_FILES = {
    "prices": ("Or a file of import prices", "A year of hours or finer, as CSV or Excel."),
    "availability": ("Or a log of the grid", "A year of hours or finer: 1 for on, 0 for off."),
}
_REPLACED: dict[str, dict[str, Any]] = {
    "prices": {"periods": [], "evening_price_per_kwh": None, "net_metering": False},
    "availability": {"outages_per_year": 0, "availability_by_hour": None},
}


def price_fields(name: str) -> None:
    """With the choice of a controller that acts on them."""
    space = workspace()

    def switched(on: bool) -> None:
        space.set({"dispatch.strategy": "price_aware" if on else "load_following"})

    if _holds(name, "prices"):
        show.caption(f"The import prices are those of {space.draft.files[name].name}.")
    forms.fields(name, _PRICES)
    st.checkbox(
        "Run the battery by the prices",
        help=show.plain(forms.schema("dispatch").spec("strategy").help),
        **synced("price_aware", space.draft.value("dispatch.strategy") == "price_aware", switched),
    )
    forms.fields(name, _SALES)


def main_fields(name: str) -> None:
    forms.fields(name, ["rated_kw"])
    price_fields(name)
    with forms.folded("Other prices and charges", name):
        forms.fields(name, [*_CHARGES, "capex_per_kw"], columns=4)
        peak = {"name": "Peak", "from_hour": 18, "to_hour": 22, "factor": 1.5}
        if not _holds(name, "prices"):
            row_editor(f"{name}.periods", "Add a period", peak)
        _file_box(name, "prices")
    with forms.folded("Outages, and a grid that comes later", name):
        forms.fields(name, _OUTAGES)
        forms.fields(name, _ORDER)
        _file_box(name, "availability")


def _holds(name: str, holds: str) -> bool:
    draft = workspace().draft
    return name in draft.files and draft.value(f"{name}.file_holds") == holds


def _file_box(name: str, holds: str) -> None:
    """A file takes the place of the fields that would disagree with it."""
    space, (label, help) = workspace(), _FILES[holds]

    def accept(file: DataFile, answers: dict[str, Any], record: Record) -> None:
        if holds == "prices":
            year_of_prices(record, Site(), Finance())
        else:
            year_of_log(record, HOUR_S, Site())
        values = {"file": file.name, "file_holds": holds, "reading": answers or None}
        values |= _REPLACED[holds]
        cleared = dict.fromkeys(forms.paths(name, _REPLACED[holds]), DEFAULT)
        space.set({f"{name}.{key}": value for key, value in values.items()}, {name: file}, cleared)

    file = space.draft.files.get(name)
    if file is None or _holds(name, holds):
        uploads.upload_box(
            f"{holds}:{name}", label, FILE_KINDS[holds], accept, help, read_grid_file
        )
    else:
        show.caption(f"The grid takes one file. To give another here, remove {file.name}.")
    if _holds(name, holds):
        forms.file_in_use(name, space.set, dict.fromkeys(forms.paths(name, ["file", "reading"])))
        with show.quietly():
            show.caption(f"It gives {file_summary(current_study(), name)}.")
