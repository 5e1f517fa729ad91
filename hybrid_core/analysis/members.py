"""Optimise a study for each member of its ensemble alone, as if its future were known."""

import pandas as pd

from hybrid_core.analysis.pool import run_each
from hybrid_core.common.arrays import Progress, no_progress
from hybrid_core.common.errors import InputError
from hybrid_core.engines import front_engine
from hybrid_core.inputs.ensemble import draw_lives
from hybrid_core.search.design import design_row
from hybrid_core.study.model import Study
from hybrid_core.study.parse import changed


def member_studies(study: Study, count: int | None = None) -> list[Study]:
    """The study on each of its first members, or on each of them all."""
    front_engine(study, "A cascade has water years, not members. Choose one in [cascade].")
    members = draw_lives(changed(study, {"ensemble.member": None})).members
    if count is not None and count > members:
        raise InputError(
            f"The ensemble has only {members} of the {count} members that are asked for. "
            "Ask for fewer, or raise ensemble.members."
        )
    return [changed(study, {"ensemble.member": n + 1}) for n in range(count or members)]


def member_knees(
    study: Study,
    progress: Progress = no_progress,
    *,
    processes: int | None = None,
    scheduler: str | None = None,
) -> tuple[pd.DataFrame, int]:
    """A row for each member that has a feasible design, and the number of members."""
    studies, knees = member_studies(study), {}
    found = run_each(_knee, studies, processes=processes, scheduler=scheduler)
    for done, (place, knee) in enumerate(found, 1):
        if knee is not None:
            knees[place + 1] = knee
        progress(done / len(studies))
    table = pd.concat(knees).droplevel(1).sort_index() if knees else pd.DataFrame()
    return table.rename_axis("member").reset_index(), len(studies)


def _knee(study: Study) -> pd.DataFrame | None:
    knee = front_engine(study).optimise().knee
    return None if knee is None else design_row(knee)
