"""A study as a visitor has entered it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

from hybrid_core.common.errors import InputError
from hybrid_core.engines import engine_for
from hybrid_core.search.appraisal import CAP
from hybrid_core.study.examples import BLANK_STUDY, example_paths
from hybrid_core.study.files import DataFile
from hybrid_core.study.load import read_document
from hybrid_core.study.load_table import VILLAGE
from hybrid_core.study.model import TABLES, Document, Study, engine_of
from hybrid_core.study.parse import editable, parse_study
from hybrid_core.study.paths import value_at, with_values
from hybrid_core.study.resources import Source
from hybrid_core.study.river import TYPED_FLOWS
from hybrid_core.study.scenario import flattened
from hybrid_core.study.search import Search

OWN_SITE = "own"
_PLACEHOLDERS = {
    "hydro.net_head_m": "the net head",
    "river.environmental_flow_m3s": "the environmental flow of 0",
    "hydro.capex_per_kw": "the hydro's cost",
    "pv.capex_per_kw": "the PV's cost",
}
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
    """The example that it began as, or `OWN_SITE`; empty if it came from a file."""
    edited: bool = False
    follows_river: bool = False
    """Turbine and sizes follow the suggestion, until the visitor sets one."""
    put_by: Mapping[str, Any] = field(default_factory=dict)
    """What was switched off or for something else, oldest first, for when it is switched back."""
    sound_part: "Draft | None" = None
    """If it is at fault: the same without the changes that are."""

    @property
    def sound(self) -> "Draft":
        """What the link and a saved study hold."""
        return self.sound_part or self

    @property
    def left_out(self) -> list[str]:
        """The fields whose changes `sound` lacks."""
        held = flattened(self.sound.document)
        return [path for path, value in flattened(self.document).items() if held.get(path) != value]

    @property
    def has_own_river(self) -> bool:
        """Whether the visitor has uploaded, fetched or typed its flows."""
        start = built_in(self.origin or OWN_SITE)
        typed = any(self.value(f"river.{way}") is not None for way in TYPED_FLOWS)
        return typed or self.files.get("river") not in (None, start.files.get("river"))

    @property
    def borrows_position(self) -> bool:
        """Whether a visitor's own site still has the sun of the place that it began at."""
        own = self.origin == OWN_SITE or (self.origin and self.has_own_river)
        if not own or "weather" not in self.document or "weather" in self.files:
            return False
        start = built_in(self.origin)
        return all(self.value(p) == start.value(p) for p in ("site.latitude", "site.longitude"))

    @property
    def placeholders(self) -> list[str]:
        """In words, the inputs of a visitor's own site that are still those it began with."""
        position = ["the position"] if self.borrows_position else []
        if self.origin != OWN_SITE:
            return position
        blank = built_in(OWN_SITE)
        left = [text for p, text in _PLACEHOLDERS.items() if self.value(p) == blank.value(p)]
        return left + position

    def changed(
        self, values: Mapping[str, Any], files: Mapping[str, DataFile] | None = None
    ) -> "Draft":
        """A copy with these fields set, and these files added."""
        draft = self._with(values, files)
        draft = following_river(draft, list(values)) if draft.follows_river else draft
        if not draft.faults:
            return draft
        base = self.sound
        with suppress(InputError):  # as for a row that only the faulty draft has
            base = base if (followed := base._with(values, files)).faults else followed
        with suppress(InputError):
            old = {table: base.files[table] for table in draft.faults if table in base.files}
            mended = draft._with({path: base.value(path) for path in draft.faults}, old)
            base = base if mended.faults else mended
        return replace(draft, sound_part=base)

    def _with(self, values: Mapping[str, Any], files: Mapping[str, DataFile] | None) -> "Draft":
        document = with_values(self.document, values)
        gone = {
            path: value
            for path in (CAP, *_STAND_INS)
            if (value := self.value(path)) is not None and value_at(document, path) is None
        }
        return replace(
            self,
            document=document,
            files=named_in(document, {**self.files, **(files or {})}),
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


@cache
def built_in(name: str) -> Draft:
    """An example or the blank study. `name` is looked up, never used as a path."""
    document, files = read_document((example_paths() | {OWN_SITE: BLANK_STUDY})[name])
    draft = Draft(editable(document, files), files, origin=name, follows_river=name == OWN_SITE)
    return following_river(draft, []) if draft.follows_river else draft


def usual_stand_in(origin: str, table: str) -> dict[str, Any]:
    """What takes a file's place: what the study began with, or else a placeholder."""
    section = TABLES[table]
    assert issubclass(section, Source)
    for draft in (built_in(origin or OWN_SITE), built_in(OWN_SITE)):
        for path in (f"{table}.{name}" for name in section.stand_ins):
            if (value := draft.value(path)) is not None:
                return {path: value}
    if table == "price":
        return {"price.daily_per_mwh": built_in("cascade").value("price.daily_per_mwh")}
    return {"load.users": VILLAGE}


def following_river(draft: Draft, just_set: list[str]) -> Draft:
    if any(
        path.split(".")[1:2] in (["turbine"], ["units"], ["unit_flow_m3s"], ["modules"])
        for path in just_set
    ):
        return replace(draft, follows_river=False)
    try:
        found = engine_for(draft.study).river_suggestion()
    except InputError:
        return draft
    return replace(draft, document=with_values(draft.document, found.values)) if found else draft


def fitted_to_river(draft: Draft) -> Draft:
    return following_river(replace(draft, follows_river=True), [])


def fitted_to_load(draft: Draft) -> Draft | None:
    try:
        ranges = engine_for(draft.study).suited_ranges()
    except InputError:
        return None  # the page shows the fault
    return replace(draft, document=with_values(draft.document, ranges))
