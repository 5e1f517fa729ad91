"""From text to cells: comments, the separator and quotes."""

import csv
import re
from itertools import islice, pairwise, zip_longest

import pandas as pd

from hybrid_core.inputs.readers.fixed_width import SPACES, tabbed
from hybrid_core.inputs.readers.reading import SAMPLE_ROWS, Reading
from hybrid_core.inputs.readers.vocabulary import NO_VALUE, mostly

ONE_COLUMN = "\x1f"
_MAX_LINE_CHARS = 50_000
_MAX_LINES_IN_CELL = 10
_CHUNK_ROWS = 5_000
_ONE_NUMBER = re.compile(
    r"[-−]?(\d+|\d{1,3}([.\s]\d{3})+)(,\d+)?([eE][-+]?\d+)?|-?\d{1,3}([,\s]\d{3})+\.\d+"
)
_SPACED_NUMBERS = re.compile(r"[\d./-]+( [\d:]+)?( +-?\d+(,\d+)?)+")


def split_cells(
    text: str, reading: Reading, separator: str | None = None
) -> tuple[pd.DataFrame, dict[int, str], str]:
    """The filled rows and the comments, both by row number, and the separator."""
    reading.check_shape(text.count("\n"))
    lines = text.split("\n")
    if max(map(len, lines)) > _MAX_LINE_CHARS:
        raise reading.error("its lines are too long for a table. Give one row for each time.")
    comments = {}
    for i in [i for i, line in enumerate(lines) if "#" in line[:4]]:
        line = lines[i].lstrip(' "')
        if line.startswith("#") and not NO_VALUE.fullmatch(re.split(r'[,;\t"]', line)[0]):
            comments[i + 1], lines[i] = line, ""
    separator = separator or _separator(lines)
    if separator == " ":
        lines = tabbed(lines, reading)
    cells = _cells(lines, "\t" if separator == " " else separator, reading)
    return cells[(cells != "").any(axis=1)], comments, separator


def split_line(line: str, separator: str) -> list[str]:
    cells = SPACES.split(line.strip("# ")) if separator == " " else line.split(separator)
    return [cell.strip('#" ') for cell in cells]


def _separator(lines: list[str]) -> str:
    def numeric(some: list[str]) -> list[str]:
        return [s for s in some if sum(map(str.isdigit, s[:200])) > sum(map(str.isalpha, s[:200]))]

    middle = max(0, (len(lines) - SAMPLE_ROWS) // 2)
    run = lines[middle : middle + SAMPLE_ROWS]
    if sum(map(bool, run)) < len(run) / 4:
        run = list(islice(filter(None, lines), SAMPLE_ROWS))
    figures = [line for line in run if re.search(r"\d", line)]
    if len(numeric(figures)) > len(figures) / 5:
        figures = numeric(figures)
    bare = [re.sub(r'"[^"]*"', "q", line) for line in figures]
    for separator in "\t;":
        if mostly([separator in line for line in bare]):
            return separator
    if mostly([line.count("|") >= max(1, line.count(",")) for line in bare]):
        return "|"
    bare = [line.strip() for line in bare]
    if mostly([_ONE_NUMBER.fullmatch(line) for line in bare], 0.9) and not _keyed(bare):
        return ONE_COLUMN
    spaced = mostly([_SPACED_NUMBERS.fullmatch(line) for line in bare], 0.9)
    if not spaced and mostly(["," in line for line in bare]):
        return ","
    return " " if mostly([SPACES.search(line) for line in bare]) else ONE_COLUMN


def _keyed(lines: list[str]) -> bool:
    """Whether "7,125" is an hour, date or share and its value, rather than one number."""
    keys = [int(key[1]) for line in lines if (key := re.match(r"(\d{1,15})[, ]", line))]
    steps = [b - a for a, b in pairwise(keys)]
    ordered = all(step > 0 for step in steps) or all(step < 0 for step in steps)
    dated = all(re.match(r"\d{4}(19|20)\d\d,|(19|20)\d{6}", line) for line in lines)
    return len(keys) > 0.9 * len(lines) and (
        ordered or dated or mostly([s == 1 for s in steps], 0.9)
    )


def _cells(lines: list[str], separator: str, reading: Reading) -> pd.DataFrame:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    chunks: list[pd.DataFrame] = []
    rows: dict[int, list[str]] = {}
    done = 0
    unclosed = "a quotation mark opens here and is not closed. Remove it or close it."

    def store() -> None:
        # In chunks, as Python strings take many times the memory of packed ones.
        reading.check_shape(len(lines) - 1, max(map(len, rows.values()), default=0))
        columns = zip_longest(*rows.values(), fillvalue="")
        packed = {i: pd.array(column, dtype="str") for i, column in enumerate(columns)}
        chunks.append(pd.DataFrame(packed, index=pd.Index(list(rows), dtype=int)))
        rows.clear()

    try:
        for row in reader:
            if reader.line_num - done > _MAX_LINES_IN_CELL:
                raise reading.error(unclosed, done + 1)
            if row:
                rows[done + 1] = row
            done = reader.line_num
            if len(rows) == _CHUNK_ROWS or (len(row) > 200 and len(rows) > 100):
                store()
    except csv.Error as error:
        raise reading.error(unclosed, done + 1) from error
    store()
    cells = pd.concat(chunks)
    return pd.DataFrame({i: c.astype("str").fillna("").str.strip() for i, c in cells.items()})
