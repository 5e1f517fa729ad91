"""Flow, load and price: one column of values against time."""

import re

import numpy as np
import pandas as pd

from hybrid_core.common.errors import counted
from hybrid_core.inputs.readers.columns import value_column
from hybrid_core.inputs.readers.numbers import read_numbers
from hybrid_core.inputs.readers.quality import check_totals, finished
from hybrid_core.inputs.readers.reading import Format, Reading, Table
from hybrid_core.inputs.readers.stamps import read_stamps
from hybrid_core.inputs.readers.time_columns import TimeColumns
from hybrid_core.inputs.readers.timeline import lay_out
from hybrid_core.inputs.readers.units import choose_unit, converted, find_unit
from hybrid_core.inputs.readers.vocabulary import UNIT_NAME
from hybrid_core.inputs.record import Record

_MAIN = {"flow": "flow_m3s", "load": "load_kw", "price": "price_per_mwh"}
_CURRENCY = r"(?<![a-z])(?!per|cts|ore)([a-z]{3})[ _]?(?:/|per)[ _]?[km]wh"


def read_series(table: Table, times: TimeColumns, form: Format, reading: Reading) -> Record:
    main = _MAIN[reading.kind]
    column = value_column(table, times.names, form, reading)
    stamps = read_stamps(table, times, form, reading)
    values = read_numbers(table, column, form, reading)
    if reading.kind == "flow" and (negative := values < 0).any():
        reading.warn(
            f"{counted(negative.sum(), 'negative flow')} had to be taken as missing. The first is "
            f"{values[negative][0]:g}, in row {stamps.rows[negative][0]}."
        )
        values[negative] = np.nan
    line = lay_out(stamps, pd.DataFrame({main: values}), form, reading)
    unit = choose_unit(column, _unit_column(table, reading) or form.unit, table.notes, reading)
    check_totals(unit, line, reading)
    currency = re.search(_CURRENCY, column.lower()) if reading.kind == "price" else None
    return finished(
        pd.DataFrame({main: converted(line.table[main], unit, line.step_s)}, line.table.index),
        line,
        form,
        reading,
        unit=unit.name,
        columns={main: column},
        currency=currency[1].upper() if currency else None,
    )


def _unit_column(table: Table, reading: Reading) -> str | None:
    """The unit in a column of its own, if all rows agree."""
    for name in table.named_like(UNIT_NAME):
        units = table.cells[name][table.cells[name] != ""]
        known = units.map({unit: find_unit(unit, reading.kind) for unit in units.unique()[:50]})
        if known.nunique() > 1:
            row = units.index[(known != known.iloc[0]).to_numpy().argmax()]
            raise reading.error(f'the unit in column "{name}" changes here. Use one unit.', row)
        if units.nunique() == 1:
            return str(units.iloc[0])
    return None
