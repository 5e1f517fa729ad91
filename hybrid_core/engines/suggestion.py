"""A turbine and size ranges that suit a river."""

from dataclasses import dataclass
from typing import Any

from hybrid_core.components.turbines import TurbineType


@dataclass(frozen=True)
class Suggestion:
    design_flow_m3s: float
    turbine: TurbineType
    unit_flow_m3s: tuple[float, float]
    pv_kw: float
    values: dict[str, Any]
    """The fields to set, to adopt it."""
