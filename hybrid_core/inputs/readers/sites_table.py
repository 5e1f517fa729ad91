"""A table of sites: a `name` column, and a column for each field. A bad row spoils no other."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple, cast
from unicodedata import normalize

import pandas as pd

from hybrid_core.common.errors import InputError
from hybrid_core.inputs.readers.reading import Reading, folded
from hybrid_core.inputs.readers.splitting import split_cells
from hybrid_core.inputs.readers.unpack import file_text
from hybrid_core.inputs.record import Kind
from hybrid_core.study.fields import shown
from hybrid_core.study.files import DataFile
from hybrid_core.study.load import parse_setting
from hybrid_core.study.read_options import ReadOptions

NAME = "name"
MAX_SITES = 100_000
_MAX_NAME_CHARS = 200
_HEADER_ROWS = 30
_SUMS = ("total", "totals", "grand total", "sum")
_HASH = "\ue000"  # stands in for "#", as "#2 Falls" is a name and no comment
_COMMENT = re.compile(r'[ "]*#(?!\d)')
_NOTE = re.compile(
    r"[:©=]|^[*(`]|\.$|(\S+ ){4}|\d[-/.]\d\d?[-/.]\d|^(sources?|notes?|fuente|fonte|quelle|notas?"
    r"|(export|generat|prepar|compil|updat|print|creat)ed|page \d+|end of"
    r"|\d+ (rows|records|sites))\b"
)
_GAPS = " '’"
_SHAPES = {
    mark: re.compile(
        rf"[-+]?([1-9]\d{{0,2}}([{group}{_GAPS}]\d{{3}})+([{mark}]\d*)?"
        rf"|(\d+([{mark}]\d*)?|[{mark}]\d+)([eE][-+]?\d{{1,2}})?)"
    )
    for mark, group in (".,", ",.")
}


class Row(NamedTuple):
    number: int
    """As a spreadsheet counts them."""
    name: str
    values: dict[str, Any]
    """The filled cells, by column."""
    fault: str = ""


@dataclass(frozen=True)
class SitesTable:
    name: str
    columns: list[str]
    rows: list[Row]
    warnings: list[str]
    file: DataFile


def read_sites(
    file: DataFile, most: int = MAX_SITES, text: tuple[str, ...] = (), notes: Collection[str] = ()
) -> SitesTable:
    """A cell is a number as a spreadsheet writes it, or else a value as `--set` takes it.

    The columns named in `text` are taken as they are, and those in `notes` are passed over.
    """
    reading = Reading(file.name, cast(Kind, "site"), ReadOptions())
    content, is_workbook = file_text(file.content, reading)
    cells, header, separator = _with_header(content, reading)
    if len(cells) > most:
        raise reading.error(
            f"it has {len(cells):,} rows, and the limit here is {most:,}. Split it."
        )
    lines = content.split("\n")
    marks = _marks(cells, header, (NAME, *text, *notes), has_points=is_workbook or separator == ",")
    needed = max(at for at, column in enumerate(header) if column not in notes) + 1
    footer = _footer(cells, header)
    if left_out := [f"{n} ({shown(name)})" for n, name in footer.items() if name[0] != "#"]:
        reading.warn(
            f"taken as a note under the table, and not run: row {', '.join(left_out[:5])}."
        )
    rows, first_row_of = [], dict[str, int]()
    for number, *written in cells.itertuples():
        name = written[header.index(NAME)]
        line = lines[number - 1]
        if number in footer or (_COMMENT.match(line) and not any(written[1:])):
            continue
        # A line that ends inside quotes goes on below, so its cells cannot be counted here.
        can_count = not is_workbook and line.count('"') % 2 == 0
        is_short = can_count and line.count(separator) < needed - 1
        # A remark in the last column may hold the separator, unless it starts as decimals would.
        if needed < len(header) and not written[needed][:1].isdigit():
            del written[len(header) :]
        try:
            first = first_row_of.setdefault(name, number)
            _check_row(name, written, header, is_short=is_short)
            if first != number:
                raise InputError(f"row {first} is called {shown(name)} too. Rename one.")
            values = {
                column: cell if column in text else _value(column, cell, marks[column])
                for column, cell in zip(header, written, strict=False)
                if cell and column != NAME and column not in notes
            }
            rows.append(Row(number, name, values))
        except InputError as fault:
            kept = {c: cell for c, cell in zip(header, written, strict=False) if c in text}
            rows.append(Row(number, name[:_MAX_NAME_CHARS], kept, str(fault)))
    if not rows:
        raise reading.error("it has no row under its header. Add one for each site.")
    if bare := [str(row.number) for row in rows if not row.values and not row.fault]:
        reading.warn(f"the base study is run as it is for row {', '.join(bare[:10])}.")
    columns = [column for column in header if column and column != NAME and column not in notes]
    for column in (column for column in columns if marks.get(column, {}).get(".") == "."):
        dotted = [cell for cell in cells[header.index(column)].unique() if "." in cell]
        if dotted and all(re.fullmatch(r"[1-9]\d{0,2}\.\d00", cell) for cell in dotted):
            reading.warn(
                f"{column}: {shown(dotted[0])} is read as {float(dotted[0]):g}. If its point "
                "marks thousands, remove it."
            )
    return SitesTable(file.name, columns, rows, reading.warnings, file)


def _footer(cells: pd.DataFrame, header: list[str]) -> dict[int, str]:
    """The notes under the table. A row with only a name is otherwise the base study as it is."""
    last = cells.index[cells.ne("").sum(axis=1) > 1].max()  # NaN if all rows have only a name
    found: dict[int, str] = {}
    for number, *written in cells[cells.index > last].itertuples():
        text = "".join(written)
        is_name = written[header.index(NAME)] and not _NOTE.search(folded(text))
        if found or not is_name or number - 1 not in cells.index:
            found[number] = text
    return found


def _with_header(content: str, reading: Reading) -> tuple[pd.DataFrame, list[str], str]:
    """The rows under the first one with a `name` cell, its names and the separator."""
    for separator in "\t;|,":
        cell = rf'(?im)(^|[{separator}])[ #"]*{NAME}[ "]*([{separator}]|$)'
        if separator != "," and not any(map(any, re.findall(cell, content))):
            continue
        # The space keeps words apart where a line ends inside a cell.
        cells = split_cells(content.replace("#", _HASH).replace("\n", " \n"), reading, separator)[0]
        cells = cells.apply(lambda column: column.str.replace(_HASH, "#"))
        for number, *written in cells.head(_HEADER_ROWS).itertuples():
            header = [folded(cell.lstrip("# ")).replace(" ", "_") for cell in written]
            if NAME in header:
                while not header[-1]:
                    header.pop()
                if twice := [c for c, count in Counter(header).items() if c and count > 1]:
                    raise reading.error(f"two columns are called {shown(twice[0])}. Remove one.")
                return cells[cells.index > number], header, separator
    raise reading.error(
        f'it has no column called "{NAME}". Start it with a header such as {NAME},hydro.net_head_m.'
    )


def _check_row(name: str, written: list[str], header: list[str], *, is_short: bool) -> None:
    if any(written[len(header) :]):
        raise InputError(
            "it has more cells than the header. Put quotes around any that holds a separator."
        )
    if is_short:
        raise InputError("it has fewer cells than the header. Add a separator for each empty one.")
    if stray := [
        cell for column, cell in zip(header, written, strict=False) if cell and not column
    ]:
        raise InputError(f"{shown(stray[0])} is in a column with no heading. Name its field.")
    if not 0 < len(name) <= _MAX_NAME_CHARS:
        raise InputError(f"give it a name, of up to {_MAX_NAME_CHARS} characters.")
    if folded(name) in _SUMS:
        raise InputError(f"{shown(name)} looks like a sum of other rows. Remove it, or rename it.")


def _readings(cell: str) -> dict[str, Decimal]:
    """The number that a cell is with a decimal point, and with a decimal comma, if it is one."""
    digits = normalize("NFKC", cell).replace("−", "-").removesuffix("%").rstrip()
    return {
        mark: Decimal(re.sub(rf"[^-+\deE{mark}]", "", digits).replace(",", "."))
        / (100 if cell.endswith("%") else 1)
        for mark, shape in _SHAPES.items()
        if len(digits) < 40 and shape.fullmatch(digits)
    }


def _marks(
    cells: pd.DataFrame, header: list[str], text: tuple[str, ...], *, has_points: bool
) -> dict[str, dict[str, str]]:
    """By column, the decimal mark of a cell such as 1.234 or 1,234, by the mark in it, if known."""
    # Each cell that reads in one way only: its decimal mark, and whether it has a point.
    told: dict[str, set[tuple[str, bool]]] = {
        column: {(min(r), "." in c) for c in cells[at].unique() if len(r := _readings(c)) == 1}
        for at, column in enumerate(header)
        if column not in text
    }
    anywhere = set().union(*told.values())
    used = {mark for mark, _ in anywhere}
    shared = dict.fromkeys(".,", used.pop()) if len(used) == 1 else {}
    marks: dict[str, dict[str, str]] = {}
    for column, own in told.items():
        # What a point is elsewhere in the column: 1.250.000 tells what 250.000 is.
        points = {mark for mark, has_point in own if has_point}
        if not points and has_points:
            points = {"."} if (",", True) not in anywhere else {".", ","}
        marks[column] = {
            mark: decimal for mark, decimal in shared.items() if mark == "," or not points
        }
        if len(points) == 1:
            marks[column]["."] = points.pop()
    return marks


def _value(column: str, cell: str, marks: dict[str, str]) -> Any:
    readings = _readings(cell)
    if len(set(readings.values())) > 1:
        if (mark := marks.get("." if "." in cell else ",")) is None:
            raise InputError(
                f"{column}: {shown(cell)} could have a decimal mark or a thousands mark. "
                f"Write {re.sub('[.,]', '', cell)} or {re.sub(r'(?<=[.,]...)', '0', cell)}."
            )
        readings = {mark: readings[mark]}
    for number in readings.values():
        return int(number) if number == number.to_integral_value() else float(number)
    if cell.lower() in ("true", "false"):  # spreadsheets write them in capitals
        return cell.lower() == "true"
    return parse_setting(f"cell={cell}")[1]
