"""What a batch of designs does for a load, summed for each simulated year."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.study.component import Usage
from hybrid_core.study.model import Study

SITE = ""
"""Stands for a component's name in the sums that belong to none."""


@dataclass(frozen=True)
class SupplyFlows:
    sums: dict[tuple[str, str], Array]
    """By design and simulated year. Keys are a component and a field of `Usage`, or the site and
    one of the names below."""
    demand_kwh: Array
    """By simulated year, at the plant."""
    year_weights: Array
    """Interpolation weights, shaped (simulated years, years of the life)."""

    @property
    def unserved_kwh(self) -> Array:
        return self.sums[SITE, "unserved_kwh"]

    @property
    def served_kwh(self) -> Array:
        served = self.demand_kwh - self.unserved_kwh
        return np.where(served > 1e-9 * self.demand_kwh, served, 0.0)

    @property
    def yearly_lpsp(self) -> Array:
        return self.unserved_kwh / np.maximum(self.demand_kwh, 1e-300)

    @property
    def wasted_kwh(self) -> Array:
        return self.sums[SITE, "wasted_kwh"]

    @property
    def exported_kwh(self) -> Array:
        return self.sums[SITE, "exported_kwh"]

    @property
    def short_h(self) -> Array:
        return self.sums[SITE, "short_h"]

    @property
    def reserve_short_h(self) -> Array:
        return self.sums[SITE, "reserve_short_h"]

    @property
    def nbytes(self) -> int:
        return sum(values.nbytes for values in self.sums.values())

    def usage(self, name: str) -> Usage:
        return Usage(**{field: sums for (part, field), sums in self.sums.items() if part == name})

    def mean_year(self, by_simulated_year: Array | float) -> Array:
        """The mean over the life, of values whose last axis is the simulated years."""
        return np.sum(by_simulated_year * self.year_weights.mean(axis=1), axis=-1)

    def monthly_kwh(self, study: Study, sizes: Sizes) -> Array:
        from hybrid_core.engines.supply.months import served_by_month  # it builds on this file

        return served_by_month(study, sizes, self)

    def take(self, rows: Array) -> "SupplyFlows":
        sums = {key: values[rows] for key, values in self.sums.items()}
        return SupplyFlows(sums, self.demand_kwh, self.year_weights)

    @staticmethod
    def joined(batches: Sequence["SupplyFlows"]) -> "SupplyFlows":
        sums = {key: np.vstack([batch.sums[key] for batch in batches]) for key in batches[0].sums}
        return SupplyFlows(sums, batches[0].demand_kwh, batches[0].year_weights)
