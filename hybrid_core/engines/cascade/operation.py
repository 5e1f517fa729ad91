"""A solved year, read back hour by hour."""

from dataclasses import dataclass

import numpy as np

from hybrid_core.common.arrays import Array
from hybrid_core.components import dam as physics
from hybrid_core.components.dam import MM3_PER_M3S_H
from hybrid_core.engines.cascade.investment import Investment
from hybrid_core.engines.cascade.problem import Problem, Year
from hybrid_core.engines.cascade.programme import YearVariables
from hybrid_core.engines.cascade.timeline import Timeline
from hybrid_core.engines.cascade.true_heads import arriving_m3s
from hybrid_core.engines.cascade.water import Linearisation, block_volumes
from hybrid_core.search.linear import Solution


@dataclass(frozen=True)
class Operation:
    """Water, heads and `hydro_mw` are shaped (reservoirs, hours), and the rest (hours,)."""

    inflow_m3s: Array
    """Its own. In a preview it is that of the typical day, as every other flow is."""
    discharge_m3s: Array
    spill_m3s: Array
    evaporation_m3s: Array
    volume_mm3: Array
    """At the end of the hour."""
    floor_mm3: Array
    """What the programme counted on all through the hour's block, for its firm power."""
    head_m: Array
    """As the programme took it."""
    hydro_mw: Array
    water_value_per_m3: Array
    pv_mw: dict[str, Array]
    pv_unused_mw: Array
    """Clipped by the inverter, or curtailed."""
    battery_mw: Array
    """Positive when it discharges."""
    stored_mwh: Array
    export_mw: Array
    price_per_mwh: Array
    power_value_per_mwh: Array


def read(
    problem: Problem,
    year: Year,
    time: Timeline,
    variables: YearVariables,
    sizes: Investment[Array],
    solution: Solution,
) -> Operation:
    value, hour = solution.value, time.step_of_hour
    head_m = np.array([dam.head_m[hour] for dam in variables.dams])
    release_m3s = np.array(
        [
            sum(value(segment)[hour] for segment in dam.segments_m3s)
            + value(dam.spill_m3s)[dam.steps.step_of_hour]
            for dam in variables.dams
        ]
    )
    battery_mw, stored_mwh = _batteries(problem, time, variables, solution)
    export_mw = value(variables.export_mw)[hour]

    # The programme may throw power away. Here PV gives way first, and then water is spilled.
    needed_mw = np.maximum(export_mw - battery_mw, 0)
    able_mw = np.array(list(map(physics.power_mw, problem.dams, release_m3s, head_m)))
    hydro_mw = able_mw * _share(needed_mw, able_mw.sum(axis=0))
    sun_mw = {
        name: profile[hour] * sizes.standing[name][year.stage].sum()
        for name, profile in variables.pv_per_mw.items()
    }
    efficiency = min((a.efficiency for a in problem.with_role("inverter")), default=1.0)
    offered_mw = efficiency * sum(sun_mw.values(), np.zeros(problem.hours))
    used = _share(np.maximum(needed_mw - hydro_mw.sum(axis=0), 0), offered_mw)
    discharge_m3s = np.array(list(map(physics.discharge_m3s, problem.dams, hydro_mw, head_m)))
    discharge_m3s = np.minimum(discharge_m3s, release_m3s)

    inflow_m3s = np.array([time.mean(flow_m3s)[hour] for flow_m3s in year.inflow_m3s])
    evaporation_m3s, volume_mm3 = _evaporation_and_volume(
        problem, inflow_m3s, variables, solution, release_m3s
    )
    duals = solution.duals / variables.weight
    return Operation(
        inflow_m3s=inflow_m3s,
        discharge_m3s=discharge_m3s,
        spill_m3s=release_m3s - discharge_m3s,
        evaporation_m3s=evaporation_m3s,
        volume_mm3=volume_mm3,
        floor_mm3=_floors(problem, time, variables, solution),
        head_m=head_m,
        hydro_mw=hydro_mw,
        water_value_per_m3=np.array(
            [duals[dam.balance_rows][dam.steps.step_of_hour] / 3600 for dam in variables.dams]
        ),
        pv_mw={name: efficiency * used * power for name, power in sun_mw.items()},
        pv_unused_mw=offered_mw * (1 - used),
        battery_mw=battery_mw,
        stored_mwh=stored_mwh,
        export_mw=export_mw,
        price_per_mwh=variables.price_per_mwh[hour],
        power_value_per_mwh=(duals[variables.supply_rows] / time.hours)[hour],
    )


