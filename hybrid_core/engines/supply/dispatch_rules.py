"""The rule that serves a load, compiled. Steps are the loop, and designs are the lanes.

Every `if` here is about the study, and so is the same for all lanes. `net_load` is the demand
that is still to be met: below zero, it is a surplus.
"""

from typing import Any

from hybrid_core.common.arrays import DAYS, Array
from hybrid_core.simulation import kernel_layout as at
from hybrid_core.simulation.lanes import compiled, inlined, maximum, minimum, only_if, rows, zeros
from hybrid_core.simulation.store_rules import Lanes, Step, draw, least_out, most_out


@inlined
def _weather_output(site: Any, steps: Array, index: int, rules: Any) -> Lanes:
    made = zeros()
    if rules.inverted_sources:
        for source in range(rules.inverted_sources):
            made += site[at.SITE_ROWS + source] * steps[index, at.STEP_COLUMNS + source]
        made = minimum(made, site[at.INVERTER_LIMIT])
        site[at.INVERTED] += made
    for source in range(rules.inverted_sources, rules.sources):
        made += site[at.SITE_ROWS + source] * steps[index, at.STEP_COLUMNS + source]
    return made


@inlined
def _run_stores(step: Step, stores: Array, net_load: Lanes) -> Lanes:
    for place in range(len(stores)):
        kind = stores[place]
        flow = minimum(maximum(net_load, least_out(step, kind)), most_out(step, kind))
        draw(rows(step.work, step.block, kind.row), kind, flow)
        net_load -= flow
    return net_load


@inlined
def _available(step: Step, kind: Any) -> Lanes:
    unit = rows(step.work, step.block, kind.row)
    offer = unit[at.RATED]
    if kind.on_grid:
        offer = offer * step.grid_up
    if kind.metered:
        fuel = kind.budget - unit[at.BOUGHT] - unit[at.IDLE_FUEL]
        if kind.tank_row:
            fuel += rows(step.work, step.block, kind.tank_row)[at.LEVEL]
        offer = minimum(offer, fuel * kind.kwh_per_fuel)
    if kind.steps_a_day:
        if step.step_of_day == kind.first_step:
            unit[at.STEPS_LEFT] = kind.steps_a_day
        offer = only_if(unit[at.STEPS_LEFT] > 0, offer)
    return offer


@inlined
def _record_run(step: Step, kind: Any, on: Any, output: Lanes) -> None:
    unit, running = rows(step.work, step.block, kind.row), only_if(on, 1.0)
    unit[at.MADE] += output
    unit[at.RUNNING_STEPS] += running
    if kind.on_grid:
        unit[at.MADE_PRICED] += output * step.price_factor
    if kind.steps_a_day:
        unit[at.STEPS_LEFT] -= running
    if kind.metered:
        fuel = running * unit[at.IDLE_FUEL]
        fuel += output * (kind.fuel_per_kwh + unit[at.CURVE_FUEL] * output)
        unit[at.BURNT] += fuel
        if kind.tank_row:
            tank = rows(step.work, step.block, kind.tank_row)
            own = minimum(fuel, tank[at.LEVEL])
            tank[at.LEVEL] -= own
            fuel -= own
        unit[at.BOUGHT] += fuel


@inlined
def _follow(step: Step, generators: Array, net_load: Lanes) -> Lanes:
    """With no minimum load, reserve or charging, each gives just what is still lacking."""
    for place in range(len(generators)):
        output = minimum(net_load, _available(step, generators[place]))
        on = output > step.tolerance
        output = only_if(on, output)
        _record_run(step, generators[place], on, output)
        net_load -= output
    return net_load


@inlined
def _stores_offer(step: Step, stores: Array, rules: Any) -> Lanes:
    site, can_give = step.site, zeros()
    if rules.fills:
        site[at.STORES_ROOM] = site[at.BELOW_SETPOINT] = 0.0
    for place in range(len(stores)):
        kind = stores[place]
        can_give += most_out(step, kind)
        if rules.fills and kind.electric:
            store = rows(step.work, step.block, kind.row)
            site[at.STORES_ROOM] -= least_out(step, kind)
            site[at.BELOW_SETPOINT] += store[at.TOP] * rules.setpoint - store[at.LEVEL]
    return can_give


@inlined
def _commit(step: Step, stores: Array, generators: Array, rules: Any, net_load: Lanes) -> Lanes:
    """Start generators until the load and the reserve are covered, then load them in order."""
    site, can_give = step.site, _stores_offer(step, stores, rules)
    uncovered = net_load - can_give
    if rules.reserving:
        uncovered += site[at.RESERVE]
    for place in range(len(generators)):
        kind = generators[place]
        unit, offer = rows(step.work, step.block, kind.row), _available(step, kind)
        if not kind.on_grid:
            wanted = uncovered
            if kind.fills:  # once started, it runs on until the stores reach the setpoint
                wanted = maximum(wanted, only_if(unit[at.OFFER] > 0, site[at.BELOW_SETPOINT]))
            offer = only_if(
                (wanted > step.tolerance) & (offer > unit[at.LEAST] + step.tolerance), offer
            )
        unit[at.OFFER] = offer
        uncovered, net_load = uncovered - offer, net_load - minimum(offer, unit[at.LEAST])
    if rules.reserving:
        site[at.RESERVE_SHORT_STEPS] += only_if(uncovered > step.tolerance, 1.0)

    for place in range(len(generators)):
        kind = generators[place]
        unit = rows(step.work, step.block, kind.row)
        wanted = net_load + site[at.STORES_ROOM] if kind.fills else net_load - can_give
        least = minimum(unit[at.OFFER], unit[at.LEAST])
        more = minimum(maximum(wanted, 0.0), unit[at.OFFER] - least)
        _record_run(step, kind, unit[at.OFFER] > 0, least + more)
        net_load -= more
    return net_load


@inlined
def _settle(step: Step, rules: Any, net_load: Lanes) -> None:
    site, short, left = step.site, net_load > step.tolerance, minimum(net_load, 0.0)
    site[at.UNSERVED] += only_if(short, net_load)
    site[at.SHORT_STEPS] += only_if(short, 1.0)
    if rules.exports:
        sold = minimum(0.0 - left, site[at.EXPORT_LIMIT] * step.grid_up)
        site[at.EXPORTED] += sold
        site[at.EXPORTED_PRICED] += sold * step.price_factor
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

    If `trace` has a row for each index, it gets the first design's rows after that step.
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
                index = day * rules.steps_a_day + step_of_day
                demand = steps[index, at.DEMAND]
                grid = steps[index, at.GRID_UP], steps[index, at.PRICE_FACTOR]
                step = Step(
                    work, block, site, hydro, step_of_day, grid[0], grid[1], 1e-12 * (demand + 1)
                )
                weather = _weather_output(site, steps, index, rules)
                net_load = demand - weather
                if rules.has_river:
                    net_load -= hydro[0]
                if rules.reserving:
                    site[at.RESERVE] = demand * rules.load_reserve + weather * rules.weather_reserve

                if rules.commits:
                    net_load = _run_stores(
                        step, stores, _commit(step, stores, generators, rules, net_load)
                    )
                else:
                    net_load = _follow(step, generators, _run_stores(step, stores, net_load))
                _settle(step, rules, net_load)
                if len(trace):
                    for row in range(work.shape[1]):
                        trace[index, row] = work[block, row, 0]
