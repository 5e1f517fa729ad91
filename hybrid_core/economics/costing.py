"""A plant's cost items, from its components' own costs and from how hard each one works."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Protocol

import numpy as np

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.economics.ledger import Cost, CostItem, Stream
from hybrid_core.study.component import SHORTEST_LIFE_YEARS, Component, Usage
from hybrid_core.study.model import Study

SITE, LINE, EXPANSION = "site", "line", "expansion"
"""The items that belong to no component."""
FIXED, VARIABLE = "fixed", "variable"
"""A component's running costs: those that follow its size, and those that follow its use."""
Renewals = dict[Cost, Stream]


class SimulatedBatch(Protocol):
    """What an engine's simulation tells of a batch of designs."""

    def usage(self, name: str) -> Usage: ...

    @property
    def year_weights(self) -> Array:
        """Interpolation weights, shaped (simulated years, years of the life)."""

    def monthly_kwh(self, study: Study, sizes: Sizes) -> Array:
        """What is delivered or served in the mean year, shaped (designs, 12)."""


def site_costs(study: Study) -> Iterator[CostItem]:
    """Capital that does not depend on the design, spent in year 0."""
    finance, grid = study.finance, study.grid
    for item, amount in (
        (SITE, finance.fixed_capex),
        (LINE, grid.line_km * grid.line_capex_per_km),
    ):
        if amount:
            stream = Stream.at_start(amount, finance.lifetime_years)
            yield CostItem(None, item, Cost.CAPITAL, stream, finance.currency)


def expansion_costs(study: Study, sizes: Sizes) -> Iterator[CostItem]:
    """The fixed cost of each later phase, for the designs that build anything in it."""
    finance, amount = study.finance, study.expansion.fixed_capex
    for year in sorted({addition.year for addition in study.additions.values()}) if amount else ():
        added = sum(
            sizes[key] for key, addition in study.additions.items() if addition.year == year
        )
        stream = Stream.at_start(amount * np.greater(added, 0), finance.lifetime_years, year)
        yield CostItem(None, EXPANSION, Cost.CAPITAL, stream, finance.currency)


def component_costs(
    study: Study, name: str, sizes: Sizes, simulated: SimulatedBatch
) -> Iterator[CostItem]:
    """Each phase's capital and its renewals, and running costs × (1 + growth)^(year − 1)."""
    part, finance, stages = study.components[name], study.finance, study.stages(name, sizes)
    usage, weights = simulated.usage(name), simulated.year_weights
    ages = np.arange(finance.lifetime_years)
    spans = pairwise([*(stage.year for stage in stages), len(ages)])
    stands = [(first <= ages) & (ages < last) for first, last in spans]
    wears = [part.wear_per_year(own, usage) for _, own in stages]
    wear = wears[0]
    if wear is not None and len(stages) > 1:  # every year is then simulated
        wear = np.select(stands, [np.asarray(each) for each in wears])

    paid: dict[str, Array] = {}
    for year, own in stages:
        total = part.capital_items(own)
        prices = {item: price - paid.get(item, 0.0) for item, price in total.items()}
        yield from _capital_costs(study, name, year, prices, wear, weights)
        paid = total

    rates = {Cost.OM: finance.om_growth_per_year, Cost.FUEL: finance.fuel_growth_per_year}
    generates = part.role in ("source", "generator") and part.kind != "mains"
    for (year, own), during in zip(stages, stands, strict=True):
        growth = {kind: during * (1 + rate) ** ages for kind, rate in rates.items()}
        fixed = Stream.yearly(part.om_per_year(own), growth[Cost.OM])
        rated_kw = part.rating_kw(own) if generates and not year else None
        yield CostItem(name, FIXED, Cost.OM, fixed, finance.currency, rated_kw=rated_kw)
        for key, amounts in part.variable_costs(own, usage).items():
            stream = Stream.simulated(amounts, weights * growth[Cost(key)])
            yield CostItem(name, VARIABLE, Cost(key), stream, finance.currency)


