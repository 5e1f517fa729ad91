"""A column of text as numbers: decimal marks, thousands marks, words and missing-value codes."""

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import Array
from hybrid_core.common.errors import counted
from hybrid_core.inputs.readers.reading import Format, Reading, Table, listed
from hybrid_core.inputs.readers.vocabulary import NO_VALUE
from hybrid_core.study.fields import shown

_MARKS = {"point": (".", ","), "comma": (",", ".")}
_SHAPES = {
    # No thousands mark stands before an exponent, so 2.495E+01 reads in one way only.
    name: rf"[-+]?([1-9][0-9]{{0,2}}([{group}][0-9]{{3}})+([{mark}][0-9]*)?"
    rf"|([0-9]+([{mark}][0-9]*)?|[{mark}][0-9]+)([eE][-+]?[0-9]{{1,3}})?)"
    for name, (mark, group) in _MARKS.items()
}
_NINES = [10**digits - less for digits in range(3, 9) for less in (1, 0.1, 0.01, 0.001)]
_LARGEST = 1e15


def read_numbers(table: Table, name: str, form: Format, reading: Reading) -> Array:
    """The column's values, with NaN for blanks, words and missing-value codes."""
    return _without_codes(as_written(table, name, form, reading), name, reading)


def as_written(table: Table, name: str, form: Format, reading: Reading) -> Array:
    """The column's values, with NaN for blanks and words."""
    cells = _tidied(table.cells[name])
    fits = {mark: cells.str.fullmatch(shape).to_numpy() for mark, shape in _SHAPES.items()}
    mark = reading.options.decimal or _decimal_mark(table, cells, fits, form, reading)
    _check_others(table.cells[name][~fits[mark]], fits, mark, reading)
    decimal, group = _MARKS[mark]
    plain = cells[fits[mark]].str.replace(group, "").str.replace(decimal, ".")
    values = np.full(len(cells), np.nan)
    values[fits[mark]] = as_floats(plain.str.lstrip("+"))
    return values


def as_floats(cells: pd.Series) -> Array:
    """Cells that are each a plain number or empty."""
    return cells.mask(cells == "").astype("float64[pyarrow]").to_numpy(float, na_value=np.nan)


def _tidied(cells: pd.Series) -> pd.Series:
    if not cells.str.contains(r"[^!-#%&(-~]").any():
        return cells
    cells = cells.str.replace("[ \u00a0]?[$€£][ \u00a0]?", "", regex=True)
    if cells.str.contains("[０-９]").any():
        cells = cells.str.normalize("NFKC")
    spaced = "[ \u00a0\u202f\u2009'’]"
    grouped = cells.str.fullmatch(f"[-+−]?[0-9]{{1,3}}({spaced}[0-9]{{3}})+([.,][0-9]*)?")
    return cells.mask(grouped, cells.str.replace(spaced, "", regex=True)).str.replace("−", "-")


def _votes(fits: dict[str, Array]) -> str | None:
    """The mark that most of the telling cells use."""
    point, comma = (fits["point"] & ~fits["comma"]).sum(), (fits["comma"] & ~fits["point"]).sum()
    return None if point == comma == 0 else "point" if point >= comma else "comma"


def _decimal_mark(
    table: Table, cells: pd.Series, fits: dict[str, Array], form: Format, reading: Reading
) -> str:
    if mark := _votes(fits):
        return mark
    marked = cells[fits["point"] & cells.str.contains("[.,]")]
    if marked.empty:
        return "point"
    # Every marked cell is like 1,234 or 1.234, which could be either.
    written, other = ("point", "comma") if "." in marked.iloc[0] else ("comma", "point")
    if form.three_digits:
        return written if form.three_digits == "decimals" else other
    if written == "point" and table.separator in (",", " "):
        return "point"
    if _has_thousands(cells):
        return other
    samples = [pd.Series(sample, dtype="str") for sample in table.samples.values()]
    rest = pd.concat(samples)
    if mark := _votes({m: rest.str.fullmatch(shape).to_numpy() for m, shape in _SHAPES.items()}):
        return mark
    if any(map(_has_thousands, samples)):
        return other
    raise reading.question(
        f'{shown(marked.iloc[0])} in column "{cells.name}" could have a decimal {written} or a '
        "thousands mark, and no other row tells which.",
        "decimal",
        _MARKS,
        marked.index[0],
    )


def _has_thousands(cells: pd.Series) -> bool:
    """Numbers written to three decimals would not stand beside bare hundreds."""
    shapes = ("[1-9][0-9]{2}", "[1-9][0-9]{0,2}[.,][0-9]{3}")
    return all(cells.str.fullmatch(shape).sum() >= 3 for shape in shapes)


def _check_others(others: pd.Series, fits: dict[str, Array], mark: str, reading: Reading) -> None:
    """Words are gaps. Anything with a digit in it is a number gone wrong."""
    rival = (fits["point"] | fits["comma"])[~fits[mark]]
    garbled = others.str.contains("[0-9]").to_numpy() & ~others.str.startswith("#").to_numpy()
    if garbled.any():
        at = garbled.argmax()
        why = f", as the other rows use a decimal {mark}" if rival[at] else ""
        if rival[at] and reading.options.decimal:
            why = f' with decimal set to "{mark}"'
        raise reading.error(
            f'{shown(others.iloc[at])} in column "{others.name}" is not a number{why}. '
            "Correct the row or leave it empty.",
            others.index[at],
        )
    worded = others[others != ""]
    if words := [word for word in worded.unique()[:50] if not NO_VALUE.fullmatch(word)]:
        reading.warn(
            f'column "{others.name}" has text ({listed(words)}) in place of a number in '
            f"{counted(len(worded), 'row')}. These count as gaps."
        )


def _without_codes(values: Array, name: str, reading: Reading) -> Array:
    if reading.options.missing_value is not None:
        values[values == reading.options.missing_value] = np.nan
    size = np.abs(values)
    nines = np.isin(size.round(3), np.round(_NINES, 3))
    # 999 can be a true value, so it is a code only where it stands far above the rest.
    ceiling = 3 * np.max(size, where=~nines & (size < _LARGEST), initial=0)
    codes = (nines & ((values < 0) | (values > (ceiling or np.inf)))) | (size >= _LARGEST)
    if (unusual := codes & (values != -999)).any():
        reading.warn(
            f'{values[unusual][0]:.10g} in column "{name}" was taken as a missing-value code '
            f"({counted(unusual.sum(), 'row')})."
        )
    return np.where(codes, np.nan, values + 0.0)
