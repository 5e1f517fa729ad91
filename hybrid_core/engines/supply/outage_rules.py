"""The rules of `dispatch_rules`, run from each hour of a year until the load is first short."""

from typing import Any

import numpy as np

from hybrid_core.common.arrays import HOURS, Array
from hybrid_core.engines.supply.dispatch_kernel import check_inputs
from hybrid_core.engines.supply.dispatch_rules import begin_step, serve
from hybrid_core.simulation import kernel_layout as at
from hybrid_core.simulation.compiler import Kernel
from hybrid_core.simulation.kernel_checks import check_array
from hybrid_core.simulation.tracing import Table, loop, when


@Kernel
def outage_kernel(
    blocks: Table,
    steps: Table,
    hydro_by_day: Table,
    all_rules: list[Any],
    stores: list[Any],
    generators: list[Any],
    starts: Table,
    most: Table,
    carried: Table,
) -> None:
    rules, site, hydro = all_rules[0], blocks.block(0), hydro_by_day.block(0)

    def all_served() -> Any:
        return ~(blocks[0, at.UNSERVED, 0] > 0)

    for hour in loop(0, HOURS):
        for row in loop(0, blocks.shape[1]):
            blocks[0, row, 0] = starts[hour, row]
        site[at.UNSERVED] = 0.0
        for count in loop(0, most[0], all_served):
            index = (hour * rules.steps_a_day // 24 + count) % steps.shape[0]
            day, step_of_day = index // rules.steps_a_day, index % rules.steps_a_day
            step, net_load = begin_step(site, hydro, steps, day, step_of_day, rules)
            serve(step, rules, stores, generators, net_load)
            with when(all_served()):
                carried[hour] += 1


def steps_carried(inputs: tuple[Array, ...], starts: Array, most: int) -> Array:
    """For each hour, how many steps in a row are served in full, up to `most`.

    `inputs` are those of `dispatch_year`, without its trace. `starts` holds the first design's rows
    as each hour begins. The year's end runs on into its beginning.
    """
    check_inputs(*inputs)
    check_array("starts", starts, "float64", HOURS, inputs[0][0].shape[0])
    carried = np.zeros(HOURS, np.int64)
    outage_kernel(*inputs, starts, np.array([most], np.int64), carried)
    return carried
