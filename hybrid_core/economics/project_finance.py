"""Returns and debt cover, read from a project's accounts. Results are nominal.

The definitions are the usual ones; the tests check them against numpy-financial and SAM.
"""

from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import Array
from hybrid_core.common.errors import InputError
from hybrid_core.economics.accounts import Accounts
from hybrid_core.economics.accounts import Project as Project
from hybrid_core.economics.ledger import Cost
from hybrid_core.study.financing import ProjectFinance
from hybrid_core.study.settings import Finance

BALANCE_SHEET = ("plant", "debt_reserve", "replacement_reserve", "debt", "equity")
_NOT_FLOWS = (*BALANCE_SHEET, "profit", "cash_p90")
_IF_USED = ("royalty", "fees", "exchange_loss", "to_reserves", "reserve_interest")
DEVALUATIONS = (0.0, 0.1, 0.25, 0.5)


class Devaluation(NamedTuple):
    devaluation_fraction: float
    least_dscr_p90: float | None
    equity_irr: float | None
    target_tariff_per_kwh: float | None


def net_present_value(rate: float, years: Array, flows: Array) -> float:
    """Σ flow / (1 + rate)^year, at year 0."""
    return float(flows @ (1.0 + rate) ** -years.astype(float))


def rates_of_return(flows: Array) -> list[float]:
    """The rates at which an investment's yearly flows have a present value of zero, rising.

    They are the real roots of the polynomial Σ flow × (1 + rate)^(last year − year).
    """
    if not (flows > 0).any() or flows[np.flatnonzero(flows)[0]] > 0:
        return []
    roots = np.roots(np.trim_zeros(flows))
    rates = np.sort(roots.real[(np.abs(roots.imag) < 1e-9) & (roots.real > 0)] - 1)
    # A late outlay adds roots far below zero, which are no investor's return.
    return (rates[rates > 0] if (rates > 0).any() else rates[-1:]).tolist()


def internal_rate_of_return(flows: Array) -> float | None:
    """None if there is no such rate, or several above zero."""
    rates = rates_of_return(flows)
    return rates[0] if len(rates) == 1 else None


def years_to_pay_back(flows: Array, first_year: int = 0) -> float | None:
    """When the running total of yearly flows last rises to zero. None if it ends below it."""
    running = flows.cumsum()
    if running[-1] < 0:
        return None
    if not (behind := np.flatnonzero(running < 0)).size:
        return 0.0
    return float(first_year + behind[-1] - running[behind[-1]] / flows[behind[-1] + 1])


