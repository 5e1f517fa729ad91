"""The `[hydro]` table, with the fields of its turbines. Its physics and costs are in `hydro`."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import field_validator, model_validator

from hybrid_core.components.hydro_cost_fields import (
    ITEMISED,
    SCALE_LAW,
    HydroCostFields,
    ItemLives,
)
from hybrid_core.components.turbines import NUMBERED, TURBINES, TurbineType, numbers_for_head
from hybrid_core.components.waterway_fields import NEEDS_GROSS_HEAD, WaterwayFields
from hybrid_core.study.component import Component
from hybrid_core.study.fields import Range, Section, Spec, amount, ceiling, expert, share
from hybrid_core.study.parse import parse_section
from hybrid_core.study.resources import Site

_COEFFICIENT = Spec("Coefficient", "", least=-10, most=10)


class EfficiencyTable(Section):
    title = "Efficiency table"
    flow_fraction: Annotated[
        tuple[float, ...], share("Flow", "Flow over rated flow, rising to at least 1.", most=1.5)
    ]
    efficiency: Annotated[
        tuple[float, ...], share("Efficiency", "The turbine's efficiency at each flow.")
    ]

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        flows = self.flow_fraction
        if len(flows) != len(self.efficiency) or len(flows) < 2:
            raise ValueError("give at least two flows, and one efficiency for each.")
        if any(low >= high for low, high in pairwise(flows)) or not flows[0] < 1 <= flows[-1]:
            raise ValueError("list the flows in rising order, from below 1 to at least 1.")
        return self


class HydroFields(HydroCostFields, WaterwayFields, Component):
    alternatives = ("gross_head_m", "net_head_m")

    turbine: Annotated[
        Literal[TurbineType, "any"],
        Spec(
            "Turbine",
            "The type of turbine. The Site page shows which suit. With any, the search compares "
            "those that do.",
        ),
    ] = "pelton"
    turbine_type: Annotated[
        int | Range | None,
        expert(
            "Turbine type",
            "Where the turbine is any, the type that a design has.",
            ", ".join(f"{n} {TURBINES[name].label}" for n, name in enumerate(NUMBERED, 1)),
            least=1,
            most=len(NUMBERED),
            blank="all that suit the head",
        ),
    ] = None
    units: Annotated[
        int | Range, Spec("Turbines", "The number of identical units.", least=0, most=12)
    ] = 1
    unit_flow_m3s: Annotated[
        float | Range,
        Spec("Flow per turbine", "One unit's rated flow.", "m³/s", least=0.0001, most=2000),
    ]
    small_unit_flow_m3s: Annotated[
        float | Range | None,
        amount(
            "Extra turbine's flow",
            "The rated flow of one more unit, usually a small one for the dry season; 0 for none.",
            "m³/s",
            most=2000,
            advanced=True,
        ),
    ] = None
    max_total_flow_m3s: Annotated[
        float | None,
        ceiling(
            "Greatest total flow",
            "A limit on the units' rated flows together, such as a water right.",
            "m³/s",
            most=1e5,
            advanced=True,
        ),
    ] = None
    efficiency_curve: Annotated[
        Literal["canmet"] | tuple[float, float, float] | EfficiencyTable,
        expert(
            "Efficiency curve",
            'How efficiency changes with flow: "canmet" for the turbine type\'s curve; [a, b, c] '
            "for the turbine efficiency times a·q² + b·q + c, where q is flow over rated flow; or "
            "{flow_fraction = [...], efficiency = [...]} for a maker's table.",
        ),
    ] = "canmet"
    turbine_efficiency: Annotated[
        float,
        share(
            "Turbine efficiency",
            "At rated flow, for a quadratic curve. CANMET curves and tables give their own.",
            above=0,
            advanced=True,
        ),
    ] = 0.9
    jets: Annotated[
        int, expert("Jets", "For the CANMET Pelton and Turgo curves.", least=1, most=6)
    ] = 3
    maker_coefficient: Annotated[
        float,
        expert(
            "Maker's coefficient",
            "Build quality in the CANMET Francis and Kaplan curves. Each point adds 0.5 %.",
            least=2.8,
            most=6.1,
        ),
    ] = 4.5
    generator_efficiency: Annotated[
        float, share("Generator efficiency", "From the shaft to the meter.", above=0, advanced=True)
    ] = 0.95
    unit_dispatch: Annotated[
        Literal["best", "shared"],
        expert(
            "Unit dispatch",
            "Best runs the set of units that gives the most power. Shared always splits "
            "the flow among them all.",
        ),
    ] = "best"
    min_flow_fraction: Annotated[
        float | None,
        share(
            "Minimum flow",
            "Below this share of its rated flow a unit stops.",
            blank="Francis 0.4, Kaplan 0.2, others 0.1",
            advanced=True,
        ),
    ] = None
    max_flow_fraction: Annotated[
        float,
        share(
            "Maximum flow",
            "Above this share of its rated flow a unit spills. Past 1, the plant is rated, "
            "and priced, for the higher flow.",
            above=0,
            most=1.25,
            advanced=True,
        ),
    ] = 1.0
    flood_flow_m3s: Annotated[
        float | None,
        expert(
            "Flood flow",
            "When the river runs above this, the plant shuts down.",
            "m³/s",
            above=0,
            most=1e6,
            blank="never shuts",
        ),
    ] = None
    max_unit_kw: Annotated[
        float | None,
        ceiling(
            "Generator limit", "The most that one unit may give.", "kW", most=1e7, advanced=True
        ),
    ] = None
    availability: Annotated[
        float,
        share(
            "Availability",
            "The share of the time that the plant is fit to run.",
            above=0,
            advanced=True,
        ),
    ] = 1.0

    def defaults(self, site: Site) -> dict[str, Any]:
        lives = {"lives": self.lives or ItemLives()} if self.cost_model == "itemised" else {}
        return lives | ({} if self.turbine == "any" else {"min_flow_fraction": self.min_load})

    @property
    def type_numbers(self) -> tuple[int, int]:
        """The first and the last of `NUMBERED` that a design may have, counted from 1."""
        stated = self.turbine_type if self.turbine == "any" else NUMBERED.index(self.turbine) + 1
        if stated is None:
            return numbers_for_head(self.head_m)
        return (int(stated.min), int(stated.max)) if isinstance(stated, Range) else (stated, stated)

    @property
    def min_load(self) -> float:
        """With several types, the highest of theirs."""
        low, high = self.type_numbers
        usual = max(TURBINES[name].min_flow_fraction for name in NUMBERED[low - 1 : high])
        return usual if self.min_flow_fraction is None else self.min_flow_fraction

    @classmethod
    def applies(cls, name: str, values: Mapping[str, Any]) -> bool:
        curve, turbine = values.get("efficiency_curve"), values.get("turbine")
        cost_model, pipe = values.get("cost_model"), values.get("penstock")
        match name:
            case "turbine_type":
                return turbine == "any"
            case "turbine_efficiency":
                return isinstance(curve, list | tuple)
            case "jets":
                return curve == "canmet" and turbine in ("pelton", "turgo", "any")
            case "maker_coefficient":
                return curve == "canmet" and turbine in ("francis", "kaplan", "any")
            case "penstock_loss_fraction":
                return not pipe
            case "penstock_per_kg":
                return bool(pipe) and cost_model == "itemised"
            case "capex_per_kw":
                return cost_model != "itemised"
        if name in NEEDS_GROSS_HEAD:
            return values.get("net_head_m") is None
        if name in ITEMISED:
            return cost_model == "itemised"
        return name not in SCALE_LAW or cost_model == "scale_law"

    @field_validator("efficiency_curve", mode="before")
    @classmethod
    def _curve(cls, value: Any) -> Any:
        is_list = isinstance(value, list | tuple)
        if is_list and value and all(isinstance(p, list) and len(p) == 2 for p in value):
            value = {"flow_fraction": [p[0] for p in value], "efficiency": [p[1] for p in value]}
        if isinstance(value, Mapping):
            return parse_section(EfficiencyTable, value)
        if is_list and len(value) == 3:
            return tuple(_COEFFICIENT.number(item) for item in value)
        if str(value).lower() == "canmet":
            return "canmet"
        raise ValueError(
            'give "canmet", three numbers [a, b, c], or a table such as '
            "{flow_fraction = [0.2, 0.6, 1], efficiency = [0.7, 0.9, 0.88]}."
        )

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.turbine == "any" and self.efficiency_curve != "canmet":
            raise ValueError(
                'turbine is "any", but one efficiency curve cannot tell the types apart. '
                'Set efficiency_curve to "canmet", or name the turbine.'
            )
        if self.turbine == "any" and self.existing:
            raise ValueError('turbine is "any", but this plant is already built. Name its type.')
        if self.min_load > self.max_flow_fraction:
            raise ValueError(
                f"min_flow_fraction ({self.min_load:g}) is above max_flow_fraction "
                f"({self.max_flow_fraction:g}). Lower one or raise the other."
            )
        if isinstance(self.efficiency_curve, tuple):
            loads = np.linspace(self.min_load, self.max_flow_fraction, 50)
            peak = self.turbine_efficiency * np.polyval(self.efficiency_curve, loads).max()
            # The published coefficients are rounded, and pass 1 by up to 0.2 %.
            if not 0 < peak <= 1.005:
                raise ValueError(
                    f"efficiency_curve peaks at an efficiency of {peak:.2f}. "
                    "Give a, b and c that keep it between 0 and 1; they usually add up to 1."
                )
        return self
