"""What it costs to promise more firm power in the peak hours."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import Progress, no_progress, within
from hybrid_core.common.errors import InfeasibleError
from hybrid_core.common.rounding import nearest
from hybrid_core.engines.cascade import run
from hybrid_core.engines.cascade.plan import Plan
from hybrid_core.engines.cascade.sweeps import figures
from hybrid_core.search.pareto import Knee, find_knee, pareto_rows
from hybrid_core.study.model import Study
from hybrid_core.study.parse import changed

_FIELD = "market.firm_peak_kw"
_BELOW, _ABOVE = (0.5, 0.75), (0.2, 0.4, 0.55, 0.7, 0.82, 0.92)
"""Shares of the best level, and of the way from it to the most that can be held."""


class FirmFront(NamedTuple):
    points: pd.DataFrame
    """By rising firm power. `on_front` is false where another gives more of both."""
    knee: Knee

    @property
    def front(self) -> pd.DataFrame:
        return self.points[self.points["on_front"]]


def firm_front(
    study: Study,
    progress: Progress = no_progress,
    so_far: Callable[[FirmFront], None] = lambda _: None,
) -> FirmFront:
    count = 2 + len(_BELOW) + len(_ABOVE)
    parts = (within(progress, n / count, (n + 1) / count) for n in range(count))
    best = run.preview_plan(changed(study, {_FIELD: None}), next(parts))
    so_far(_front_of([best]))
    firmest = run.nearest_plan(
        changed(study, {_FIELD: study.market.spec("firm_peak_kw").most}), next(parts)
    )
    low_kw, high_kw = (1000 * plan.sizes.firm_mw[:, 0].min() for plan in (best, firmest))
    levels_kw = [low_kw * share for share in _BELOW if low_kw >= 1]
    if high_kw > 1.002 * low_kw + 1:
        levels_kw += [low_kw + (high_kw - low_kw) * share for share in _ABOVE]
    plans = [best]
    for level_kw, part in zip(levels_kw, parts, strict=False):
        with suppress(InfeasibleError):
            plans.append(run.preview_plan(changed(study, {_FIELD: nearest(level_kw, 4)}), part))
            so_far(_front_of(plans))
    if high_kw > 1.002 * low_kw + 1 and not firmest.firm_shortfall_mw[1]:
        plans.append(firmest)
    return _front_of(plans)


def _front_of(plans: list[Plan]) -> FirmFront:
    points = pd.DataFrame(map(figures, plans)).sort_values("firm_peak_kw", ignore_index=True)
    objectives = -points[["profit_per_year", "firm_peak_kw"]].to_numpy()
    rows = pareto_rows(objectives)
    points["on_front"] = np.isin(points.index, rows)
    return FirmFront(points, find_knee(objectives[rows]))
