"""The rule that serves a load, compiled. Steps are the loop, and designs are the lanes.

Every `if` here is about the study, and so is the same for all lanes. `lack` is the demand that is
still to be met: below zero, it is a surplus.
"""

from typing import Any

from hybrid_core.common.arrays import DAYS, Array
from hybrid_core.simulation import dispatch_layout as at
from hybrid_core.simulation.lanes import compiled, inlined, maximum, minimum, only_if, rows, zeros
from hybrid_core.simulation.store_kernel import Lanes, Now, draw, least_out, most_out


@inlined
def _weather_output(site: Any, steps: Array, step: int, rules: Any) -> Lanes:
    made = zeros()
    if rules.inverted_sources:
        for source in range(rules.inverted_sources):
            made += site[at.SITE_ROWS + source] * steps[step, at.STEP_COLUMNS + source]
        made = minimum(made, site[at.INVERTER_LIMIT])
        site[at.INVERTED] += made
    for source in range(rules.inverted_sources, rules.sources):
        made += site[at.SITE_ROWS + source] * steps[step, at.STEP_COLUMNS + source]
    return made


@inlined
def _run_stores(now: Now, stores: Array, lack: Lanes) -> Lanes:
    for place in range(len(stores)):
        kind = stores[place]
        flow = minimum(maximum(lack, least_out(now, kind)), most_out(now, kind))
        draw(rows(now.work, now.block, kind.row), kind, flow)
        lack -= flow
    return lack


@inlined
def _available(now: Now, kind: Any) -> Lanes:
    unit = rows(now.work, now.block, kind.row)
    offer = unit[at.RATED]
    if kind.on_grid:
        offer = offer * now.grid_up
    if kind.metered:
        fuel = kind.budget - unit[at.BOUGHT] - unit[at.IDLE_FUEL]
        if kind.tank_row:
            fuel += rows(now.work, now.block, kind.tank_row)[at.LEVEL]
        offer = minimum(offer, fuel * kind.kwh_per_fuel)
    if kind.steps_a_day:
        if now.step_of_day == kind.first_step:
            unit[at.STEPS_LEFT] = kind.steps_a_day
        offer = only_if(unit[at.STEPS_LEFT] > 0, offer)
    return offer


@inlined
def _record_run(now: Now, kind: Any, on: Any, output: Lanes) -> None:
    unit, running = rows(now.work, now.block, kind.row), only_if(on, 1.0)
    unit[at.MADE] += output
    unit[at.RUNNING_STEPS] += running
    if kind.on_grid:
        unit[at.MADE_PRICED] += output * now.price_factor
    if kind.steps_a_day:
        unit[at.STEPS_LEFT] -= running
    if kind.metered:
        fuel = running * unit[at.IDLE_FUEL]
        fuel += output * (kind.fuel_per_kwh + unit[at.CURVE_FUEL] * output)
        unit[at.BURNT] += fuel
        if kind.tank_row:
            tank = rows(now.work, now.block, kind.tank_row)
            own = minimum(fuel, tank[at.LEVEL])
            tank[at.LEVEL] -= own
            fuel -= own
        unit[at.BOUGHT] += fuel


@inlined
def _follow(now: Now, generators: Array, lack: Lanes) -> Lanes:
    """With no minimum load, reserve or charging, each gives just what is still lacking."""
    for place in range(len(generators)):
        output = minimum(lack, _available(now, generators[place]))
        on = output > now.crumb
        output = only_if(on, output)
        _record_run(now, generators[place], on, output)
        lack -= output
    return lack


@inlined
def _stores_offer(now: Now, stores: Array, rules: Any) -> Lanes:
    site, can_give = now.site, zeros()
    if rules.fills:
        site[at.STORES_ROOM] = site[at.BELOW_SETPOINT] = 0.0
    for place in range(len(stores)):
        kind = stores[place]
        can_give += most_out(now, kind)
        if rules.fills and kind.electric:
            store = rows(now.work, now.block, kind.row)
            site[at.STORES_ROOM] -= least_out(now, kind)
            site[at.BELOW_SETPOINT] += store[at.TOP] * rules.setpoint - store[at.LEVEL]
    return can_give


