"""What a reader of a study's results should know about its data."""

from collections.abc import Sequence

from hybrid_core.common.arrays import Sizes
from hybrid_core.components.known_plant import KnownPlant
from hybrid_core.components.pv import PV
from hybrid_core.components.wind import Wind
from hybrid_core.inputs.ensemble import draw_lives
from hybrid_core.inputs.river import river_data
from hybrid_core.inputs.site_clock import file_clock_notes, period_clock_notes, stated_zone_notes
from hybrid_core.inputs.sources import study_record
from hybrid_core.inputs.weather import WeatherData
from hybrid_core.search.advice import last_capacity_kw
from hybrid_core.study.model import TABLES, Study

_RECENT_YEARS, _DRIED = 8, 0.7
_USUAL_LIFE_YEARS = {PV: (25, 30), Wind: (20, 25)}
"""Commonly quoted, and not checked against a source."""
_FAR_BEYOND_YEARS = 5
_NOTICEABLE_DEG = 5
"""Under this latitude or tilt, the way that a module faces hardly matters."""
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


def data_cautions(study: Study) -> list[str]:
    """About the river, the weather, the plant and the clocks."""
    lives = draw_lives(study)
    cautions = [*lives.notes, *_drying_cautions(study)]
    if study.long_river is not None and study.river is None:
        cautions.append("The long flow record is not used, as the study has no river.")
    if lives.weather is not None:
        cautions += _weather_cautions(study, lives.weather)
    cautions += _known_cautions(study) + life_cautions(study)
    return cautions + _clock_cautions(study, lives.weather)


def life_cautions(study: Study) -> list[str]:
    """A blank life is the project's, which may have been chosen for hydro."""
    return [
        f"{name}.life_years is blank, so that plant runs for {years} years and is never bought "
        f"again. It usually lasts {low} to {high}, so its cost is understated. Give it a life."
        for name, part in study.components.items()
        for kind, (low, high) in _USUAL_LIFE_YEARS.items()
        if isinstance(part, kind)
        and part.life_years is None
        and (years := study.finance.lifetime_years - part.start_year) >= high + _FAR_BEYOND_YEARS
    ]


def _known_cautions(study: Study) -> list[str]:
    hours_matter = study.load or study.named("store") or (study.tariff and study.tariff.periods)
    cautions: list[str] = []
    for name, part in study.components.items():
        if isinstance(part, KnownPlant):
            cautions += part.given_yield(study, name).notes
            if part.file is None and (hours_matter or study.limits.firm_kw):
                cautions.append(
                    f"{name} has only a capacity factor, so it gives the same power in every hour, "
                    "with no nights or dry season. If it varies, give it a yield file."
                )
    return cautions


def _drying_cautions(study: Study) -> list[str]:
    """Every life is drawn from the whole record, so a river that has dried is flattered."""
    river = river_data(study)
    if river is None or river.daily_m3s is None or len(river.daily_m3s) < 2 * _RECENT_YEARS:
        return []
    yearly = river.daily_m3s.mean(axis=1)
    recent, before = yearly[-_RECENT_YEARS:].mean(), yearly[:-_RECENT_YEARS].mean()
    if recent >= _DRIED * before:
        return []
    return [
        f"The record's last {_RECENT_YEARS} years carry {100 * (1 - recent / before):.0f} % less "
        "water than those before. The results, P90 included, take the whole record as typical. "
        "If the river has changed for good, cut the file to its recent years."
    ]


def _weather_cautions(study: Study, weather: WeatherData) -> list[str]:
    parts = [part for part in study.components.values() if part.resource == "weather"]
    turbines = [part for part in parts if isinstance(part, Wind)]
    cautions = [caution for part in turbines for caution in part.weather_cautions(weather)]
    if len(parts) > len(turbines):
        cautions += facing_cautions(study, weather)
    return list(dict.fromkeys(cautions))


def storage_cautions(study: Study, design: Sizes) -> list[str]:
    """For a batch of one, if it builds a store and a source whose weather is made from means."""
    sizes, weather = (
        {key: float(size[0]) for key, size in design.items()},
        draw_lives(study).weather,
    )
    built = {n: part for n, part in study.components.items() if last_capacity_kw(study, n, sizes)}
    if weather is None or built.keys().isdisjoint(study.named("store")):
        return []
    is_wind = [isinstance(part, Wind) for part in built.values() if part.resource == "weather"]
    sun, wind = (
        weather.from_monthly_means and not all(is_wind),
        weather.synthetic_wind and any(is_wind),
    )
    return [_SUN_FROM_MEANS] * sun + [_WIND_FROM_MEANS] * wind


def facing_cautions(study: Study, weather: WeatherData) -> list[str]:
    """A study that is moved across the equator keeps an azimuth that was entered."""
    if weather.plane_deg is not None:
        return [
            "The weather file gives irradiance on its own tilted plane, which is used as it is: "
            "the PV's tilt, azimuth and albedo have no effect."
        ]
    latitude = study.site.latitude or 0.0
    sunward_deg = 180 if latitude >= 0 else 0
    return [
        f"{name} faces away from the equator, at an azimuth of {part.azimuth_deg:g}°, and so "
        f"yields less. Unless that is meant, set its azimuth to {sunward_deg}°."
        for name, part in study.components.items()
        if isinstance(part, PV)
        and part.tracking == "fixed"
        and min(abs(latitude), part.tilt_deg or 0) >= _NOTICEABLE_DEG
        and abs(((part.azimuth_deg or 0) - sunward_deg + 180) % 360 - 180) > 120
    ]


def _clock_cautions(study: Study, weather: WeatherData | None) -> list[str]:
    priced = (study.tariff, study.retail, *study.components.values())
    periods = any(getattr(table, "periods", None) for table in priced)
    cautions = stated_zone_notes(study.site)
    if periods:
        cautions += period_clock_notes(study.site)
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


def unused_cautions(study: Study, reason: str, also: Sequence[str] = ()) -> list[str]:
    """Name the fields that were set, and that this study's engine does not look at."""
    tables = {name: getattr(study, name) for name in TABLES} | dict(study.components)
    paths = [
        f"{table}.{name}"
        for table, section in tables.items()
        if section is not None and section.used_by(study.engine_name)
        for name, default in section.unused_by(study.engine_name).items()
        if getattr(section, name) != default
        and (table, name) != ("ensemble", "method")  # it is filled in for every study
    ]
    paths += also
    return [f"This study {reason}, so {', '.join(paths)} has no effect."] if paths else []
