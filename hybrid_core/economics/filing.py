"""One design's cost-plus tariff as a regulator files it: by year, bridged and trued up."""

from enum import StrEnum
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import Array, finite
from hybrid_core.economics.cost_plus import BLOCKS, allowance
from hybrid_core.economics.discounting import lcoe_per_kwh
from hybrid_core.economics.ledger import Cost, Ledger
from hybrid_core.economics.project_finance import records
from hybrid_core.study.model import Study


class Step(StrEnum):
    """The tariffs between the real LCOE and the cost-plus one. The values are JSON keys."""

    LCOE = "lcoe"
    BUSINESS = "whole_business"
    GRANTS = "after_grants"
    NOMINAL = "nominal"
    ALLOWED_RATE = "at_levelising_rate"
    COST_PLUS = "cost_plus"


class Filing:
    """Sums are nominal. `ledger` is of all that is regulated, and `grant` as `granted` takes it."""

    def __init__(
        self, study: Study, ledger: Ledger, grant: Array | float = 0.0, plant: Ledger | None = None
    ) -> None:
        self.study, self.ledger, self.allowance = study, ledger, allowance(study)
        self.plant = plant or ledger
        """The ledger that the LCOE is read from."""
        granted = self.allowance.granted(ledger, grant)[0]
        self.grants = np.pad(granted, (0, 1 + ledger.years - len(granted)))
        """Real, by year from 0."""
        self.grant = float(self.grants @ ledger.discount_factors)
        """Their present value."""
        self.levelised_per_kwh = float(self.allowance.levelised_per_kwh(ledger, grant)[0])
        self._further_grant = grant

    @cached_property
    def table(self) -> pd.DataFrame:
        """By year of operation. A year with no energy has no tariff."""
        columns = self.allowance.columns(self.ledger, self._further_grant)
        years = pd.RangeIndex(1, 1 + self.ledger.years, name="year")
        table = pd.DataFrame({name: values[0, 1:] for name, values in columns.items()}, years)
        kwh = table["energy_kwh"]
        return table.assign(tariff_per_kwh=table["revenue"] / kwh.where(kwh > 0))

    @property
    def parts_per_kwh(self) -> dict[str, float]:
        """Each block, levelised. They add up to the tariff."""
        present = self.allowance.discount_factors[1:] @ self.table[[*BLOCKS, "energy_kwh"]]
        return {n: float(lcoe_per_kwh(present[n], present["energy_kwh"])) for n in BLOCKS}

    @property
    def bridge(self) -> dict[Step, float]:
        """Each is Σ (cost − grant) × v ÷ Σ energy × v, with one more thing changed.

        In the nominal ones, costs rise with inflation and the price does not.
        """
        ledger, inflation = self.ledger, 1 + self.allowance.inflation_rate
        prices = inflation ** np.arange(1.0 + ledger.years)
        costs, kwh = ledger.cost_by_year()[0] - self.grants, ledger.energy_by_year_kwh[0]

        def flat(sums: Array, factors: Array) -> float:
            return float(lcoe_per_kwh(sums @ factors, kwh @ factors))

        return {
            Step.LCOE: float(self.plant.lcoe_per_kwh[0]),
            Step.BUSINESS: float(ledger.lcoe_per_kwh[0]),
            Step.GRANTS: flat(costs, ledger.discount_factors),
            Step.NOMINAL: flat(costs * prices, ledger.discount_factors / prices),
            Step.ALLOWED_RATE: flat(costs * prices, self.allowance.discount_factors),
            Step.COST_PLUS: self.levelised_per_kwh,
        }

    @cached_property
    def true_up(self) -> dict[str, float] | None:
        """One year's revenue as filed, what each cause adds to it in turn, and the sum.

        inflation:     O&M, fuel and renewals × ((1 + actual) / (1 + assumed))^(years indexed)
        fuel_price:    that fuel × (1 + change)
        exchange_rate: the foreign shares of those, and the interest and principal of a foreign
                       loan, × (1 + change)
        Each carries its own interest on working capital.
        """
        allowed, own = self.allowance, self.study.project_finance
        if (actual := allowed.terms.true_up) is None:
            return None
        row, assumed = self.table.loc[actual.year], allowed.inflation_rate
        rate = assumed if actual.inflation_rate is None else actual.inflation_rate
        indexed = actual.year - np.array([1, 1, 0, 0]) * allowed.terms.running_costs_year
        filed = np.r_[row[["om", "fuel", "renewals"]], row["interest"] + self._repaid(actual.year)]
        inflated = filed * np.where([1, 1, 1, 0], ((1 + rate) / (1 + assumed)) ** indexed, 1.0)
        fuelled = inflated * [1, 1 + actual.fuel_price_change, 1, 1]
        shares = own.foreign_om_share, own.foreign_fuel_share, own.foreign_capex_share
        foreign = np.array([share or 0.0 for share in (*shares, own.foreign_debt)])
        exchanged = fuelled * (1 + foreign * actual.exchange_rate_change)
        changes = np.diff([filed, inflated, fuelled, exchanged], axis=0)
        added = changes.sum(axis=1)
        added = added + allowed.working_capital(added, changes[:, 0], changes[:, 1])
        causes = dict(
            zip(("inflation", "fuel_price", "exchange_rate"), added.tolist(), strict=True)
        )
        revenue = float(row["revenue"])
        return {"filed": revenue, **causes, "trued_up": revenue + float(added.sum())}

    def _repaid(self, year: int) -> float:
        allowed = self.allowance
        if allowed.terms.form == "asset_base":
            return allowed.debt_share * float(self.table.loc[year, "depreciation"])
        prices = (1 + allowed.inflation_rate) ** np.arange(1.0 + allowed.years)
        capital = (self.ledger.cost_by_year(Cost.CAPITAL)[0] - self.grants) * prices
        owing = allowed.owed_shares > 0
        return allowed.debt_share * float(capital @ (owing[:, year] / owing.sum(axis=1).clip(1)))

    @property
    def cautions(self) -> list[str]:
        allowed, own, found = self.allowance, self.study.project_finance, []
        terms, years = allowed.terms, allowed.years
        if not allowed.inflation_rate:
            found.append(
                "Inflation is 0, so running costs never rise, though the cost-plus rates are "
                "nominal. That understates the tariff: enter the inflation that they assume."
            )
        tenor = terms.debt_tenor_years if terms.form == "return_on_equity" else None
        if max(tenor or 0, terms.depreciation_years or 0) > years:
            found.append(
                f"The cost-plus loan or depreciation runs past the plant's life, and is cut to "
                f"its {years} years."
            )
        if own.replacements:
            found.append(
                "The replacements that are listed under project finance are not in the cost-plus "
                "tariff. To have them recovered, give the components their lives."
            )
        if terms.true_up and terms.true_up.exchange_rate_change and not own.has_second_currency:
            found.append(
                "The true-up's exchange rate moves nothing, as no cost or loan is in a second "
                "currency. Give the foreign shares under Project finance."
            )
        return found

    def to_dict(self) -> dict[str, Any]:
        allowed = self.allowance
        return {
            "terms": allowed.terms.name,
            "source": allowed.terms.source,
            "form": allowed.terms.form,
            "levelised_per_kwh": finite(self.levelised_per_kwh),
            "wacc": allowed.wacc,
            "levelising_rate": allowed.levelising_rate,
            "grant": self.grant,
            "parts_per_kwh": {block: finite(part) for block, part in self.parts_per_kwh.items()},
            "bridge_per_kwh": {str(step): finite(tariff) for step, tariff in self.bridge.items()},
            "true_up": self.true_up,
            "years": records(self.table),
        }
