"""What is doubtful about a system that serves a load, and what to change if none will do."""

from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hybrid_core.common.errors import counted
from hybrid_core.common.rounding import down, up
from hybrid_core.components.base import Store
from hybrid_core.components.fuel_cell import FuelCell
from hybrid_core.components.mains import Mains
from hybrid_core.engines.cautions import data_cautions, unused_cautions
from hybrid_core.engines.supply.dispatch_run import every_year
from hybrid_core.engines.supply.system import build_system
from hybrid_core.inputs.load import load_data
from hybrid_core.inputs.sources import study_record
from hybrid_core.study.model import Study, own_sizes

if TYPE_CHECKING:
    from hybrid_core.engines.supply.appraisal import SupplyAppraisal

LPSP, _RENEWABLE = "limits.max_lpsp", "limits.min_renewable_share"
_YEARLY = "limits.max_yearly_lpsp"
_LCOE_GAP, _LPSP_GAP = 0.01, 0.001
_LPSP_SHARE = 0.1
IDLE_STORE = (
    "The grid's prices vary or it has a demand charge, but this dispatch ignores them, so a store "
    "lies idle or runs at the wrong hours, and looks worth less than it is. Choose the price-aware "
    "strategy: set dispatch.strategy to price_aware."
)


def study_cautions(study: Study) -> list[str]:
    parts = study.components
    sells = any(isinstance(part, Mains) and part.exports for part in parts.values())
    idle = ["grid.export_limit_kw"] if study.grid.export_limit_kw and not sells else []
    cautions = data_cautions(study) + unused_cautions(study, "has a load", idle)
    cautions += [*load_data(study).notes, *grid_cautions(study)]
    if study.ensemble.method == "independent":
        cautions.append(
            "The independent ensemble has no cloudy, calm or dry spells, so it makes any system "
            "look too reliable. Use the seasonal one."
        )
    if any(part.serves == FuelCell.kind for part in parts.values()):
        return cautions
    return cautions + [
        f"{name} has no hydrogen. Give it a budget, or add an electrolyser."
        for name, part in parts.items()
        if isinstance(part, FuelCell) and not part.hydrogen_kg_year
    ]


def ignores_prices(study: Study) -> bool:
    """Whether a store could gain from the grid's prices, and the dispatch does not look at them."""
    name = study.grid_supply
    if name is None or study.dispatch.strategy == "price_aware":
        return False
    mains = study.components[name]
    assert isinstance(mains, Mains)
    varies = mains.demand_charge_per_kw_month or np.ptp(mains.hourly_prices(study, name)[0])
    stores = [
        n for n, part in study.components.items() if isinstance(part, Store) and part.electric
    ]
    sizes = (size for name in stores for size in own_sizes(name, study.sizes).values())
    return bool(varies) and any(size.high for size in sizes)


def grid_cautions(study: Study) -> list[str]:
    name, price_aware = study.grid_supply, study.dispatch.strategy == "price_aware"
    if name is None or not isinstance(mains := study.components[name], Mains):
        lone = "There is no grid, so price-aware dispatch just follows the load."
        return [lone] * price_aware
    found = list(mains.from_file(study, name).notes) if mains.file else []
    if mains.start_year >= study.finance.lifetime_years:
        found.append("The grid arrives after the project's life has ended, so it is never used.")
    if mains.fails and study.limits.stated_lpsp == 0:
        limit = LPSP if study.limits.max_lpsp == 0 else _YEARLY
        found.append(
            f"The grid has outages and {limit} is 0, so the worst outage alone sizes the plant. "
            "Unless no load may ever be lost, allow a little, such as 0.01."
        )
    if price_aware and (mains.backup or mains.serves_first):
        found.append(
            "Price-aware dispatch decides when the stores run, so the grid's own order of use is "
            "ignored. To keep charge for outages, set dispatch.outage_reserve."
        )
    found += [IDLE_STORE] * ignores_prices(study)
    record = study_record(study, "load")
    by_day = price_aware or any(period.days != "all" for period in mains.periods)
    if by_day and record is not None and record.layout == "dated":
        year = (record.values.index[-1] - pd.Timedelta(days=182)).year
        if (weekday := date(year, 1, 1).isoweekday()) != mains.first_weekday:
            found.append(
                f"1 January {year}, in {record.name}, is a {date(year, 1, 1):%A}. To match the "
                f"load's weekends, set {name}.first_weekday to {weekday}."
            )
    return found


