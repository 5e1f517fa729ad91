"""Does weather made from twelve monthly means size a village as the real weather does?

    python -m benchmarks.synthetic_weather [SITE ...]

The files are pvlib's and those in ../shared/data. A site that lacks its file is left out.
"""

import sys
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import pvlib

from hybrid_core import Study, evaluate, optimise
from hybrid_core.common.arrays import Array, by_day, monthly_mean
from hybrid_core.components.losses import LossStage
from hybrid_core.inputs.weather import weather_data
from hybrid_core.search.design import Design
from hybrid_core.search.result import Result
from hybrid_core.study.files import DataFile
from hybrid_core.study.parse import changed, parse_study

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"
PVLIB = Path(pvlib.__file__).parent / "data"
TARGET = 0.15


class Place(NamedTuple):
    path: Path
    latitude: float
    longitude: float
    altitude_m: float
    fitted: bool = False
    """Whether the rules for daily clearness were fitted to it. The rest were set aside first."""
    plane_deg: tuple[float, float] | None = None


PLACES = {
    "Cuenca": Place(SHARED / "weather/nasa-power-daily-cuenca.csv", -2.92, -79.0, 2500, True),
    "Malaysia": Place(SHARED / "plants/nsrdb-malaysia-2020.csv", 3.26, 101.65, 155),
    # The file gives no position. This one roughly fits its irradiance above the air.
    "Zambia": Place(SHARED / "weather/ninja-weather-zambia-2014.csv", -15, 28, 1100, True),
    "El Espino": Place(SHARED / "plants/el-espino/weather.csv", -19.2, -63.3, 800, True, (19.2, 0)),
    "Miami": Place(PVLIB / "12839.tm2", 25.8, -80.27, 2, True),
    "Bahraich": Place(SHARED / "plants/bahraich/weather.csv", 27.6, 81.6, 125, False, (29, 180)),
    "Malta": Place(SHARED / "weather/nasa-power-hourly-malta-2025.csv", 35.94, 14.38, 4, True),
    "Greensboro": Place(PVLIB / "723170TYA.CSV", 36.1, -79.95, 273),
    "Pennsylvania": Place(
        SHARED / "weather/pvgis-hourly-pennsylvania-2015.csv", 40.2, -76.74, 100, False, (45, 180)
    ),
    "Boston": Place(SHARED / "weather/nsrdb-tmy-boston.csv", 42.37, -71.06, 10, True),
    "Piedmont": Place(SHARED / "weather/pvgis-tmy-piedmont.csv", 45, 8, 250, True),
    "Piscataquis": Place(SHARED / "plants/daymet-piscataquis.txt", 45.06, -69.3, 318, True),
    "Sand Point": Place(PVLIB / "703165TY.csv", 55.32, -160.52, 7, True),
}
VILLAGE: dict[str, Any] = {
    "load": {"daily_kw": [3] * 6 + [5] * 12 + [12] * 4 + [5] * 2},
    "pv": {"modules": {"min": 0, "max": 2500}},
    "battery": {"capacity_kwh": {"min": 0, "max": 2500}},
    "limits": {"max_lpsp": 0.01},
}


def on_file(place: Place) -> Study:
    weather: dict[str, Any] = {"file": "weather.csv"}
    pv = VILLAGE["pv"]
    if place.plane_deg:
        tilt, azimuth = place.plane_deg
        weather |= {"plane_tilt_deg": tilt, "plane_azimuth_deg": azimuth}
        pv = pv | {"tilt_deg": tilt, "azimuth_deg": azimuth}
    site = {name: getattr(place, name) for name in ("latitude", "longitude", "altitude_m")}
    data = _daymet(place.path) if "daymet" in place.path.name else place.path.read_bytes()
    document = VILLAGE | {"site": site, "weather": weather, "pv": pv}
    return parse_study(document, {"weather": DataFile("weather.csv", data)})


def _daymet(path: Path) -> bytes:
    """Its `srad` is the mean over daylight."""
    raw = pd.read_csv(path, sep=r"\s+", skiprows=3)
    table = {
        "date": pd.to_datetime({"year": raw["Year"], "month": raw["Mnth"], "day": raw["Day"]}),
        "ghi (W/m2)": raw["srad(W/m2)"] * raw["dayl(s)"] / 86_400,
        "temp_air": (raw["tmax(C)"] + raw["tmin(C)"]) / 2,
    }
    return pd.DataFrame(table).to_csv(index=False).encode()


def _months(hourly: Array) -> Array:
    return monthly_mean(by_day(hourly).mean(axis=(0, -1)))


def on_means(real: Study) -> Study:
    """The same study on the file's monthly means.

    For a tilted file, they are those that put as much light on its plane each month.
    """
    weather = weather_data(real)
    assert weather is not None
    wanted = _months(weather.irradiance_w_m2)
    ghi = wanted * 24 / 1000 * (0.5 if weather.plane_deg else 1)
    temp_c = _months(weather.series["temp_c"]).tolist()
    document = VILLAGE | {"site": real.site.model_dump(), "pv": real.components["pv"].model_dump()}
    for _ in range(8):
        means = {"monthly_ghi_kwh_m2_day": ghi.tolist(), "monthly_temp_c": temp_c}
        study = parse_study(document | {"weather": means}, {})
        if not weather.plane_deg:
            break
        stages = study.components["pv"].stages_per_kw(weather_data(study))  # type: ignore[attr-defined]
        ghi = ghi * (wanted / _months(1000 * stages[LossStage.IRRADIANCE])) ** 0.7
    return study


def least_cost(study: Study) -> tuple[float, dict[str, float]]:
    result = optimise(changed(study, {"search.objectives": ["cost"]}))
    assert isinstance(result, Result) and result.knee is not None
    return result.knee.lifetime_cost, dict(result.knee.sizes)


def compare(place: Place, seed: int = 1) -> tuple[float, float, float]:
    """Means against the file: cost and yield as shares, and the file's LPSP for their design."""
    real = on_file(place)
    made = changed(on_means(real), {"ensemble.seed": seed})
    cost, sizes = least_cost(made)
    pv = real.components["pv"]
    kwh = [pv.stages_per_kw(weather_data(s))[LossStage.INVERTER].mean() for s in (made, real)]  # type: ignore[attr-defined]
    tried = evaluate(changed(real, sizes))
    assert isinstance(tried, Design) and tried.lpsp is not None
    return cost / least_cost(real)[0] - 1, kwh[0] / kwh[1] - 1, tried.lpsp


def main(names: list[str]) -> int:
    print("| Site | Latitude | In the fit | Cost | Yearly yield | Unmet on the file |")
    worst = 0.0
    for name in names or PLACES:
        if (place := PLACES[name]).path.is_file():
            cost, kwh, lpsp = compare(place)
            worst = max(worst, abs(cost))
            print(
                f"| {name} | {place.latitude:.0f}° | {'yes' if place.fitted else 'no'} "
                f"| {100 * cost:+.0f} % | {100 * kwh:+.1f} % | {100 * lpsp:.1f} % |"
            )
    return int(worst > TARGET)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
