"""Pumped hydro: an upper reservoir over a river or lake that never runs dry."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

import numpy as np

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.components.base import LEAKAGE, ORDER, StorageLimits, Store, size
from hybrid_core.components.hydro import water_power_kw
from hybrid_core.study.component import Usage
from hybrid_core.study.fields import Range, Spec, price, share


class PumpedHydro(Store):
    kind = "pumped_hydro"
    title = "Pumped hydro"
    colour = "#332288"
    memory_days = 28
    starter: ClassVar[Mapping[str, Any]] = {
        "power_kw": {"min": 0, "max": 500},
        "volume_m3": {"min": 0, "max": 20_000},
    }

    power_kw: Annotated[
        float | Range, size("Pumped hydro power", "Both when pumping and when generating.", "kW")
    ]
    volume_m3: Annotated[
        float | Range, size("Upper reservoir", "The volume that can be used.", "m³")
    ]
    head_m: Annotated[
        float, Spec("Head", "Between the two water levels.", "m", least=2, most=2000)
    ] = 100.0
    round_trip: Annotated[
        float,
        share("Round trip", "Energy out over energy in. Half the loss is each way.", least=0.3),
    ] = 0.75
    leak_per_day: Annotated[float, LEAKAGE] = 0.0
    order: Annotated[int, ORDER] = 4
    capex_per_kw: Annotated[float, price("Machine cost", "With the pipe.", "kW")] = 1200.0
    capex_per_kwh: Annotated[
        float, price("Reservoir cost", "For each kWh that it gives from full.", "kWh")
    ] = 80.0
    om_per_kw_year: Annotated[float, price("Yearly O&M", "Whatever its use.", "kW")] = 15.0
    om_per_kwh: Annotated[float, price("Running O&M", "On what it generates.", "kWh")] = 0.0

    def usable_kwh(self, volume_m3: Array) -> Array:
        """E = ρ·g·V·H·√(round trip) / 3.6·10⁶, shaped as the volume."""
        return water_power_kw(volume_m3, self.head_m) / 3600 * np.sqrt(self.round_trip)

    def storage_limits(self, sizes: Sizes) -> StorageLimits:
        usable_kwh, power_kw = self.usable_kwh(sizes["volume_m3"]), sizes["power_kw"]
        return StorageLimits(usable_kwh, power_kw, power_kw, self.round_trip, self.leak_per_day)

    def capital_items(self, sizes: Sizes) -> dict[str, Array]:
        reservoir = self.capex_per_kwh * self.usable_kwh(sizes["volume_m3"])
        return {"plant": self.capex_per_kw * sizes["power_kw"] + reservoir}

    def om_per_year(self, sizes: Sizes) -> Array:
        return self.om_per_kw_year * sizes["power_kw"]

    def variable_costs(self, sizes: Sizes, usage: Usage) -> dict[str, Array]:
        return {"om": self.om_per_kwh * usage.output_kwh}

    def describe(self, sizes: Mapping[str, float]) -> str:
        return f"{sizes['volume_m3']:,.0f} m³"
