"""A batch's folder: results.csv to read, and a database that lets a killed run resume."""

import csv
import json
import math
import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict
from decimal import Decimal
from pathlib import Path

from hybrid_core.analysis.batch.results import results_table
from hybrid_core.analysis.batch.sites import Batch
from hybrid_core.common.errors import InputError
from hybrid_core.common.writing import write_files
from hybrid_core.engines.base import Outcome
from hybrid_core.reporting.tables import to_csv
from hybrid_core.study.files import read_local

RESULTS_FILE = "results.csv"
STORE_FILE = "finished.sqlite"
_WRITING_SHARE = 0.05


class Folder:
    """Each outcome is safe on the disk once it is set."""

    def __init__(self, path: Path, database: sqlite3.Connection) -> None:
        self.results_path = path / RESULTS_FILE
        self._database = database
        self._due = 0.0
        self.keeps_old = _has_results(self.results_path)
        """Whether results.csv is an earlier run's, and stays until this one has a result."""

    def get(self, key: str) -> Outcome | None:
        found = self._database.execute("SELECT json FROM outcome WHERE key = ?", (key,)).fetchone()
        return found and Outcome(**json.loads(found[0]))

    def __setitem__(self, key: str, outcome: Outcome) -> None:
        row = key, json.dumps(asdict(outcome))
        self._database.execute("INSERT OR REPLACE INTO outcome VALUES (?, ?)", row)

    def write(self, batch: Batch) -> None:
        if any(done.outcome.status != "error" for done in batch.finished.values()):
            self.keeps_old = False
        if self.keeps_old:
            return
        try:
            write_files({self.results_path: to_csv(results_table(batch).map(_unrounded))})
        except InputError as error:
            raise InputError(f"{error} Then run this again: finished rows are kept.") from error

    def update(self, batch: Batch) -> None:
        """Write, unless a spreadsheet has the file open, or writing would slow the run."""
        if (start := time.monotonic()) >= self._due:
            spent_s = time.thread_time()
            with suppress(InputError):
                self.write(batch)
            self._due = start + (time.thread_time() - spent_s) / _WRITING_SHARE


def _has_results(path: Path) -> bool:
    """Whether the file holds anything but rows in error. In doubt, it does."""
    try:
        rows = csv.DictReader(read_local(path).content.decode("utf-8-sig").splitlines())
        return any(row.get("status") != "error" for row in rows)
    except (ValueError, csv.Error):
        return os.path.isfile(path)  # noqa: PTH113 (unlike Path.is_file, it never raises)


def _unrounded(cell: object) -> object:
    """`to_csv` rounds floats, but a script may compare these with what `optimise` prints."""
    if isinstance(cell, float):
        return Decimal(str(cell)) if math.isfinite(cell) else None
    return cell


@contextmanager
def opened(path: Path) -> Iterator[Folder]:
    """The database's lock keeps a second batch out, and dies with this process."""
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path} cannot be a folder: {error.strerror}. Name another.") from error
    store = path / STORE_FILE
    try:
        with closing(sqlite3.connect(store, timeout=1, isolation_level=None)) as database:
            database.executescript(
                "PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE;"
                "CREATE TABLE IF NOT EXISTS outcome (key TEXT PRIMARY KEY, json TEXT); COMMIT;"
            )
            yield Folder(path, database)
    except sqlite3.Error as error:
        raise InputError(_explained(store, error)) from error


def _explained(store: Path, error: sqlite3.Error) -> str:
    if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
        return f"Another batch is writing to {store.parent}. Wait for it, or name another folder."
    if error.sqlite_errorcode in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return f"{store} is damaged. Delete it, and every row will be run anew."
    return f"{store} cannot be written: {error}. Check the folder's rights and free space."
