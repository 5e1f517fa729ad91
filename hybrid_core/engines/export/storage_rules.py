"""How an exporting plant runs its stores, compiled. Hours are the loop, and designs the lanes.

Output above the export limit always charges them. In the day before a peak, each store heads for
the charge that leaves just room for the spill to come. At any other time, it empties into
whatever the limit leaves free.
"""

from typing import Any

import numpy as np

from hybrid_core.common.arrays import HOURS, Array
from hybrid_core.simulation import kernel_layout as at
from hybrid_core.simulation.lanes import compiled, inlined, maximum, minimum, only_if, rows
from hybrid_core.simulation.store_rules import Lanes, Step, draw, least_out, most_out

CURTAILED, LINE_LOSS, SHORT_HOURS = range(3)
"""The site's sums. Each is the change that the stores make."""
HOUR = np.dtype([("to_peak", "i8"), ("price_ratio", "f8"), ("counted", "f8")], align=True)
"""The hours until a peak, or 0; this hour's price over that peak's; 1 if it is metered."""


@inlined
def _made(site: Any, hydro: Array, block: int, levels: Array, suns: Array, hour: int) -> Lanes:
    made = rows(hydro, block, levels[hour // 24])[0]
    for source in range(len(suns)):
        made += site[at.SITE_ROWS + source] * suns[source, hour]
    return made


@inlined
def _spill(store: Any, made: Lanes, limit_kw: float) -> Lanes:
    """What it could take of the output above the limit."""
    return minimum(maximum(made - limit_kw, 0.0), 0.0 - store[at.LEAST_OUT])


@inlined
def _towards_peak(store: Any, kind: Any, pays: bool, offered: Lanes, limit_kw: float) -> Lanes:
    target = store[at.TOP] - store[at.SPILL_AHEAD] * kind.round_trip
    above = store[at.LEVEL] - maximum(target, 0.0)
    wanted = maximum(above, 0.0)
    if pays:
        wanted += maximum(minimum(above, 0.0) * kind.in_per_level, 0.0 - offered)
    return minimum(wanted, limit_kw - offered)


@compiled
def storage_year(
    work: Array,
    hydro: Array,
    levels: Array,
    suns: Array,
    hours: Array,
    stores: Array,
    limits: Array,
    flows: Array,
) -> None:
    """Run one year, from empty. `limits` holds the export limit, the firm kW and the line's loss.

    If `flows` has a row for each store, it gets the first design's net output by hour.
    """
    limit_kw, firm_kw, loss_per_kw = limits[0], limits[1], limits[2]
    for block in range(len(work)):
        site, to_peak = rows(work, block, 0), 0
        for hour in range(HOURS):
            begins, to_peak = hours[hour].to_peak > to_peak, hours[hour].to_peak
            for ahead in range(to_peak if begins else 0):
                made = _made(site, hydro, block, levels, suns, (hour + ahead) % HOURS)
                for place in range(len(stores)):
                    store = rows(work, block, stores[place].row)
                    so_far = store[at.SPILL_AHEAD] * (1.0 if ahead else 0.0)
                    store[at.SPILL_AHEAD] = so_far + _spill(store, made, limit_kw)

            step = Step(work, block, site, rows(hydro, block, levels[hour // 24]), 0, 1.0, 1.0, 0.0)
            offered = made = _made(site, hydro, block, levels, suns, hour)
            sent = alone = minimum(made, limit_kw)
            counted = hours[hour].counted
            for place in range(len(stores)):
                kind = stores[place]
                store, wanted = rows(work, block, kind.row), limit_kw - offered
                if to_peak:
                    store[at.SPILL_AHEAD] -= _spill(store, made, limit_kw)
                    pays = kind.round_trip > hours[hour].price_ratio
                    wanted = _towards_peak(store, kind, pays, offered, limit_kw)
                flow = minimum(maximum(wanted, least_out(step, kind)), most_out(step, kind))
                draw(store, kind, flow)
                offered += flow
                before, sent = sent, minimum(offered, limit_kw)
                store[at.ADDED] += (sent - before) * (
                    counted - (sent + before) * loss_per_kw * counted
                )
                if len(flows):
                    store[at.FIRST_LEVEL] = flow
                    flows[place, hour] = work[block, kind.row + at.FIRST_LEVEL, 0]

            site[CURTAILED] += (offered - sent - made + alone) * counted
            if loss_per_kw:
                site[LINE_LOSS] += (sent * sent - alone * alone) * (loss_per_kw * counted)
            if firm_kw:
                short = only_if(firm_kw > sent, counted) - only_if(firm_kw > alone, counted)
                site[SHORT_HOURS] += short
