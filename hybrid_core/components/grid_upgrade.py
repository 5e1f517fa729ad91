"""More grid connection, beyond the export limit that a cascade already has."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.components.base import CAPEX_PER_KW, OM_FRACTION, size
from hybrid_core.study.component import Component
from hybrid_core.study.fields import CASCADE, Range


class GridUpgrade(Component):
    kind = "grid_upgrade"
    title = "Grid upgrade"
    colour = "#66727E"
    role = "converter"
    engines = CASCADE
    starter: ClassVar[Mapping[str, Any]] = {"added_kw": {"min": 0, "max": 100_000}}

    added_kw: Annotated[
        float | Range, size("Added connection", "On top of the export limit.", "kW")
    ]
    capex_per_kw: Annotated[float, CAPEX_PER_KW] = 200.0
    om_fraction: Annotated[float, OM_FRACTION] = 0.01

    def rating_kw(self, sizes: Sizes) -> Array:
        return sizes["added_kw"]

    def capital_items(self, sizes: Sizes) -> dict[str, Array]:
        return {"plant": self.capex_per_kw * sizes["added_kw"]}
