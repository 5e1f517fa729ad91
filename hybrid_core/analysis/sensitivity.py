"""How results move with the inputs: one or two swept, or each in turn."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.common.arrays import Progress, no_progress
from hybrid_core.common.rounding import nearest
from hybrid_core.engines import front_engine
from hybrid_core.search.design import Design, project_figures
from hybrid_core.study.fields import FRACTION, Section, Spec
from hybrid_core.study.load_table import OUTLOOK
from hybrid_core.study.model import Study
from hybrid_core.study.parse import changed
from hybrid_core.study.scenario import names_data

_TABLES = ("finance", "river", "load", "ensemble", "dispatch", "grid", "limits", "tariff")
_NOT_QUANTITIES = (
    "ensemble.seed",
    "ensemble.members",
    "ensemble.member",
    "tariff.year",
    *(f"load.{name}" for name in ("seed", *OUTLOOK)),
    "dispatch.step_minutes",
    "dispatch.years",
)
_MAIN_QUANTITIES = (
    "discount_rate",
    "lifetime_years",
    "om_growth_per_year",
    "fuel_growth_per_year",
    "flow_factor",
    "environmental_flow_m3s",
    "export_limit_kw",
    "ramp_limit_kw_per_h",
    "line_km",
    "net_head_m",
    "gross_head_m",
    "price_level",
    "loss_fraction",
    "degradation_per_year",
    "scale",
    "growth_per_year",
)
"""The tornado has these, and every cost that the schema knows."""


def numeric_inputs(study: Study) -> dict[str, tuple[Spec, float]]:
    """Every input that is one number and has an effect, sizes apart, with its present value."""
    tables: dict[str, Section | None] = {name: getattr(study, name) for name in _TABLES}
    found = {}
    for table, section in (tables | dict(study.components)).items():
        values = section.model_dump(mode="json") if section else {}
        for name, value in values.items():
            path = f"{table}.{name}"
            skipped = path in study.sizes or path in _NOT_QUANTITIES or names_data(path)
            if (
                section
                and type(value) in (int, float)
                and not skipped
                and section.applies(name, values)
                and section.used_by(study.engine_name, name)
            ):
                found[path] = (section.spec(name), value)
    return found


def outcome(
    study: Study, values: Mapping[str, float], held: Design | None, *, margin: bool = False
) -> dict[str, Any]:
    """Headline figures with these inputs: of the held design, or else of the new knee."""
    varied = changed(study, values)
    design = (
        front_engine(varied).optimise().knee
        if held is None
        else front_engine(varied).evaluate(held.sizes)
    )
    if design is None:
        return {
            "lcoe_per_kwh": np.nan,
            "annual_energy_kwh": np.nan,
            "lifetime_cost": np.nan,
            "feasible": False,
        }
    project = project_figures(design)
    figures = {
        name: getattr(project, name)
        for name in ("lcoe_per_kwh", "annual_energy_kwh", "lifetime_cost")
    }
    if design.lpsp is not None:
        figures["lpsp"] = design.lpsp
    if margin and front_engine(varied).schedule is not None:
        figures["margin_per_kwh"] = TariffAnalysis(varied, design).margin_per_kwh
    capacities = {f"{name}.capacity_kw": kw for name, kw in design.capacity_kw.items()}
    return design.sizes | capacities | figures | {"feasible": design.feasible}


def sweep(
    study: Study,
    values: Mapping[str, Sequence[float]],
    held: Design | None,
    progress: Progress = no_progress,
) -> pd.DataFrame:
    """A row for each combination of the inputs' values."""
    cases = [dict(zip(values, case, strict=True)) for case in product(*values.values())]
    rows = []
    for case in cases:
        rows.append(case | outcome(study, case, held, margin=True))
        progress(len(rows) / len(cases))
    return pd.DataFrame(rows)


def around(spec: Spec, value: float, change: float) -> tuple[float, float]:
    """A value lowered and raised by a share of itself, within its limits."""
    least = spec.least if spec.above is None else spec.above + abs(value) * 1e-3
    ends = np.clip(sorted([value * (1 - change), value * (1 + change)]), least, spec.most)
    low, high = (round(end) if isinstance(value, int) else nearest(end, 6) for end in ends)
    return low, high


def _is_absent(held: Design | None, path: str) -> bool:
    return held is not None and held.capacity_kw.get(path.partition(".")[0]) == 0


def _is_cost(study: Study, path: str, spec: Spec) -> bool:
    """A price that the plant pays, or a life or a share that says how much of one it pays."""
    table, _, name = path.partition(".")
    priced = "{currency}" in spec.unit
    if (part := study.components.get(table)) is None:
        return priced and (
            path == "finance.fixed_capex" or (table == "grid" and study.grid.line_km > 0)
        )
    if name == "dollar_rate":  # the price level does just the same
        return False
    if name == "critical_load_fraction":  # it only tests a design
        return False
    if name == "replacement_fraction":
        return part.life_years is not None
    return priced or name.startswith("life_") or (spec.money and spec.unit == FRACTION)


def tornado(
    study: Study,
    held: Design | None,
    change: float,
    progress: Progress = no_progress,
    so_far: dict[str, list[float]] | None = None,
) -> pd.DataFrame:
    """For each main input: its lowered and raised values, and the LCOE at each. Widest first.

    An empty `so_far` is filled with those four, as each input is tried.
    """
    inputs = {
        path: around(spec, value, change)
        for path, (spec, value) in numeric_inputs(study).items()
        if value
        and (path.partition(".")[2] in _MAIN_QUANTITIES or _is_cost(study, path, spec))
        and not _is_absent(held, path)
    }
    if firm_kw := study.limits.firm_kw:  # the export limit may not fall below it
        path = "grid.export_limit_kw"
        inputs |= {path: (max(inputs[path][0], firm_kw), inputs[path][1])} if path in inputs else {}
    rows = {} if so_far is None else so_far
    for path, ends in inputs.items():
        lcoe = [outcome(study, {path: end}, held)["lcoe_per_kwh"] for end in ends]
        rows[path] = [*ends, *lcoe]
        progress(len(rows) / len(inputs))
    columns = ["low_value", "high_value", "low_lcoe_per_kwh", "high_lcoe_per_kwh"]
    table = pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("input")
    table = table.replace(np.inf, np.nan).assign(
        base_lcoe_per_kwh=outcome(study, {}, held)["lcoe_per_kwh"]
    )
    reach = table[columns[2:]].sub(table["base_lcoe_per_kwh"], axis=0).abs().sum(axis=1)
    return table.loc[reach.sort_values(ascending=False, kind="stable").index]
