"""PV on floats: it shades a reservoir, and the water may cool it."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal

from hybrid_core.components.pv import PV
from hybrid_core.study.fields import CASCADE, Spec, expert, share


class FloatingPV(PV):
    kind = "floating_pv"
    title = "Floating PV"
    colour = "#D98C00"
    engines = CASCADE
    starter: ClassVar[Mapping[str, Any]] = {"modules": {"min": 0, "max": 1_000_000}}

    tracking: Annotated[Literal["fixed"], Spec("Mounting", "Floats do not track.")] = "fixed"
    reservoir: Annotated[
        str | None,
        Spec("Reservoir", "The one that it floats on.", most=40, blank="wherever it pays most"),
    ] = None
    evaporation_cut: Annotated[
        float, share("Evaporation saved", "On the water that it covers.")
    ] = 0.6
    cooling_gain: Annotated[
        float, share("Cooling gain", "Extra yield because the water cools the modules.", most=0.3)
    ] = 0.0
    row_gap: Annotated[
        float, expert("Row gap", "The space between rows, over their height.", least=0, most=10)
    ] = 1.2

    @classmethod
    def applies(cls, name: str, values: Mapping[str, Any]) -> bool:
        return name not in ("tracking", "land_m2_per_kw") and super().applies(name, values)

    @property
    def water_m2_per_kw(self) -> float:
        """(cos tilt + row gap · sin tilt) / η. Olkkonen and others (2023), equation 19."""
        tilt = math.radians(self.tilt_deg or 0.0)
        return (math.cos(tilt) + self.row_gap * math.sin(tilt)) / self.module_efficiency
