"""Tables with months, days or times of day across the top, turned into one value a row."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from hybrid_core.inputs.readers.columns import kind_of
from hybrid_core.inputs.readers.dates import read_dates, refuse
from hybrid_core.inputs.readers.reading import Format, Reading, Table, words
from hybrid_core.inputs.readers.stations import spread_variables
from hybrid_core.inputs.readers.time_columns import find_time_columns
from hybrid_core.inputs.readers.vocabulary import (
    CLOCK,
    NUMBER,
    UNIT_NAME,
    YEAR,
    date_part,
    month_number,
    mostly,
)

_VALUE = "value"
_FLAGS = re.compile(r"status|flag|symbol|qual|calif|code|estado|\b(qc|f)\b")


def stack_wide(table: Table, form: Format, reading: Reading) -> tuple[Table, Format]:
    """The table in long form. One that is not wide is returned as it is."""
    if not table.named:
        table = _labelled(table)
        if table.named:
            reading.warn("it has no header, so its columns were taken to run from January or 0:00.")
    if by_day := _stack_days(table, form, reading):
        return by_day
    months, hours = _months(table.names), _hours(table.names)
    across = hours or months
    if not across:
        return spread_variables(table, reading), form
    side = replace(table, cells=table.cells.drop(columns=list(across)))
    # Monthly weather has a row for each variable.
    label = _row_label(side) if reading.kind == "weather" and not hours else None
    if label and not _year_columns(side):
        keys = side.cells[[]]
    else:
        keys = _row_keys(side, "month" if hours else "hour", reading)
    if label:
        units = side.named_like(UNIT_NAME)[:1]
        keys = keys.assign(variable=side.cells[label], **{u: side.cells[u] for u in units})
    reading.check_shape(len(keys) * len(across))
    long = keys.iloc[np.repeat(np.arange(len(keys)), len(across))].copy()
    labels = np.tile(list(across.values()), len(keys))
    if not hours and "year" in keys:
        long["year"] = _years(side, keys["year"], list(map(int, months.values())), reading)
    long["hour" if hours else "month"] = labels
    long[_VALUE] = table.cells[list(across)].to_numpy().ravel()
    # The unit may stand in the corner cell or beside each month.
    notes = "\n".join([table.notes, *table.names])
    name = "year × month table" if "year" in keys and not hours else "table of hours"
    name = name if hours or "year" in keys else "table of months"
    form = replace(form, name=name, column=_VALUE, time_label=None if hours else "start")
    table = replace(table, cells=long.astype("str"), notes=notes, named=True)
    return spread_variables(table, reading, "variable") if label else table, form


def _row_label(side: Table) -> str | None:
    """The column of words that says what each row holds."""
    worded = (n for n, cells in side.samples.items() if not any(map(NUMBER.fullmatch, cells)))
    return next((n for n in worded if "weather" in map(kind_of, side.samples[n])), None)


def day_columns(names: list[str]) -> dict[str, dict[str, int]]:
    """Each run of columns numbered 1 to 31, by the rest of their name."""
    runs: dict[str, dict[str, int]] = {}
    for name in names:
        if found := re.fullmatch(r"(\D*)([0-9]{1,2})(\D.*)?", name):
            rest = f"{found[1].strip(' _.')} {found[3] or ''}".strip()
            is_bare = re.fullmatch(r"[.d]?", rest.lower()) or date_part(rest) == "day"
            runs.setdefault(_VALUE if is_bare else rest, {})[name] = int(found[2])
    return {rest: run for rest, run in runs.items() if sorted(run.values()) == [*range(1, 32)]}


def _stack_days(table: Table, form: Format, reading: Reading) -> tuple[Table, Format] | None:
    """A row for each month, with its days across."""
    runs, wanted = day_columns(table.names), reading.options.column
    across = {name: rest for rest, run in runs.items() for name in run}
    if not runs or (wanted in table.names and wanted not in across):
        return None
    keys = _row_months(replace(table, cells=table.cells.drop(columns=list(across))), reading)
    if keys is None:
        return None
    names = [name for name in runs if not _FLAGS.search(words(name))] or list(runs)
    names = [name for name in names if kind_of(name) == reading.kind] or names
    cause = f"it is not clear which days' columns hold the {reading.kind}."
    name = (
        across.get(wanted or "") or names[len(names) > 1 and reading.choose("column", names, cause)]
    )
    reading.answer(column=None, time_column=None)
    reading.check_shape(len(keys) * 31)
    long = keys.iloc[np.repeat(np.arange(len(keys)), 31)].assign(
        day=np.tile(list(runs[name].values()), len(keys)),
        **{name: table.cells[list(runs[name])].to_numpy().ravel()},
    )
    if (long[name] != "").any():
        long = long[long[name] != ""]
    notes = "\n".join([table.notes, *(n for n in table.names if n not in across)])
    form = replace(form, name="month × day table", column=name)
    return replace(table, cells=long.astype("str"), notes=notes), form


def _row_months(side: Table, reading: Reading) -> pd.DataFrame | None:
    """The year and month of each row, if each row is a month."""
    columns = find_time_columns(side, reading)
    units = side.cells[side.named_like(UNIT_NAME)]
    if columns.date is None:
        parts = {p: side.cells[n] for p, n in columns.parts.items() if p in ("year", "month")}
        if years := _year_columns(side):
            parts.setdefault("year", side.cells[years[0]])
        monthly = "month" in parts and not columns.parts.keys() & {"day", "doy"}
        # Filled now, as the days of a row that leaves its year out may all be blank.
        filled = {part: cells.mask(cells == "").ffill().fillna("") for part, cells in parts.items()}
        return units.assign(**filled) if monthly else None
    # Of 01/02/2020 and 01/03/2020, the part that changes is the month.
    for order in ("day-first", "month-first"):
        times = read_dates(side.cells[columns.date], Format(date_order=order), reading)
        days = pd.to_datetime(times.days, unit="D")
        if days.to_period("M").nunique() == days.nunique() and not days.hasnans:
            return units.assign(**{"year": days.year} if times.has_year else {}, month=days.month)
    return None


def _labelled(table: Table) -> Table:
    """Names for a table without a header, where its shape tells what they are."""
    months = [str(month) for month in range(1, 13)]
    if table.cells.shape in ((24, 12), (1, 12)):
        names = months
    elif table.cells.shape in ((12, 24), (1, 24)):
        names = [str(hour) for hour in range(24)]
    elif len(table.names) == 13 and _year_columns(table)[:1] == table.names[:1]:
        names = ["year", *months] if table.cells.iloc[:, 0].is_unique else []
    else:
        names = []
    return replace(table, cells=table.cells.set_axis(names, axis=1), named=True) if names else table


def _months(names: list[str]) -> dict[str, str]:
    found = {n: m for n in names if (m := max(map(month_number, words(n).split()), default=0))}
    if not found:
        found = {name: int(name) for name in names if re.fullmatch("[0-9]{1,2}", name)}
    complete = sorted(found.values()) == list(range(1, 13))
    return {name: str(month) for name, month in found.items()} if complete else {}


def _hours(names: list[str]) -> dict[str, str]:
    clocks = {name: name for name in names if CLOCK.fullmatch(name)}
    if len(clocks) in (24, 48, 96, 144, 288):
        return clocks
    numbered = (re.fullmatch(r"(?i)(?:h|he|hr|hour)?[ _]?([0-9]{1,2})", name) for name in names)
    found = {match[0]: match[1] for match in numbered if match}
    return found if len(found) == 24 else {}


def _row_keys(side: Table, counted_part: str, reading: Reading) -> pd.DataFrame:
    """The columns that say which year, day or hour a row is."""
    years = _year_columns(side)
    if years and counted_part == "hour":
        days = [name for name in side.names if date_part(name) == "day"]
        return side.cells[days].assign(year=side.cells[years[0]])
    columns = find_time_columns(side, reading)
    names = [name for name in (columns.date, columns.clock, *columns.parts.values()) if name]
    if names:
        return side.cells[names]
    count = 12 if counted_part == "month" else 24
    if len(side.cells) == 1:
        return side.cells[[]]
    if len(side.cells) != count:
        raise reading.error(
            f"its rows have no years or dates, and there are not {count} of them, one for each "
            f"{counted_part}. Add a first column that says what each row is."
        )
    return pd.DataFrame({counted_part: np.arange(count) + (count == 12)}, side.cells.index)


def _year_columns(side: Table) -> list[str]:
    """Columns of years, the earliest first."""
    years = [
        name
        for name, cells in side.samples.items()
        if mostly([YEAR.fullmatch(cell) for cell in cells], 0.9)
        and not re.search("tot|sum|mean|annual|av", words(name))
    ]
    return sorted(years, key=lambda name: side.samples[name][0])


def _years(side: Table, cells: pd.Series, months: list[int], reading: Reading) -> list[str]:
    """The calendar year of each cell. A water year's row runs over two."""
    cells = cells.mask(cells == "").ffill().fillna("")
    refuse(~cells.str.fullmatch(YEAR.pattern).to_numpy(), cells, "a year", reading)
    first = months[0] if (months[1] - months[0]) % 12 == 1 else months[-1]
    years = cells.str.replace("[^0-9]", "", regex=True).str[:4].astype(int).to_numpy()
    both_given = len(_year_columns(side)) > 1 or cells.str.contains("[-/]").all()
    if first > 1 and not both_given:
        if reading.options.time_label is None:
            raise reading.question(
                f"its rows do not start in January, so {years[0]} could be the year in which a "
                "row starts or the one in which it ends.",
                "time_label",
                ("start", "end"),
                cells.index[0],
            )
        years = years - (reading.options.time_label == "end")
    return [str(year) for year in (years[:, None] + (np.array(months) < first)).ravel()]
