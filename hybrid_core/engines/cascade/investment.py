"""The columns that every year shares: what is built in each period, and the firm levels."""

from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
from scipy import sparse

from hybrid_core.common.arrays import HOURS, Array
from hybrid_core.economics.annuity import levelised_per_year
from hybrid_core.economics.ledger import Cost
from hybrid_core.engines.cascade.accounts import asset_ledger
from hybrid_core.engines.cascade.problem import Asset, Problem
from hybrid_core.search.linear import Expression, LinearProgramme, Solution, Variables, total

_FIRM_REWARD = 50
"""Times what the same power would earn at the best price, all year."""
_ZERO_MW = 1e-5
"""An interior point stops just short of zero, so a smaller size counts as none."""
T = TypeVar("T")


@dataclass(frozen=True)
class Investment(Generic[T]):
    """Variables, or their values. Sizes are in MW or MWh by asset, shaped (periods, sites)."""

    built: dict[str, T]
    standing: dict[str, T]
    firm_mw: T
    """Shaped (periods, windows)."""


def solved(investment: Investment[Variables], solution: Solution) -> Investment[Array]:
    def sizes(variables: dict[str, Variables]) -> dict[str, Array]:
        values = {name: solution.value(each) for name, each in variables.items()}
        return {name: np.where(mw > _ZERO_MW, mw, 0.0) for name, mw in values.items()}

    firm_mw = solution.value(investment.firm_mw)
    return Investment(sizes(investment.built), sizes(investment.standing), firm_mw)


def add_investment(
    lp: LinearProgramme, problem: Problem, objective_unit: float
) -> Investment[Variables]:
    """Each MW or MWh costs what a ledger of one such unit, built in that period, costs a year."""
    periods, built, standing, first_capex = len(problem.stages), {}, {}, []
    for asset in problem.assets:
        built[asset.name], standing[asset.name] = new, _ = _add_asset(lp, problem, asset)
        units = asset_ledger(problem, asset, np.eye(periods))
        lp.add_to_objective(-levelised_per_year(units) / objective_unit * new.sum())
        first_capex.append(units.cost_in_year(0, Cost.CAPITAL)[0] * new[0].sum())
    _tie_sizes(lp, problem, standing)
    _limit_coverage(lp, problem, standing)
    _limit_land(lp, problem, standing)
    _limit_budget(lp, problem, first_capex)
    return Investment(built, standing, _add_firm_levels(lp, problem, objective_unit))


def floating_on(problem: Problem, dam: int) -> list[tuple[Asset, int]]:
    """The assets that may float on a reservoir, each with that site's place among its own."""
    return [(asset, asset.sites.index(dam)) for asset in problem.assets if dam in asset.sites]


def _add_asset(lp: LinearProgramme, problem: Problem, asset: Asset) -> tuple[Variables, Variables]:
    """standing = Σ built that is still in service, and low ≤ Σ standing over its sites ≤ high."""
    shape = len(problem.stages), len(asset.sites)
    built, standing = lp.variables(*shape, high=asset.high), lp.variables(*shape, high=asset.high)
    in_service = sparse.csr_array(problem.in_service(asset))
    for site in range(len(asset.sites)):
        lp.require(in_service @ built[:, site] == standing[:, site])
    lp.require(standing.sum().between(asset.low, asset.high))
    return built, standing


def _tie_sizes(lp: LinearProgramme, problem: Problem, standing: dict[str, Variables]) -> None:
    """A tied size = Σ factor × the sizes that it follows, in MW."""
    for asset in problem.assets:
        if asset.tie is not None:
            tied = [k * standing[name].sum() for name, k in asset.tie.items() if name in standing]
            lp.require(standing[asset.name].sum() == total(tied))


def _limit_coverage(lp: LinearProgramme, problem: Problem, standing: dict[str, Variables]) -> None:
    """Σ km² per MW × floating MW ≤ coverage limit × the reservoir's smallest surface, in km²."""
    for k, dam in enumerate(problem.dams):
        if km2 := [a.km2_per_mw * standing[a.name][:, at] for a, at in floating_on(problem, k)]:
            lp.require(total(km2) <= dam.max_coverage * dam.area_km2[0])


def _limit_land(lp: LinearProgramme, problem: Problem, standing: dict[str, Variables]) -> None:
    """Σ ha per MW × MW ≤ the land, in ha."""
    if problem.land_ha is not None and problem.assets:
        used_ha = total(a.land_ha_per_mw * standing[a.name].sum() for a in problem.assets)
        lp.require(used_ha <= problem.land_ha)


def _limit_budget(lp: LinearProgramme, problem: Problem, first_capex: list[Expression]) -> None:
    """The first period's capital ≤ the budget. Both are over the budget, to suit the solver."""
    if problem.budget is not None and problem.assets:
        scale = 1 / max(problem.budget, 1.0)
        lp.require(scale * total(first_capex) <= scale * problem.budget)


def _add_firm_levels(lp: LinearProgramme, problem: Problem, objective_unit: float) -> Variables:
    """In MW, shaped (periods, windows).

    A level that is given is an upper bound with a large reward, so a solve that cannot hold
    it still tells how much can be held, and how to move the heads to hold more.
    """
    weights = np.array([stage.weight for stage in problem.stages])
    reward = _FIRM_REWARD * weights * problem.top_price_per_mwh * HOURS / objective_unit
    windows = []
    for hours, given in zip((problem.is_peak, ~problem.is_peak), problem.firm_mw, strict=True):
        high = (np.inf if problem.contract else 0.0) if given is None else given
        windows.append(lp.variables(len(weights), high=high if hours.any() else 0))
        if given:
            lp.add_to_objective(reward * windows[-1])
    return Variables(np.transpose([window.columns for window in windows]))
