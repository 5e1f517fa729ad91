"""The rules that serve a load, compiled. Steps are the loop, and designs are the lanes.

Every `if` is about the study, and so is the same for all lanes. Every power is in kWh a step.
`net_load` is the demand still to be met, and is negative for a surplus. See docs/kernels.md.
"""

from typing import Any

from hybrid_core.simulation import kernel_layout as at
from hybrid_core.simulation.store_rules import (
    Step,
    apply_flow,
    max_output,
    min_output,
    own_min_output,
)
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
    whole,
)


def _weather_output(site: Table, steps: Table, index: Number, rules: Any) -> Lanes:
    """Σ kW × output per kW, with the sources behind the inverter clipped to its limit."""
    made: Lanes = 0.0
    if rules.inverted_sources:
        for source in range(rules.inverted_sources):
            made += site[at.SITE_ROWS + source] * steps[index, at.STEP_COLUMNS + source]
        site[at.CLIPPED] = maximum(made - site[at.INVERTER_LIMIT], 0.0)
        made = minimum(made, site[at.INVERTER_LIMIT])
        site[at.PASSED] = made
        site[at.INVERTED] += made
    for source in range(rules.inverted_sources, rules.sources):
        made += site[at.SITE_ROWS + source] * steps[index, at.STEP_COLUMNS + source]
    return made


def _on_dc_side(site: Table, store: Table, spec: Any, flow: Lanes) -> Lanes:
    """What reaches a battery behind the inverter: clipped PV too, less the loss on an AC charge."""
    direct = minimum(site[at.CLIPPED], flow - own_min_output(store, spec))
    lost = maximum(0.0 - flow - site[at.PASSED], 0.0) * spec.rectifier_loss
    site[at.INVERTED] += direct
    store[at.CHARGED] += lost
    return flow - direct + lost


def _run_stores(step: Step, stores: list[Any], net_load: Lanes) -> Lanes:
    """Each store in turn gives or takes what it can. Returns the net load that is left."""
    for spec in stores:
        flow = minimum(maximum(net_load, min_output(step, spec)), max_output(step, spec))
        net_load -= flow
        store = step.site.rows(spec.row)
        apply_flow(store, spec, _on_dc_side(step.site, store, spec, flow) if spec.on_dc else flow)
    return net_load


def _share_on(unit: Table, spec: Any) -> Lanes:
    return unit[at.SHARE_ON] if spec.shares else 1.0


def _min_load(unit: Table, spec: Any) -> Lanes:
    return unit[at.MIN_LOAD] * _share_on(unit, spec) if spec.has_min_load else 0.0


def _available(step: Step, spec: Any) -> Lanes:
    """The most that a generator can give, within its rating, its fuel and its hours."""
    unit = step.site.rows(spec.row)
    offer = unit[at.RATED]
    if spec.on_grid:
        offer = offer * step.grid_up
    if spec.has_budget:
        fuel = spec.budget - unit[at.BOUGHT] - (unit[at.IDLE_FUEL] if spec.idles else 0.0)
        if spec.tank_row:
            fuel += step.site.rows(spec.tank_row)[at.LEVEL]
        offer = minimum(offer, fuel * spec.kwh_per_fuel)
    if spec.steps_a_day:
        renewed = step.step_of_day == spec.first_step
        unit[at.STEPS_LEFT] = choose(renewed, spec.steps_a_day, unit[at.STEPS_LEFT])
        offer = only_if(unit[at.STEPS_LEFT] > 0, offer)
    return offer


def _record_run(step: Step, spec: Any, on: Any, output: Lanes) -> None:
    """fuel = idle + output × (slope + curve × output), from its tank first and then bought."""
    unit = step.site.rows(spec.row)
    running = only_if(on, _share_on(unit, spec))
    unit[at.OUTPUT] += output
    unit[at.RUNNING_STEPS] += running
    if spec.on_grid:
        step.site[step.meter_row] += output * step.price_factor
        step.site[at.PEAK] = maximum(step.site[at.PEAK], output)
    if spec.steps_a_day:
        unit[at.STEPS_LEFT] -= only_if(on, 1.0)
    if spec.has_budget:
        per_kwh = spec.fuel_per_kwh + (unit[at.CURVE_FUEL] * output if spec.curves else 0.0)
        fuel = output * per_kwh + (running * unit[at.IDLE_FUEL] if spec.idles else 0.0)
        if spec.tank_row:
            tank = step.site.rows(spec.tank_row)
            own = minimum(fuel, tank[at.LEVEL])
            tank[at.LEVEL] -= own
            unit[at.FROM_TANK] += own
            fuel -= own
        unit[at.BOUGHT] += fuel


def _follow_load(step: Step, generators: list[Any], net_load: Lanes) -> Lanes:
    """With no minimum load, reserve or charging, each generator gives just the net load."""
    for spec in generators:
        output = minimum(net_load, _available(step, spec))
        on = output > step.tolerance
        output = only_if(on, output)
        _record_run(step, spec, on, output)
        net_load -= output
    return net_load


