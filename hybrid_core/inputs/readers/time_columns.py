"""Which columns of a table tell the time."""

import re
from dataclasses import dataclass, field

from hybrid_core.inputs.readers.reading import Reading, Table, listed, words
from hybrid_core.inputs.readers.vocabulary import (
    CLOCK,
    NUMBER,
    SHARE,
    date_part,
    is_date,
    is_time_name,
    month_number,
    mostly,
)

_COUNTER_NAME = re.compile(r"|column \d+|[nti]|no|nr|row|step|hour of (the )?year")
_OTHER_DATE = re.compile(r"modif|updat|atualiz|actualiz|instal|suspens|creat|download|export")
_UNNAMED_PARTS = (("year", 1700, 2200), ("month", 1, 12), ("day", 1, 31), ("hour", 0, 24))


@dataclass(frozen=True)
class TimeColumns:
    date: str | None = None
    clock: str | None = None
    zone: str | None = None
    parts: dict[str, str] = field(default_factory=dict)
    """The columns for "year", "month", "day", "doy", "hour" and "minute"."""
    names: frozenset[str] = frozenset()
    """These and any other columns of times or row numbers, which cannot hold the values."""
    counter: str | None = None

    @property
    def used(self) -> list[str]:
        return [name for name in (self.date, self.clock, self.zone, *self.parts.values()) if name]


