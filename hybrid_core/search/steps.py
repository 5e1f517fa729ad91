"""One site's own supply curve: the most energy that it can build as the cap rises."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from hybrid_core.common.rounding import up
from hybrid_core.search.appraisal import TOLERANCE
from hybrid_core.search.appraiser import appraiser_for
from hybrid_core.search.result import Result
from hybrid_core.study.model import Study

_LEAST_GAIN, _MOST_STEPS = 1.005, 100
"""A step is kept if it adds 0.5 %, or more over a wide range, so that all fit in one cell."""


class Step(NamedTuple):
    cap_needed_per_kwh: float
    lcoe_per_kwh: float
    annual_energy_kwh: float
    capacity_kw: float
    capex: float


def supply_steps(result: Result) -> list[Step]:
    """From the lowest cap up, among all the designs found, within the study's cap or not."""
    study = result.study
    tables = [table for table in (result.front, result.over_cap) if len(table)]
    if not tables:
        return []
    designs, added = pd.concat(tables, ignore_index=True), "added_" * study.is_retrofit
    needed = lcoe = designs[f"{added}lcoe_per_kwh"].to_numpy()
    if study.weighs_risk:
        sizes = {key: designs[key].to_numpy(float) for key in study.sizes}
        needed = appraiser_for(study)(sizes).cap_needed_per_kwh
    kwh = designs[f"{added}annual_energy_kwh"].to_numpy()
    kw = designs[[f"{name}.capacity_kw" for name in generating(study)]].sum(axis=1)
    rows = np.column_stack([needed, lcoe, kwh, kw, designs["capex"]])[np.lexsort((-kwh, needed))]
    rows = rows[np.isfinite(rows).all(axis=1)]
    if not len(rows):
        return []
    most_kwh = np.maximum.accumulate(rows[:, 2])
    gain = max(_LEAST_GAIN, (most_kwh[-1] / most_kwh[0]) ** (1 / _MOST_STEPS))
    steps = [Step(*rows[0])]
    for row in rows[1:]:
        last_kwh = steps[-1].annual_energy_kwh
        if row[2] > last_kwh * gain or last_kwh < row[2] == most_kwh[-1]:
            steps.append(Step(*row))
    return steps


def generating(study: Study) -> list[str]:
    """The components whose kW are added up: those that are judged, without stores and links."""
    return [name for name in study.named("source", "generator") if name in study.project]


def steps_text(steps: list[Step]) -> str:
    """For one cell of results.csv. A cap is rounded up, so the step is never claimed too early."""
    rows = ((up(cap / (1 + TOLERANCE), 7), *rest) for cap, *rest in steps)
    return " / ".join(" ".join(f"{value:.7g}" for value in row) for row in rows)


def read_steps(text: str) -> list[Step]:
    """Raises `ValueError` for text that `steps_text` did not write."""
    rows = [[float(word) for word in part.split()] for part in text.split("/") if part.strip()]
    sound = all(len(row) == len(Step._fields) and all(map(math.isfinite, row)) for row in rows)
    if not sound or rows != sorted(rows):
        raise ValueError(text)
    return [Step(*row) for row in rows]
