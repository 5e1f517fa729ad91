"""A connection to the national grid, which may buy a surplus and may fail."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import field_validator, model_validator

from hybrid_core.common.arrays import DAYS, HOURS, Array, Sizes
from hybrid_core.components.base import (
    CAPEX_PER_KW,
    ORDER,
    READING,
    Generator,
    GeneratorModel,
    size,
)
from hybrid_core.components.grid_prices import GridPrices
from hybrid_core.inputs.grid_files import GridYear, read_grid_file, year_of_log, year_of_prices
from hybrid_core.inputs.load import load_data
from hybrid_core.inputs.record import HOUR_S, Kind
from hybrid_core.inputs.sources import asked_of
from hybrid_core.study.component import LIFE_CYCLE_CO2, Usage
from hybrid_core.study.fields import Range, Spec, expert, share
from hybrid_core.study.model import Study
from hybrid_core.study.read_options import ReadOptions

FILE_KINDS: dict[str, Kind] = {"availability": "load", "prices": "price"}
"""The reader for each thing that the grid's file may hold."""
OVERRULED = {
    "availability": ("outages_per_year", "outage_hours", "availability_by_hour"),
    "prices": (
        *("import_price_per_kwh", "evening_price_per_kwh", "evening_from_hour", "evening_to_hour"),
        *("periods", "net_metering"),
    ),
}
"""The fields whose place each file takes."""


