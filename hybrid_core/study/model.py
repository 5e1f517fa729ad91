"""The study: checked tables, components and data files."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hybrid_core.common.cache import checksum
from hybrid_core.study.cascade import Cascade, Market, Price
from hybrid_core.study.component import KINDS, Component
from hybrid_core.study.connection import Grid, Limits
from hybrid_core.study.cost_plus import CostPlus
from hybrid_core.study.expansion import ADDED, PHASES, Expansion, from_nothing
from hybrid_core.study.fields import Range, Section, Spec
from hybrid_core.study.files import DataFile
from hybrid_core.study.financing import ProjectFinance
from hybrid_core.study.load_table import Load
from hybrid_core.study.origin_table import Origins
from hybrid_core.study.reservoir import Reservoir
from hybrid_core.study.resources import Ensemble, Site, Weather
from hybrid_core.study.retail import Retail
from hybrid_core.study.river import LongRiver, River
from hybrid_core.study.scenario import Scenario
from hybrid_core.study.search import SINGLE_OBJECTIVE, Search
from hybrid_core.study.settings import FORMAT, Finance, Metered, Notes
from hybrid_core.study.supply import Comparison, Dispatch, Weights
from hybrid_core.study.tariff import Tariff

Document = dict[str, Any]
"""A study as plain values, as TOML holds it."""

TABLES: dict[str, type[Section]] = {
    "notes": Notes,
    "site": Site,
    "finance": Finance,
    "river": River,
    "long_river": LongRiver,
    "weather": Weather,
    "load": Load,
    "cascade": Cascade,
    "market": Market,
    "price": Price,
    "ensemble": Ensemble,
    "dispatch": Dispatch,
    "expansion": Expansion,
    "grid": Grid,
    "limits": Limits,
    "search": Search,
    "weights": Weights,
    "comparison": Comparison,
    "tariff": Tariff,
    "retail": Retail,
    "project_finance": ProjectFinance,
    "cost_plus": CostPlus,
    "metered": Metered,
}
ROW_TABLES: dict[str, type[Section]] = {"reservoir": Reservoir}
"""Lists of tables, each headed as `[[reservoir]]`."""
FILE_TABLES = ("river", "long_river", "weather", "load", "price")
OPTIONAL_TABLES = (*FILE_TABLES, "tariff", "retail", "cost_plus", "metered")


class Size(NamedTuple):
    """One size of one component. It is fixed when its bounds are equal."""

    low: float
    high: float
    whole: bool
    spec: Spec
    choices: tuple[float, ...] = ()
    """The sizes that can be bought, from `low` to `high`. Empty if any between them can."""

    @classmethod
    def stated(cls, value: float | Range, whole: bool, spec: Spec) -> "Size":
        if not isinstance(value, Range):
            return cls(value, value, whole, spec)
        choices = value.choices
        return cls(value.min, choices[-1] if choices else value.max, whole, spec, choices)

    @property
    def free(self) -> bool:
        return self.high > self.low


class Addition(NamedTuple):
    """What a size such as `pv.added.phase_2` stands for."""

    year: int
    size: str
    """The key of the size that it adds to."""
    shares_range: bool
    """Whether the top of that size's range holds for both together. A list of sizes has no top."""


