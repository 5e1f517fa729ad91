"""How a ramp limit holds back a plant's export, compiled. `hourly.within_ramp` is its equation.

Stage n is the plant's first n + 1 sources, in the order that they are served.
"""

from typing import Any

import numpy as np

from hybrid_core.common.arrays import DAYS, HOURS, Array
from hybrid_core.simulation import kernel_layout as at
from hybrid_core.simulation.compiler import Kernel
from hybrid_core.simulation.kernel_checks import check_array, check_range
from hybrid_core.simulation.lanes import WIDTH
from hybrid_core.simulation.tracing import (
    NARROW,
    Lanes,
    Number,
    Table,
    Variable,
    choose,
    loop,
    maximum,
    minimum,
    when,
)

_COUNTS = np.dtype([("stages", "i8"), ("sources", "i8")])
_UNBOUNDED = 1e30


@Kernel
def ramp_kernel(
    river_kw: Table,
    levels: Table,
    capacity_kw: Table,
    per_kw: Table,
    counted: Table,
    all_limits: list[Any],
    counts: list[Any],
    ceilings: Table,
    effect: Table,
) -> None:
    limits, stages, ceiling = all_limits[0], range(counts[0].stages), ceilings.block(0)

    def offered_kw(stage: int, day: Number, hour: Number) -> Lanes:
        made = river_kw.block(stage, levels[year, day], block)[0]
        for source in range(counts[0].sources):
            made += capacity_kw.block(stage, source, block)[0] * per_kw[year, source, hour]
        return minimum(made, limits.export_kw)

    for year in loop(0, levels.shape[0]):
        for block in loop(0, capacity_kw.shape[2]):
            # Backwards first, for the most that each hour may send if the later ones are to follow.
            sent = Variable(_UNBOUNDED, NARROW)
            for days_back in loop(0, DAYS):
                for hours_back in loop(0, 24):
                    day, hour = DAYS - 1 - days_back, HOURS - 1 - 24 * days_back - hours_back
                    offered = offered_kw(stages[-1], day, hour)
                    ceiling[hour] = sent.value = minimum(offered, sent.value + limits.ramp_kw)

            sent.value = _UNBOUNDED
            sums = [Variable(0.0, NARROW) for _ in range(2 * len(stages) + 1)]
            for day in loop(0, DAYS):
                for hour in loop(24 * day, 24 * day + 24):
                    sent.value = minimum(ceiling[hour], sent.value + limits.ramp_kw)
                    with when(counted[hour] > 0):
                        offers = [offered_kw(stage, day, hour) for stage in stages]
                        _add_losses(sums, offers, sent.value, limits)
            for row, total in enumerate(sums):
                effect.block(year, row, block)[0] = total.value


def _add_losses(sums: list[Variable], offers: list[Lanes], sent: Lanes, limits: Any) -> None:
    """Add offered − sent, in kWh, and offered² − sent², for the line's loss."""
    for stage, offered in enumerate(offers):
        lost = maximum(offered - sent, 0.0)
        sums[2 * stage].value += lost
        if limits.loss_per_kw:
            sums[2 * stage + 1].value += lost * (offered + sent)
    if limits.firm_kw:
        newly_short = (sent < limits.firm_kw) & ~(offers[-1] < limits.firm_kw)
        sums[-1].value = choose(newly_short, sums[-1].value + 1, sums[-1].value)


def years_effect(
    river_kw: Array, levels: Array, capacity_kw: Array, per_kw: Array, counted: Array, limits: Array
) -> Array:
    """What the ramp limit changes, shaped (years, sums, designs). Designs fill whole vectors.

    The sums are, for each stage, the kWh lost and the fall in Σ kW²; and last, the hours newly
    short of the firm capacity. `river_kw` is the hydro within the export limit.
    """
    check_array("capacity_kw", capacity_kw, "float32", None, None, None)
    stages, sources, designs = capacity_kw.shape
    if not (stages and sources) or designs % WIDTH:
        raise ValueError("capacity_kw must have a stage, a source and whole vectors of designs.")
    check_array("river_kw", river_kw, "float32", stages, None, designs)
    check_array("levels", levels, "int16", None, DAYS)
    check_range("levels", levels, 0, river_kw.shape[1] - 1)
    check_array("per_kw", per_kw, "float32", len(levels), sources, HOURS)
    check_array("counted", counted, "bool", HOURS)
    check_array("limits", limits, at.LIMITS, 1)
    effect = np.zeros((len(levels), 2 * stages + 1, designs), np.float32)

    def by_block(table: Array) -> Array:
        return table.reshape(*table.shape[:2], -1, WIDTH)

    ramp_kernel(
        by_block(river_kw),
        levels.astype(np.int64),
        by_block(capacity_kw),
        per_kw,
        counted.astype(np.int64),
        limits,
        np.array([(stages, sources)], _COUNTS),
        np.empty((HOURS, WIDTH), np.float32),
        by_block(effect),
    )
    return effect
