"""The `[tariff]` table: what each kWh is paid."""

import tomllib
from collections.abc import Sequence
from functools import cache
from itertools import combinations
from typing import Annotated, Any, Self

import numpy as np
from pydantic import field_validator, model_validator

from hybrid_core.common.arrays import HOURS, MONTH_OF_DAY, Array
from hybrid_core.common.errors import nearest_hint
from hybrid_core.study.component import KINDS
from hybrid_core.study.examples import ASSETS_DIR
from hybrid_core.study.fields import Section, Spec, amount, share

_PER_KWH = "{currency}/kWh"


@cache
def published() -> dict[str, Any]:
    """The built-in schedules, by name, and the benchmarks."""
    return tomllib.loads((ASSETS_DIR / "tariffs.toml").read_text(encoding="utf-8"))


class Rate(Section):
    technology: Annotated[str, Spec("Technology", "A component's kind, such as hydro or pv.")]
    capacity_kw: Annotated[
        float | None,
        amount(
            "Capacity",
            "With several rows for one technology, the price slides between their capacities.",
            "kW",
            most=1e8,
            blank="any",
        ),
    ] = None
    price_per_kwh: Annotated[float, amount("Price", "At year 0.", _PER_KWH, most=1e6)]

    @field_validator("technology")
    @classmethod
    def _known(cls, value: str) -> str:
        if value.lower() not in KINDS:
            raise ValueError(f'"{value}" is not a technology. {nearest_hint(value, KINDS)}')
        return value.lower()


class Period(Section):
    name: Annotated[str, Spec("Period", "What it is called.", most=40)] = "Peak"
    months: Annotated[
        tuple[int, ...] | None, Spec("Months", "From 1 for January.", least=1, most=12, blank="all")
    ] = None
    from_hour: Annotated[
        int, Spec("From hour", "When it begins, in the site's standard time.", least=0, most=23)
    ] = 0
    to_hour: Annotated[
        int, Spec("To hour", "When it ends. It may run past midnight.", least=0, most=24)
    ] = 24
    factor: Annotated[float, Spec("Factor", "It multiplies the price.", least=0, most=20)]

    @property
    def hours(self) -> Array:
        """Which of the year's hours it covers."""
        length = (self.to_hour - self.from_hour) % 24 or 24
        in_day = (np.arange(24) - self.from_hour) % 24 < length
        return np.outer(np.isin(MONTH_OF_DAY + 1, self.months or range(1, 13)), in_day).ravel()

    @model_validator(mode="after")
    def _has_a_length(self) -> Self:
        if self.from_hour == self.to_hour:
            raise ValueError("begins and ends at the same hour. For a whole day, give 0 to 24.")
        return self


def price_factors(periods: Sequence[Period]) -> Array:
    """For each hour of the year. Where two periods overlap, the later one holds."""
    factors = np.ones(HOURS)
    for period in periods:
        factors[period.hours] = period.factor
    return factors


class Tariff(Section):
    title = "Tariff schedule"
    name: Annotated[str, Spec("Schedule", "What it is called.", most=120)] = "Tariff"
    source: Annotated[str, Spec("Source", "Who set it, and where.", most=500)] = ""
    year: Annotated[
        int | None, Spec("Year", "When it was set.", least=1950, most=2200, blank="not stated")
    ] = None
    currency: Annotated[
        str | None,
        Spec(
            "Currency",
            "If it differs from the study's, no margin or return is stated.",
            most=12,
            blank="the study's",
        ),
    ] = None
    price_per_kwh: Annotated[
        float | None,
        amount(
            "Flat price",
            "At year 0, for any technology that has no rate.",
            _PER_KWH,
            most=1e6,
            blank="rates only",
        ),
    ] = None
    rates: Annotated[
        tuple[Rate, ...], Spec("Rates", "Prices by technology and size.", most=60)
    ] = ()
    periods: Annotated[
        tuple[Period, ...],
        Spec(
            "Periods",
            "Times of day and seasons that are paid more or less. "
            "Where two overlap, the later one holds.",
            most=8,
        ),
    ] = ()
    price_factor: Annotated[
        float,
        Spec(
            "Price factor",
            "It multiplies every contract price, to test a higher or lower schedule.",
            least=0,
            most=100,
        ),
    ] = 1.0
    indexed_share: Annotated[
        float,
        share(
            "Indexed share",
            "The part of the price that rises with inflation. The rest is fixed in money.",
        ),
    ] = 1.0
    term_years: Annotated[
        int | None,
        Spec(
            "Contract term",
            "How long the schedule applies.",
            "years",
            least=1,
            most=60,
            blank="the whole life",
        ),
    ] = None
    after_term_price_per_kwh: Annotated[
        float | None,
        amount(
            "Price after the term",
            "A flat real price for the remaining years. A term needs one.",
            _PER_KWH,
            most=1e6,
        ),
    ] = None

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.price_per_kwh is None and not self.rates:
            raise ValueError("has no price. Give price_per_kwh, or rates by technology.")
        if self.term_years is not None and self.after_term_price_per_kwh is None:
            raise ValueError(
                "has a term, but no price after it (after_term_price_per_kwh). Give one; 0 will do."
            )
        for first, second in combinations(self.rates, 2):
            sizes = (first.capacity_kw, second.capacity_kw)
            if first.technology == second.technology and (None in sizes or sizes[0] == sizes[1]):
                raise ValueError(
                    f"rates gives {first.technology} two prices for one size. "
                    "Give each of its rows a different capacity_kw."
                )
        for period, hours in zip(self.periods, self.period_hours, strict=True):
            if not hours.any():
                raise ValueError(
                    f'the period "{period.name}" is wholly covered by later ones, so it has no '
                    "effect. Change its hours or months, or move it below them."
                )
        return self

    @property
    def period_hours(self) -> list[Array]:
        """The hours that each period prices. Where two overlap, the later one holds."""
        hours = [period.hours for period in self.periods]
        return [own & ~np.any(hours[place:], axis=0) for place, own in enumerate(hours, 1)]

    def marked_if_edited(self) -> Self:
        """A built-in schedule that has been changed must not pass for its regulator's."""
        for values in published()["schedules"].values():
            if self.name == values["name"] and self != (original := type(self)(**values)):
                source = f"Changed from {original.name}. These are not the published terms."
                source = source if self.source == original.source else self.source
                return self.model_copy(update={"name": f"{self.name} (edited)", "source": source})
        return self
