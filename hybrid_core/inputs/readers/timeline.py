"""Rows onto an even time axis: the step, the clock, typical years and repeated times."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import TYPICAL_YEAR, Array
from hybrid_core.common.errors import counted
from hybrid_core.inputs.readers.clock import standard_time
from hybrid_core.inputs.readers.dates import days_from_parts
from hybrid_core.inputs.readers.reading import MAX_ROWS, MAX_YEARS, Format, Reading
from hybrid_core.inputs.readers.stamps import STEPS_S, Stamps
from hybrid_core.inputs.record import DAY_S, HOUR_S, MONTH_SECONDS, Layout

_EVEN_STEPS_S = np.array(
    [60 * m for m in (1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60, 120, 180, 240, 360, 480, 720, 1440)]
)


@dataclass(frozen=True)
class Timeline:
    """Values in the file's own units, by the start of their step."""

    table: pd.DataFrame
    step_s: int
    layout: Layout
    utc_offset_h: float | None
    phase_s: float
    """How far into its step a time stamp lies."""
    averaged: bool
    """Whether some steps are the mean of finer rows."""


def lay_out(stamps: Stamps, values: pd.DataFrame, form: Format, reading: Reading) -> Timeline:
    """The first column of `values` is the main one."""
    values = values.set_axis(stamps.rows)
    stamps, values = _real_dates(stamps, values, reading)
    step_s = _step_s(stamps.seconds, reading)
    seconds, offset_h = stamps.seconds, None
    if _labels_end(stamps, step_s, form, reading):
        seconds = seconds - step_s
    layout = stamps.layout
    if layout == "dated" and _is_typical(seconds, step_s, form):
        layout = "typical"
    if step_s < DAY_S:
        valid = values.iloc[:, 0].notna().to_numpy()
        stamps = replace(stamps, seconds=seconds, layout=layout)
        seconds, offset_h = _on_one_clock(stamps, valid, step_s, form, reading)
    if layout == "typical":
        seconds = _on_typical_year(seconds, step_s, reading)
    kept = ~np.isnan(seconds)
    table = _without_repeats(seconds[kept].astype("int64"), values[kept], reading)
    seconds = table.index.to_numpy()
    phase_s = float(np.median(seconds % step_s)) if step_s < DAY_S else 0.0
    table, averaged = _by_step(table, step_s, reading)
    if layout == "dated" and step_s < DAY_S and reading.kind in ("load", "price"):
        table, layout = _as_profile(table, step_s)
    index = _axis(table.index, step_s, layout, reading)
    return Timeline(table.reindex(index), step_s, layout, offset_h, phase_s, averaged)


def _real_dates(
    stamps: Stamps, values: pd.DataFrame, reading: Reading
) -> tuple[Stamps, pd.DataFrame]:
    real = ~np.isnan(stamps.seconds)
    valid = values.iloc[:, 0].notna().to_numpy()
    if not (real & valid).any():
        raise reading.error(f"it has no valid {reading.kind} value. Check the file's period.")
    if (lost := valid & ~real).any():
        reading.warn(
            f"{counted(lost.sum(), 'value')} on dates that do not exist, such as 30 February, "
            f"had to be left out. The first is in row {stamps.rows[lost][0]}."
        )
    offsets_s = None if stamps.offsets_s is None else stamps.offsets_s[real]
    kept = replace(
        stamps, seconds=stamps.seconds[real], rows=stamps.rows[real], offsets_s=offsets_s
    )
    return kept, values[real]


