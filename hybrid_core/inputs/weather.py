"""Whole years of hourly weather on the site's standard time, with the sun for each hour."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import DAYS, MONTH_NAMES, Array
from hybrid_core.common.cache import Cache, checksum
from hybrid_core.common.errors import InputError, counted
from hybrid_core.inputs import synthetic_weather as synthetic
from hybrid_core.inputs.atlas import distance_km
from hybrid_core.inputs.climate import climate_at
from hybrid_core.inputs.irradiance import too_bright_notes, with_beam_and_diffuse
from hybrid_core.inputs.record import DAY_S, HOUR_S, Record
from hybrid_core.inputs.sources import source_key, study_record
from hybrid_core.inputs.sun import Sun, clock_by_sun_h, sun_offset_s, sun_path, sun_warning
from hybrid_core.inputs.synthetic_wind import hourly_wind_m_s, wind_within_days_m_s
from hybrid_core.inputs.years import daily_means, whole_years
from hybrid_core.study.model import Study
from hybrid_core.study.resources import Site, Weather

SYNTHETIC_YEARS = 10
LOWEST_USEFUL_WIND_M = 5
"""Lower down, as in the NSRDB, wind tells how modules are cooled, not what a turbine meets."""
_USUAL_WIND_M = 10.0
_SIDE_COLUMNS = {"temp_c": "temperature", "wind_m_s": "wind speed"}
_FAR_KM = 100
_LONGEST_BRIDGED_H = 3


@dataclass(frozen=True)
class WeatherData:
    series: dict[str, Array]
    """By year and hour, named as in a record. There is always `temp_c`."""
    sun: Sun
    utc_offset_h: float
    years: Array | None = None
    """Calendar years, if the weather is of real ones."""
    plane_deg: tuple[float, float] | None = None
    """Tilt and azimuth, if the irradiance was measured on a tilted plane."""
    wind_height_m: float = _USUAL_WIND_M
    wind_height_stated: bool = True
    altitude_m: float = 0.0
    synthetic: bool = False
    synthetic_wind: bool = False
    from_monthly_means: bool = False
    notes: tuple[str, ...] = ()

    @property
    def irradiance_w_m2(self) -> Array:
        return self.series["poa_w_m2" if self.plane_deg else "ghi_w_m2"]


_weathers: Cache[WeatherData] = Cache(6)


def weather_key(study: Study) -> str:
    return checksum(source_key(study, "weather"), study.site.physics(), study.ensemble.seed)


def weather_data(study: Study) -> WeatherData | None:
    weather = study.weather
    if weather is None:
        return None

    def build() -> WeatherData:
        record, seed = study_record(study, "weather"), study.ensemble.seed
        if weather.climate is not None:
            data = _from_climate(weather, study.site, seed)
        elif record is None:
            source = ("weather.monthly_ghi_kwh_m2_day",) * 2
            monthly_wh_m2 = 1000 * np.array(weather.monthly_ghi_kwh_m2_day)
            data = _from_monthly_means(monthly_wh_m2, weather, study.site, seed, *source)
        else:
            data = from_record(record, weather, study.site, seed)
        return _with_typed_wind(replace(data, altitude_m=study.site.altitude_m), weather, seed)

    return _weathers.get(weather_key(study), build)


def _from_climate(weather: Weather, site: Site, seed: int) -> WeatherData:
    climate, source = climate_at(*_position(site)), ("weather.climate",) * 2
    data = _from_monthly_means(1000 * climate.ghi_kwh_m2_day, weather, site, seed, *source)
    note = climate.note
    if weather.monthly_temp_c == Weather.model_fields["monthly_temp_c"].default:
        note += " The air is taken as 20 °C all year; each 5 °C more costs PV about 2 %."
    return replace(data, notes=(note,))


def _with_typed_wind(data: WeatherData, weather: Weather, seed: int) -> WeatherData:
    if weather.monthly_wind_m_s is None:
        return data
    if "wind_m_s" in data.series:
        if data.wind_height_m >= LOWEST_USEFUL_WIND_M:
            note = "The weather file gives the wind, so the monthly wind speeds are not used."
            return replace(data, notes=(*data.notes, note))
        note = f"The monthly wind speeds replace the file's, which is at {data.wind_height_m:g} m."
        data = replace(data, notes=(*data.notes, note))
    data = replace(data, wind_height_m=weather.monthly_wind_height_m, wind_height_stated=True)
    return _with_monthly_wind(data, np.array(weather.monthly_wind_m_s), weather, seed)


def _with_monthly_wind(data: WeatherData, means: Array, weather: Weather, seed: int) -> WeatherData:
    random = np.random.default_rng([seed, 3])
    wind_m_s = hourly_wind_m_s(means, weather, len(data.irradiance_w_m2), random)
    return replace(data, series=data.series | {"wind_m_s": wind_m_s}, synthetic_wind=True)


def _from_monthly_means(
    monthly_wh_m2: Array, weather: Weather, site: Site, seed: int, source: str, field: str
) -> WeatherData:
    (latitude, longitude), zone_h = _position(site), site.zone_h()
    sun = sun_path(latitude, longitude, site.altitude_m, 0.5 - zone_h)
    synthetic.check_monthly_wh_m2(monthly_wh_m2, sun, source, field)
    random = np.random.default_rng([seed, 0])
    daily = synthetic.daily_irradiation_wh_m2(
        monthly_wh_m2, sun, latitude, site.altitude_m, SYNTHETIC_YEARS, random
    )
    series = {"ghi_w_m2": synthetic.hourly_irradiance_w_m2(daily, sun)}
    series = with_beam_and_diffuse(_with_temperature(series, weather, sun), sun, True, source, [])
    return WeatherData(series, sun, zone_h, synthetic=True, from_monthly_means=True)


def from_record(record: Record, weather: Weather, site: Site, seed: int = 0) -> WeatherData:
    if record.layout == "profile":
        raise InputError(f"{record.name} holds a typical day. Give at least a year of weather.")
    notes = list(record.warnings)
    site = _data_site(record, site, notes)
    build = _from_months if (record.step_seconds or 0) > DAY_S else _from_days_or_hours
    return replace(
        build(record, weather, site, seed, notes),
        wind_height_m=record.wind_height_m or _USUAL_WIND_M,
        wind_height_stated=record.wind_height_m is not None,
        notes=tuple(notes),
    )


def _from_months(
    record: Record, weather: Weather, site: Site, seed: int, notes: list[str]
) -> WeatherData:
    """Each calendar month's mean over the years, used as if it had been typed."""
    table = record.table
    means = table.groupby(pd.DatetimeIndex(table.index).month).mean().reindex(range(1, 13))
    if "ghi_w_m2" not in means:
        raise InputError(
            f"{record.name} has monthly means for a tilted plane, from which no hours can be "
            "made. Give the irradiation on level ground, or hourly values."
        )
    if (lacking := means["ghi_w_m2"].isna().to_numpy()).any():
        months = ", ".join(np.array(MONTH_NAMES)[lacking])
        raise InputError(f"{record.name} has no irradiation for {months}. Give all twelve months.")
    notes.append(
        f"{record.name} has one value a month. Days and hours are synthetic, and every year has "
        "the file's mean for each month."
    )
    for column, label in _SIDE_COLUMNS.items():
        if column in means and means[column].isna().any():
            del means[column]
            notes.append(f"{record.name}: {label} lacks some of the months, and is not used.")
    if "temp_c" in means:
        weather = weather.model_copy(update={"monthly_temp_c": tuple(means["temp_c"])})
    monthly_wh_m2 = 24 * means["ghi_w_m2"].to_numpy()
    data = _from_monthly_means(monthly_wh_m2, weather, site, seed, record.name, "weather.file")
    if "wind_m_s" in means:
        return _with_monthly_wind(data, means["wind_m_s"].to_numpy(), weather, seed)
    return data


