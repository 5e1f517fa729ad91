"""Lay designs out for `ramp_rules`."""

import numpy as np

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.engines.export.limits import limits_of
from hybrid_core.engines.export.ramp_rules import years_effect
from hybrid_core.simulation.batch import count_of
from hybrid_core.simulation.plant import Plant


class RampRun:
    """Designs under a ramp limit. `hydro_kw` is shaped (stages, flow levels, designs)."""

    def __init__(self, plant: Plant, sizes: Sizes, hydro_kw: Array) -> None:
        self.limits, self.counted = limits_of(plant), plant.counted_hours
        self.river_kw = np.minimum(hydro_kw, np.float32(self.limits["export_kw"][0]), order="C")
        shape = len(plant.order), len(plant.on_weather) or 1, count_of(sizes)
        self.capacity_kw = np.zeros(shape, np.float32)
        for source, (name, capacity_kw) in enumerate(plant.weather_capacity_kw(sizes).items()):
            self.capacity_kw[plant.order.index(name) :, source] = capacity_kw

    def effect(self, levels: Array, per_kw: Array) -> Array:
        return years_effect(
            self.river_kw, levels, self.capacity_kw, per_kw, self.counted, self.limits
        )
