"""How far are the built-in climate, and rivers typed as a few flows, from real records?

    python -m benchmarks.no_file [sun] [rivers]

The records are pvlib's and those in ../shared/data. One that lacks its file is left out.
"""

import sys
from typing import Any

import numpy as np
from scipy.ndimage import minimum_filter

from benchmarks.synthetic_weather import PLACES, SHARED, on_file, on_means
from hybrid_core import evaluate
from hybrid_core.common.arrays import DAYS_IN_MONTH, monthly_mean
from hybrid_core.inputs.climate import above_air_kwh_m2_day, clearness_grid, climate_at
from hybrid_core.inputs.river import river_data
from hybrid_core.search.design import Design
from hybrid_core.study.files import DataFile
from hybrid_core.study.parse import parse_study

MEASURED_MONTHS = {"El Espino": 6}
"""Its file repeats January to June."""
RIVERS: dict[str, tuple[str, dict[str, str]]] = {
    "Mendoza": ("flow/snih-mendoza-guido-daily.xlsx", {}),
    "Besik": ("plants/besik/flow.csv", {}),
    "Zambezi": ("plants/ngonye/flow.csv", {}),
    "Rhine": ("flow/grdc-rhine-domat-ems-daily.txt", {}),
    "Pfatter": ("flow/gkd-pfatter-bavaria-daily.csv", {"column": "Mittelwert"}),
    "Rhône": ("flow/rhone-gletsch-daily.csv", {}),
    "Brujo": ("flow/brujo-costa-rica-daily.csv", {"unit": "m3/s"}),
    "Thame": ("flow/nrfa-thame-wheatley-gdf.csv", {}),
    "Sitter, Appenzell": ("flow/sitter-appenzell-daily.csv", {}),
    "Sitter, St Gallen": ("plants/sitter-st-gallen-daily.csv", {}),
    "Wildcat Creek": ("flow/usgs-wildcat-creek-daily.txt", {}),
    "Piscataquis": ("flow/camels-us-01031500-streamflow.txt", {}),
}


def sun() -> None:
    print("| Site | Irradiation, kWh/m² a day | Built-in | Error | Worst month |")
    for name, place in PLACES.items():
        if place.path.is_file() and (weather := on_means(on_file(place)).weather):
            months = slice(MEASURED_MONTHS.get(name, 12))
            own = np.array(weather.monthly_ghi_kwh_m2_day)[months]
            made = climate_at(place.latitude, place.longitude).ghi_kwh_m2_day[months]
            real, mean = (np.average(v, weights=DAYS_IN_MONTH[months]) for v in (own, made))
            errors = (mean / real - 1, max(made / own - 1, key=abs))
            print(f"| {name} | {real:.2f} | {mean:.2f} |", *(f"{100 * e:+.0f} % |" for e in errors))
    latitudes, _, clearness = clearness_grid()
    known = clearness[..., 0] > 0
    coast, off = known & ~minimum_filter(known, 3, mode="wrap"), []
    for row, latitude in enumerate(latitudes):
        yearly = clearness[row] @ above_air_kwh_m2_day(latitude)
        off += list(100 * yearly[known[row]].mean() / yearly[coast[row]] - 100)
    print("A latitude's mean against 95 % of its coasts, %:", np.percentile(off, [2.5, 97.5]))


def energy_kwh(river: dict[str, Any], design_m3s: float, files: dict[str, DataFile]) -> float:
    hydro = {"turbine": "francis", "net_head_m": 100, "units": 2, "unit_flow_m3s": design_m3s / 2}
    design = evaluate(parse_study({"river": river, "hydro": hydro}, files))
    assert isinstance(design, Design)
    return float(design.annual_energy_kwh["hydro"])


def rivers() -> None:
    """Two Francis units that together take the flow exceeded 30 % of the time."""
    print("| River | Daily spread | By month | Mean and dry | Three points |")
    for name, (path, options) in RIVERS.items():
        if not (SHARED / path).is_file():
            continue
        files = {"river": DataFile(path.rpartition("/")[2], (SHARED / path).read_bytes())}
        recorded = {"file": files["river"].name, **options}
        data = river_data(parse_study({"river": recorded, "hydro": _ANY_HYDRO}, files))
        assert data is not None and data.daily_m3s is not None
        days = data.daily_m3s
        means = monthly_mean(days.mean(axis=0))
        spread = np.log(days / np.repeat(means, DAYS_IN_MONTH) + 1e-3).std()
        q10, q30, q50, q90 = data.exceeded_m3s(np.array([0.1, 0.3, 0.5, 0.9]))
        ways = (
            {"monthly_flow_m3s": means.tolist()},
            {"mean_and_dry": {"mean_m3s": days.mean(), "dry_m3s": q90}},
            {"duration_curve": {"exceedance": [0.1, 0.5, 0.9], "flow_m3s": [q10, q50, q90]}},
        )
        real_kwh = energy_kwh(recorded, q30, files)
        errors = (f"{100 * energy_kwh(way, q30, {}) / real_kwh - 100:+.0f} % |" for way in ways)
        print(f"| {name} | {spread:.2f} |", *errors)


_ANY_HYDRO = {"net_head_m": 100, "units": 1, "unit_flow_m3s": 1}

if __name__ == "__main__":
    for part in sys.argv[1:] or ("sun", "rivers"):
        {"sun": sun, "rivers": rivers}[part]()
