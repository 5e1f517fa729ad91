"""One year's water in the programme. Flows are in m³/s, and volumes in m³/s × hours."""

from dataclasses import dataclass, field

import numpy as np

from hybrid_core.common.arrays import Array
from hybrid_core.components import dam as physics
from hybrid_core.components.dam import MM3_PER_KM2_MM, MM3_PER_M3S_H, MW_PER_M3S_M
from hybrid_core.engines.cascade.investment import floating_on
from hybrid_core.engines.cascade.problem import Problem, Year
from hybrid_core.engines.cascade.timeline import Timeline
from hybrid_core.search.linear import Expression, LinearProgramme, Variables, total
from hybrid_core.study.reservoir import Reservoir

_LARGE_DAYS = 25
"""A reservoir is large if it holds this many days of its turbines' flow, and of those above."""
_NEAR_LIMIT = 0.04
"""Within this share of its live storage, a reservoir is nearly full or empty."""


@dataclass(frozen=True)
class Linearisation:
    """Where one year is linearised. Both arrays are shaped (reservoirs, hours)."""

    volume_mm3: Array
    value_per_m: Array
    """What one more metre of head would earn in the hour."""
    trust_region: float | None = None
    """How far a block's mean volume may move from here, as a share of the live storage."""

    def towards(self, other: "Linearisation", share: float) -> "Linearisation":
        return Linearisation(
            self.volume_mm3 + share * (other.volume_mm3 - self.volume_mm3),
            self.value_per_m + share * (other.value_per_m - self.value_per_m),
        )


@dataclass
class DamVariables:
    steps: Timeline
    """Those of its volume, spill, evaporation and balance. The rest are on the year's steps."""
    head_m: Array
    segments_m3s: list[Variables]
    """The discharge on each segment of the efficiency curve."""
    power_mw: Expression
    spill_m3s: Variables
    volume: Variables
    """Above the lowest level."""
    evaporation: Expression
    """The volume that is lost in each step."""
    balance_rows: Array = field(init=False)
    """Their duals are the value of water."""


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
    return time.by_block(room_mm3[::24] < _NEAR_LIMIT * live_mm3)


def add_water(
    lp: LinearProgramme,
    problem: Problem,
    year: Year,
    time: Timeline,
    point: Linearisation,
    sizes: dict[str, Variables],
    weight: float,
) -> list[DamVariables]:
    """`weight` is what one unit of currency in this year adds to the objective."""
    dams = []
    for k, dam in enumerate(problem.dams):
        near_mm3 = point.volume_mm3[k]
        steps, head_m = (
            _steps(problem, k, time, near_mm3),
            time.mean(physics.net_head_m(dam, near_mm3)),
        )
        segments, power_mw, least_spill_m3s = _add_turbines(lp, dam, head_m)
        low_m3s = np.zeros(len(steps))
        np.maximum.at(low_m3s, steps.step_of_hour, least_spill_m3s[time.step_of_hour])
        spill, volume = lp.variables(len(steps), low=low_m3s), _add_volume(lp, dam, steps)
        evaporation = _evaporation(problem, k, year, steps, near_mm3, volume, sizes)
        # A fixed head gives no reason to keep the reservoir high, so the objective does.
        rise_m = physics.slope(dam, dam.level_m, near_mm3) * MM3_PER_M3S_H
        head_value = weight * steps.total(point.value_per_m[k] * rise_m)
        lp.add_to_objective(head_value * (steps.middle @ volume))
        dams.append(DamVariables(steps, head_m, segments, power_mw, spill, volume, evaporation))
    for k, own in enumerate(dams):
        own.balance_rows = _balance(lp, problem, k, year, time, dams)
        if point.trust_region is not None and np.ptp(problem.dams[k].level_m):
            _stay_near(lp, problem.dams[k], own, point.volume_mm3[k], point.trust_region)
    return dams


def _add_turbines(
    lp: LinearProgramme, dam: Reservoir, head_m: Array
) -> tuple[list[Variables], Expression, Array]:
    """The segments' discharge, power = ρ g × head × Σ efficiency × discharge, and the least spill.

    Rated power and environmental flow are bounds, which cost the solver less than rows. Power
    may be thrown away, so to send that flow through the turbines is no restriction.
    """
    segments, powers_mw, start_m3s = [], [], 0.0
    most_m3s = physics.discharge_m3s(dam, np.array(physics.capacity_mw(dam)), head_m)
    for width_m3s, efficiency in zip(*physics.turbine_segments(dam), strict=True):
        high = np.clip(most_m3s - start_m3s, 0, width_m3s)
        low = np.clip(dam.environmental_flow_m3s - start_m3s, 0, high)
        segments.append(lp.variables(len(high), low=low, high=high))
        powers_mw.append(MW_PER_M3S_M * efficiency * head_m * segments[-1])
        start_m3s += width_m3s
    return segments, total(powers_mw), np.maximum(dam.environmental_flow_m3s - most_m3s, 0)