def _step_s(seconds: Array, reading: Reading) -> int:
    gaps = np.diff(np.unique(seconds))
    if not len(gaps):
        raise reading.error(
            "all its rows are for one time. Give a row for each step, or set time_column."
        )
    if reading.options.step:
        return STEPS_S[reading.options.step]
    lengths, counts = np.unique(gaps, return_counts=True)
    usual = lengths[counts.argmax()] if counts.max() > len(gaps) / 3 else np.median(gaps)
    if 27 * DAY_S <= usual <= 32 * DAY_S:
        return MONTH_SECONDS
    if usual > 1.5 * DAY_S:
        apart = f"its rows are about {usual / DAY_S:,.0f} days apart"
        if usual > 32 * DAY_S or len(gaps) == 1:
            raise reading.error(f"{apart}. Give a value at least every month.")
        cause = f"{apart}. They can be single days with gaps between, or be averaged by month."
        raise reading.question(cause, "step", ("day", "month"))
    # Where the step changes part way, the coarser one serves both parts.
    steady = gaps[2:][(gaps[2:] == gaps[1:-1]) & (gaps[2:] == gaps[:-2]) & (gaps[2:] <= DAY_S)]
    lengths, counts = np.unique(steady, return_counts=True)
    usual = lengths[(lengths * counts > 0.1 * steady.sum()) & (counts > 24)].max(initial=usual)
    return int(_EVEN_STEPS_S[np.searchsorted(_EVEN_STEPS_S, min(0.95 * usual, DAY_S))])


def _labels_end(stamps: Stamps, step_s: int, form: Format, reading: Reading) -> bool:
    if step_s >= DAY_S:
        return False
    if label := reading.options.time_label or form.time_label:
        return label == "end"
    first, last = pd.to_datetime([stamps.seconds.min() - step_s, stamps.seconds.max()], unit="s")
    whole = all(t == t.normalize() and t.is_year_start for t in (first, last))
    unzoned = stamps.offsets_s is None and not (form.time_zone or reading.options.time_zone)
    ends = stamps.label == "end" or (whole and unzoned)
    if ends:
        reading.warn(
            "its times were read as the end of each step. Set time_label if that is wrong."
        )
    return ends


def _on_one_clock(
    stamps: Stamps, valid: Array, step_s: int, form: Format, reading: Reading
) -> tuple[Array, float | None]:
    if stamps.offsets_s is not None:
        utc, offset_s = stamps.seconds - stamps.offsets_s, stamps.offsets_s.min()
        if offset_s % step_s and not (utc % step_s).any():
            offset_s = 0  # the steps begin on UTC's hours, not on the local ones
        return utc + offset_s, float(offset_s / HOUR_S)
    zone = reading.options.time_zone or form.time_zone or stamps.zone or form.noted_zone
    if stamps.layout == "profile" or (zone is None and stamps.layout == "typical"):
        return stamps.seconds, None
    return standard_time(stamps.seconds, valid, stamps.rows, step_s, zone, reading)


def _is_typical(seconds: Array, step_s: int, form: Format) -> bool:
    """Whether the rows are twelve months, each taken from a year of its own."""
    months, counts = np.unique(seconds.astype("datetime64[s]").astype("M8[M]"), return_counts=True)
    full = months[counts > counts.max() / 2].astype(int)
    if len(full) != len(set(full % 12)) or step_s > DAY_S:
        return False
    return form.typical or (len(full) == 12 and int((np.diff(full) > 1).sum()) > 2)


def _on_typical_year(seconds: Array, step_s: int, reading: Reading) -> Array:
    stamps = pd.to_datetime(seconds, unit="s")
    month, day = stamps.month.to_numpy(float), stamps.day.to_numpy(float)
    leap_day = (month == 2) & (day == 29)
    year = TYPICAL_YEAR - (leap_day.sum() > DAY_S / step_s / 2)
    first = days_from_parts(np.full(len(day), year), np.nan_to_num(month, nan=1), np.ones(len(day)))
    laid = (first + day - 1) * DAY_S + seconds % DAY_S
    # A stray 29 February is the midnight that ends the 28th, unless 1 March has its own row.
    stray = leap_day & np.isin(laid, laid[~leap_day])
    # The step that ends on 1 March starts on the 28th, if that has no such row.
    moved = stray & ~np.isin(laid - DAY_S, laid[~leap_day])
    laid, stray = laid - DAY_S * moved, stray & ~moved
    if stray.any():
        reading.warn(f"{counted(stray.sum(), 'row')} of 29 February had to be left out.")
    return np.where(stray, np.nan, laid)


