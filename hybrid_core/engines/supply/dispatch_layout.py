"""Lay a batch of designs out for `dispatch_rules`, as they stand in one phase of their life."""

from collections.abc import Mapping

import numpy as np

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.components.inverter import Inverter
from hybrid_core.components.mains import Mains
from hybrid_core.engines.supply.system import System
from hybrid_core.simulation import kernel_layout as at
from hybrid_core.simulation.batch import count_of
from hybrid_core.simulation.store_layout import lay_out_stores, store_rows
from hybrid_core.study.model import own_sizes


def set_shares(sets_kw: list[Array]) -> Array:
    """Each share of the whole rating, short of 1, that some of the sets make: (shares, designs).

    A design with fewer is padded with 1.
    """
    distinct = {b"": np.zeros(len(sets_kw[0]))}
    for kw in sets_kw:
        rows = [*distinct.values(), *(total + kw for total in distinct.values())]
        distinct = {row.tobytes(): row for row in rows}
    totals = np.array(list(distinct.values()))
    shares = totals / np.maximum(totals.max(axis=0), 1e-300)
    shares = np.where(shares > 0, shares, 1.0)
    return shares[(shares < 1).any(axis=1)]


class Layout:
    """The table and records of the kernel, after `age` years. `factors` scale sources' output."""

    def __init__(
        self, system: System, sizes: Sizes, age: int, factors: Mapping[str, float]
    ) -> None:
        self.system, self.sizes, self.age = system, sizes, age
        study, plant, step_h = system.study, system.plant, system.step_h
        self.store_rows = store_rows(plant)
        first = at.SITE_ROWS + len(system.sources) + at.STORE_ROWS * len(plant.stores)
        self.generator_rows = {
            name: first + at.GENERATOR_ROWS * place for place, name in enumerate(system.generators)
        }
        self.table = np.zeros((first + at.GENERATOR_ROWS * len(system.generators), count_of(sizes)))
        standing = study.standing(sizes, age)
        self.capacity_kw = {
            name: part.rating_kw(study.sizes_of(name, standing))
            * (factors.get(name, 1.0) if age >= part.start_year else 0.0)
            for name, part in study.components.items()
        }
        self.stores = lay_out_stores(plant, standing, step_h, self.table)
        for name, part in study.components.items():
            if isinstance(part, Inverter):
                self.table[at.INVERTER_LIMIT] = self.capacity_kw[name] * step_h
                self._share_inverter(part.efficiency)
        self.generators = np.zeros(len(system.generators), at.GENERATOR)
        for place, name in enumerate(system.generators):
            self._lay_out_generator(name, self.generators[place])
        self.periods = 1 + len(system.mains.all_periods) if system.mains else 0
        self.meter_row, self.steering_row = self._add_rows(2 * self.periods), 0
        if system.steering and (grid := study.grid_supply):
            self.steering_row = self._add_rows(at.STEERING_ROWS)
            self.table[self.steering_row + at.CONNECTION] = self.capacity_kw[grid] * step_h
        self.rules = self._rules()

    def _add_rows(self, count: int) -> int:
        """The first of them, or 0 if there are none."""
        first = len(self.table)
        self.table = np.pad(self.table, ((0, count), (0, 0)))
        return first if count else 0

    def _share_inverter(self, efficiency: float) -> None:
        """The DC side is counted as the AC that it would make, so AC taken in loses twice."""
        for place in np.flatnonzero(self.stores["on_dc"]):
            self.table[self.stores["row"][place] + at.CAPACITY] *= efficiency
            self.stores["rectifier_loss"][place] = 1 - efficiency**2

    def _lay_out_generator(self, name: str, spec: np.void) -> None:
        system, row = self.system, self.generator_rows[name]
        part, model = system.generators[name], system.generator_models[name]
        per_hour, own = system.load.steps_per_hour, self.table[row:]
        rated = own[at.RATED] = self.capacity_kw[name] / per_hour
        own[at.MIN_LOAD], own[at.IDLE_FUEL] = model.min_load * rated, model.idle * rated
        own[at.CURVE_FUEL], own[at.SHARE_ON] = model.curve / np.maximum(rated, 1e-12), 1.0
        tanks = [n for n, store in system.plant.stores.items() if store.serves == part.kind]
        spec["row"], spec["tank_row"] = row, self.store_rows[tanks[0]] if tanks else 0
        if model.budget is not None:
            spec["has_budget"], spec["budget"] = True, model.budget
            spec["fuel_per_kwh"] = model.slope
            spec["kwh_per_fuel"] = 1 / (model.slope + model.curve)
        if model.hours_per_day < 24:
            spec["steps_a_day"] = int(model.hours_per_day * per_hour + 1e-9)
            spec["first_step"] = model.first_hour * per_hour
            own[at.STEPS_LEFT] = spec["steps_a_day"]
        self._control(name, own)
        spec["charges"], spec["yields"] = own[at.FILLS].any(), own[at.YIELDS].all()
        spec["has_min_load"] = model.min_load
        spec["idles"], spec["curves"] = model.idle, model.curve
        if isinstance(part, Mains):
            spec["on_grid"] = True
            limit = (system.study.grid.export_limit_kw or np.inf) / per_hour
            self.table[at.EXPORT_LIMIT] = np.minimum(rated, limit)
        elif part.cycles:
            shares = set_shares(self._sets_kw(name))
            spec["shares_row"], spec["shares"] = len(self.table), len(shares)
            self.table = np.vstack([self.table, shares])

    def _control(self, name: str, own: Array) -> None:
        part, settings = self.system.generators[name], self.system.study.dispatch
        if isinstance(part, Mains):
            first = (part.backup or part.serves_first) and not self.system.steering
            own[at.FILLS], own[at.YIELDS] = part.backup and first, not first
            return
        if (chosen := own_sizes(name, self.sizes).get("charge_to")) is not None:
            own[at.FILLS], own[at.SETPOINT] = chosen > 0, chosen
        elif part.cycles and settings.strategy == "cycle_charging":
            own[at.FILLS], own[at.SETPOINT] = 1.0, settings.setpoint
        own[at.YIELDS] = 1 - own[at.FILLS]

    def _sets_kw(self, name: str) -> list[Array]:
        """The rating of each machine that stands: those bought first, and one for each phase."""
        own, added = own_sizes(name, self.sizes), self.system.study.added_to(name, self.sizes)
        units = np.asarray(own.get("units", 1))
        first = [own["rated_kw"] * (units > number) for number in range(int(units.max()))]
        return first + [kw for year, kw in added.items() if year <= self.age]

    def _rules(self) -> Array:
        system, settings = self.system, self.system.study.dispatch
        memory_days = max((store.memory_days for store in system.plant.stores.values()), default=0)
        reserving = bool(settings.load_reserve or settings.weather_reserve)
        generators = self.generators
        follow = generators["yields"] & ~generators["has_min_load"] & (generators["shares"] == 0)
        values = {
            "steps_a_day": 24 * system.load.steps_per_hour,
            "warm_up_days": memory_days if settings.start == "cyclic" else 0,
            "inverted_sources": len(system.plant.inverted),
            "sources": len(system.sources),
            "meter_row": self.meter_row,
            "periods": self.periods,
            "steering_row": self.steering_row,
            "outage_reserve": settings.outage_reserve,
            "round_trip": system.steering.round_trip if system.steering else 1.0,
            "shaves": system.steering is not None and system.steering.shaves,
            "load_reserve": settings.load_reserve,
            "weather_reserve": settings.weather_reserve,
            "commits": reserving or not follow.all(),
            "reserving": reserving,
            "exports": system.mains is not None and system.mains.exports,
            "has_river": bool(system.plant.on_river),
        }
        return np.array([tuple(values[name] for name in at.RULES.names or ())], at.RULES)
