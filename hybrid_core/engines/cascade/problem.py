"""A cascade as plain numbers, in MW, MWh and the study's currency."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from hybrid_core.common.arrays import HOURS, Array
from hybrid_core.components.dam import capacity_mw
from hybrid_core.economics.ledger import CostItem, Ledger
from hybrid_core.study.reservoir import Reservoir

WINDOWS = ("peak", "off_peak")


@dataclass(frozen=True)
class Storage:
    """A battery's behaviour."""

    cells: str
    """The asset that holds its energy."""
    charge_efficiency: float
    discharge_efficiency: float
    usable_fraction: float
    kept_per_hour: float = 1.0


@dataclass(frozen=True)
class Asset:
    """Something to invest in. Its size is in MW, or for a battery's cells in MWh."""

    name: str
    role: Literal["pv", "inverter", "battery", "cells", "grid"]
    low: float
    high: float
    capital: Mapping[str, float]
    """What one MW or MWh costs, by the component's capital item."""
    om_per_year: float
    life_years: float
    existing: bool = False
    sites: tuple[int | None, ...] = (None,)
    """The reservoirs that it may float on. On land it has one site, which is None."""
    km2_per_mw: float = 0.0
    evaporation_cut: float = 0.0
    efficiency: float = 1.0
    land_ha_per_mw: float = 0.0
    storage: Storage | None = None
    tie: Mapping[str, float] | None = None
    """If its size follows other assets', their factors."""
    size_key: str = ""
    per_unit: float = 1.0
    """The study's name for this size, and what one of its units is here."""

    @property
    def component(self) -> str:
        return self.name.partition(".")[0]


@dataclass(frozen=True)
class Stage:
    """An investment period."""

    start_year: int
    years: int
    weight: float
    """Its share of the discounted years."""
    capex_factor: float = 1.0
    price_factor: float = 1.0


@dataclass(frozen=True)
class Year:
    """One year of one period, by hour. It has whole days, and its end joins its start."""

    name: str
    stage: int
    chance: float
    inflow_m3s: Array
    """By reservoir and hour."""
    evaporation_mm: Array
    pv_per_mw: Mapping[str, Array]
    price_per_mwh: Array
    """What is paid for power that is not sold as firm."""
    firm_price_per_mwh: Array
    """For each of `WINDOWS`."""
    label: int | None = None
    """The calendar year in which it begins."""


@dataclass(frozen=True)
class Problem:
    dams: tuple[Reservoir, ...]
    assets: tuple[Asset, ...]
    stages: tuple[Stage, ...]
    years: tuple[Year, ...]
    is_peak: Array
    """For each hour of the day."""
    contract: bool
    grid_mw: float
    discount_rate: float
    firm_mw: tuple[float | None, float | None] = (None, None)
    """Levels that are given, and so not chosen."""
    daily_steps: bool = True
    budget: float | None = None
    land_ha: float | None = None
    site_costs: tuple[CostItem, ...] = ()
    currency: str = ""
    first_day: int = 0
    """Of the calendar year."""
    notes: tuple[str, ...] = ()
    synthetic: tuple[str, ...] = ()
    """The series that were made up."""

    @property
    def hours(self) -> int:
        return len(self.years[0].price_per_mwh)

    @property
    def lifetime_years(self) -> int:
        return sum(stage.years for stage in self.stages)

    def ledger(self, costs: Iterable[CostItem], designs: int = 1) -> Ledger:
        return Ledger(designs, self.lifetime_years, self.discount_rate, tuple(costs), ())

    def in_service(self, asset: Asset) -> Array:
        """1 where what is built in one period (column) stands in another (row), or else 0.

        An asset whose life ends within a period is renewed, and paid for, up to that period's end.
        """
        start = np.array([stage.start_year for stage in self.stages])
        age = start[:, None] - start
        return ((age >= 0) & (age < asset.life_years)).astype(float)

    @property
    def per_year(self) -> float:
        """What turns a total over its hours into one over a year."""
        return HOURS / self.hours

    @cached_property
    def window_of_hour(self) -> Array:
        return np.tile(np.where(self.is_peak, 0, 1), self.hours // 24)

    @cached_property
    def weights(self) -> Array:
        """Each year's share of the profit."""
        return np.array([year.chance * self.stages[year.stage].weight for year in self.years])

    @cached_property
    def hydro_mw(self) -> float:
        return sum(map(capacity_mw, self.dams))

    @cached_property
    def top_price_per_mwh(self) -> float:
        """The scale of its money, whatever the currency. It is never zero."""
        prices = [np.r_[np.abs(y.price_per_mwh).mean(), y.firm_price_per_mwh] for y in self.years]
        return float(np.max(prices)) or 1.0

    def above(self, dam: int) -> list[int]:
        """The reservoirs that flow straight into this one."""
        return [k for k, other in enumerate(self.dams) if other.flows_to == self.dams[dam].name]

    def received_m3s(self, dam: int, year: Year) -> float:
        """The mean inflow of this reservoir and of all those above it."""
        own = float(year.inflow_m3s[dam].mean())
        return own + sum(self.received_m3s(k, year) for k in self.above(dam))

    def below(self, dam: int) -> int | None:
        return next((k for k, d in enumerate(self.dams) if d.name == self.dams[dam].flows_to), None)

    def depth(self, dam: int) -> int:
        """How many reservoirs its water passes after it."""
        below = self.below(dam)
        return 0 if below is None else 1 + self.depth(below)

    def with_role(self, role: str) -> list[Asset]:
        return [asset for asset in self.assets if asset.role == role]
