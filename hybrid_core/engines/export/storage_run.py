"""Lay designs out for `storage_rules`, and read what the stores change in the export."""

from collections.abc import Mapping

import numpy as np

from hybrid_core.common.arrays import DAYS, HOURS, Array, Sizes, by_day
from hybrid_core.engines.export.limits import limits_of
from hybrid_core.engines.export.storage_rules import (
    COUNTED,
    CURTAILED,
    LINE_LOSS,
    PRICE_RATIO,
    SHORT_HOURS,
    TO_PEAK,
    storage_year,
)
from hybrid_core.simulation import kernel_layout as at
from hybrid_core.simulation.batch import count_of, one_design
from hybrid_core.simulation.lanes import by_row, in_blocks
from hybrid_core.simulation.plant import Plant
from hybrid_core.simulation.store_layout import lay_out_stores, store_rows

_NO_FLOWS = np.zeros((0, 0))


class StorageRun:
    """Designs with stores, laid out for the kernel. `hydro_kw` is shaped (flow levels, designs)."""

    def __init__(self, plant: Plant, sizes: Sizes, hydro_kw: Array) -> None:
        self.plant, self.hydro, self.hours = plant, in_blocks(hydro_kw), _hours(plant)
        rows = at.SITE_ROWS + len(plant.on_weather) + at.STORE_ROWS * len(plant.stores)
        self.table = np.zeros((rows, count_of(sizes)))
        for row, capacity_kw in enumerate(plant.weather_capacity_kw(sizes).values(), at.SITE_ROWS):
            self.table[row] = capacity_kw
        self.stores = lay_out_stores(plant, sizes, 1.0, self.table)
        self.limits = limits_of(plant)

    def year(self, levels: Array, per_kw: Array, flows: Array = _NO_FLOWS) -> Array:
        """The rows × designs that one year leaves."""
        table = in_blocks(self.table)
        storage_year(table, self.hydro, levels, per_kw, self.hours, self.stores, self.limits, flows)
        return by_row(table, self.table.shape[1])

    def effect(self, levels: Array, per_kw: Array) -> Array:
        """Shaped (years, sums, designs).

        The sums are the changes in curtailment and line loss, in kWh, and in hours short of the
        firm capacity; then for each store the kWh that it takes, gives and adds at the meter.
        """
        sums = [CURTAILED, LINE_LOSS, SHORT_HOURS]
        for row in store_rows(self.plant).values():
            sums += [row + at.CHARGED, row + at.DISCHARGED, row + at.ADDED]
        per_kw = per_kw[:, : len(self.plant.on_weather)].astype(float)
        years = zip(levels.astype(np.intp), per_kw, strict=True)
        return np.array([self.year(*year)[sums] for year in years])


def flows_kw(
    plant: Plant, sizes: Mapping[str, float], made_kw: dict[str, Array]
) -> dict[str, Array]:
    """Each store's net output, for one design whose sources make `made_kw`. By year and hour."""
    years = plant.lives.years
    daily_kw = sum((made_kw[name][:, ::24] for name in plant.on_river), np.zeros((years, DAYS)))
    # Each day is a flow level of its own, and each source's whole output is that of 1 kW.
    run = StorageRun(plant, one_design(sizes), daily_kw.reshape(-1, 1))
    run.table[at.SITE_ROWS : at.SITE_ROWS + len(plant.on_weather)] = 1.0
    flows = np.zeros((years, len(plant.stores), HOURS))
    for year in range(years):
        weather_kw = np.array([made_kw[name][year] for name in plant.on_weather], float)
        run.year(year * DAYS + np.arange(DAYS), weather_kw.reshape(-1, HOURS), flows[year])
    return dict(zip(plant.stores, flows.transpose(1, 0, 2), strict=True))


def _hours(plant: Plant) -> Array:
    """A peak is the best-paid hours of a day whose hours are not all paid alike."""
    factors, hours = plant.price_factors, np.zeros((HOURS, 3))
    days = by_day(factors)
    peak = (days == days.max(axis=1, keepdims=True)) & (np.ptp(days, axis=1, keepdims=True) > 0)
    if (peaks := np.flatnonzero(peak)).size:
        following = np.r_[peaks, peaks[0] + HOURS][np.searchsorted(peaks, np.arange(HOURS))]
        wait = following - np.arange(HOURS)
        hours[:, TO_PEAK] = wait * (wait <= 24)
        hours[:, PRICE_RATIO] = factors / factors[following % HOURS]
    hours[:, COUNTED] = plant.counted_hours
    return hours