class Stage(NamedTuple):
    """A component as it stands after so many years of operation."""

    year: int
    sizes: dict[str, Any]


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """Everything that a result depends on. Get one from `load_study`."""

    name: str
    notes: Notes
    site: Site
    finance: Finance
    river: River | None
    long_river: LongRiver | None
    weather: Weather | None
    load: Load | None
    reservoirs: tuple[Reservoir, ...]
    cascade: Cascade
    market: Market
    price: Price | None
    ensemble: Ensemble
    dispatch: Dispatch
    expansion: Expansion
    grid: Grid
    limits: Limits
    search: Search
    weights: Weights
    comparison: Comparison
    tariff: Tariff | None
    retail: Retail | None
    project_finance: ProjectFinance
    cost_plus: CostPlus | None
    scenarios: tuple[Scenario, ...]
    metered: Metered | None
    components: Mapping[str, Component]
    files: Mapping[str, DataFile]
    """The data files, keyed by the table that names them."""
    origins: Origins
    """Where the values came from. It changes no result, and is no part of `key`."""

    def __repr__(self) -> str:
        return f"<Study {self.name!r}: {', '.join(self.components)}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Study) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    @property
    def engine_name(self) -> str:
        return engine_of({"load": self.load, "reservoir": self.reservoirs})

    @property
    def engine(self) -> str:
        """For programs written against the first release, which called `supply` "load"."""
        return self.engine_name.replace("supply", "load")

    @property
    def objectives(self) -> tuple[str, ...]:
        """What the search seeks: GA, PSO and DE can follow one objective only."""
        stated = self.search.objectives or ()
        return (
            ("lcoe",) if len(stated) > 1 and self.search.algorithm in SINGLE_OBJECTIVE else stated
        )

    @property
    def weighs_risk(self) -> bool:
        cautious = self.search.energy_basis != "mean" or self.search.max_chance_over_cap is not None
        return cautious and self.engine_name == "export"

    @cached_property
    def sizes(self) -> dict[str, Size]:
        """Every size, keyed as `hydro.units`. This is the search space."""
        sizes = {}
        for name, component in self.components.items():
            for field, stated in component.stated_sizes().items():
                sizes[f"{name}.{field}"] = Size.stated(*stated)
        for key, (addition, value) in self._additions.items():
            first = sizes[addition.size]
            label = f"{first.spec.label} added after year {addition.year}"
            spec = replace(first.spec, label=label, least=0, above=None)
            sizes[key] = Size.stated(value, first.whole, spec)
        return sizes

    @property
    def additions(self) -> dict[str, Addition]:
        """The keys of `sizes` that belong to later phases, from the earliest."""
        return {key: addition for key, (addition, _) in self._additions.items()}

    @cached_property
    def _additions(self) -> dict[str, tuple[Addition, float | Range]]:
        found = {}
        for phase, year in self._phases:
            for name, part in self.components.items():
                if (first := part.stated_sizes().get(str(part.grows))) is None:
                    continue
                stated = getattr(part.added, phase, None)
                if (value := from_nothing(first.value) if stated is None else stated) is not None:
                    shared = stated is None and not getattr(value, "values", None)
                    addition = Addition(year, f"{name}.{part.grows}", shared)
                    found[f"{name}.{ADDED}.{phase}"] = addition, value
        return found

    @cached_property
    def _phases(self) -> list[tuple[str, int]]:
        years = self.expansion.years if Expansion.used_by(self.engine_name) else None
        return list(zip(PHASES, years or (), strict=False))

    @cached_property
    def by_year(self) -> bool:
        """Whether every year of a load's life must be simulated, in turn."""
        changes = any(part.ages_yearly or part.start_year for part in self.components.values())
        watched = self.limits.max_yearly_lpsp is not None
        needed = changes or watched or bool(self._additions)
        return bool(self.load and (needed or self.load.is_uneven))

    def added_to(self, name: str, sizes: Mapping[str, Any]) -> dict[int, Any]:
        """By year, what these sizes add to one component."""
        keys = {year: f"{name}.{ADDED}.{phase}" for phase, year in self._phases}
        return {year: sizes[key] for year, key in keys.items() if key in sizes}

    def standing(self, sizes: Mapping[str, Any], year: int) -> dict[str, Any]:
        """The sizes with all that has been added after so many years of operation."""
        found = dict(sizes)
        for name, part in self.components.items():
            if added := [size for at, size in self.added_to(name, sizes).items() if at <= year]:
                found[f"{name}.{part.grows}"] = part.grown(own_sizes(name, sizes), np.sum(added, 0))
        return found

    def stages(self, name: str, sizes: Mapping[str, Any]) -> list[Stage]:
        """One component when it is first built, and after each phase that may add to it."""
        part = self.components[name]
        causes = [n for n, c in self.components.items() if n == name or c.kind == part.serves]
        years = {part.start_year, *(year for n in causes for year in self.added_to(n, sizes))}
        return [Stage(y, self.sizes_of(name, self.standing(sizes, y))) for y in sorted(years)]

    def sizes_of(self, name: str, sizes: Mapping[str, Any]) -> dict[str, Any]:
        """One component's sizes by field, with those that are tied to others."""
        part, own = self.components[name], own_sizes(name, sizes)
        served = (
            other.rating_kw(own_sizes(label, sizes))
            for label, other in self.components.items()
            if other.kind == part.serves
        )
        return part.tied_sizes(own, np.asarray(sum(served))) | own

    def named(self, *roles: str) -> list[str]:
        """The components that have one of these roles."""
        return [name for name, part in self.components.items() if part.role in roles]

    @property
    def grid_supply(self) -> str | None:
        """The name of the grid that serves its load, if one does."""
        return next((name for name, part in self.components.items() if part.kind == "mains"), None)

    @property
    def project(self) -> list[str]:
        """The components that are judged and paid: the new ones, or all if none is new.

        A load is served by all of them together, so there they are all judged.
        """
        new = [name for name, part in self.components.items() if not part.existing]
        return new if new and self.load is None else list(self.components)

    @property
    def is_retrofit(self) -> bool:
        return len(self.project) < len(self.components)

    @property
    def site_capex(self) -> float:
        """Capital that does not depend on the design."""
        return self.finance.fixed_capex + self.grid.line_km * self.grid.line_capex_per_km

    @cached_property
    def key(self) -> str:
        """A checksum of every value and file."""
        return checksum(to_document(self), {t: f.sha256 for t, f in sorted(self.files.items())})


