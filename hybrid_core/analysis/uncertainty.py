"""How far a design's results, and the best design itself, vary between members."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import MONTH_NAMES, Array, Progress, no_progress
from hybrid_core.common.cache import Cache, checksum
from hybrid_core.common.errors import InputError
from hybrid_core.economics.lifetime import discount_factors, lcoe_per_kwh
from hybrid_core.engines.export.operation import walked
from hybrid_core.engines.supply.appraisal import SupplyAppraisal
from hybrid_core.engines.supply.flows import Supply
from hybrid_core.engines.supply.system import build_system
from hybrid_core.search.appraisal import TOLERANCE
from hybrid_core.search.appraiser import ExportAppraiser
from hybrid_core.search.design import Design, project_figures
from hybrid_core.search.pareto import find_knee, pareto_rows
from hybrid_core.search.run import evaluate
from hybrid_core.study.model import Study
from hybrid_core.study.parse import changed

P_LEVELS = (50, 75, 90, 99)
FAN_PERCENTILES = (1, 10, 25, 50, 75, 90, 99)
SUPPLY_LIVES = 30
_BAND_POINTS = 120

_lives: Cache[Supply] = Cache(16)


@dataclass(frozen=True)
class Spread:
    """One design over all the members. Of a retrofit, only the added plant counts."""

    yearly_kwh: Array
    """By member and year: what is delivered, or with a load what is served."""
    lcoe_per_kwh: Array
    """By member."""
    cap_per_kwh: float | None
    monthly_kwh: Array | None = None
    """Of a plant that exports, by member, year and month."""
    demand_kwh: Array | None = None
    """With a load, by year."""

    @property
    def yearly_lpsp(self) -> Array:
        assert self.demand_kwh is not None
        return np.maximum(1 - self.yearly_kwh / self.demand_kwh, 0.0)

    @property
    def life_lpsp(self) -> Array:
        return np.average(self.yearly_lpsp, axis=1, weights=self.demand_kwh)

    @property
    def lpsp_fan(self) -> pd.DataFrame:
        return _fan(self.yearly_lpsp, self.fan_by_year.index)

    @property
    def exceedance(self) -> pd.DataFrame:
        """P90 energy is exceeded nine times in ten; P90 LCOE is not. Both are the cautious side."""
        levels = np.array(P_LEVELS)
        return pd.DataFrame(
            {
                "one_year_kwh": np.percentile(self.yearly_kwh, 100 - levels),
                "life_mean_kwh": np.percentile(self.yearly_kwh.mean(axis=1), 100 - levels),
                "life_total_kwh": np.percentile(self.yearly_kwh.sum(axis=1), 100 - levels),
                "lcoe_per_kwh": self.lcoe_percentiles(levels),
            },
            index=[f"P{level}" for level in P_LEVELS],
        )

    def lcoe_percentiles(self, levels: Sequence[int] | Array) -> Array:
        # A member that yields nothing has an infinite LCOE, which cannot be interpolated.
        finite = np.isfinite(self.lcoe_per_kwh).all()
        return np.percentile(self.lcoe_per_kwh, levels, method="linear" if finite else "higher")

    @property
    def chance_over_cap(self) -> float | None:
        if self.cap_per_kwh is None:
            return None
        return float((self.lcoe_per_kwh > self.cap_per_kwh * (1 + TOLERANCE)).mean())

    @property
    def fan_by_year(self) -> pd.DataFrame:
        years = pd.RangeIndex(1, self.yearly_kwh.shape[1] + 1, name="Year")
        return _fan(self.yearly_kwh, years)

    @property
    def fan_by_month(self) -> pd.DataFrame:
        assert self.monthly_kwh is not None
        return _fan(self.monthly_kwh.reshape(-1, 12), pd.Index(MONTH_NAMES, name="Month"))


def spread(study: Study, design: Design) -> Spread:
    if study.load is not None:
        return _supply_spread(study, design)
    monthly = np.sum([walked(study, design).monthly_kwh[name] for name in study.project], axis=0)
    discounted = monthly.sum(axis=-1) @ discount_factors(study.finance)
    lcoe = lcoe_per_kwh(np.array(project_figures(design).lifetime_cost), discounted)
    return Spread(monthly.sum(axis=-1), lcoe, study.finance.tariff_cap_per_kwh, monthly)


def _supply_spread(study: Study, design: Design) -> Spread:
    """Every year of some whole lives, where a search looks at a few years only."""
    from hybrid_core.engines.supply.dispatch import whole_lives  # numba is slow to import

    system = build_system(study)
    lives = _lives.get(
        checksum(system.key, design.sizes), lambda: whole_lives(system, design.sizes, SUPPLY_LIVES)
    )
    sizes = {key: np.full(len(lives.served_kwh), float(v)) for key, v in design.sizes.items()}
    lcoe = SupplyAppraisal(study, sizes, lives).lcoe_per_kwh
    cap = study.finance.tariff_cap_per_kwh
    return Spread(lives.served_kwh, lcoe, cap, demand_kwh=lives.demand_kwh)


def steady(study: Study) -> Study:
    """The study with no trend in its river."""
    return changed(study, {"ensemble.flow_trend_per_decade": 0.0})


def without_trend(study: Study, design: Design) -> Design:
    return evaluate(steady(study), design.sizes)


@dataclass(frozen=True)
class MemberFronts:
    band: pd.DataFrame
    """Against lifetime cost, percentiles over members of the most energy that it buys."""
    knees: pd.DataFrame
    """A row for each member that has a feasible design."""
    members: int


def member_fronts(study: Study, progress: Progress = no_progress) -> MemberFronts:
    """Solve the study exactly for each member alone, as if its future were known."""
    grid = ExportAppraiser(study).grid(progress, by_member=True)
    assert grid.member_kwh is not None
    rows = np.flatnonzero(grid.buildable)
    if not rows.size:
        raise InputError("No design is within the study's limits, so there is no front to vary.")
    rows = rows[np.argsort(grid.costs.project[rows], kind="stable")]
    cost, cap = grid.costs.project[rows], study.finance.tariff_cap_per_kwh or np.inf
    at = np.unique(np.linspace(0, len(rows) - 1, _BAND_POINTS).astype(int))
    wanted = study.objectives

    best_kwh, knees = [], []
    for member in range(grid.member_kwh.shape[1]):
        kwh = grid.member_kwh[rows, member]
        best = np.maximum.accumulate(kwh)
        best_kwh.append(best[at])
        lcoe = lcoe_per_kwh(cost, kwh)
        # Whatever the objectives, the front is among the designs that no cheaper one outdoes.
        hopeful = (kwh >= best) & (kwh > 0) & (lcoe <= cap * (1 + TOLERANCE))
        objectives = np.column_stack([cost if "cost" in wanted else lcoe, -kwh])
        front = pareto_rows(objectives, hopeful)
        if front.size:
            knee = front[find_knee(objectives[front]).index if len(wanted) > 1 else 0]
            knees.append(
                {"member": member + 1}
                | {key: values[rows[knee]] for key, values in grid.sizes.items()}
                | {f"{n}.capacity_kw": kw[rows[knee]] for n, kw in grid.capacity_kw.items()}
                | {"lifetime_cost": cost[knee], "discounted_energy_kwh": kwh[knee]}
                | {"lcoe_per_kwh": lcoe[knee]}
            )
    band = _fan(np.array(best_kwh), pd.Index(cost[at], name="lifetime_cost"))
    return MemberFronts(band, pd.DataFrame(knees), len(best_kwh))


def _fan(samples: Array, index: pd.Index) -> pd.DataFrame:
    values = np.percentile(samples, FAN_PERCENTILES, axis=0).T
    return pd.DataFrame(values, index=index, columns=FAN_PERCENTILES)