class Statement:
    """A project's accounts, by year from the start of construction."""

    def __init__(self, project: Project, finance: Finance, terms: ProjectFinance) -> None:
        _check_years(terms, finance.lifetime_years)
        self.project, self.finance, self.terms = project, finance, terms
        self.accounts = Accounts(project, finance, terms)
        self.years, self.columns = self.accounts.years, self.accounts.columns(project.earnings)

    @property
    def table(self) -> pd.DataFrame:
        """The yearly flows. A royalty, fee, exchange loss or reserve has a column only if used."""
        unused = [name for name in _IF_USED if not self.columns[name].any()]
        return self._frame([name for name in self.columns if name not in (*_NOT_FLOWS, *unused)])

    @property
    def balance_sheet(self) -> pd.DataFrame:
        """At each year's end, plant + reserves = debt + equity. All spare cash is paid out."""
        return self._frame(list(BALANCE_SHEET))

    @property
    def loan(self) -> float:
        """What is owed at year 0, with the interest of construction."""
        return float(self.columns["debt"][self.terms.construction_years])

    @property
    def debt_share(self) -> float:
        """Of year 0's capital after the grant. A target DSCR may hold it below the stated one."""
        unfunded = (self.accounts.costs.building - self.accounts.costs.grant).sum()
        return float(self.columns["debt_drawn"].sum() / unfunded) if unfunded > 0 else 0.0

    def devalued(self, fraction: float) -> Self:
        """The same project, if the second currency became dearer by this much."""
        terms = self.terms.model_copy(update={"devaluation_fraction": fraction})
        return type(self)(self.project, self.finance, terms)

    @cached_property
    def devaluations(self) -> list[Devaluation]:
        """What some devaluations, and the stated one, would do. Empty with one currency."""
        if not self.terms.has_second_currency or self.project.price_currency:
            return []
        fractions = sorted({*DEVALUATIONS, self.terms.devaluation_fraction or 0.0})
        return [
            Devaluation(
                fraction, case.least_dscr("p90"), case.equity_irr, case.target_tariff_per_kwh
            )
            for fraction, case in zip(fractions, map(self.devalued, fractions), strict=True)
        ]

    @property
    def nominal_discount_rate(self) -> float:
        """Fisher's equation: (1 + real rate) × (1 + inflation) − 1."""
        return (1 + self.finance.discount_rate) * (1 + self.finance.inflation_rate) - 1

    @property
    def npv(self) -> float:
        """The project's, after tax and before debt."""
        return net_present_value(
            self.nominal_discount_rate, self.years, self.columns["project_flow"]
        )

    @property
    def project_irr(self) -> float | None:
        """After tax, as if there were no debt."""
        return internal_rate_of_return(self.columns["project_flow"])

    @property
    def equity_irr(self) -> float | None:
        """After tax and debt service."""
        return internal_rate_of_return(self.columns["equity_flow"])

    @property
    def payback_years(self) -> float | None:
        """Years of operation until the project's running total stays at or above zero."""
        return years_to_pay_back(self.columns["project_flow"], int(self.years[0]))

    def least_dscr(self, level: str) -> float | None:
        """The least yearly cash for debt service / (interest + principal).

        `level` is "p50" or "p90". There is no cover to state without debt.
        """
        cover = self.columns[f"dscr_{level}"]
        return None if np.isnan(cover).all() else float(np.nanmin(cover))

    @cached_property
    def target_tariff_per_kwh(self) -> float | None:
        """The flat year-0 price that earns the target, under the schedule's other terms.

        A loan that is sized or sculpted to the cash is worked out again at each price.
        """
        from scipy.optimize import brentq

        paid = self.project.earnings

        @cache
        def surplus(price: float) -> float:
            columns = self.accounts.columns(replace(paid, contract=price * paid.indexed_kwh))
            rate = self.terms.target_equity_return
            return net_present_value(rate, self.years, columns["equity_flow"])

        if surplus(0.0) >= 0:
            return 0.0
        high = next((10.0**power for power in range(-1, 10) if surplus(10.0**power) > 0), None)
        return None if high is None else float(brentq(surplus, 0.0, high, xtol=1e-14, maxiter=200))

    @property
    def cautions(self) -> list[str]:
        """Where the terms and the components' own lives speak of the same thing, or bite."""
        terms, costs = self.terms, self.project.ledger.cost_by_year
        found = [*self.project.earnings.cautions, *self._loan_cautions()]
        if terms.salvage_fraction and (unused := -costs(Cost.SALVAGE).sum()):
            found.append(
                f"In the accounts, the stated salvage of "
                f"{terms.salvage_fraction * self.project.capex:,.0f} {self.finance.currency} "
                f"takes the place of the {unused:,.0f} that the LCOE credits for unused life."
            )
        if terms.replacements and costs(Cost.REPLACEMENTS).any():
            found.append(
                "The accounts hold both the replacements listed under project finance and those "
                "that follow from the components' lives. Check that no part is in both."
            )
        return found

    def to_dict(self) -> dict[str, object]:
        returns = {
            "npv": self.npv,
            "project_irr": self.project_irr,
            "equity_irr": self.equity_irr,
            "payback_years": self.payback_years,
        }
        covers = {level: self.least_dscr(level) for level in ("p50", "p90")}
        mixed = self.project.price_currency is not None
        found: dict[str, object] = {
            **(dict.fromkeys(returns) if mixed else returns),
            "least_dscr": dict.fromkeys(covers) if mixed else covers,
            "target_tariff_per_kwh": self.target_tariff_per_kwh,
            "years": records(self.table),
        }
        if self.terms.has_further_terms:
            found["loan"], found["debt_share"] = self.loan, self.debt_share
            found["balance_sheet"] = records(self.balance_sheet)
        if self.devaluations:
            found["devaluations"] = [case._asdict() for case in self.devaluations]
        return found

    def _frame(self, names: list[str]) -> pd.DataFrame:
        columns = {name: self.columns[name] for name in names}
        return pd.DataFrame(columns, index=pd.Index(self.years, name="year"))

    def _loan_cautions(self) -> list[str]:
        terms, years, found = self.terms, self.years, []
        in_tenor = (years > 0) & (years <= (terms.debt_tenor_years or years[-1]))
        short = years[in_tenor & (self.columns["cash_p90"] <= 0)]
        relies_on_cash = terms.target_dscr or terms.repayment == "sculpted"
        if short.size and terms.debt_share and (relies_on_cash or terms.replacement_reserve_years):
            result = (
                "" if self.loan or not terms.target_dscr else ", so no loan meets the target DSCR"
            )
            replaces = self.accounts.costs.saved[years == short[0]].any()
            remedy = " Save for replacements over more years." if replaces else ""
            found.append(f"At P90, year {short[0]} has no cash for debt service{result}.{remedy}")
        if (grows := years[self.columns["principal"] < -1e-9 * self.loan]).size:
            found.append(
                f"In year {grows[0]} the sculpted payment is less than the interest, so the loan "
                "grows. A lender may not allow that."
            )
        return found


def records(table: pd.DataFrame) -> object:
    """Its rows as JSON, with the index, and null where a value is missing."""
    table = table.reset_index()
    return table.astype(object).where(table.notna(), None).to_dict("records")


def _check_years(terms: ProjectFinance, lifetime_years: int) -> None:
    names = ("debt_tenor_years", "depreciation_years", "devaluation_year")
    spans = {name: getattr(terms, name) or 0 for name in names}
    spans["replacements"] = max((part.year for part in terms.replacements), default=0)
    for name, years in spans.items():
        if years > lifetime_years:
            raise InputError(
                f"project_finance.{name}: {years} years is past the plant's life of "
                f"{lifetime_years}. Give {lifetime_years} or less.",
                fields=[f"project_finance.{name}"],
            )
    if (terms.grace_years or 0) >= (tenor := terms.debt_tenor_years or lifetime_years):
        raise InputError(
            f"project_finance.grace_years: {terms.grace_years} years of grace leave no year of "
            f"the {tenor}-year tenor to repay in. Shorten the grace, or lengthen the tenor.",
            fields=["project_finance.grace_years"],
        )
