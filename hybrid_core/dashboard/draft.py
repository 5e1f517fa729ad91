"""A study as a visitor has entered it."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

from hybrid_core.common.errors import InputError
from hybrid_core.components.known_plant import KnownPlant
from hybrid_core.dashboard.leftovers import without_leftovers
from hybrid_core.engines.suited import suited
from hybrid_core.search.appraisal import CAP
from hybrid_core.study.currency import at_own_rate
from hybrid_core.study.examples import BLANK_STUDY, example_paths, starter_paths
from hybrid_core.study.files import DataFile
from hybrid_core.study.leaves import is_within, leaves
from hybrid_core.study.load import read_document
from hybrid_core.study.model import TABLES, Document, Study, engine_of
from hybrid_core.study.origins import (
    AUTOMATIC,
    DEFAULT,
    ENTERED,
    Origin,
    is_example,
    marked,
    origins_of,
    overridden,
    settled,
)
from hybrid_core.study.parse import editable, parse_study
from hybrid_core.study.paths import value_at, with_values
from hybrid_core.study.resources import Source
from hybrid_core.study.search import Search
from hybrid_core.study.user_presets import VILLAGE

BLANK = "own"
"""What a link is measured from, if its study began as a file."""
Origins = Mapping[str, Origin]
Change = tuple[dict[str, Any], Origins]
"""Values by path, and where they come from."""
_STAND_INS = [
    f"{table}.{name}"
    for table, section in TABLES.items()
    if issubclass(section, Source)
    for name in section.stand_ins
]


@dataclass(frozen=True)
class Draft:
    """The study as it has been entered so far. It may be at fault, and is kept all the same."""

    document: Document
    files: Mapping[str, DataFile]
    origin: str = ""
    """The example that it began as, or the starter; empty if it came from a file."""
    edited: bool = False
    put_by: Mapping[str, Any] = field(default_factory=dict)
    """What was switched off or for something else, oldest first, for when it is switched back."""
    sound_part: "Draft | None" = None
    """If it is at fault: the same without the changes that are."""

    @property
    def sound(self) -> "Draft":
        """What the link and a saved study hold."""
        return self.sound_part or self

    @cached_property
    def origins(self) -> Origins:
        return origins_of(self.document)

    @property
    def is_example(self) -> bool:
        return is_example(self.origins)

    def origin_of(self, path: str) -> Origin | None:
        """None for a field that is empty and follows no other, or is a cell of a marked list."""
        if path in self.origins:
            return self.origins[path]
        if path.rpartition("[")[0] in self.origins:
            return None
        if self.value(path) is not None:
            return DEFAULT
        rows = () if self.sound.faults else self.sound.study.origins.values
        follows = (field for row in rows if row.kind == "automatic" for field in row.fields)
        return AUTOMATIC if any(field.startswith(f"{path} ") for field in follows) else None

    def is_entered(self, path: str) -> bool:
        """Whether the visitor typed or confirmed it, or a file of theirs gave it."""
        return path in self.origins and self.origins[path].is_confirmed

    def confirmed(self, paths: Iterable[str]) -> "Draft":
        sound = self.sound_part and self.sound_part.confirmed(paths)
        document = marked(self.document, paths, ENTERED)
        return replace(self, document=document, edited=True, sound_part=sound)

    def changed(
        self,
        values: Mapping[str, Any],
        files: Mapping[str, DataFile] | None = None,
        origins: Origins | None = None,
    ) -> "Draft":
        """A copy with these fields set, and these files added.

        A single value is entered, unless `origins` names it or a table that holds it.
        """
        draft = self._with(values, files, origins)
        if not draft.faults:
            return draft
        base = self.sound
        with suppress(InputError):  # as for a row that only the faulty draft has
            base = base if (followed := base._with(values, files, origins)).faults else followed
        with suppress(InputError):
            old = {table: base.files[table] for table in draft.faults if table in base.files}
            held = {p: o for p, o in base.origins.items() if is_within(p, *draft.faults)}
            mended = draft._with({path: base.value(path) for path in draft.faults}, old, held)
            base = base if mended.faults else mended
        return replace(draft, sound_part=base)

    def _with(
        self,
        values: Mapping[str, Any],
        files: Mapping[str, DataFile] | None,
        origins: Origins | None,
    ) -> "Draft":
        plain = with_values(self.document, values)
        marks = {leaf.path: ENTERED for leaf in leaves(plain) if leaf.path in values}
        marks |= {f"{table}.file": Origin("file") for table in files or ()} | dict(origins or {})
        for path, value in values.items():
            if value is not None and self.put_by.get(path) == value:
                marks |= self.put_by.get(f"{path}:origins", {})
        gone: dict[str, Any] = {}
        for path in (CAP, *_STAND_INS):
            if (value := self.value(path)) is not None and value_at(plain, path) is None:
                had = {p: origin for p, origin in self.origins.items() if is_within(p, path)}
                gone |= {path: value, f"{path}:origins": had}
        held = named_in(plain, {**self.files, **(files or {})})
        document = overridden(plain, {}, marks)
        document = settled(document, elsewhere=engine_of(plain) != self.engine)
        document = suited(without_leftovers(at_own_rate(document), self.document, held), held)
        return replace(
            self,
            document=document,
            files=held,
            edited=True,
            put_by={path: v for path, v in self.put_by.items() if path not in gone} | gone,
            sound_part=None,
        )

    def stand_in(self, table: str) -> dict[str, Any]:
        """What takes a file's place: what the file replaced, or else the usual."""
        paths = [p for p in self.put_by if p in _STAND_INS and p.startswith(f"{table}.")]
        return {paths[-1]: self.put_by[paths[-1]]} if paths else usual_stand_in(self.origin, table)

    @cached_property
    def _checked(self) -> Study | InputError:
        try:
            return parse_study(self.document, self.files)
        except InputError as error:
            return error

    @property
    def study(self) -> Study:
        """Raises the draft's fault, so that no result shows under inputs that are wrong."""
        if isinstance(self._checked, InputError):
            raise InputError(str(self._checked), fields=self._checked.fields)
        return self._checked

    @property
    def faults(self) -> dict[str, str]:
        if not isinstance(self._checked, InputError):
            return {}
        return dict(line.partition(": ")[::2] for line in str(self._checked).splitlines())

    def at_fault(self, *parents: str) -> bool:
        """Whether one of these fields or tables has a fault."""
        return any(is_within(path, *parents) for path in self.faults)

    @property
    def engine(self) -> str:
        return engine_of(self.document)

    def value(self, path: str) -> Any:
        """A field as entered, or else its default."""
        return value_at(self.document, path)

    def holds(self, values: Mapping[str, Any]) -> bool:
        return all(self.value(path) == value for path, value in values.items())

    @property
    def search(self) -> dict[str, Any]:
        """The algorithm and the objectives, whose defaults follow the engine."""
        usual = Search().defaults(self.engine)
        return {name: self.value(f"search.{name}") or value for name, value in usual.items()}


def named_in(document: Mapping[str, Any], files: Mapping[str, DataFile]) -> dict[str, DataFile]:
    return {table: file for table, file in files.items() if value_at(document, f"{table}.file")}


def built_in_names() -> list[str]:
    return [*example_paths(), *starter_paths(), BLANK]


@cache
def built_in(name: str) -> Draft:
    """An example or a starter. `name` is looked up, never used as a path."""
    document, files = read_document(
        (example_paths() | starter_paths() | {BLANK: BLANK_STUDY})[name]
    )
    return Draft(suited(editable(document, files), files), files, origin=name)


def usual_stand_in(origin: str, table: str) -> dict[str, Any]:
    """What takes a file's place: what the study began with, or else a stand-in."""
    if (section := TABLES.get(table)) is None:
        return {f"{table}.capacity_factor": KnownPlant.starter["capacity_factor"]}
    assert issubclass(section, Source)
    for draft in (built_in(origin or "plant"), built_in("plant")):
        for path in (f"{table}.{name}" for name in section.stand_ins):
            if (value := draft.value(path)) is not None:
                return {path: value}
    if table == "price":
        return {"price.daily_per_mwh": built_in("cascade").value("price.daily_per_mwh")}
    return {"load.users": VILLAGE}
