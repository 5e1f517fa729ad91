"""The PV's inverters, where they are bought and sized apart from its modules."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

import numpy as np

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.components.base import CAPEX_PER_KW, OM_FRACTION, size
from hybrid_core.study.component import LIFE, Component
from hybrid_core.study.fields import CASCADE, SUPPLY, Range, Spec, share


class Inverter(Component):
    kind = "inverter"
    title = "PV inverter"
    colour = "#F0D08C"
    role = "converter"
    engines = (*SUPPLY, *CASCADE)
    serves = "pv"
    grows = "units"
    single = True
    starter: ClassVar[Mapping[str, Any]] = {}

    units: Annotated[
        int | Range | None,
        size(
            "Inverters",
            "They take the place of the PV's own DC/AC ratio and inverter efficiency.",
            blank="tied to the PV",
        ),
    ] = None
    unit_kw: Annotated[
        float, Spec("Inverter rating", "The most that one gives.", "kW", least=0.1, most=1e5)
    ] = 10.0
    dc_ac_ratio: Annotated[
        float,
        Spec(
            "DC/AC ratio",
            "Enough are bought to keep module power over inverter power within this.",
            least=0.5,
            most=3,
        ),
    ] = 1.0
    efficiency: Annotated[float, share("Efficiency", "At any load.", least=0.5)] = 0.97
    life_years: Annotated[float, LIFE] = 15.0
    capex_per_kw: Annotated[float, CAPEX_PER_KW] = 100.0
    om_fraction: Annotated[float, OM_FRACTION] = 0.01

    @classmethod
    def applies(cls, name: str, values: Mapping[str, Any]) -> bool:
        return name != "dc_ac_ratio" or values.get("units") is None

    def tied_sizes(self, own: Sizes, served_kw: Array) -> dict[str, Array]:
        return {"units": np.ceil(np.round(served_kw / self.dc_ac_ratio / self.unit_kw, 9))}

    def rating_kw(self, sizes: Sizes) -> Array:
        return sizes["units"] * self.unit_kw

    def capital_items(self, sizes: Sizes) -> dict[str, Array]:
        return {"plant": self.capex_per_kw * self.rating_kw(sizes)}

    def describe(self, sizes: Mapping[str, float]) -> str:
        return f"{sizes['units']:,.0f} × {self.unit_kw:g} kW"
