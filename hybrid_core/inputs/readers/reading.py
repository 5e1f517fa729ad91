"""What the stages of a reading share: its limits, its messages and the table of cells."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from hybrid_core.common.errors import AmbiguousFileError, InputError
from hybrid_core.inputs.record import Kind
from hybrid_core.study.fields import shown
from hybrid_core.study.read_options import ReadOptions

MAX_ROWS = 2_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 40_000_000
MAX_YEARS = 300

SAMPLE_ROWS = 200


@dataclass
class Reading:
    """One file on its way to a record. Every message starts with the file's name."""

    name: str
    kind: Kind
    options: ReadOptions
    warnings: list[str] = field(default_factory=list)

    def error(self, text: str, row: int | None = None) -> InputError:
        return InputError(self._placed(text, row))

    def question(
        self, text: str, option: str, choices: Iterable[str] = (), row: int | None = None
    ) -> AmbiguousFileError:
        return AmbiguousFileError(self._placed(text, row), option=option, choices=list(choices))

    def warn(self, text: str) -> None:
        if (warning := self._placed(text, None)) not in self.warnings:
            self.warnings.append(warning)

    def answer(self, **options: str | None) -> None:
        """Change the options, for the stages that follow."""
        self.options = self.options.model_copy(update=options)

    def choose(self, option: str, names: list[str], cause: str) -> int:
        """The position of the name that the option gives. Without one, ask."""
        wanted = getattr(self.options, option)
        if wanted is None:
            raise self.question(cause, option, names)
        if wanted in names:
            return names.index(wanted)
        for fits in (str.__eq__, str.__contains__):
            found = [i for i, name in enumerate(names) if fits(folded(name), folded(wanted))]
            if len(found) == 1:
                return found[0]
        text = f"{shown(wanted)} does not pick out one {option.replace('_', ' ')}."
        raise self.question(text, option, names)

    def check_shape(self, rows: int, columns: int = 1, max_cells: int = MAX_CELLS) -> None:
        for count, limit, what in (
            (rows, MAX_ROWS, "rows"),
            (columns, MAX_COLUMNS, "columns"),
            (rows * columns, max_cells, "cells"),
        ):
            if count > limit:
                raise self.error(
                    f"it has {count:,} {what}, and the limit is {limit:,}. "
                    "Keep only the period and the columns that you need."
                )

    def _placed(self, text: str, row: int | None) -> str:
        return f"{self.name}: {text}" if row is None else f"{self.name}, row {row}: {text}"


@dataclass(frozen=True)
class Table:
    """The data rows as text. `cells` has a column for each name, and row numbers as its index."""

    cells: pd.DataFrame
    notes: str = ""
    """The lines above and below the data, and the comments."""
    separator: str = ","
    named: bool = True
    """False if the file has no header, and the columns are only numbered."""
    above: Sequence[list[str]] = ()
    """The cells of the rows above the data."""

    @property
    def names(self) -> list[str]:
        return list(self.cells.columns)

    def named_like(self, pattern: str) -> list[str]:
        """The columns whose whole name, as plain words, fits."""
        return [name for name in self.names if re.fullmatch(pattern, words(name))]

    @cached_property
    def samples(self) -> dict[str, list[str]]:
        """Some filled cells of each column, from top to bottom."""
        return {name: spread(cells[cells != ""]).tolist() for name, cells in self.cells.items()}


@dataclass(frozen=True)
class Format:
    """What a known format lays down. The user's options overrule it."""

    name: str = "table"
    column: str | None = None
    unit: str | None = None
    hourly_unit: str = "W/m2"
    """The custom for irradiance at steps up to an hour. For longer steps there is none."""
    temperature_unit: str | None = None
    three_digits: Literal["decimals", "thousands"] | None = None
    """What the digits after the mark are in 1.234 or 1,234."""
    date_order: Literal["day-first", "month-first"] | None = None
    time_zone: str | None = None
    noted_zone: str | None = None
    """A zone stated above the table. One in the time column's name comes first."""
    time_label: Literal["start", "end"] | None = None
    instant_s: float | None = None
    """For irradiance that is a snapshot and not a mean, its delay after the time stamp."""
    typical: bool = False
    latitude: float | None = None
    longitude: float | None = None
    altitude_m: float | None = None
    plane_tilt_deg: float | None = None
    plane_azimuth_deg: float | None = None
    wind_height_m: float | None = None


def spread(rows: pd.Series) -> pd.Series:
    """A bounded number of rows, evenly spaced."""
    return rows.iloc[np.linspace(0, len(rows) - 1, min(len(rows), SAMPLE_ROWS)).astype(int)]


def folded(text: str) -> str:
    """Lower case without accents or superscripts, for matching names."""
    letters = unicodedata.normalize("NFKD", text.casefold()).replace("−", "-")
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def words(name: str) -> str:
    """A name as plain lower-case words: "WindSpeed_10m" is "wind speed 10m"."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", name)
    return " ".join(re.findall(r"[^\W_]+", folded(spaced)))


def listed(names: Iterable[str]) -> str:
    """The first few names, quoted."""
    quoted = [shown(name) for name in names]
    return ", ".join(quoted[:5]) + (" and others" if len(quoted) > 5 else "")
