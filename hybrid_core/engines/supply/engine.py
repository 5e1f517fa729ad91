"""The engine of a system that serves a load: a dispatch of every step of some of its years."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from hybrid_core.common.arrays import Array, Progress, Sizes, no_progress
from hybrid_core.common.cache import Cache, checksum, digest
from hybrid_core.common.errors import InputError
from hybrid_core.components.mains import Mains
from hybrid_core.economics import revenue
from hybrid_core.economics.ledger import Ledger
from hybrid_core.economics.project_finance import Project
from hybrid_core.engines.duration import Workload
from hybrid_core.engines.front import FrontEngine
from hybrid_core.engines.spread import Spread
from hybrid_core.engines.supply.appraisal import SERVED, SupplyAppraisal
from hybrid_core.engines.supply.bill import avoided_tariff, saves_on_a_bill
from hybrid_core.engines.supply.bound.run import find_bound
from hybrid_core.engines.supply.business import village_business
from hybrid_core.engines.supply.demand import suited_ranges
from hybrid_core.engines.supply.dispatch_run import simulate, whole_lives
from hybrid_core.engines.supply.flows import SupplyFlows
from hybrid_core.engines.supply.retail import retail_tariff
from hybrid_core.engines.supply.system import System, build_system
from hybrid_core.inputs.load import load_data
from hybrid_core.search.advice import Advice, Rule
from hybrid_core.search.appraisal import CAP, TOLERANCE
from hybrid_core.search.bound import TIME_LIMIT_S, Bound
from hybrid_core.search.design import Design, design_at, lcoe_cap
from hybrid_core.search.objectives import ASSUMED_LPSP
from hybrid_core.search.result import Result, found_designs, searched_designs
from hybrid_core.simulation.batch import one_design
from hybrid_core.study.load_table import OUTLOOK
from hybrid_core.study.model import to_document
from hybrid_core.study.tariff import Tariff

WHOLE_LIVES = 30
"""The members that are simulated in every year, for a design's spread."""
_SHARE_OF_PEAK = {"kW": 0.03, "kWh": 0.1}
"""A machine or a store below this share of the load's peak is not worth installing."""
_supplies: Cache[SupplyFlows] = Cache(150e6, lambda supply: supply.nbytes + 3e5)
_lives: Cache[SupplyFlows] = Cache(16)