def _without_repeats(seconds: Array, values: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    table = values.set_axis(seconds)
    if table.index.is_unique:
        return table.sort_index()
    groups, rule = table.groupby(level=0), reading.options.duplicates
    main = groups[table.columns[0]]
    differ = (main.transform("max") > main.transform("min")).to_numpy()
    if differ.any() and rule is None:
        when = seconds[differ][0]
        same = values.iloc[:, 0][seconds == when].dropna()
        other = same[same != same.iloc[0]]
        raise reading.question(
            f"its time is also in row {same.index[0]}, with another value ({other.iloc[0]:g} "
            f"against {same.iloc[0]:g}). This affects {counted(differ.sum(), 'row')}. If the file "
            "holds several stations, set station.",
            "duplicates",
            ("first", "last", "mean"),
            other.index[0],
        )
    how = f", keeping the {rule} value" if differ.any() else ""
    reading.warn(f"{counted(len(table) - groups.ngroups, 'repeated row')} had to be merged{how}.")
    return groups.agg(rule or "first")


def _by_step(table: pd.DataFrame, step_s: int, reading: Reading) -> tuple[pd.DataFrame, bool]:
    seconds = table.index.to_numpy()
    if step_s == MONTH_SECONDS:
        starts = seconds.astype("M8[s]").astype("M8[M]")
    else:
        # A logger's 11:59:58 belongs to noon.
        starts = ((seconds + min(step_s // 20, 59)) // step_s * step_s).astype("M8[s]")
    table = table.set_axis(pd.DatetimeIndex(starts.astype("M8[us]")))
    if table.index.is_unique:
        return table, False
    reading.warn(f"rows closer together than its step ({step_name(step_s)}) were averaged.")
    return table.groupby(level=0).mean(), True


def _as_profile(table: pd.DataFrame, step_s: int) -> tuple[pd.DataFrame, Layout]:
    """One whole day, or one of each month, is a profile whatever its dates."""
    days = table.index.normalize()
    months = sorted(days.unique().month)
    if len(table) * step_s != len(months) * DAY_S or months not in ([months[0]], [*range(1, 13)]):
        return table, "dated"
    later = (days.month.to_numpy() - months[0]).astype("m8[M]")
    firsts = pd.DatetimeIndex((np.datetime64(f"{TYPICAL_YEAR}-01") + later).astype("M8[us]"))
    return table.set_axis(firsts + (table.index - days)).sort_index(), "profile"


def _axis(found: pd.DatetimeIndex, step_s: int, layout: Layout, reading: Reading) -> pd.Index:
    step = "MS" if step_s == MONTH_SECONDS else pd.Timedelta(seconds=step_s)
    if layout == "profile":
        days = found.normalize().unique()
        whole = days[-1].day_of_year == len(days) or (len(days) == 12 and (days.day == 1).all())
        if not whole or step_s >= DAY_S or reading.kind in ("flow", "weather"):
            raise reading.error(
                "it has times of day but no dates. Add dates. Only a load or a price can be "
                "some days from midnight to midnight, or one such day for each of the 12 months."
            )
        offsets = pd.to_timedelta(np.arange(0, DAY_S, step_s), unit="s")
        return pd.DatetimeIndex(
            (days.to_numpy()[:, None] + offsets.to_numpy()).ravel(), dtype="M8[us]"
        )
    span_s = (found[-1] - found[0]).total_seconds()
    if span_s > MAX_YEARS * 12 * MONTH_SECONDS or span_s / step_s > MAX_ROWS:
        raise reading.error(
            f"it runs from {found[0]:%Y-%m-%d} to {found[-1]:%Y-%m-%d} in steps of "
            f"{step_name(step_s)}, and the limits are {MAX_YEARS} years and {MAX_ROWS:,} steps. "
            "Check those two dates, or keep a shorter period."
        )
    return pd.date_range(found[0], found[-1], freq=step, unit="us")


def step_name(step_s: int) -> str:
    sizes = {"month": MONTH_SECONDS, "day": DAY_S, "hour": HOUR_S, "minute": 60}
    return next(counted(step_s // s, name) for name, s in sizes.items() if step_s % s == 0)
