"""When each row is: from a date column, from columns of date parts, or from the row count."""

import re
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import DAYS, TYPICAL_YEAR, Array
from hybrid_core.inputs.readers import dates
from hybrid_core.inputs.readers.clock import zone_in, zone_offsets_s
from hybrid_core.inputs.readers.dates import Times
from hybrid_core.inputs.readers.reading import Format, Reading, Table, words
from hybrid_core.inputs.readers.time_columns import TimeColumns
from hybrid_core.inputs.readers.vocabulary import month_number
from hybrid_core.inputs.record import DAY_S, HOUR_S, MONTH_SECONDS, Layout

STEPS_S = {
    **{f"{minutes}min": 60 * minutes for minutes in (1, 5, 10, 15, 30)},
    **{"hour": HOUR_S, "day": DAY_S, "month": MONTH_SECONDS},
}
_MONTH_STARTS = dates.days_from_parts(np.full(12, TYPICAL_YEAR), np.arange(1, 13), np.ones(12))
_NEW_YEAR = _MONTH_STARTS[:1]
_RANGES = {
    "year": (0, dates.LAST_YEAR),
    "month": (1, 12),
    "day": (1, 31),
    "doy": (1, 366),
    "hour": (0, 24),
    "minute": (0, 60),
}


@dataclass(frozen=True)
class Stamps:
    """A time for each row, as the file gives it."""

    seconds: Array
    """Since 1970 on the file's clock; NaN for a date that does not exist."""
    rows: Array
    layout: Layout = "dated"
    offsets_s: Array | None = None
    zone: str | None = None
    label: Literal["start", "end"] | None = None


def read_stamps(table: Table, columns: TimeColumns, form: Format, reading: Reading) -> Stamps:
    rows = table.cells.index.to_numpy()
    parts = {part: _part(table.cells[name], part, reading) for part, name in columns.parts.items()}
    layout: Layout
    if columns.date:
        times = dates.read_dates(table.cells[columns.date], form, reading)
        layout = "dated" if times.has_year else "typical"
    elif parts or columns.clock:
        times, layout = _from_parts(table, columns, parts, reading)
    else:
        backwards = columns.counter and table.cells[columns.counter].iloc[-1] in ("0", "1")
        stamps = _from_count(rows, reading)
        return replace(stamps, seconds=stamps.seconds[::-1]) if backwards else stamps

    if not times.seconds.any():
        if columns.clock:
            cells = table.cells[columns.clock]
            times = replace(dates.read_clock(cells, cells, reading), days=times.days)
        elif "hour" in parts:
            seconds = parts["hour"] * HOUR_S + parts.get("minute", 0) * 60
            # Hours numbered from 1, with minutes into each.
            late = seconds.max() > DAY_S and parts["hour"].min() > 0
            times = replace(times, seconds=seconds - HOUR_S * late)
    offsets_s = zone_offsets_s(table.cells[columns.zone]) if columns.zone else times.offsets_s
    names = " ".join(filter(None, (columns.date, columns.clock, columns.parts.get("hour"))))
    ends = times.seconds.max() == DAY_S and times.seconds.min() > 0
    ends = ends or re.search(r"\b(end|ending)\b", words(names))
    if layout == "profile" and not np.ptp(times.days) and not reading.options.duplicates:
        # Times of day that start again are the next day's. Twelve such days could be months.
        each = len(np.unique(times.seconds))
        count, day = len(rows) // each, np.arange(len(rows)) // each
        rising = (np.diff(times.seconds[:each]) > 0).all()
        repeats = np.array_equal(times.seconds, np.tile(times.seconds[:each], count))
        if rising and repeats and each > 1 and count not in (1, 12) and count <= DAYS:
            reading.warn(f"it has no dates, so it was taken as {count} days from 1 January.")
            times = replace(times, days=times.days + day)
            layout = "typical" if count == DAYS else layout
    seconds = times.days * DAY_S + times.seconds
    if layout == "profile" and not ends:
        seconds = times.days * DAY_S + times.seconds % DAY_S  # 24:00 closes the same day
    return Stamps(seconds, rows, layout, offsets_s, zone_in(names), "end" if ends else None)


def _part(cells: pd.Series, part: str, reading: Reading) -> Array:
    def number(text: str) -> float:
        if whole := re.fullmatch(r"([0-9]{1,4})([.,]0*)?", text):
            return int(whole[1])
        return (month_number(text) or np.nan) if part == "month" else np.nan

    codes, spellings = pd.factorize(cells)
    values = np.array([number(text) for text in spellings], float)[codes]
    if part in ("year", "month"):
        # Tables made for print give a year or month only where it changes.
        values = np.where(cells == "", pd.Series(values).ffill(), values)
    low, high = _RANGES[part]
    bad = ~((values >= low) & (values <= high))
    if part == "year":
        bad |= (values >= 100) & (values < dates.FIRST_YEAR)
    dates.refuse(bad, cells, "an hour" if part == "hour" else f"a {part}", reading)
    return values


