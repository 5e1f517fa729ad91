"""The grid's bill with no new plant and with a design, and what the difference is worth."""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import MONTH_NAMES, Array, Sizes
from hybrid_core.common.cache import Cache, checksum
from hybrid_core.components.mains import Mains
from hybrid_core.economics import revenue
from hybrid_core.economics.ledger import Cost, Ledger
from hybrid_core.economics.project_finance import years_to_pay_back
from hybrid_core.engines.supply.dispatch_run import DispatchBatch, simulate
from hybrid_core.engines.supply.flows import SupplyFlows
from hybrid_core.engines.supply.system import build_system
from hybrid_core.simulation.batch import one_design
from hybrid_core.study.component import Usage
from hybrid_core.study.model import Study
from hybrid_core.study.tariff import Tariff

if TYPE_CHECKING:
    from hybrid_core.search.design import Design

_flows: Cache[SupplyFlows] = Cache(16)


def sizes_before(study: Study) -> dict[str, float]:
    """What is already built. A connection that is not is just large enough for the load."""
    sizes = {}
    for key, size in study.sizes.items():
        part = study.components[key.partition(".")[0]]
        stays = (part.existing and key not in study.additions) or not size.spec.allows(0)
        sizes[key] = size.low if stays else 0.0
        if isinstance(part, Mains) and not part.existing:
            sizes[key] = build_system(study).peak_kw
    return sizes


def simulated_before(study: Study) -> tuple[Sizes, SupplyFlows]:
    system, sizes = build_system(study), sizes_before(study)
    batch = one_design(sizes)
    return batch, _flows.get(checksum(system.key, sizes), lambda: simulate(system, batch))


def _mean_weights(study: Study, name: str) -> Array:
    """For years 1 on: the mean over those in which the grid is there."""
    connected = np.arange(study.finance.lifetime_years) >= study.components[name].start_year
    return connected / max(connected.sum(), 1)


def bill_per_year(study: Study, name: str, ledger: Ledger) -> Array:
    """Real, for each design. It leaves out the connection's capital."""
    weights = np.r_[0, _mean_weights(study, name)]
    items = ledger.items(Cost.OM, Cost.FUEL, component=name)
    return sum((item.stream.weighted(weights) for item in items), np.zeros(ledger.designs))


def monthly_bill(study: Study, sizes: dict[str, float]) -> pd.DataFrame:
    """By month of the mean year: `energy`, `demand`, `export` and `fixed` sums, and `peak_kw`."""
    name, finance, system = str(study.grid_supply), study.finance, build_system(study)
    mains, batch = study.components[name], DispatchBatch(system, one_design(sizes))
    assert isinstance(mains, Mains)
    meters = []
    for year in system.years:
        batch.run(year)
        meters.append(batch.meter)
    billed, credited, peaks = map(np.concatenate, zip(*meters, strict=True))
    usage = Usage(billed.sum(axis=-1), billed_kwh=billed, credited_kwh=credited, peaks_kw=peaks)
    mean, ages = _mean_weights(study, name), np.arange(finance.lifetime_years)
    weights = system.year_weights @ (mean * (1 + finance.fuel_growth_per_year) ** ages)
    table = {part: weights @ sums for part, sums in mains.charges(usage).items()}
    fixed = mains.om_per_year(study.sizes_of(name, batch.sizes))[0] / 12
    table["fixed"] = np.full(12, fixed * mean @ (1 + finance.om_growth_per_year) ** ages)
    table["peak_kw"] = system.year_weights @ mean @ peaks
    return pd.DataFrame(table, pd.Index(MONTH_NAMES, name="Month"))


class Savings(NamedTuple):
    """Of a design against no new plant. Sums are real, and before tax and debt."""

    by_year: Array
    """From year 0, after paying for the plant."""
    npv: float
    share: float
    """The NPV over the life-cycle cost with no new plant."""
    payback_years: float | None


def own_costs(before: Ledger) -> Ledger:
    """Without the site's capital, which only a new plant calls for."""
    return replace(before, costs=tuple(item for item in before.costs if item.component))


def savings(before: Ledger, after: Ledger) -> Savings:
    """Each year saves: the cost before × energy served after / energy served before − cost after.

    So load that is shed saves nothing, and load that is carried through an outage is worth what
    the grid charges. Payback leaves out salvage, which would seem to repay a plant on its last day.
    """
    then, now = before.energy_by_year_kwh[0], after.energy_by_year_kwh[0]
    avoided = own_costs(before).cost_by_year()[0]
    avoided = avoided * np.divide(now, then, out=np.ones_like(now), where=then > 0)
    by_year, factors = avoided - after.cost_by_year()[0], after.discount_factors
    payback = years_to_pay_back(by_year + after.cost_by_year(Cost.SALVAGE)[0])
    npv, whole = float(by_year @ factors), float(avoided @ factors)
    return Savings(by_year, npv, npv / whole if whole else 0.0, payback)


def is_connected(study: Study) -> bool:
    """Whether the site is on the grid from the start."""
    name = study.grid_supply
    return name is not None and not study.components[name].start_year


def saves_on_a_bill(study: Study) -> bool:
    """Whether it is connected, and has no customers."""
    return is_connected(study) and study.retail is None


def builds(study: Study, design: "Design") -> bool:
    """Whether it has any new plant, besides a connection."""
    new = (
        n for n, part in study.components.items() if not part.existing and n != study.grid_supply
    )
    return any(design.capex[name] for name in new) or any(map(design.sizes.get, study.additions))


def avoided_tariff(study: Study, before: Ledger) -> Tariff | None:
    """The price of each kWh served that is worth the cost with no new plant, and grows as fuel."""
    finance, terms = study.finance, {}
    if growth := finance.fuel_growth_per_year:
        rate = (1 + growth) * (1 + finance.inflation_rate) - 1
        terms = {"indexed_share": 0.0, "escalation_rate": rate}
    name = "What each kWh would cost with no new plant"
    tariff = Tariff(name=name, price_per_kwh=1).model_copy(update=terms)
    kwh = (
        before.energy_by_year_kwh[0] * revenue.real_value(tariff, finance) @ before.discount_factors
    )
    cost = own_costs(before).lifetime_cost[0]
    return tariff.model_copy(update={"price_per_kwh": float(cost / kwh)}) if kwh else None
