"""A year of hourly spot prices, on the site's standard time."""

from typing import NamedTuple

import numpy as np

from hybrid_core.common.arrays import DAYS, Array
from hybrid_core.common.errors import InputError
from hybrid_core.inputs.load import one_year
from hybrid_core.inputs.record import HOUR_S, Record
from hybrid_core.inputs.site_clock import file_clock_notes
from hybrid_core.inputs.sources import study_record
from hybrid_core.study.model import Study
from hybrid_core.study.resources import Site
from hybrid_core.study.settings import Finance, is_same_currency, is_usd


class Prices(NamedTuple):
    per_mwh: Array
    synthetic: bool
    notes: list[str]


def recorded_per_mwh(
    record: Record, site: Site, finance: Finance, remedy: str | None
) -> tuple[Array, list[str]]:
    """By hour, with notes. With a `remedy`, one warns of a currency that is not converted."""
    per_mwh, notes = one_year(record, HOUR_S, site)
    notes += file_clock_notes(record, site, hours_matter=True)
    if is_usd(record.currency) and finance.per_usd:
        per_mwh = per_mwh * finance.per_usd
    elif remedy and record.currency and not is_same_currency(record.currency, finance.currency):
        notes.append(
            f"{record.name} is in {record.currency} and the study in {finance.currency}. Nothing "
            f"is converted: {remedy}, or change the study's currency."
        )
    return per_mwh, notes


def spot_prices(study: Study) -> Prices:
    table, record = study.price, study_record(study, "price")
    assert table is not None
    notes: list[str] = []
    if record is None:
        per_mwh = np.tile(np.array(table.daily_per_mwh), DAYS)
    else:
        remedy = "give the mean price" if table.mean_per_mwh is None else None
        per_mwh, notes = recorded_per_mwh(record, study.site, study.finance, remedy)
        if table.mean_per_mwh is not None:
            notes.append(
                f"The prices of {record.name} have a mean of {per_mwh.mean():,.4g}, and are scaled "
                f"to the mean price of {table.mean_per_mwh:,.6g}. Clear that to use them as given."
            )
    if table.mean_per_mwh is not None:
        if per_mwh.mean() < 1e-9:
            raise InputError(
                "price.mean_per_mwh: the prices' own mean is not above zero, so they cannot be "
                "scaled. Leave this out.",
                fields=["price.mean_per_mwh"],
            )
        per_mwh = per_mwh * table.mean_per_mwh / per_mwh.mean()
    return Prices(per_mwh, record is None or table.synthetic, notes)