class SupplyEngine(FrontEngine):
    roles, after_money, grid_is_exact = SupplyAppraisal.roles, "lpsp", False
    most_on_grid = 60_000
    tried: list[Array] | None = None
    """If it is a list, it gains the lifetime cost and LPSP of each batch's feasible designs."""

    @cached_property
    def system(self) -> System:
        return build_system(self.study)

    @property
    def least_useful_sizes(self) -> dict[str, float]:
        peak_kw = self.system.load.total_kw.max()
        units = {key: size.spec.unit for key, size in self.study.sizes.items()}
        return {key: _SHARE_OF_PEAK[u] * peak_kw for key, u in units.items() if u in _SHARE_OF_PEAK}

    @property
    def workload(self) -> Workload:
        system, remedies = self.system, []
        if system.step_h < 1:
            remedies.append("a longer time step")
        if self.study.additions:
            remedies.append("fewer phases")
        if (self.study.dispatch.years or 0) > 5 and not self.study.by_year:
            remedies.append("fewer simulated years")
        return Workload(len(system.ages) * len(system.load.total_kw), remedies=tuple(remedies))

    def appraise(
        self, sizes: Sizes, progress: Progress = no_progress, *, rough: bool = False
    ) -> SupplyAppraisal:
        """Each batch's flows are kept, so a search that meets it again only prices it."""
        key = checksum(self.system.key, {name: digest(values) for name, values in sizes.items()})
        supply = _supplies.get(key, lambda: simulate(self.system, sizes, progress))
        found = SupplyAppraisal(self.study, sizes, supply)
        if self.tried is not None:
            self.tried.append(np.c_[found.ledger.lifetime_cost, found.lpsp][found.feasible])
        return found

    def repriced(self, earlier: Result) -> Result | None:
        study, before = self.study, earlier.study
        sought = [(own.engine_name, own.sizes, own.objectives) for own in (study, before)]
        if sought[0] != sought[1] or build_system(before).key != self.system.key:
            return None
        found = replace(searched_designs(earlier), study=study)
        if not found.buildable.any():
            return None
        return Result(found, found, len(found), 0.0, type(self).advise_on)

    def advise(self, result: Result) -> Advice:
        front, stated = found_designs(result)[0], self.study.limits.stated_lpsp
        assert isinstance(front, SupplyAppraisal)
        enough = front.lpsp <= (ASSUMED_LPSP if stated is None else stated) + TOLERANCE
        if not enough.any():
            return Advice(Rule.NONE_RELIABLE, design_at(front, int(np.argmin(front.lpsp))))
        cost = np.where(enough, front.ledger.lifetime_cost, np.inf)
        best, over_cap = int(np.argmin(cost)), found_designs(result)[1]
        capped = stated is not None and (over_cap.ledger.lifetime_cost < cost[best]).any()
        return Advice(Rule.LEAST_COST, design_at(front, best), (CAP,) if capped else ())

    def bound(
        self,
        sizes: Mapping[str, float],
        progress: Progress = no_progress,
        time_limit_s: float = TIME_LIMIT_S,
        *,
        as_reliable: bool = False,
    ) -> Bound:
        one = self.appraise(one_design(sizes))
        return find_bound(one, progress, time_limit_s, as_reliable=as_reliable)

    def binding_limits(self, result: Result, design: Design) -> list[str]:
        found, limit_kw = super().binding_limits(result, design), self.study.grid.export_limit_kw
        parts = self.study.components.items()
        line_kw = sum(design.capacity_kw[name] for name, part in parts if isinstance(part, Mains))
        spills = design.supply["annual_exported_kwh"] and design.annual_curtailed_kwh >= 1
        if spills and limit_kw is not None and limit_kw < line_kw:
            found.append("grid.export_limit_kw")
        return found

    def search_key(self) -> str:
        """Weights, other demands, retail prices and finance only follow a search."""
        study = self.study
        document = to_document(study) | dict.fromkeys(
            ("notes", "weights", "comparison", "project_finance")
        )
        document["load"] = study.load and study.load.model_dump(mode="json", exclude={*OUTLOOK})
        document["retail"] = study.retail and study.retail.loss_fraction
        return checksum(document, {table: f.sha256 for table, f in sorted(study.files.items())})

    def suited_ranges(self) -> dict[str, Any]:
        return suited_ranges(self.study)

    @property
    def series(self) -> dict[str, Any]:
        return super().series | {"load": load_data(self.study)}

    def spread(self, design: Design) -> Spread:
        system, cap = self.system, lcoe_cap(self.study, design)
        key = checksum(system.key, design.sizes)
        lives = _lives.get(key, lambda: whole_lives(system, design.sizes, WHOLE_LIVES))
        sizes = {key: np.full(len(lives.served_kwh), float(v)) for key, v in design.sizes.items()}
        lcoe = SupplyAppraisal(self.study, sizes, lives).ledger.lcoe_per_kwh
        return Spread(lives.served_kwh, lcoe, cap, demand_kwh=lives.demand_kwh)

    @property
    def schedule(self) -> Tariff | None:
        """What a load is served is not metered by source or by hour, so it earns the flat price.

        With no price given, a site on the grid earns what it would have paid with no new plant.
        """
        study = self.study
        if (tariff := study.tariff) is None:
            if study.finance.tariff_cap_per_kwh is None and saves_on_a_bill(study):
                return avoided_tariff(study, SupplyAppraisal.before(study))
            return super().schedule
        if tariff.price_per_kwh is None:
            raise InputError(
                "tariff.price_per_kwh: a system that serves a load is paid one flat price, and "
                "this schedule has none. Give one.",
                fields=["tariff.price_per_kwh"],
            )
        return tariff.model_copy(update={"rates": (), "periods": ()})

    def prices_per_kwh(self, schedule: Tariff, capacity_kw: Mapping[str, Any]) -> dict[str, Array]:
        return {SERVED: revenue.price_per_kwh(schedule, "", np.zeros(1))}

    def business(self, design: Design, ledger: Ledger, earnings: revenue.Earnings) -> Project:
        """With a network, the accounts are the whole business's."""
        if (terms := self.study.retail) and (tariff := retail_tariff(self.study, design)):
            return village_business(terms, tariff)
        return super().business(design, ledger, earnings)

    def tariff_figures(self, design: Design) -> dict[str, Any]:
        retail = retail_tariff(self.study, design)
        return {"retail": retail.to_dict()} if retail else {}
