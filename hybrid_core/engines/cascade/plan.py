"""One solve of the programme: what to build, how to run it, and what it earns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hybrid_core.common.arrays import HOURS, Array
from hybrid_core.components.dam import MM3_PER_KM2_MM, MM3_PER_M3S_H
from hybrid_core.economics.annuity import levelised_per_year
from hybrid_core.economics.ledger import EnergyItem, Ledger, Stream
from hybrid_core.engines.cascade import operation
from hybrid_core.engines.cascade.accounts import asset_ledger, dam_costs
from hybrid_core.engines.cascade.investment import Investment, floating_on, solved
from hybrid_core.engines.cascade.operation import Operation
from hybrid_core.engines.cascade.problem import Asset, Problem
from hybrid_core.engines.cascade.programme import Programme
from hybrid_core.engines.cascade.true_heads import Simulated, arriving_m3s, simulate
from hybrid_core.engines.cascade.water import Linearisation
from hybrid_core.search.linear import Solution


@dataclass(frozen=True, eq=False)
class Plan:
    problem: Problem
    sizes: Investment[Array]
    runs: tuple[Operation, ...]
    """One for each of the problem's years."""
    linearisations: tuple[Linearisation, ...]
    hourly: bool
    objective: float
    """Profit with the rewards for head and firm power. Only differences in it mean anything."""

    def yearly(self, by_hour: Sequence[Array]) -> Array:
        """The total over a year of values given for each year, weighted by chance and period."""
        totals = np.array([values.sum(axis=-1) for values in by_hour])
        return self.problem.per_year * self.problem.weights @ totals

    def by_year(self, by_hour: Sequence[Array]) -> Array:
        """The same total in each year of operation, weighted by chance alone. Shaped (years,)."""
        years, stages = self.problem.years, self.problem.stages
        totals = [year.chance * values.sum() for year, values in zip(years, by_hour, strict=True)]
        by_stage = np.bincount([year.stage for year in years], totals)
        return self.problem.per_year * by_stage.repeat([stage.years for stage in stages])

    def firm_by_hour_mw(self, year: int) -> Array:
        return self.sizes.firm_mw[self.problem.years[year].stage][self.problem.window_of_hour]

    def revenue_by_hour(self, year: int) -> tuple[Array, Array]:
        """From firm power, and from the rest."""
        problem, run = self.problem, self.runs[year]
        sold_mw = self.firm_by_hour_mw(year) * problem.contract
        firm_price = problem.years[year].firm_price_per_mwh[problem.window_of_hour]
        return sold_mw * firm_price, (run.export_mw - sold_mw) * run.price_per_mwh

    @property
    def revenues(self) -> list[Array]:
        """By hour, for each of the problem's years."""
        return [np.add(*self.revenue_by_hour(year)) for year in range(len(self.runs))]

    @cached_property
    def revenue_per_year(self) -> float:
        return float(self.yearly(self.revenues))

    @property
    def export_by_year_kwh(self) -> Array:
        return 1000 * self.by_year([run.export_mw for run in self.runs])

    def asset_ledger(self, asset: Asset) -> Ledger:
        return asset_ledger(self.problem, asset, self.sizes.built[asset.name].sum(axis=1)[None])

    def plant_ledger(self, energy_by_year_kwh: Array) -> Ledger:
        """The costs of the site and of all but the dams, with the energy that pays for them."""
        costs = list(self.problem.site_costs)
        for asset in self.problem.assets:
            costs += self.asset_ledger(asset).costs
        energy = EnergyItem("export", Stream.yearly(1.0, energy_by_year_kwh))
        return replace(self.problem.ledger(costs), energy=(energy,))

    @cached_property
    def ledger(self) -> Ledger:
        plant = self.plant_ledger(self.export_by_year_kwh)
        return replace(plant, costs=(*plant.costs, *dam_costs(self.problem)))

    @cached_property
    def cost_per_year(self) -> float:
        return float(levelised_per_year(self.ledger)[0])

    @property
    def profit_per_year(self) -> float:
        return self.revenue_per_year - self.cost_per_year

    def size(self, role: str, stage: int = 0) -> float:
        return sum((self.standing(a.name, stage) for a in self.problem.with_role(role)), 0.0)

    def standing(self, name: str, stage: int = 0) -> float:
        return float(self.sizes.standing[name][stage].sum()) if name in self.sizes.standing else 0.0

    @property
    def builds(self) -> bool:
        return any(sizes.any() for sizes in self.sizes.standing.values())

    @cached_property
    def export_mwh(self) -> float:
        return float(self.yearly([run.export_mw for run in self.runs]))

    @cached_property
    def energy_mwh(self) -> dict[str, float]:
        """What the dams and each array give in a year, without what is clipped or curtailed."""
        powers = {"hydro": [run.hydro_mw.sum(axis=0) for run in self.runs]}
        powers |= {name: [run.pv_mw[name] for run in self.runs] for name in self.runs[0].pv_mw}
        return {name: float(self.yearly(mw)) for name, mw in powers.items()}

    @property
    def capacity_factors(self) -> dict[str, float]:
        stages = list(enumerate(self.problem.stages))
        mean_mw = {
            name: sum(stage.weight * self.standing(name, place) for place, stage in stages)
            for name in self.energy_mwh
        } | {"hydro": self.problem.hydro_mw}
        return {
            n: mwh / HOURS / mean_mw[n] if mean_mw[n] else 0.0 for n, mwh in self.energy_mwh.items()
        }

    @property
    def water_saved_mm3(self) -> float:
        """The evaporation that floats prevent in a year."""
        saved = [
            year.evaporation_mm * self.covered_km2(year.stage, effective=True).sum()
            for year in self.problem.years
        ]
        return float(self.yearly(saved)) * MM3_PER_KM2_MM

    def spilled_mm3(self, year: int) -> float:
        """Over all dams, rounded to hide the solver's tolerance."""
        return round(float(self.runs[year].spill_m3s.sum()) * MM3_PER_M3S_H, 2)

    @property
    def balance_error(self) -> float:
        """The largest gap in any reservoir's hourly balance, over the mean hour's inflow."""
        errors = []
        for run in self.runs:
            release_m3s = run.discharge_m3s + run.spill_m3s
            inflow_m3s = run.inflow_m3s + arriving_m3s(self.problem.dams, release_m3s)
            gained_m3s = (run.volume_mm3 - np.roll(run.volume_mm3, 1, axis=1)) / MM3_PER_M3S_H
            gap_m3s = np.abs(inflow_m3s - release_m3s - run.evaporation_m3s - gained_m3s)
            errors.append((gap_m3s.max(axis=1) / np.maximum(inflow_m3s.mean(axis=1), 1e-3)).max())
        return float(max(errors))

    @property
    def overflow(self) -> float:
        """How far any hour's volume passes a limit, as a share of the live storage."""
        return max(
            float(
                max(dam.volume_mm3[0] - held.min(), held.max() - dam.volume_mm3[-1], 0)
                / np.ptp(dam.volume_mm3)
            )
            for run in self.runs
            for dam, held in zip(self.problem.dams, run.volume_mm3, strict=True)
        )

    def covered_km2(self, stage: int = 0, *, effective: bool = False) -> Array:
        """By reservoir. `effective` counts each km² by how much evaporation it stops."""
        covered = np.zeros(len(self.problem.dams))
        for k in range(len(covered)):
            for asset, site in floating_on(self.problem, k):
                km2 = asset.km2_per_mw * self.sizes.standing[asset.name][stage, site]
                covered[k] += km2 * (asset.evaporation_cut if effective else 1)
        return covered

    @property
    def firm_shortfall_mw(self) -> Array:
        """By window, how far the firm level falls short of one that was given."""
        given = np.array([level or 0.0 for level in self.problem.firm_mw])
        short = given - self.sizes.firm_mw.min(axis=0)
        return short * (short > 1e-6 * given)

    @cached_property
    def simulated(self) -> list[Simulated]:
        """The same releases, with the true heads and surfaces."""
        return [
            simulate(
                self.problem.dams,
                run.volume_mm3[:, -1],
                year.inflow_m3s,
                run.discharge_m3s,
                run.spill_m3s,
                year.evaporation_mm,
                self.covered_km2(year.stage, effective=True),
            )
            for year, run in zip(self.problem.years, self.runs, strict=True)
        ]

    @cached_property
    def energy_error(self) -> float:
        """Hydro energy with true heads over the programme's, less 1, in the worst year."""
        errors = [
            true.hydro_mw.sum() / max(run.hydro_mw.sum(), 1e-6) - 1
            for true, run in zip(self.simulated, self.runs, strict=True)
            if run.hydro_mw.sum() > 1e-6 * self.problem.hydro_mw * self.problem.hours
        ]
        return float(max(errors, key=abs, default=0.0))

    @property
    def true_firm_gap_mw(self) -> float:
        """How far under its firm level the worst hour falls, with true heads and open turbines."""
        gaps = []
        for y, (true, run) in enumerate(zip(self.simulated, self.runs, strict=True)):
            others_mw = run.export_mw - run.hydro_mw.sum(axis=0)
            gaps.append(self.firm_by_hour_mw(y) - others_mw - true.most_mw.sum(axis=0))
        return max(float(np.max(gaps)), 0.0)


def plan_from(
    problem: Problem, programme: Programme, solution: Solution, points: Sequence[Linearisation]
) -> Plan:
    sizes = solved(programme.investment, solution)
    runs = tuple(
        operation.read(problem, year, programme.time, variables, sizes, solution)
        for year, variables in zip(problem.years, programme.years, strict=True)
    )
    hourly = len(programme.time) == problem.hours
    return Plan(
        problem, sizes, runs, tuple(points), hourly, solution.objective * programme.objective_unit
    )
