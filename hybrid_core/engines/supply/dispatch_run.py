"""Run designs through `dispatch_rules` year by year, and read its sums."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np

from hybrid_core.common.arrays import Array, Progress, Sizes, no_progress
from hybrid_core.common.threads import THREADS
from hybrid_core.components.battery import Battery
from hybrid_core.components.mains import Mains
from hybrid_core.engines.budget import output_factors
from hybrid_core.engines.supply.ageing import Bank
from hybrid_core.engines.supply.dispatch_kernel import dispatch_year
from hybrid_core.engines.supply.dispatch_layout import Layout
from hybrid_core.engines.supply.flows import SITE, SupplyFlows
from hybrid_core.engines.supply.meter import Meter
from hybrid_core.engines.supply.system import System, Year
from hybrid_core.simulation import kernel_layout as at
from hybrid_core.simulation.batch import count_of, distinct_hydro, one_design, rows_of
from hybrid_core.simulation.lanes import WIDTH, by_row, in_blocks

_MOST_AT_ONCE = 2048
_NO_TRACE = np.zeros((0, 0))
Sums = dict[tuple[str, str], Array]


def simulate(
    system: System, sizes: Sizes, progress: Progress = no_progress, threads: int = THREADS
) -> SupplyFlows:
    count = count_of(sizes)
    chunk = min(-(-count // (threads * WIDTH)) * WIDTH, _MOST_AT_ONCE // system.load.steps_per_hour)

    def run(start: int) -> SupplyFlows:
        return DispatchBatch(system, rows_of(sizes, slice(start, start + chunk))).flows(
            system.years
        )

    if count <= chunk:
        return run(0)
    assert system.years  # built before the threads ask for them
    pool, done = ThreadPoolExecutor(threads), []
    try:
        for flows in pool.map(run, range(0, count, chunk)):
            done.append(flows)
            progress(min(len(done) * chunk / count, 1.0))
    finally:  # a page's progress bar raises when its visitor has moved on
        pool.shutdown(cancel_futures=True)
    return SupplyFlows.joined(done)


def whole_lives(system: System, sizes: Mapping[str, float], most: int) -> SupplyFlows:
    """One design in every year of up to so many lives, each with its errors. Each is a row."""
    weights = np.eye(system.plant.lives.years)
    return SupplyFlows.joined(
        [
            DispatchBatch(system, one_design(sizes), factors).flows(system.life(member), weights)
            for member, factors in output_factors(system.study, sizes, most)
        ]
    )


def every_year(system: System, sizes: Sizes) -> SupplyFlows:
    """As `simulate` would give if no year were interpolated."""
    life = system.plant.lives.years
    years = system.years_at(np.arange(life), np.full(life, 1 / life))
    return DispatchBatch(system, sizes).flows(list(years), np.eye(life))


class DispatchBatch:
    """Some designs of one system, to be run through the years of one life in their order.

    `factors` scale sources' output. The attributes describe the year that was last prepared.
    """

    layout: Layout
    table: Array
    """The layout's, with sources and batteries as old as they are in that year."""
    source_kw: dict[str, Array]
    """The capacity of the first phase's age that would give each source's output."""
    hydro_kw: dict[str, Array]
    """By design and day."""
    meter: Meter
    """Of the year that was last run, if there is a grid."""

    def __init__(
        self, system: System, sizes: Sizes, factors: Mapping[str, float] | None = None
    ) -> None:
        self.factors = factors or {}
        self.system, self.sizes, self.count = system, sizes, count_of(sizes)
        study = system.study
        stages = {name: study.stages(name, sizes) for name in study.components}
        changes = sorted({0, *(stage.year for own in stages.values() for stage in own)})
        self._layouts = [Layout(system, sizes, age, self.factors) for age in changes]
        self._banks = {
            name: Bank(store, stages[name])
            for name, store in system.plant.stores.items()
            if isinstance(store, Battery) and store.ages_yearly
        }
        self._health: dict[str, Array] = {}

    def flows(self, years: Sequence[Year], year_weights: Array | None = None) -> SupplyFlows:
        found = [self.run(year) for year in years]
        sums = {key: np.stack([year[key] for year in found], axis=1) for key in found[0]}
        demand_kwh = np.array([year.sums[at.DEMAND] for year in years])
        sums[SITE, "unserved_kwh"] = np.minimum(sums[SITE, "unserved_kwh"], demand_kwh)
        return SupplyFlows(
            sums, demand_kwh, self.system.year_weights if year_weights is None else year_weights
        )

    def reach(self, year: Year) -> None:
        """Prepare one of the system's years, after those before it have worn the batteries."""
        for earlier in self.system.years[: year.age] if self._banks else ():
            self.run(earlier)
        self._prepare(year)

    def run(self, year: Year, trace: Array = _NO_TRACE) -> Sums:
        self._prepare(year)
        hydro = sum(self.hydro_kw.values(), np.zeros((self.count, 1))).T * self.system.step_h
        layout, blocks = self.layout, in_blocks(self.table)
        records = layout.rules, layout.stores, layout.generators
        readings = np.zeros((len(blocks), 12 * (1 + 2 * layout.periods), WIDTH))
        dispatch_year(blocks, year.steps, in_blocks(hydro), *records, year.plan, readings, trace)
        rows = by_row(blocks, self.count)
        sums = self._repay_stores(self._sums(year, rows))
        if (grid := self.system.study.grid_supply) and (mains := self.system.mains):
            repaid = sums[grid, "output_kwh"] - rows[layout.generator_rows[grid] + at.OUTPUT]
            repaid = repaid * year.sums[at.PRICE_FACTOR] / len(year.steps)
            self.meter = Meter.read(by_row(readings, self.count), repaid, mains, self.system.step_h)
            for key, months in self.meter._asdict().items():
                sums[grid, key] = months.cumsum(axis=1)[:, -1].copy()  # the same in any batch
        for name, bank in self._banks.items():
            bank.work(year.age, sums[name, "output_kwh"], sums[name, "intake_kwh"])
            sums[name, "health"] = self._health[name]
        return sums

    def _prepare(self, year: Year) -> None:
        system, plant, age = self.system, self.system.plant, year.age
        built = [layout for layout in self._layouts if layout.age <= age]
        self.layout, self.table = built[-1], built[-1].table.copy()
        self.source_kw, self.hydro_kw = {}, {}
        for row, name in enumerate(system.sources, at.SITE_ROWS):
            # The year's steps hold the first phase's ageing, and what came later is younger.
            left, kw = system.ageing[name], built[0].capacity_kw[name]
            for before, after in pairwise(built):
                added_kw = after.capacity_kw[name] - before.capacity_kw[name]
                kw = kw + added_kw * (left[age - after.age] / left[age])
            self.table[row] = self.source_kw[name] = kw
        for name, row in self.layout.store_rows.items():
            if bank := self._banks.get(name):
                self._health[name] = bank.health(age)
                halfway = 1 - bank.battery.fade_fraction / 2  # as it was laid out
                self.table[row + at.CAPACITY] *= self._health[name] / halfway
            if plant.stores[name].electric:
                self.table[at.STORES_CAPACITY] += self.table[row + at.CAPACITY]
        if year.flow_m3s is not None:
            distinct, hydro_index = distinct_hydro(plant, self.sizes)
            columns = {key: values[:, None] for key, values in distinct.items()}
            daily = plant.river_kw(year.flow_m3s, plant.usable_m3s(year.flow_m3s), columns)
            for name, kw in daily.items():
                self.hydro_kw[name] = (kw * self.factors.get(name, 1.0))[hydro_index]

    def _sums(self, year: Year, rows: Array) -> Sums:
        system, layout, step_h = self.system, self.layout, self.system.step_h
        sums = {
            (SITE, "unserved_kwh"): rows[at.UNSERVED],
            (SITE, "wasted_kwh"): rows[at.WASTED],
            (SITE, "exported_kwh"): rows[at.EXPORTED],
            (SITE, "short_h"): rows[at.SHORT_STEPS] * step_h,
            (SITE, "reserve_short_h"): rows[at.RESERVE_SHORT_STEPS] * step_h,
        }
        made = {name: 24 * kw.sum(axis=1) for name, kw in self.hydro_kw.items()}
        for column, name in enumerate(system.sources, at.STEP_COLUMNS):
            made[name] = self.source_kw[name] * year.sums[column]
        for name in system.study.named("converter"):
            offered = np.maximum(sum(made[source] for source in system.plant.inverted), 1e-300)
            made |= {n: rows[at.INVERTED] * (made[n] / offered) for n in system.plant.inverted}
            made[name] = rows[at.INVERTED]
        sums |= {(name, "output_kwh"): kwh for name, kwh in made.items()}
        for (name, row), spec in zip(layout.store_rows.items(), layout.stores, strict=True):
            fall = np.maximum(rows[row + at.FIRST_LEVEL] - rows[row + at.LEVEL], 0.0)
            sums[name, "output_kwh"] = rows[row + at.DISCHARGED]
            sums[name, "intake_kwh"] = rows[row + at.CHARGED]
            fall = np.where(fall > 1e-9 * rows[row + at.CAPACITY], fall, 0.0)
            sums[name, "owed_kwh"] = fall * spec["per_round_trip"]
        for name, row in layout.generator_rows.items():
            sums |= {(name, key): v for key, v in self._generator_sums(name, rows, row).items()}
        return sums

    def _generator_sums(self, name: str, rows: Array, row: int) -> dict[str, Array]:
        model, own = self.system.generator_models[name], rows[row:]
        if isinstance(self.system.generators[name], Mains):
            return {"output_kwh": own[at.OUTPUT], "intake_kwh": rows[at.EXPORTED]}
        fuel, bought = own[at.FROM_TANK] + own[at.BOUGHT], own[at.BOUGHT]
        if model.budget is None:  # the kernel counts fuel only where it can run out
            fuel = bought = own[at.IDLE_FUEL] * own[at.RUNNING_STEPS] + model.slope * own[at.OUTPUT]
        hours = own[at.RUNNING_STEPS] * self.system.step_h
        return {
            "output_kwh": own[at.OUTPUT],
            "running_h": hours,
            "fuel": fuel,
            "bought_fuel": bought,
        }

    def _repay_stores(self, sums: Sums) -> Sums:
        """A store that ends the year lower than it began has lent energy, which is paid back.

        The first generator whose fuel has no limit makes it. With none, it counts as unserved.
        """
        owed = np.zeros(self.count)
        for name in self.layout.store_rows:
            owed = owed + (own := sums.pop((name, "owed_kwh")))
            sums[name, "intake_kwh"] = sums[name, "intake_kwh"] + own
        if not owed.any():
            return sums
        for name, model in self.system.generator_models.items():
            if model.budget is None:
                paid = owed * (self.layout.capacity_kw[name] > 0)
                fuel = paid * (model.slope + model.idle)
                more = {"output_kwh": paid, "fuel": fuel, "bought_fuel": fuel}
                sums |= {(name, k): sums[name, k] + v for k, v in more.items() if (name, k) in sums}
                owed = owed - paid
        return sums | {(SITE, "unserved_kwh"): sums[SITE, "unserved_kwh"] + owed}
