"""One site's own supply curve: the most energy that it can build as the cap rises."""

import math
from typing import NamedTuple

import numpy as np

from hybrid_core.common.rounding import up
from hybrid_core.economics.ledger import Cost
from hybrid_core.search.appraisal import TOLERANCE
from hybrid_core.search.result import Result, found_designs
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
    names, tables = generating(result.study), []
    for found in found_designs(result):
        project, kw = found.project, sum(found.capacity_kw[name] for name in names)
        kwh, capex = project.annual_energy_kwh, project.cost_in_year(0, Cost.CAPITAL)
        columns = found.cap_needed_per_kwh, project.lcoe_per_kwh, kwh, kw, capex
        tables.append(np.column_stack(np.broadcast_arrays(*columns)))
    rows = np.vstack(tables)
    rows = rows[np.lexsort((-rows[:, 2], rows[:, 0]))]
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
