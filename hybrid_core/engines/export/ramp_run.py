"""What a ramp limit changes in a plant's export."""

import numpy as np

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.engines.export.energy import river_kw_so_far
from hybrid_core.engines.export.ramp_rules import years_effect
from hybrid_core.engines.export.state_counts import StateCounts
from hybrid_core.simulation.batch import distinct_hydro
from hybrid_core.simulation.plant import Plant


def inputs(plant: Plant, states: StateCounts, sizes: Sizes) -> tuple[Array, Array]:
    distinct, hydro_index = distinct_hydro(plant, sizes)
    river_kw = np.concatenate(
        [np.array(b, np.float32) for b in river_kw_so_far(plant, states, distinct)], axis=1
    )
    river_kw = np.minimum(river_kw, np.float32(plant.export_limit_kw)).transpose(0, 2, 1)
    sun_kw = np.zeros((len(plant.order), len(plant.on_weather) or 1, len(hydro_index)), np.float32)
    for source, (name, capacity_kw) in enumerate(plant.weather_capacity_kw(sizes).items()):
        sun_kw[plant.order.index(name) :, source] = capacity_kw
    return np.ascontiguousarray(river_kw.take(hydro_index, axis=2)), sun_kw


def effect(plant: Plant, given: tuple[Array, Array], levels: Array, suns: Array) -> Array:
    """By year, sum and design.

    The sums are, for each stage, the energy lost and the fall in power squared; and last, the
    hours newly short of the firm capacity.
    """
    limits = np.array(
        [min(plant.export_limit_kw, 1e30), plant.ramp_kw, plant.firm_kw or 0, plant.loss_per_kw],
        np.float32,
    )
    return years_effect(given[0], levels, given[1], suns, plant.counted_hours, limits)
