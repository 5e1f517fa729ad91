"""A system that serves a load, and the years of its life that are simulated."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hybrid_core.common.arrays import HOURS, Array
from hybrid_core.common.cache import Cache, checksum, digest
from hybrid_core.common.frozen import frozen
from hybrid_core.components.base import Generator, GeneratorModel
from hybrid_core.components.mains import Mains
from hybrid_core.engines.supply.steering import Steering, plan, steering
from hybrid_core.inputs.load import LoadData, load_data, load_key
from hybrid_core.simulation import kernel_layout as at
from hybrid_core.simulation.plant import Plant, build_plant
from hybrid_core.study.model import Study

_NO_PLAN = frozen(np.zeros((0, 0)))


@dataclass(frozen=True)
class Year:
    """The demand, grid and weather of one simulated year, and its daily river flow."""

    age: int
    """Counted from 0."""
    steps: Array
    """By step, the columns of `kernel_layout`. Energies are those of one step."""
    flow_m3s: Array | None
    plan: Array
    """By hour, what a price-aware controller knows. Empty without one."""

    @cached_property
    def sums(self) -> Array:
        return self.steps.sum(axis=0)


@dataclass(frozen=True)
class System:
    key: str
    """A checksum of all that its flows depend on, sizes apart."""
    study: Study
    """Only its physics may be read: a system is shared by studies that differ in prices."""
    plant: Plant
    load: LoadData
    grid_file: Array | None
    """The grid's log by step, or its prices by hour."""
    steering: Steering | None

    @property
    def step_h(self) -> float:
        return 1 / self.load.steps_per_hour

    @cached_property
    def sources(self) -> list[str]:
        """The weather-driven ones, with those behind the inverter first."""
        return sorted(self.plant.on_weather, key=lambda name: name not in self.plant.inverted)

    @cached_property
    def generators(self) -> dict[str, Generator]:
        found = {n: c for n, c in self.study.components.items() if isinstance(c, Generator)}
        return dict(sorted(found.items(), key=lambda item: item[1].order))

    @cached_property
    def generator_models(self) -> dict[str, GeneratorModel]:
        return {name: part.generator_model() for name, part in self.generators.items()}

    @cached_property
    def mains(self) -> Mains | None:
        return next((part for part in self.generators.values() if isinstance(part, Mains)), None)

    def demand_kw(self, age: int) -> Array:
        """By step, what the plant must send in one year of its life."""
        retail = self.study.retail
        return self.load.kw_in(age) / (1 - (retail.loss_fraction if retail else 0.0))

    @cached_property
    def mean_demand_kw(self) -> Array:
        """For each year of the life."""
        return np.array([self.demand_kw(age).mean() for age in range(self.plant.lives.years)])

    @cached_property
    def peak_kw(self) -> float:
        """Of the whole life."""
        return float(max(self.demand_kw(age).max() for age in range(self.plant.lives.years)))

    @cached_property
    def ageing(self) -> dict[str, Array]:
        """For each source and year of the life, its output as a share of a new one's."""
        return {n: part.ageing(self.plant.lives.years) for n, part in self.plant.on_weather.items()}

    @cached_property
    def ages(self) -> Array:
        """The years of the life that are simulated.

        Nothing can be interpolated across a jump, so these include each year that the load gives,
        and the years on both sides of a source's replacement.
        """
        life = self.plant.lives.years
        if self.study.by_year:
            return np.arange(life)
        count = min(self.study.dispatch.years or self._years_needed, life)
        jumps = [np.arange(min(len(self.load.years_kw), life) - 1)]
        jumps += [np.flatnonzero(np.diff(left) > 0) for left in self.ageing.values()]
        before = np.concatenate(jumps)
        if count == 1 and not before.size and not np.ptp(self.mean_demand_kw):
            return np.r_[life // 2]
        evenly = np.linspace(0, life - 1, max(count, 2)).round().astype(int)
        return np.unique(np.r_[evenly, before, before + 1])

    @cached_property
    def year_weights(self) -> Array:
        """Interpolation weights, shaped (simulated years, years of the life)."""
        # Interpolating in demand, not in time, gives every year its exact demand.
        change = np.abs(np.diff(self.mean_demand_kw)) / self.mean_demand_kw.max()
        place = np.r_[0, np.where(change > 1e-12, change, 1).cumsum()]
        return np.array([np.interp(place, place[self.ages], hat) for hat in np.eye(len(self.ages))])

    @cached_property
    def years(self) -> list[Year]:
        return list(self.years_at(self.ages, self.year_weights.mean(axis=1)))

    def years_at(self, ages: Array, shares: Array) -> Iterator[Year]:
        """Each has the weather and river of its share of the range from poor to rich."""
        ranked = np.argsort(self._resource_scores, axis=None, kind="stable")
        # In a scrambled order, so that poor years are neither all early nor all late.
        order = np.argsort((0.5 + 0.618 * np.arange(len(shares))) % 1)
        middles = np.empty(len(shares))
        middles[order] = shares[order].cumsum() - shares[order] / 2
        drawn = np.unravel_index(
            ranked[(middles * len(ranked)).astype(int)], self._resource_scores.shape
        )
        for age, member, year in zip(ages, *drawn, strict=True):
            yield self._year(int(age), member, year, self._weather_hours(member))

    def life(self, member: int) -> list[Year]:
        """Every year of one member."""
        hours = self._weather_hours(member)
        return [self._year(age, member, age, hours) for age in range(self.plant.lives.years)]

    def _weather_hours(self, member: int) -> Array:
        plant = self.plant
        return plant.source_hours(member) if self.sources else np.zeros((plant.lives.years, 0), int)

    def _year(self, age: int, member: int, year: int, weather_hours: Array) -> Year:
        plant, per_hour = self.plant, self.load.steps_per_hour
        steps = np.ones((HOURS * per_hour, at.STEP_COLUMNS + len(self.sources)))
        steps[:, at.DEMAND] = self.demand_kw(age) / per_hour
        steps[:, at.PERIOD], known = 0, _NO_PLAN
        if (mains := self.mains) is not None:
            random = np.random.default_rng([plant.lives.seed, 4, plant.lives.first + member, year])
            log = self.grid_file if mains.holds("availability") else None
            steps[:, at.GRID_UP] = mains.is_up(len(steps), random, log) & (age >= mains.start_year)
            steps[:, at.PERIOD] = np.repeat(mains.period_of_hour(), per_hour)
            if self.grid_file is not None and log is None:
                steps[:, at.PRICE_FACTOR] = np.repeat(self.grid_file, per_hour)
        hours = weather_hours[year]
        for column, name in enumerate(self.sources, at.STEP_COLUMNS):
            aged = self.ageing[name][age]
            steps[:, column] = np.repeat(plant.profiles[name][hours] * (aged / per_hour), per_hour)
        flows = plant.lives.flow_m3s if plant.on_river else None
        if mains and self.steering:
            known = frozen(plan(self.steering, steps, mains.weekdays < 5, flows is not None))
        return Year(age, frozen(steps), None if flows is None else flows[member, year], known)

    @property
    def _years_needed(self) -> int:
        plant, lives = self.plant, self.plant.lives
        weather = lives.weather if self.sources else None
        varies = weather is not None and len(weather.irradiance_w_m2) > 1
        dated = weather and varies and weather.years is not None
        if np.ptp(self.mean_demand_kw) or plant.on_river or dated:
            return 5
        fades = any(np.ptp(left) for left in self.ageing.values())
        return 3 if varies or fades or (self.mains and self.mains.fails) else 1

    @cached_property
    def _resource_scores(self) -> Array:
        """By member and year, a score of what the river offers, or with none the weather."""
        plant, lives = self.plant, self.plant.lives
        if plant.on_river and lives.flow_m3s is not None:
            return np.log(lives.flow_m3s + 0.05 * lives.flow_m3s.mean() + 1e-12).mean(axis=-1)
        if not self.sources or lives.weather_years is None:
            return np.zeros((lives.members, lives.years))
        yields = [profile.reshape(-1, HOURS).mean(axis=1) for profile in plant.profiles.values()]
        scores = np.sum([values / (values.mean() or 1) for values in yields], axis=0)
        return scores[lives.weather_years].mean(axis=-1)


_systems: Cache[System] = Cache(
    100e6, lambda s: (8 * s.load.total_kw.nbytes + 1.5e6 * bool(s.steering)) * len(s.ages) + 1e7
)


def build_system(study: Study) -> System:
    plant, losses = build_plant(study), study.retail and study.retail.loss_fraction
    life, steers, values = (study.by_year, study.expansion.years), steering(study, plant), None
    for name, part in study.components.items():
        if isinstance(part, Mains) and part.file:
            values = part.from_file(study, name).values
    grid = steers and steers.key, values is None or digest(values)
    key = checksum(plant.key, load_key(study), study.dispatch.physics(), losses, life, grid)
    return _systems.get(key, lambda: System(key, study, plant, load_data(study), values, steers))
