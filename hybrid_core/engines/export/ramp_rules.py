"""How a ramp limit holds back a plant's export, compiled. `hourly.within_ramp` is its equation.

Hours are the outer loop and designs the inner one, with no branches, so that it vectorises.
Stage n is the plant's first n + 1 sources, in the order that they are served.
"""

from functools import partial

import numpy as np

from hybrid_core.common.arrays import DAYS, HOURS, Array
from hybrid_core.simulation.jit import jit
from hybrid_core.simulation.kernel_checks import check_array, check_range

# LLVM runs the inner loop eight times slower, unvectorised, under a range that counts down.
_BACKWARDS = np.arange(23, -1, -1)
_compiled = partial(jit, fastmath=True)


@_compiled
def _weather_kw(out: Array, capacity_kw: Array, per_kw: Array, day: int) -> None:
    """One day's weather-driven power, by hour and design."""
    for hour in range(24):
        share = per_kw[0, 24 * day + hour]
        for lane in range(out.shape[1]):
            out[hour, lane] = share * capacity_kw[0, lane]
    for source in range(1, len(per_kw)):
        for hour in range(24):
            share = per_kw[source, 24 * day + hour]
            for lane in range(out.shape[1]):
                out[hour, lane] += share * capacity_kw[source, lane]


@_compiled
def _add_river(offered: Array, river_kw: Array, limit_kw: float) -> None:
    for hour in range(24):
        for lane in range(len(river_kw)):
            offered[hour, lane] = min(offered[hour, lane] + river_kw[lane], limit_kw)


@_compiled
def _look_ahead(sent: Array, offered: Array, bound: Array, ramp_kw: float) -> None:
    """Hold a day under what its later hours allow, moving `bound` back to the day's start."""
    for hour in _BACKWARDS:
        for lane in range(len(bound)):
            sent[hour, lane] = bound[lane] = min(offered[hour, lane], bound[lane] + ramp_kw)


@_compiled
def _add_losses(sums: Array, offered: Array, sent: Array, counted: Array, squares: bool) -> None:
    """Add offered − sent, in kWh, and with `squares` offered² − sent², for the line's loss."""
    lost, square = sums[0], sums[1]
    for hour in range(24):
        if counted[hour]:
            for lane in range(len(lost)):
                lost[lane] += max(offered[hour, lane] - sent[hour, lane], np.float32(0))
            for lane in range(len(lost) * squares):
                free, held = offered[hour, lane], sent[hour, lane]
                square[lane] += max(free - held, np.float32(0)) * (free + held)


@_compiled
def _year_effect(
    sums: Array,
    river_kw: Array,
    level: Array,
    capacity_kw: Array,
    per_kw: Array,
    counted: Array,
    limits: Array,
) -> None:
    limit_kw, ramp_kw, firm_kw, squares = limits[0], limits[1], limits[2], limits[3] > 0
    last, lanes = len(capacity_kw) - 1, capacity_kw.shape[2]
    offered, sent = np.empty((24, lanes), np.float32), np.empty((24, lanes), np.float32)

    # Backwards first, keeping only the most that each day may begin with.
    begin = np.full((366, lanes), 1e30, np.float32)
    for day in range(364, -1, -1):
        river = river_kw[last, level[day]]
        if per_kw[:, 24 * day].any():  # the midnight sun
            _weather_kw(offered, capacity_kw[last], per_kw, day)
            _add_river(offered, river, limit_kw)
            begin[day] = begin[day + 1]
            _look_ahead(sent, offered, begin[day], ramp_kw)
        else:  # no later hour of the day offers less than a dark one
            for lane in range(lanes):
                begin[day, lane] = min(river[lane], begin[day + 1, lane] + np.float32(24) * ramp_kw)

    before, short = np.full(lanes, 1e30, np.float32), sums[-1]
    for day in range(365):
        hours = counted[24 * day : 24 * day + 24]
        _weather_kw(offered, capacity_kw[last], per_kw, day)
        _add_river(offered, river_kw[last, level[day]], limit_kw)
        _look_ahead(sent, offered, begin[day + 1], ramp_kw)
        for hour in range(24):
            for lane in range(lanes):
                sent[hour, lane] = before[lane] = min(sent[hour, lane], before[lane] + ramp_kw)
        _add_losses(sums[2 * last :], offered, sent, hours, squares)
        for hour in range(24 if firm_kw > 0 else 0):
            for lane in range(lanes * hours[hour]):
                short[lane] += (sent[hour, lane] < firm_kw) & (offered[hour, lane] >= firm_kw)
        for stage in range(last):
            _weather_kw(offered, capacity_kw[stage], per_kw, day)
            _add_river(offered, river_kw[stage, level[day]], limit_kw)
            _add_losses(sums[2 * stage :], offered, sent, hours, squares)


@_compiled
def ramp_kernel(
    river_kw: Array, levels: Array, capacity_kw: Array, per_kw: Array, counted: Array, limits: Array
) -> Array:
    effect = np.zeros((len(levels), 2 * len(capacity_kw) + 1, capacity_kw.shape[2]), np.float32)
    for n in range(len(levels)):
        _year_effect(effect[n], river_kw, levels[n], capacity_kw, per_kw[n], counted, limits)
    return effect


def years_effect(
    river_kw: Array, levels: Array, capacity_kw: Array, per_kw: Array, counted: Array, limits: Array
) -> Array:
    """What the ramp limit changes, shaped (years, sums, designs).

    The sums are, for each stage, the kWh lost and the fall in Σ kW²; and last, the hours newly
    short of the firm capacity. `river_kw` is the hydro within the export limit. `limits` holds the
    export limit, the ramp limit in kW/h, the firm kW and the line's loss per kW.
    """
    check_array("capacity_kw", capacity_kw, "float32", None, None, None)
    stages, sources, designs = capacity_kw.shape
    if not (stages and sources):
        raise ValueError("capacity_kw must have a stage and a source, if only one of 0 kW.")
    check_array("river_kw", river_kw, "float32", stages, None, designs)
    check_array("levels", levels, "int16", None, DAYS)
    check_range("levels", levels, 0, river_kw.shape[1] - 1)
    check_array("per_kw", per_kw, "float32", len(levels), sources, HOURS)
    check_array("counted", counted, "bool", HOURS)
    check_array("limits", limits, "float32", 4)
    return ramp_kernel(river_kw, levels, capacity_kw, per_kw, counted, limits)