def _from_parts(
    table: Table, columns: TimeColumns, parts: dict[str, Array], reading: Reading
) -> tuple[Times, Layout]:
    ones = np.ones(len(table.cells))
    layout: Layout = "dated"
    if "year" in parts:
        year = dates.full_years(parts["year"], reading)
    elif "hour" in parts and parts.get("doy", ones * DAYS).max() <= 31:
        year, layout = ones * TYPICAL_YEAR, "profile"
    elif parts.keys() & {"day", "doy"} or not (columns.clock or "hour" in parts):
        leap = "doy" not in parts or parts["doy"].max() > DAYS
        year, layout = ones * (TYPICAL_YEAR - leap), "typical"
    else:
        year, layout = ones * TYPICAL_YEAR, "profile"
    if "doy" in parts:
        days = dates.days_from_parts(year, ones, ones) + parts["doy"] - 1
        days[days >= dates.days_from_parts(year + 1, ones, ones)] = np.nan
    else:
        days = dates.days_from_parts(year, parts.get("month", ones), parts.get("day", ones))
    return Times(days, 0 * ones), layout


def _shapes(count: int, reading: Reading) -> dict[str, Array]:
    """For each step that this many values could have, the first day of each period they span."""
    spans = {DAYS: _NEW_YEAR, DAYS + 1: _NEW_YEAR - (DAYS + 1)}  # the year before is a leap year
    if reading.kind in ("load", "price"):
        spans |= {1: _NEW_YEAR, 12: _MONTH_STARTS}
    shapes = {
        step: first_days
        for days, first_days in spans.items()
        for step, step_s in STEPS_S.items()
        if count * step_s == days * DAY_S and (step_s < DAY_S or days >= DAYS)
        if days != 12 or step_s == HOUR_S
    }
    return {"month": _MONTH_STARTS} if count == 12 else shapes


def _days_in_a_row(count: int, reading: Reading) -> dict[str, Array]:
    """As `_shapes`, for the steps at which a load or price fills whole days, but no year."""
    return {
        step: _NEW_YEAR
        for step, step_s in STEPS_S.items()
        if step_s < DAY_S and count * step_s % DAY_S == 0 and count * step_s < DAYS * DAY_S
        if reading.kind in ("load", "price")
    }


def _from_count(rows: Array, reading: Reading) -> Stamps:
    """Values without times are a year, some days or a day of each month, by their number."""
    places = np.arange(len(rows))
    if not _shapes(len(rows), reading):
        places = rows - rows[0]  # then the empty rows among them are gaps
    if not _shapes(places[-1] + 1, reading) and not _days_in_a_row(places[-1] + 1, reading):
        places = np.arange(len(rows))
    count = int(places[-1] + 1)
    shapes, some_days = _shapes(count, reading), _days_in_a_row(count, reading)
    if reading.options.step in some_days:
        shapes = some_days | shapes
    elif some_days and not shapes:
        cause = (
            f"it has no dates, so the time from one of its {count:,} values to the next is unknown."
        )
        raise reading.question(cause, "step", some_days)
    if not shapes:
        day = ", or values for whole days" if reading.kind in ("load", "price") else ""
        if reading.kind == "flow":
            day = ', or head the shares of a flow-duration table "Exceedance (%)"'
        raise reading.error(
            f"no column of dates was found, and {len(rows):,} values do not make a whole year. "
            f"Add dates such as 2020-03-31, or give 8,760 or 8,784 values for a year{day}."
        )
    step: str | None = reading.options.step if reading.options.step in shapes else None
    if step is None and len(shapes) > 1:
        cause = f"its {count} values could be one day, or 24 hours for each month."
        raise reading.question(cause, "step", shapes)
    chosen = step or next(iter(shapes))
    first_days, step_s = shapes[chosen], STEPS_S[chosen]
    period, place = np.divmod(places, count // len(first_days))
    is_year = chosen == "month" or count * step_s >= DAYS * DAY_S
    start = "1 January" if is_year else "midnight"
    reading.warn(
        f"it has no dates, so its {count:,} values were taken as one per {chosen} from {start}."
    )
    seconds = first_days[period] * DAY_S + place * step_s
    return Stamps(seconds, rows, "typical" if is_year else "profile", label="start")