@inlined
def _commit(now: Now, stores: Array, generators: Array, rules: Any, lack: Lanes) -> Lanes:
    """Start generators until the load and the reserve are covered, then load them in order."""
    site, can_give = now.site, _stores_offer(now, stores, rules)
    uncovered = lack - can_give
    if rules.reserving:
        uncovered += site[at.RESERVE]
    for place in range(len(generators)):
        kind = generators[place]
        unit, offer = rows(now.work, now.block, kind.row), _available(now, kind)
        if not kind.on_grid:
            wanted = uncovered
            if kind.fills:  # once started, it runs on until the stores reach the setpoint
                wanted = maximum(wanted, only_if(unit[at.OFFER] > 0, site[at.BELOW_SETPOINT]))
            offer = only_if((wanted > now.crumb) & (offer > unit[at.LEAST] + now.crumb), offer)
        unit[at.OFFER] = offer
        uncovered, lack = uncovered - offer, lack - minimum(offer, unit[at.LEAST])
    if rules.reserving:
        site[at.RESERVE_SHORT_STEPS] += only_if(uncovered > now.crumb, 1.0)

    for place in range(len(generators)):
        kind = generators[place]
        unit = rows(now.work, now.block, kind.row)
        wanted = lack + site[at.STORES_ROOM] if kind.fills else lack - can_give
        least = minimum(unit[at.OFFER], unit[at.LEAST])
        more = minimum(maximum(wanted, 0.0), unit[at.OFFER] - least)
        _record_run(now, kind, unit[at.OFFER] > 0, least + more)
        lack -= more
    return lack


@inlined
def _settle(now: Now, rules: Any, lack: Lanes) -> None:
    site, short, left = now.site, lack > now.crumb, minimum(lack, 0.0)
    site[at.UNSERVED] += only_if(short, lack)
    site[at.SHORT_STEPS] += only_if(short, 1.0)
    if rules.exports:
        sold = minimum(0.0 - left, site[at.EXPORT_LIMIT] * now.grid_up)
        site[at.EXPORTED] += sold
        site[at.EXPORTED_PRICED] += sold * now.price_factor
        left += sold
    site[at.WASTED] -= left


@inlined
def _clear(table: Any, count: int) -> None:
    for row in range(count):
        table[row] = 0.0


@inlined
def _begin_year(work: Array, block: int, stores: Array, generators: Array) -> None:
    _clear(rows(work, block, 0), at.SITE_SUMS)
    for place in range(len(stores)):
        store = rows(work, block, stores[place].row)
        _clear(store, at.STORE_SUMS)
        store[at.FIRST_LEVEL] = store[at.LEVEL]
    for place in range(len(generators)):
        _clear(rows(work, block, generators[place].row), at.GENERATOR_SUMS)


@compiled
def dispatch_year(
    work: Array,
    steps: Array,
    hydro_by_day: Array,
    all_rules: Array,
    stores: Array,
    generators: Array,
    trace: Array,
) -> None:
    """Run one year for each block of designs in `work`, which is left holding the sums.

    If `trace` has a row for each step, it gets the first design's rows after that step.
    """
    rules = all_rules[0]
    for block in range(len(work)):
        site = rows(work, block, 0)
        # The year's last days come first, to find the charge that it begins with.
        for count in range(-rules.warm_up_days, DAYS):
            if count == 0:
                _begin_year(work, block, stores, generators)
            day = count % DAYS
            hydro = rows(hydro_by_day, block, day if rules.has_river else 0)
            for step_of_day in range(rules.steps_a_day):
                step = day * rules.steps_a_day + step_of_day
                demand = steps[step, at.DEMAND]
                grid = steps[step, at.GRID_UP], steps[step, at.PRICE_FACTOR]
                now = Now(
                    work, block, site, hydro, step_of_day, grid[0], grid[1], 1e-12 * (demand + 1)
                )
                weather = _weather_output(site, steps, step, rules)
                lack = demand - weather
                if rules.has_river:
                    lack -= hydro[0]
                if rules.reserving:
                    site[at.RESERVE] = demand * rules.load_reserve + weather * rules.weather_reserve

                if rules.commits:
                    lack = _run_stores(now, stores, _commit(now, stores, generators, rules, lack))
                else:
                    lack = _follow(now, generators, _run_stores(now, stores, lack))
                _settle(now, rules, lack)
                if len(trace):
                    for row in range(work.shape[1]):
                        trace[step, row] = work[block, row, 0]