def _from_days_or_hours(
    record: Record, weather: Weather, site: Site, seed: int, notes: list[str]
) -> WeatherData:
    (latitude, longitude), zone_h = _position(site), site.zone_h()
    step_s = record.step_seconds or HOUR_S
    hourly = step_s < DAY_S
    table = record.table.dropna(axis="columns", how="all")
    if hourly:
        clock_h = _clock_h(record, longitude, zone_h, notes)
        days, values, moment_h = _hours_by_day(table, step_s, sun_offset_s(record), notes, record)
    else:
        clock_h, moment_h = zone_h, 0.5
        daily = table.apply(daily_means, step_s=step_s)
        days, values = daily.index, {name: daily[name].to_numpy(float) for name in daily}
        notes.append(f"{record.name} has no hours, so the shape of each day is synthetic.")

    main = str(table.columns[0])
    valid = np.isfinite(values[main].reshape(len(days), -1).sum(axis=1))
    years = whole_years(record.name, days, valid)
    series = {
        name: years.take(value).reshape(len(years.labels), -1) for name, value in values.items()
    }
    _mend_side_columns(series, record.name, notes)

    # Turn each year by whole hours, so that a UTC file's days are the site's days.
    shift_h = round(zone_h - clock_h)
    sun = sun_path(latitude, longitude, site.altitude_m, moment_h - clock_h - shift_h)
    if hourly:
        series = {name: np.roll(value, shift_h, axis=1) for name, value in series.items()}
    notes += [*years.notes, *too_bright_notes(series[main], main == "poa_w_m2", sun, record.name)]
    if not hourly:
        series = _spread_over_hours(series, main, weather, sun, seed)
    if main == "ghi_w_m2":
        series = with_beam_and_diffuse(series, sun, not hourly, record.name, notes)
    return WeatherData(
        series=_with_temperature(series, weather, sun),
        sun=sun,
        utc_offset_h=clock_h + shift_h,
        years=years.labels if years.calendar and record.layout == "dated" else None,
        plane_deg=_plane(record) if main == "poa_w_m2" else None,
        synthetic=weather.synthetic,
    )


