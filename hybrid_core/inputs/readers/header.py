"""Where the data starts and ends among a file's rows, and what its columns are called."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from hybrid_core.inputs.readers.reading import Reading, Table, folded, spread
from hybrid_core.inputs.readers.splitting import split_cells, split_line
from hybrid_core.inputs.readers.stated import plain_figures
from hybrid_core.inputs.readers.units import is_unit
from hybrid_core.inputs.readers.vocabulary import NO_VALUE, NUMBER, YEAR, is_date, is_datum, mostly
from hybrid_core.study.fields import shown

_MAX_NOTE_ROWS = 300
_MAX_NAME_CHARS = 150
# Cells of the rows that loggers and the USGS put between the names and the data.
_FILLER = re.compile(
    r"|-+|\d+[sdn]|avg|smp|tot|ts|rn|[%$€£]|[(\[].*[)\]]|[ymdh]{2,4}\W[ymdh\W]+|utc|[cew]et/[cew]est"
)


def find_table(text: str, reading: Reading, separator: str | None = None) -> Table:
    """The table in a text, without the titles, notes and totals round it."""
    cells, comments, separator = split_cells(text, reading, separator)
    sample = cells.loc[spread(cells.index.to_series())].to_numpy().tolist()
    filled, key, is_key = _data_columns(sample)
    head = cells.iloc[:_MAX_NOTE_ROWS].to_numpy().tolist()
    start = _first_row(head, filled, key, is_key) if filled else None
    if start is None:
        raise reading.error(
            f"no rows of {reading.kind} data were found. Give a table with a row for each time."
        )
    tail = cells.iloc[start:].iloc[-_MAX_NOTE_ROWS:].to_numpy().tolist()
    last = max((i for i, row in enumerate(tail) if is_key(row[key])), default=len(tail) - 1)
    below = tail[last + 1 :]
    body = cells.iloc[start : len(cells) - len(below)]
    for number, row in zip(cells.index[len(cells) - len(below) :], below, strict=True):
        if any(NUMBER.fullmatch(row[i]) for i in filled):
            reading.warn(f"row {number} ({shown(row[key])}), below the data, was left out.")

    above = head[:start]
    names = _names(above, filled) or _commented_names(comments, body, filled, separator)
    if above and above[-1][0].upper() == "DATA PERIODS":
        names = []  # the last line of an EPW file's header names no columns
    elif separator == ",":
        _check_width(body, names, filled, reading)
    for row in above[:-4:-1] if names else ():
        if row[key] and names[key].startswith(row[key]):
            body, names = _joined(body, row, names, key, reading)
            break
        if row[key]:
            body = body[body[key] != row[key]]  # its row of units
    above = list(map(plain_figures, above))
    notes = [*comments.values(), *(" ".join(filter(None, row)) for row in above + below)]
    body = body.set_axis(_distinct(names, body.shape[1]), axis=1)
    has_name = np.array(_padded(names, body.shape[1])) != ""
    body = body.loc[:, (body != "").any().to_numpy() | has_name]
    return Table(body, "\n".join(notes[: 3 * _MAX_NOTE_ROWS]), separator, bool(names), above)


def _joined(
    body: pd.DataFrame, header: list[str], names: list[str], key: int, reading: Reading
) -> tuple[pd.DataFrame, list[str]]:
    """Where files were joined the header comes again, perhaps with other columns."""

    def bare(row: list[str]) -> list[str]:
        return [re.sub(r"\b(19|20)\d\d\b", "", folded(cell)) for cell in row]

    again, known, names = body[key] == header[key], bare(header), _padded(names, len(header))
    if all(bare(row) == known for row in body[again].drop_duplicates().to_numpy().tolist()):
        return body[~again], names
    if again.sum() > _MAX_NOTE_ROWS:
        raise reading.error("it holds many tables with different columns. Keep only one.")
    blocks = []
    for number, block in body.groupby(again.cumsum()):
        if number and bare(own := block.iloc[0].tolist()) != known[: len(header)]:
            named = {name: i for i, name in enumerate(bare(own)) if name}
            names += [own[i] for name, i in named.items() if name not in known]
            known += [name for name in named if name not in known]
            reading.check_shape(len(body), len(known))
            block = block[list(named.values())].set_axis([known.index(n) for n in named], axis=1)
        blocks.append(block.iloc[min(number, 1) :])
    return pd.concat(blocks).sort_index(axis=1).astype("str").fillna(""), names


def _data_columns(sample: list[list[str]]) -> tuple[list[int], int, Callable[[str], bool]]:
    """The columns that hold data, the one that marks a data row, and the test of its cells."""
    columns = list(zip(*sample, strict=True))
    counts = [sum(map(is_datum, filter(None, column))) for column in columns]
    most = max(counts, default=0)
    filled = [i for i, count in enumerate(counts) if count > most / 4]
    dates = {i: sum(map(is_date, columns[i])) for i in filled if counts[i] > most / 2}
    if dated := [i for i, count in dates.items() if count > counts[i] / 2]:
        return filled, max(dated, key=dates.__getitem__), is_date
    full = [i for i in filled if counts[i] >= 0.9 * most]
    # A year × month table is as full in its months, and may have totals under them.
    near = [i for i in filled if i in full or counts[i] >= most - 5]
    years = [i for i in near if sum(bool(YEAR.fullmatch(c)) for c in columns[i]) > 0.9 * counts[i]]
    return filled, [*years, *full, 0][0], lambda c: is_datum(c) or bool(c and NO_VALUE.fullmatch(c))


def _first_row(
    rows: list[list[str]], filled: list[int], key: int, is_key: Callable[[str], bool]
) -> int | None:
    def is_header(row: list[str]) -> bool:
        named = [not is_datum(row[i]) and not NO_VALUE.fullmatch(row[i]) for i in filled]
        return not is_key(row[key]) and sum(named) >= min(2, len(filled))

    def names_periods(row: list[str]) -> bool:
        """Months or hours across the top look like data, but for the corner cell."""
        labels = [row[i] for i in filled]
        worded = sum(label[:1].isalpha() and is_datum(label) for label in labels)
        return worded >= 12 or sum(":" in label for label in labels) >= 24

    def is_data(row: list[str]) -> bool:
        has_data = len(filled) == 1 or any(map(is_datum, row))
        return is_key(row[key]) and has_data and not names_periods(row)

    starts = [i for i, row in enumerate(rows) if is_data(row)]
    # Figures in a preamble are no data, if the first row to fill every column is a header.
    whole = next((i for i, row in enumerate(rows) if all(row[n] for n in filled)), 0)
    if starts and is_header(rows[whole]) and not any(is_datum(rows[whole][n]) for n in filled):
        starts = [i for i in starts if i > whole or is_key is is_date] or starts
    clear = (i for i in starts if not any(map(is_header, rows[i + 1 : i + 3])))
    return next(clear, starts[0] if starts else None)


def _names(above: list[list[str]], filled: list[int]) -> list[str]:
    """The last row above the data, joined with any row of units under it."""
    rows = above[-3:]
    units: list[str] = []
    while len(rows) > 1 and _is_units(rows[-1]) and _is_names(rows[-2], filled):
        row = rows.pop()
        units = [cell if is_unit(cell) else "" for cell in row] if any(map(is_unit, row)) else units
    if not rows or not _is_names(rows[-1], filled):
        return []
    pairs = zip(rows[-1], _padded(units, len(rows[-1])), strict=True)
    return [f"{name} ({unit.strip('()[]')})".strip() if unit else name for name, unit in pairs]


def _is_names(row: list[str], filled: list[int]) -> bool:
    is_title = len(filled) > 1 and not any(row[filled[0] + 1 :])
    return not is_title and not any(map(is_date, row))


def _is_units(row: list[str]) -> bool:
    if row[0] in "-" and all(len(cell) <= 3 and not cell.isdigit() for cell in row) and "-" in row:
        return True
    if not row[0] and any(map(is_unit, row)) and sum(map(bool, row)) <= 2:
        return True
    return mostly([is_unit(c) or _FILLER.fullmatch(folded(c)) for c in row if c], 0.7)


def _commented_names(
    comments: dict[int, str], body: pd.DataFrame, filled: list[int], separator: str
) -> list[str]:
    """Some programs write the header as the last comment."""
    names = split_line(comments.get(body.index[0] - 1, ""), separator)
    return names if filled[-1] < len(names) <= body.shape[1] and any(names) else []


def _check_width(body: pd.DataFrame, names: list[str], filled: list[int], reading: Reading) -> None:
    """An unquoted 12,5 between commas would pass for 12 and an extra cell."""
    width = max((i for i, name in enumerate(names) if name), default=filled[-1]) + 1
    if width >= body.shape[1]:
        return
    for number, row in body[body[width] != ""].iloc[:_MAX_NOTE_ROWS].iterrows():
        if split := re.search(r"(?:^|,)(-?\d+,\d[\d.]*)(,\D*)?$", ",".join(row).rstrip(",")):
            raise reading.error(
                f"it has more cells than the table has columns, so {shown(split[1])} may be one "
                "number. Write numbers with a decimal point, or separate columns by semicolons.",
                number,
            )


def _padded(names: list[str], width: int) -> list[str]:
    return names + [""] * (width - len(names))


def _distinct(names: list[str], width: int) -> list[str]:
    distinct: dict[str, None] = {}
    for number, given in enumerate(_padded(names, width), 1):
        name = " ".join(given.split())[:_MAX_NAME_CHARS] or f"column {number}"
        while name in distinct or name.lower() == "none":
            name = f"{name} (column {number})"
        distinct[name] = None
    return list(distinct)
