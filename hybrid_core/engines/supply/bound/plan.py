"""The programme that holds a system's sizes, its costs and its limits, but none of its hours."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.components.base import Generator, Store, WeatherDriven
from hybrid_core.components.battery import Battery
from hybrid_core.components.inverter import Inverter
from hybrid_core.components.mains import Mains
from hybrid_core.economics import costing
from hybrid_core.economics.ledger import Cost, CostItem, Ledger
from hybrid_core.engines.supply.appraisal import SupplyAppraisal
from hybrid_core.engines.supply.bound.sizes import Box, Sizing
from hybrid_core.engines.supply.bound.wear import Wear, wear_per_kwh
from hybrid_core.engines.supply.bound.year import (
    BILL,
    CHARGE_KW,
    INTAKE,
    KW,
    OUTPUT,
    OWED,
    OWN_FUEL,
    UNSERVED,
    USABLE,
    YearProgramme,
    least_fuel_per_kwh,
)
from hybrid_core.engines.supply.flows import SupplyFlows
from hybrid_core.search.decomposition import Plan
from hybrid_core.search.linear import Linear, LinearProgramme, Variables, total
from hybrid_core.search.operation import Key
from hybrid_core.study.component import Usage
from hybrid_core.study.connection import Limits

_PENALTY = 1e4
"""A limit may be passed at this many times the design's LCOE for each kWh, so that a plan always
has a solution. That can only lower the bound."""


class Planner:
    """`design` is a batch of one. It sets the scales, and must meet the `limits`."""

    def __init__(
        self, design: SupplyAppraisal, years: Sequence[YearProgramme], box: Box, limits: Limits
    ) -> None:
        self.study, self.flows, self.ledger = design.study, design.energy, design.ledger
        self.years, self.system, self.lp = years, years[0].system, LinearProgramme()
        self.sizing = Sizing(self.lp, self.study, box, design.sizes)
        self.totals = [self.lp.variables(len(year.totals), low=-np.inf) for year in years]
        self.price = max(abs(float(self.ledger.lcoe_per_kwh[0])), 1e-6)
        self.discounted = self.flows.year_weights @ self.ledger.discount_factors[1:]
        self.costs: list[Linear] = []
        self.capital: list[Linear] = []
        self.wear: dict[str, Wear] = {}

        self.unserved = self.total(UNSERVED) + self._repay_stores()
        for name in self.study.components:
            self._own(name)
            self._use(name)
        self._site()
        self._limit(limits)

    def plan(self) -> Plan:
        capacities, most = zip(*map(self._capacities, range(len(self.years))), strict=True)
        served = _dot(self.discounted, self.flows.demand_kwh - self.unserved)
        unserved = [np.array([key == UNSERVED for key in year.totals]) for year in self.years]
        return Plan(
            self.lp,
            total(self.costs),
            served,
            self.discounted @ self.flows.demand_kwh,
            self.price,
            list(capacities),
            self.totals,
            list(most),
            [
                0.99 * kwh * flags
                for kwh, flags in zip(self.flows.demand_kwh, unserved, strict=True)
            ],
            self.sizing.choices,
        )

    def total(self, key: Key) -> Linear:
        """By simulated year."""
        keys = list(self.years[0].totals)
        if key not in keys:
            return total([]) + np.zeros(len(self.years))
        return Variables(np.array([own.columns[keys.index(key)] for own in self.totals]))

    def _present(self, items: Sequence[CostItem], count: int) -> Ledger:
        return replace(self.ledger, designs=count, costs=tuple(items))

    def _probe(self, name: str, sizes: Sizes, **usage: Array) -> list[CostItem]:
        """The ledger's items for a component of these sizes that does only this."""
        sums = {key: 0 * values for key, values in self.flows.sums.items()}
        sums |= {(name, field): values for field, values in usage.items()}
        flows: SupplyFlows = replace(self.flows, sums=sums)
        return list(costing.component_costs(self.study, name, sizes, flows))

    def _own(self, name: str) -> None:
        """What it costs if it stands idle."""
        mix = self.sizing.mixes[name]
        items = [c for c in self._probe(name, mix.corners) if c.item != costing.VARIABLE]
        ledger = self._present(items, mix.shares.columns.size)
        self.costs.append(mix.of(ledger.lifetime_cost))
        self.capital.append(mix.of(ledger.cost_in_year(0, Cost.CAPITAL)))

    def _unit_cost(self, name: str, field: str) -> Array:
        """By simulated year, the present cost of one more of this, with an engine at full load."""
        count, part = len(self.years), self.study.components[name]
        sizes = dict.fromkeys(self.sizing.box, np.ones(count))
        usage = {field: np.eye(count)}
        if field == OUTPUT and isinstance(part, Generator):
            standing = (self.study.standing(sizes, age) for age in self.system.ages)
            kw = [part.rating_kw(self.study.sizes_of(name, own))[0] for own in standing]
            usage["running_h"] = np.eye(count) / kw
        ledger = self._present(self._probe(name, sizes, **usage), count)
        return ledger.present_cost(item=costing.VARIABLE)

    def _bill_weights(self) -> Array:
        growth = (1 + self.study.finance.fuel_growth_per_year) ** np.arange(self.ledger.years)
        return self.flows.year_weights @ (growth * self.ledger.discount_factors[1:])

    def _use(self, name: str) -> None:
        part, output = self.study.components[name], self.total((name, OUTPUT))
        if isinstance(part, Mains):
            self.costs.append(_dot(self._bill_weights(), self.total((name, BILL))))
        if isinstance(part, Mains) or not isinstance(part, Store | Generator):
            return
        self.costs.append(_dot(self._unit_cost(name, OUTPUT), output))
        if model := self.system.generator_models.get(name):
            bought = least_fuel_per_kwh(model) * output - self.total((name, OWN_FUEL))
            price = self._unit_cost(name, "bought_fuel")
            self.costs.append(_dot(price, bought))
            if model.budget is not None:
                self._at_most(bought * (1 / model.slope), model.budget / model.slope)
        own = self.study.sizes_of(name, self.sizing.mixes[name].corners)
        if wear_per_kwh(part, own) is not None:
            self.wear[name] = Wear(
                self.sizing, self.system, name, output + self.total((name, INTAKE))
            )
            self.costs.append(self.wear[name].cost)

    def _repay_stores(self) -> Linear:
        """What the stores owe is made for its fuel alone, or is unserved. Returns the latter."""
        shares = [self.lp.variables(len(self.years))]
        for name, model in self.system.generator_models.items():
            part = self.study.components[name]
            kw = [self.sizing.standing(name, a, part.rating_kw).max() for a in self.system.ages]
            if model.budget is not None:
                continue
            if isinstance(part, Mains):
                least = part.hourly_prices(self.study, name)[0].min()
                price = min(least, part.export_price_per_kwh if part.nets else np.inf)
                price = price * self._bill_weights()
            else:
                price = least_fuel_per_kwh(model) * self._unit_cost(name, "bought_fuel")
            shares.append(self.lp.variables(len(kw), high=np.where(kw, np.inf, 0.0)))
            self.costs.append(_dot(price, shares[-1]))
        self.lp.require(total(shares) == self.total(OWED))
        return shares[0]

    def _site(self) -> None:
        study, box = self.study, self.sizing.box
        ledger = self._present(list(costing.site_costs(study)), 1)
        self.costs.append(total([]) + ledger.lifetime_cost)
        self.capital.append(total([]) + ledger.cost_in_year(0, Cost.CAPITAL))
        years = sorted({addition.year for addition in study.additions.values()})
        returns = costing.expansion_costs(study, dict.fromkeys(box, np.ones(1)))
        for year, item in zip(years, returns, strict=False):
            builds = self.lp.variables(1, high=1.0)
            self.sizing.choices.append((builds, np.arange(2.0)))
            self.costs.append(self._present([item], 1).lifetime_cost * builds)
            for key in (key for key, addition in study.additions.items() if addition.year == year):
                self.lp.require(self.sizing.size(key) <= box[key].high * builds)

    def _at_most(self, kwh: Linear, most_kwh: Array | float) -> None:
        over = self.lp.variables(kwh.expanded().constant.size)
        self.lp.require(kwh - over <= most_kwh)
        self.costs.append(_PENALTY * self.price * over.sum())

    def _limit(self, limits: Limits) -> None:
        study, demand_kwh = self.study, self.flows.demand_kwh
        in_life, parts = self.flows.year_weights.sum(axis=1), study.components.items()
        if limits.max_lpsp is not None:
            self._at_most(_dot(in_life, self.unserved), limits.max_lpsp * in_life @ demand_kwh)
        if limits.max_yearly_lpsp is not None:
            self._at_most(self.unserved, limits.max_yearly_lpsp * demand_kwh)
        if limits.min_renewable_share:
            one_kwh = Usage(np.ones(1), fuel=1.0)  # and none of its fuel bought
            fossil = total(
                part.fossil_kwh(one_kwh) * self.total((name, OUTPUT))
                for name, part in parts
                if isinstance(part, Generator)
            )
            sold = total(self.total((name, INTAKE)) for name, c in parts if isinstance(c, Mains))
            allowed = (1 - limits.min_renewable_share) * (demand_kwh - self.unserved + sold)
            self._at_most(_dot(in_life, fossil - allowed), 0.0)
        if limits.capital_budget is not None:
            self.lp.require(total(self.capital) <= limits.capital_budget * (1 + 1e-8))
        if limits.land_ha is not None:
            last, mixes = self.ledger.years, self.sizing.mixes
            new = ((name, part) for name, part in parts if not part.existing)
            land = total(mixes[n].of(self.sizing.standing(n, last, c.land_ha)) for n, c in new)
            self.lp.require(land <= limits.land_ha * (1 + 1e-8))

    def _capacities(self, place: int) -> tuple[Variables, Array]:
        """One year's, and the most that each can be."""
        keys, age = list(self.years[place].capacities), int(self.system.ages[place])
        capacities, most = self.lp.variables(len(keys)), []
        for column, (name, which) in enumerate(keys):
            at_corners, part = self._at_corners(name, which, age), self.study.components[name]
            capacity = self.sizing.mixes[name].of(at_corners)
            if which == USABLE and part.ages_yearly and isinstance(part, Battery):
                life_kwh = self.wear[name].life_kwh(age).max()
                lost = part.fade_fraction * at_corners.max() / max(life_kwh, 1e-300)
                capacity -= lost * self.wear[name].used[[place]]
            self.lp.require(capacities[[column]] == capacity)
            most.append(at_corners.max())
        return capacities, np.array(most)

    def _at_corners(self, name: str, which: str, age: int) -> Array:
        """A capacity, with a battery as new if it fades year by year."""
        part, standing = self.study.components[name], self.sizing.standing
        if isinstance(part, WeatherDriven):
            # The year's steps hold the first phase's ageing, and what came later is younger.
            starts = np.array([year for year in self.sizing.start_years(name) if year <= age])
            kw = [standing(name, year, part.rating_kw) for year in starts]
            left = self.system.ageing[name]
            return left[age - starts] / left[age] @ np.diff(kw, axis=0, prepend=0.0)
        if not isinstance(part, Store):
            return standing(name, age, part.rating_kw)
        field = {KW: "discharge_kw", CHARGE_KW: "charge_kw", USABLE: "usable_kwh"}[which]
        found = standing(name, age, lambda own: getattr(part.storage_limits(own), field))
        if which == USABLE and isinstance(part, Battery):
            if part.ages_yearly:
                found = found / (1 - part.fade_fraction / 2)
            for other in self.study.components.values() if part.on_dc else ():
                found = found * (other.efficiency if isinstance(other, Inverter) else 1.0)
        return found


def _dot(weights: Array, by_year: Linear) -> Linear:
    return (by_year * weights).summed()