def _add_volume(lp: LinearProgramme, dam: Reservoir, steps: Timeline) -> Variables:
    """0 ≤ volume ≤ live storage, on each block's first and last day, and so on all between."""
    live = np.ptp(dam.volume_mm3) / MM3_PER_M3S_H
    volume = lp.variables(len(steps), high=live)
    lp.require((steps.on_last_day @ volume).between(0, live))
    return volume


def block_volumes(own: DamVariables) -> list[Expression]:
    """Each block's first, last and mean volume."""
    steps, blocks = own.steps, own.steps.by_block()
    last = own.volume[np.diff(steps.block_of_step, append=-1) != 0]
    mean = 1 / blocks.hours * (blocks.totals_of(steps) @ steps.middle @ own.volume)
    return [blocks.previous @ last, last.expanded(), mean]


def full_flow_power_mw(lp: LinearProgramme, dam: Reservoir, own: DamVariables) -> Variables:
    """By block: power ≤ ρ g × useful full flow × head, at its first, last and mean volume.

    Head is concave in the volume, so it is the least of several straight lines.
    """
    power_mw = lp.variables(len(own.steps.days_in_block), high=physics.capacity_mw(dam))
    mw_per_m, volumes = MW_PER_M3S_M * np.dot(*physics.turbine_segments(dam)), block_volumes(own)
    for lowest_m, m_per_mm3 in zip(*physics.head_lines(dam), strict=True):
        for volume in volumes:
            lp.require(power_mw <= mw_per_m * (lowest_m + m_per_mm3 * MM3_PER_M3S_H * volume))
    return power_mw


def _stay_near(
    lp: LinearProgramme, dam: Reservoir, own: DamVariables, near_mm3: Array, share: float
) -> None:
    """|a block's mean volume − that of the linearisation| ≤ share × live storage."""
    centre = (own.steps.by_block().mean(near_mm3) - dam.volume_mm3[0]) / MM3_PER_M3S_H
    reach = share * np.ptp(dam.volume_mm3) / MM3_PER_M3S_H
    lp.require((block_volumes(own)[-1] - centre).between(-reach, reach))


def _evaporation(
    problem: Problem,
    k: int,
    year: Year,
    steps: Timeline,
    near_mm3: Array,
    volume: Variables,
    sizes: dict[str, Variables],
) -> Expression:
    """Depth × (area − cut × covered area), with the area on its tangent at `near_mm3`."""
    dam, per_km2 = problem.dams[k], year.evaporation_mm * MM3_PER_KM2_MM / MM3_PER_M3S_H
    km2_per_mm3 = physics.slope(dam, dam.area_km2, near_mm3)
    lowest_km2 = physics.area_km2(dam, near_mm3) - km2_per_mm3 * (near_mm3 - dam.volume_mm3[0])
    by_volume = steps.total(per_km2 * km2_per_mm3) * MM3_PER_M3S_H * (steps.middle @ volume)
    sheltered_km2 = total(
        asset.evaporation_cut * asset.km2_per_mw * sizes[asset.name][site]
        for asset, site in floating_on(problem, k)
    )
    return steps.total(per_km2 * lowest_km2) + by_volume - steps.total(per_km2) * sheltered_km2


def _balance(
    lp: LinearProgramme,
    problem: Problem,
    k: int,
    year: Year,
    time: Timeline,
    dams: list[DamVariables],
) -> Array:
    """gain + release + evaporation = own inflow + the release from above, after its travel time."""
    own, steps = dams[k], dams[k].steps

    def release(dam: DamVariables, delay_h: float = 0.0) -> Expression:
        summed = steps.totals_of(time, delay_h)
        discharge = total(summed @ segment for segment in dam.segments_m3s)
        return discharge + steps.totals_of(dam.steps, delay_h) @ dam.spill_m3s

    arriving = total(release(dams[j], problem.dams[j].travel_time_h) for j in problem.above(k))
    inflow, gain = steps.total(year.inflow_m3s[k]), steps.change @ own.volume
    return lp.require(gain + release(own) + own.evaporation == inflow + arriving)
