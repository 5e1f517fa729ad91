"""A table's rows as studies, and the runs that they still need."""

from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from functools import cache, partial
from importlib.metadata import version
from typing import NamedTuple, Protocol

from hybrid_core.analysis.batch.headings import note_columns
from hybrid_core.analysis.batch.outcome import outcome_of
from hybrid_core.analysis.pool import LOST, run_each
from hybrid_core.common.arrays import Progress
from hybrid_core.common.cache import checksum, trim_caches
from hybrid_core.common.errors import InputError
from hybrid_core.common.version import program_checksum
from hybrid_core.engines.base import Outcome
from hybrid_core.engines.suited import following_site
from hybrid_core.inputs.readers.reading import listed
from hybrid_core.inputs.readers.sites_table import Row, SitesTable, read_sites
from hybrid_core.study.fields import is_unset
from hybrid_core.study.load import Finder
from hybrid_core.study.model import Study, file_tables, whole_document
from hybrid_core.study.origins import overridden
from hybrid_core.study.parse import parse_study

_LIBRARIES = ("numpy", "scipy", "pandas", "pvlib", "pymoo", "llvmlite", "highspy")
# Enough for the next row to find the weather or the energies that it shares with this one.
_CACHED = 3


class Store(Protocol):
    """Outcomes by the checksum of their inputs. A dict is one."""

    def get(self, key: str, /) -> Outcome | None: ...

    def __setitem__(self, key: str, outcome: Outcome, /) -> None: ...


class Finished(NamedTuple):
    row: Row
    outcome: Outcome
    key: str = ""
    reused: bool = False


@dataclass
class Batch:
    """Only the rows are held. A row's study, with its files, is made when it is needed."""

    base: Study
    table: SitesTable
    find: Finder
    """Gives the data file that a row names."""
    store: Store = field(default_factory=dict[str, Outcome])
    preview: bool = False
    finished: dict[int, Finished] = field(default_factory=dict, init=False)
    """By row number."""

    def __post_init__(self) -> None:
        """Refuse a misspelt heading before anything is run, and pass over columns of remarks."""
        if notes := note_columns(self.table, self.base):
            self.table = read_sites(self.table.file, notes=notes)
            self.table.warnings.append(
                f"{self.table.name}: not used, as no field has such a name: {listed(notes)}."
            )

    def recall(self) -> None:
        """Finish the rows that need no run: the bad ones, and those that the store holds."""
        for _ in self._to_run():
            pass

    def run(self, processes: int | None, scheduler: str | None) -> Generator[Finished, None, None]:
        """Run the other rows. Each is in the store before it is yielded."""
        sent: dict[int, tuple[Row, str]] = {}

        def studies() -> Iterator[Study]:
            for index, (row, study, key) in enumerate(self._to_run()):
                sent[index] = row, key
                yield study

        work = partial(_work, preview=self.preview)
        runs = run_each(work, studies(), processes=processes, scheduler=scheduler, if_lost=_lost)
        with closing(runs):
            for index, outcome in runs:
                yield self._finish(*sent.pop(index), outcome)

    def run_here(self, progress: Progress) -> None:
        """In a process that others share. To stop it, raise `CancelledError` in `progress`."""

        def within_site(done: float) -> None:
            progress((len(self.finished) + done) / len(self.table.rows))

        for row, study, key in self._to_run():
            within_site(0)
            self._finish(row, key, outcome_of(study, preview=self.preview, progress=within_site))

    def _to_run(self) -> Iterator[tuple[Row, Study, str]]:
        for row in self.table.rows:
            if row.number in self.finished:
                continue
            try:
                study = self._study(row)
            except InputError as fault:
                self._finish(row, "", Outcome("error", str(fault)))
                continue
            key = checksum(study.key, self.preview and study.engine_name == "cascade", _program())
            if (outcome := self.store.get(key)) is None:
                yield row, study, key
            else:
                self.finished[row.number] = Finished(row, outcome, key, reused=True)

    def _finish(self, row: Row, key: str, outcome: Outcome) -> Finished:
        if outcome.status == "error":  # not stored, as the next try may go better
            message = f"{self.table.name}, row {row.number}: {' '.join(outcome.message.split())}"
            outcome = Outcome("error", message)
        else:
            self.store[key] = outcome
        self.finished[row.number] = Finished(row, outcome, key)
        return self.finished[row.number]

    def _study(self, row: Row) -> Study:
        if row.fault:
            raise InputError(row.fault)
        # Headings are read in lower case, but a component's own name may have capitals.
        spelt = {name.lower(): name for name in self.base.components}
        parts = ((column.partition("."), value) for column, value in row.values.items())
        values = {spelt.get(head, head) + dot + rest: value for (head, dot, rest), value in parts}
        document, files = overridden(whole_document(self.base), values), dict(self.base.files)
        for table in file_tables(document):
            stated = document.get(table)
            name = stated.get("file") if isinstance(stated, dict) else None
            if name and not is_unset(name) and {table, f"{table}.file"} & set(values):
                try:
                    files[table] = self.find(str(name))
                except InputError as fault:
                    raise InputError(f"{table}.file: {fault}") from None
        return following_site(parse_study(document, files))


def _work(study: Study, *, preview: bool) -> Outcome:
    outcome = outcome_of(study, preview=preview)
    trim_caches(_CACHED)  # or each worker would fill them with a gigabyte of finished sites
    return outcome


def _lost(study: Study) -> Outcome:
    return Outcome("error", LOST)


@cache
def _program() -> list[str]:
    return [program_checksum(), *map(version, _LIBRARIES)]
