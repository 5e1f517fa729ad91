"""Dates and times of day, in any usual spelling, as seconds."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from hybrid_core.common.arrays import TYPICAL_YEAR, Array
from hybrid_core.inputs.readers.clock import zone_offsets_s
from hybrid_core.inputs.readers.numbers import as_floats
from hybrid_core.inputs.readers.reading import Format, Reading
from hybrid_core.inputs.readers.vocabulary import month_number
from hybrid_core.inputs.record import DAY_S, HOUR_S
from hybrid_core.study.fields import shown

FIRST_YEAR, LAST_YEAR = 1700, 2200
_EXCEL_EPOCH_DAYS = 25_569
_TIME = (
    r"(?P<hour>[0-9]{1,2})(?:[:h](?P<minute>[0-9]{2})?)?(?::(?P<second>[0-9]{2}(?:\.[0-9]+)?))?"
    r" ?(?P<half>[ap]\.?m\.?)? ?\(?(?P<zone>(?:utc|gmt)?[-+][0-9]{2}:?[0-9]{0,2}|[a-z]{1,4})?\)?"
)
_DATE = (
    r"^(?P<a>[0-9]{1,4}|[a-zà-ÿ]+)[-/. ,年]*(?P<b>[0-9]{1,4}|[a-zà-ÿ]+)"
    r"(?:[-/. ,月]*(?P<c>[0-9]{1,4}))?[.日z]?$"
)
_YEAR_FIRST = r"(1[7-9]|2[01])\d\d(0[1-9]|1[0-2])([0-3]\d([0-2]\d(\d\d){0,2})?)?(\.0+)?"
_YEAR_LAST = r"^([0-3]?\d)([0-3]\d)((?:1[89]|20)\d\d)$"
_WEEKDAY = r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? "


@dataclass(frozen=True)
class Times:
    """Days since 1970 (NaN for one that does not exist) and seconds into the day."""

    days: Array
    seconds: Array
    offsets_s: Array | None = None
    has_year: bool = True


def read_dates(cells: pd.Series, form: Format, reading: Reading) -> Times:
    """A column of dates, each with or without a time of day. An interval gives its start."""
    text = cells.str.lower().str.replace("[\u00a0\u202f]", " ", regex=True)
    text = text.str.replace(r"\s+[-–]\s+.{8,}$", "", regex=True)
    if text.str.fullmatch(_YEAR_LAST).all() and not text.str.fullmatch(_YEAR_FIRST).all():
        text = text.str.replace(_YEAR_LAST, r"\1/\2/\3", regex=True)
    if text.str.fullmatch(r"[0-9]+([.,][0-9]+)?").mean() > 0.5:
        if (times := _counted_dates(text, cells, reading)) is not None:
            return times
        text = text.str.replace(r"\.0+$", "", regex=True)
    if text.str.match("[0-9]{6}").any():
        for compact, spelt in (
            (r"^(\d{4})(\d\d)(\d\d)[:t _]?(\d\d):?(\d\d):?(\d\d)", r"\1-\2-\3 \4:\5:\6"),
            (r"^(\d{4})(\d\d)(\d\d)[:t _]?(\d\d):?(\d\d)", r"\1-\2-\3 \4:\5"),
            (r"^(\d{4})(\d\d)(\d\d)[:t _]?(\d\d)$", r"\1-\2-\3 \4:00"),
            (r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3"),
            (r"^(\d{4})(\d\d)$", r"\1-\2"),
        ):
            text = text.str.replace(compact, spelt, regex=True)
    text = text.str.replace(r"( [0-9]{1,2})\.([0-5][0-9])(\.00)?$", r"\1:\2", regex=True)
    # Dates and times of day both repeat, so each spelling is parsed once.
    cut = r"(?:[ _,]+|t)([0-9]{1,2}(?::[0-9]|h| ?[ap]m).*)$"
    marked = text.str.replace(cut, r"|\1", regex=True)
    days, has_year = _days(marked.str.replace(r"\|.*", "", regex=True), cells, form, reading)
    clock = read_clock(marked.str.replace(r"^[^|]*\|?", "", regex=True), cells, reading)
    return Times(days, clock.seconds, clock.offsets_s, has_year)


def read_clock(text: pd.Series, cells: pd.Series, reading: Reading) -> Times:
    """Times of day, on day 0. An empty one is midnight."""
    codes, spellings = pd.factorize(text)
    tidy = pd.Series(spellings).str.lower().replace("", "0")
    tidy = tidy.str.replace(
        r"^([0-9]{1,2}:[0-9]{2}) ?[-–] ?[0-9]{1,2}:[0-9]{2}$", r"\1", regex=True
    )
    parts = _extract(tidy, f"^{_TIME}$")
    hour, minute, second = (as_floats(parts[name]) for name in ("hour", "minute", "second"))
    half = parts["half"].str[:1].to_numpy()
    hour = np.where(half == "", hour, hour % 12 + 12 * (half == "p"))
    seconds = hour * HOUR_S + np.nan_to_num(minute) * 60 + np.nan_to_num(second).round()
    refuse((~(hour <= 24) | (minute > 59) | (second > 60))[codes], cells, "a time", reading)
    offsets_s = zone_offsets_s(parts["zone"])
    return Times(
        np.zeros(len(codes)), seconds[codes], None if offsets_s is None else offsets_s[codes]
    )


def days_from_parts(year: Array, month: Array, day: Array) -> Array:
    """Days since 1970, and NaN for a day that its month does not have."""
    months = ((year - 1970) * 12 + month - 1).astype("int64").astype("datetime64[M]")
    first, following = ((months + n).astype("datetime64[D]").astype(float) for n in (0, 1))
    return np.where(day <= following - first, first + day - 1, np.nan)


def full_years(years: Array, reading: Reading) -> Array:
    """Years with a century. Two-digit ones are kept in one unbroken run."""
    short = np.unique(years[years < 100])
    if not len(short):
        return years
    gaps = np.diff(short, append=short[0] + 100)
    last = short[gaps.argmax()]
    century = 2000 if last < 50 or last < short[-1] else 1900
    full = np.where(years < 100, years + century - 100 * (years > last), years)
    span = " to ".join(f"{year:.0f}" for year in sorted({full.min(), full.max()}))
    reading.warn(f"its two-digit years were read as {span}.")
    return full


def refuse(bad: Array, cells: pd.Series, what: str, reading: Reading) -> None:
    """Stop at the first cell that is marked bad."""
    if bad.any():
        at = bad.argmax()
        raise reading.error(
            f'{shown(cells.iloc[at])} in column "{cells.name}" is not {what} that can be read. '
            "Correct or remove the row. A date and time such as 2020-03-31 14:00 always works.",
            cells.index[at],
        )


def _extract(text: pd.Series, pattern: str) -> pd.DataFrame:
    # pandas' own extract runs row by row.
    found = pc.extract_regex(pa.array(text), pattern)
    parts = {f.name: pc.struct_field(found, f.name).to_pandas() for f in found.type}
    return pd.DataFrame(parts).astype("str").fillna("")


def _counted_dates(text: pd.Series, cells: pd.Series, reading: Reading) -> Times | None:
    """Spreadsheet day numbers or Unix times. None for digits such as 20200131."""
    if text.str.fullmatch(_YEAR_FIRST).mean() > 0.9:
        return None
    refuse(~text.str.fullmatch(r"[0-9]{1,14}([.,][0-9]+)?").to_numpy(), cells, "a date", reading)
    numbers = as_floats(text.str.replace(",", "."))
    middle = np.median(numbers)
    refuse((numbers > 1e5) & (numbers < 1e8), cells, "a date", reading)
    if middle < 1e6:
        seconds = ((numbers - _EXCEL_EPOCH_DAYS) * 1440).round() * 60
        reading.warn(f'the numbers in column "{cells.name}" were read as spreadsheet dates.')
    else:
        seconds = (numbers / (1000 if middle > 1e11 else 1)).round()
    refuse(seconds > (LAST_YEAR - 1970) * 365 * DAY_S, cells, "a date", reading)
    return Times(seconds // DAY_S, seconds % DAY_S, None if middle < 1e6 else np.zeros(len(cells)))


def _days(text: pd.Series, cells: pd.Series, form: Format, reading: Reading) -> tuple[Array, bool]:
    codes, spellings = pd.factorize(text)
    examples = cells.iloc[np.unique(codes, return_index=True)[1]]
    tidy = pd.Series(spellings).str.replace(_WEEKDAY, "", regex=True)
    tidy = tidy.str.replace(r" de |m(0[1-9]|1[0-2])$", r" \1", regex=True)
    parts = _extract(tidy.str.replace(r"([0-9])(st|nd|rd|th|er)\b", r"\1", regex=True), _DATE)
    (a, a_named), (b, b_named), (c, _) = (_field(parts[name]) for name in "abc")
    refuse(np.isnan(a + b), examples, "a date", reading)
    year_first = parts["a"].str.fullmatch("[0-9]{4}").to_numpy()
    has_year = True
    if not np.isnan(c).all():
        refuse(np.isnan(c), examples, "a date", reading)
        # In 20-03-31 the year is the end that changes least often.
        if c.max() <= 31 and np.count_nonzero(np.diff(a)) < np.count_nonzero(np.diff(c)) / 12:
            year_first = ~a_named if not (b > 12).any() else year_first
        year, first, second = np.where(year_first, [a, b, c], [c, a, b])
    elif year_first.any() or (b > 31).any() or (a_named.all() and _is_monthly(a)):
        year, first = np.where(year_first, [a, b], [b, a])
        second, year_first = np.ones(len(a)), np.ones(len(a), bool)
    else:
        year, first, second, has_year = np.full(len(a), TYPICAL_YEAR - 1), a, b, False
    unsure = ~(year_first | a_named | b_named)
    day_first = b_named & ~year_first
    if unsure.any() and _is_day_first(
        first[unsure], second[unsure], examples[unsure], form, reading
    ):
        day_first = day_first | unsure
    month, day = np.where(day_first, [second, first], [first, second])
    day = np.maximum(day, 1) if not day.any() else day  # GRDC dates a month as its day 00
    year = full_years(year, reading)
    known = (year >= FIRST_YEAR) & (year <= LAST_YEAR) & (month >= 1) & (month <= 12)
    refuse(~known | (day < 1) | (day > 31), examples, "a date", reading)
    return days_from_parts(year, month, day)[codes], has_year


def _is_monthly(months: Array) -> bool:
    """Whether "Jan-20" is January 2020, and not the 20th: then the month changes every row."""
    return len(months) > 1 and bool(np.diff(months).all())


def _field(cells: pd.Series) -> tuple[Array, Array]:
    """One field of the dates as numbers, and where it is a month's name."""
    named = ~cells.str.fullmatch("[0-9]*").to_numpy()
    numbers = as_floats(cells.mask(named, "")).copy()
    months = {word: month_number(word) or np.nan for word in cells[named].unique()}
    numbers[named] = cells[named].map(months).to_numpy(float)
    return numbers, named


def _is_day_first(
    first: Array, second: Array, examples: pd.Series, form: Format, reading: Reading
) -> bool:
    proofs = {"day-first": first > 12, "month-first": second > 12}
    proven = [order for order, proof in proofs.items() if proof.any()]
    wanted: str | None = reading.options.date_order
    if wanted or len(proven) == 2:
        order = wanted or max(proofs, key=lambda name: proofs[name].sum())
        against = proofs["month-first" if order == "day-first" else "day-first"]
        why = "as date_order is set" if wanted else "like the others"
        refuse(against, examples, f"a {order} date, {why},", reading)
        return order == "day-first"
    if proven or form.date_order:
        return (proven[0] if proven else form.date_order) == "day-first"
    if (first == second).all():
        return True
    at = (first != second).argmax()
    raise reading.question(
        f'{shown(examples.iloc[at])} in column "{examples.name}" could have the day or the month '
        "first, and no other row tells which.",
        "date_order",
        proofs,
        examples.index[at],
    )
