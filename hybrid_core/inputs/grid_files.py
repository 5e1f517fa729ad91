"""A year of what a grid does, from a file: when it is on, or what it charges."""

from typing import NamedTuple

import numpy as np

from hybrid_core.common.arrays import Array
from hybrid_core.common.errors import AmbiguousFileError, InputError
from hybrid_core.inputs.load import one_year
from hybrid_core.inputs.prices import recorded_per_mwh
from hybrid_core.inputs.record import Kind, Record
from hybrid_core.inputs.site_clock import file_clock_notes
from hybrid_core.inputs.sources import cached_record
from hybrid_core.study.files import DataFile
from hybrid_core.study.read_options import ReadOptions
from hybrid_core.study.resources import Site
from hybrid_core.study.settings import Finance

_A_LOG = (
    "A log has 1 while the grid is on and 0 while it is off, or the share of each step between, "
    "and no words or percentages."
)


class GridYear(NamedTuple):
    values: Array
    notes: tuple[str, ...]


def read_grid_file(file: DataFile, kind: Kind, options: ReadOptions) -> Record:
    """A log is read as a load is, with no unit to convert."""
    if kind != "load":
        return cached_record(file, kind, options)
    try:
        return cached_record(file, kind, options.model_copy(update={"unit": "kW"}))
    except AmbiguousFileError:
        raise
    except InputError as error:
        raise InputError(f"{str(error).replace('load data', 'data')} {_A_LOG}") from None


def year_of_log(record: Record, step_s: int, site: Site) -> GridYear:
    """The share of each step for which the grid is on."""
    least, most = record.values.min(), record.values.max()
    if least < 0 or not 0 < most <= 1:
        raise InputError(
            f"{record.name}: its values run from {least:,.4g} to {most:,.4g}. {_A_LOG}"
        )
    on, notes = one_year(record, step_s, site)
    notes = [note for note in notes if "hide the peaks" not in note]
    return GridYear(on.round(9), (*notes, *file_clock_notes(record, site, hours_matter=True)))


def year_of_prices(record: Record, site: Site, finance: Finance) -> GridYear:
    """The price of a kWh in each hour, in the study's currency if the rate is known."""
    per_mwh, notes = recorded_per_mwh(record, site, finance, "convert the file")
    # Averaging leaves noise in the last digits, which would make a flat price vary.
    return GridYear(np.round(per_mwh / 1000, 9), tuple(notes))
