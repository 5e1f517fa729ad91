"""Lay designs out for `ramp_rules`."""

import numpy as np

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.engines.export.ramp_rules import LIMITS, years_effect
from hybrid_core.simulation.batch import count_of
from hybrid_core.simulation.plant import Plant


class RampRun:
    """Designs under a ramp limit. `hydro_kw` is shaped (stages, flow levels, designs)."""

    def __init__(self, plant: Plant, sizes: Sizes, hydro_kw: Array) -> None:
        limit_kw, self.counted = min(plant.export_limit_kw, 1e30), plant.counted_hours
        self.river_kw = np.minimum(hydro_kw, np.float32(limit_kw), order="C")
        shape = len(plant.order), len(plant.on_weather) or 1, count_of(sizes)
        self.capacity_kw = np.zeros(shape, np.float32)
        for source, (name, capacity_kw) in enumerate(plant.weather_capacity_kw(sizes).items()):
            self.capacity_kw[plant.order.index(name) :, source] = capacity_kw
        limits = limit_kw, plant.ramp_kw, plant.firm_kw or 0, plant.loss_per_kw
        self.limits = np.array([limits], LIMITS)

    def effect(self, levels: Array, per_kw: Array) -> Array:
        return years_effect(
            self.river_kw, levels, self.capacity_kw, per_kw, self.counted, self.limits
        )
