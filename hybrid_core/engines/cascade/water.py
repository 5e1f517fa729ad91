"""One year's water in the programme. Flows are in m³/s, and volumes in m³/s × hours."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from hybrid_core.common.arrays import Array
from hybrid_core.components import dam as physics
from hybrid_core.components.dam import MM3_PER_KM2_MM, MM3_PER_M3S_H, MW_PER_M3S_M
from hybrid_core.engines.cascade.investment import Investment, floating_on
from hybrid_core.engines.cascade.problem import Problem, Year
from hybrid_core.engines.cascade.timeline import Timeline
from hybrid_core.search.linear import LinearProgramme, Term
from hybrid_core.study.reservoir import Reservoir

_LARGE_DAYS = 25
"""A reservoir is large if it holds this many days of its turbines' flow, and of those above."""
_NEARLY = 0.04


@dataclass(frozen=True)
class Guess:
    """Where one year is linearised. Both arrays are by reservoir and hour."""

    volume_mm3: Array
    value_per_m: Array
    """What one more metre of head would earn in the hour."""
    leeway: float | None = None
    """How far a block's mean volume may move from here, as a share of the live storage."""

    def towards(self, other: "Guess", share: float) -> "Guess":
        return Guess(
            self.volume_mm3 + share * (other.volume_mm3 - self.volume_mm3),
            self.value_per_m + share * (other.value_per_m - self.value_per_m),
        )


@dataclass
class DamColumns:
    steps: Timeline
    """Those of its volume, spill and balance."""
    head_m: Array
    turbines: list[Term]
    """For each stretch of the efficiency curve: MW per m³/s, and the discharge."""
    spill: Array
    volume: Array
    evaporation: list[Term]
    fixed_evaporation: Array
    balance: Array


def _steps(problem: Problem, k: int, time: Timeline, near_mm3: Array) -> Timeline:
    """A large reservoir needs hourly steps only on the days when it is nearly full or empty."""
    dam = problem.dams[k]
    flow_m3s = max(problem.dams[j].max_discharge_m3s for j in (k, *problem.above(k)))
    live_mm3 = np.ptp(dam.volume_mm3)
    if not problem.daily_steps or live_mm3 / MM3_PER_M3S_H < 24 * _LARGE_DAYS * flow_m3s:
        return time
    if len(time) < problem.hours:
        return time.by_block()
    room_mm3 = np.minimum(near_mm3 - dam.volume_mm3[0], dam.volume_mm3[-1] - near_mm3)
    return time.by_block(room_mm3[::24] < _NEARLY * live_mm3)


def add_water(
    lp: LinearProgramme,
    problem: Problem,
    year: Year,
    time: Timeline,
    guess: Guess,
    investment: Investment,
    worth: float,
) -> list[DamColumns]:
    """`worth` is what a unit of money in this year adds to the objective."""
    dams = []
    for k, dam in enumerate(problem.dams):
        steps = _steps(problem, k, time, guess.volume_mm3[k])
        head_m = time.mean(physics.net_head_m(dam, guess.volume_mm3[k]))
        turbines, least_spill = _turbines(lp, problem, k, head_m)
        shortfall = np.zeros(len(steps))
        np.maximum.at(shortfall, steps.step_of_hour, least_spill[time.step_of_hour])
        spill = lp.columns(len(steps), low=shortfall)
        live = np.ptp(dam.volume_mm3) / MM3_PER_M3S_H
        volume = lp.columns(len(steps), high=live)
        if count := steps.on_last_day.shape[0]:  # within limits on its first and last, so on all
            lp.rows(count, (steps.on_last_day, volume), low=0, high=live)
        evaporation, fixed = _evaporation(problem, k, year, steps, guess, volume, investment)
        # A fixed head gives no reason to keep the reservoir high, so the objective does.
        rise_m = physics.slope(dam, dam.level_m, guess.volume_mm3[k]) * MM3_PER_M3S_H
        lp.gain(worth * steps.total(guess.value_per_m[k] * rise_m) @ steps.middle, volume)
        dams.append(
            DamColumns(steps, head_m, turbines, spill, volume, evaporation, fixed, np.zeros(0))
        )
    for k, own in enumerate(dams):
        own.balance = _balance(lp, problem, k, year, time, dams)
        if guess.leeway is not None and np.ptp(problem.dams[k].level_m):
            _stay_near(lp, problem.dams[k], own, guess.volume_mm3[k], guess.leeway)
    return dams


