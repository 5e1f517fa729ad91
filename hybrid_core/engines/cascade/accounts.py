"""What a cascade builds, as ledger items. The programme and the results both price it here."""

from collections.abc import Iterable, Iterator

import numpy as np

from hybrid_core.common.arrays import Array
from hybrid_core.economics.annuity import RetiredItem
from hybrid_core.economics.costing import FIXED, renewals
from hybrid_core.economics.ledger import Cost, CostItem, Ledger, Stream
from hybrid_core.engines.cascade.problem import Asset, Problem


def asset_ledger(problem: Problem, asset: Asset, built: Array) -> Ledger:
    """`built` is in MW or MWh, shaped (designs, periods)."""
    return problem.ledger(_asset_costs(problem, asset, built), designs=len(built))


def dam_costs(problem: Problem) -> Iterable[CostItem]:
    """Their O&M. Their capital is sunk."""
    for dam in problem.dams:
        stream = Stream.yearly(dam.om_per_year, np.ones(problem.lifetime_years))
        yield CostItem("hydro", dam.name, Cost.OM, stream, problem.currency)


def _asset_costs(problem: Problem, asset: Asset, built: Array) -> Iterator[CostItem]:
    """For each period: capital at its start, then O&M and renewals for as long as that serves."""
    name, currency, years = asset.component, problem.currency, problem.lifetime_years
    life, bought = np.array([asset.life_years]), Cost.SUNK if asset.existing else Cost.CAPITAL
    lengths = np.array([stage.years for stage in problem.stages])
    for stage, size, serves in zip(
        problem.stages, built.T, problem.in_service(asset).T, strict=True
    ):
        first, last = stage.start_year, stage.start_year + int(lengths @ serves)
        once = Stream(np.ones((1, 1)), np.eye(1, 1 + years, first))
        for kind, count in {bought: once, **renewals(life, first, last, years)}.items():
            for item, price in asset.capital.items():
                amounts = price * stage.capex_factor * size[:, None] * count.amounts
                stream = Stream(amounts, count.timing)
                yield RetiredItem(name, item, kind, stream, currency, life, last_year=last)
        om = Stream.yearly(asset.om_per_year * size, serves.repeat(lengths))
        yield CostItem(name, FIXED, Cost.OM, om, currency)
