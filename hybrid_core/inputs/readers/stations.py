"""Tables that stack several stations or variables in the same columns."""

import re
from dataclasses import replace

import pandas as pd

from hybrid_core.inputs.readers.reading import Reading, Table, folded, words
from hybrid_core.inputs.readers.time_columns import find_time_columns
from hybrid_core.inputs.readers.vocabulary import LATITUDE, LONGITUDE, UNIT_NAME
from hybrid_core.study.fields import shown

_LABEL = r"(cod(e|igo|ice)?|cd|id|no|nr|num(ber|ero)?|name|nom(bre|e)?)"
_STATION = (
    rf"({_LABEL} ?(d[aeu]l? |of )?)?"
    r"(station|estacao|estacion|stazione|messstelle|posto|stn|site|gauge|(monitoring )?location)"
    rf"(s? ?{_LABEL})?"
)
_VARIABLE = r"(id )?(paramet(er|ro|re)|variable|variavel|etiqueta)( name)?"
_MAX_VARIABLES = 200


def one_station(table: Table, reading: Reading, columns: list[str] | None = None) -> Table:
    """The rows of the station that is set, by its code or name. Of several, ask which."""
    labels = [table.cells[name] for name in columns or ()] or _station_labels(table, reading)
    labels = list(map(one_spelling, labels))
    # The USGS repeats its row of column widths, such as "15s", for each site.
    names = [[n for n in cells.unique() if not re.fullmatch(r"(\d+s)?", n)] for cells in labels]
    wanted = reading.options.station
    if wanted is None and not (names and len(names[0]) > 1):
        return table
    if not labels:
        # Under any other heading, a column that has the very name will do.
        if holding := [n for n, cells in table.cells.items() if (cells == wanted).sum() > 1]:
            return one_station(table, reading, holding[:1])
        return _station_in_header(table, str(wanted), reading)

    def key(name: str) -> str:
        return re.sub(r"^(usgs-)?0*", "", folded(name))  # spreadsheets drop a code's zeros

    for cells, known in zip(labels, names, strict=True):
        if found := [name for name in known if wanted and key(name) == key(wanted)]:
            return _rows_of(table, cells, found[0])
    # Part of a name will do, but part of a code may be another station's code.
    for cells, known in zip(labels, names, strict=True):
        part = rf"\b{re.escape(folded(wanted or ''))}\b"
        if wanted and len(found := [n for n in known if re.search(part, folded(n))]) == 1:
            return _rows_of(table, cells, found[0])
    cause = f'it holds more than one site: {len(names[0]):,} in column "{labels[0].name}".'
    if wanted is not None:
        cause = f"{shown(wanted)} does not pick out one of its stations."
    raise reading.question(cause, "station", [name[:150] for name in names[0]])


def one_spelling(cells: pd.Series) -> pd.Series:
    """Labels that differ only in case, accents or spaces, all as the first of them."""
    first: dict[str, str] = {}
    return cells.map({cell: first.setdefault(folded(cell), cell) for cell in cells.unique()})


def _station_labels(table: Table, reading: Reading) -> list[pd.Series]:
    """The columns that say where a row is from, the most telling first."""
    names = [n for n in table.named_like(_STATION) if n != reading.options.column]
    labels = [table.cells[name] for name in names if table.samples[name] and len(table.names) > 2]
    place = table.named_like(LATITUDE)[:1] + table.named_like(LONGITUDE)[:1]
    if not labels and len(place) == 2:
        points = table.cells[place[0]] + " " + table.cells[place[1]]
        labels = [points.str.strip().rename(" and ".join(place))]

    def parts_rows(cells: pd.Series) -> bool:
        """Under a bare "gauge" or "site" there may be readings, which part no rows."""
        filled = cells[cells != ""]
        if re.search(_LABEL, words(str(cells.name))) or filled.nunique() == 1:
            return True
        if filled.nunique() > len(cells) / 2:
            return False
        if (filled != filled.shift()).sum() == filled.nunique() < len(cells) / 10:
            return True
        times = find_time_columns(table, reading).used
        return bool(times) and bool(table.cells.duplicated(times).mean() > 0.1)

    labels = list(filter(parts_rows, labels))
    # Codes come first, as a name may be respelt.
    return sorted(
        labels, key=lambda c: (not re.search(r"cod|\b(id|n[or])\b", words(c.name)), -c.nunique())
    )


def _rows_of(table: Table, labels: pd.Series, name: str) -> Table:
    # A table made for print names a station only where it changes.
    cells = table.cells[labels.mask(labels == "").ffill() == name]
    return replace(table, cells=cells.loc[:, (cells != "").any()])


def _station_in_header(table: Table, wanted: str, reading: Reading) -> Table:
    """Stations side by side have a column each, and a lone one is named above the table."""
    if any(folded(wanted) in folded(name) for name in table.names):
        reading.answer(column=reading.options.column or wanted)
    elif folded(wanted) not in folded(table.notes):
        reading.warn(f"it names no stations, so station {shown(wanted)} could not be checked.")
    return table


def spread_variables(table: Table, reading: Reading, label: str | None = None) -> Table:
    """A column for each variable, where one column names them and another holds their values."""
    several = [n for n in table.named_like(_VARIABLE) if one_spelling(table.cells[n]).nunique() > 1]
    label = label or max(several, key=lambda name: table.cells[name].nunique(), default=None)
    values = table.named_like("value|valor|valeur|valore|wert")
    if label is None or len(values) != 1:
        return table
    cells, times = table.cells, find_time_columns(table, reading)
    names = one_spelling(cells[label]).mask(cells[label] == "").ffill().fillna("value").str[:100]
    for unit in table.named_like(UNIT_NAME)[:1]:
        names = names.mask(cells[unit] != "", names + " (" + cells[unit].str[:30] + ")")
    if names.nunique() > _MAX_VARIABLES or not (keys := times.used):
        return table
    # A time that is repeated for one variable keeps a row of its own.
    long = cells[keys].reset_index(drop=True)
    repeat = long.groupby([names.to_numpy(), *keys], sort=False).cumcount()
    row = long.groupby([repeat, *keys], sort=False).ngroup()
    reading.check_shape(row.nunique(), names.nunique())
    wide = pd.Series(cells[values[0]].to_numpy(), [row, names.to_numpy()]).unstack(fill_value="")
    firsts = cells.loc[~row.duplicated().to_numpy(), keys]
    if reading.options.column == values[0]:
        reading.answer(column=None)
    spread = {name: column.to_numpy() for name, column in wide.items() if name not in keys}
    return replace(table, cells=firsts.assign(**spread).astype("str"))
