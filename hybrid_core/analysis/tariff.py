"""A design under a tariff schedule: what it earns, and whether a developer would build it."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from hybrid_core.analysis.uncertainty import Spread, spread
from hybrid_core.common.arrays import Array, Progress, no_progress
from hybrid_core.common.errors import InputError
from hybrid_core.economics import revenue
from hybrid_core.economics.lifetime import RUNNING, discount_factors, present_value
from hybrid_core.economics.project_finance import Project, Statement
from hybrid_core.engines.export.appraisal import ExportAppraisal
from hybrid_core.engines.export.energy import Energy
from hybrid_core.engines.export.totals import Totals
from hybrid_core.engines.supply.retail import retail_tariff
from hybrid_core.inputs.ensemble import INDEPENDENT_WARNING
from hybrid_core.search.appraisal import Appraisal
from hybrid_core.search.appraiser import ExportAppraiser
from hybrid_core.search.design import Design, appraisal_of, project_figures
from hybrid_core.search.run import evaluate
from hybrid_core.simulation.plant import Plant, build_plant
from hybrid_core.study.model import Study
from hybrid_core.study.tariff import Tariff

SERVED = "the energy served"
"""With a load, it stands for a component's name in prices and energies."""
_ROUNDING = 1e-12


def schedule_of(study: Study) -> Tariff | None:
    """The study's schedule, or failing that a flat tariff at its cap.

    What a load is served is not metered by source or by hour, so it earns the flat price.
    """
    cap = study.finance.tariff_cap_per_kwh
    if study.tariff is not None and study.load is not None:
        if study.tariff.price_per_kwh is None:
            raise InputError(
                "tariff.price_per_kwh: a system that serves a load is paid one flat price, and "
                "this schedule has none. Give one.",
                fields=["tariff.price_per_kwh"],
            )
        return study.tariff.model_copy(update={"rates": (), "periods": ()})
    if study.tariff is not None or cap is None:
        return study.tariff
    return Tariff(name="A flat tariff at the cap", price_per_kwh=cap)


class TariffAnalysis:
    """Figures are real, and for a retrofit are those of the added plant."""

    def __init__(self, study: Study, design: Design) -> None:
        self.study, self.design = study, design
        self.project = project = project_figures(design)
        lcoe = project.lcoe_per_kwh if project.discounted_energy_kwh else 0.0
        at_cost = Tariff.model_construct(
            name="A flat tariff at the design's own LCOE", price_per_kwh=lcoe
        )
        self.schedule = schedule_of(study) or at_cost
        one = appraisal_of(design)
        if isinstance(one, ExportAppraisal):
            periods = _period_kwh(
                one, self.schedule, lambda plant: Totals.by_year(plant).energy(one.sizes)
            )
        else:
            periods = {SERVED: [one.yearly_kwh]}
        self.period_kwh = {name: [kwh[0] for kwh in found] for name, found in periods.items()}
        """Each component's energy by year: in each period, then in the other hours."""
        self.prices_per_kwh = {name: float(p[0]) for name, p in _prices(one, self.schedule).items()}
        prices = {name: np.array(price) for name, price in self.prices_per_kwh.items()}
        self.earnings = revenue.earnings(self.schedule, study.finance, prices, self.period_kwh)

    @property
    def listed_per_kwh(self) -> dict[str, float]:
        """The prices before the schedule's price factor."""
        listed = self.schedule.model_copy(update={"price_factor": 1.0})
        return {n: float(p[0]) for n, p in _prices(appraisal_of(self.design), listed).items()}

    @property
    def discounted_revenue(self) -> float:
        return float(present_value(self.earnings.revenue, discount_factors(self.study.finance)))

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
        return revenue.break_even_per_kwh(
            self.earnings, self.study.finance, self.project.lifetime_cost
        )

    @cached_property
    def spread(self) -> Spread:
        return spread(self.study, self.design)

    @cached_property
    def statement(self) -> Statement:
        yearly = self.spread.yearly_kwh
        means = yearly.mean(axis=0)
        shares = np.divide(yearly, means, out=np.ones_like(yearly), where=means > 0)
        om, fuel, replacements, salvage = (self.project.running[kind] for kind in RUNNING)
        p50, p90 = np.percentile(shares, [50, 10])
        foreign = self.schedule.currency if self.currencies_differ else None
        project = Project(
            self.project.capex, om, self.earnings, p50, p90, fuel, replacements, -salvage, foreign
        )
        return Statement(project, self.study.finance, self.study.project_finance)

    @property
    def currencies_differ(self) -> bool:
        return _is_foreign(self.schedule, self.study)

    @property
    def schedule_warnings(self) -> list[str]:
        study, schedule, found = self.study, self.schedule, []
        if study.tariff is None:
            found.append(f"The study has no tariff schedule, so this is assumed: {schedule.name}.")
        elif study.load is not None and (study.tariff.rates or study.tariff.periods):
            found.append("With a load, the schedule's rates and periods have no effect.")
        if self.currencies_differ:
            found.append(
                f"The schedule's prices are in {schedule.currency} and the study is in "
                f"{study.finance.currency}. Nothing is converted: restate the prices."
            )
        elif self.blended_per_kwh > 15 * self.project.lcoe_per_kwh > 0:
            found.append(
                "The tariff is over 15 times the LCOE. Check that its prices are in "
                f"{study.finance.currency} a kWh, not in cents or for a MWh."
            )
        if schedule.indexed_share < 1 and not study.finance.inflation_rate:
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
    def finance_warnings(self) -> list[str]:
        """Where the terms and the components' own lives speak of the same thing."""
        terms, running, found = self.study.project_finance, self.project.running, []
        if terms.salvage_fraction and (unused := -running["salvage"].sum()):
            found.append(
                f"In the accounts, the stated salvage of "
                f"{terms.salvage_fraction * self.project.capex:,.0f} {self.study.finance.currency} "
                f"takes the place of the {unused:,.0f} that the LCOE credits for unused life."
            )
        if terms.replacements and running["replacements"].any():
            found.append(
                "The accounts hold both the replacements listed under project finance and those "
                "that follow from the components' lives. Check that no part is in both."
            )
        return found

    @property
    def warnings(self) -> list[str]:
        """For any output that quotes the percentiles too."""
        drawn_alone = [INDEPENDENT_WARNING] * (self.study.ensemble.method == "independent")
        own = [*self.schedule_warnings, *self.finance_warnings]
        return list(dict.fromkeys([*own, *self.design.warnings, *drawn_alone]))

    def to_dict(self) -> dict[str, Any]:
        def finite(value: float) -> float | None:
            return float(value) if np.isfinite(value) else None

        levels = self.spread.lcoe_percentiles(np.array([10, 50, 90]))
        retail = retail_tariff(self.study, self.design)
        return {
            "design": self.design.to_dict(),
            "schedule": self.schedule.name,
            "prices_per_kwh": self.prices_per_kwh,
            "blended_tariff_per_kwh": finite(self.blended_per_kwh),
            "margin_per_kwh": finite(self.margin_per_kwh),
            "break_even_tariff_per_kwh": finite(self.break_even_per_kwh),
            "lcoe_per_kwh": dict(zip(("p10", "p50", "p90"), map(finite, levels), strict=True)),
            "npv": finite(self.npv),
            "project_finance": self.statement.to_dict(),
            "warnings": self.warnings,
        } | ({"retail": retail.to_dict()} if retail else {})


