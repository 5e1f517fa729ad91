"""Weather: irradiance, air temperature and wind speed in the project's units."""

import re

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import Array
from hybrid_core.common.errors import counted
from hybrid_core.inputs.readers.numbers import read_numbers
from hybrid_core.inputs.readers.quality import check_totals, finished
from hybrid_core.inputs.readers.reading import Format, Reading, Table, words
from hybrid_core.inputs.readers.stamps import read_stamps
from hybrid_core.inputs.readers.time_columns import TimeColumns
from hybrid_core.inputs.readers.timeline import Timeline, lay_out
from hybrid_core.inputs.readers.units import Unit, choose_unit, converted, find_unit, unit_question
from hybrid_core.inputs.readers.weather_columns import height_in, weather_columns
from hybrid_core.inputs.record import DAY_S, HOUR_S, Record
from hybrid_core.study.read_options import WeatherOptions

_POSSIBLE = {"temp_c": (-90, 65), "wind_m_s": (0, 90)}
_POSSIBLE_W_M2 = (-50, 2000)
_TEMPERATURE_UNITS = {
    "celsius": r"\b(c|degc|celsius)\b",
    "fahrenheit": r"\b(f|degf|fahrenheit)\b",
    "kelvin": r"\b(k|kelvin)\b",
}
_WIND_FACTORS = {
    r"\b(km ?hr?|kph)\b": 1 / 3.6,
    r"\bmph\b": 0.44704,
    r"\b(kn|kts?|knots?)\b": 0.514444,
}


def read_weather(table: Table, times: TimeColumns, form: Format, reading: Reading) -> Record:
    options = WeatherOptions.model_construct(**dict(reading.options))
    reading.options = options
    columns = weather_columns(table, times.names, options, reading)
    main = next(iter(columns))
    stamps = read_stamps(table, times, form, reading)
    raw = {role: read_numbers(table, name, form, reading) for role, name in columns.items()}
    line = lay_out(stamps, pd.DataFrame(raw), form, reading)
    unit = _irradiance_unit(columns[main], line, table, form, reading)
    check_totals(unit, line, reading)
    series = {}
    for role, name in columns.items():
        values = line.table[role]
        if role == "temp_c":
            numbers = _celsius(values.to_numpy(), name, form, options, reading)
        elif role == "wind_m_s":
            factors = (f for unit, f in _WIND_FACTORS.items() if re.search(unit, words(name)))
            numbers = values.to_numpy() * next(factors, 1)
        else:
            own = None if role == main else find_unit(name, "weather")
            numbers = converted(values, own or unit, line.step_s)
        if role == main:
            _check_magnitude(numbers, name, unit, line.step_s, reading)
        series[role] = _possible(numbers, role, name, reading)
    weather = pd.DataFrame(series, line.table.index)
    _report_lacking(weather, columns, reading)
    columns = {role: name for role, name in columns.items() if role in weather}
    return finished(
        weather,
        line,
        form,
        reading,
        unit=unit.name,
        columns=columns,
        sun_offset_s=_sun_offset_s(line, form),
        wind_height_m=_wind_height_m(columns.get("wind_m_s"), form, options, reading),
        **(_plane(columns[main], form, options, reading) if main == "poa_w_m2" else {}),
    )


def _irradiance_unit(
    column: str, line: Timeline, table: Table, form: Format, reading: Reading
) -> Unit:
    if form.hourly_unit == "J/m2" and HOUR_S < line.step_s < DAY_S:
        raise reading.error("it skips hours, and ERA5's ssrd is of one hour. Download all 24.")
    customary = form.hourly_unit if line.step_s <= HOUR_S and not reading.options.unit else None
    return choose_unit(column, form.unit or customary, table.notes, reading)


def _check_magnitude(values: Array, column: str, unit: Unit, step_s: int, reading: Reading) -> None:
    """Sunshine has a known size, so a wrong unit shows."""
    lit = values[values > 0]
    if not len(lit):
        return
    high = np.quantile(lit, 0.9)
    if 10 <= high <= (600 if step_s >= DAY_S else 1600):
        return
    cause = (
        f'read in {unit.name}, column "{column}" reaches about {high:,.3g} W/m², unlike sunshine.'
    )
    if reading.options.unit is None and (
        high > 10 or len(values) * step_s > 60 * DAY_S or high < 2
    ):
        raise unit_question(cause, reading)
    reading.warn(cause)


def _celsius(
    values: Array, column: str, form: Format, options: WeatherOptions, reading: Reading
) -> Array:
    named = (u for u, pattern in _TEMPERATURE_UNITS.items() if re.search(pattern, words(column)))
    unit: str | None = options.temperature_unit or next(named, form.temperature_unit)
    known = values[np.isfinite(values)]
    if unit is None and len(known) and np.quantile(known, 0.95) > 50:
        raise reading.question(
            f'column "{column}" gives no unit, and its values are too high for °C.',
            "temperature_unit",
            _TEMPERATURE_UNITS,
        )
    if unit == "fahrenheit":
        return (values - 32) / 1.8
    return values - 273.15 if unit == "kelvin" else values


def _possible(values: Array, role: str, column: str, reading: Reading) -> Array:
    low, high = _POSSIBLE.get(role, _POSSIBLE_W_M2)
    impossible = (values < low) | (values > high)
    if impossible.any():
        reading.warn(
            f'{counted(impossible.sum(), "impossible value")} in column "{column}", such as '
            f"{values[impossible][0]:g}, had to be taken as missing."
        )
    values = np.where(impossible, np.nan, values)
    if role not in _POSSIBLE and (values < 0).any():
        reading.warn(f'small negative values in column "{column}" were set to 0.')
        return np.maximum(values, 0)
    return values


def _report_lacking(weather: pd.DataFrame, columns: dict[str, str], reading: Reading) -> None:
    """Warn of gaps beside valid irradiance, and drop a column that has nothing there."""
    valid = weather.iloc[:, 0].notna()
    for role in list(columns)[1:]:
        if lacking := weather[role][valid].isna().sum():
            reading.warn(f'column "{columns[role]}" lacks {counted(lacking, "value")}.')
        if lacking == valid.sum():
            del weather[role]


def _sun_offset_s(line: Timeline, form: Format) -> float | None:
    if line.averaged or line.step_s >= DAY_S:
        return None
    if form.instant_s is not None:
        return round(line.phase_s + form.instant_s, 2)
    return line.phase_s or None


def _wind_height_m(
    column: str | None, form: Format, options: WeatherOptions, reading: Reading
) -> float | None:
    if column is None:
        return None
    height_m = options.wind_height_m or height_in(column) or form.wind_height_m
    if (stated_m := height_in(column)) and stated_m != height_m:
        reading.warn(f'column "{column}" was taken to be at {height_m:g} m, as set.')
    return height_m


def _plane(
    column: str, form: Format, options: WeatherOptions, reading: Reading
) -> dict[str, float]:
    plane = {}
    for option, what in (
        ("plane_tilt_deg", "tilt, in degrees from the horizontal"),
        ("plane_azimuth_deg", "direction, in degrees clockwise from north"),
    ):
        given = [v for v in (getattr(options, option), getattr(form, option)) if v is not None]
        if not given:
            cause = (
                f'column "{column}" is for a tilted plane, and the file does not give its {what}.'
            )
            raise reading.question(cause, option)
        plane[option] = given[0]
    return plane
