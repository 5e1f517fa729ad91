"""A battery: an energy limit, a power limit, losses, and wear by cycles and age."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal

import numpy as np

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.components.base import LEAKAGE, OM_FRACTION, ORDER, StorageLimits, Store, size
from hybrid_core.study.component import LIFE, Usage
from hybrid_core.study.fields import CASCADE, NO_CASCADE, SUPPLY, Range, Spec, expert, price, share

_WITH_CONVERTER = "With its converter, unless that is given apart."


def _efficiency(label: str, help: str) -> Spec:
    return share(label, help, least=0.3, advanced=True)


class Battery(Store):
    kind = "battery"
    title = "Battery"
    colour = "#009E73"
    engines = (*NO_CASCADE, *CASCADE)
    grows = "capacity_kwh"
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
    charge_efficiency: Annotated[float, _efficiency("Charge efficiency", _WITH_CONVERTER)] = 0.95
    discharge_efficiency: Annotated[float, _efficiency("Discharge efficiency", _WITH_CONVERTER)] = (
        0.95
    )
    coupling: Annotated[
        Literal["ac", "dc"],
        expert(
            "Coupling",
            "AC: it has a converter of its own. DC: it shares the PV inverter, with its limit and "
            "its loss, and takes the PV's output directly, even what the inverter would clip.",
            only=SUPPLY,
        ),
    ] = "ac"
    converter_efficiency: Annotated[
        float, _efficiency("Converter efficiency", "Each way. 1 if the two above include it.")
    ] = 1.0
    leak_per_day: Annotated[float, LEAKAGE] = 0.001
    fade_fraction: Annotated[
        float,
        share(
            "Fade", "The capacity that it has lost when it is replaced.", most=0.6, advanced=True
        ),
    ] = 0.2
    ageing: Annotated[
        Literal["halfway", "yearly"],
        expert(
            "Ageing",
            "Yearly: it fades as it wears, and every year is simulated. Halfway: it is always "
            "halfway through its fade, which is quicker but hides its worst years.",
            only=SUPPLY,
        ),
    ] = "halfway"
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
        if name in ("converter_efficiency", "capex_per_kw"):
            return values.get("coupling") != "dc"
        return name != "c_rate" or values.get("power_kw") is None

    @property
    def ages_yearly(self) -> bool:
        return self.ageing == "yearly"

    @property
    def on_dc(self) -> bool:
        return self.coupling == "dc"

    def model(self) -> dict[str, Any]:
        lives = {"lives": [self.life_years, self.life_cycles]} if self.ages_yearly else {}
        return super().model() | lives

    def tied_sizes(self, own: Sizes, served_kw: Array) -> dict[str, Array]:
        return {"power_kw": self.c_rate * own["capacity_kwh"]}

    def storage_limits(self, sizes: Sizes) -> StorageLimits:
        """Usable energy = capacity · (1 − lowest charge) · (1 − fade / 2) · η_discharge.

        Each efficiency takes in its own converter's. A shared inverter is the dispatch's concern.
        """
        converter = 1.0 if self.on_dc else self.converter_efficiency
        discharge = self.discharge_efficiency * converter
        usable = (1 - self.min_soc) * (1 - self.fade_fraction / 2) * discharge
        power_kw = sizes["power_kw"] * (sizes["capacity_kwh"] > 0)
        round_trip = self.charge_efficiency * converter * discharge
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
            "converter": (0 if self.on_dc else self.capex_per_kw) * self.rating_kw(sizes),
        }

    def describe(self, sizes: Mapping[str, float]) -> str:
        return f"{sizes['capacity_kwh']:,.10g} kWh"
