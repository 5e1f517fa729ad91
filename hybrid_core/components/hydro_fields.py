"""The `[hydro]` table. Its physics and costs are in `hydro`."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import field_validator, model_validator

from hybrid_core.components.turbines import TURBINES, TurbineType
from hybrid_core.study.component import Component
from hybrid_core.study.fields import Range, Section, Spec, ceiling, expert, price, share
from hybrid_core.study.parse import parse_section
from hybrid_core.study.resources import Site

_COEFFICIENT = Spec("Coefficient", "", least=-10, most=10)
_SCALE_LAW = (
    "reference_kw",
    "reference_head_m",
    "power_exponent",
    "head_exponent",
    "unit_exponent",
)


def _scale_law(label: str, help: str, unit: str = "", **limits: Any) -> Spec:
    return Spec(label, f"For the scale law: {help}", unit, money=True, **limits)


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


class HydroFields(Component):
    turbine: Annotated[
        TurbineType, Spec("Turbine", "The type of turbine. The Site page shows which suit.")
    ] = "pelton"
    net_head_m: Annotated[
        float,
        Spec(
            "Net head",
            "The height through which the water falls, less any losses not given as "
            "the penstock loss.",
            "m",
            least=1,
            most=2000,
        ),
    ]
    units: Annotated[
        int | Range, Spec("Turbines", "The number of identical units.", least=0, most=12)
    ] = 1
    unit_flow_m3s: Annotated[
        float | Range,
        Spec("Flow per turbine", "One unit's rated flow.", "m³/s", least=0.0001, most=2000),
    ]
    max_total_flow_m3s: Annotated[
        float | None,
        ceiling(
            "Greatest total flow",
            "A limit on units × unit flow, such as a water right.",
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
            "Best runs the number of units that gives the most power. Shared always splits "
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
    penstock_loss_fraction: Annotated[
        float,
        share(
            "Penstock loss",
            "The share of the head lost to friction at full flow. It falls with flow squared.",
            most=0.3,
            advanced=True,
        ),
    ] = 0.0
    availability: Annotated[
        float,
        share(
            "Availability",
            "The share of the time that the plant is fit to run.",
            above=0,
            advanced=True,
        ),
    ] = 1.0
    capex_per_kw: Annotated[
        float,
        price(
            "Capital cost",
            "Per kW of rated power; under the scale law, for the reference plant.",
            "kW",
            most=1e10,
        ),
    ] = 3563.0
    om_fraction: Annotated[
        float,
        share(
            "Yearly O&M",
            "Operation and maintenance each year, as a share of the capital cost.",
            most=0.5,
            money=True,
        ),
    ] = 0.05
    cost_model: Annotated[
        Literal["per_kw", "scale_law"],
        Spec(
            "Cost model",
            "The same cost for every kW, or a cost per kW that scales with power, head and "
            "the number of units.",
            money=True,
        ),
    ] = "per_kw"
    reference_kw: Annotated[
        float,
        _scale_law("Reference power", "the one-unit plant's power.", "kW", least=0.1, most=1e7),
    ] = 1000.0
    reference_head_m: Annotated[
        float, _scale_law("Reference head", "that plant's head.", "m", least=1, most=2000)
    ] = 100.0
    power_exponent: Annotated[
        float,
        _scale_law("Power exponent", "below 0, a larger plant costs less a kW.", above=-1, most=1),
    ] = -0.2
    head_exponent: Annotated[
        float,
        _scale_law("Head exponent", "below 0, a higher head costs less a kW.", least=-1, most=1),
    ] = -0.15
    unit_exponent: Annotated[
        float, _scale_law("Unit exponent", "above 0, more units cost more a kW.", least=-1, most=1)
    ] = 0.1

    def defaults(self, site: Site) -> dict[str, Any]:
        return {"min_flow_fraction": self.min_load}

    @property
    def min_load(self) -> float:
        stated = self.min_flow_fraction
        return TURBINES[self.turbine].min_flow_fraction if stated is None else stated

    @classmethod
    def applies(cls, name: str, values: Mapping[str, Any]) -> bool:
        curve, turbine = values.get("efficiency_curve"), values.get("turbine")
        match name:
            case "turbine_efficiency":
                return isinstance(curve, list | tuple)
            case "jets":
                return curve == "canmet" and turbine in ("pelton", "turgo")
            case "maker_coefficient":
                return curve == "canmet" and turbine in ("francis", "kaplan")
        return name not in _SCALE_LAW or values.get("cost_model") == "scale_law"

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
