"""The price-aware controller, compiled: what it asks of the electric stores, taken as one.

It reads the plan of `steering`. Powers are in kWh a step, and levels are counted above the charge
that is kept for outages. docs/grid.md explains the rules.
"""

from typing import Any

from hybrid_core.simulation import kernel_layout as at
from hybrid_core.simulation.store_rules import Step
from hybrid_core.simulation.tracing import (
    Lanes,
    Number,
    Table,
    Variable,
    choose,
    loop,
    maximum,
    minimum,
    only_if,
    when,
)

HALVINGS, REPLAN_DAYS = 8, 5
PEAK_MARGIN, STANDBY_MARGIN = 1.1, 1.5
"""A peak's charge is planned for so much more load, and so much more than that stands by."""
RESERVE_DAYS = 3
"""The limit leaves room to refill the charge for outages in so many days."""
REFILL_SHARE = 0.9
"""Of the room under the limit, what is counted on to recharge before a peak."""


def _column(rules: Any, group: int) -> int:
    return int(at.PRICE_COLUMNS + group * (2 + rules.sources))


def _net_load(
    site: Table, hydro: Lanes, rules: Any, plan: Table, hour: Number, first: int
) -> Lanes:
    """Forecast demand less output, over the steps of the group whose columns begin at `first`."""
    net_load = plan[hour, first + 1] - (hydro * plan[hour, first] if rules.has_river else 0.0)
    for source in range(rules.sources):
        net_load -= site[at.SITE_ROWS + source] * plan[hour, first + 2 + source]
    return net_load


def _opening_limit(own: Table, rules: Any, plan: Table, midnight: Number, peak: Lanes) -> Lanes:
    """By bisection, the lowest import that the stores could hold on a busy day, and that pays.

    It pays while a kW less saves more in demand charges than it costs in losses and wear, and in
    cheap energy that there is no room to buy.
    """
    low, dear, free, per_hour = Variable(0.0), Variable(0.0), Variable(0.0), rules.steps_a_day / 24
    for hour in loop(0, 24):
        net_load = own[at.BY_HOUR + hour]
        low.value = maximum(low.value, net_load - own[at.GIVES])
        dear.value += maximum(net_load, 0.0) * plan[midnight + hour, at.DEAR_SHARE]
        free.value -= minimum(net_load, 0.0) * rules.round_trip
    usable, span = own[at.USABLE] * (1 / per_hour), Variable(2 * peak)
    for _ in loop(0, HALVINGS):
        span.value *= 0.5
        above, below, cheap, cost, gain = (Variable(0.0) for _ in range(5))
        for hour in loop(0, 24):
            over = own[at.BY_HOUR + hour] - (low.value + span.value)
            room = minimum(maximum(0.0 - over, 0.0), own[at.TAKES])
            above.value += maximum(over, 0.0)
            below.value += room
            cost.value += only_if(over > 0, plan[midnight + hour, at.SHAVING_COST])
            with when(plan[midnight + hour, at.BUYING_GAIN] != 0):
                cheap.value += room
                gain.value += only_if(own[at.TAKES] > room, plan[midnight + hour, at.BUYING_GAIN])
        paid = only_if(above.value > free.value, cost.value)  # a surplus is stored in any case
        paid += only_if(minimum(usable, dear.value) > cheap.value * rules.round_trip, gain.value)
        refilled = below.value * rules.round_trip - own[at.KEPT] * (1 / per_hour / RESERVE_DAYS)
        too_low = maximum(above.value - minimum(usable, refilled), paid - 1.0) > 0
        low.value += only_if(too_low, span.value)
    return low.value + span.value


def _plan_peaks(own: Table, rules: Any, plan: Table, midnight: Number, demand: int) -> None:
    """Backwards through a busy day, the charge that each hour must end with to hold the limit."""
    need, most = Variable(own[at.NEXT_MIDNIGHT]), Variable(0.0)
    for back in loop(0, 24):
        hour = 23 - back
        net_load = own[at.BY_HOUR + hour] + (PEAK_MARGIN - 1) * plan[midnight + hour, demand]
        own[at.BY_HOUR + hour], over = need.value, net_load - own[at.LIMIT]
        over = maximum(over, maximum(over, 0.0 - own[at.TAKES]) * REFILL_SHARE)
        is_dear = plan[midnight + hour, at.DEAR_SHARE] != 0  # then only a surplus recharges
        over = choose(is_dear, maximum(over, minimum(net_load, 0.0)), over)
        wanted = need.value + over * (rules.steps_a_day / 24)
        need.value = minimum(maximum(wanted, 0.0), own[at.USABLE])
        most.value = maximum(most.value, need.value)
    own[at.NEXT_MIDNIGHT] = need.value
    own[at.STANDBY] = minimum(most.value * STANDBY_MARGIN, own[at.USABLE])


