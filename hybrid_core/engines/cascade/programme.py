"""The whole programme: investment, then each year's water, power and sales."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from hybrid_core.common.arrays import HOURS, Array
from hybrid_core.engines.cascade.investment import Investment, add_investment
from hybrid_core.engines.cascade.problem import Asset, Problem, Year
from hybrid_core.engines.cascade.timeline import Timeline
from hybrid_core.engines.cascade.water import (
    DamVariables,
    Linearisation,
    add_water,
    full_flow_power_mw,
)
from hybrid_core.search.linear import Expression, LinearProgramme, Variables, total


@dataclass(frozen=True)
class BatteryVariables:
    charge_mw: Variables
    discharge_mw: Variables
    stored_mwh: Variables


@dataclass(frozen=True)
class YearVariables:
    """Arrays and variables are shaped (steps,)."""

    dams: list[DamVariables]
    pv_per_mw: dict[str, Array]
    batteries: list[BatteryVariables]
    price_per_mwh: Array
    export_mw: Variables
    supply_rows: Array
    """Their duals are the value of power."""
    weight: float
    """What one unit of currency in this year adds to the objective."""


@dataclass(frozen=True)
class Programme:
    lp: LinearProgramme
    time: Timeline
    investment: Investment[Variables]
    years: list[YearVariables]
    objective_unit: float
    """In currency a year."""


def build(problem: Problem, time: Timeline, points: Sequence[Linearisation]) -> Programme:
    """`points` has one for each of the problem's years."""
    lp = LinearProgramme()
    # So that a MWh is worth about 1 to the solver, in any currency.
    unit = problem.top_price_per_mwh * HOURS / len(time) / len(problem.years)
    investment, years = add_investment(lp, problem, unit), []
    for year, point, share in zip(problem.years, points, problem.weights, strict=True):
        weight, firm_mw = share * problem.per_year / unit, investment.firm_mw[year.stage]
        sizes = {name: standing[year.stage] for name, standing in investment.standing.items()}
        dams = add_water(lp, problem, year, time, point, sizes, weight)
        power = _add_power(lp, problem, year, time, sizes, dams, weight)
        _sell(lp, problem, year, time, power, firm_mw)
        _keep_head_for_firm_power(lp, problem, time, power, sizes, firm_mw[0])
        years.append(power)
    return Programme(lp, time, investment, years, unit)


def _add_power(
    lp: LinearProgramme,
    problem: Problem,
    year: Year,
    time: Timeline,
    sizes: dict[str, Variables],
    dams: list[DamVariables],
    weight: float,
) -> YearVariables:
    """export ≤ hydro + PV + discharge − charge, in MW. Power may be thrown away."""
    pv_per_mw = {a.name: time.typical(year.pv_per_mw[a.name]) for a in problem.with_role("pv")}
    batteries = [_add_battery(lp, time, asset, sizes) for asset in problem.with_role("battery")]
    export_mw = _add_export(lp, problem, time, sizes)
    hydro_mw, pv_mw = total(dam.power_mw for dam in dams), _pv_mw(lp, problem, pv_per_mw, sizes)
    battery_mw = total(battery.discharge_mw - battery.charge_mw for battery in batteries)
    supply_rows = lp.require(export_mw <= hydro_mw + pv_mw + battery_mw)
    price = time.typical(year.price_per_mwh)
    return YearVariables(dams, pv_per_mw, batteries, price, export_mw, supply_rows, weight)


def _modules_mw(
    per_mw: dict[str, Array], sizes: dict[str, Variables], steps: Array | slice = slice(None)
) -> Expression:
    """Σ output per MW × MW, over the arrays."""
    return total(profile[steps] * sizes[name].sum() for name, profile in per_mw.items())


