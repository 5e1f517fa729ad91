"""Run-of-river hydro: identical units on one intake, with no storage."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.components.base import Operation, RiverDriven
from hybrid_core.components.hydro_fields import EfficiencyTable, HydroFields
from hybrid_core.components.losses import LossStage
from hybrid_core.components.turbines import TURBINES, canmet_efficiency, suitable_turbines

WATER_DENSITY_KG_M3 = 1000.0
GRAVITY_M_S2 = 9.81
_ROUNDING = 1e-9


def water_power_kw(flow_m3s: Array, head_m: float) -> Array:
    """P = ρ·g·H·Q / 1000, before any loss. Shaped as the flow."""
    return WATER_DENSITY_KG_M3 * GRAVITY_M_S2 * head_m / 1000 * flow_m3s


class Hydro(HydroFields, RiverDriven):
    kind = "hydro"
    title = "Hydro"
    colour = "#0072B2"
    starter: ClassVar[Mapping[str, Any]] = {
        "net_head_m": 100.0,
        "units": {"min": 1, "max": 3},
        "unit_flow_m3s": {"min": 0.5, "max": 2.0},
    }

    def efficiency(self, load: Array, unit_flow_m3s: Array) -> Array:
        """The turbine's efficiency at `load`, its flow over its rated flow."""
        curve = self.efficiency_curve
        if isinstance(curve, EfficiencyTable):
            return np.interp(load, curve.flow_fraction, curve.efficiency, left=0.0)
        if isinstance(curve, tuple):
            a, b, c = (self.turbine_efficiency * coefficient for coefficient in curve)
            return np.clip((a * load + b) * load + c, 0.0, 1.0)
        return canmet_efficiency(
            self.turbine, load, unit_flow_m3s, self.net_head_m, self.jets, self.maker_coefficient
        )

    def capacity_kw(self, sizes: Sizes) -> Array:
        """ρ·g·H·(1 − penstock loss)·Q_full·η_turbine·η_generator / 1000, shaped (designs,)."""
        unit_flow = sizes["unit_flow_m3s"]
        rated: Array | float = self.turbine_efficiency
        if not isinstance(self.efficiency_curve, tuple):
            rated = self.efficiency(np.ones_like(unit_flow, dtype=float), unit_flow)
        head_m = self.net_head_m * (1 - self.penstock_loss_fraction)
        return (
            water_power_kw(self._full_flow_m3s(sizes), head_m) * rated * self.generator_efficiency
        )

    def operate(self, river_m3s: Array, offered_m3s: Array, sizes: Sizes) -> Operation:
        if self.flood_flow_m3s is not None:
            offered_m3s = np.where(river_m3s > self.flood_flow_m3s, 0.0, offered_m3s)
        units = sizes["units"]
        if self.unit_dispatch == "shared":
            power, taken = self._run(np.maximum(units, 1), offered_m3s, sizes)
            power, taken = power * (units > 0), taken * (units > 0)
        else:
            power = taken = np.zeros(np.broadcast_shapes(np.shape(units), np.shape(offered_m3s)))
            for running in range(1, int(np.max(units)) + 1):
                trial_kw, trial_m3s = self._run(running, offered_m3s, sizes)
                better = (trial_kw > power) & (running <= units)
                power, taken = np.where(better, trial_kw, power), np.where(better, trial_m3s, taken)
        return Operation(np.minimum(power, self.capacity_kw(sizes)) * self.availability, taken)

    def _run(self, running: Array | int, offered_m3s: Array, sizes: Sizes) -> Operation:
        """P = ρ·g·H·Q·η(load)·η_generator / 1000, with this many units sharing Q equally."""
        unit_flow = sizes["unit_flow_m3s"]
        rated_m3s = running * unit_flow
        load = np.minimum(offered_m3s / rated_m3s, self.max_flow_fraction)
        load *= load >= self.min_load - _ROUNDING
        taken = load * rated_m3s
        power = water_power_kw(taken, self.net_head_m * self.generator_efficiency)
        power *= self.efficiency(load, unit_flow)
        if self.penstock_loss_fraction:
            power *= self._head_left(taken, sizes)
        return Operation(power, taken)

    def _full_flow_m3s(self, sizes: Sizes) -> Array:
        return sizes["units"] * sizes["unit_flow_m3s"] * max(self.max_flow_fraction, 1.0)

    def _head_left(self, taken_m3s: Array, sizes: Sizes) -> Array:
        """The share of the head that friction leaves: 1 − penstock loss · (Q / Q_full)²."""
        share = taken_m3s / np.maximum(self._full_flow_m3s(sizes), _ROUNDING)
        return 1 - self.penstock_loss_fraction * np.minimum(share, 1.0) ** 2

    def stages_kw(
        self, river_m3s: Array, usable_m3s: Array, offered_m3s: Array, sizes: Sizes
    ) -> dict[LossStage, Array]:
        power_kw, taken = self.operate(river_m3s, offered_m3s, sizes)
        safe = np.where(river_m3s > (self.flood_flow_m3s or np.inf), 0.0, offered_m3s)
        most_m3s = sizes["units"] * sizes["unit_flow_m3s"] * self.max_flow_fraction
        flows_m3s = {
            LossStage.RIVER: river_m3s,
            LossStage.ENVIRONMENTAL_FLOW: usable_m3s,
            LossStage.OTHER_PLANT: offered_m3s,
            LossStage.FLOOD_SHUTDOWN: safe,
            LossStage.SPILL: np.minimum(safe, most_m3s),
            LossStage.MINIMUM_FLOW: taken,
            LossStage.OUTAGES: taken * self.availability,
            LossStage.PENSTOCK: taken * self.availability * self._head_left(taken, sizes),
        }
        stages = {name: water_power_kw(flow, self.net_head_m) for name, flow in flows_m3s.items()}
        return stages | {
            LossStage.TURBINE: power_kw / self.generator_efficiency,
            LossStage.GENERATOR: power_kw,
        }

    def breaks_m3s(self) -> list[float]:
        return [] if self.flood_flow_m3s is None else [self.flood_flow_m3s]

    def capital_items(self, sizes: Sizes) -> dict[str, Array]:
        """c · P, times (P / P_ref)^α · (H / H_ref)^β · units^γ under the scale law."""
        power_kw = self.capacity_kw(sizes)
        if self.cost_model == "per_kw":
            return {"plant": self.capex_per_kw * power_kw}
        capex = (
            self.capex_per_kw
            * self.reference_kw
            * (power_kw / self.reference_kw) ** (1 + self.power_exponent)
            * (self.net_head_m / self.reference_head_m) ** self.head_exponent
            * np.maximum(sizes["units"], 1) ** self.unit_exponent
        )
        return {"plant": capex}

    def limits(self, sizes: Sizes) -> dict[str, Array]:
        if self.max_total_flow_m3s is None:
            return {}
        total_m3s = sizes["units"] * sizes["unit_flow_m3s"]
        return {"max_total_flow_m3s": total_m3s / self.max_total_flow_m3s - 1}

    def cautions(self, sizes: Mapping[str, float]) -> list[str]:
        flow, head, turbine = sizes["unit_flow_m3s"], self.net_head_m, TURBINES[self.turbine]
        if not sizes["units"]:
            return []
        found = []
        if not turbine.suits(head, flow):
            others = " or ".join(TURBINES[name].label for name in suitable_turbines(head, flow))
            fix = f"Consider {others}." if others else "No usual type does: check head and flow."
            found.append(
                f"A {turbine.label} turbine does not suit {head:g} m of head with "
                f"{flow:.4g} m³/s a unit. {fix}"
            )
        if self.efficiency_curve == "canmet" and self.turbine in ("pelton", "turgo"):
            peak = float(self.efficiency(np.array(0.665), np.array(flow)))
            if peak > 0.925:
                found.append(
                    f"The CANMET curve gives this small {turbine.label} unit a peak efficiency of "
                    f"{peak * 100:.0f} %, which is hopeful. Use fewer jets or a maker's table."
                )
        return found

    def describe(self, sizes: Mapping[str, float]) -> str:
        label = TURBINES[self.turbine].label
        return f"{sizes['units']:.0f} × {sizes['unit_flow_m3s']:.4g} m³/s {label}"
