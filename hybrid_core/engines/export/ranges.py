"""Turbines and size ranges that suit a river."""

from typing import Any

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import DAYS
from hybrid_core.common.rounding import nearest
from hybrid_core.components.hydro import Hydro, water_power_kw
from hybrid_core.components.pv import PV
from hybrid_core.components.turbines import NUMBERED, TURBINES
from hybrid_core.engines.suggestion import Suggestion
from hybrid_core.inputs.river import river_data
from hybrid_core.simulation.plant import usable_m3s
from hybrid_core.study.model import Study
from hybrid_core.study.ranges import as_bought

DESIGN_EXCEEDANCE = 0.3
EXCEEDANCE = np.r_[0.001, 0.002, 0.005, np.arange(1, 100) / 100, 0.995, 0.999]
_OVERALL_EFFICIENCY = 0.85


def first_hydro(study: Study) -> tuple[str, Hydro] | None:
    """The hydro plant that is being sized, or failing that an existing one."""
    found = [(n, c) for n, c in study.components.items() if isinstance(c, Hydro)]
    return min(found, key=lambda item: item[1].existing, default=None)


def duration_curve(study: Study) -> pd.Series:
    """River flow in m³/s against the share of time that it is exceeded."""
    river = river_data(study)
    assert river is not None
    return pd.Series(river.exceeded_m3s(EXCEEDANCE), index=EXCEEDANCE, name="flow_m3s")


def suggest(study: Study) -> Suggestion | None:
    """Bounds around the usable flow that is exceeded 30 % of the time, and a turbine for them.

    One to three units, of a quarter of that flow up to all of it, span the usual optimum.
    """
    sized = first_hydro(study)
    if sized is None or sized[1].existing:
        return None
    name, hydro = sized
    curve = duration_curve(study)
    every_day = np.broadcast_to(curve.to_numpy()[:, None], (len(curve), DAYS))
    usable = pd.Series(usable_m3s(study.river, every_day).mean(axis=1), index=curve.index)
    # A river that is dry most of the year is sized on its mean.
    flow = nearest(min(usable[DESIGN_EXCEEDANCE] or usable.mean(), 2000), 2)
    if flow < 0.001:
        return None
    bounds = (nearest(flow / 4, 2), flow)
    tried = np.geomspace(*bounds, 5)
    fits = {n: t.suits(hydro.head_m, tried).sum() for n, t in TURBINES.items()}
    own = NUMBERED[hydro.type_numbers[1] - 1]
    turbine = max(fits, key=lambda n: fits[n]) if any(fits.values()) else own
    hydro_kw = float(water_power_kw(np.array(flow), hydro.head_m)) * _OVERALL_EFFICIENCY
    values: dict[str, Any] = {
        f"{name}.turbine": "any" if hydro.turbine == "any" else turbine,
        f"{name}.units": {"min": 1, "max": 3},
        f"{name}.unit_flow_m3s": {"min": bounds[0], "max": bounds[1]},
    }
    if hydro.turbine not in (turbine, "any"):
        values |= {f"{name}.efficiency_curve": "canmet", f"{name}.min_flow_fraction": None}
    pv_kw = 0.0
    for label, part in study.components.items():
        if isinstance(part, PV) and not part.existing:
            modules = int(np.clip(nearest(hydro_kw * 1000 / part.module_w, 2), 1, 20_000_000))
            values[f"{label}.modules"] = {"min": 0, "max": modules}
            pv_kw = modules * part.module_w / 1000
            break
    return Suggestion(flow, turbine, bounds, pv_kw, as_bought(study, values))


def sizes_suit_river(study: Study) -> bool:
    """False if even the largest plant allowed is tiny for the river, or the smallest is huge."""
    found, sized = suggest(study), first_hydro(study)
    if found is None or sized is None or study.is_retrofit:
        return True
    units, flow = (study.sizes[f"{sized[0]}.{size}"] for size in ("units", "unit_flow_m3s"))
    too_small = (units.free or flow.free) and units.high * flow.high < found.design_flow_m3s / 3
    return not (too_small or units.low * flow.low > 3 * found.design_flow_m3s)
