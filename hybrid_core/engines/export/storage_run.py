"""What stores change in a plant's export."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hybrid_core.common.arrays import DAYS, HOURS, Array, Sizes, by_day
from hybrid_core.engines.export.energy import river_kw_so_far
from hybrid_core.engines.export.state_counts import StateCounts
from hybrid_core.engines.export.storage_rules import HOUR, storage_year
from hybrid_core.simulation import kernel_layout as at
from hybrid_core.simulation.batch import count_of, distinct_hydro
from hybrid_core.simulation.lanes import by_row, in_blocks
from hybrid_core.simulation.plant import Plant
from hybrid_core.simulation.store_layout import lay_out_stores, store_rows


class Inputs(NamedTuple):
    table: Array
    hydro: Array
    stores: Array
    hours: Array
    limits: Array


def inputs(plant: Plant, states: StateCounts, sizes: Sizes) -> Inputs:
    distinct, hydro_index = distinct_hydro(plant, sizes)
    by_level_kw = np.vstack([block[-1] for block in river_kw_so_far(plant, states, distinct)])
    return _inputs(plant, sizes, by_level_kw[hydro_index].T)


def effect(plant: Plant, given: Inputs, levels: Array, suns: Array) -> Array:
    """By year, sum and design.

    The sums are the changes in curtailment, line loss and hours short of the firm capacity; then
    for each store what it takes, what it gives and what it adds at the meter.
    """
    sums = [0, 1, 2, *(row + n for row in store_rows(plant).values() for n in range(3))]
    found, no_flows = [], np.zeros((0, 0))
    for year_levels, sun in zip(levels.astype(np.intp), suns.astype(float), strict=True):
        work, sun = in_blocks(given.table), sun[: len(plant.on_weather)]
        storage_year(
            work, given.hydro, year_levels, sun, given.hours, given.stores, given.limits, no_flows
        )
        found.append(by_row(work, given.table.shape[1])[sums])
    return np.array(found)


def flows_kw(
    plant: Plant, sizes: Mapping[str, float], made_kw: dict[str, Array]
) -> dict[str, Array]:
    """For one design whose sources make this by year and hour, each store's net output."""
    years, batch = plant.lives.years, {key: np.array([size], float) for key, size in sizes.items()}
    daily_kw = sum((made_kw[name][:, ::24] for name in plant.on_river), np.zeros((years, DAYS)))
    given = _inputs(plant, batch, daily_kw.reshape(-1, 1))
    given.table[at.SITE_ROWS : at.SITE_ROWS + len(plant.on_weather)] = 1.0
    flows = np.zeros((years, len(plant.stores), HOURS))
    for year in range(years):
        sun = np.array([made_kw[name][year] for name in plant.on_weather]).reshape(-1, HOURS)
        days, work = year * DAYS + np.arange(DAYS), in_blocks(given.table)
        storage_year(
            work, given.hydro, days, sun, given.hours, given.stores, given.limits, flows[year]
        )
    return dict(zip(plant.stores, flows.transpose(1, 0, 2), strict=True))


def _inputs(plant: Plant, sizes: Sizes, hydro_kw: Array) -> Inputs:
    rows = at.SITE_ROWS + len(plant.on_weather) + at.STORE_ROWS * len(plant.stores)
    table = np.zeros((rows, count_of(sizes)))
    for place, capacity_kw in enumerate(plant.weather_capacity_kw(sizes).values()):
        table[at.SITE_ROWS + place] = capacity_kw
    stores = lay_out_stores(plant, sizes, 1.0, table)
    limits = np.array([min(plant.export_limit_kw, 1e30), plant.firm_kw or 0, plant.loss_per_kw])
    return Inputs(table, in_blocks(hydro_kw), stores, _hours(plant), limits)


def _hours(plant: Plant) -> Array:
    """A peak is the best-paid hours of a day whose hours are not all paid alike."""
    factors, hours = plant.price_factors, np.zeros(HOURS, HOUR)
    days = by_day(factors)
    peak = (days == days.max(axis=1, keepdims=True)) & (np.ptp(days, axis=1, keepdims=True) > 0)
    if (peaks := np.flatnonzero(peak)).size:
        following = np.r_[peaks, peaks[0] + HOURS][np.searchsorted(peaks, np.arange(HOURS))]
        wait = following - np.arange(HOURS)
        hours["to_peak"] = wait * (wait <= 24)
        hours["price_ratio"] = factors / factors[following % HOURS]
    hours["counted"] = plant.counted_hours
    return hours
