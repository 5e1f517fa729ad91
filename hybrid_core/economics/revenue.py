"""What a tariff schedule pays, in real terms."""

from dataclasses import dataclass

import numpy as np

from hybrid_core.common.arrays import Array
from hybrid_core.common.errors import InputError
from hybrid_core.economics.lifetime import discount_factors, lcoe_per_kwh, present_value
from hybrid_core.study.settings import Finance
from hybrid_core.study.tariff import Tariff


@dataclass(frozen=True)
class Earnings:
    """Real sums by year, after any leading axis of designs."""

    contract: Array
    after_term: Array
    indexed_kwh: Array
    """What a flat `price_per_kwh` of 1 would earn, with the schedule's factors, index and term."""

    @property
    def revenue(self) -> Array:
        return self.contract + self.after_term


def price_per_kwh(tariff: Tariff, kind: str, capacity_kw: Array) -> Array:
    """The price at year 0. Beyond the sizes that are listed, the nearest one's holds."""
    points = sorted(
        (r.capacity_kw or 0, r.price_per_kwh) for r in tariff.rates if r.technology == kind
    )
    if points:
        return tariff.price_factor * np.interp(capacity_kw, *np.transpose(points))
    if tariff.price_per_kwh is None:
        raise InputError(
            f"tariff.rates: has no price for {kind}. Add a rate for it, or a flat price_per_kwh.",
            fields=["tariff.rates"],
        )
    return np.full(np.shape(capacity_kw), tariff.price_factor * tariff.price_per_kwh)


def real_value(tariff: Tariff, finance: Finance) -> Array:
    """By year, a contract price's real value over its value at year 0; zero after the term."""
    years = np.arange(1.0, finance.lifetime_years + 1)
    fixed = (1 - tariff.indexed_share) * (1 + finance.inflation_rate) ** -years
    return (tariff.indexed_share + fixed) * (years <= (tariff.term_years or np.inf))


def earnings(
    tariff: Tariff, finance: Finance, prices: dict[str, Array], period_kwh: dict[str, list[Array]]
) -> Earnings:
    """`period_kwh` has each component's energy by year: in each period, then in the other hours."""
    factors = [*(period.factor for period in tariff.periods), 1.0]
    paid = sum(
        prices[name][..., None] * factor * kwh
        for name, periods in period_kwh.items()
        for factor, kwh in zip(factors, periods, strict=True)
    )
    total_kwh = sum(kwh for periods in period_kwh.values() for kwh in periods)
    weighted_kwh = sum(
        tariff.price_factor * factor * kwh
        for periods in period_kwh.values()
        for factor, kwh in zip(factors, periods, strict=True)
    )
    value = real_value(tariff, finance)
    after_term = total_kwh * (value == 0) * (tariff.after_term_price_per_kwh or 0.0)
    return Earnings(paid * value, after_term, weighted_kwh * value)


def break_even_per_kwh(paid: Earnings, finance: Finance, lifetime_cost: float) -> float:
    """The flat year-0 price that just covers the cost, under the schedule's other terms."""
    factors = discount_factors(finance)
    uncovered = np.maximum(lifetime_cost - present_value(paid.after_term, factors), 0.0)
    return float(lcoe_per_kwh(uncovered, present_value(paid.indexed_kwh, factors)))
