"""Which design is recommended, and by which rule. docs/search.md gives the reasons."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto

from hybrid_core.search.design import Design
from hybrid_core.simulation.batch import one_design
from hybrid_core.study.model import Study


class Rule(Enum):
    BEST_NPV = auto()
    """A plant that sells under a schedule."""
    NONE_PAYS = auto()
    """The same, when every design loses money. The design is the one that needs the least price."""
    KNEE = auto()
    """A plant that sells, with a cap and no schedule that can be applied."""
    LEAST_LCOE = auto()
    """The same, with no cap either."""
    LEAST_COST = auto()
    """A system that serves a load."""
    NONE_RELIABLE = auto()
    """The same, when none meets the assumed LPSP. The design is the most reliable one."""


@dataclass(frozen=True)
class Advice:
    rule: Rule
    design: Design
    """The recommended design; or if none is worth building, the one that comes nearest."""
    held_by: tuple[str, ...] = ()
    """The limits, by field, without any one of which a better design would be chosen."""

    @property
    def is_worth_building(self) -> bool:
        return self.rule not in (Rule.NONE_PAYS, Rule.NONE_RELIABLE)


def left_out(study: Study, sizes: Mapping[str, float]) -> list[str]:
    """The components that the search might have built, and that these sizes have none of."""
    names = (
        key.partition(".")[0] for key, size in study.sizes.items() if size.free and not sizes[key]
    )
    return [name for name in dict.fromkeys(names) if not last_capacity_kw(study, name, sizes)]


def last_capacity_kw(study: Study, name: str, sizes: Mapping[str, float]) -> float:
    """A component's, once every phase is built."""
    last = study.stages(name, one_design(sizes))[-1]
    return float(study.components[name].rating_kw(last.sizes)[0])


def excess_of(design: Design) -> dict[str, float]:
    """For each limit, by its field, the share by which the design passes it."""
    return {key: float(share[0]) for key, share in design._appraisal.excess.items()}
