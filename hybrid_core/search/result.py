"""What a search found."""

import copy
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import Array
from hybrid_core.common.rounding import up
from hybrid_core.search.advice import Advice
from hybrid_core.search.appraisal import CAP, TOLERANCE, Appraisal
from hybrid_core.search.design import Design, design_at, design_dicts, design_table
from hybrid_core.search.objectives import curve_of, objective_names
from hybrid_core.search.pareto import find_knee, pareto_rows, thinned, weighted_scores
from hybrid_core.search.remedies import why_none
from hybrid_core.study.model import Study

MOST_ON_FRONT = 1000
"""With three objectives or more, most designs are on the front, so it is thinned.

The curve of cost against reliability is kept whole.
"""
_MOST_KEPT = 4 * MOST_ON_FRONT


class Result:
    """The front of feasible designs, from the least money up, and its notable designs.

    If no design is feasible, `front` is empty, the designs are None and `message` says why.
    """

    def __init__(
        self,
        found: Appraisal,
        uncapped: Appraisal,
        evaluations: int,
        seconds: float,
        advise: Callable[["Result"], Advice],
        notes: tuple[str, ...] = (),
    ) -> None:
        self.study = found.study
        """The study that was searched."""
        self.evaluations = evaluations
        """How many designs were simulated and priced."""
        self.seconds = seconds
        """The time that the search took."""
        self.search_warnings = notes
        """The part of `warnings` that is about the search itself."""
        self._advise = advise
        self._front = found.take(_best_rows(found, found.feasible))
        best = _best_rows(uncapped, uncapped.buildable)
        self._over_cap = uncapped.take(best[~uncapped.feasible[best]])
        # A grid is kept by its engine, and is too large to keep with each result.
        self._searched = found if len(found) <= _MOST_KEPT else self._front
        self._knee = find_knee(self._front.objectives) if len(self._front) else None
        needed = [batch.cap_needed_per_kwh[batch.buildable] for batch in (found, uncapped)]
        lowest = float(np.concatenate(needed).min(initial=np.inf))
        self.lowest_cap_per_kwh = lowest if lowest < np.inf else None
        """The lowest tariff cap that any design found would meet."""
        self._always_broken = [
            key for key, share in found.excess.items() if key != CAP and (share > TOLERANCE).all()
        ]
        self._no_design = "" if len(self._front) else why_none(found, self._always_broken)

    def __repr__(self) -> str:
        return f"<Result of {self.study.name!r}: {len(self._front)} designs on the front>"

    @property
    def front(self) -> pd.DataFrame:
        """A row for each feasible design that no other beats in every objective."""
        return self._table.copy()

    @cached_property
    def _table(self) -> pd.DataFrame:
        return design_table(self._front)

    @property
    def over_cap(self) -> pd.DataFrame:
        """The designs that would be on the front but for the cap."""
        return self._over_cap_table.copy()

    @cached_property
    def _over_cap_table(self) -> pd.DataFrame:
        return design_table(self._over_cap)

    @property
    def near_knee(self) -> pd.DataFrame:
        """The rows of `front` that are nearly as good a compromise as the knee."""
        return self._table.iloc[[] if self._knee is None else self._knee.near]

    @property
    def knee_is_weak(self) -> bool:
        """Whether the front is so nearly straight that its knee means little."""
        return self._knee is not None and len(self._front) > 1 and self._knee.is_weak

    @cached_property
    def knee(self) -> Design | None:
        """The design whose objectives, each scaled from 0 to 1, have the least sum."""
        return None if self._knee is None else design_at(self._front, self._knee.index)

    @property
    def recommended(self) -> Design | None:
        """The design to build, by the rules of docs/search.md. None if none is worth building."""
        advice = self._advice
        return advice.design if advice and advice.is_worth_building else None

    @cached_property
    def _advice(self) -> Advice | None:
        return self._advise(self) if len(self._front) else None

    @property
    def scores(self) -> pd.Series:
        """With a load, each row of `front` under the study's weights, from 0 to 1."""
        names = objective_names(self.study)
        weights = np.array([getattr(self.study.weights, name) for name in names])
        values = self._front.objectives[:, : len(names)]
        found = weighted_scores(values, weights + (not weights.any())) if len(values) else None
        return pd.Series(found, dtype=float, name="score")

    @property
    def weighted(self) -> Design | None:
        """The design with the best score."""
        return self._least(-self.scores.to_numpy().round(12))

    @cached_property
    def least_lcoe(self) -> Design | None:
        """By the LCOE that the search goes by: a retrofit's added one, or the P90 if asked."""
        return self._least(self._front.judged_lcoe_per_kwh)

    @cached_property
    def cheapest(self) -> Design | None:
        """The design of least lifetime cost."""
        return self._least(self._front.project.lifetime_cost)

    @cached_property
    def largest(self) -> Design | None:
        """The design that delivers or serves the most discounted energy."""
        return self._least(-self._front.judged_kwh)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What is doubtful about the data, the search or the knee."""
        found = self._front.study_cautions() if self.knee is None else self.knee.warnings
        return (*found, *self.search_warnings)

    @property
    def message(self) -> str:
        """Why no design is feasible and what to change; empty if one is."""
        if len(self._front):
            return ""
        finance = self.study.finance
        if self.lowest_cap_per_kwh is not None and finance.tariff_cap_per_kwh is not None:
            unit = f"{finance.currency}/kWh"
            return (
                f"No design meets the cap of {finance.tariff_cap_per_kwh:.10g} {unit}. The lowest "
                f"cap that would work is {up(self.lowest_cap_per_kwh, 4):.10g} {unit}."
            )
        return self._no_design

    def to_dict(self) -> dict[str, Any]:
        """The result as JSON."""
        notable = {
            name: None if (design := getattr(self, name)) is None else design.to_dict()
            for name in (*self._front.roles, "recommended")
        }
        return {
            "front": design_dicts(self._front),
            **notable,
            "evaluations": self.evaluations,
            "seconds": self.seconds,
            "lowest_cap_per_kwh": self.lowest_cap_per_kwh,
            "message": self.message,
            "warnings": list(self.warnings),
        }

    def _least(self, values: Array) -> Design | None:
        return design_at(self._front, int(np.argmin(values))) if len(values) else None


def advice_of(result: Result) -> Advice | None:
    """None if no design is feasible."""
    return result._advice


def unmet_limits(result: Result) -> list[str]:
    """The limits, cap apart, that not one design meets."""
    return result._always_broken


def front_objectives(result: Result) -> Array:
    return result._front.objectives


def cost_curve(result: Result) -> pd.DataFrame:
    """The rows of `front` that cost least at their reliability, if the study seeks both."""
    return result._table.iloc[_curve_rows(result.study, result._front.objectives)]


def found_designs(result: Result) -> list[Appraisal]:
    """The front, and the designs that would be on it but for the cap."""
    return [result._front, result._over_cap]


def searched_designs(result: Result) -> Appraisal:
    """Those that the search ended with, whatever the cap; or just the front, if they are many."""
    return result._searched


def nearest_design(result: Result) -> Design | None:
    """When the cap rules out every design, the one that comes nearest to meeting it."""
    over = result._over_cap
    return design_at(over, int(np.argmin(over.project.lcoe_per_kwh))) if len(over) else None


def reweighted(result: Result, study: Study) -> Result:
    """The same search, for a study that differs only in its weights or its origins."""
    twin = copy.copy(result)
    twin.study = study
    return twin


def _best_rows(appraisal: Appraisal, among: Array) -> Array:
    count, objectives = len(appraisal.study.objectives), appraisal.objectives
    rows = appraisal.tie_order(np.flatnonzero(among))
    rows = rows[pareto_rows(objectives[rows])]
    if count <= 2:
        return rows[:1] if count == 1 else rows
    curve = _curve_rows(appraisal.study, objectives[rows])
    most = max(MOST_ON_FRONT - len(curve), MOST_ON_FRONT // 2)
    return rows[np.union1d(curve, thinned(objectives[rows], most))]


def _curve_rows(study: Study, objectives: Array) -> Array:
    columns = [objective_names(study).index(name) for name in curve_of(study)]
    return pareto_rows(objectives[:, columns]) if columns else np.zeros(0, np.intp)
