"""How long a design carries its critical load if the grid fails, from every hour of a year."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import HOURS, Array
from hybrid_core.components.mains import Mains
from hybrid_core.engines.supply.dispatch_run import DispatchBatch
from hybrid_core.engines.supply.outage_rules import steps_carried
from hybrid_core.engines.supply.system import System, Year, build_system
from hybrid_core.simulation import kernel_layout as at
from hybrid_core.simulation.batch import one_design
from hybrid_core.simulation.lanes import in_blocks
from hybrid_core.study.model import Study


def grid_of(study: Study, sizes: Mapping[str, float]) -> tuple[str, Mains] | None:
    """The grid supply and its name, if this design is ever connected."""
    for name, part in study.components.items():
        if isinstance(part, Mains) and part.start_year < study.finance.lifetime_years:
            return (name, part) if sizes[f"{name}.rated_kw"] > 0 else None
    return None


def survival(study: Study, sizes: Mapping[str, float], mains: Mains) -> pd.DataFrame:
    """By an outage's length, the share of start hours from which no critical load goes unserved.

    Its columns are the first and last simulated years that have the grid, counted from 1.
    """
    system = build_system(study)
    years = [year for year in system.years if year.age >= mains.start_year]
    lengths = pd.RangeIndex(1, max(72, 2 * mains.critical_outage_hours) + 1, name="outage_hours")
    chances = {}
    for year in years[:1] + years[1:][-1:]:
        hours = hours_carried(system, sizes, year, mains.critical_load_fraction, len(lengths))
        chances[year.age + 1] = [np.mean(hours >= length) for length in lengths]
    return pd.DataFrame(chances, index=lengths)


def hours_carried(
    system: System, sizes: Mapping[str, float], year: Year, share: float, most_h: int
) -> Array:
    """By start hour. Each outage begins with the charge and fuel that normal operation leaves."""
    batch, per_hour = DispatchBatch(system, one_design(sizes)), system.load.steps_per_hour
    batch.reach(year)
    trace, layout = np.zeros((len(year.steps), len(batch.table))), batch.layout
    batch.run(year, trace)
    starts = trace[np.arange(HOURS) * per_hour - 1]
    for row in layout.store_rows.values():
        starts[0, row + at.LEVEL] = trace[0, row + at.FIRST_LEVEL]
    for row in layout.generator_rows.values():
        starts[0, row + at.BOUGHT] = 0.0

    steps = year.steps.copy()
    steps[:, at.GRID_UP] = 0.0
    steps[:, at.DEMAND] *= share
    hydro = sum(batch.hydro_kw.values(), np.zeros((1, 1))).T * system.step_h
    records = layout.rules, layout.stores, layout.generators
    inputs = in_blocks(batch.table), steps, in_blocks(hydro), *records
    return steps_carried(inputs, starts, most_h * per_hour) / per_hour