def open_month(site: Table, rules: Any, stores: list[Any]) -> None:
    own, electric = site.rows(rules.steering_row), [spec.row for spec in stores if spec.electric]
    own[at.LIMIT] = own[at.CONNECTION]
    own[at.KEPT] = site[at.STORES_CAPACITY] * rules.outage_reserve
    own[at.USABLE] = site[at.STORES_CAPACITY] - own[at.KEPT]
    own[at.GIVES] = sum(site[row + at.MAX_OUT] for row in electric)
    own[at.TAKES] = 0.0 - sum(site[row + at.MIN_OUT] for row in electric)


def plan_days(site: Table, hydro: Lanes, rules: Any, plan: Table, day: Number, opens: Any) -> None:
    """At midnight, every `REPLAN_DAYS`. `opens` is whether a month's limit is to be set."""
    own, midnight, busy = site.rows(rules.steering_row), 24 * day, _column(rules, at.BUSY)
    peak = Variable(0.0)
    for hour in loop(0, 24):
        peak.value = maximum(peak.value, plan[midnight + hour, busy + 1])
    if rules.shaves:
        for hour in loop(0, 24):
            own[at.BY_HOUR + hour] = _net_load(site, hydro, rules, plan, midnight + hour, busy)
        with when(opens):
            limit = _opening_limit(own, rules, plan, midnight, peak.value)
            own[at.LIMIT] = minimum(limit, own[at.CONNECTION])
        _plan_peaks(own, rules, plan, midnight, busy + 1)
    sure = minimum(maximum(own[at.LIMIT] - peak.value, 0.0), own[at.TAKES])
    own[at.SURE_CHARGE] = sure * (rules.round_trip * rules.steps_a_day / 24)


def aim(step: Step, rules: Any, plan: Table, hour: Number) -> None:
    """Set the level down to which the stores serve the load, and that which the grid fills."""
    site, hydro, own = step.site, step.hydro, step.site.rows(rules.steering_row)
    need, spare = _column(rules, at.NEED), _column(rules, at.SPARE)
    own[at.ROOM] = own[at.HOLD] = own[at.FILL] = 0.0
    with when(plan[hour, spare] != 0):
        own[at.ROOM] = maximum(0.0 - _net_load(site, hydro, rules, plan, hour, spare), 0.0)
    with when(plan[hour, need] != 0):
        wanted = _net_load(site, hydro, rules, plan, hour, need)
        own[at.HOLD] = maximum(minimum(wanted, own[at.USABLE] - own[at.ROOM]), 0.0)
        with when(plan[hour, at.BUYS] != 0):  # as late as it can, in case a surplus comes first
            own[at.FILL] = maximum(own[at.HOLD] - own[at.SURE_CHARGE] * plan[hour, at.CHANCES], 0.0)
    if rules.shaves:
        own[at.LIMIT] = maximum(own[at.LIMIT], site[at.PEAK])
        own[at.FILL] = maximum(own[at.FILL], own[at.BY_HOUR + hour % 24])
        with when(plan[hour, at.DEAR] == 0):
            own[at.FILL] = maximum(own[at.FILL], own[at.STANDBY] - own[at.ROOM])
            standby = minimum(own[at.STANDBY], own[at.USABLE] - own[at.ROOM])
            own[at.HOLD] = maximum(own[at.HOLD], standby)
        own[at.HOLD] = maximum(own[at.HOLD], own[at.FILL])


def steer(
    step: Step, rules: Any, stores: list[Any], plan: Table, hour: Number, net_load: Lanes
) -> Lanes:
    """The output to ask of the stores."""
    site, own, soon = step.site, step.site.rows(rules.steering_row), _column(rules, at.SOON)
    level = sum((site[s.row + at.LEVEL] for s in stores if s.electric), 0.0 - own[at.KEPT])
    per_hour = rules.steps_a_day // 24
    left = per_hour - step.step_of_day % per_hour  # of this hour's steps, counting this one
    with when(plan[hour, soon] != 0):
        # If the charge would not last the next hours, a higher limit now beats a spike later.
        short = _net_load(site, step.hydro, rules, plan, hour, soon) + net_load * left - level
        lasting = minimum(short * (1 / (plan[hour, soon] + left)), net_load)
        own[at.LIMIT] = maximum(own[at.LIMIT], minimum(lasting, own[at.CONNECTION]))
    bought = minimum(level - own[at.FILL], 0.0) * (1 / rules.round_trip)
    if len(stores) > 1:  # or an electrolyser would get the rest
        bought = maximum(bought, 0.0 - own[at.TAKES])
    flow = minimum(net_load, maximum(level - own[at.HOLD], 0.0) + bought)
    selling = maximum(flow, minimum(bought, net_load + site[at.EXPORT_LIMIT]))
    least = net_load - own[at.LIMIT]
    if rules.outage_reserve:  # it is spent only on load that the connection cannot carry
        least = maximum(minimum(least, maximum(level, 0.0)), net_load - own[at.CONNECTION])
    return maximum(choose(plan[hour, at.SELLS] != 0, selling, flow), least)
