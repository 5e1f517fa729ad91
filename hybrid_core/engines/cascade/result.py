"""What `optimise` gives for a cascade."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hybrid_core.engines.cascade import frames
from hybrid_core.engines.cascade.cautions import cautions
from hybrid_core.engines.cascade.plan import Plan
from hybrid_core.engines.cascade.problem import WINDOWS
from hybrid_core.study.model import Study


@dataclass(frozen=True, eq=False, repr=False)
class CascadeResult:
    """The most profitable investment and operation, beside that of the dams alone.

    Yearly figures are means over the years and periods planned for, weighted by chance and
    discount. Sizes and firm levels are the first period's; `investments` has them all.
    """

    study: Study
    plan: Plan
    alone: Plan | None
    """None if the dams alone cannot meet the study's limits."""
    seconds: float
    timed_out: bool = False

    def __repr__(self) -> str:
        return f"<CascadeResult {self.study.name!r}: {self.profit_per_year:,.0f} a year>"

    @property
    def is_preview(self) -> bool:
        return not self.plan.hourly

    @property
    def profit_per_year(self) -> float:
        return self.plan.profit_per_year

    @property
    def hydro_only_profit_per_year(self) -> float | None:
        return None if self.alone is None else self.alone.profit_per_year

    @property
    def capacity_kw(self) -> dict[str, float]:
        built = {name: 1000 * self.plan.standing(name) for name in self.study.components}
        return {"hydro": 1000 * self.plan.problem.hydro_mw} | built

    @property
    def firm_kw(self) -> dict[str, float]:
        return _firm_kw(self.plan)

    @property
    def sizes(self) -> dict[str, float]:
        """In the study's own units. The programme is continuous, so counts are rounded."""
        assets = self.plan.problem.assets
        chosen = {a.size_key: self.plan.standing(a.name) / a.per_unit for a in assets}
        sizes = {key: chosen.get(key, 0.0) for key in self.study.sizes}
        return {key: round(v) if self.study.sizes[key].whole else v for key, v in sizes.items()}

    @cached_property
    def hourly(self) -> pd.DataFrame:
        """Every flow, level and power, with a row for each hour of each year and period."""
        return frames.hourly(self.plan)

    @cached_property
    def investments(self) -> pd.DataFrame:
        """What is built, where and when."""
        return frames.investments(self.plan)

    @cached_property
    def warnings(self) -> list[str]:
        late = (
            f"The hourly solve did not finish within {self.study.cascade.time_limit_s:g} s, so "
            "these figures are the preview's. Raise cascade.time_limit_s."
        )
        return [late] * self.timed_out + cautions(self.study, self.plan, self.alone)

    @property
    def added_lcoe_per_kwh(self) -> float | None:
        """What the new plant costs for each kWh that it adds to the export."""
        if self.alone is None:
            return None
        added_mwh = self.plan.export_mwh - self.alone.export_mwh
        if not self.plan.builds or added_mwh < 1e-3 * self.plan.export_mwh:
            return None
        return (self.plan.cost_per_year - self.alone.cost_per_year) / added_mwh / 1000

    def to_dict(self) -> dict[str, Any]:
        """As `--json` prints it."""
        plan, finance, capacity_kw = self.plan, self.study.finance, self.capacity_kw
        years = float(((1 + finance.discount_rate) ** -np.arange(finance.lifetime_years)).sum())
        energy_kwh = {name: 1000 * mwh for name, mwh in plan.energy_mwh.items()}
        export_kwh = 1000 * plan.export_mwh
        return {
            "profit_per_year": self.profit_per_year,
            "hydro_only_profit_per_year": self.hydro_only_profit_per_year,
            "capacity_kw": capacity_kw,
            "firm_kw": self.firm_kw,
            "hydro_only_firm_kw": self.alone and _firm_kw(self.alone),
            "sizes": self.sizes,
            "investments": self.investments.to_dict("records"),
            "revenue_per_year": plan.revenue_per_year,
            "cost_per_year": plan.cost_per_year,
            "annual_energy_kwh": energy_kwh,
            "capacity_factor": plan.capacity_factors,
            "lifetime_cost": years * plan.cost_per_year,
            "discounted_energy_kwh": years * export_kwh,
            "lcoe_per_kwh": plan.cost_per_year / export_kwh if export_kwh else None,
            "added_lcoe_per_kwh": self.added_lcoe_per_kwh,
            "water_saved_m3_per_year": 1e6 * plan.water_saved_mm3,
            "true_head_energy_error": plan.energy_error,
            "water_balance_error": plan.balance_error,
            "feasible": True,
            "preview": self.is_preview,
            "seconds": self.seconds,
            "warnings": self.warnings,
        }


def _firm_kw(plan: Plan) -> dict[str, float]:
    return dict(zip(WINDOWS, (1000 * plan.sizes.firm_mw[0]).round(3).tolist(), strict=True))
