"""Run-of-river hydro: units on one waterway, with no storage."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.components import hydro_cautions
from hybrid_core.components.base import FLOW_LEVELS, Operation, RiverDriven
from hybrid_core.components.hydro_cost_fields import ITEM_LABELS, ItemLives
from hybrid_core.components.hydro_costs import itemised
from hybrid_core.components.hydro_fields import HydroFields
from hybrid_core.components.losses import LossStage
from hybrid_core.components.turbines import TURBINES
from hybrid_core.components.unit_sets import KW_PER_M3S_M, Units, run_best_set
from hybrid_core.components.waterway import Waterway
from hybrid_core.study.component import StatedSize
from hybrid_core.study.fields import Range

DIAMETER = "penstock.diameter_m"
_FEWER_FLOW_LEVELS = 512


def water_power_kw(flow_m3s: Array, head_m: Array | float) -> Array:
    """P = ρ·g·H·Q / 1000, before any loss."""
    return KW_PER_M3S_M * head_m * flow_m3s


class Hydro(HydroFields, RiverDriven):
    kind = "hydro"
    title = "Hydro"
    colour = "#0072B2"
    starter: ClassVar[Mapping[str, Any]] = {
        "net_head_m": 100.0,
        "units": {"min": 1, "max": 3},
        "unit_flow_m3s": {"min": 0.5, "max": 2.0},
    }
    item_labels = ITEM_LABELS

    def stated_sizes(self) -> dict[str, StatedSize]:
        """The diameter comes last, so that a grid's neighbours share their turbines."""
        sizes = super().stated_sizes()
        sizes.pop("turbine_type", None)
        if self.turbine == "any":
            low, high = self.type_numbers
            stated = self.turbine_type or Range(min=low, max=high)
            types = StatedSize(stated, True, self.spec("turbine_type"))
            sizes = {"turbine_type": types} | sizes
        if self.penstock and self.penstock.diameter_m is not None:
            spec = self.penstock.spec("diameter_m")
            sizes[DIAMETER] = StatedSize(self.penstock.diameter_m, False, spec)
        return sizes

    def model(self) -> dict[str, Any]:
        model: dict[str, Any] = super().model() | {"flow_levels": self.flow_levels}
        if self.penstock:
            model["penstock"] = model["penstock"] | {"diameter_m": None, "closure_s": None}
        return model

    @property
    def flow_levels(self) -> int:
        """A penstock, a small unit or a choice of type multiplies the designs to be priced."""
        many = self.penstock or self.small_unit_flow_m3s is not None or self.turbine == "any"
        return _FEWER_FLOW_LEVELS if many else FLOW_LEVELS

    @property
    def head_follows_river(self) -> bool:
        return self.tailwater is not None

    def scheme(self, sizes: Mapping[str, Any]) -> tuple[Units, Waterway]:
        units = Units.of(self, sizes)
        own = self.penstock.diameter_m if self.penstock else None
        diameter_m = sizes.get(DIAMETER, None if isinstance(own, Range) else own)
        full_m3s = units.total_m3s * max(self.max_flow_fraction, 1.0)
        return units, Waterway(self, full_m3s, diameter_m)

    def rating_kw(self, sizes: Sizes) -> Array:
        """What its units give together at full flow, shaped (designs,)."""
        units, way = self.scheme(sizes)
        return units.capacity_kw(way.rated_head_m)

    def operate(self, river_m3s: Array, offered_m3s: Array, sizes: Sizes) -> Operation:
        units, way = self.scheme(sizes)
        best = run_best_set(units, way, river_m3s, self._safe_m3s(river_m3s, offered_m3s))
        return Operation(self._delivered_kw(best.power_kw, units, way), best.taken_m3s)

    def power_kw(self, river_m3s: Array, offered_m3s: Array, sizes: Sizes) -> Array:
        (units, way), safe_m3s = self.scheme(sizes), self._safe_m3s(river_m3s, offered_m3s)
        best = run_best_set(units, way, river_m3s, safe_m3s, in_full=False)
        return self._delivered_kw(best.power_kw, units, way)

    def _safe_m3s(self, river_m3s: Array, offered_m3s: Array) -> Array:
        if self.flood_flow_m3s is None:
            return offered_m3s
        return np.where(river_m3s > self.flood_flow_m3s, 0.0, offered_m3s)

    def _delivered_kw(self, power_kw: Array, units: Units, way: Waterway) -> Array:
        return np.minimum(power_kw, units.capacity_kw(way.rated_head_m)) * self.availability

    def stages_kw(
        self, river_m3s: Array, usable_m3s: Array, offered_m3s: Array, sizes: Sizes
    ) -> dict[LossStage, Array]:
        (units, way), safe = self.scheme(sizes), self._safe_m3s(river_m3s, offered_m3s)
        best = run_best_set(units, way, river_m3s, safe)
        wanted = taken = best.taken_m3s
        if self.min_head_m or self.tailwater:
            level = self.model_copy(update={"min_head_m": None, "tailwater": None})
            unhindered = run_best_set(*level.scheme(sizes), river_m3s, safe).taken_m3s
            wanted = np.where(taken > 0, taken, unhindered)
        flows_m3s = {
            LossStage.GROSS_HEAD if self.gross_head_m else LossStage.RIVER: river_m3s,
            LossStage.ENVIRONMENTAL_FLOW: usable_m3s,
            LossStage.OTHER_PLANT: offered_m3s,
            LossStage.FLOOD_SHUTDOWN: safe,
            LossStage.SPILL: np.minimum(safe, units.total_m3s * self.max_flow_fraction),
            LossStage.MINIMUM_FLOW: wanted,
            LossStage.LOW_HEAD: taken,
            LossStage.OUTAGES: taken * self.availability,
        }
        stages = {name: water_power_kw(flow, self.head_m) for name, flow in flows_m3s.items()}
        head_m = np.array(self.head_m)
        losses_m = {LossStage.TAILWATER: way.rise_m(river_m3s)} | way.losses_m(taken)
        for stage, loss_m in losses_m.items():
            head_m = head_m - loss_m
            stages[stage] = water_power_kw(flows_m3s[LossStage.OUTAGES], head_m)
        unlimited_kw = best.unlimited_kw * self.availability
        return stages | {
            LossStage.TURBINE: unlimited_kw / self.generator_efficiency,
            LossStage.GENERATOR: unlimited_kw,
            LossStage.RATING: self._delivered_kw(best.power_kw, units, way),
        }

    def breaks_m3s(self) -> list[float]:
        return [] if self.flood_flow_m3s is None else [self.flood_flow_m3s]

    def capital_items(self, sizes: Sizes) -> dict[str, Array]:
        """Itemised, or c · P, times (P / P_ref)^α · (H / H_ref)^β · units^γ under the scale law."""
        units, way = self.scheme(sizes)
        if self.cost_model == "itemised":
            return itemised(units, way)
        power_kw = units.capacity_kw(way.rated_head_m)
        if self.cost_model == "per_kw":
            return {"plant": self.capex_per_kw * power_kw}
        capex = (
            self.capex_per_kw
            * self.reference_kw
            * (power_kw / self.reference_kw) ** (1 + self.power_exponent)
            * (self.head_m / self.reference_head_m) ** self.head_exponent
            * np.maximum(units.count + (units.small_m3s > 0), 1) ** self.unit_exponent
        )
        return {"plant": capex}

    def item_life_years(self, item: str) -> float | None:
        if self.cost_model != "itemised":
            return self.life_years
        usual = getattr(self.lives or ItemLives(), item, None)
        return usual and (self.life_years or usual)

    def markups(self) -> dict[str, float | None]:
        shares = self.markup_shares.items()
        return {item: None if item in self.quoted else share for item, share in shares}

    def limits(self, sizes: Sizes) -> dict[str, Array]:
        units, over = Units.of(self, sizes), {}
        if self.max_total_flow_m3s is not None:
            over["max_total_flow_m3s"] = units.total_m3s / self.max_total_flow_m3s - 1
        if self.turbine == "any":
            unsuited = np.zeros(units.count.shape)
            for count, flow_m3s in units.classes:
                suits = {n: TURBINES[n].suits(self.head_m, flow_m3s) for n in units.types}
                unsuited += (count > 0) & np.logical_not(units.by_type(suits))
            over["turbine_type"] = unsuited
        return over

    def cautions(self, sizes: Mapping[str, float]) -> list[str]:
        units, way = self.scheme(sizes)
        if not units.total_m3s:
            return []
        return [
            *hydro_cautions.turbine_cautions(units),
            *hydro_cautions.waterway_cautions(way),
            *hydro_cautions.estimate_cautions(units, way),
            *hydro_cautions.cost_cautions(self, float(units.capacity_kw(way.rated_head_m))),
        ]

    def describe(self, sizes: Mapping[str, float]) -> str:
        units, way = self.scheme(sizes)
        (name,) = units.types
        flows = [f"{units.count:.0f} × {units.flow_m3s:.4g}"]
        if units.small_m3s:
            flows = [*(flows if units.count else []), f"1 × {units.small_m3s:.4g}"]
        text = f"{' + '.join(flows)} m³/s {TURBINES[name].label}"
        return f"{text}, on a {way.penstock_diameter_m:.3g} m penstock" if self.penstock else text
