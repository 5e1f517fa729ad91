"""What a reader of a study's results should know about its data."""

from collections.abc import Mapping

from hybrid_core.common.errors import counted
from hybrid_core.components.base import WeatherDriven
from hybrid_core.components.fuel_cell import FuelCell
from hybrid_core.components.mains import Mains
from hybrid_core.components.wind import Wind
from hybrid_core.inputs.ensemble import INDEPENDENT_WARNING, draw_lives
from hybrid_core.inputs.load import load_data
from hybrid_core.inputs.site_clock import file_clock_notes, period_clock_notes
from hybrid_core.inputs.sources import study_record
from hybrid_core.inputs.weather import WeatherData
from hybrid_core.simulation.plant import build_plant
from hybrid_core.study.model import TABLES, Study

_FEW_MEMBERS = 20
# The figures are those of benchmarks/synthetic_weather.py.
_SUN_FROM_MEANS = (
    "Storage is sized on sun made from monthly means, which cannot tell how long cloudy spells "
    "last. At 13 sites, a PV and battery village at 1 % unmet cost from 10 % less to 12 % more "
    "this way than on real weather. Where spells are unusual, it could be 30 % out. "
    "Check it on an hourly weather file."
)
_WIND_FROM_MEANS = (
    "Storage is sized on wind made from monthly means. How long its calms last is an assumption "
    "(weather.wind_persistence), and the storage needed follows it. Check it on hourly wind."
)


def study_cautions(study: Study) -> list[str]:
    lives = draw_lives(study)
    cautions = list(lives.notes)
    if lives.weather is not None:
        cautions += _weather_cautions(study, lives.weather)
    cautions += _clock_cautions(study, lives.weather)
    cautions += _unused(study)
    if study.load is not None:
        return cautions + _supply_cautions(study)
    if study.named("store") and not (
        study.grid.export_limit_kw or (study.tariff and study.tariff.periods)
    ):
        cautions.append(
            "With no export limit and no tariff periods, a store has nothing to do. Set either."
        )
    elif study.named("store") and study.tariff and study.tariff.periods:
        cautions.append(
            "The front counts energy, not its price. What a store earns in peak hours shows in "
            "the margin and in the developer's choice."
        )
    if study.grid.ramp_limit_kw_per_h and study.ensemble.method == "independent":
        cautions.append(
            "The independent ensemble makes output jump from hour to hour, so it overstates "
            "what a ramp limit costs. Use the seasonal one."
        )
    if study.weighs_risk:
        if study.ensemble.method == "independent":
            cautions.append(INDEPENDENT_WARNING)
        if lives.members < _FEW_MEMBERS:
            cautions.append(f"With only {counted(lives.members, 'member')}, any P90 is rough.")
    return cautions


def _weather_cautions(study: Study, weather: WeatherData) -> list[str]:
    parts = [part for part in study.components.values() if isinstance(part, WeatherDriven)]
    turbines = [part for part in parts if isinstance(part, Wind)]
    cautions = [caution for part in turbines for caution in part.weather_cautions(weather)]
    if weather.plane_deg is not None and len(parts) > len(turbines):
        cautions.append(
            "The weather file gives irradiance on its own tilted plane, which is used as it is: "
            "the PV's tilt, azimuth and albedo have no effect."
        )
    if study.named("store"):
        if weather.from_monthly_means and len(parts) > len(turbines):
            cautions.append(_SUN_FROM_MEANS)
        if weather.synthetic_wind and turbines:
            cautions.append(_WIND_FROM_MEANS)
    return list(dict.fromkeys(cautions))


def _clock_cautions(study: Study, weather: WeatherData | None) -> list[str]:
    priced = (study.tariff, study.retail, *study.components.values())
    periods = any(getattr(table, "periods", None) for table in priced)
    cautions = period_clock_notes(study.site) if periods else []
    if (load := study_record(study, "load")) is not None:
        cautions += file_clock_notes(load, study.site, periods)
    if weather is not None and (periods or study.load):
        late_min = round(60 * (weather.utc_offset_h - (zone_h := study.site.zone_h())))
        if 0 < abs(late_min) < 60:
            cautions.append(
                f"The weather file's hours do not start with those of the site's clock, "
                f"UTC{zone_h:+g}, so its sun comes {abs(late_min)} minutes "
                f"{'late' if late_min > 0 else 'early'} against the load and any price periods."
            )
    return cautions


def _unused(study: Study) -> list[str]:
    """Fields that were set, and that this kind of study does not look at."""
    paths = [
        f"{table}.{name}"
        for table in ("finance", "grid", "limits", "search")
        for name, field in TABLES[table].model_fields.items()
        if not TABLES[table].used_by(study.engine, name)
        and getattr(getattr(study, table), name) != field.default
    ]
    sells = any(isinstance(part, Mains) and part.exports for part in study.components.values())
    if study.load is not None and study.grid.export_limit_kw and not sells:
        paths.append("grid.export_limit_kw")
    kind = "no load" if study.load is None else "a load"
    return [f"This study has {kind}, so {', '.join(paths)} has no effect."] * bool(paths)


def _supply_cautions(study: Study) -> list[str]:
    cautions, parts = list(load_data(study).notes), study.components
    if study.ensemble.method == "independent":
        cautions.append(
            "The independent ensemble has no cloudy, calm or dry spells, so it makes any system "
            "look too reliable. Use the seasonal one."
        )
    if any(part.serves == FuelCell.kind for part in parts.values()):
        return cautions
    return cautions + [
        f"{name} has no hydrogen. Give it a budget, or add an electrolyser."
        for name, part in parts.items()
        if isinstance(part, FuelCell) and not part.hydrogen_kg_year
    ]


def line_cautions(study: Study, capacity_kw: Mapping[str, float]) -> list[str]:
    """Whether the line can carry a design's greatest export."""
    grid = study.grid
    if not grid.line_km or study.load is not None:
        return []
    profiles = build_plant(study).profiles
    peak_kw = sum(kw * (profiles[n].max() if n in profiles else 1) for n, kw in capacity_kw.items())
    peak_kw = min(peak_kw, grid.export_limit_kw or peak_kw)
    faults = []
    if (current_a := grid.current_a(peak_kw)) > grid.line_rating_a:
        faults.append(f"carries {current_a:,.0f} A against a rating of {grid.line_rating_a:g} A")
    if (rise := grid.voltage_rise(peak_kw)) > grid.max_voltage_rise:
        faults.append(
            f"raises the voltage by {rise * 100:.1f} % against a limit of "
            f"{grid.max_voltage_rise * 100:g} %"
        )
    if not faults:
        return []
    return [
        f"At the plant's peak of {peak_kw:,.0f} kW, the {grid.line_kv:g} kV line "
        f"{' and '.join(faults)}. Raise its voltage, use a larger conductor or limit the export."
    ]
