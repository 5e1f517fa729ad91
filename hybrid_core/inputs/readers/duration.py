"""A flow-duration table: flows against the share of time for which they are exceeded."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from hybrid_core.inputs.readers.columns import value_column
from hybrid_core.inputs.readers.numbers import read_numbers
from hybrid_core.inputs.readers.reading import Format, Reading, Table, words
from hybrid_core.inputs.readers.units import choose_unit, find_unit
from hybrid_core.inputs.readers.vocabulary import SHARE, mostly
from hybrid_core.inputs.record import Record

_SHARE_NAME = re.compile(
    r"exc?ee?d|percent|probab|durat|duracion|permanen|frequen|frecuen|uberschreit|\b(pct|p)\b"
)
_LEAST_POINTS = 3


def share_column(table: Table) -> str | None:
    """The column of shares of time, if this is a flow-duration table."""
    for name, cells in table.samples.items():
        named = ("%" in name or _SHARE_NAME.search(words(name))) and not find_unit(name, "flow")
        if len(table.names) > 1 and (named or mostly([SHARE.fullmatch(cell) for cell in cells])):
            return name
    return None


def read_duration(table: Table, shares: str, form: Format, reading: Reading) -> Record:
    column = value_column(table, frozenset([shares]), form, reading)
    bare = table.cells[shares].str.replace(r"^[QqPp]|\s?%$", "", regex=True)
    table = replace(table, cells=table.cells.assign(**{shares: bare}))
    points = pd.DataFrame(
        {name: read_numbers(table, name, form, reading) for name in (shares, column)}, bare.index
    ).dropna()
    points = points.drop_duplicates().sort_values([shares, column], ascending=[True, False])
    share, flow = points[shares].to_numpy(), points[column].to_numpy()
    if len(set(share)) < _LEAST_POINTS or share[0] < 0 or share[-1] > 366 or flow.min() < 0:
        raise reading.error(
            f"a flow-duration table needs at least {_LEAST_POINTS} rows, with shares from 0 to "
            f'100 % in column "{shares}" and flows of 0 or more. Correct it, or add dates.'
        )
    whole = 1 if share[-1] <= 1 else 100
    if share[-1] > 100 or re.search(r"\bdays\b", words(shares)):
        whole = max(365, share[-1])
        reading.warn(f'column "{shares}" was read as days in a year.')
    share, rows = share / whole, points.index
    if flow[0] < flow[-1]:
        reading.warn(f'flows rise with column "{shares}", so it was read as time not exceeded.')
        share, flow, rows = 1 - share[::-1], flow[::-1], rows[::-1]
    if (rising := np.diff(flow) > 0).any():
        raise reading.error(
            "this flow is out of order: a higher flow cannot be exceeded more often than a lower "
            "one. Correct the row.",
            rows[rising.argmax() + 1],
        )
    unit = choose_unit(column, form.unit, table.notes, reading)
    if unit.total:
        raise reading.question(
            f"a flow-duration table needs flows, and {unit.name} is a volume.",
            "unit",
            ("m3/s", "l/s", "ft3/s"),
        )
    if share[0] > 0.1 or share[-1] < 0.9:
        reading.warn(f"its curve covers only {share[0]:.0%} to {share[-1]:.0%} of the time.")
    flows = pd.DataFrame({"flow_m3s": flow * unit.factor}, share).groupby(level=0).mean()
    return Record(
        "flow",
        reading.name,
        "flow-duration table",
        flows,
        None,
        "duration",
        unit=unit.name,
        columns={"flow_m3s": column},
        warnings=tuple(reading.warnings),
    )
