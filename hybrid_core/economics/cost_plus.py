"""A cost-plus tariff: the revenue that a regulator allows in each year, read from a ledger.

Results are nominal, in the study's currency. Years t run from 1 to N, rates are fractions a year,
and sums fall at the year's end. With i for inflation, p for `running_costs_year`, and the ledger's
real sums:

    capital[s]   = (the ledger's capital of year s − that year's grant) × (1 + i)^s
    om, fuel     = the ledger's × (1 + i)^(t − p)
    renewals     = A × (1 + i)^t, where A gives it the present value, at the levelising rate, of
                   (replacements + salvage) × (1 + i)^t. Salvage is negative, and is left out if
                   a residual value is stated.
    depreciation = Σ capital[s] × `depreciation_shares`(t − s)
    asset_base   = Σ capital[s] for s < t, less the depreciation of the years before t

                       return_on_equity form                     asset_base form
    debt               debt share × Σ capital[s] × `owed_shares` debt share × asset_base
    equity             (1 − debt share) × Σ capital[s], s < t    (1 − debt share) × asset_base

    interest        = debt rate × debt
    return          = equity return × equity
    tax             = return × rate / (1 − rate), at the early rate while t ≤ early_tax_years
    held            = om × (om_months / 12 + spares) + fuel × fuel_months / 12
    revenue         = (the blocks above + w × held) / (1 − w × receivable_days / 365)
    working_capital = w × (held + revenue × receivable_days / 365), at the rate w
    energy          = the ledger's × hours_per_year / 8760
    levelised       = Σ revenue × v ÷ Σ energy × v, with v = (1 + levelising rate)^−t

A stated WACC is an asset base that is all equity, earning that rate with no tax. The first form
is that of India's CERC (2020). Every block is linear in the ledger's sums, so a batch of designs
is priced with one vector of weights for each kind of cost.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hybrid_core.common.arrays import HOURS, Array
from hybrid_core.economics.discounting import discount_factors, lcoe_per_kwh
from hybrid_core.economics.grants import capital_grants
from hybrid_core.economics.ledger import Cost, Ledger
from hybrid_core.study.cost_plus import CostPlus
from hybrid_core.study.model import Study

BLOCKS = ("om", "fuel", "renewals", "depreciation", "interest", "return", "tax", "working_capital")
"""They add up to the revenue."""
_KINDS = (Cost.CAPITAL, Cost.OM, Cost.FUEL, Cost.REPLACEMENTS, Cost.SALVAGE)


@dataclass(frozen=True)
class Allowance:
    """A study's cost-plus terms, with every rate that was left out filled in."""

    terms: CostPlus
    years: int
    inflation_rate: float
    grant_fraction: float
    debt_share: float
    debt_rate: float
    debt_tenor_years: int
    equity_return: float
    tax_rate: float

    @property
    def wacc(self) -> float:
        """After tax: debt share × debt rate × (1 − tax rate) + equity share × equity return."""
        debt = self.debt_share * self.debt_rate * (1 - self.tax_rate)
        return debt + (1 - self.debt_share) * self.equity_return

    @property
    def wacc_before_tax(self) -> float:
        return self.wacc / (1 - self.tax_rate)

    @property
    def levelising_rate(self) -> float:
        return self.wacc if self.terms.levelising_rate is None else self.terms.levelising_rate

    @cached_property
    def discount_factors(self) -> Array:
        """Nominal, shaped (1 + years,)."""
        return discount_factors(self.levelising_rate, self.years)

    @property
    def tax_rates(self) -> Array:
        """Shaped (1 + years,)."""
        terms = self.terms
        is_early = (np.arange(1 + self.years) <= terms.early_tax_years) & (terms.wacc is None)
        return np.where(is_early, terms.early_tax_rate, self.tax_rate)

    @property
    def depreciation_terms(self) -> tuple[Array, Array, Array]:
        """Of capital spent in year s (rows): a period T, the rate within it and the rate after it.

        With n = N − s years left, T = min(depreciation_years, n) and D = 1 − residual:
        D / T in each of the first T years. If a rate is stated and T < n, that rate instead, and
        then (D − rate × T) / (n − T) in each later year.
        """
        terms, left = self.terms, self._ages[1]
        period = np.minimum(terms.depreciation_years or left, left)
        whole = 1 - terms.residual_fraction
        first = whole / period
        if terms.depreciation_rate is not None:
            first = np.where(period < left, terms.depreciation_rate, first)
        return period, first, (whole - first * period) / np.maximum(left - period, 1)

    @cached_property
    def depreciation_shares(self) -> Array:
        """Of capital spent in year s (rows), the share that is depreciated in year t (columns)."""
        age, (period, first, later) = self._ages[0], self.depreciation_terms
        return (age > 0) * np.where(age <= period, first, later)

    @cached_property
    def owed_shares(self) -> Array:
        """Of a loan drawn in year s (rows), the mean balance in year t (columns).

        It is 1 − (t − s − ½) / T for the first T = min(tenor, N − s) years.
        """
        age, left = self._ages
        tenor = np.minimum(self.debt_tenor_years, left)
        return ((age > 0) & (age <= tenor)) * (1 - (age - 0.5) / tenor)

    def by_year(self, real: dict[Cost, Array]) -> dict[str, Array]:
        """`BLOCKS`, then revenue, asset_base, debt and equity, by the module's equations.

        `real` has each kind's sums, net of any grant. All arrays are shaped (rows, 1 + years).
        """
        terms, factors = self.terms, self.discount_factors
        prices = (1 + self.inflation_rate) ** np.arange(1.0 + self.years)
        running = prices * (np.arange(1 + self.years) > 0)
        om, fuel = (
            real[k] * running / prices[terms.running_costs_year] for k in (Cost.OM, Cost.FUEL)
        )
        renewed = real[Cost.REPLACEMENTS] + (0 if terms.residual_fraction else real[Cost.SALVAGE])
        renewals = np.outer(renewed @ (prices * factors) / (running @ factors), running)

        capital = real[Cost.CAPITAL] * prices
        depreciation = capital @ self.depreciation_shares
        spent = capital.cumsum(axis=1) - capital
        base = spent - (depreciation.cumsum(axis=1) - depreciation)
        owed, owned = (
            (base, base) if terms.form == "asset_base" else (capital @ self.owed_shares, spent)
        )
        debt, equity = self.debt_share * owed, (1 - self.debt_share) * owned
        earned = self.equity_return * equity
        blocks = {
            "om": om,
            "fuel": fuel,
            "renewals": renewals,
            "depreciation": depreciation,
            "interest": self.debt_rate * debt,
            "return": earned,
            "tax": earned * self.tax_rates / (1 - self.tax_rates),
        }
        before = np.sum(list(blocks.values()), axis=0)
        blocks["working_capital"] = self.working_capital(before, om, fuel)
        revenue = before + blocks["working_capital"]
        return blocks | {"revenue": revenue, "asset_base": base, "debt": debt, "equity": equity}

    def working_capital(self, other_blocks: Array, om: Array, fuel: Array) -> Array:
        """Its interest. Unpaid bills include that interest, so the equation is solved for it."""
        terms = self.terms
        held = om * (terms.om_months / 12 + terms.spares_fraction) + fuel * terms.fuel_months / 12
        rate, unpaid = terms.working_capital_rate, terms.receivable_days / 365
        return rate * (held + unpaid * other_blocks) / (1 - rate * unpaid)

    def granted(self, ledger: Ledger, grant: Array | float = 0.0) -> Array:
        """`capital_grants` of grant_fraction × year 0's capital, and of a further grant.

        That is a sum at year 0, one for each design, or real sums by design and year.
        """
        further = np.atleast_2d(np.transpose(grant)).T
        share = self.grant_fraction * np.eye(1, further.shape[1])
        return capital_grants(
            ledger, further + share * ledger.cost_in_year(0, Cost.CAPITAL)[:, None]
        )

    def columns(self, ledger: Ledger, grant: Array | float = 0.0) -> dict[str, Array]:
        """`by_year` for a ledger's designs, with `energy_kwh`. Meant for a few designs."""
        real = {kind: ledger.cost_by_year(kind) for kind in _KINDS}
        granted = self.granted(ledger, grant)
        real[Cost.CAPITAL][:, : granted.shape[1]] -= granted
        kwh = ledger.energy_by_year_kwh * self.terms.hours_per_year / HOURS
        return self.by_year(real) | {"energy_kwh": kwh}

    def levelised_per_kwh(self, ledger: Ledger, grant: Array | float = 0.0) -> Array:
        """The flat nominal tariff of each design. Only grants are by design and year."""
        weights, factors = self._weights, self.discount_factors
        present = sum(
            (cost.stream.weighted(weights[cost.kind]) for cost in ledger.items(*_KINDS)),
            np.zeros(ledger.designs),
        )
        if self.grant_fraction or np.any(grant):
            granted = self.granted(ledger, grant)
            present = present - (granted * weights[Cost.CAPITAL][: granted.shape[1]]).sum(axis=1)
        kwh = sum(
            (item.stream.weighted(factors) for item in ledger.energy), np.zeros(ledger.designs)
        )
        return lcoe_per_kwh(present, kwh * self.terms.hours_per_year / HOURS)

    @cached_property
    def _weights(self) -> dict[Cost, Array]:
        """By kind and year, the present revenue that one real unit of cost is allowed."""
        units = np.split(np.eye(len(_KINDS) * (1 + self.years)), len(_KINDS), axis=1)
        revenue = self.by_year(dict(zip(_KINDS, units, strict=True)))["revenue"]
        return dict(
            zip(_KINDS, np.split(revenue @ self.discount_factors, len(_KINDS)), strict=True)
        )

    @property
    def _ages(self) -> tuple[Array, Array]:
        """For spending in year s (rows): its age in year t (columns), and the years left."""
        years = np.arange(1 + self.years)
        return years - years[:, None], np.maximum(self.years - years[:, None], 1)


def allowance(study: Study) -> Allowance:
    """Under the study's `[cost_plus]`, or else its defaults.

    With a risk-free rate, equity return = that + beta × market premium + country premium (CAPM).
    """
    terms, own = study.cost_plus or CostPlus(), study.project_finance

    def stated(value: float | None, otherwise: float) -> float:
        return otherwise if value is None else value

    equity_return = stated(terms.equity_return, own.target_equity_return)
    if terms.risk_free_rate is not None:
        premium = terms.equity_beta * terms.market_premium + terms.country_premium
        equity_return = terms.risk_free_rate + premium
    is_built_up, years = terms.wacc is None, study.finance.lifetime_years
    return Allowance(
        terms=terms,
        years=years,
        inflation_rate=study.finance.inflation_rate,
        grant_fraction=own.grant_fraction,
        debt_share=stated(terms.debt_share, own.debt_share) if is_built_up else 0.0,
        debt_rate=stated(terms.debt_rate, own.debt_rate),
        debt_tenor_years=terms.debt_tenor_years or own.debt_tenor_years or years,
        equity_return=stated(terms.wacc, equity_return),
        tax_rate=stated(terms.tax_rate, own.tax_rate) if is_built_up else 0.0,
    )