def _fewest_sets(step: Step, spec: Any, rated: Lanes, wanted: Lanes) -> Lanes:
    """The least share of its rating that some of its sets make, and that covers what is wanted."""
    shares = step.site.rows(spec.shares_row)
    least = Variable(1.0)
    for place in loop(0, spec.shares):
        too_few = wanted > shares[place] * rated + step.tolerance
        least.value = minimum(least.value, shares[place] + only_if(too_few, 1.0))
    return least.value


def _start(
    step: Step, spec: Any, offer: Lanes, uncovered: Lanes, level: Lanes
) -> tuple[Any, Lanes]:
    """Whether an engine runs, and what it switches on. It runs on to the stores' setpoint."""
    site, unit, wanted = step.site, step.site.rows(spec.row), uncovered
    if spec.charges:
        below = site[at.STORES_CAPACITY] * unit[at.SETPOINT] - level
        wanted = maximum(wanted, only_if(below > step.tolerance, unit[at.COMMITTED]))
    if spec.shares:
        unit[at.SHARE_ON] = _fewest_sets(step, spec, unit[at.RATED], wanted)
        offer = minimum(offer, unit[at.RATED] * unit[at.SHARE_ON])
    on = (wanted > step.tolerance) & (offer > _min_load(unit, spec) + step.tolerance)
    return on, only_if(on, offer)


def _commit(
    step: Step,
    stores: list[Any],
    generators: list[Any],
    rules: Any,
    net_load: Lanes,
    steered: Lanes,
) -> Lanes:
    """Start generators until the load and the reserve are covered, then load them in order."""
    site, electric = step.site, [spec for spec in stores if spec.electric]
    can_give: Lanes = sum(max_output(step, spec) for spec in stores)
    room: Lanes = 0.0 - sum(min_output(step, spec) for spec in electric)
    level = sum(site[spec.row + at.LEVEL] for spec in electric)
    uncovered, offers = net_load - can_give + step.reserve, []
    for spec in generators:
        unit, offer = site.rows(spec.row), _available(step, spec)
        on, offer = (
            (offer > 0, offer) if spec.on_grid else _start(step, spec, offer, uncovered, level)
        )
        if spec.charges:
            unit[at.COMMITTED] = offer
        least = only_if(on, _min_load(unit, spec)) if spec.has_min_load else 0.0
        offers.append((on, offer, least))
        uncovered -= offer
        net_load -= least
    if rules.reserving:
        site[at.RESERVE_SHORT_STEPS] += only_if(uncovered > step.tolerance, 1.0)

    for spec, (on, offer, least) in zip(generators, offers, strict=True):
        unit, wanted = site.rows(spec.row), net_load - can_give
        if steered is not None and spec.on_grid:
            wanted = net_load - minimum(maximum(steered, 0.0 - room), can_give)
        elif not spec.yields:
            wanted = net_load + unit[at.FILLS] * room - unit[at.YIELDS] * can_give
        more = minimum(maximum(wanted, 0.0), offer - least)
        _record_run(step, spec, on, least + more)
        net_load -= more
    return net_load


def _record_balance(step: Step, rules: Any, net_load: Lanes) -> None:
    """A net load is unserved. A surplus is sold if it can be, or else wasted."""
    site, short, left = step.site, net_load > step.tolerance, minimum(net_load, 0.0)
    site[at.UNSERVED] += only_if(short, net_load)
    site[at.SHORT_STEPS] += only_if(short, 1.0)
    if rules.exports:
        sold = minimum(0.0 - left, site[at.EXPORT_LIMIT] * step.grid_up)
        site[at.EXPORTED] += sold
        site[step.meter_row + 1] += sold
        left += sold
    site[at.WASTED] -= left


def begin_step(
    site: Table, hydro: Table, steps: Table, day: Number, step_of_day: Number, rules: Any
) -> tuple[Step, Lanes]:
    """The step, and its net load. `hydro` has a row for each day."""
    index = day * rules.steps_a_day + step_of_day
    demand, weather = steps[index, at.DEMAND], _weather_output(site, steps, index, rules)
    step = Step(
        site,
        hydro[day] if rules.has_river else 0.0,
        step_of_day,
        steps[index, at.GRID_UP],
        steps[index, at.PRICE_FACTOR],
        rules.meter_row + (2 * whole(steps[index, at.PERIOD]) if rules.periods > 1 else 0),
        1e-12 * (demand + 1),
        demand * rules.load_reserve + weather * rules.weather_reserve if rules.reserving else 0.0,
    )
    return step, demand - weather - step.hydro


def serve(
    step: Step,
    rules: Any,
    stores: list[Any],
    generators: list[Any],
    net_load: Lanes,
    steered: Lanes = None,
) -> None:
    """`steered` is the output that a controller asks of the stores, in place of the net load."""
    if rules.commits:
        net_load = _commit(step, stores, generators, rules, net_load, steered)
    if steered is None:
        net_load = _run_stores(step, stores, net_load)
    else:
        if rules.commits:  # the generators have left them that, unless a surplus is to be sold
            steered = maximum(net_load, minimum(steered, 0.0))
        net_load += _run_stores(step, stores, steered) - steered
    if not rules.commits:
        net_load = _follow_load(step, generators, net_load)
    _record_balance(step, rules, net_load)
