"""One run of one algorithm, watched generation by generation."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hybrid_core.analysis.lab.indicators import Yardstick
from hybrid_core.common.arrays import Array, Progress, no_progress
from hybrid_core.common.errors import InputError
from hybrid_core.engines import front_engine
from hybrid_core.engines.front import FrontEngine
from hybrid_core.search.appraisal import Appraisal
from hybrid_core.search.appraiser import Appraiser
from hybrid_core.search.pareto import pareto_rows
from hybrid_core.search.zoom import zoom
from hybrid_core.study.model import Study
from hybrid_core.study.parse import changed
from hybrid_core.study.search import SINGLE_OBJECTIVE

MOST_FRAMES = 60
Watch = Callable[[FrontEngine], object]
"""It is given an engine that is about to search."""


class Benchmark(NamedTuple):
    """What runs are graded against."""

    front: Array
    least_lcoe_per_kwh: float
    is_exact: bool


class Frame(NamedTuple):
    generation: int
    objectives: Array
    feasible: Array


class Trial(NamedTuple):
    study: Study
    algorithm: str
    yardstick: Yardstick
    with_frames: bool


@dataclass(frozen=True)
class Run:
    """The traces have a value for each generation. An algorithm for one objective has no front."""

    front: Array
    hypervolume: Array
    front_size: Array
    best_lcoe_per_kwh: Array
    """The least of any feasible design that it has evaluated."""
    evaluations: int
    seconds: float
    frames: list[Frame]


def benchmark(
    study: Study, progress: Progress = no_progress, watch: Watch | None = None
) -> Benchmark:
    """The exact front where the grid is at full fineness, and otherwise the zoom search's."""
    appraiser = front_engine(study)
    if watch:
        watch(appraiser)
    exact = appraiser.grid_is_exact and _grid_is_fine(appraiser)
    found = (
        appraiser.grid(progress)
        if exact
        else appraiser.appraise(zoom(appraiser, progress)[0], rough=True)
    )
    front = found.objectives[pareto_rows(found.objectives, found.feasible)]
    return Benchmark(front, _least_lcoe(found), exact)


def _grid_is_fine(appraiser: Appraiser) -> bool:
    try:
        return appraiser.grid_levels[1] == appraiser.study.search.grid_steps
    except InputError:
        return False


def run_trial(trial: Trial, progress: Progress = no_progress) -> Run:
    from hybrid_core.search.evolution.run import generations  # pymoo is slow to import

    aim = {"search.objectives": ["lcoe"]} if trial.algorithm in SINGLE_OBJECTIVE else {}
    study = changed(trial.study, {"search.algorithm": trial.algorithm, **aim})
    appraiser, shown = front_engine(study), front_engine(trial.study)
    # What is prepared once for a study must not be charged to the first algorithm.
    appraiser.appraise(
        {key: np.array([float(size.high)]) for key, size in study.sizes.items()}, rough=True
    )
    every = -(-(study.search.generations or 1) // MOST_FRAMES)

    traces, frames, seconds, start = [], [], 0.0, time.perf_counter()
    for number, held in enumerate(generations(appraiser), 1):
        seconds += time.perf_counter() - start
        last, values = held.share_done == 1, held.objectives
        framed = trial.with_frames and (number <= 10 or number % every == 0 or last)
        alone = values.shape[1] == 1
        if alone and (framed or last):
            values = shown.appraise(held.sizes, rough=True).objectives
        front = values[pareto_rows(held.objectives, held.feasible)]
        measures = (np.nan, np.nan) if alone else (trial.yardstick.hypervolume(front), len(front))
        traces.append((*measures, _least_lcoe(held.tried)))
        if framed:
            frames.append(Frame(number, values, held.feasible))
        progress(held.share_done)
        start = time.perf_counter()
    hypervolume, size, lcoe = np.array(traces).T
    best = np.fmin.accumulate(lcoe)
    return Run(front, hypervolume, size, best, held.evaluations, seconds, frames)


def _least_lcoe(found: Appraisal) -> float:
    return (
        float(found.judged_lcoe_per_kwh[found.feasible].min()) if found.feasible.any() else np.nan
    )
