"""What wear adds to a component's renewals, and what it takes from a battery's capacity.

Amounts are in kWh of work: a purchase's `life_kwh` is what it can do before it is worn out. The
programme shares each year's work among the phases' purchases as it likes.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hybrid_core.common.arrays import HOURS, Array, Sizes
from hybrid_core.components.base import Store
from hybrid_core.economics.costing import renewals
from hybrid_core.economics.discounting import discount_factors
from hybrid_core.engines.supply.bound.sizes import Sizing
from hybrid_core.engines.supply.system import System
from hybrid_core.search.linear import Linear, Variables, total
from hybrid_core.study.component import SHORTEST_LIFE_YEARS, Component, Usage

_LINES = 24


def wear_per_kwh(part: Component, own: Sizes) -> Array | None:
    """The least share of its life that one kWh takes, which for an engine is at full load."""
    one = np.ones((1, 1))
    hours = 1 / np.maximum(part.rating_kw(own), 1e-12)[:, None]
    wear = part.wear_per_year(own, Usage(one, running_h=hours))
    return None if wear is None else wear[:, 0]


def lines_below(x: Array, y: Array) -> tuple[Array, Array]:
    """Intercepts and slopes of lines that touch the points from below. `x` must rise."""
    hull: list[int] = []
    for place in range(len(x)):
        while len(hull) > 1 and (y[hull[-1]] - y[hull[-2]]) * (x[place] - x[hull[-1]]) >= (
            y[place] - y[hull[-1]]
        ) * (x[hull[-1]] - x[hull[-2]]):
            hull.pop()
        hull.append(place)
    slopes = np.diff(y[hull]) / np.diff(x[hull])
    edges = np.searchsorted(hull, np.linspace(0, len(x) - 2, _LINES), "right") - 1
    slopes = slopes[np.unique(edges)]
    return (y - slopes[:, None] * x).min(axis=1), slopes


class Purchase(NamedTuple):
    """What one phase buys."""

    year: int
    life_kwh: Linear
    price_per_kwh: float
    """The least that its renewal costs today, for each kWh of that."""


class Wear:
    """`cost` is on top of the renewals by age alone. `work_kwh` is by simulated year."""

    def __init__(self, sizing: Sizing, system: System, name: str, work_kwh: Linear) -> None:
        self.lp, self.system, self.part = sizing.lp, system, sizing.study.components[name]
        finance = sizing.study.finance
        self.years = finance.lifetime_years
        self.discount = discount_factors(finance.discount_rate, self.years)
        self.by_age = 1 / (self.part.life_years or np.inf)
        self.used = self.lp.variables(len(system.ages))
        """By year, of a battery that fades: the kWh of work that its present cells have done."""
        self.life_kwh = partial(sizing.standing, name, figure=self._life_kwh)
        rates = (sizing.standing(name, age, self._most_wear) for age in sizing.start_years(name))
        self.most = max(1.01 * max(map(np.max, rates)), 2 * self.by_age)

        follows = self.part.ages_yearly and sizing.study.by_year
        costs, shares = [], []
        self._used: list[Linear] = []
        for purchase in self._purchases(sizing, name):
            stands = system.ages >= purchase.year
            work = self.lp.variables(len(stands), high=np.where(stands, np.inf, 0.0))
            renewed = (self._year_by_year if follows else self._at_mean_rate)(purchase, work)
            costs.append(purchase.price_per_kwh * renewed)
            shares.append(work)
        counted = min(1.0, 1 / SHORTEST_LIFE_YEARS / self.most)  # the ledger counts no more
        self.lp.require(total(shares) >= counted * work_kwh)
        self.lp.require(self.used == total(self._used))
        self.cost = total(costs)

    def _life_kwh(self, own: Sizes) -> Array:
        wear = wear_per_kwh(self.part, own)
        assert wear is not None
        return np.where(wear < 1e3, 1 / np.maximum(wear, 1e-300), 0.0)

    def _most_wear(self, own: Sizes) -> Array:
        """Lives a year, at full power. A store can also do little more than fill in each step."""
        kw, life_kwh = self.part.rating_kw(own), self._life_kwh(own)
        if isinstance(self.part, Store):
            limits = self.part.storage_limits(own)
            kw = np.minimum(kw, 2 * limits.usable_kwh / limits.round_trip / self.system.step_h)
        return np.divide(HOURS * kw, life_kwh, out=np.zeros(len(kw)), where=life_kwh > 0)

    def _purchases(self, sizing: Sizing, name: str) -> Iterator[Purchase]:
        had_kwh = paid = np.zeros(1)
        for year in sizing.start_years(name):
            life_kwh, capex = self.life_kwh(year), sizing.standing(name, year, self.part.capex)
            bought, price = life_kwh - had_kwh, capex - paid
            some = bought > 1e-9 * life_kwh
            least = float((price[some] / bought[some]).min()) if some.any() else 0.0
            mix = sizing.mixes[name]
            yield Purchase(year, mix.of(bought), self.part.replacement_fraction * least)
            had_kwh, paid = life_kwh, capex

    def _renewed(self, year: int, wear: Array) -> Array:
        """The ledger's present value of renewals less salvage, for one unit of today's price."""
        fall = self.part.price_fall_per_year
        streams = renewals(1 / wear, year, self.years, self.years, fall).values()
        return np.sum([stream.weighted(self.discount) for stream in streams], axis=0)

    def _at_mean_rate(self, purchase: Purchase, work: Variables) -> Linear:
        """The renewals' cost is no less than its convex envelope in the mean yearly wear."""
        left, most = self.years - purchase.year, min(self.most, 1 / SHORTEST_LIFE_YEARS)
        whole_lives = np.arange(np.ceil(self.by_age * left), most * left) / left
        wear = np.unique(np.r_[np.geomspace(self.by_age, most, 1000), whole_lives].round(12))
        cost = self._renewed(purchase.year, wear)
        weights = self.system.year_weights[:, purchase.year :].mean(axis=1)
        rate, extra = self.lp.variables(1), self.lp.variables(1, low=-np.inf)
        self.lp.require(rate >= sparse.coo_array(weights[None]) @ work)
        self.lp.require(rate >= self.by_age * purchase.life_kwh)
        self.lp.require(rate <= most * purchase.life_kwh)
        added = 0.999 * (cost - cost[0])  # for what dips between the points
        intercepts, slopes = lines_below(wear, added)
        self.lp.require(extra >= intercepts * purchase.life_kwh + slopes * rate)
        return extra

    def _year_by_year(self, purchase: Purchase, work: Variables) -> Linear:
        """Renewals may be bought in fractions, but never later than age or wear calls for.

        With q a year end's discounted price, they cost Σ (q − next q) × the year's mean count of
        renewals so far + the last q × their number.
        """
        lp, first, size = self.lp, purchase.year, purchase.life_kwh
        left, work, fall = self.years - first, work[first:], self.part.price_fall_per_year
        lp.require(work >= self.by_age * size)
        lp.require(work <= self.most * size)
        worn = sparse.coo_array(np.tri(left, k=-1)) @ work
        so_far, number = lp.variables(left), lp.variables(1)
        lives, share = np.divmod(self.by_age * np.arange(left + 1), 1.0)
        by_age = np.diff(lives * (lives - 1) / 2 + lives * share) / self.by_age
        lp.require(so_far >= by_age * size)
        lp.require(so_far >= worn + 0.5 * work - size)
        lp.require(so_far <= worn + 0.5 * work)
        lp.require(number >= (np.ceil(self.by_age * left - 1e-9) - 1) * size)
        lp.require(number >= so_far[-1:])

        used = lp.variables(left)
        lp.require(used >= worn + self.by_age / 2 * size - so_far)
        lp.require(used >= self.by_age / 2 * size)
        self._used.append(sparse.eye_array(self.years, left, k=-first) @ used)

        # Salvage is at the price of the last renewal, which was no longer ago than its age allows.
        unused, salvage = number + size - work.sum(), lp.variables(1)
        lp.require(unused >= 0.0)
        lp.require(unused <= size)
        shares = np.linspace(0, 1, 200)
        earliest = np.maximum(self.years - (1 - shares) / self.by_age, first)
        worth = shares * np.maximum((1 - fall) ** earliest, (1 - fall) ** self.years)
        intercepts, slopes = lines_below(shares, -worth)
        lp.require(salvage + intercepts * size + slopes * unused <= 0.0)

        q = ((1 - fall) ** np.arange(self.years + 1) * self.discount)[first:]
        q[0] = q[1]  # the ledger puts the first year's renewals at its end
        times = np.linspace(0, 1, 21)
        between = (1 - fall) ** times * np.interp(times, [0, 1], self.discount[:2])
        q *= (between / np.interp(times, [0, 1], between[[0, -1]])).min()
        cost = sparse.coo_array(-np.diff(q)[None]) @ so_far + q[-1] * number
        by_age_alone = self._renewed(first, np.array([self.by_age]))[0]
        return cost - self.discount[-1] * salvage - by_age_alone * size
