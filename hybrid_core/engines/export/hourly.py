"""One design, hour by hour, under the same rules as the totals."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast

import numpy as np

from hybrid_core.common.arrays import Array, by_day, monthly_sum
from hybrid_core.common.cache import Cache, checksum
from hybrid_core.components.losses import LossStage
from hybrid_core.engines.export.storage_run import flows_kw
from hybrid_core.inputs.weather import WeatherData
from hybrid_core.simulation.plant import Plant


@dataclass(frozen=True)
class Trace:
    """One member's kW by year and hour, for each component. A store's may be negative."""

    made_kw: dict[str, Array]
    sent_kw: dict[str, Array]
    """After curtailment."""
    delivered_kw: dict[str, Array]
    """After the line."""


@dataclass(frozen=True)
class HourlySummary:
    """Every member's hours, added up."""

    monthly_kwh: dict[str, Array]
    """Delivered, by member, year and month."""
    stages_kwh: dict[str, dict[LossStage, float]]
    """For the mean year: the resource, then what is left after each loss."""


def within_ramp(power_kw: Array, ramp_kw: float) -> Array:
    """The most that can be sent, never above `power_kw` nor changing by over `ramp_kw` an hour.

    sent(t) = min over s of power(s) + ramp × |t − s|, along a last axis of hours.
    """
    slope = ramp_kw * np.arange(power_kw.shape[-1])
    rising = np.minimum.accumulate(power_kw - slope, axis=-1) + slope
    falling = np.minimum.accumulate((power_kw + slope)[..., ::-1], axis=-1)[..., ::-1] - slope
    return np.clip(np.minimum(rising, falling), 0.0, power_kw)


def trace(plant: Plant, sizes: Mapping[str, float], member: int) -> Trace:
    """Sources are served in order, up to the export limit, and then the stores run.

    Sending P kW on top of B loses k × ((B + P)² − B²) in the line, where k is `loss_per_kw`.
    """
    lives, batch = plant.lives, _batch(sizes)
    made = {}
    if plant.on_river and lives.flow_m3s is not None:
        river = lives.flow_m3s[member]
        for name, daily_kw in plant.river_kw(river, plant.usable_m3s(river), batch).items():
            made[name] = np.repeat(daily_kw, 24, axis=-1)
    if plant.on_weather:
        source = plant.source_hours(member)
        for name, capacity_kw in plant.weather_capacity_kw(batch).items():
            rated_kw = capacity_kw * plant.on_weather[name].ageing(lives.years)
            made[name] = plant.profiles[name][source] * rated_kw[:, None]
    made = {name: made[name] for name in plant.order}
    if plant.export_limit_kw == np.inf and not plant.is_sequential:
        return Trace(made, made, made)

    total_kw = np.minimum(sum(made.values()), plant.export_limit_kw)
    if plant.ramp_kw is not None:
        total_kw = within_ramp(total_kw, plant.ramp_kw)
    sent, delivered, before_kw = {}, {}, np.zeros(1)
    for name, kw in made.items():
        delivered[name] = sent[name] = np.clip(total_kw - before_kw, 0.0, kw)
        if plant.loss_per_kw:
            delivered[name] = sent[name] * (1 - plant.loss_per_kw * (sent[name] + 2 * before_kw))
        before_kw = before_kw + sent[name]
    if plant.stores:
        for name, flow_kw in flows_kw(plant, sizes, made).items():
            made[name] = flow_kw
            after_kw = np.minimum(sum(made.values()), plant.export_limit_kw)
            sent[name] = after_kw - before_kw
            delivered[name] = sent[name] * (1 - plant.loss_per_kw * (after_kw + before_kw))
            before_kw = after_kw
    return Trace(made, sent, delivered)


def _summarise(plant: Plant, sizes: Mapping[str, float]) -> HourlySummary:
    lives, batch = plant.lives, _batch(sizes)
    names = (*plant.order, *plant.stores)
    monthly = {name: np.empty((lives.members, lives.years, 12)) for name in names}
    made, sent = dict.fromkeys(names, 0.0), dict.fromkeys(names, 0.0)
    samples = lives.members * lives.years
    for member in range(lives.members):
        hours = trace(plant, sizes, member)
        for name in names:
            monthly[name][member] = monthly_sum(by_day(hours.delivered_kw[name]).sum(axis=-1))
            made[name] += float(hours.made_kw[name].sum()) / samples
            sent[name] += float(hours.sent_kw[name].sum()) / samples

    stages = _weather_stages(plant, batch)
    if lives.flow_m3s is not None:
        stages |= plant.river_stages_kwh(lives.flow_m3s, batch)
    for name in plant.order:
        if name in plant.on_weather:
            stages[name][LossStage.AGEING] = made[name]
        stages[name][LossStage.CURTAILMENT] = sent[name]
        stages[name][LossStage.LINE] = float(monthly[name].sum()) / samples
    return HourlySummary(monthly, {name: stages[name] for name in plant.order})


def _weather_stages(plant: Plant, sizes: Mapping[str, Array]) -> dict[str, dict[LossStage, float]]:
    lives = plant.lives
    if not plant.on_weather:
        return {}
    source_hours = len(next(iter(plant.profiles.values())))
    draws = np.zeros(source_hours)
    for member in range(lives.members):
        draws += np.bincount(plant.source_hours(member).ravel(), minlength=source_hours)
    stages = {}
    for name, capacity_kw in plant.weather_capacity_kw(sizes).items():
        scale = float(capacity_kw) / (lives.members * lives.years)
        per_kw = plant.on_weather[name].stages_per_kw(cast("WeatherData", lives.weather))
        stages[name] = {stage: scale * float(draws @ kw.ravel()) for stage, kw in per_kw.items()}
    return stages


def _batch(sizes: Mapping[str, float]) -> dict[str, Array]:
    return {key: np.array(value, dtype=float) for key, value in sizes.items()}


_summaries: Cache[HourlySummary] = Cache(16)


def hourly_summary(plant: Plant, sizes: Mapping[str, float]) -> HourlySummary:
    return _summaries.get(checksum(plant.key, dict(sizes)), lambda: _summarise(plant, sizes))
