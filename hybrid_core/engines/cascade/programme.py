"""The whole programme: investment, then each year's water, power and sales."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from hybrid_core.common.arrays import HOURS, Array
from hybrid_core.engines.cascade.investment import Investment, add_investment
from hybrid_core.engines.cascade.problem import Asset, Problem, Year
from hybrid_core.engines.cascade.timeline import Timeline
from hybrid_core.engines.cascade.water import DamColumns, Guess, add_water, full_flow_power
from hybrid_core.search.linear import LinearProgramme, Term


@dataclass(frozen=True)
class BatteryColumns:
    charge: Array
    discharge: Array
    stored: Array


@dataclass(frozen=True)
class YearColumns:
    dams: list[DamColumns]
    pv_per_mw: dict[str, Array]
    batteries: dict[str, BatteryColumns]
    price_per_mwh: Array
    export: Array
    supply: Array
    """The rows whose duals are the value of power."""
    worth: float


@dataclass(frozen=True)
class Programme:
    lp: LinearProgramme
    time: Timeline
    investment: Investment
    years: list[YearColumns]
    money: float
    """The objective's unit, in currency a year."""


def build(problem: Problem, time: Timeline, guesses: Sequence[Guess]) -> Programme:
    lp = LinearProgramme()
    # So that a MWh is worth about 1 to the solver, in any currency.
    money = problem.top_price_per_mwh * HOURS / len(time) / len(problem.years)
    investment = add_investment(lp, problem, money)
    years = []
    for year, guess, weight in zip(problem.years, guesses, problem.weights, strict=True):
        worth = weight * problem.per_year / money
        dams = add_water(lp, problem, year, time, guess, investment, worth)
        years.append(_add_power(lp, problem, year, time, investment, dams, worth))
        _keep_head_for_firm_power(lp, problem, year, time, investment, dams)
    return Programme(lp, time, investment, years, money)


def _add_power(
    lp: LinearProgramme,
    problem: Problem,
    year: Year,
    time: Timeline,
    investment: Investment,
    dams: list[DamColumns],
    worth: float,
) -> YearColumns:
    sizes = {name: columns[year.stage] for name, columns in investment.standing.items()}
    pv_per_mw = {a.name: time.typical(year.pv_per_mw[a.name]) for a in problem.with_role("pv")}
    batteries = {
        asset.name: _battery(lp, time, asset, sizes) for asset in problem.with_role("battery")
    }
    export = _export(lp, problem, time, sizes)
    sources = [term for dam in dams for term in dam.turbines] + _pv(lp, problem, pv_per_mw, sizes)
    for battery in batteries.values():
        sources += [(1, battery.discharge), (-1, battery.charge)]
    supply = lp.rows(len(time), (1, export), *((-k, columns) for k, columns in sources), high=0)
    price = time.typical(year.price_per_mwh)
    _sell(lp, problem, year, time, export, investment.firm_mw[year.stage], price, worth)
    return YearColumns(dams, pv_per_mw, batteries, price, export, supply, worth)


def _pv(
    lp: LinearProgramme, problem: Problem, per_mw: dict[str, Array], sizes: dict[str, Array]
) -> list[Term]:
    """What PV can give: no more than the sun allows, nor than the inverters."""
    arrays = [(per_mw[a.name], site) for a in problem.with_role("pv") for site in sizes[a.name]]
    inverters = problem.with_role("inverter")
    if not arrays or not inverters:
        return arrays
    sunny = np.sum([profile for profile, _ in arrays], axis=0) > 0
    count, efficiency = int(sunny.sum()), min(inverter.efficiency for inverter in inverters)
    output = lp.columns(count)
    lp.rows(count, (1, output), *((-efficiency * k[sunny], site) for k, site in arrays), high=0)
    lp.rows(count, (1, output), *((-1, sizes[inverter.name]) for inverter in inverters), high=0)
    return [(sparse.eye_array(len(sunny), format="csc")[:, sunny], output)]


def _battery(
    lp: LinearProgramme, time: Timeline, asset: Asset, sizes: dict[str, Array]
) -> BatteryColumns:
    cell, count = asset.storage, len(time)
    assert cell is not None
    charge, discharge, stored = (lp.columns(count) for _ in range(3))
    lp.rows(
        count,
        (time.change, stored),
        (sparse.diags_array(time.hours * (1 - cell.kept_per_hour)) @ time.previous, stored),
        (-time.hours * cell.charge_efficiency, charge),
        (time.hours / cell.discharge_efficiency, discharge),
        low=0,
        high=0,
    )
    lp.rows(count, (1, stored), (-cell.usable_fraction, sizes[cell.cells]), high=0)
    # Within an hour it charges or discharges, so the two share one limit.
    lp.rows(count, (1, charge), (1, discharge), (-1, sizes[asset.name]), high=0)
    return BatteryColumns(charge, discharge, stored)


def _export(
    lp: LinearProgramme, problem: Problem, time: Timeline, sizes: dict[str, Array]
) -> Array:
    added = problem.with_role("grid")
    export = lp.columns(len(time), high=problem.grid_mw + sum(asset.high for asset in added))
    if added:
        lp.rows(len(time), (1, export), *((-1, sizes[a.name]) for a in added), high=problem.grid_mw)
    return export


def _sell(
    lp: LinearProgramme,
    problem: Problem,
    year: Year,
    time: Timeline,
    export: Array,
    firm: Array,
    price: Array,
    worth: float,
) -> None:
    """All export earns the price. Firm power holds in every step, and earns its premium."""
    lp.gain(worth * time.hours * price, export)
    window = time.mean(problem.window_of_hour).astype(int)
    if problem.contract:
        lp.gain(worth * time.hours * (year.firm_price_per_mwh[window] - price), firm[window])
    if problem.contract or any(problem.firm_mw):
        lp.rows(len(time), (1, export), (-1, firm[window]), low=0)


def _keep_head_for_firm_power(
    lp: LinearProgramme,
    problem: Problem,
    year: Year,
    time: Timeline,
    investment: Investment,
    dams: list[DamColumns],
) -> None:
    """In each block's darkest peak hour, the turbines must reach the firm level at true heads.

    At fixed heads alone, one solve would draw a reservoir too low for what it has promised,
    and the next would promise too little.
    """
    heads_vary = any(np.ptp(dam.level_m) for dam in problem.dams)
    if not (heads_vary and (problem.contract or problem.firm_mw[0])):
        return
    count = len(time.days_in_block)
    pairs = zip(problem.dams, dams, strict=True)
    terms: list[Term] = [(1, full_flow_power(lp, dam, own)) for dam, own in pairs]
    sun = {a.name: time.typical(year.pv_per_mw[a.name]) for a in problem.with_role("pv")}
    total = sum(sun.values(), np.where(time.mean(problem.window_of_hour), np.inf, 0.0))
    darkest = total.reshape(count, -1).argmin(axis=1) + np.arange(count) * (len(time) // count)
    for name, columns in investment.standing.items():
        if name in sun:
            terms += [(sun[name][darkest], site) for site in columns[year.stage]]
    terms += [(1.0, investment.standing[a.name][year.stage]) for a in problem.with_role("battery")]
    lp.rows(count, *terms, (-1, investment.firm_mw[year.stage, 0]), low=0)
