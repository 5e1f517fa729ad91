"""A reservoir's physics. Between the points of its curves, everything is a straight line.

`mm3` is million m³. A function of volume returns the shape that it is given.
"""

import numpy as np

from hybrid_core.common.arrays import Array
from hybrid_core.study.reservoir import Reservoir

MW_PER_M3S_M = 9.81e-3
"""What 1 m³/s gives in falling 1 m, without losses."""
MM3_PER_M3S_H = 0.0036
MM3_PER_KM2_MM = 0.001


def level_m(dam: Reservoir, volume_mm3: Array) -> Array:
    return np.interp(volume_mm3, dam.volume_mm3, dam.level_m)


def area_km2(dam: Reservoir, volume_mm3: Array) -> Array:
    return np.interp(volume_mm3, dam.volume_mm3, dam.area_km2)


def net_head_m(dam: Reservoir, volume_mm3: Array) -> Array:
    # The floor only matters to a dam without turbines.
    return np.maximum(level_m(dam, volume_mm3) - dam.tailwater_m - dam.head_loss_m, 0.01)


def slope(dam: Reservoir, curve: tuple[float, ...], volume_mm3: Array) -> Array:
    """How fast the level or the area grows, per million m³."""
    slopes = np.diff(curve) / np.diff(dam.volume_mm3)
    return slopes[np.searchsorted(dam.volume_mm3[1:-1], volume_mm3)]


def head_lines(dam: Reservoir) -> tuple[Array, Array]:
    """The stretches of the head curve that never run under it, extended as lines.

    Each has its head at the smallest volume, and its rise per million m³.
    """
    held_mm3 = np.array(dam.volume_mm3) - dam.volume_mm3[0]
    head_m = net_head_m(dam, np.array(dam.volume_mm3))
    rise_m = np.diff(head_m) / np.diff(held_mm3)
    lowest_m = head_m[:-1] - rise_m * held_mm3[:-1]
    above = (lowest_m[:, None] + np.outer(rise_m, held_mm3) >= head_m - 1e-9).all(axis=1)
    return lowest_m[above], rise_m[above]


def turbine_segments(dam: Reservoir) -> tuple[Array, Array]:
    """The discharge in stretches of falling efficiency: their widths in m³/s, and that efficiency.

    This is the concave envelope of the curve. A station reaches it, at a flow under its best,
    by running at its best for part of the hour or on some of its units.
    """
    flow = np.r_[0.0, dam.flow_fraction]
    useful = flow * np.r_[0.0, dam.efficiency]
    widths, efficiencies, at = [], [], 0
    while at < len(flow) - 1:
        chords = (useful[at + 1 :] - useful[at]) / (flow[at + 1 :] - flow[at])
        if chords.max() <= 0:  # more water would give less power
            break
        reach = at + 1 + int(np.flatnonzero(chords >= chords.max() - 1e-12)[-1])
        widths.append((flow[reach] - flow[at]) * dam.max_discharge_m3s)
        efficiencies.append(chords.max())
        at = reach
    return np.array(widths), np.array(efficiencies)


def power_mw(dam: Reservoir, discharge_m3s: Array, head_m: Array) -> Array:
    """P = ρ·g·H·η(Q)·Q / 10⁶ on the concave curve, up to the rating. Arrays broadcast."""
    flow, useful = _useful_curve(dam)
    power = MW_PER_M3S_M * head_m * np.interp(discharge_m3s, flow, useful)
    return np.minimum(power, (dam.rated_kw or np.inf) / 1000)


def discharge_m3s(dam: Reservoir, wanted_mw: Array, head_m: Array) -> Array:
    """The least discharge that gives this power, or else the most that is of use."""
    flow, useful = _useful_curve(dam)
    return np.interp(wanted_mw / (MW_PER_M3S_M * head_m), useful, flow)


def capacity_mw(dam: Reservoir) -> float:
    """Its power at full flow and full head."""
    head_m = net_head_m(dam, np.array(dam.volume_mm3[-1]))
    return float(power_mw(dam, np.array(dam.max_discharge_m3s), head_m))


def _useful_curve(dam: Reservoir) -> tuple[Array, Array]:
    widths, efficiencies = turbine_segments(dam)
    return np.r_[0.0, widths.cumsum()], np.r_[0.0, (widths * efficiencies).cumsum()]
