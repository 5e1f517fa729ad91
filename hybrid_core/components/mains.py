"""A connection to the national grid, which may buy a surplus and may fail."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import model_validator

from hybrid_core.common.arrays import HOURS, Array, Sizes
from hybrid_core.components.base import CAPEX_PER_KW, ORDER, Generator, GeneratorModel, size
from hybrid_core.study.component import LIFE_CYCLE_CO2, Usage
from hybrid_core.study.fields import Range, Spec, expert, price
from hybrid_core.study.tariff import Period


class Mains(Generator):
    kind = "mains"
    title = "Grid supply"
    colour = "#999933"
    single = True
    starter: ClassVar[Mapping[str, Any]] = {"rated_kw": {"min": 0, "max": 100}}

    rated_kw: Annotated[
        float | Range, size("Grid connection", "The most that it carries either way.", "kW")
    ]
    exports: Annotated[
        bool, Spec("Sell the surplus", "What the stores cannot take, within any export limit.")
    ] = False
    outages_per_year: Annotated[
        float, Spec("Outages a year", "They fall at random.", least=0, most=1000)
    ] = 0.0
    outage_hours: Annotated[
        float, Spec("Their mean length", "Some are much longer.", "h", least=0.1, most=720)
    ] = 4.0
    backup: Annotated[
        bool,
        Spec("Keep the stores for outages", "The grid serves the load first, and charges them."),
    ] = False
    periods: Annotated[
        tuple[Period, ...],
        expert(
            "Price periods",
            "Times of day and seasons in which both prices are higher or lower.",
            most=8,
        ),
    ] = ()
    co2_kg_per_kwh: Annotated[float, LIFE_CYCLE_CO2] = 0.5
    order: Annotated[int, ORDER] = 1
    capex_per_kw: Annotated[float, CAPEX_PER_KW] = 100.0
    charge_per_kw_year: Annotated[
        float, price("Yearly charge", "On the connection's size.", "kW")
    ] = 0.0
    import_price_per_kwh: Annotated[float, price("Import price", "In real terms.", "kWh")] = 0.15
    export_price_per_kwh: Annotated[float, price("Export price", "In real terms.", "kWh")] = 0.05

    @classmethod
    def applies(cls, name: str, values: Mapping[str, Any]) -> bool:
        needs = {"outage_hours": "outages_per_year", "export_price_per_kwh": "exports"}
        return name not in needs or bool(values.get(needs[name]))

    @model_validator(mode="after")
    def _sometimes_up(self) -> Self:
        if self.outages_per_year * self.outage_hours > 0.9 * HOURS:
            raise ValueError("its outages fill the year. Give fewer, or shorter ones.")
        return self

    def is_up(self, steps: int, random: np.random.Generator) -> Array:
        """For each step of a year. Lengths are drawn, but every year has the stated total."""
        up, count = np.ones(steps, bool), int(np.ceil(self.outages_per_year))
        down = round(self.outages_per_year * self.outage_hours / HOURS * steps)
        if down:
            lengths = random.multinomial(down, random.dirichlet(np.ones(count)))
            up_before = np.sort(random.integers(0, steps - down + 1, count))
            up[np.repeat(up_before, lengths) + np.arange(down)] = False
        return up

    def generator_model(self) -> GeneratorModel:
        return GeneratorModel()

    def capital_items(self, sizes: Sizes) -> dict[str, Array]:
        return {"plant": self.capex_per_kw * sizes["rated_kw"]}

    def om_per_year(self, sizes: Sizes) -> Array:
        return self.charge_per_kw_year * sizes["rated_kw"]

    def variable_costs(self, sizes: Sizes, usage: Usage) -> dict[str, Array]:
        sales = self.export_price_per_kwh * usage.priced_intake_kwh
        return {"fuel": np.subtract(self.import_price_per_kwh * usage.priced_output_kwh, sales)}
