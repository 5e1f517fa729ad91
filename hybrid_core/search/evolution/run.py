"""Run an algorithm on a study, a generation at a time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hybrid_core.common.arrays import Array, Progress, Sizes
from hybrid_core.search.appraisal import Appraisal
from hybrid_core.search.appraiser import Appraiser
from hybrid_core.search.evolution.algorithms import BUILDERS
from hybrid_core.search.evolution.batches import BatchEvaluator, objectives, variables, violations
from hybrid_core.search.evolution.problem import SizingProblem
from hybrid_core.search.evolution.swarms import Swarm
from hybrid_core.search.pareto import pareto_rows, thinned

_MOST_KEPT = 300


class Generation(NamedTuple):
    tried: Appraisal
    """Its new designs."""
    sizes: Sizes
    """What the algorithm holds after it: its population, or a swarm's archive."""
    objectives: Array
    feasible: Array
    evaluations: int
    share_done: float


def generations(appraiser: Appraiser) -> Iterator[Generation]:
    """As many as fit in the budget of population × generations evaluations, and at least one."""
    settings, problem = appraiser.study.search, SizingProblem(appraiser)
    assert settings.algorithm and settings.generations
    algorithm = BUILDERS[settings.algorithm](settings.population, problem.n_obj)
    count = max(settings.population * settings.generations // algorithm.pop_size, 1)
    algorithm.setup(
        problem, termination=("n_gen", count), seed=settings.seed, evaluator=BatchEvaluator()
    )
    for number in range(1, count + 1):
        algorithm.next()
        held = algorithm.opt if isinstance(algorithm, Swarm) else algorithm.pop
        assert problem.latest is not None
        yield Generation(
            problem.latest,
            problem.space.sizes(problem.decoded(variables(held))),
            objectives(held),
            violations(held) == 0,
            int(algorithm.evaluator.n_eval),
            number / count,
        )


def evolve(appraiser: Appraiser, progress: Progress) -> tuple[Sizes, Sizes, int]:
    """The last generation, the best designs met if there were no cap, and the evaluations."""
    keys = list(appraiser.study.sizes)
    capped = appraiser.study.finance.tariff_cap_per_kwh is not None
    best: Array | None = None
    for last in generations(appraiser):
        progress(last.share_done)
        if capped:
            tried = last.tried
            new = np.column_stack([*(tried.sizes[key] for key in keys), tried.objectives])
            best = np.vstack([new[:0] if best is None else best, new[tried.buildable]])
            best = best[pareto_rows(best[:, len(keys) :])]
            if len(best) > 2 * _MOST_KEPT and tried.objectives.shape[1] > 2:
                best = best[thinned(best[:, len(keys) :], _MOST_KEPT)]
    if best is None or not len(best):
        return last.sizes, last.sizes, last.evaluations
    return last.sizes, dict(zip(keys, best.T.copy(), strict=False)), last.evaluations
