"""A ledger's costs as equal yearly payments, made at the start of each year.

This is the timing of a cascade's profit, as in Olkkonen and others (2023). No LCOE uses it.
"""

from dataclasses import dataclass

import numpy as np

from hybrid_core.common.arrays import Array
from hybrid_core.economics.ledger import Cost, CostItem, Ledger


@dataclass(frozen=True, kw_only=True)
class RetiredItem(CostItem):
    """An item of plant that leaves service at the end of `last_year`, and not with the project."""

    last_year: int


def annuity_due(rate: float, life_years: float) -> float:
    """The yearly payment that repays one unit of capital: r / (1 + r) / (1 − (1 + r)^−life)."""
    if rate < 1e-9:
        return 1 / life_years
    return rate / (1 + rate) / (1 - (1 + rate) ** -life_years)


def period_weights(rate: float, years: list[int]) -> list[float]:
    """For periods that follow each other, each one's share of all the discounted years."""
    factors = (1 + rate) ** -np.arange(float(sum(years)))
    return (np.add.reduceat(factors, np.cumsum(years) - years) / factors.sum()).tolist()


def payments(ledger: Ledger) -> Array:
    """Annuities, O&M and fuel in each year of operation, shaped (designs, years).

    Capital pays capital × annuity_due(rate, life) from when it is bought until it is retired.
    That covers its replacements and salvage, so those items are left out.
    """
    paid = ledger.cost_by_year(Cost.OM, Cost.FUEL)[:, 1:]
    for item in ledger.items(Cost.CAPITAL):
        lives = [ledger.years] if item.life_years is None else item.life_years
        shares = np.array([[annuity_due(ledger.discount_rate, life)] for life in lives])
        last = item.last_year if isinstance(item, RetiredItem) else ledger.years
        paid[:, :last] += shares * item.stream.by_year.cumsum(axis=1)[:, :last]
    return paid


def levelised_per_year(ledger: Ledger) -> Array:
    """The discounted mean of `payments`, shaped (designs,)."""
    return np.average(payments(ledger), axis=1, weights=ledger.discount_factors[:-1])
