"""Stores, laid out for a kernel."""

import numpy as np

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.simulation import kernel_layout as at
from hybrid_core.simulation.plant import Plant
from hybrid_core.study.model import own_sizes


def store_rows(plant: Plant) -> dict[str, int]:
    """Where each store's rows begin."""
    first = at.SITE_ROWS + len(plant.on_weather)
    return {name: first + place * at.STORE_ROWS for place, name in enumerate(plant.stores)}


def lay_out_stores(plant: Plant, sizes: Sizes, step_h: float, table: Array) -> Array:
    """Write their sizes into a table of rows × designs, and return a `STORE` record for each."""
    specs = np.zeros(len(plant.stores), at.STORE)
    for place, (name, row) in enumerate(store_rows(plant).items()):
        store = plant.stores[name]
        limits = store.storage_limits(plant.sizes_of(name, sizes))
        table[row + at.CAPACITY] = limits.usable_kwh
        table[row + at.MIN_OUT] = -limits.charge_kw * step_h
        table[row + at.MAX_OUT] = limits.discharge_kw * step_h
        retention = (1 - limits.leak_per_day) ** (step_h / 24)
        trips = limits.round_trip, 1 / limits.round_trip
        specs[place] = row, *trips, retention, 0.0, store.on_dc, store.electric, store.on_river
    for name, part in plant.on_river.items():
        table[at.HYDRO_LIMIT] += part.rating_kw(own_sizes(name, sizes)) * step_h
    return specs
