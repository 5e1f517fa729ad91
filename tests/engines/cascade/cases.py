"""Small cascades to test with. Without a period's length, a run of days stands for the year."""

import numpy as np

from hybrid_core.engines.cascade import settle
from hybrid_core.engines.cascade.problem import Asset, Problem, Stage, Year
from hybrid_core.search.linear import Deadline
from hybrid_core.study.files import DataFile
from hybrid_core.study.parse import parse_study
from hybrid_core.study.paths import with_values
from hybrid_core.study.reservoir import Reservoir
from tests.support import flow_csv

HOUR = np.arange(24)
SIX_HOURS_OF_SUN = ((HOUR >= 9) & (HOUR < 15)).astype(float)


def dam(name="A", head_m=100.0, **values):
    """At a fixed head and no loss, so 1 m³/s gives 0.00981 MW a metre."""
    plain = {
        "name": name,
        "inflow_share": 1,
        "volume_mm3": (0, 10),
        "level_m": (head_m, head_m),
        "area_km2": (1, 1),
        "tailwater_m": 0,
        "max_discharge_m3s": 50,
        "efficiency": (1.0,),
    }
    return Reservoir(**plain | values)


def pv(cost_per_mw_year, high=1000.0, **values):
    """Its whole cost is O&M, so that no annuity is in the way."""
    plain = {
        "low": 0,
        "high": high,
        "capital": {},
        "om_per_year": cost_per_mw_year,
        "life_years": 30,
    }
    return Asset(**{"name": "pv", "role": "pv"} | plain | values)


def year(inflow_m3s, days=2, price=30.0, evaporation_mm_day=0.0, sun=SIX_HOURS_OF_SUN, **values):
    def hourly(value):
        return np.resize(np.asarray(value, float), 24 * days)

    plain = {
        "name": "median",
        "stage": 0,
        "chance": 1.0,
        "inflow_m3s": np.array([hourly(flow) for flow in inflow_m3s]),
        "evaporation_mm": hourly(evaporation_mm_day / 24),
        "pv_per_mw": {"pv": hourly(sun)},
        "price_per_mwh": hourly(price),
        "firm_price_per_mwh": np.array([100.0, 50.0]),
    }
    return Year(**plain | values)


def problem(dams, *years, **values):
    """Under a contract whose peak is 07:00 to 22:00."""
    plain = {
        "dams": tuple(dams),
        "assets": (),
        "stages": (Stage(0, 30, 1.0),),
        "years": years,
        "is_peak": (HOUR >= 7) & (HOUR < 22),
        "contract": True,
        "grid_mw": np.inf,
        "discount_rate": 0.05,
    }
    return Problem(**plain | values)


def solved(case):
    deadline = Deadline(60)
    return settle.hourly(settle.preview(case, deadline), deadline)


# One dam at a fixed 100 m, on a steady 10 m³/s: 9.81 MW, which solves in a moment.
ONE_DAM = {
    "name": "One dam",
    "site": {"latitude": 10, "longitude": 0},
    "finance": {"discount_rate": 0.05, "lifetime_years": 30},
    "river": {"file": "flow.csv"},
    "weather": {"monthly_ghi_kwh_m2_day": [5.5] * 12},
    "cascade": {"evaporation_mm_day": [0] * 12},
    "market": {"peak_price_per_mwh": 100, "off_peak_price_per_mwh": 50},
    "reservoir": [dam(volume_mm3=(0, 200), area_km2=(10, 10)).model_dump(mode="json")],
}
FLOATS = {"modules": {"min": 0, "max": 20_000}, "module_w": 500, "capex_per_kw": 1000}
# All its water is sold as firm power in the 15 peak hours.
ALONE_PROFIT, ALONE_FIRM_KW = 9.81 * 8760 * 100, 9810 * 24 / 15


def one_dam(values=None, flows=10.0, files=None):
    flows = np.full(365, flows) if np.isscalar(flows) else flows
    held = {"river": DataFile("flow.csv", flow_csv(flows))} | (files or {})
    return parse_study(with_values(ONE_DAM, values or {}), held)