def engine_of(tables: Mapping[str, Any]) -> str:
    """The tables that are present choose the engine."""
    if tables.get("reservoir"):
        return "cascade"
    return "export" if tables.get("load") is None else "supply"


def file_tables(document: Mapping[str, Any]) -> list[str]:
    """The tables that may name a data file: `FILE_TABLES`, and components with a `file`."""
    own = [kind for kind, part in KINDS.items() if "file" in part.model_fields]
    return [*FILE_TABLES, *tables_of(document, *own)]


def tables_of(document: Mapping[str, Any], *kinds: str) -> list[str]:
    """The names of the components of these kinds, in a document that may be unchecked."""
    tables = ((n, table) for n, table in document.items() if isinstance(table, Mapping))
    return [name for name, table in tables if str(table.get("kind", name)).lower() in kinds]


def to_document(study: Study) -> Document:
    """Every value of the study, defaults included."""
    document: Document = {"format": FORMAT, "name": study.name}
    for name in TABLES:
        if (table := getattr(study, name)) is not None and table.used_by(study.engine_name):
            document[name] = table.model_dump(mode="json")
        if name == "ensemble":
            for label, component in study.components.items():
                kind = {} if label == component.kind else {"kind": component.kind}
                document[label] = kind | component.model_dump(mode="json")
    if study.reservoirs:
        document["reservoir"] = [dam.model_dump(mode="json") for dam in study.reservoirs]
    if study.scenarios:
        document["scenario"] = [scenario.model_dump(mode="json") for scenario in study.scenarios]
    return document


def whole_document(study: Study) -> Document:
    """Every value, and where it came from."""
    origins = {
        "per_usd": study.origins.per_usd,
        "values": [dict(row) for row in study.origins.values],
    }
    return to_document(study) | {"origins": origins}


def own_sizes(name: str, sizes: Mapping[str, Any]) -> dict[str, Any]:
    """The sizes of one component, keyed by field."""
    prefix = f"{name}."
    return {key.removeprefix(prefix): v for key, v in sizes.items() if key.startswith(prefix)}
