"""Batches of designs."""

from collections.abc import Mapping

import numpy as np

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.simulation.plant import Plant


def one_design(sizes: Mapping[str, float]) -> dict[str, Array]:
    return {key: np.array([size], dtype=float) for key, size in sizes.items()}


def count_of(sizes: Sizes) -> int:
    return len(next(iter(sizes.values())))


def rows_of(sizes: Sizes, rows: Array | slice) -> dict[str, Array]:
    return {key: values[rows] for key, values in sizes.items()}


def distinct_hydro(plant: Plant, sizes: Sizes) -> tuple[Sizes, Array]:
    """The distinct hydro designs in a batch, and which of them each design has.

    Many designs differ only in their PV, and the hydro is the costly part to simulate.
    """
    code, first = np.zeros(count_of(sizes), np.int64), np.zeros(1, np.intp)
    for key in (key for key in sizes if key.partition(".")[0] in plant.on_river):
        values, index = np.unique(sizes[key], return_inverse=True)
        _, first, code = np.unique(
            code * len(values) + index, return_index=True, return_inverse=True
        )
    return rows_of(sizes, first), code
