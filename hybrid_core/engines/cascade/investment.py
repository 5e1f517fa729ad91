"""The columns that every year shares: what is built in each period, and the firm levels."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from hybrid_core.common.arrays import HOURS, Array
from hybrid_core.economics.annuity import levelised_per_year
from hybrid_core.economics.ledger import Cost
from hybrid_core.engines.cascade.accounts import asset_ledger
from hybrid_core.engines.cascade.problem import Asset, Problem
from hybrid_core.search.linear import LinearProgramme

_FIRM_REWARD = 50
"""Times what the same power would earn at the best price, all year."""


@dataclass(frozen=True)
class Investment:
    """Columns in the programme, or their values. Sizes are by asset, then period and site."""

    built: dict[str, Array]
    standing: dict[str, Array]
    firm_mw: Array
    """By period and window."""

    def solved(self, values: Array) -> "Investment":
        def sizes(columns: dict[str, Array]) -> dict[str, Array]:
            # An interior point stops a hair short of zero.
            return {name: values[at] * (values[at] > 1e-5) for name, at in columns.items()}

        return Investment(sizes(self.built), sizes(self.standing), values[self.firm_mw])


def add_investment(lp: LinearProgramme, problem: Problem, money: float) -> Investment:
    """`money` is the objective's unit."""
    stages, built, standing = len(problem.stages), {}, {}
    capex = {}
    weights = np.array([stage.weight for stage in problem.stages])
    for asset in problem.assets:
        shape = (stages, len(asset.sites))
        new, held = (
            lp.columns(stages * shape[1], high=asset.high).reshape(shape) for _ in range(2)
        )
        alive = sparse.csr_array(problem.in_service(asset))
        units = asset_ledger(problem, asset, np.eye(stages))
        capex[asset.name] = units.cost_in_year(0, Cost.CAPITAL)[0]
        for site in range(len(asset.sites)):
            lp.rows(stages, (alive, new[:, site]), (-1, held[:, site]), low=0, high=0)
            lp.gain(-levelised_per_year(units) / money, new[:, site])
        lp.rows(stages, *((1, site) for site in held.T), low=asset.low, high=asset.high)
        built[asset.name], standing[asset.name] = new, held
    for asset in problem.assets:
        if asset.tie is not None:
            tied = [
                (-k, site) for n, k in asset.tie.items() if n in built for site in standing[n].T
            ]
            lp.rows(stages, (1, standing[asset.name][:, 0]), *tied, low=0, high=0)
    _limit_surfaces(lp, problem, standing)
    _limit_budget(lp, problem, built, capex)
    reward = _FIRM_REWARD * weights * problem.top_price_per_mwh * HOURS / money
    return Investment(built, standing, _firm_levels(lp, problem, reward))


def floating_on(problem: Problem, dam: int) -> list[tuple[Asset, int]]:
    """The assets that may float on a reservoir, each with that site's place among its own."""
    return [(asset, asset.sites.index(dam)) for asset in problem.assets if dam in asset.sites]


def _limit_surfaces(lp: LinearProgramme, problem: Problem, standing: dict[str, Array]) -> None:
    for k, dam in enumerate(problem.dams):
        if terms := [(a.km2_per_mw, standing[a.name][:, at]) for a, at in floating_on(problem, k)]:
            lp.rows(len(problem.stages), *terms, high=dam.max_coverage * dam.area_km2[0])
    on_land = [(a.land_ha_per_mw, standing[a.name][:, 0]) for a in problem.assets]
    if problem.land_ha is not None and on_land:
        lp.rows(len(problem.stages), *on_land, high=problem.land_ha)


def _limit_budget(
    lp: LinearProgramme, problem: Problem, built: dict[str, Array], capex: dict[str, float]
) -> None:
    if problem.budget is not None and problem.assets:
        share = 1 / max(problem.budget, 1.0)
        terms = ((capex[a.name] * share, site) for a in problem.assets for site in built[a.name][0])
        lp.rows(1, *terms, high=problem.budget * share)


def _firm_levels(lp: LinearProgramme, problem: Problem, reward: Array) -> Array:
    """A level that is given is an upper bound with a large reward, so a solve that cannot hold
    it still tells how much can be held, and how to move the heads to hold more.
    """
    windows = []
    for hours, given in zip((problem.is_peak, ~problem.is_peak), problem.firm_mw, strict=True):
        high = (np.inf if problem.contract else 0.0) if given is None else given
        windows.append(lp.columns(len(problem.stages), high=high if hours.any() else 0))
        if given:
            lp.gain(reward, windows[-1])
    return np.transpose(windows)