def _turbines(
    lp: LinearProgramme, problem: Problem, k: int, head_m: Array
) -> tuple[list[Term], Array]:
    """The discharge columns, and the environmental flow that is left for the spillway.

    Rated power and environmental flow are bounds, which cost the solver less than rows. Power
    may be thrown away, so to send that flow through the turbines is no restriction.
    """
    dam, turbines, start_m3s = problem.dams[k], [], 0.0
    most_m3s = physics.discharge_m3s(dam, np.array(physics.capacity_mw(dam)), head_m)
    for width_m3s, efficiency in zip(*physics.turbine_segments(dam), strict=True):
        high = np.clip(most_m3s - start_m3s, 0, width_m3s)
        low = np.clip(dam.environmental_flow_m3s - start_m3s, 0, high)
        turbines.append((MW_PER_M3S_M * efficiency * head_m, lp.columns(len(high), low, high)))
        start_m3s += width_m3s
    return turbines, np.maximum(dam.environmental_flow_m3s - most_m3s, 0)


def block_volumes(own: DamColumns) -> list[sparse.csr_array]:
    """The matrices that take its volumes to each block's first, last and mean."""
    steps, blocks = own.steps, own.steps.by_block()
    last = sparse.eye_array(len(steps), format="csr")[np.diff(steps.block_of_step, append=-1) != 0]
    mean = sparse.diags_array(1 / blocks.hours) @ blocks.totals_of(steps) @ steps.middle
    return [blocks.previous @ last, last, mean]


def full_flow_power(lp: LinearProgramme, dam: Reservoir, own: DamColumns) -> Array:
    """Columns for the most that a dam can give all through each block, at its true head."""
    power = lp.columns(len(own.steps.days_in_block), high=physics.capacity_mw(dam))
    mw_per_m = MW_PER_M3S_M * np.dot(*physics.turbine_segments(dam))
    volumes = block_volumes(own)
    for lowest_m, rise_m in zip(*physics.head_lines(dam), strict=True):
        for held in volumes:
            gain = mw_per_m * rise_m * MM3_PER_M3S_H * held
            lp.rows(len(power), (1, power), (-gain, own.volume), high=mw_per_m * lowest_m)
    return power


def _stay_near(
    lp: LinearProgramme, dam: Reservoir, own: DamColumns, near_mm3: Array, leeway: float
) -> None:
    centre = (own.steps.by_block().mean(near_mm3) - dam.volume_mm3[0]) / MM3_PER_M3S_H
    reach = leeway * np.ptp(dam.volume_mm3) / MM3_PER_M3S_H
    mean = block_volumes(own)[-1]
    lp.rows(len(centre), (mean, own.volume), low=centre - reach, high=centre + reach)


def _evaporation(
    problem: Problem,
    k: int,
    year: Year,
    steps: Timeline,
    guess: Guess,
    volume: Array,
    investment: Investment,
) -> tuple[list[Term], Array]:
    """Depth × (area − cut × covered area), with the area on its tangent at the guess."""
    dam, near_mm3 = problem.dams[k], guess.volume_mm3[k]
    per_km2 = year.evaporation_mm * MM3_PER_KM2_MM / MM3_PER_M3S_H
    growth = physics.slope(dam, dam.area_km2, near_mm3)
    lowest_km2 = physics.area_km2(dam, near_mm3) - growth * (near_mm3 - dam.volume_mm3[0])
    by_volume = sparse.diags_array(steps.total(per_km2 * growth) * MM3_PER_M3S_H) @ steps.middle
    shaded = [
        (
            -steps.total(per_km2) * asset.evaporation_cut * asset.km2_per_mw,
            investment.standing[asset.name][year.stage, site],
        )
        for asset, site in floating_on(problem, k)
    ]
    return [(by_volume, volume), *shaded], steps.total(per_km2 * lowest_km2)


def _balance(
    lp: LinearProgramme,
    problem: Problem,
    k: int,
    year: Year,
    time: Timeline,
    dams: list[DamColumns],
) -> Array:
    """Gain + release + evaporation − what arrives from above = own inflow."""
    own = dams[k]

    def release(dam: DamColumns, sign: float, delay_h: float) -> list[Term]:
        through = sign * own.steps.totals_of(time, delay_h)
        over = sign * own.steps.totals_of(dam.steps, delay_h)
        return [(over, dam.spill), *((through, columns) for _, columns in dam.turbines)]

    terms = [(own.steps.change, own.volume), *release(own, 1, 0), *own.evaporation]
    for j in problem.above(k):
        terms += release(dams[j], -1, problem.dams[j].travel_time_h)
    inflow = own.steps.total(year.inflow_m3s[k]) - own.fixed_evaporation
    return lp.rows(len(own.steps), *terms, low=inflow, high=inflow)
