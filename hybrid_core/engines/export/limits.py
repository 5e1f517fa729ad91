"""A plant's limits, laid out for a kernel."""

import numpy as np

from hybrid_core.common.arrays import Array
from hybrid_core.simulation import kernel_layout as at
from hybrid_core.simulation.plant import Plant


def limits_of(plant: Plant) -> Array:
    export_kw = min(plant.export_limit_kw, 1e30)
    return np.array(
        [(export_kw, plant.ramp_kw or 0, plant.firm_kw or 0, plant.loss_per_kw)], at.LIMITS
    )
