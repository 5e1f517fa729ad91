"""What a search asks of an engine."""

from abc import ABC, abstractmethod
from functools import cached_property

from hybrid_core.common.arrays import Array, Progress, Sizes, no_progress
from hybrid_core.search.appraisal import Appraisal
from hybrid_core.search.grid import every_design, grid_levels
from hybrid_core.study.model import Study


class Appraiser(ABC):
    """It simulates and prices batches of one study's designs."""

    study: Study

    @abstractmethod
    def appraise(
        self, sizes: Sizes, progress: Progress = no_progress, *, rough: bool = False
    ) -> Appraisal:
        """If `rough`, what is slow to simulate may be taken from a sample of the years."""

    @property
    @abstractmethod
    def most_on_grid(self) -> int:
        """The most designs that an exact search may price."""

    @property
    def rough_differs(self) -> bool:
        """Whether a search's best designs must be appraised again in full."""
        return False

    @property
    def least_useful_sizes(self) -> dict[str, float]:
        """By key, the sizes below which a heuristic search builds none."""
        return {}

    @cached_property
    def grid_levels(self) -> tuple[dict[str, Array], int]:
        """The levels of each size, and the steps that gave them: fewer than asked if need be."""
        return grid_levels(self.study, self.most_on_grid)

    def grid(self, progress: Progress = no_progress) -> Appraisal:
        """Every design on the grid."""
        return self.appraise(every_design(self.grid_levels[0]), progress, rough=True)
