"""A biomass gasifier with its engine, limited by a year's feedstock and by hours a day."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

from hybrid_core.common.arrays import Array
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
from hybrid_core.study.component import Usage
from hybrid_core.study.fields import Range, Spec, amount, emission, expert, price, share


class Gasifier(FuelledGenerator):
    kind = "gasifier"
    title = "Biomass gasifier"
    colour = "#7A5230"
    fuel_name, fuel_unit = "feedstock", "t"
    cycles = True
    starter: ClassVar[Mapping[str, Any]] = {"rated_kw": {"min": 0, "max": 100}}

    rated_kw: Annotated[float | Range, size("Gasifier power", "Its electrical rating.", "kW")]
    feedstock_t_year: Annotated[
        float | None,
        amount(
            "Feedstock",
            "Dry biomass that can be gathered in a year. It is burnt as needed until it runs out.",
            "t a year",
            most=1e8,
            blank="no limit",
        ),
    ] = None
    hours_per_day: Annotated[
        float, Spec("Hours a day", "The longest that it may run.", "h", least=1, most=24)
    ] = 16.0
    first_hour: Annotated[
        int,
        expert(
            "Counted from",
            "The hour at which its day begins. The hours that follow have first call on it.",
            "h",
            least=0,
            most=23,
        ),
    ] = 17
    min_load: Annotated[float, MINIMUM_LOAD] = 0.3
    efficiency: Annotated[
        float, share("Efficiency", "From feedstock to electricity.", least=0.03, most=0.5)
    ] = 0.2
    heating_value_kwh_kg: Annotated[
        float, expert("Heating value", "Of dry feedstock.", "kWh/kg", least=1, most=10)
    ] = 5.0
    co2_kg_per_t: Annotated[
        float,
        emission(
            "CO₂ of the feedstock",
            "From gathering it. The default takes what is burnt to grow back.",
            "t",
            most=3000,
        ),
    ] = 50.0
    life_hours: Annotated[float, RUNNING_LIFE] = 40_000.0
    order: Annotated[int, ORDER] = 2
    capex_per_kw: Annotated[float, CAPEX_PER_KW] = 2500.0
    om_per_kw_hour: Annotated[float, RUNNING_OM] = 0.04
    price_per_t: Annotated[float, price("Feedstock price", "Dry and delivered.", "t")] = 60.0

    def generator_model(self) -> GeneratorModel:
        return GeneratorModel(
            slope=1 / (1000 * self.heating_value_kwh_kg * self.efficiency),
            min_load=self.min_load,
            budget=self.feedstock_t_year,
            hours_per_day=self.hours_per_day,
            first_hour=self.first_hour,
        )

    def fuel_terms(self) -> tuple[float, float]:
        return self.price_per_t, self.co2_kg_per_t

    def fossil_kwh(self, usage: Usage) -> Array:
        return 0 * usage.output_kwh