def _capital_costs(
    study: Study, name: str, year: int, prices: dict[str, Array], wear: Array | None, weights: Array
) -> Iterator[CostItem]:
    """What one phase buys, at today's `prices` × (1 − fall)^year, and all that renews it."""
    part, finance = study.components[name], study.finance
    years, currency = finance.lifetime_years, finance.currency
    fall = part.price_fall_per_year * part.used_by(study.engine_name, "price_fall_per_year")
    bought = Cost.SUNK if part.existing and year == part.start_year else Cost.CAPITAL
    by_limit: dict[float | None, tuple[Array | None, Renewals]] = {None: (None, {})}
    for item, price in prices.items():
        if (limit := part.item_life_years(item)) not in by_limit:
            if wear is not None and part.ages_yearly and study.by_year:
                by_limit[limit] = _worn_out(part, wear, year, fall)
            else:
                life = _life_years(limit or 0.0, wear, weights[:, year:])
                by_limit[limit] = life, renewals(life, year, years, years, fall)
        lasts, renewed = by_limit[limit]
        stream = Stream.at_start(price * (1 - fall) ** year, years, year)
        yield CostItem(name, item, bought, stream, currency, lasts)
        for kind, count in renewed.items():
            amounts = part.replacement_fraction * price[:, None] * count.amounts
            yield CostItem(name, item, kind, Stream(amounts, count.timing), currency)


def renewals(
    life_years: Array, first_year: int, last_year: int, years: int, fall: float = 0.0
) -> Renewals:
    """The replacements and salvage of one unit of capital that serves between two year ends.

    It is bought again at first + k × life, for each such time before `last_year`, at a price that
    falls by `fall` a year. `life_years` is shaped (designs,), or (1,) if all designs share it.
    """

    def time_of(number: int, rows: Array) -> Array:
        return first_year + number * life_years[rows]

    lives = (last_year - first_year) / life_years
    return _bought_again(lives, time_of, first_year, last_year, years, fall)


def _worn_out(part: Component, wear: Array, first_year: int, fall: float) -> tuple[Array, Renewals]:
    """Its mean life and its renewals, if it is bought again whenever its wear adds up to 1."""
    rate, years = part.aged_per_year(wear)[:, first_year:], wear.shape[1]
    used = rate.cumsum(axis=1)

    def time_of(number: int, rows: Array) -> Array:
        year = (used[rows] < number).sum(axis=1)
        return first_year + year + 1 - (used[rows, year] - number) / rate[rows, year]

    return 1 / rate.mean(axis=1), _bought_again(
        used[:, -1], time_of, first_year, years, years, fall
    )


def _bought_again(
    lives: Array,
    time_of: Callable[[int, Array], Array],
    first_year: int,
    last_year: int,
    years: int,
    fall: float,
) -> Renewals:
    """For capital that uses up so many `lives`, with the time of each replacement in years.

    A purchase between two year ends is shared between them, which discounts it almost exactly and
    keeps the cost from jumping as a life crosses a whole year. Salvage is the last purchase's
    unused share of its life.
    """
    count = np.ceil(lives - 1e-9) - 1
    bought, price = np.zeros((len(lives), years + 2)), np.full(len(lives), (1 - fall) ** first_year)
    for number in range(1, int(count.max(initial=0)) + 1):
        rows = np.flatnonzero(count >= number)
        time = np.maximum(time_of(number, rows), first_year + 1.0)
        before, price[rows] = time.astype(np.intp), (1 - fall) ** time
        bought[rows, before] += price[rows] * (1 - (time - before))
        bought[rows, before + 1] += price[rows] * (time - before)
    bought, each_year = bought[:, :-1], np.eye(1 + years)
    shared = len(lives) == 1
    return {
        Cost.REPLACEMENTS: Stream(np.ones((1, 1)), bought) if shared else Stream(bought, each_year),
        Cost.SALVAGE: Stream((price * (lives - count - 1))[:, None], each_year[[last_year]]),
    }


def _life_years(age_limit: float, wear: Array | None, year_weights: Array) -> Array:
    """The lesser of its life in years and 1 / its mean yearly wear."""
    if wear is None:
        return np.array([age_limit])
    mean_wear = np.einsum("dy,y->d", wear, year_weights.mean(axis=1))
    return np.clip(1 / np.maximum(mean_wear, 1e-12), SHORTEST_LIFE_YEARS, age_limit)
