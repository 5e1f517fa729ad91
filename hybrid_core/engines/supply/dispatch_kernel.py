"""The compiled loop over a year's steps, and the checks at its entry. See docs/kernels.md."""

from typing import Any

import numpy as np

from hybrid_core.common.arrays import DAYS, HOURS, MONTH_OF_DAY, Array
from hybrid_core.engines.supply.dispatch_rules import begin_step, serve
from hybrid_core.engines.supply.steering_rules import REPLAN_DAYS, aim, open_month, plan_days, steer
from hybrid_core.simulation import kernel_layout as at
from hybrid_core.simulation.compiler import Kernel
from hybrid_core.simulation.kernel_checks import check_array, check_blocks, check_range
from hybrid_core.simulation.lanes import WIDTH
from hybrid_core.simulation.store_rules import Step
from hybrid_core.simulation.tracing import Lanes, Number, Table, loop, when

_MONTHS = MONTH_OF_DAY.astype(np.int64)


def _read_meter(site: Table, rules: Any, meter: Table) -> None:
    """At a month's end: copy out its peak and the meter's rows, and clear them."""
    meter[0], site[at.PEAK] = site[at.PEAK], 0.0
    for row in range(2 * rules.periods):
        meter[1 + row], site[rules.meter_row + row] = site[rules.meter_row + row], 0.0


def _begin_year(site: Table, stores: list[Any], generators: list[Any]) -> None:
    sums = [(0, at.SITE_SUMS), *((spec.row, at.STORE_SUMS) for spec in stores)]
    for first, count in sums + [(spec.row, at.GENERATOR_SUMS) for spec in generators]:
        for row in range(first, first + count):
            site[row] = 0.0
    for spec in stores:
        site[spec.row + at.FIRST_LEVEL] = site[spec.row + at.LEVEL]


def _serve_steered(
    step: Step,
    rules: Any,
    stores: list[Any],
    generators: list[Any],
    plan: Table,
    day: Number,
    net_load: Lanes,
) -> None:
    per_hour = rules.steps_a_day // 24
    hour = 24 * day + step.step_of_day // per_hour
    acts = plan[hour, at.ACTS] > 0
    with when(acts & (step.step_of_day % per_hour == 0) & (plan[hour, at.AIMS] != 0)):
        aim(step, rules, plan, hour)
    with when(steered := acts & (step.grid_up > 0)):
        asked = steer(step, rules, stores, plan, hour, net_load)
        serve(step, rules, stores, generators, net_load, asked)
    with when(~steered):
        serve(step, rules, stores, generators, net_load)


@Kernel
def dispatch_kernel(
    blocks: Table,
    steps: Table,
    hydro_by_day: Table,
    all_rules: list[Any],
    stores: list[Any],
    generators: list[Any],
    months: Table,
    meter: Table,
    plan: Table | None,
    by_step: Table | None,
    by_day: Table | None,
) -> None:
    rules = all_rules[0]
    for block in loop(0, blocks.shape[0]):
        site, hydro = blocks.block(block), hydro_by_day.block(block)
        # The year's last days come first, to find the charge that it begins with.
        for count in loop(-rules.warm_up_days, DAYS):
            with when(count == 0):
                _begin_year(site, stores, generators)
            day = (count + DAYS) % DAYS
            if plan is not None:
                opens = months[day] != months[(day + DAYS - 1) % DAYS]
                with when(opens := opens | (count == -rules.warm_up_days)):
                    open_month(site, rules, stores)
                with when(opens | (day % REPLAN_DAYS == 0)):
                    plan_days(site, hydro[day] if rules.has_river else 0.0, rules, plan, day, opens)
            for step_of_day in loop(0, rules.steps_a_day):
                step, net_load = begin_step(site, hydro, steps, day, step_of_day, rules)
                if plan is None:
                    serve(step, rules, stores, generators, net_load)
                else:
                    _serve_steered(step, rules, stores, generators, plan, day, net_load)
                if by_step is not None:
                    for row in loop(0, blocks.shape[1]):
                        by_step[day * rules.steps_a_day + step_of_day, row] = blocks[block, row, 0]
            if rules.periods:
                with when(months[day] != months[(day + 1) % DAYS]):
                    first = months[day] * (1 + 2 * rules.periods)
                    _read_meter(site, rules, meter.block(block).rows(first))
            if by_day is not None:
                for lane in loop(0, WIDTH):
                    by_day[day, block * WIDTH + lane] = blocks[block, at.UNSERVED, lane]


def check_inputs(
    blocks: Array, steps: Array, hydro_by_day: Array, rules: Array, stores: Array, generators: Array
) -> None:
    check_array("rules", rules, at.RULES, 1)
    sources, count = int(rules["sources"][0]), DAYS * int(rules["steps_a_day"][0])
    check_range("rules.inverted_sources", rules["inverted_sources"], 0, sources)
    check_blocks(blocks, sources, stores)
    check_array("steps", steps, "float64", count, at.STEP_COLUMNS + sources)
    days, height = DAYS if rules["has_river"][0] else 1, blocks.shape[1]
    check_array("hydro_by_day", hydro_by_day, "float64", len(blocks), days, blocks.shape[2])
    check_array("generators", generators, at.GENERATOR, None)
    check_range("generators.row", generators["row"], at.SITE_ROWS, height - at.GENERATOR_ROWS)
    check_range("generators.tank_row", generators["tank_row"], 0, height - at.STORE_ROWS)
    check_range("generators.shares_row", generators["shares_row"], 0, height)
    check_range("generators.shares", generators["shares_row"] + generators["shares"], 0, height)
    check_range("rules.warm_up_days", rules["warm_up_days"], 0, DAYS)
    periods = int(rules["periods"][0])
    check_range("rules.meter_row", rules["meter_row"], 0, height - 2 * max(periods, 1))
    check_range("the steps' periods", steps[:, at.PERIOD], 0, max(periods - 1, 0))


def dispatch_year(
    blocks: Array,
    steps: Array,
    hydro_by_day: Array,
    rules: Array,
    stores: Array,
    generators: Array,
    plan: Array,
    meter: Array,
    trace: Array,
) -> None:
    """Run one year for each block of designs in `blocks`, which is left holding the sums.

    With a grid, `meter` gets each month's peak, then its import and export in each price period.

    Unless `trace` is empty, it gets the first design's rows after each step. If it has just a row
    for each day, it gets every design's unserved energy up to that day's end instead.
    """
    check_inputs(blocks, steps, hydro_by_day, rules, stores, generators)
    readings = 12 * (1 + 2 * int(rules["periods"][0]))
    check_array("meter", meter, "float64", len(blocks), readings, blocks.shape[2])
    if (first := rules["steering_row"]).any():
        check_range("rules.steering_row", first, 0, blocks.shape[1] - at.STEERING_ROWS)
        columns = at.PRICE_COLUMNS + at.FORECASTS * (2 + int(rules["sources"][0]))
        check_array("plan", plan, "float64", HOURS, columns)
    if len(trace) == DAYS:
        check_array("trace", trace, "float64", DAYS, len(blocks) * blocks.shape[2])
    elif len(trace):
        check_array("trace", trace, "float64", len(steps), blocks.shape[1])
    traces = (trace if len(trace) == length else None for length in (len(steps), DAYS))
    optional = plan if first.any() else None, *traces
    dispatch_kernel(
        blocks, steps, hydro_by_day, rules, stores, generators, _MONTHS, meter, *optional
    )
