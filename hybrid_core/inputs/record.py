"""What a reader understood of a file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import pandas as pd

Kind: TypeAlias = Literal["flow", "weather", "load", "price"]
Layout: TypeAlias = Literal["dated", "typical", "profile", "duration"]

HOUR_S = 3600
DAY_S = 86_400
MONTH_SECONDS = 2_629_800
"""The step of a monthly record: a twelfth of 365.25 days."""


@dataclass(frozen=True)
class Record:
    """A series in the project's units. Gaps are NaN: nothing here has been filled.

    The first column of `table` is the main one, and decides whether a row is valid:
    `flow_m3s`, `load_kw`, `price_per_mwh`, or for weather `ghi_w_m2` (`poa_w_m2` if the file
    has only tilted-plane irradiance). Weather may add `dni_w_m2`, `dhi_w_m2`, `temp_c` and
    `wind_m_s`. Values are means over their step.

    The index depends on `layout`:

    - `dated`: the start of each step, without a time zone, at every step from the first valid
      row to the last. Clock changes are taken out: the clock is UTC + `utc_offset_h` all year.
    - `typical`: the same for a typical or undated year, laid on `TYPICAL_YEAR` (on the leap
      year before it if it has 366 days).
    - `profile`: the same for one day on 1 January, for twelve days on the first of each month,
      or for some undated days in a row from 1 January.
    - `duration`: the share of time, rising from 0 to 1, for which each flow is exceeded.
    """

    kind: Kind
    name: str
    format: str
    table: pd.DataFrame
    step_seconds: int | None
    layout: Layout = "dated"
    unit: str = ""
    """The main column's unit in the file, before conversion."""
    currency: str | None = None
    """For prices, the three-letter code that the file gives."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """For each column of `table`, its name in the file."""
    utc_offset_h: float | None = None
    """None if neither the file nor an option gives the clock."""
    sun_offset_s: float | None = None
    """Seconds from a step's start to the moment its irradiance belongs to; None for mid-step."""
    latitude: float | None = None
    longitude: float | None = None
    altitude_m: float | None = None
    plane_tilt_deg: float | None = None
    plane_azimuth_deg: float | None = None
    """Clockwise from north."""
    wind_height_m: float | None = None
    """None if neither the file, its format nor an option gives it."""
    suspect: pd.Index = field(default_factory=lambda: pd.Index([]))
    """Rows that were kept, though their main value looks wrong."""
    warnings: tuple[str, ...] = ()

    @property
    def values(self) -> pd.Series:
        return self.table.iloc[:, 0]
