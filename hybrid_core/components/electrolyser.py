"""An electrolyser and its tank, which turn a surplus into the fuel cell's hydrogen."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.components.base import CAPEX_PER_KW, OM_FRACTION, ORDER, StorageLimits, Store, size
from hybrid_core.study.component import LIFE
from hybrid_core.study.fields import SUPPLY, Range, Spec, price


class Electrolyser(Store):
    kind = "electrolyser"
    title = "Electrolyser"
    colour = "#AA4499"
    engines = SUPPLY
    serves = "fuel_cell"
    single = True
    electric = False
    memory_days = 365
    starter: ClassVar[Mapping[str, Any]] = {
        "rated_kw": {"min": 0, "max": 100},
        "tank_kg": {"min": 0, "max": 500},
    }

    rated_kw: Annotated[float | Range, size("Electrolyser power", "The most that it takes.", "kW")]
    tank_kg: Annotated[float | Range, size("Hydrogen tank", "What can be drawn from it.", "kg")]
    kwh_per_kg: Annotated[
        float,
        Spec(
            "Energy use",
            "With compression. A kg of hydrogen holds 39.4 kWh, so it cannot be less.",
            "kWh/kg",
            least=39.4,
            most=200,
        ),
    ] = 55.0
    life_years: Annotated[float, LIFE] = 15.0
    order: Annotated[int, ORDER] = 5
    capex_per_kw: Annotated[float, CAPEX_PER_KW] = 1500.0
    capex_per_kg: Annotated[float, price("Tank cost", "Installed.", "kg")] = 600.0
    om_fraction: Annotated[float, OM_FRACTION] = 0.02

    def storage_limits(self, sizes: Sizes) -> StorageLimits:
        rated_kw = sizes["rated_kw"]
        return StorageLimits(sizes["tank_kg"], rated_kw, 0 * rated_kw, 1 / self.kwh_per_kg)

    def rating_kw(self, sizes: Sizes) -> Array:
        return sizes["rated_kw"]

    def capital_items(self, sizes: Sizes) -> dict[str, Array]:
        return {
            "plant": self.capex_per_kw * sizes["rated_kw"] + self.capex_per_kg * sizes["tank_kg"]
        }

    def describe(self, sizes: Mapping[str, float]) -> str:
        return f"a tank of {sizes['tank_kg']:,.10g} kg"