def _position(site: Site) -> tuple[float, float]:
    assert site.latitude is not None and site.longitude is not None
    return site.latitude, site.longitude


def _data_site(record: Record, site: Site, notes: list[str]) -> Site:
    """The file's own position if it has one: its irradiance fits the sun there and nowhere else."""
    latitude, longitude = _position(site)
    if record.latitude is None or record.longitude is None:
        return site
    moved = {"latitude": record.latitude, "longitude": record.longitude}
    km = float(distance_km(latitude, longitude, record.latitude, record.longitude))
    if km > _FAR_KM:
        notes.append(
            f"{record.name} is for {record.latitude:g}°, {record.longitude:g}°, about "
            f"{round(km, -1):,.0f} km from the site. PV is modelled under the sun "
            "there. Check the position and the file."
        )
    else:  # a grid cell's centre may lie over a border, or at sea
        moved["utc_offset_h"] = site.zone_h()
    return site.model_copy(update=moved)


def _clock_h(record: Record, longitude: float, zone_h: float, notes: list[str]) -> float:
    if record.utc_offset_h is not None:
        if warning := sun_warning(record, longitude):
            notes.append(warning)
        return record.utc_offset_h
    found_h = clock_by_sun_h(record, longitude)
    if found_h is None:
        clock_h, why = zone_h, "the site's standard time"
    else:
        clock_h, why = round(found_h * 2) / 2, "which fits the sun at this site"
    step_h = (record.step_seconds or HOUR_S) / HOUR_S
    ending = clock_h not in (0, zone_h) and clock_h - step_h in (0, zone_h)
    other = f'So would UTC{clock_h - step_h:+g} with time_label = "end". ' if ending else ""
    notes.append(
        f"{record.name} states no time zone. It is read as UTC{clock_h:+g}, {why}. "
        f"{other}Set weather.time_zone if you know it."
    )
    return clock_h


