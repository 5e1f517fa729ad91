"""The compiled loop behind a ramp limit.

Hours are the outer loop and designs the inner one, with no branches, so that it vectorises.
"""

from functools import partial

import numpy as np

from hybrid_core.common.arrays import Array
from hybrid_core.simulation.jit import jit

# LLVM runs the inner loop eight times slower, unvectorised, under a range that counts down.
_BACKWARDS = np.arange(23, -1, -1)


_compiled = partial(jit, fastmath=True)


@_compiled
def _sun_kw(out: Array, sun_kw: Array, sun: Array, day: int) -> None:
    """One day's weather-driven power, by hour and design."""
    for hour in range(24):
        share = sun[0, 24 * day + hour]
        for lane in range(out.shape[1]):
            out[hour, lane] = share * sun_kw[0, lane]
    for source in range(1, len(sun)):
        for hour in range(24):
            share = sun[source, 24 * day + hour]
            for lane in range(out.shape[1]):
                out[hour, lane] += share * sun_kw[source, lane]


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
    sun_kw: Array,
    sun: Array,
    counted: Array,
    limits: Array,
) -> None:
    limit_kw, ramp_kw, firm_kw, squares = limits[0], limits[1], limits[2], limits[3] > 0
    last, lanes = len(sun_kw) - 1, sun_kw.shape[2]
    offered, sent = np.empty((24, lanes), np.float32), np.empty((24, lanes), np.float32)

    # Backwards first, keeping only the most that each day may begin with.
    begin = np.full((366, lanes), 1e30, np.float32)
    for day in range(364, -1, -1):
        river = river_kw[last, level[day]]
        if sun[:, 24 * day].any():  # the midnight sun
            _sun_kw(offered, sun_kw[last], sun, day)
            _add_river(offered, river, limit_kw)
            begin[day] = begin[day + 1]
            _look_ahead(sent, offered, begin[day], ramp_kw)
        else:  # no later hour of the day offers less than a dark one
            for lane in range(lanes):
                begin[day, lane] = min(river[lane], begin[day + 1, lane] + np.float32(24) * ramp_kw)

    before, short = np.full(lanes, 1e30, np.float32), sums[-1]
    for day in range(365):
        hours = counted[24 * day : 24 * day + 24]
        _sun_kw(offered, sun_kw[last], sun, day)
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
            _sun_kw(offered, sun_kw[stage], sun, day)
            _add_river(offered, river_kw[stage, level[day]], limit_kw)
            _add_losses(sums[2 * stage :], offered, sent, hours, squares)


@_compiled
def years_effect(
    river_kw: Array, levels: Array, sun_kw: Array, suns: Array, counted: Array, limits: Array
) -> Array:
    """What the ramp limit changes in each of some years, by year, sum and design.

    `river_kw` is by stage, flow level and design, within the export limit. `sun_kw` is each
    source's capacity by stage, source and design. `levels` is by year and day, and `suns` by
    year, source and hour. `limits` holds the export limit, the ramp limit, the firm capacity
    and the line's loss.
    """
    effect = np.zeros((len(levels), 2 * sun_kw.shape[0] + 1, sun_kw.shape[2]), np.float32)
    for year in range(len(levels)):
        _year_effect(effect[year], river_kw, levels[year], sun_kw, suns[year], counted, limits)
    return effect