def developers_choice(study: Study, progress: Progress = no_progress) -> Design | None:
    """The feasible design with the greatest NPV under the schedule, even if that is a loss."""
    if study.load is not None or (schedule := schedule_of(study)) is None:
        return None
    if _is_foreign(schedule, study):
        return None
    appraiser = ExportAppraiser(study)
    grid = appraiser.grid(progress)
    if not grid.feasible.any():
        return None
    periods = _period_kwh(grid, schedule, lambda plant: appraiser.grid_energy(plant, progress))
    paid = revenue.earnings(schedule, study.finance, _prices(grid, schedule), periods)
    npv = present_value(paid.revenue, discount_factors(study.finance)) - grid.costs.project
    best = int(np.argmax(np.where(grid.feasible, npv, -np.inf)))
    return evaluate(study, {key: float(values[best]) for key, values in grid.sizes.items()})


def _is_foreign(schedule: Tariff, study: Study) -> bool:
    own = study.finance.currency
    return (schedule.currency or own).strip().casefold() != own.strip().casefold()


def _prices(designs: Appraisal, schedule: Tariff) -> dict[str, Array]:
    study = designs.study
    if study.load is not None:
        return {SERVED: revenue.price_per_kwh(schedule, "", np.zeros(len(designs)))}
    sources = {name: paid_as(study, schedule, name) for name in study.project}
    return {
        name: revenue.price_per_kwh(schedule, study.components[n].kind, designs.capacity_kw[n])
        for name, n in sources.items()
    }


def paid_as(study: Study, schedule: Tariff, name: str) -> str:
    """A store with no rate earns that of its source: the hydro, or what is curtailed first."""
    parts, part = study.components, study.components[name]
    if part.role != "store" or any(rate.technology == part.kind for rate in schedule.rates):
        return name
    return [n for n in build_plant(study).order if part.serves in (None, parts[n].kind)][-1]


def _period_kwh(
    designs: ExportAppraisal, schedule: Tariff, simulate: Callable[[Plant], Energy]
) -> dict[str, list[Array]]:
    plant = build_plant(designs.study)
    inside = [simulate(plant.during(hours)).delivered_kwh for hours in schedule.period_hours]
    found = {name: [kwh[name] for kwh in inside] for name in designs.study.project}
    whole = designs.energy.delivered_kwh
    return {name: [*kwh, whole[name] - sum(kwh)] for name, kwh in found.items()}
