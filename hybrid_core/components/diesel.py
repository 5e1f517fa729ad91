"""A diesel generator with a straight fuel curve and a minimum load."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

from hybrid_core.common.arrays import Array, Sizes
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
from hybrid_core.study.fields import Range, emission, expert, price, share


class Diesel(FuelledGenerator):
    kind = "diesel"
    title = "Diesel"
    colour = "#4D4D4D"
    fuel_name, fuel_unit = "diesel", "L"
    cycles = True
    starter: ClassVar[Mapping[str, Any]] = {"rated_kw": {"min": 0, "max": 100}}

    rated_kw: Annotated[float | Range, size("Diesel power", "One set's rating at the site.", "kW")]
    units: Annotated[
        int | Range | None,
        expert(
            "Diesel sets",
            "Sets of that rating. As few run as the load needs, and they share it.",
            least=1,
            most=6,
            blank="one",
        ),
    ] = None
    charge_to: Annotated[
        float | Range | None,
        share(
            "Diesel set point",
            "0 is load following. Above 0 is cycle charging, until the stores hold this share of "
            "their usable energy. Give a range or a list to let the search choose the control.",
            most=0.95,
            blank="as Dispatch says",
            advanced=True,
        ),
    ] = None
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

    def rating_kw(self, sizes: Sizes) -> Array:
        return sizes["rated_kw"] * sizes.get("units", 1)

    def grown(self, own: Sizes, added: Array) -> Array:
        """One more set is added, of its own rating."""
        return own["rated_kw"] + added / own.get("units", 1)

    def describe(self, sizes: Mapping[str, float]) -> str:
        words = []
        if sizes.get("units", 1) > 1:
            words.append(f"{sizes['units']:.0f} × {sizes['rated_kw']:,.10g} kW")
        if (share := sizes.get("charge_to")) is not None:
            words.append(f"cycle charging to {100 * share:.3g} %" if share else "load following")
        return ", ".join(words)

    def generator_model(self) -> GeneratorModel:
        return GeneratorModel(
            self.idle_l_per_kw_h, self.l_per_kwh, 0.0, self.min_load, self.budget_l_year
        )

    def fuel_terms(self) -> tuple[float, float]:
        return self.price_per_l, self.co2_kg_per_l
