"""Run a cascade hour by hour on given releases, with its true heads and surfaces."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hybrid_core.common.arrays import Array
from hybrid_core.components import dam as physics
from hybrid_core.components.dam import MM3_PER_KM2_MM, MM3_PER_M3S_H
from hybrid_core.study.reservoir import Reservoir


class Simulated(NamedTuple):
    """By reservoir and hour."""

    volume_mm3: Array
    hydro_mw: Array
    most_mw: Array
    """With the turbines wide open."""


def arriving_m3s(dams: Sequence[Reservoir], release_m3s: Array) -> Array:
    """What reaches each reservoir from those above. The year's last hours arrive in its first."""
    place = {dam.name: k for k, dam in enumerate(dams)}
    arriving = np.zeros_like(release_m3s)
    for dam, flow in zip(dams, release_m3s, strict=True):
        if dam.flows_to is not None:
            whole, part = int(dam.travel_time_h), dam.travel_time_h % 1
            delayed = (1 - part) * np.roll(flow, whole) + part * np.roll(flow, whole + 1)
            arriving[place[dam.flows_to]] += delayed
    return arriving


def simulate(
    dams: Sequence[Reservoir],
    start_mm3: Array,
    inflow_m3s: Array,
    discharge_m3s: Array,
    spill_m3s: Array,
    evaporation_mm: Array,
    sheltered_km2: Array,
) -> Simulated:
    """`sheltered_km2` is the surface of each reservoir that, in effect, does not evaporate."""
    release_m3s = discharge_m3s + spill_m3s
    gain_mm3 = (inflow_m3s + arriving_m3s(dams, release_m3s) - release_m3s) * MM3_PER_M3S_H
    volume_mm3, hydro_mw, most_mw = np.zeros((3, *gain_mm3.shape))
    for k, dam in enumerate(dams):
        middle_mm3 = np.full(gain_mm3.shape[1], start_mm3[k])
        # Evaporation and volume depend on each other. Each pass gets more of the year right.
        for _ in range(200):
            open_km2 = physics.area_km2(dam, middle_mm3) - sheltered_km2[k]
            net_mm3 = gain_mm3[k] - evaporation_mm * open_km2 * MM3_PER_KM2_MM
            volume_mm3[k] = start_mm3[k] + net_mm3.cumsum()
            middle_mm3, before = volume_mm3[k] - net_mm3 / 2, middle_mm3
            if np.abs(middle_mm3 - before).max() < 1e-9:
                break
        head_m = physics.net_head_m(dam, middle_mm3)
        hydro_mw[k] = physics.power_mw(dam, discharge_m3s[k], head_m)
        most_mw[k] = physics.power_mw(dam, np.array(dam.max_discharge_m3s), head_m)
    return Simulated(volume_mm3, hydro_mw, most_mw)
