"""A proven floor under the LCOE, beside one design's."""

from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Any

from hybrid_core.common.errors import InputError
from hybrid_core.search.design import Design
from hybrid_core.study.model import Study

TIME_LIMIT_S = 120.0


class NoBoundError(InputError):
    """No true bound can be given. The message says why."""


class Relaxed(StrEnum):
    """What the bound allows that the simulation does not. docs/search.md explains each."""

    FORESIGHT = auto()
    PART_LOAD = auto()
    HOURS_A_DAY = auto()
    WEAR = auto()
    FADE = auto()
    YEAR_START = auto()
    FRACTIONS = auto()
    HYDRO = auto()
    FIXED_CHARGE = auto()
    NET_METERING = auto()
    SHORT_STEPS = auto()


@dataclass(frozen=True)
class Bound:
    lcoe_per_kwh: float
    """No system within the study's ranges and limits has a lower one, however it is run."""
    same_sizes_lcoe_per_kwh: float
    """The same, for the design's own sizes."""
    design_lcoe_per_kwh: float
    max_lpsp: float | None
    max_yearly_lpsp: float | None
    """The reliability that those systems must have."""
    relaxed: tuple[Relaxed, ...]
    finished: bool
    """If not, the bound is still true, but may be lower than it need be."""
    seconds: float

    @property
    def gap(self) -> float:
        """The most that could be saved, as a share of the design's LCOE."""
        return self._saving(self.lcoe_per_kwh)

    @property
    def control_gap(self) -> float:
        """The part of `gap` that needs no other sizes."""
        return self._saving(self.same_sizes_lcoe_per_kwh)

    @property
    def sizes_gap(self) -> float:
        return self.gap - self.control_gap

    def to_dict(self) -> dict[str, Any]:
        gaps = {name: getattr(self, name) for name in ("gap", "control_gap", "sizes_gap")}
        return vars(self) | gaps | {"relaxed": [what.value for what in self.relaxed]}

    def _saving(self, lcoe_per_kwh: float) -> float:
        own = self.design_lcoe_per_kwh
        return (own - lcoe_per_kwh) / max(abs(own), 1e-12)


def is_on_limit(study: Study, design: Design) -> bool:
    """Whether it uses nearly all that a limit lets go unserved, and so is a fair match for it."""
    limits = study.limits
    pairs = (
        (limits.max_lpsp, design.lpsp),
        (limits.max_yearly_lpsp, design.supply["worst_year_lpsp"]),
    )
    return any(most is not None and (own or 0) >= 0.9 * most for most, own in pairs)
