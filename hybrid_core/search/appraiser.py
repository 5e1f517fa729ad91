"""Simulate and price designs for one study."""

from functools import cached_property

import numpy as np

from hybrid_core.common.arrays import Array, Progress, Sizes, no_progress
from hybrid_core.common.cache import Cache, checksum, digest
from hybrid_core.economics.lifetime import discount_factors
from hybrid_core.engines.export.appraisal import ExportAppraisal
from hybrid_core.engines.export.energy import Energy, count_of, rows_of
from hybrid_core.engines.export.totals import Totals
from hybrid_core.engines.supply.appraisal import SupplyAppraisal
from hybrid_core.engines.supply.flows import Supply
from hybrid_core.engines.supply.system import build_system
from hybrid_core.search.grid import every_design, grid_levels
from hybrid_core.simulation.plant import Plant, build_plant
from hybrid_core.study.model import Study

_MEMBER_BLOCK = 2048

_grid_energies: Cache[Energy] = Cache(
    300e6, lambda e: e.curtailed_kwh.size * 8 * (len(e.delivered_kwh) + 2 * len(e.charged_kwh) + 1)
)
_grid_members: Cache[Array] = Cache(100e6, lambda kwh: kwh.nbytes)
_supplies: Cache[Supply] = Cache(150e6, lambda supply: supply.nbytes + 3e5)


class ExportAppraiser:
    """A search may be `rough`: what a ramp limit or a store does is then taken from a sample."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.plant = build_plant(study)

    def __call__(
        self, sizes: Sizes, progress: Progress = no_progress, *, rough: bool = False
    ) -> ExportAppraisal:
        energy = Totals.by_year(self.plant).energy(sizes, progress, rough=rough)
        members = self.member_kwh(sizes, rough=rough) if self.study.weighs_risk else None
        return ExportAppraisal(self.study, sizes, energy, members)

    def member_kwh(
        self, sizes: Sizes, progress: Progress = no_progress, *, rough: bool = False
    ) -> Array:
        """The project's discounted energy, by design and member."""
        count = count_of(sizes)
        kwh = np.empty((count, self.plant.lives.members))
        for start in range(0, count, _MEMBER_BLOCK):
            rows = slice(start, start + _MEMBER_BLOCK)
            energy = self._by_member.energy(rows_of(sizes, rows), rough=rough)
            kwh[rows] = energy.total_kwh(self.study.project)
            progress(min((start + _MEMBER_BLOCK) / count, 1.0))
        return kwh

    def grid(self, progress: Progress = no_progress, *, by_member: bool = False) -> ExportAppraisal:
        """Every design on the grid. Its energies are kept, so a new price simulates nothing."""
        energy, sizes = self.grid_energy(self.plant, progress), self._grid_sizes
        members = None
        if by_member or self.study.weighs_risk:
            key = checksum(self.plant.key, self._levels, self.study.finance.discount_rate)
            members = _grid_members.get(key, lambda: self.member_kwh(sizes, progress, rough=True))
        return ExportAppraisal(self.study, sizes, energy, members)

    def grid_energy(self, plant: Plant, progress: Progress = no_progress) -> Energy:
        """`plant` is the study's, perhaps metered in some hours only."""
        return _grid_energies.get(
            checksum(plant.key, self._levels),
            lambda: Totals.by_year(plant).energy(self._grid_sizes, progress, rough=True),
        )

    @cached_property
    def _by_member(self) -> Totals:
        return Totals.by_member(self.plant, discount_factors(self.study.finance))

    @cached_property
    def _levels(self) -> dict[str, list[float]]:
        return {key: values.tolist() for key, values in grid_levels(self.study)[0].items()}

    @cached_property
    def _grid_sizes(self) -> Sizes:
        return every_design({key: np.array(values) for key, values in self._levels.items()})


class SupplyAppraiser:
    """Each batch's flows are kept, so a search that meets it again only prices it."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.system = build_system(study)

    def __call__(
        self, sizes: Sizes, progress: Progress = no_progress, *, rough: bool = False
    ) -> SupplyAppraisal:
        from hybrid_core.engines.supply.dispatch import simulate  # numba is slow to import

        key = checksum(self.system.key, {name: digest(values) for name, values in sizes.items()})
        supply = _supplies.get(key, lambda: simulate(self.system, sizes, progress))
        return SupplyAppraisal(self.study, sizes, supply)

    def grid(self, progress: Progress = no_progress) -> SupplyAppraisal:
        return self(every_design(grid_levels(self.study)[0]), progress)


Appraiser = ExportAppraiser | SupplyAppraiser


def appraiser_for(study: Study) -> Appraiser:
    return ExportAppraiser(study) if study.load is None else SupplyAppraiser(study)
