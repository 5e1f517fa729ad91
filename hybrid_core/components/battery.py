"""A battery: an energy limit, a power limit, losses, and wear by cycles and age."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

import numpy as np

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.components.base import LEAKAGE, OM_FRACTION, ORDER, StorageLimits, Store, size
from hybrid_core.study.component import LIFE, Usage
from hybrid_core.study.fields import CASCADE, NO_CASCADE, Range, Spec, expert, price, share


def _efficiency(label: str, help: str) -> Spec:
    return share(label, help, least=0.3, advanced=True)


class Battery(Store):
    kind = "battery"
    title = "Battery"
    colour = "#009E73"
    engines = (*NO_CASCADE, *CASCADE)
    starter: ClassVar[Mapping[str, Any]] = {"capacity_kwh": {"min": 0, "max": 1000}}

    capacity_kwh: Annotated[float | Range, size("Battery capacity", "When new.", "kWh")]
    power_kw: Annotated[
        float | Range | None,
        size("Battery power", "The most that it takes or gives.", "kW", "from the C-rate"),
    ] = None
    c_rate: Annotated[
        float, Spec("C-rate", "Its power for each kWh of capacity.", "kW/kWh", above=0, most=20)
    ] = 0.5
    min_soc: Annotated[
        float, share("Lowest charge", "The share that is never drawn.", most=0.9)
    ] = 0.1
    charge_efficiency: Annotated[float, _efficiency("Charge efficiency", "With its converter.")] = (
        0.95
    )
    discharge_efficiency: Annotated[
        float, _efficiency("Discharge efficiency", "With its converter.")
    ] = 0.95
    leak_per_day: Annotated[float, LEAKAGE] = 0.001
    fade_fraction: Annotated[
        float,
        share(
            "Fade",
            "The capacity that it has lost when it is replaced. It is simulated halfway there.",
            most=0.6,
            advanced=True,
        ),
    ] = 0.2
    life_years: Annotated[float, LIFE] = 15.0
    life_cycles: Annotated[
        float,
        expert(
            "Cycle life",
            "It is bought again after so many full cycles, if that comes before its life in years.",
            least=100,
            most=1e7,
            money=True,
        ),
    ] = 4000.0
    order: Annotated[int, ORDER] = 3
    capex_per_kwh: Annotated[float, price("Capital cost", "Installed.", "kWh")] = 300.0
    capex_per_kw: Annotated[float, price("Converter cost", "For its power.", "kW")] = 150.0
    om_fraction: Annotated[float, OM_FRACTION] = 0.02

    @classmethod
    def applies(cls, name: str, values: Mapping[str, Any]) -> bool:
        return name != "c_rate" or values.get("power_kw") is None

    def tied_sizes(self, own: Sizes, served_kw: Array) -> dict[str, Array]:
        return {"power_kw": self.c_rate * own["capacity_kwh"]}

    def storage_limits(self, sizes: Sizes) -> StorageLimits:
        """Usable energy = capacity · (1 − lowest charge) · (1 − fade / 2) · η_discharge."""
        usable = (1 - self.min_soc) * (1 - self.fade_fraction / 2) * self.discharge_efficiency
        power_kw = sizes["power_kw"] * (sizes["capacity_kwh"] > 0)
        round_trip = self.charge_efficiency * self.discharge_efficiency
        return StorageLimits(
            usable * sizes["capacity_kwh"], power_kw, power_kw, round_trip, self.leak_per_day
        )

    def state_of_charge(self, usable_share: Array) -> Array:
        return self.min_soc + (1 - self.min_soc) * usable_share

    def wear_per_year(self, sizes: Sizes, usage: Usage) -> Array:
        """Equivalent full cycles, (in + out) / (2 · capacity), over the cycle life."""
        cycle_kwh = 2 * np.maximum(sizes["capacity_kwh"], 1e-12)[:, None]
        return (usage.intake_kwh + usage.output_kwh) / (cycle_kwh * self.life_cycles)

    def capital_items(self, sizes: Sizes) -> dict[str, Array]:
        return {
            "cells": self.capex_per_kwh * sizes["capacity_kwh"],
            "converter": self.capex_per_kw * self.capacity_kw(sizes),
        }

    def describe(self, sizes: Mapping[str, float]) -> str:
        return f"{sizes['capacity_kwh']:,.10g} kWh"
