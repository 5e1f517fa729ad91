"""Solve the programme again and again, until its heads agree with its volumes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hybrid_core.engines.cascade.operation import guess_from
from hybrid_core.engines.cascade.plan import Plan, plan_from
from hybrid_core.engines.cascade.problem import Problem
from hybrid_core.engines.cascade.programme import build
from hybrid_core.engines.cascade.timeline import Timeline
from hybrid_core.engines.cascade.water import Guess
from hybrid_core.search.linear import NoSolutionError, Watch

ROUGH_DAYS, PREVIEW_DAYS = 30, 14
"""The days that share one typical day: while the heads settle, and in the preview."""
_SETTLED, _CLOSE = 0.001, 0.005
"""The change at which the rough solves stop, and the energy error at which the hourly ones do."""
_LEEWAYS = (0.25, 0.1, 0.04, 0.02)


def solve_once(problem: Problem, days: int, guesses: Sequence[Guess], watch: Watch) -> Plan:
    programme = build(problem, Timeline.of(problem.hours, days), guesses)
    return plan_from(problem, programme, programme.lp.solve(watch), guesses)


def first_guesses(problem: Problem) -> list[Guess]:
    """Every reservoir three quarters full; or full, so that a firm level that is given holds."""
    share = 1.0 if problem.firm_mw[0] else 0.75
    volume_mm3 = np.array(
        [np.interp(share, [0, 1], [d.volume_mm3[0], d.volume_mm3[-1]]) for d in problem.dams]
    )
    hourly = volume_mm3[:, None].repeat(problem.hours, axis=1)
    return [Guess(hourly, np.zeros_like(hourly)) for _ in problem.years]


def preview(problem: Problem, watch: Watch) -> Plan:
    plan = solve_once(problem, ROUGH_DAYS, first_guesses(problem), watch)
    for turn in range(12):
        before, plan = plan, _again(plan, ROUGH_DAYS, min(1, 2 / (turn + 1)), watch)
        moved = abs(plan.profit_per_year - before.profit_per_year)
        change = min(abs(plan.energy_error), abs(plan.energy_error - before.energy_error))
        if change < _SETTLED and moved <= _SETTLED * abs(plan.revenue_per_year):
            break
    return _refined(plan, PREVIEW_DAYS, 3 * _SETTLED, watch)


def hourly(start: Plan, watch: Watch) -> Plan:
    """With the heads that a preview settled, once is usually enough."""
    return _refined(start, 1, _CLOSE, watch)


def _refined(start: Plan, days: int, tolerance: float, watch: Watch) -> Plan:
    """Each further solve must stay nearer to the last, or small reservoirs would see-saw."""
    plan = _again(start, days, 0.5, watch)
    for leeway in _LEEWAYS:
        if abs(plan.energy_error) <= tolerance and not (plan.hourly and plan.overflow > 1e-5):
            break
        try:
            plan = _again(plan, days, 1.0, watch, leeway)
        except NoSolutionError:  # the new surfaces ask for a larger move
            plan = _again(plan, days, 1.0, watch)
    return plan


def _again(plan: Plan, days: int, step: float, watch: Watch, leeway: float | None = None) -> Plan:
    """`step` is how far the heads move to the plan's own. Less than 1 damps a see-saw."""
    guesses = [
        replace(old.towards(guess_from(plan.problem, run), step), leeway=leeway)
        for old, run in zip(plan.guesses, plan.runs, strict=True)
    ]
    return solve_once(plan.problem, days, guesses, watch)
