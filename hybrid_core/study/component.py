"""What the study knows of a technology. Each one registers itself by subclassing this."""

from abc import abstractmethod
from collections.abc import Mapping
from functools import reduce
from typing import Annotated, Any, ClassVar, Literal, NamedTuple

import numpy as np

from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.study.expansion import ADDED, Added
from hybrid_core.study.fields import (
    NO_CASCADE,
    SUPPLY,
    Range,
    Section,
    Spec,
    emission,
    expert,
    share,
)
from hybrid_core.study.resources import Site

KINDS: dict[str, type["Component"]] = {}
SHORTEST_LIFE_YEARS = 0.05

LIFE = expert(
    "Life",
    "It is bought again at this age, and what is left of its life at the end is credited.",
    "years",
    least=1,
    most=200,
    blank="the project's",
    money=True,
)
LIFE_CYCLE_CO2 = emission(
    "CO₂ besides fuel",
    "Emitted for each kWh that it gives: in making it, or upstream.",
    "kWh",
    most=5,
    only=SUPPLY,
)


class Usage(NamedTuple):
    """A component's yearly totals, each shaped (designs, simulated years)."""

    output_kwh: Array
    intake_kwh: Array | float = 0.0
    running_h: Array | float = 0.0
    fuel: Array | float = 0.0
    bought_fuel: Array | float = 0.0
    """In the generator's `fuel_unit`. The rest of `fuel` came from an electrolyser."""
    billed_kwh: Array | float = 0.0
    credited_kwh: Array | float = 0.0
    """Of a grid, with a last axis of price periods. With a file of prices, each billed kWh is
    multiplied by its own."""
    peaks_kw: Array | float = 0.0
    """Of a grid: the sum of each month's highest import."""
    health: Array | float = 1.0
    """Of a battery that ages year by year: its capacity over that when new."""


class StatedSize(NamedTuple):
    value: float | Range
    whole: bool
    spec: Spec


class Component(Section):
    """A piece of plant. Methods take a batch of its sizes, keyed by field name."""

    kind: ClassVar[str]
    colour: ClassVar[str]
    role: ClassVar[Literal["source", "store", "generator", "converter"]] = "source"
    """A source gives what the weather or the river offers. A generator runs when it is asked."""
    engines: ClassVar[tuple[str, ...]] = NO_CASCADE
    resource: ClassVar[str | None] = None
    """The table of the study that drives it."""
    serves: ClassVar[str | None] = None
    """The kind of component that it is no use without."""
    single: ClassVar[bool] = False
    """Whether a study may hold only one."""
    starter: ClassVar[Mapping[str, Any]]
    """Values for the required fields, when a user adds one on a page."""
    alternatives: ClassVar[tuple[str, ...]] = ()
    """Fields of which it takes just one, so that setting one clears the others."""
    item_labels: ClassVar[Mapping[str, str]] = {}
    """What its capital items are called, where a reader is shown each."""
    grows: ClassVar[str | None] = None
    """The size that a later phase may add to."""

    existing: Annotated[
        bool,
        expert(
            "Already built",
            "Its capital is a sunk cost, and it has first call on the water and the export limit.",
        ),
    ] = False
    life_years: Annotated[float | None, LIFE] = None
    replacement_fraction: Annotated[
        float,
        share(
            "Replacement cost",
            "As a share of its capital cost, in real terms.",
            most=3,
            money=True,
            advanced=True,
            only=NO_CASCADE,
        ),
    ] = 1.0
    co2_kg_per_kwh: Annotated[float, LIFE_CYCLE_CO2] = 0.0
    price_fall_per_year: Annotated[
        float,
        share(
            "Yearly fall in price",
            "In real terms. It lowers the cost of what is added or replaced later.",
            least=-0.1,
            most=0.2,
            money=True,
            advanced=True,
            only=SUPPLY,
        ),
    ] = 0.0
    added: Annotated[
        Added | None,
        expert(
            "Added later",
            "What PV, wind, a battery or an engine gains after each of `expansion.years`.",
            blank="the search chooses, if its size is a range",
            only=SUPPLY,
        ),
    ] = None

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if "kind" in vars(cls):
            KINDS[cls.kind] = cls

    @classmethod
    def size_fields(cls) -> list[str]:
        return [name for name in cls.model_fields if Range in cls.types(name)]

    def stated_sizes(self) -> dict[str, StatedSize]:
        """The sizes that it has, by their path within its table."""
        return {
            name: StatedSize(value, int in self.types(name), self.spec(name))
            for name in self.size_fields()
            if (value := getattr(self, name)) is not None
        }

    def model(self) -> dict[str, Any]:
        """Its physics without its sizes: what every design of it has in common."""
        sizes = [*self.size_fields(), ADDED]
        return {name: value for name, value in self.physics().items() if name not in sizes}

    def defaults(self, site: Site) -> dict[str, Any]:
        """Values for the fields whose default depends on other fields."""
        return {}

    @property
    def start_year(self) -> int:
        """It is bought, and starts work, after so many years of operation."""
        return 0

    @property
    def ages_yearly(self) -> bool:
        """Whether its wear is followed through the life, and not taken at its mean rate."""
        return False

    def grown(self, own: Sizes, added: Array) -> Array:
        """The size that `grows`, once so much has been added."""
        return own[str(self.grows)] + added

    def tied_sizes(self, own: Sizes, served_kw: Array) -> dict[str, Array]:
        """The sizes that were left out, from its others or the capacity that it serves."""
        return {}

    @abstractmethod
    def rating_kw(self, sizes: Sizes) -> Array:
        """Rated power, shaped (designs,)."""

    @abstractmethod
    def capital_items(self, sizes: Sizes) -> dict[str, Array]:
        """The cost of building each part new, shaped (designs,). Each is an item of the ledger."""

    def item_life_years(self, item: str) -> float | None:
        """The age at which a capital item is bought again. None if it lasts as the project does."""
        return self.life_years

    def markups(self) -> dict[str, float | None]:
        """The capital items that come on top of the works: each one's share, or None if a sum."""
        return {}

    def capex(self, sizes: Sizes) -> Array:
        return reduce(np.add, self.capital_items(sizes).values())

    def om_per_year(self, sizes: Sizes) -> Array:
        """Fixed O&M, shaped (designs,): `om_fraction` of the capital, if it has that field."""
        return getattr(self, "om_fraction", 0.0) * self.capex(sizes)

    def variable_costs(self, sizes: Sizes, usage: Usage) -> dict[str, Array]:
        """By design and simulated year, the costs that follow its use: `om` and `fuel`."""
        return {}

    def wear_per_year(self, sizes: Sizes, usage: Usage) -> Array | None:
        """The share of its life that each simulated year's work takes, if work wears it out."""
        return None

    def aged_per_year(self, wear: Array) -> Array:
        """The share of its life that a year takes: by that wear or by time, whichever is more."""
        return np.clip(wear, 1 / (self.life_years or np.inf), 1 / SHORTEST_LIFE_YEARS)

    def co2_kg(self, usage: Usage) -> Array:
        return self.co2_kg_per_kwh * usage.output_kwh

    def land_ha(self, sizes: Sizes) -> Array | float:
        return 0.0

    def limits(self, sizes: Sizes) -> dict[str, Array]:
        """For each field that limits the sizes, the share by which a design passes it."""
        return {}

    def cautions(self, sizes: Mapping[str, float]) -> list[str]:
        """What is doubtful about one design."""
        return []

    def describe(self, sizes: Mapping[str, float]) -> str:
        """One design in a few words, to follow its capacity in a sentence."""
        return ""
