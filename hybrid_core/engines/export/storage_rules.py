"""How an exporting plant runs its stores, compiled. Hours are the loop, and designs the lanes.

Output above the export limit always charges them. In the day before a peak, each store heads for
the charge that leaves just room for the spill to come. At any other time, it empties into
whatever the limit leaves free.
"""

from typing import Any

from hybrid_core.common.arrays import DAYS, HOURS, Array
from hybrid_core.simulation import kernel_layout as at
from hybrid_core.simulation.compiler import Kernel
from hybrid_core.simulation.kernel_checks import check_array, check_blocks, check_range
from hybrid_core.simulation.store_rules import Step, apply_flow, max_output, min_output
from hybrid_core.simulation.tracing import (
    Lanes,
    Number,
    Table,
    Variable,
    loop,
    maximum,
    minimum,
    only_if,
    when,
    whole,
)

CURTAILED, LINE_LOSS, SHORT_HOURS = range(3)
"""The site's sums. Each is the change that the stores make."""
TO_PEAK, PRICE_RATIO, COUNTED = range(3)
"""For each hour: those until a peak, or 0; its price over that peak's; 1 if it is metered."""


def _output_kw(site: Table, hydro: Table, levels: Table, per_kw: Table, hour: Number) -> Lanes:
    """The hydro at the day's flow level, plus Σ kW × output per kW of the other sources."""
    made = Variable(hydro[levels[hour // 24]])
    for source in loop(0, per_kw.shape[0]):
        made.value += site[at.SITE_ROWS + source] * per_kw[source, hour]
    return made.value


def _spill(store: Table, made: Lanes, limit_kw: Number) -> Lanes:
    """What a store could take of the output above the limit, in kW."""
    return minimum(maximum(made - limit_kw, 0.0), 0.0 - store[at.MIN_OUT])


def _towards_peak(store: Table, spec: Any, pays: Any, offered: Lanes, limit_kw: Number) -> Lanes:
    """The output, in kW, that brings the level to capacity − spill to come × round trip."""
    target = store[at.CAPACITY] - store[at.SPILL_AHEAD] * spec.round_trip
    above = store[at.LEVEL] - maximum(target, 0.0)
    bought = maximum(minimum(above, 0.0) * spec.per_round_trip, 0.0 - offered)
    return minimum(maximum(above, 0.0) + only_if(pays, bought), limit_kw - offered)


@Kernel
def storage_kernel(
    blocks: Table,
    hydro_by_level: Table,
    levels: Table,
    per_kw: Table,
    hours: Table,
    stores: list[Any],
    limits: list[Any],
    flows: Table | None,
) -> None:
    limit_kw, firm_kw, loss_per_kw = limits[0].export_kw, limits[0].firm_kw, limits[0].loss_per_kw
    for block in loop(0, blocks.shape[0]):
        site, hydro = blocks.block(block), hydro_by_level.block(block)
        for hour in loop(0, HOURS):
            to_peak, counted = hours[hour, TO_PEAK], hours[hour, COUNTED]
            with when(to_peak > only_if(hour > 0, hours[maximum(hour - 1, 0), TO_PEAK])):
                for spec in stores:
                    site[spec.row + at.SPILL_AHEAD] = 0.0
                for ahead in loop(0, whole(to_peak)):  # add up the spill until the peak
                    made = _output_kw(site, hydro, levels, per_kw, (hour + ahead) % HOURS)
                    for store in (site.rows(spec.row) for spec in stores):
                        store[at.SPILL_AHEAD] += _spill(store, made, limit_kw)

            step = Step(site, hydro[levels[hour // 24]])
            offered = made = _output_kw(site, hydro, levels, per_kw, hour)
            sent = alone = minimum(made, limit_kw)
            for place, spec in enumerate(stores):
                store, wanted = site.rows(spec.row), Variable(limit_kw - offered)
                with when(to_peak > 0):
                    store[at.SPILL_AHEAD] -= _spill(store, made, limit_kw)
                    pays = spec.round_trip > hours[hour, PRICE_RATIO]
                    wanted.value = _towards_peak(store, spec, pays, offered, limit_kw)
                flow = maximum(wanted.value, min_output(step, spec))
                flow = minimum(flow, max_output(step, spec))
                apply_flow(store, spec, flow)
                offered += flow
                before, sent = sent, minimum(offered, limit_kw)
                lost_share = (sent + before) * loss_per_kw if loss_per_kw else 0.0
                store[at.ADDED] += (sent - before) * (counted - lost_share * counted)
                if flows is not None:
                    store[at.FIRST_LEVEL] = flow  # a spare row, from which one lane can be read
                    flows[place, hour] = blocks[block, spec.row + at.FIRST_LEVEL, 0]

            site[CURTAILED] += (offered - sent - made + alone) * counted
            if loss_per_kw:
                site[LINE_LOSS] += (sent * sent - alone * alone) * (loss_per_kw * counted)
            if firm_kw:
                short = only_if(firm_kw > sent, counted) - only_if(firm_kw > alone, counted)
                site[SHORT_HOURS] += short


def storage_year(
    blocks: Array,
    hydro: Array,
    levels: Array,
    per_kw: Array,
    hours: Array,
    stores: Array,
    limits: Array,
    flows: Array,
) -> None:
    """Run one year, from empty, and leave the sums in `blocks`.

    `hydro` is kW by flow level, and `levels` has each day's level. `per_kw` is output by source
    and hour. Unless `flows` is empty, it gets the first design's net kW by store and hour.
    """
    check_array("per_kw", per_kw, "float64", None, HOURS)
    check_blocks(blocks, len(per_kw), stores)
    check_array("hydro", hydro, "float64", len(blocks), None, blocks.shape[2])
    check_array("levels", levels, "intp", DAYS)
    check_range("levels", levels, 0, hydro.shape[1] - 1)
    check_array("hours", hours, "float64", HOURS, 3)
    check_array("limits", limits, at.LIMITS, 1)
    if len(flows):
        check_array("flows", flows, "float64", len(stores), HOURS)
    storage_kernel(
        blocks, hydro, levels, per_kw, hours, stores, limits, flows if len(flows) else None
    )
