"""The command that runs a table of sites or scenarios."""

import os
import time
from collections import Counter
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from hybrid_core.analysis.batch.results import results_table
from hybrid_core.analysis.batch.sites import Batch
from hybrid_core.analysis.portfolio import portfolio_of
from hybrid_core.cli import batch_folder, output
from hybrid_core.cli.cluster import Processes, Scheduler
from hybrid_core.cli.options import (
    BAD_INPUT,
    AsJson,
    Preview,
    ScenarioName,
    Settings,
    StudyName,
    study_from,
    values_from,
    warn_if_long,
)
from hybrid_core.common.errors import AmbiguousFileError, InputError, counted
from hybrid_core.inputs.readers.sites_table import SitesTable, read_sites
from hybrid_core.reporting import portfolio as words
from hybrid_core.study.files import DataFile, read_local

_INTERRUPTED = 130
_ERRORS_SHOWN = 10


def batch(
    source: StudyName,
    table: Annotated[Path, typer.Argument(help="A CSV file or workbook, a row for each site.")],
    target: Annotated[
        Path, typer.Option("-o", "--output", metavar="DIR", help="Where to write results.csv.")
    ],
    settings: Settings = None,
    scenario: ScenarioName = None,
    preview: Preview = False,
    scheduler: Scheduler = None,
    processes: Processes = None,
    as_json: AsJson = False,
) -> None:
    """Optimise each row of a table of sites or scenarios. Run it again to resume."""
    start = time.perf_counter()
    base, sites = study_from(source, settings, scenario), _sites(table, target)
    study_folder = Path(source) if Path(source).is_dir() else Path(source).parent
    job = Batch(base, sites, partial(_data_file, table.parent, study_folder), preview=preview)
    both = [field for field in values_from(settings) if field.lower() in sites.columns]
    warnings = [*job.table.warnings]
    warnings += [f"--set {field} holds only where its cell is empty." for field in both]
    output.warn(warnings)
    with batch_folder.opened(target) as folder:
        job.store = folder
        _run(job, folder, processes, scheduler)

    outcomes = [done.outcome for _, done in sorted(job.finished.items())]
    counts = Counter(outcome.status for outcome in outcomes)
    errors = [outcome.message for outcome in outcomes if outcome.status == "error"]
    if (more := len(errors) - _ERRORS_SHOWN) > 0:
        errors[_ERRORS_SHOWN:] = [f"And {counted(more, 'more row')} in error."]
    for message in errors:
        output.tell(message)
    if folder.keeps_old:
        output.tell(f"Every row is in error, so {folder.results_path} is still an earlier run's.")
    reused = sum(done.reused for done in job.finished.values())
    if as_json:
        summary = {"results": str(folder.results_path), "rows": len(outcomes)}
        summary["written"] = not folder.keeps_old
        summary |= {status: counts[status] for status in ("ok", "infeasible", "error")}
        seconds = time.perf_counter() - start
        output.print_json(summary | {"reused": reused, "seconds": seconds, "warnings": warnings})
    elif not folder.keeps_old:
        portfolio = portfolio_of(results_table(job))
        output.say(words.headline(portfolio))
        output.say(
            f"Wrote {folder.results_path}: {counts['ok']:,} ok, {counts['infeasible']:,} "
            f"infeasible, {counts['error']:,} in error. {reused:,} reused from an earlier run."
        )
    if counts["error"] == len(outcomes):
        raise typer.Exit(BAD_INPUT)


def _sites(table: Path, target: Path) -> SitesTable:
    if table.resolve() == (target / batch_folder.RESULTS_FILE).resolve():
        raise InputError(f"{table} would be overwritten. Rename it, or name another folder.")
    try:
        return read_sites(read_local(table))
    except AmbiguousFileError as question:
        raise InputError(f"{question.cause} Save the table of sites as a file alone.") from None


def _data_file(table_folder: Path, study_folder: Path, name: str) -> DataFile:
    paths = [folder / name.replace("\\", "/") for folder in (table_folder, study_folder, Path())]
    return read_local(next(filter(os.path.lexists, paths), paths[0]))


def _run(
    job: Batch, folder: batch_folder.Folder, processes: int | None, scheduler: str | None
) -> None:
    job.recall()
    if scheduler is None and (left := len(job.table.rows) - len(job.finished)):
        warn_if_long(job.base, left, processes)
    runs = job.run(processes, scheduler)
    try:
        with output.progress_bar("Running") as progress, closing(runs):
            folder.update(job)  # now, so that no row of an earlier run's inputs lingers
            progress(len(job.finished) / len(job.table.rows))
            for _ in runs:
                folder.update(job)
                progress(len(job.finished) / len(job.table.rows))
    except KeyboardInterrupt:
        done = f"{len(job.finished):,} of {counted(len(job.table.rows), 'row')}"
        output.tell(f"Stopped after {done}. Run the same command to go on.")
        raise typer.Exit(_INTERRUPTED) from None
    finally:
        folder.write(job)
