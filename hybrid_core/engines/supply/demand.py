"""What a load asks for, and the sizes that suit it."""

from typing import Any

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import DAYS
from hybrid_core.common.rounding import nearest
from hybrid_core.components.base import Store
from hybrid_core.components.hydro import DIAMETER
from hybrid_core.engines.supply.system import build_system
from hybrid_core.inputs.load import load_data
from hybrid_core.inputs.river import river_data
from hybrid_core.search.grid import round_step
from hybrid_core.study.model import Study
from hybrid_core.study.ranges import as_bought

_SURPLUS, _HEADROOM, _STORED_DAYS = 3.0, 1.2, 3.0
_ROUND = (1, 1.5, 2, 3, 4, 5, 6, 8)


def mean_day_kw(study: Study) -> pd.DataFrame:
    """By step of the day, for each user type."""
    load = load_data(study)
    hours = pd.Index(np.arange(24 * load.steps_per_hour) / load.steps_per_hour, name="hour")
    days = {name: kw.reshape(DAYS, -1).mean(axis=0) for name, kw in load.by_user_kw.items()}
    return pd.DataFrame(days, index=hours)


def connection_kw(study: Study) -> float:
    """A grid connection that carries the load's peak."""
    return round_step(_HEADROOM * build_system(study).peak_kw, _ROUND)


def suited_ranges(study: Study) -> dict[str, Any]:
    """For the sizes that follow the load, ranges wide enough to serve its busiest year.

    A source may make three times the demand, a store may hold three days of it, and a machine may
    pass its peak by a fifth, a turbine only if the river allows. Fixed sizes are left alone.
    """
    system, ranges = build_system(study), {}
    peak_kw, mean_kw = system.peak_kw, system.mean_demand_kw.max()
    for key, size in study.sizes.items():
        name, _, field = key.partition(".")
        part = study.components[name]
        unit = study.sizes_of(name, {k: np.ones(1) for k in study.sizes})
        if not size.free or key in study.additions:
            continue
        if size.spec.unit == "m³/s" and (river := river_data(study)):
            # One unit of 1 m³/s, on a penstock that is too wide to hold it back.
            alone = unit | {"small_unit_flow_m3s": np.zeros(1), DIAMETER: np.full(1, 10.0)}
            needed = _HEADROOM * peak_kw / max(part.rating_kw(alone)[0], 1e-9)
            top = round_step(max(min(needed, river.exceeded_m3s(np.array([0.1]))[0]), 0.01), _ROUND)
            least = 0 if size.spec.allows(0) else nearest(top / 10, 3)
            ranges[key] = {"min": least, "max": nearest(top, 3)}
            continue
        if name in system.plant.profiles:
            each_kw = part.rating_kw(unit)[0] * max(system.plant.profiles[name].mean(), 0.08)
            top = _SURPLUS * mean_kw / each_kw
        elif size.spec.unit == "kW":
            top = _HEADROOM * peak_kw
        elif isinstance(part, Store) and field in ("capacity_kwh", "volume_m3"):
            top = _STORED_DAYS * 24 * mean_kw / part.storage_limits(unit).usable_kwh[0]
        else:
            continue
        top = min(round_step(top, _ROUND), size.spec.most or np.inf)
        ranges[key] = {"min": 0, "max": int(np.ceil(top)) if size.whole else top}
    return as_bought(study, ranges)