def linearised_at(problem: Problem, run: Operation) -> Linearisation:
    """Where to linearise next: at each day's mean volume, and its mean value of head."""
    value_per_m = np.zeros_like(run.head_m)
    for k, dam in enumerate(problem.dams):
        below = problem.below(k)
        drop = run.water_value_per_m3[k] - (0 if below is None else run.water_value_per_m3[below])
        # At rated power, more head saves water and adds no power.
        rated = run.hydro_mw[k] >= 0.9999 * physics.capacity_mw(dam)
        earned = run.power_value_per_mwh * run.hydro_mw[k]
        value = np.where(rated, drop * 3600 * run.discharge_m3s[k], earned)
        value_per_m[k] = np.maximum(value, 0) / run.head_m[k]
    low, high = np.transpose([(dam.volume_mm3[0], dam.volume_mm3[-1]) for dam in problem.dams])
    volume_mm3 = _daily_mean(run.volume_mm3)
    if problem.firm_mw[0]:  # a preview's days stray under the floor that this level needs
        volume_mm3 = np.maximum(volume_mm3, run.floor_mm3)
    volume_mm3 = np.clip(volume_mm3, low[:, None], high[:, None])
    return Linearisation(volume_mm3, _daily_mean(value_per_m))


def _evaporation_and_volume(
    problem: Problem,
    inflow_m3s: Array,
    variables: YearVariables,
    solution: Solution,
    release_m3s: Array,
) -> tuple[Array, Array]:
    evaporation_m3s, volume_mm3 = np.zeros((2, *release_m3s.shape))
    gain_m3s = inflow_m3s + arriving_m3s(problem.dams, release_m3s) - release_m3s
    for k, own in enumerate(variables.dams):
        lost = solution.value(own.evaporation)
        evaporation_m3s[k] = (lost / own.steps.hours)[own.steps.step_of_hour]
        held = own.steps.contents(solution.value(own.volume), gain_m3s[k] - evaporation_m3s[k])
        volume_mm3[k] = problem.dams[k].volume_mm3[0] + held * MM3_PER_M3S_H
    return evaporation_m3s, volume_mm3


def _floors(
    problem: Problem, time: Timeline, variables: YearVariables, solution: Solution
) -> Array:
    held = [
        np.min([solution.value(volume) for volume in block_volumes(own)], axis=0)
        for own in variables.dams
    ]
    lowest_mm3 = np.array([dam.volume_mm3[:1] for dam in problem.dams])
    return lowest_mm3 + MM3_PER_M3S_H * np.repeat(held, 24 * time.days_in_block, axis=1)


def _batteries(
    problem: Problem, time: Timeline, variables: YearVariables, solution: Solution
) -> tuple[Array, Array]:
    power_mw, stored_mwh = np.zeros((2, problem.hours))
    for battery in variables.batteries:
        power_mw += solution.value(battery.discharge_mw - battery.charge_mw)[time.step_of_hour]
        held_mwh = solution.value(battery.stored_mwh)
        gain_mwh = (time.change @ held_mwh / time.hours)[time.step_of_hour]
        stored_mwh += time.contents(held_mwh, gain_mwh)
    return power_mw, stored_mwh


def _share(wanted: Array, offered: Array) -> Array:
    return np.minimum(np.divide(wanted, offered, out=np.zeros_like(offered), where=offered > 0), 1)


def _daily_mean(hourly: Array) -> Array:
    return hourly.reshape(len(hourly), -1, 24).mean(axis=2).repeat(24, axis=1)
