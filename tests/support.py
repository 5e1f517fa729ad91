"""Small studies and files to test with."""

import os
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from hybrid_core.study.files import DataFile
from hybrid_core.study.parse import parse_study
from hybrid_core.study.paths import with_values

ROOT = Path(__file__).resolve().parents[1]
FULL_RUN = bool(os.environ.get("HYBRID_PLANNER_FULL_TESTS"))
PAPER_KNEE = {"hydro.units": 2, "hydro.unit_flow_m3s": 1.18, "pv.modules": 22728}

# 100 m of head at a flat 80 %: 784.8 kW for each m³/s.
KW_PER_M3S = 9.81 * 100 * 0.8
PLAIN_HYDRO = {
    "net_head_m": 100,
    "units": 1,
    "unit_flow_m3s": 2.0,
    "efficiency_curve": [0, 0, 1],
    "turbine_efficiency": 0.8,
    "generator_efficiency": 1,
    "capex_per_kw": 1000,
    "om_fraction": 0.02,
}
SUNNY = {
    "site": {"latitude": 10, "longitude": 0},
    "weather": {"monthly_ghi_kwh_m2_day": [5.5] * 12},
    "pv.modules": 2000,
}


def shared(name):
    return present(ROOT.parent / "shared" / "data" / name)


def present(path):
    if not path.exists():
        lacking(f"The real data {path.name}")
    return path


def lacking(what):
    """Skip a test for want of a program or of real data, or in a full run fail it."""
    (pytest.fail if FULL_RUN else pytest.skip)(f"{what} is not on this machine")


def missing_figures(text):
    """Where a sentence lacks its number. The product prints a dash for one that is not finite."""
    unit = r" (?:%|[kMGT]Wh?\b|[A-Z]{3}\b|[mb]illion)"
    return re.findall(rf"\b(?:nan|inf|None)\b|(?<!\S)–(?={unit}|[.,;])", text)


def flow_csv(flows, start="2001-01-01"):
    dates = pd.date_range(start, periods=len(flows)).strftime("%Y-%m-%d")
    return pd.DataFrame({"date": dates, "flow_m3s": flows}).to_csv(index=False).encode()


def river_flows(years=12, seed=0):
    """A synthetic river with seasons, spells, and wet and dry years."""
    random, days = np.random.default_rng(seed), np.arange(years * 365 + years // 4)
    spells = pd.Series(random.normal(size=len(days))).ewm(alpha=0.1).mean().to_numpy()
    wetness = random.normal(0, 0.3, years + 1)[(days / 365.25).astype(int)]
    return np.exp(0.5 + 0.6 * np.sin(2 * np.pi * days / 365.25) + 2 * spells + wetness).round(4)


def hydro_study(flows=2.0, values=None, start="2001-01-01", weather=None):
    """A plain hydro plant on these daily flows (or one flow all year), replayed as they are."""
    flows = np.full(365, flows) if np.isscalar(flows) else flows
    document = {
        "finance": {"discount_rate": 0.1, "lifetime_years": 2},
        "river": {"file": "flow.csv"},
        "ensemble": {"method": "historical"},
        "hydro": PLAIN_HYDRO,
    }
    files = {"river": DataFile("flow.csv", flow_csv(flows, start))}
    if weather is not None:
        files["weather"] = DataFile("weather.csv", weather)
    return parse_study(with_values(document, values or {}), files)


def pv_study(weather, values=None, site=(45, 8)):
    """1 kWp of PV for one year, on a weather file's bytes."""
    document = {
        "site": {"latitude": site[0], "longitude": site[1]},
        "finance": {"lifetime_years": 1},
        "weather": {"file": "weather.csv"},
        "ensemble": {"method": "historical"},
        "pv": {"modules": 2, "module_w": 500},
    }
    files = {"weather": DataFile("weather.csv", weather)}
    return parse_study(with_values(document, values or {}), files)


def clear_sky(site=(45, 8), year=2019, years=1, step="h"):
    """pvlib's clear sky at the middle of each step, labelled by its start in UTC."""
    import pvlib

    starts = pd.date_range(str(year), str(year + years), freq=step, tz="UTC", inclusive="left")
    middles = starts + (starts[1] - starts[0]) / 2
    sky = pvlib.location.Location(*site).get_clearsky(middles, linke_turbidity=3)
    return sky.set_axis(starts.rename("time")).round(2).assign(temp_air=15.0)


def load_study_of(values=None, daily_kw=None, files=None):
    """A steady 10 kW for two years at 10 %, with the components in `values`."""
    document = {
        "finance": {"discount_rate": 0.1, "lifetime_years": 2},
        "load": {"daily_kw": daily_kw or [10] * 24},
    }
    return parse_study(with_values(document, values or {}), files or {})