def _pv_mw(
    lp: LinearProgramme, problem: Problem, per_mw: dict[str, Array], sizes: dict[str, Variables]
) -> Expression:
    """With inverters: output ≤ efficiency × the modules' power, and ≤ their rating, in MW."""
    inverters = problem.with_role("inverter")
    if not per_mw or not inverters:
        return _modules_mw(per_mw, sizes)
    sunny = np.sum(list(per_mw.values()), axis=0) > 0
    efficiency = min(inverter.efficiency for inverter in inverters)
    output_mw = lp.variables(sunny.sum())
    lp.require(output_mw <= efficiency * _modules_mw(per_mw, sizes, sunny))
    lp.require(output_mw <= total(sizes[inverter.name] for inverter in inverters))
    return sparse.eye_array(len(sunny), format="csc")[:, sunny] @ output_mw


def _add_battery(
    lp: LinearProgramme, time: Timeline, asset: Asset, sizes: dict[str, Variables]
) -> BatteryVariables:
    """gain = hours × (η_in × charge − discharge / η_out − leak), in MWh, within its two sizes."""
    storage = asset.storage
    assert storage is not None
    charge_mw, discharge_mw, stored_mwh = (lp.variables(len(time)) for _ in range(3))
    net_mw = storage.charge_efficiency * charge_mw - 1 / storage.discharge_efficiency * discharge_mw
    leak_mw = (1 - storage.kept_per_hour) * (time.previous @ stored_mwh)
    lp.require(time.change @ stored_mwh == time.hours * (net_mw - leak_mw))
    lp.require(stored_mwh <= storage.usable_fraction * sizes[storage.cells])
    # Within an hour it charges or discharges, so the two share one limit.
    lp.require(charge_mw + discharge_mw <= sizes[asset.name])
    return BatteryVariables(charge_mw, discharge_mw, stored_mwh)


def _add_export(
    lp: LinearProgramme, problem: Problem, time: Timeline, sizes: dict[str, Variables]
) -> Variables:
    """export ≤ the export limit + the added connection, in MW."""
    added = problem.with_role("grid")
    export_mw = lp.variables(len(time), high=problem.grid_mw + sum(a.high for a in added))
    if added:
        lp.require(export_mw <= problem.grid_mw + total(sizes[a.name] for a in added))
    return export_mw


def _sell(
    lp: LinearProgramme,
    problem: Problem,
    year: Year,
    time: Timeline,
    power: YearVariables,
    firm_mw: Variables,
) -> None:
    """revenue = hours × (price × export + (firm price − price) × firm), with export ≥ firm."""
    window, price = time.mean(problem.window_of_hour).astype(int), power.price_per_mwh
    weighted_h = power.weight * time.hours
    lp.add_to_objective(weighted_h * price * power.export_mw)
    if problem.contract:
        premium = year.firm_price_per_mwh[window] - price
        lp.add_to_objective(weighted_h * premium * firm_mw[window])
    if problem.contract or any(problem.firm_mw):
        lp.require(power.export_mw >= firm_mw[window])


def _keep_head_for_firm_power(
    lp: LinearProgramme,
    problem: Problem,
    time: Timeline,
    power: YearVariables,
    sizes: dict[str, Variables],
    firm_peak_mw: Variables,
) -> None:
    """In each block's darkest peak hour: hydro at true heads + PV + battery ≥ firm, in MW.

    At fixed heads alone, one solve would draw a reservoir too low for what it has promised,
    and the next would promise too little.
    """
    heads_vary = any(np.ptp(dam.level_m) for dam in problem.dams)
    if not (heads_vary and (problem.contract or problem.firm_mw[0])):
        return
    blocks, pairs = len(time.days_in_block), zip(problem.dams, power.dams, strict=True)
    sun = sum(power.pv_per_mw.values(), np.where(time.mean(problem.window_of_hour), np.inf, 0.0))
    darkest = sun.reshape(blocks, -1).argmin(axis=1) + np.arange(blocks) * (len(time) // blocks)
    hydro_mw = total(full_flow_power_mw(lp, dam, own) for dam, own in pairs)
    battery_mw = total(sizes[asset.name] for asset in problem.with_role("battery"))
    lp.require(hydro_mw + _modules_mw(power.pv_per_mw, sizes, darkest) + battery_mw >= firm_peak_mw)
