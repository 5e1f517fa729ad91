"""A pond at a run-of-river plant's intake, which holds water back for a few hours."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.components.base import LEAKAGE, OM_FRACTION, ORDER, StorageLimits, Store
from hybrid_core.study.fields import Range, amount, price


class Headpond(Store):
    kind = "headpond"
    title = "Headpond"
    colour = "#44AA99"
    serves = "hydro"
    single = True
    on_river = True
    starter: ClassVar[Mapping[str, Any]] = {"hours": {"min": 0, "max": 6}}

    hours: Annotated[
        float | Range,
        amount("Headpond", "How long it could run the hydro at full power.", "h", most=72),
    ]
    leak_per_day: Annotated[float, LEAKAGE] = 0.0
    order: Annotated[int, ORDER] = 2
    capex_per_kwh: Annotated[
        float, price("Capital cost", "For each kWh that its water gives.", "kWh")
    ] = 60.0
    om_fraction: Annotated[float, OM_FRACTION] = 0.01

    def tied_sizes(self, own: Sizes, served_kw: Array) -> dict[str, Array]:
        return {"hydro_kw": served_kw}

    def storage_limits(self, sizes: Sizes) -> StorageLimits:
        power_kw = sizes["hydro_kw"] * (sizes["hours"] > 0)
        return StorageLimits(sizes["hours"] * power_kw, power_kw, power_kw, 1.0, self.leak_per_day)

    def capital_items(self, sizes: Sizes) -> dict[str, Array]:
        return {"plant": self.capex_per_kwh * self.storage_limits(sizes).usable_kwh}

    def describe(self, sizes: Mapping[str, float]) -> str:
        return f"{sizes['hours']:.3g} h"
