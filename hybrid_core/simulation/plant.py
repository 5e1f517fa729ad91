"""A plant: its sources in the order they are served, and the lives they meet."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from hybrid_core.common.arrays import DAYS, HOURS, MONTH_OF_DAY, Array, Sizes
from hybrid_core.common.cache import Cache, checksum, digest
from hybrid_core.components.base import Operation, RiverDriven, Store, WeatherDriven
from hybrid_core.components.inverter import Inverter
from hybrid_core.components.known_plant import KnownPlant
from hybrid_core.components.losses import LossStage
from hybrid_core.inputs.ensemble import Lives, draw_lives, lives_key
from hybrid_core.inputs.weather import WeatherData, weather_key
from hybrid_core.study.model import Study, own_sizes
from hybrid_core.study.river import River
from hybrid_core.study.tariff import price_factors


@dataclass(frozen=True)
class Plant:
    key: str
    """A checksum of all that its energy depends on, sizes apart."""
    lives: Lives
    order: tuple[str, ...]
    """Which source is served first: with water, with the export limit and with the line."""
    on_river: dict[str, RiverDriven]
    on_weather: dict[str, WeatherDriven]
    profiles: dict[str, Array]
    """Output per kW when new, for the weather's source years laid end to end."""
    inverted: tuple[str, ...]
    """The sources whose profile is still to be clipped by the study's inverter."""
    stores: dict[str, Store]
    """In their order of use."""
    sizes_of: Callable[[str, Sizes], Sizes]
    price_factors: Array
    """By hour, what the tariff's periods make of the price. An exporter's stores go by it."""
    river: River | None
    export_limit_kw: float
    """Infinite if there is none."""
    ramp_kw: float | None
    loss_per_kw: float
    """The line loses this × (kW sent)², in kW."""
    firm_kw: float | None
    counted_hours: Array
    """The hours of the year whose energy is added up."""

    def during(self, hours: Array) -> "Plant":
        """The same plant, metered in these hours only."""
        key = checksum(self.key, digest(hours))
        return replace(self, key=key, counted_hours=hours)

    @property
    def is_sequential(self) -> bool:
        """Whether the order of the hours matters."""
        return self.ramp_kw is not None or bool(self.stores)

    def usable_m3s(self, river_m3s: Array) -> Array:
        return usable_m3s(self.river, river_m3s)

    def share_river(
        self, river_m3s: Array, offered_m3s: Array, sizes: Sizes
    ) -> Iterator[tuple[str, Array, Operation]]:
        """Each hydro plant in turn, with the flow that those before it left."""
        for place, (name, component) in enumerate(self.on_river.items(), start=1):
            operation = component.operate(river_m3s, offered_m3s, own_sizes(name, sizes))
            yield name, offered_m3s, operation
            if place < len(self.on_river):
                offered_m3s = np.maximum(offered_m3s - operation.taken_m3s, 0.0)

    def river_kw(self, river_m3s: Array, usable_m3s: Array, sizes: Sizes) -> dict[str, Array]:
        """Each hydro plant's output, in the shape that the flows and the sizes broadcast to."""
        if len(self.on_river) == 1:
            ((name, part),) = self.on_river.items()
            return {name: part.power_kw(river_m3s, usable_m3s, own_sizes(name, sizes))}
        return {
            name: run.power_kw for name, _, run in self.share_river(river_m3s, usable_m3s, sizes)
        }

    def river_stages_kwh(self, river_m3s: Array, sizes: Sizes) -> dict[str, dict[LossStage, float]]:
        """For one design's hydro plants in the mean of these years: what each loss leaves."""
        stages, usable = {}, self.usable_m3s(river_m3s)
        for name, offered, _ in self.share_river(river_m3s, usable, sizes):
            kw = self.on_river[name].stages_kw(river_m3s, usable, offered, own_sizes(name, sizes))
            stages[name] = {stage: float(daily.mean()) * HOURS for stage, daily in kw.items()}
        return stages

    def source_hours(self, member: int) -> Array:
        """By year and hour, the member's place in `profiles`. Given yields need no weather."""
        if self.lives.weather is None:
            return np.broadcast_to(np.arange(HOURS), (self.lives.years, HOURS))
        return self.lives.weather_hours(member)

    def weather_capacity_kw(self, sizes: Sizes) -> dict[str, Array]:
        return {n: part.rating_kw(own_sizes(n, sizes)) for n, part in self.on_weather.items()}


