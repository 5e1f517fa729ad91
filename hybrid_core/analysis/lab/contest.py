"""Several algorithms on one study and one budget, each run over seeds or ensemble members."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from hybrid_core.analysis.lab import indicators
from hybrid_core.analysis.lab.significance import rank_tests
from hybrid_core.analysis.lab.trials import Benchmark, Run, Trial, Watch, benchmark, run_trial
from hybrid_core.analysis.members import member_studies
from hybrid_core.analysis.pool import run_each
from hybrid_core.common.arrays import Array, Progress, no_progress, within
from hybrid_core.common.errors import InfeasibleError, InputError, nearest_hint
from hybrid_core.engines import front_engine
from hybrid_core.search.pareto import pareto_rows
from hybrid_core.study.model import Study
from hybrid_core.study.parse import changed
from hybrid_core.study.search import EVOLUTIONARY, SINGLE_OBJECTIVE

T = TypeVar("T")
R = TypeVar("R")
USUAL = ("nsga2", "moead", "gde3")
HYPERVOLUME, LCOE = "hypervolume_share", "best_lcoe_per_kwh"


@dataclass(frozen=True)
class Contest:
    study: Study
    runs: dict[str, list[Run]]
    """By algorithm, one for each seed or member."""
    benchmarks: list[Benchmark]
    """One for each member, or one for all the seeds."""
    yardstick: indicators.Yardstick
    over_members: bool

    @property
    def repeats(self) -> int:
        return len(next(iter(self.runs.values())))

    @property
    def is_exact(self) -> bool:
        return self.benchmarks[0].is_exact

    @property
    def front_seekers(self) -> list[str]:
        """The algorithms whose fronts are graded. One objective makes no front."""
        several = len(self.study.objectives) > 1
        return [name for name in self.runs if several and name not in SINGLE_OBJECTIVE]

    @cached_property
    def best(self) -> list[Benchmark]:
        """For each repeat, the exact answer, or else the best that any search here has found."""
        every = [[runs[n] for runs in self.runs.values()] for n in range(self.repeats)]
        if self.over_members:
            return list(map(_improved, self.benchmarks, every))
        return [_improved(self.benchmarks[0], [r for runs in every for r in runs])] * self.repeats

    @cached_property
    def best_hypervolume(self) -> Array:
        distinct = self.best if self.over_members else self.best[:1]
        volumes = [self.yardstick.hypervolume(best.front) or np.nan for best in distinct]
        return np.broadcast_to(volumes, self.repeats)

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each run."""
        rows = []
        for name, runs in self.runs.items():
            for place, (run, best) in enumerate(zip(runs, self.best, strict=True)):
                lcoe = run.best_lcoe_per_kwh[-1]
                row = {"algorithm": name, "repeat": place + 1, LCOE: lcoe}
                row["lcoe_excess"] = lcoe / (best.least_lcoe_per_kwh or np.nan) - 1
                if name in self.front_seekers:
                    row |= {
                        "hypervolume": run.hypervolume[-1],
                        HYPERVOLUME: run.hypervolume[-1] / self.best_hypervolume[place],
                        "igd_plus": self.yardstick.igd_plus(run.front, best.front),
                        "front_size": run.front_size[-1],
                        "generation_95": indicators.generation_near_final(run.hypervolume),
                        "generation_settled": indicators.generation_settled(run.front_size),
                    }
                rows.append(row | {"evaluations": run.evaluations, "seconds": run.seconds})
        return pd.DataFrame(rows)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each algorithm: means over its runs, but medians for generations."""
        groups = self.table.drop(columns="repeat").groupby("algorithm", sort=False)
        summary = groups.mean()
        for name in summary.filter(like="generation_"):
            # A run that never got there counts as later than any that did.
            medians = groups[name].agg(lambda values: values.fillna(np.inf).median())
            summary[name] = medians.replace(np.inf, np.nan)
        spread = groups[LCOE].agg(["std", "min", "max"]).add_prefix("best_lcoe_")
        return summary.join(spread).assign(feasible_runs=groups[LCOE].count())

    @cached_property
    def tests(self) -> dict[str, pd.DataFrame]:
        """For each measure, a rank test of each pair of algorithms."""
        by_repeat = self.table.pivot(index="repeat", columns="algorithm")
        losses = {LCOE: by_repeat[LCOE][list(self.runs)]}
        if self.front_seekers:
            losses = {HYPERVOLUME: -by_repeat[HYPERVOLUME][self.front_seekers]} | losses
        return {name: rank_tests(loss, paired=self.over_members) for name, loss in losses.items()}

    def trace(self, algorithm: str, measure: str) -> pd.DataFrame:
        """By generation, a column for each run."""
        runs, scale = self.runs[algorithm], np.ones(1)
        if measure == HYPERVOLUME:
            measure, scale = "hypervolume", self.best_hypervolume
        values = np.column_stack([getattr(run, measure) for run in runs]) / scale
        return pd.DataFrame(values, pd.RangeIndex(1, len(values) + 1, name="generation"))


def _improved(known: Benchmark, runs: Sequence[Run]) -> Benchmark:
    if known.is_exact:
        return known
    points = np.vstack([known.front, *(run.front for run in runs)])
    lcoe = np.fmin.reduce([known.least_lcoe_per_kwh, *(r.best_lcoe_per_kwh[-1] for r in runs)])
    return Benchmark(points[pareto_rows(points)], float(lcoe), False)


def compare_algorithms(
    study: Study,
    algorithms: Sequence[str] = USUAL,
    repeats: int = 5,
    *,
    over_members: bool = False,
    progress: Progress = no_progress,
    processes: int | None = 1,
    scheduler: str | None = None,
    so_far: list[Contest] | None = None,
    watch: Watch | None = None,
) -> Contest:
    """Seeds count up from the study's. Over members, each run has the study's seed.

    As each algorithm ends its first run in this process, `so_far` gains the contest of those runs.
    `watch` is for the search that comes before them, for the front that they are graded against.
    """
    names = _checked(study, algorithms)
    # The study's own algorithm must not narrow the objectives.
    study = changed(study, {"search.algorithm": "zoom"})
    variants = member_studies(study, repeats) if over_members else _seeded(study, repeats)
    known = benchmark(study, within(progress, 0, 0.1), watch)
    if not len(known.front):
        raise InfeasibleError(
            front_engine(study).optimise().message or "No design meets the limits."
        )

    def each(work: Callable[..., R], items: Sequence[T], start: float, end: float) -> list[R]:
        """Work in this process reports its progress as it goes, so it can be stopped at once."""
        step, found = (end - start) / len(items), dict[int, Any]()
        if processes == 1 and scheduler is None:
            for n, item in enumerate(items):
                found[n] = work(item, within(progress, start + n * step, start + (n + 1) * step))
        else:
            for n, result in run_each(work, items, processes=processes, scheduler=scheduler):
                found[n] = result
                progress(start + len(found) * step)
        return [found[n] for n in range(len(items))]

    benchmarks = each(benchmark, variants, 0.1, 0.2) if over_members else [known]
    yardstick = indicators.Yardstick.spanning(known.front)
    trials = [Trial(v, name, yardstick, v is variants[0]) for v in variants for name in names]
    first: dict[str, list[Run]] = {}

    def run_and_tell(trial: Trial, progress: Progress) -> Run:
        run = run_trial(trial, progress)
        if so_far is not None and len(first) < len(names):
            first[names[len(first)]] = [run]
            so_far.append(Contest(study, dict(first), benchmarks[:1], yardstick, over_members))
        return run

    work = run_and_tell if processes == 1 and scheduler is None else run_trial
    runs = each(work, trials, 0.2 if over_members else 0.1, 1.0)
    by_name = {name: runs[place :: len(names)] for place, name in enumerate(names)}
    return Contest(study, by_name, benchmarks, yardstick, over_members)


def _seeded(study: Study, count: int) -> list[Study]:
    return [changed(study, {"search.seed": (study.search.seed + n) % 2**32}) for n in range(count)]


def _checked(study: Study, algorithms: Sequence[str]) -> list[str]:
    front_engine(study, "A cascade is solved exactly, so it has no algorithms to compare.")
    if not any(size.free for size in study.sizes.values()):
        raise InputError("Every size is fixed, so there is nothing to search. Give one a range.")
    if not algorithms:
        raise InputError("Choose at least one algorithm.")
    for name in algorithms:
        if name not in EVOLUTIONARY:
            raise InputError(f'"{name}" cannot be compared. {nearest_hint(name, EVOLUTIONARY)}')
    return list(dict.fromkeys(algorithms))
