"""A diesel generator with a straight fuel curve and a minimum load."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

from hybrid_core.components.base import (
    CAPEX_PER_KW,
    MINIMUM_LOAD,
    ORDER,
    RUNNING_LIFE,
    RUNNING_OM,
    FuelledGenerator,
    GeneratorModel,
    size,
)
from hybrid_core.study.fields import Range, emission, expert, price


class Diesel(FuelledGenerator):
    kind = "diesel"
    title = "Diesel"
    colour = "#4D4D4D"
    fuel_name, fuel_unit = "diesel", "L"
    cycles = True
    starter: ClassVar[Mapping[str, Any]] = {"rated_kw": {"min": 0, "max": 100}}

    rated_kw: Annotated[float | Range, size("Diesel power", "Its rating at the site.", "kW")]
    min_load: Annotated[float, MINIMUM_LOAD] = 0.25
    idle_l_per_kw_h: Annotated[
        float,
        expert(
            "Fuel at no load",
            "Burnt in each running hour for each kW of its rating.",
            "L/kW an hour",
            least=0,
            most=0.5,
        ),
    ] = 0.03
    l_per_kwh: Annotated[
        float, expert("Fuel for output", "Burnt on top of that.", "L/kWh", least=0.1, most=2)
    ] = 0.25
    budget_l_year: Annotated[
        float | None,
        expert(
            "Fuel budget",
            "The most that can be had in a year.",
            "L",
            least=0,
            most=1e12,
            blank="no limit",
        ),
    ] = None
    co2_kg_per_l: Annotated[float, emission("CO₂ of the fuel", "When burnt.", "L", most=10)] = 2.68
    life_hours: Annotated[float, RUNNING_LIFE] = 15_000.0
    order: Annotated[int, ORDER] = 4
    capex_per_kw: Annotated[float, CAPEX_PER_KW] = 500.0
    om_per_kw_hour: Annotated[float, RUNNING_OM] = 0.02
    price_per_l: Annotated[float, price("Fuel price", "Delivered.", "L")] = 1.2

    def generator_model(self) -> GeneratorModel:
        return GeneratorModel(
            self.idle_l_per_kw_h, self.l_per_kwh, 0.0, self.min_load, self.budget_l_year
        )

    def fuel_terms(self) -> tuple[float, float]:
        return self.price_per_l, self.co2_kg_per_l
