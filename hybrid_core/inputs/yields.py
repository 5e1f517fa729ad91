"""A year of a plant's output from another tool, in kW for each kW of its capacity."""

import re
from typing import NamedTuple

import numpy as np

from hybrid_core.common.arrays import Array
from hybrid_core.common.errors import InputError
from hybrid_core.inputs.load import one_year
from hybrid_core.inputs.record import HOUR_S, Kind, Record
from hybrid_core.inputs.site_clock import file_clock_notes
from hybrid_core.inputs.sources import asked_of, cached_record
from hybrid_core.study.files import DataFile
from hybrid_core.study.read_options import ReadOptions
from hybrid_core.study.resources import Site

_MOST_PER_KW = 1.5
"""Cold modules and overloaded turbines pass their rating, but not by more."""


class Yield(NamedTuple):
    per_kw: Array
    """For each hour of the year."""
    notes: tuple[str, ...]


def read_yield(file: DataFile, options: ReadOptions, site: Site, table: str) -> Yield:
    """`table` names the component, for messages."""
    with asked_of(table, "yield"):
        return year_of_yield(read_as_yield(file, "load", options), site)


def read_as_yield(file: DataFile, kind: Kind, options: ReadOptions) -> Record:
    """A yield is a series of power, so it is read as a load is, with no unit to convert."""
    known = {"unit": "kW"}
    if b"Renewables.ninja" in file.content[:200]:
        # Under its own heading, the readers take it for a weather file that lacks the weather.
        file = DataFile(file.name, re.sub(rb'(?m)^(\xef\xbb\xbf)?"?#.*', b"", file.content))
        known |= {"column": "electricity", "time_column": "time", "time_zone": "UTC"}
    unsaid = {name: value for name, value in known.items() if getattr(options, name) is None}
    return cached_record(file, kind, options.model_copy(update=unsaid))


def year_of_yield(record: Record, site: Site) -> Yield:
    per_kw, notes = one_year(record, HOUR_S, site)
    if not 0 < per_kw.max() <= _MOST_PER_KW or per_kw.mean() > 1:
        raise InputError(
            f"{record.name}: its greatest value is {per_kw.max():,.4g}, and its mean "
            f"{per_kw.mean():,.4g}. A yield is in kW for each kW of capacity, from 0 to about 1: "
            "divide the output by the plant's capacity."
        )
    if (per_kw < 0).any():
        notes.append(f"{record.name}: yields below zero are taken as zero.")
    if record.utc_offset_h is not None:
        notes += file_clock_notes(record, site, hours_matter=False)
    return Yield(np.maximum(per_kw, 0.0), tuple(notes))