def find_time_columns(table: Table, reading: Reading) -> TimeColumns:
    samples = {name: sample[:: len(sample) // 20 + 1] for name, sample in table.samples.items()}
    dated = [name for name, cells in samples.items() if mostly([is_date(c) for c in cells])]
    clocks = [
        name for name, cells in samples.items() if mostly([CLOCK.fullmatch(c) for c in cells])
    ]
    counters = [name for name in samples if len(samples) > 1 and _is_counter(table, name)]
    named = [name for name in samples if date_part(name) and name not in dated + clocks]
    parts = _parts(table, [name for name in named if samples[name]])
    passed_over, has_parts = [*dated, *clocks], {"year", "month"} <= parts.keys()
    if all(len(set(table.samples[n])) == 1 or _OTHER_DATE.search(words(n)) for n in dated):
        # One date in every row is that of the station or the export, if another column has dates.
        numeric = [n for n in samples if not has_parts and _is_numeric_date(table, n)]
        dated = numeric if numeric or has_parts else dated
    if reading.options.time_column is not None:
        chosen = table.names[reading.choose("time_column", table.names, "")]
        if chosen in clocks:
            clocks = [chosen]
        elif chosen in parts.values() and chosen not in dated:
            dated = dated if chosen in (parts.get("hour"), parts.get("minute")) else []
        elif chosen not in counters:
            dated = [chosen]
    if not table.named and not dated:
        parts = _unnamed_parts(table)
    for name, cells in samples.items():
        if not dated and mostly([month_number(c) for c in cells]):
            parts.setdefault("month", name)
        elif is_time_name(name) and name not in dated and _span(table, name) in ((0, 23), (1, 24)):
            parts.setdefault("hour", name)
    if not (dated or clocks or parts):
        # Dates in an unknown spelling must be refused by name, and not passed over.
        dated = [n for n, cells in samples.items() if n not in counters and _is_unread(n, cells)]
    others = {*passed_over, *dated, *clocks, *named, *counters, *parts.values()}
    if dated:
        parts = {part: name for part, name in parts.items() if part in ("hour", "minute")}
    elif not (clocks or parts.keys() & {"month", "doy"}) and parts.keys() != {"hour"}:
        parts = {"hour": parts["hour"]} if len(table.cells) <= 24 and "hour" in parts else {}
    zone = next((n for n in samples if words(n) in ("tz cd", "tz", "time zone", "timezone")), None)
    date, clock = _date_column(table, dated, reading), min(clocks, key=_rank, default=None)
    return TimeColumns(date, clock, zone, parts, frozenset(others), next(iter(counters), None))


def _rank(name: str) -> tuple[bool, ...]:
    """Lowest for the start of the interval, on the clock that has no changes."""
    found = set(words(name).split())
    ends = found & {"end", "to", "until", "bis", "fin", "final", "fim", "hasta"}
    return bool(ends), "utc" not in found, "local" in found


def _date_column(table: Table, names: list[str], reading: Reading) -> str | None:
    """Of several, the one that dates the values, and not the station or the last edit."""
    names = [name for name in names if not _OTHER_DATE.search(words(name))] or names
    if len(names) < 2:
        return next(iter(names), None)
    variety = {name: table.cells[name].nunique() for name in names}
    names = [name for name in names if variety[name] > max(variety.values()) / 2]
    best = min(names, key=_rank)
    rivals = [name for name in names if name != best and _rank(name) == _rank(best)]
    rows = table.cells.iloc[:: len(table.cells) // 50 + 1]

    def mostly_differ(name: str, part: str) -> bool:
        pairs = zip(rows[name], rows[best], strict=True)
        return mostly([set(re.findall(part, a)) != set(re.findall(part, b)) for a, b in pairs])

    if any(mostly_differ(name, r"(?<!\d)(?:19|20)\d\d") for name in rivals):
        cause = "several columns hold dates, and they disagree."
        raise reading.question(cause, "time_column", [best, *rivals])
    if unread := [name for name in rivals if mostly_differ(name, r"[1-9]\d*")]:
        reading.warn(
            f'its times were read from "{best}", and not {listed(unread)}. '
            "Set time_column if that is wrong."
        )
    return best


def _span(table: Table, name: str) -> tuple[int, int] | None:
    """The least and greatest of a column of whole numbers."""
    if not mostly([c.isascii() and c.isdigit() for c in table.samples[name]], 0.9):
        return None
    cells = table.cells[name]
    numbers = [int(c) for c in cells[cells.str.fullmatch("[0-9]{1,9}")].unique()]
    return (min(numbers), max(numbers)) if numbers else None


def _is_counter(table: Table, name: str) -> bool:
    cells = table.cells[name]
    ends = {cells.iloc[0], cells.iloc[-1]}
    numbered = ends in ({"0", str(len(cells) - 1)}, {"1", str(len(cells))})
    is_label = _COUNTER_NAME.fullmatch(words(name)) or date_part(name) or is_time_name(name)
    is_value = not table.named and name == table.names[-1]
    return numbered and bool(is_label) and not is_value and cells.is_unique


def _parts(table: Table, names: list[str]) -> dict[str, str]:
    parts: dict[str, str] = {}
    for name in names:
        part = str(date_part(name))
        if part == "month" and "hour" in parts and "month" in parts:
            part = "minute"  # MM for the second time
        parts.setdefault(part, name)
    # "Min" is a minimum unless it stands beside an hour.
    if "hour" in parts and (minutes := [name for name in table.names if words(name) == "min"]):
        parts.setdefault("minute", minutes[0])
    # A running count of hours or days is no part of a date.
    if "hour" in parts and (_span(table, parts["hour"]) or (0, 0))[1] > 100:
        del parts["hour"]
    if "day" in parts and "month" not in parts:
        day = parts.pop("day")
        first, last = _span(table, day) or (0, 0)
        if 31 < last <= 366 or (first == 1 < last and parts.keys() - {"minute"} == {"hour"}):
            parts["doy"] = day
    if {"month", "day"} <= parts.keys():
        parts.pop("doy", None)
    return parts


def _is_numeric_date(table: Table, name: str) -> bool:
    """Digits such as 20200131, a spreadsheet's day numbers or Unix times."""
    cells = table.samples[name]
    leading = name == table.names[0] and name.startswith("column ") and len(table.names) > 1
    if not (is_time_name(name) or leading or date_part(name) in ("day", "month")):
        return False
    shape = r"\d{3,14}([.,]\d+)?" if is_time_name(name) else r"\d{5,14}([.,]\d+)?"
    numbers = mostly([NUMBER.fullmatch(c) and re.fullmatch(shape, c) for c in cells], 0.95)
    first = table.cells[name].iloc[0]
    return numbers and len(set(cells)) > len(cells) / 25 + 1 and len(re.split("[.,]", first)[0]) > 3


def _is_unread(name: str, cells: list[str]) -> bool:
    worded = [
        re.search(r"\d", c) and not (NUMBER.fullmatch(c) or SHARE.fullmatch(c)) for c in cells
    ]
    return is_time_name(name) and mostly(worded)


def _unnamed_parts(table: Table) -> dict[str, str]:
    """Year, month, day and hour in that order, in a table without a header."""
    parts: dict[str, str] = {}
    for name in table.names[:-1][:6]:
        part, low, high = _UNNAMED_PARTS[len(parts)]
        span = _span(table, name)
        if span and low <= span[0] and span[1] <= high:
            parts[part] = name
        elif parts:
            break
        if len(parts) == len(_UNNAMED_PARTS) or (
            len(parts) > 1 and not table.cells.duplicated(list(parts.values())).mean() > 0.4
        ):
            break
    return parts if len(parts) > 1 else {}
