"""The public `evaluate` and `optimise`, which hand a study to its engine."""

from collections.abc import Mapping

from hybrid_core.common.arrays import Progress, no_progress
from hybrid_core.engines.cascade import run as cascade
from hybrid_core.engines.cascade.result import CascadeResult
from hybrid_core.search import run
from hybrid_core.search.design import Design
from hybrid_core.search.result import Result
from hybrid_core.study.model import Study


def evaluate(study: Study, sizes: Mapping[str, float] | None = None) -> Design | CascadeResult:
    """Simulate and price one design. Every size must be fixed, in the study or by `sizes`.

    A cascade's dams are then run for the most profit.
    """
    if _is_cascade(study):
        return cascade.solve_hourly(run.fixed(study, sizes))
    return run.evaluate(study, sizes)


def optimise(
    study: Study, *, progress: Progress = no_progress, preview: bool = False
) -> Result | CascadeResult:
    """Find the front of the study's objectives, or a cascade's most profitable plan.

    `progress` is called now and then with the share of the work that is done. `preview` solves
    a cascade on typical days only. A cascade with no plan raises `InputError`, with the cause.
    """
    if _is_cascade(study):
        return (cascade.preview if preview else cascade.solve_hourly)(study, progress)
    return run.optimise(study, progress=progress)


def _is_cascade(study: object) -> bool:
    return isinstance(study, Study) and study.engine == "cascade"
