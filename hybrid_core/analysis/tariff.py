"""A design under a tariff schedule: what it earns, and whether a developer would build it."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from hybrid_core.common.arrays import finite
from hybrid_core.economics import revenue
from hybrid_core.economics.filing import Filing
from hybrid_core.economics.project_finance import Statement
from hybrid_core.engines import front_engine
from hybrid_core.engines.budget import design_budget
from hybrid_core.engines.spread import Spread
from hybrid_core.inputs.ensemble import INDEPENDENT_WARNING
from hybrid_core.search.design import Design, filing_of, project_figures
from hybrid_core.study.model import Study
from hybrid_core.study.tariff import Tariff

_ROUNDING = 1e-12


class TariffAnalysis:
    """Figures are real, and for a retrofit are those of the added plant."""

    def __init__(self, study: Study, design: Design) -> None:
        self.study, self.design, self.engine = study, design, front_engine(study)
        self.project = project = project_figures(design)
        lcoe = project.lcoe_per_kwh if project.discounted_energy_kwh else 0.0
        at_cost = Tariff.model_construct(
            name="A flat tariff at the design's own LCOE", price_per_kwh=lcoe
        )
        self.schedule = self.engine.schedule or at_cost
        self.ledger = self.engine.metered(design, self.schedule)
        """The project's, with its energy by price period."""
        prices = self.engine.prices_per_kwh(self.schedule, design.capacity_kw)
        self.prices_per_kwh = {meter: float(price[0]) for meter, price in prices.items()}
        self.earnings = revenue.earnings(self.ledger, self.schedule, study.finance, prices)

    @property
    def listed_per_kwh(self) -> dict[str, float]:
        """The prices before the schedule's price factor."""
        listed = self.schedule.model_copy(update={"price_factor": 1.0})
        prices = self.engine.prices_per_kwh(listed, self.design.capacity_kw)
        return {meter: float(price[0]) for meter, price in prices.items()}

    @property
    def discounted_revenue(self) -> float:
        return float(self.earnings.revenue[0] @ self.ledger.discount_factors)

    @property
    def npv(self) -> float:
        """Before tax and debt, at the study's discount rate. NaN across two currencies."""
        if self.currencies_differ:
            return np.nan
        npv = self.discounted_revenue - self.project.lifetime_cost
        return npv if abs(npv) > _ROUNDING * self.project.lifetime_cost else 0.0

    @property
    def blended_per_kwh(self) -> float:
        """The flat real tariff that is worth as much as the schedule."""
        kwh = self.project.discounted_energy_kwh
        return self.discounted_revenue / kwh if kwh else np.nan

    @property
    def margin_per_kwh(self) -> float:
        """NaN with no energy, or across two currencies."""
        if self.currencies_differ:
            return np.nan
        margin = self.blended_per_kwh - self.project.lcoe_per_kwh
        return 0.0 if abs(margin) < _ROUNDING * self.project.lcoe_per_kwh else margin

    @property
    def break_even_per_kwh(self) -> float:
        return float(revenue.break_even_per_kwh(self.ledger, self.earnings)[0])

    @cached_property
    def spread(self) -> Spread:
        return self.engine.spread(self.design)

    @cached_property
    def statement(self) -> Statement:
        yearly = self.spread.yearly_kwh
        means = yearly.mean(axis=0)
        shares = np.divide(yearly, means, out=np.ones_like(yearly), where=means > 0)
        p50, p90 = np.percentile(shares, [50, 10])
        business = self.engine.business(self.design, self.ledger, self.earnings)
        project = replace(business, p50_share=p50, p90_share=p90)
        return Statement(project, self.study.finance, self.study.project_finance)

    @cached_property
    def cost_plus(self) -> Filing | None:
        return filing_of(self.study, self.design)

    @property
    def is_at_cost(self) -> bool:
        """With no schedule and no cap, the design is paid its LCOE, so its margin tells nothing."""
        return self.engine.schedule is None

    @property
    def currencies_differ(self) -> bool:
        return revenue.is_foreign(self.schedule, self.study.finance)

    @property
    def schedule_warnings(self) -> list[str]:
        study, schedule, found = self.study, self.schedule, []
        if study.tariff is None:
            found.append(f"The study has no tariff schedule, so this is assumed: {schedule.name}.")
        elif (schedule.rates, schedule.periods) != (study.tariff.rates, study.tariff.periods):
            found.append("With a load, the schedule's rates and periods have no effect.")
        if self.currencies_differ:
            found.append(
                f"The schedule's prices are in {schedule.currency} and the study is in "
                f"{study.finance.currency}. Give the study that currency, or restate the prices."
            )
        elif self.blended_per_kwh > 15 * self.project.lcoe_per_kwh > 0:
            found.append(
                "The tariff is over 15 times the LCOE. Check that its prices are in "
                f"{study.finance.currency} a kWh, not in cents or for a MWh."
            )
        rises = study.tariff is None and schedule.escalation_rate
        if schedule.indexed_share < 1 and not (study.finance.inflation_rate or rises):
            found.append(
                "The tariff is not fully indexed, but inflation is 0, so it loses nothing."
            )
        for name in study.project:
            kind, kw = study.components[name].kind, self.design.capacity_kw[name]
            listed = [rate.capacity_kw or 0 for rate in schedule.rates if rate.technology == kind]
            if kw and len(listed) > 1 and not min(listed) <= kw <= max(listed):
                found.append(
                    f"The schedule prices {kind} from {min(listed):,.0f} to {max(listed):,.0f} kW. "
                    f"At {kw:,.0f} kW, the nearest price is used."
                )
        return found

    @property
    def warnings(self) -> list[str]:
        """For any output that quotes the percentiles too."""
        found = [*self.schedule_warnings, *self.statement.cautions, *self.design.warnings]
        found += self.cost_plus.cautions if self.cost_plus else []
        if self.study.ensemble.method == "independent":
            found.append(INDEPENDENT_WARNING)
        return list(dict.fromkeys(found))

    def to_dict(self) -> dict[str, Any]:
        levels = self.spread.lcoe_percentiles(np.array([10, 50, 90]))
        return {
            "design": self.design.to_dict(),
            "schedule": self.schedule.name,
            "prices_per_kwh": self.prices_per_kwh,
            "blended_tariff_per_kwh": finite(self.blended_per_kwh),
            "margin_per_kwh": finite(self.margin_per_kwh),
            "break_even_tariff_per_kwh": finite(self.break_even_per_kwh),
            "lcoe_per_kwh": dict(zip(("p10", "p50", "p90"), map(finite, levels), strict=True)),
            "uncertainty_budget": design_budget(self.study, self.design).to_dict(),
            "npv": finite(self.npv),
            "cost_plus": self.cost_plus and self.cost_plus.to_dict(),
            "project_finance": self.statement.to_dict(),
            "warnings": self.warnings,
        } | self.engine.tariff_figures(self.design)