def few_years_cautions(one: "SupplyAppraisal") -> list[str]:
    """If the study sets `dispatch.years`, and simulating every year tells another story."""
    study, life = one.study, one.study.finance.lifetime_years
    if study.by_year or (study.dispatch.years or life) >= life:
        return []
    system, notes = build_system(study), []
    if (count := len(system.ages)) > (study.dispatch.years or 0):
        notes.append(
            f"{count} years are simulated, not {study.dispatch.years}: fewer cannot follow the "
            "load's growth or a replaced source."
        )
    whole = replace(one, energy=every_year(system, one.sizes))
    lpsp, true_lpsp = one.lpsp[0], whole.lpsp[0]
    lcoe, true_lcoe = one.ledger.lcoe_per_kwh[0], whole.ledger.lcoe_per_kwh[0]
    if not (
        np.isclose(lpsp, true_lpsp, _LPSP_SHARE, _LPSP_GAP)
        and np.isclose(lcoe, true_lcoe, _LCOE_GAP, 0)
    ):
        notes.append(
            f"With {counted(count, 'simulated year')}, LPSP is {100 * lpsp:.3g} % and LCOE "
            f"{lcoe:.4g}. With all {life}, they are {100 * true_lpsp:.3g} % and {true_lcoe:.4g}. "
            "Simulate more years."
        )
    return notes


def remedy(found: "SupplyAppraisal", always_broken: list[str]) -> str:
    for limit in (LPSP, _YEARLY):
        if limit in always_broken:
            return _too_unreliable(found, limit)
    if _RENEWABLE in always_broken:
        wanted, best = found.study.limits.min_renewable_share, found.renewable_share.max()
        return (
            f"No design reaches a renewable share of {_percent(wanted)}: the highest found is "
            f"{_percent(down(float(best)))}. Lower {_RENEWABLE}, or allow more PV, wind or storage."
        )
    return ""


def _too_unreliable(found: "SupplyAppraisal", limit: str) -> str:
    study, yearly = found.study, limit == _YEARLY
    lpsp = found.worst_year_lpsp if yearly else found.lpsp
    best = int(np.argmin(lpsp))
    most = study.limits.max_yearly_lpsp if yearly else study.limits.max_lpsp
    system, supply = build_system(study), found.energy.take(np.array([best]))
    remedies = []
    for name, model in system.generator_models.items():
        bought = np.max(supply.usage(name).bought_fuel)
        if model.budget is not None and bought >= 0.98 * model.budget:
            part = system.generators[name]
            remedies.append(f"give {name} more {part.fuel_name}, which runs out")
        elif model.hours_per_day < 24:
            remedies.append(f"raise {name}.hours_per_day")
    first = (
        k for k, size in study.sizes.items() if not (k in study.additions or size.spec.advanced)
    )
    if keys := [k for k in first if not study.components[k.partition(".")[0]].existing]:
        remedies.append(f"allow more of {', '.join(keys)}")
    if not study.named("generator"):
        remedies.append(f"add {'' if study.named('store') else 'a battery or '}a diesel generator")
    peak_kw = system.peak_kw
    firm_kw = sum(found.capacity_kw[name][best] for name in study.named("store", "generator"))
    peak = ""
    if firm_kw < peak_kw:
        peak = f"The load peaks at {peak_kw:,.0f} kW, "
        peak += f"and stores and generators give {firm_kw:,.0f} kW. "
    otherwise = "; or ".join(remedies) or "add a source"
    return (
        f"No design keeps the LPSP within {_percent(most)}{' in every year' * yearly}: the most "
        f"reliable leaves {_percent(up(float(lpsp[best])))} of the demand unserved"
        f"{' in its worst' * yearly}. {peak}Raise {limit}; or {otherwise}."
    )


def _percent(share: float | None) -> str:
    return f"{100 * (share or 0):.3g} %"
