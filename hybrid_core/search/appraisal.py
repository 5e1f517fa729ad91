"""A batch of simulated designs, priced and tested against the study's limits."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any, ClassVar, Self

import numpy as np

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.economics import revenue
from hybrid_core.economics.cost_plus import allowance
from hybrid_core.economics.costing import (
    SimulatedBatch,
    component_costs,
    expansion_costs,
    site_costs,
)
from hybrid_core.economics.discounting import lcoe_per_kwh
from hybrid_core.economics.ledger import Cost, EnergyItem, Ledger
from hybrid_core.study.model import Study
from hybrid_core.study.tariff import Tariff

CAP = "finance.tariff_cap_per_kwh"
TOLERANCE = 1e-9
"""A design that sits on a limit meets it, whatever the rounding."""


@dataclass(frozen=True)
class Appraisal(ABC):
    """What a search needs to know of a batch, whatever simulated it.

    Every array has one row per design.
    """

    study: Study
    sizes: Sizes
    energy: SimulatedBatch

    roles: ClassVar[tuple[str, ...]] = ("knee", "least_lcoe", "cheapest", "largest")
    """The attributes of `Result` that hold this kind of study's notable designs."""

    @abstractmethod
    def take(self, rows: Array) -> Self: ...

    @abstractmethod
    def energy_items(self) -> tuple[EnergyItem, ...]:
        """The energy that is delivered, or served."""

    @abstractmethod
    def output_kwh(self, name: str) -> Array:
        """A component's, for each year of the life."""

    @property
    @abstractmethod
    def objectives(self) -> Array:
        """Two columns or more to minimise, money first. After a lone one, the next breaks ties."""

    @abstractmethod
    def own_limits(self) -> dict[str, Array]:
        """For each field of `[limits]` that only this engine has, how far a design passes it."""

    @abstractmethod
    def own_figures(self) -> dict[str, Any]:
        """What a design's JSON has in this engine alone."""

    @abstractmethod
    def study_cautions(self) -> list[str]:
        """What is doubtful about the study's data, whatever the design."""

    @abstractmethod
    def design_cautions(self) -> list[str]:
        """What this engine finds doubtful about a batch of one design."""

    def remedy(self, always_broken: list[str]) -> str:
        """What to change if no design meets one of this engine's own limits; or else empty."""
        return ""

    def tie_order(self, rows: Array) -> Array:
        """These rows, with the one to keep first among any that tie in every objective."""
        return rows

    def __len__(self) -> int:
        return len(next(iter(self.sizes.values())))

    @cached_property
    def ledger(self) -> Ledger:
        study, finance = self.study, self.study.finance
        own = (component_costs(study, name, self.sizes, self.energy) for name in study.components)
        costs = (*chain(*own), *site_costs(study), *expansion_costs(study, self.sizes))
        years, rate = finance.lifetime_years, finance.discount_rate
        return Ledger(len(self), years, rate, costs, self.energy_items())

    @cached_property
    def project(self) -> Ledger:
        """What a design is judged on: the added plant of a retrofit, and otherwise all of it."""
        return self.ledger.only(self.study.project) if self.study.is_retrofit else self.ledger

    @cached_property
    def capacity_kw(self) -> dict[str, Array]:
        study = self.study
        return {n: c.rating_kw(study.sizes_of(n, self.sizes)) for n, c in study.components.items()}

    def capacity_by_year_kw(self, name: str) -> Array:
        """A component's, with all that has been added, shaped (designs, years of the life)."""
        kw = np.zeros((len(self), self.study.finance.lifetime_years))
        for year, own in self.study.stages(name, self.sizes):
            kw[:, year:] = self.study.components[name].rating_kw(own)[:, None]
        return kw

    @cached_property
    def judged_kwh(self) -> Array:
        """The discounted energy that the search goes by."""
        return self.project.discounted_energy_kwh

    @cached_property
    def judged_lcoe_per_kwh(self) -> Array:
        return lcoe_per_kwh(self.project.lifetime_cost, self.judged_kwh)

    @cached_property
    def cap_needed_per_kwh(self) -> Array:
        """The lowest cap that each design meets."""
        return self.as_capped(self.judged_lcoe_per_kwh)

    def as_capped(self, lcoe: Array) -> Array:
        """The tariff that the cap tests, for the energy at which the project has this LCOE."""
        if self.study.finance.cap_basis is None:
            return lcoe
        if not self.study.weighs_risk:
            return self.capped_per_kwh(self.study)
        return lcoe * self.capped_over_lcoe

    @cached_property
    def capped_over_lcoe(self) -> Array:
        """The tariff that the cap tests, over the LCOE. It is taken to hold in drier lives too."""
        lcoe, capped = self.project.lcoe_per_kwh, self.capped_per_kwh(self.study)
        is_priced = (lcoe > 0) & (lcoe < np.inf)
        return np.divide(capped, lcoe, out=np.ones(len(self)), where=is_priced)

    def capped_per_kwh(self, study: Study) -> Array:
        """The tariff of `finance.cap_basis` in the mean year, at the rates of this study."""
        finance = study.finance
        if finance.cap_basis == "cost_plus":
            return allowance(study).levelised_per_kwh(*self.regulated(study))
        ledger = self.metered
        if finance.discount_rate != ledger.discount_rate:
            ledger = replace(ledger, discount_rate=finance.discount_rate)
        if finance.cap_basis is None or study.tariff is None:
            return ledger.lcoe_per_kwh
        unpriced = {item.meter: np.zeros(1) for item in ledger.energy}
        return revenue.worth(ledger, self.schedule(study.tariff), finance, unpriced)[1]

    def regulated(self, study: Study) -> tuple[Ledger, Array]:
        """What a cost-plus tariff recovers, and each design's grant besides project finance's."""
        return self.project, np.zeros(1)

    def schedule(self, tariff: Tariff) -> Tariff:
        """The part of it that this engine applies."""
        return tariff

    @property
    def metered(self) -> Ledger:
        """The project, with its energy by price period if the cap tests a contract's price."""
        return self.project

    @cached_property
    def excess(self) -> dict[str, Array]:
        """For each limit, by its field, the share by which a design passes it."""
        study = self.study
        excess = {"energy": np.where(self.judged_kwh > 0, -1.0, 1.0)}
        for name, part in study.components.items():
            limits = part.limits(study.sizes_of(name, self.sizes))
            excess |= {f"{name}.{field}": share for field, share in limits.items()}
        excess |= self._over_ranges()
        over = self._over_limits() | self.own_limits()
        excess |= {f"limits.{field}": share for field, share in over.items()}
        if (cap := study.finance.tariff_cap_per_kwh) is not None:
            excess[CAP] = self.cap_needed_per_kwh / cap - 1
        return excess

    def _over_ranges(self) -> dict[str, Array]:
        totals: dict[str, Array] = {}
        for key, (_, size, shares_range) in self.study.additions.items():
            if shares_range:
                totals[size] = totals.get(size, self.sizes[size]) + self.sizes[key]
        return {size: total / self.study.sizes[size].high - 1 for size, total in totals.items()}

    def _over_limits(self) -> dict[str, Array]:
        study, limits, over = self.study, self.study.limits, {}
        if limits.capital_budget is not None:
            capital = self.ledger.cost_in_year(0, Cost.CAPITAL)
            over["capital_budget"] = capital / limits.capital_budget - 1
        if limits.land_ha is not None:
            new = (item for item in study.components.items() if not item[1].existing)
            areas = (part.land_ha(study.stages(name, self.sizes)[-1].sizes) for name, part in new)
            over["land_ha"] = np.asarray(sum(areas, np.zeros(len(self)))) / limits.land_ha - 1
        return over

    @cached_property
    def violation(self) -> Array:
        """How far each design is from meeting every limit but the cap; 0 if it does."""
        shares = [share for key, share in self.excess.items() if key != CAP]
        return np.sum(np.where(np.greater(shares, TOLERANCE), shares, 0.0), axis=0)

    @cached_property
    def buildable(self) -> Array:
        """Whether a design yields energy and meets every limit but the cap."""
        return self.violation == 0

    @cached_property
    def feasible(self) -> Array:
        return self.buildable & (self.excess.get(CAP, 0.0) <= TOLERANCE)
