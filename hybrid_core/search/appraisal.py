"""A batch of simulated designs, priced and tested against the study's limits."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.economics.lifetime import Costs, Worked, costs, lcoe_per_kwh, running_costs
from hybrid_core.study.model import Study

CAP = "finance.tariff_cap_per_kwh"
TOLERANCE = 1e-9
"""A design that sits on a limit meets it, whatever the rounding."""


@dataclass(frozen=True)
class Appraisal(ABC):
    """What both engines have in common. Every array has one row per design."""

    study: Study
    sizes: Sizes
    energy: Worked

    @abstractmethod
    def take(self, rows: Array) -> Self: ...

    @property
    @abstractmethod
    def discounted_kwh(self) -> Array:
        """Of the energy that is delivered, or served."""

    @property
    @abstractmethod
    def yearly_kwh(self) -> Array:
        """That energy, for each year of the life."""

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

    def __len__(self) -> int:
        return len(next(iter(self.sizes.values())))

    @cached_property
    def costs(self) -> Costs:
        return costs(self.study, self.sizes, self.energy)

    def costs_by_year(self, years: int | None = None) -> dict[str, dict[str, Array]]:
        """By component and kind, for each design and each of the first years."""
        weights = np.eye(self.study.finance.lifetime_years)[:, :years]
        return running_costs(self.study, self.sizes, self.energy, weights)

    @cached_property
    def capacity_kw(self) -> dict[str, Array]:
        study = self.study
        return {
            n: c.capacity_kw(study.sizes_of(n, self.sizes)) for n, c in study.components.items()
        }

    @cached_property
    def lcoe_per_kwh(self) -> Array:
        return lcoe_per_kwh(self.costs.lifetime, self.discounted_kwh)

    @cached_property
    def judged_kwh(self) -> Array:
        """The discounted energy that the search goes by."""
        return self.discounted_kwh

    @cached_property
    def judged_lcoe_per_kwh(self) -> Array:
        return lcoe_per_kwh(self.costs.project, self.judged_kwh)

    @cached_property
    def cap_needed_per_kwh(self) -> Array:
        """The lowest cap that each design meets."""
        return self.judged_lcoe_per_kwh

    @cached_property
    def excess(self) -> dict[str, Array]:
        """For each limit, by its field, the share by which a design passes it."""
        study = self.study
        excess = {"energy": np.where(self.judged_kwh > 0, -1.0, 1.0)}
        for name, part in study.components.items():
            limits = part.limits(study.sizes_of(name, self.sizes))
            excess |= {f"{name}.{field}": share for field, share in limits.items()}
        over = self._over_limits() | self.own_limits()
        excess |= {f"limits.{field}": share for field, share in over.items()}
        if (cap := study.finance.tariff_cap_per_kwh) is not None:
            excess[CAP] = self.cap_needed_per_kwh / cap - 1
        return excess

    def _over_limits(self) -> dict[str, Array]:
        study, limits, over = self.study, self.study.limits, {}
        if limits.capital_budget is not None:
            capital = study.site_capex + np.sum(list(self.costs.capex.values()), axis=0)
            over["capital_budget"] = capital / limits.capital_budget - 1
        if limits.land_ha is not None:
            new = (item for item in study.components.items() if not item[1].existing)
            areas = (part.land_ha(study.sizes_of(name, self.sizes)) for name, part in new)
            over["land_ha"] = sum(areas, np.zeros(len(self))) / limits.land_ha - 1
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