def usable_m3s(river: River | None, flow_m3s: Array) -> Array:
    """max(min(flow − reserved flow, flow × (1 − reserved share)), 0), shaped (..., 365 days)."""
    if river is None:
        return flow_m3s
    reserved = np.full(DAYS, river.environmental_flow_m3s)
    if river.monthly_environmental_flow_m3s is not None:
        reserved = np.maximum(
            reserved, np.array(river.monthly_environmental_flow_m3s)[MONTH_OF_DAY]
        )
    return np.clip(flow_m3s - reserved, 0.0, flow_m3s * (1 - river.environmental_flow_fraction))


_profiles: Cache[tuple[Array, Array | None]] = Cache(8)


def build_plant(study: Study) -> Plant:
    lives, grid, parts = draw_lives(study), study.grid, study.components
    order = sorted(
        study.named("source"),
        key=lambda name: (not parts[name].existing, not isinstance(parts[name], RiverDriven)),
    )
    on_weather = {n: c for n in order if isinstance(c := parts[n], WeatherDriven)}
    known = {n: c.fed(study, n) for n, c in on_weather.items() if isinstance(c, KnownPlant)}
    on_weather |= known
    stores = {name: part for name, part in parts.items() if isinstance(part, Store)}
    inverter = next((part for part in parts.values() if isinstance(part, Inverter)), None)
    profiles, inverted = {}, []
    for name, part in on_weather.items():
        if name in known:
            profiles[name] = known[name].stages_per_kw(lives.weather)[LossStage.OWN_USE].ravel()
            continue
        profiles[name], direct_current = _profile(study, part, lives.weather)
        if inverter is not None and direct_current is not None:
            profiles[name] = direct_current * inverter.efficiency
            inverted.append(name)
    factors = price_factors(study.tariff.periods if study.tariff and stores else ())
    models = [[name, part.kind, part.model()] for name, part in parts.items()]
    models += [[name, digest(profiles[name])] for name in known]
    # Past this, sending more power down the line would deliver less.
    line_limit_kw = min(0.5 / grid.loss_per_kw, 1e15) if grid.loss_per_kw else np.inf
    return Plant(
        key=checksum(
            lives_key(study), models, grid.physics(), study.limits.firm_kw, digest(factors)
        ),
        lives=lives,
        order=tuple(order),
        on_river={n: c for n in order if isinstance(c := parts[n], RiverDriven)},
        on_weather=on_weather,
        profiles=profiles,
        inverted=tuple(inverted),
        stores=dict(sorted(stores.items(), key=lambda item: item[1].order)),
        sizes_of=study.sizes_of,
        price_factors=factors,
        river=study.river,
        export_limit_kw=min(grid.export_limit_kw or np.inf, line_limit_kw),
        ramp_kw=grid.ramp_limit_kw_per_h,
        loss_per_kw=grid.loss_per_kw,
        firm_kw=study.limits.firm_kw,
        counted_hours=np.ones(HOURS, bool),
    )


def _profile(
    study: Study, component: WeatherDriven, weather: WeatherData | None
) -> tuple[Array, Array | None]:
    """Its output, and what it would hand to a separate inverter."""

    def build() -> tuple[Array, Array | None]:
        assert weather is not None
        stages = component.stages_per_kw(weather)
        direct = component.inverter_input_per_kw(stages)
        return list(stages.values())[-1].ravel(), None if direct is None else direct.ravel()

    return _profiles.get(checksum(weather_key(study), component.kind, component.model()), build)