class Mains(GridPrices, Generator):
    kind = "mains"
    title = "Grid supply"
    colour = "#999933"
    single = True
    starter: ClassVar[Mapping[str, Any]] = {"rated_kw": {"min": 0, "max": 100}}

    rated_kw: Annotated[
        float | Range, size("Grid connection", "The most that it carries either way.", "kW")
    ]
    outages_per_year: Annotated[
        float, Spec("Outages a year", "They fall at random.", least=0, most=1000)
    ] = 0.0
    outage_hours: Annotated[
        float, Spec("Their mean length", "Some are much longer.", "h", least=0.1, most=720)
    ] = 4.0
    availability_by_hour: Annotated[
        tuple[float, ...] | None,
        share(
            "Chance that the grid is on",
            "One value, or one for each hour from midnight. Each hour is drawn on its own, so "
            "long outages are rare.",
            count=24,
            blank="always on",
            advanced=True,
        ),
    ] = None
    file: Annotated[
        str | None,
        expert("Grid file", "A year of when the grid is on, or of its import price.", most=500),
    ] = None
    file_holds: Annotated[
        Literal["availability", "prices"],
        expert("The file holds", "A log of 1 for on and 0 for off, or each hour's import price."),
    ] = "availability"
    reading: Annotated[ReadOptions | None, READING] = None
    arrives_after_year: Annotated[
        int,
        expert(
            "The grid arrives after",
            "Until then it is neither used nor paid for. With 0, it is there from the start.",
            "years",
            least=0,
            most=59,
        ),
    ] = 0
    backup: Annotated[
        bool,
        Spec("Keep the stores for outages", "The grid serves the load first, and charges them."),
    ] = False
    serves_first: Annotated[
        bool,
        expert("Use the grid before the stores", "It serves the load, but never charges them."),
    ] = False
    critical_load_fraction: Annotated[
        float,
        share(
            "Critical share of the load",
            "What must stay on in an outage. It tests a design, and changes no search.",
            above=0,
            advanced=True,
            money=True,
        ),
    ] = 0.5
    critical_outage_hours: Annotated[
        int,
        expert(
            "Outage to ride out", "Its length, in that test.", "h", least=1, most=336, money=True
        ),
    ] = 24
    co2_kg_per_kwh: Annotated[float, LIFE_CYCLE_CO2] = 0.5
    order: Annotated[int, ORDER] = 1
    capex_per_kw: Annotated[float, CAPEX_PER_KW] = 100.0

    @classmethod
    def applies(cls, name: str, values: Mapping[str, Any]) -> bool:
        if values.get("file") and name in OVERRULED.get(str(values.get("file_holds")), ()):
            return False
        if name in ("evening_from_hour", "evening_to_hour"):
            return values.get("evening_price_per_kwh") is not None
        needs = dict.fromkeys(("export_price_per_kwh", "net_metering"), "exports")
        needs |= {"outage_hours": "outages_per_year", "file_holds": "file", "reading": "file"}
        return name not in needs or bool(values.get(needs[name]))

    @field_validator("availability_by_hour", mode="before")
    @classmethod
    def _one_fills_the_day(cls, chances: Any) -> Any:
        chances = [chances] if isinstance(chances, int | float) else chances
        return chances * 24 if isinstance(chances, list | tuple) and len(chances) == 1 else chances

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.outages_per_year * self.outage_hours > 0.9 * HOURS:
            raise ValueError("its outages fill the year. Give fewer, or shorter ones.")
        if self.evening_from_hour == self.evening_to_hour:
            raise ValueError("its evening begins and ends at the same hour. Change one of them.")
        if self.holds("availability") and (self.availability_by_hour or self.outages_per_year):
            raise ValueError(
                "has a log of when it is on, and outages at random too. Remove the file, or clear "
                "availability_by_hour and outages_per_year."
            )
        if self.holds("prices") and (self.all_periods or self.nets):
            raise ValueError(
                "has a file of prices, which leaves no price periods to bill or net by. Remove the "
                "file, or clear periods, evening_price_per_kwh and net_metering."
            )
        return self

    def holds(self, what: str) -> bool:
        """Whether it has a file of this."""
        return self.file is not None and self.file_holds == what

    @property
    def start_year(self) -> int:
        return self.arrives_after_year

    @property
    def fails(self) -> bool:
        """Whether it is ever off."""
        hourly = min(self.availability_by_hour or (1,)) < 1
        return bool(self.outages_per_year) or hourly or self.holds("availability")

    def hourly_prices(self, study: Study, name: str) -> tuple[Array, Array]:
        """To import and to export a kWh, in each hour of the year. `name` is its table's."""
        imports, exports = (prices[self.period_of_hour()] for prices in self.period_prices())
        return self.from_file(study, name).values if self.holds("prices") else imports, exports

    def from_file(self, study: Study, name: str) -> GridYear:
        """A log by the dispatch's step, or prices by the hour."""
        kind, options = FILE_KINDS[self.file_holds], self.reading or ReadOptions()
        with asked_of(name, "log"):
            record = read_grid_file(study.files[name], kind, options)
        if self.holds("prices"):
            return year_of_prices(record, study.site, study.finance)
        return year_of_log(record, HOUR_S // load_data(study).steps_per_hour, study.site)

    def is_up(self, steps: int, random: np.random.Generator, log: Array | None = None) -> Array:
        """For each step of a year. Times are drawn, but every year has the stated totals."""
        if log is not None:
            return random.random(steps) < log
        up, count = np.ones(steps, bool), int(np.ceil(self.outages_per_year))
        down = round(self.outages_per_year * self.outage_hours / HOURS * steps)
        if down:
            lengths = random.multinomial(down, random.dirichlet(np.ones(count)))
            up_before = np.sort(random.integers(0, steps - down + 1, count))
            up[np.repeat(up_before, lengths) + np.arange(down)] = False
        if self.availability_by_hour is not None:
            on = np.arange(DAYS)[:, None] + 0.5 < DAYS * np.array(self.availability_by_hour)
            up &= np.repeat(random.permuted(on, axis=0).ravel(), steps // HOURS)
        return up

    def generator_model(self) -> GeneratorModel:
        return GeneratorModel()

    def capital_items(self, sizes: Sizes) -> dict[str, Array]:
        return {"plant": self.capex_per_kw * sizes["rated_kw"]}

    def om_per_year(self, sizes: Sizes) -> Array:
        kw = sizes["rated_kw"]
        return self.charge_per_kw_year * kw + 12 * self.fixed_charge_per_month * (kw > 0)

    def variable_costs(self, sizes: Sizes, usage: Usage) -> dict[str, Array]:
        return {"fuel": np.sum(np.broadcast_arrays(*self.charges(usage).values()), axis=0)}

    def charges(self, usage: Usage) -> dict[str, Array]:
        """The parts of the bill that follow use: Σ price × kWh, and demand charge × Σ peaks."""
        imports, exports = self.period_prices()
        if self.holds("prices"):  # the meter has applied them
            imports = np.ones(1)
        return {
            "energy": np.sum(usage.billed_kwh * imports, -1),
            "demand": np.multiply(self.demand_charge_per_kw_month, usage.peaks_kw),
            "export": -np.sum(usage.credited_kwh * exports, -1),
        }