def _hours_by_day(
    table: pd.DataFrame, step_s: int, offset_s: float, notes: list[str], record: Record
) -> tuple[pd.DatetimeIndex, dict[str, Array], float]:
    """Each column by day and hour, and the time within the hour that its sun belongs to."""
    moments = table.index + pd.Timedelta(seconds=offset_s)
    first = moments[0].normalize()
    hours = pd.date_range(first, moments[-1].normalize() + pd.Timedelta(hours=23), freq="h")
    if step_s > HOUR_S:
        notes.append(f"{record.name} has steps longer than an hour; hours are interpolated.")
        at, known = ((times - first) / pd.Timedelta(hours=1) for times in (hours, moments))
        hourly = table.apply(lambda column: np.interp(at + 0.5, known, column), result_type=None)
        moment_h = 0.5
    else:
        floors = moments.floor("h")
        hourly = table.groupby(floors).mean().reindex(hours)
        moment_h = float(np.mean((moments - floors) / pd.Timedelta(hours=1)))
    hourly = pd.DataFrame(hourly).reset_index(drop=True)
    missing = hourly.iloc[:, 0].isna()
    short = missing & (missing.groupby((~missing).cumsum()).transform("sum") <= _LONGEST_BRIDGED_H)
    hourly = hourly.mask(short, hourly.interpolate(limit_direction="both"), axis=0)
    if inside := int(short.loc[(~missing).idxmax() : (~missing)[::-1].idxmax()].sum()):
        notes.append(f"{record.name}: {counted(inside, 'missing hour')} bridged from either side.")
    values = {str(name): hourly[name].to_numpy(float).reshape(-1, 24) for name in hourly}
    return hours[::24], values, moment_h


def _mend_side_columns(series: dict[str, Array], name: str, notes: list[str]) -> None:
    """Fill temperature and wind. Gaps in beam and diffuse are split from the global later."""
    for column, label in _SIDE_COLUMNS.items():
        if column not in series or not (missing := np.isnan(series[column])).any():
            continue
        if missing.mean() > 0.5:
            del series[column]
            notes.append(f"{name}: {label} is missing more often than not, and is not used.")
            continue
        # Along each hour of the day, so that a gap keeps the daily swing.
        by_hour = pd.DataFrame(series[column].reshape(len(missing) * DAYS, -1))
        filled = by_hour.interpolate(limit_direction="both").fillna(np.nanmean(series[column]))
        series[column] = filled.to_numpy().reshape(missing.shape)
        values = counted(int(missing.sum()), f"missing {label} value")
        notes.append(f"{name}: {values} interpolated.")


def _spread_over_hours(
    daily: dict[str, Array], main: str, weather: Weather, sun: Sun, seed: int
) -> dict[str, Array]:
    hourly = {main: synthetic.hourly_irradiance_w_m2(daily[main] * 24, sun)}
    if "temp_c" in daily:
        range_c = weather.daily_temp_range_c
        hourly["temp_c"] = synthetic.hourly_temperature_c(daily["temp_c"], range_c, sun)
    if "wind_m_s" in daily:
        random = np.random.default_rng([seed, 3])
        hourly["wind_m_s"] = wind_within_days_m_s(daily["wind_m_s"], weather, random)
    return hourly


def _with_temperature(series: dict[str, Array], weather: Weather, sun: Sun) -> dict[str, Array]:
    if "temp_c" in series:
        return series
    daily_c = synthetic.daily_temperature_c(np.array(weather.monthly_temp_c))
    hourly_c = synthetic.hourly_temperature_c(daily_c, weather.daily_temp_range_c, sun)
    return series | {"temp_c": np.broadcast_to(hourly_c, next(iter(series.values())).shape)}


def _plane(record: Record) -> tuple[float, float]:
    # An unknown plane is NaN: the irradiance is used as it is either way.
    tilt, azimuth = record.plane_tilt_deg, record.plane_azimuth_deg
    return (np.nan if tilt is None else tilt, np.nan if azimuth is None else azimuth)
