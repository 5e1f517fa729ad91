"""One function for each command."""

import shlex
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from hybrid_core.cli import lab, output
from hybrid_core.cli.batch import batch
from hybrid_core.cli.bound import TimeLimit, WithBound, bound_of, check_bound_options
from hybrid_core.cli.choice import choice_note
from hybrid_core.cli.cluster import Processes, Scheduler
from hybrid_core.cli.dashboard import new_app
from hybrid_core.cli.options import (
    BAD_INPUT,
    INFEASIBLE,
    Answers,
    AsJson,
    DesignChoice,
    Preview,
    ScenarioName,
    Settings,
    StudyName,
    answered,
    design_from,
    optimised,
    study_from,
    values_from,
)
from hybrid_core.cli.ranking import rank
from hybrid_core.common.errors import InfeasibleError, InputError, nearest_hint
from hybrid_core.common.threads import use_one_blas_thread
from hybrid_core.common.writing import write_files
from hybrid_core.engines.suited import load_study
from hybrid_core.inputs.record import Kind
from hybrid_core.inputs.sources import cached_record, options_type
from hybrid_core.reporting import records
from hybrid_core.reporting.presenter import presenter_for
from hybrid_core.reporting.report import FORMATS, build_report, report_warnings
from hybrid_core.reporting.report.blocks import Block, Table, Text
from hybrid_core.reporting.report.cover import read_logo
from hybrid_core.search import run
from hybrid_core.study.examples import STARTERS, example_paths, starter_paths
from hybrid_core.study.files import read_local
from hybrid_core.study.save import STUDY_FILE, save_study

app = new_app()


def main() -> None:
    use_one_blas_thread()
    try:
        with output.guarded_streams():
            app(prog_name="hybrid-planner")
    except InputError as error:
        output.tell(error)
        sys.exit(INFEASIBLE if isinstance(error, InfeasibleError) else BAD_INPUT)


@app.command()
def examples(as_json: AsJson = False) -> None:
    """List the built-in studies."""
    summaries = {name: load_study(path).notes.summary for name, path in example_paths().items()}
    if as_json:
        output.print_json({"examples": [{"name": n, "summary": s} for n, s in summaries.items()]})
        return
    for name, summary in summaries.items():
        output.say(f"{name:<16}{summary}")
    output.tell(f"For a study of your own, `new` also takes {', '.join(STARTERS)}.")


@app.command()
def new(
    example: Annotated[
        str, typer.Argument(help=f"An example, or a starter: {', '.join(STARTERS)}.")
    ],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write it.")],
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Write DIR/study.toml and its data files, to edit."""
    known = example_paths() | starter_paths()
    if example.lower() not in known:
        raise InputError(
            f'"{example}" is not an example, nor a starter. {nearest_hint(example, known)}'
        )
    save_study(load_study(known[example.lower()], values_from(settings)), folder)
    path = folder if folder.is_file() else folder / STUDY_FILE
    if as_json:
        output.print_json({"study": str(path)})
    else:
        output.say(f"Wrote {path}. Edit it, then run: hybrid-planner optimise {path}")


@app.command()
def inspect(
    file: Annotated[Path, typer.Argument(help="The data file.")],
    kind: Annotated[Kind, typer.Option(help="What it holds.")],
    settings: Answers = None,
    as_json: AsJson = False,
) -> None:
    """Show what is understood of a data file."""
    with answered(options_type(kind), settings) as options:
        record = cached_record(read_local(file), kind, options)
    summary = records.inspection(record)
    output.warn(summary["warnings"])
    if as_json:
        output.print_json(summary)
    for label, value in () if as_json else records.facts(record).items():
        output.say(f"{label:<24}{value}")


@app.command()
def evaluate(
    source: StudyName,
    settings: Settings = None,
    scenario: ScenarioName = None,
    as_json: AsJson = False,
) -> None:
    """Simulate and price one design. Every size must be fixed."""
    study = study_from(source, settings, scenario)
    design = design_from(run.fixed(study), "knee", as_json=as_json).design
    _show(design, presenter_for(study).design_text(design), as_json=as_json)


@app.command("optimize", hidden=True)
@app.command()
def optimise(
    source: StudyName,
    settings: Settings = None,
    scenario: ScenarioName = None,
    preview: Preview = False,
    each_member: Annotated[
        bool, typer.Option("--each-member", help="Find the knee for each ensemble member alone.")
    ] = False,
    processes: Processes = None,
    scheduler: Scheduler = None,
    bound: WithBound = False,
    time_limit_s: TimeLimit = None,
    as_json: AsJson = False,
) -> None:
    """Find the Pareto front and its knee, or a cascade's best plan. Also spelt optimize."""
    study = study_from(source, settings, scenario)
    check_bound_options(bound=bound, time_limit_s=time_limit_s, each_member=each_member)
    if each_member:
        return lab.optimise_each_member(study, processes, scheduler, as_json=as_json)
    if processes or scheduler:
        raise InputError("--processes and --scheduler share out members. Add --each-member.")
    presenter, result = presenter_for(study), optimised(study, preview=preview, as_json=as_json)
    figures, said = bound_of(study, result, time_limit_s) if bound else ({}, [])
    _show(result, [*presenter.result_text(result), *said], figures, as_json=as_json)
    if failure := presenter.failure(result):
        raise InfeasibleError(failure)


@app.command()
def tariff(
    source: StudyName,
    settings: Settings = None,
    scenario: ScenarioName = None,
    which: DesignChoice = "knee",
    preview: Preview = False,
    as_json: AsJson = False,
) -> None:
    """Set a design against the tariff schedule: the fixed one, or else the knee.

    For a cascade, give the project finance of the added plant.
    """
    study = study_from(source, settings, scenario)
    chosen = design_from(study, which, preview=preview, as_json=as_json)
    presenter = presenter_for(study)
    analysis = presenter.tariff(chosen.design)
    note = "" if as_json else choice_note(source, study, which, chosen)
    _show(analysis, [Text(note), *presenter.tariff_text(analysis)], as_json=as_json)


app.command()(lab.compare)
app.command()(rank)
app.command()(batch)


@app.command()
def report(
    source: StudyName,
    target: Annotated[
        Path, typer.Option("-o", "--output", metavar="FILE", help="A .html, .pdf or .xlsx file.")
    ],
    settings: Settings = None,
    scenario: ScenarioName = None,
    which: DesignChoice = "knee",
    logo: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A PNG or a JPEG for the first page.")
    ] = None,
    preview: Preview = False,
    as_json: AsJson = False,
) -> None:
    """Write a report that can be audited, on the fixed design or else the knee."""
    suffix = target.suffix.lower().lstrip(".")
    if suffix not in FORMATS:
        raise InputError(f"{target}: end the report's name with .{', .'.join(FORMATS)}.")
    study = study_from(source, settings, scenario)
    png = read_logo(read_local(logo)) if logo else None
    command = shlex.join(["hybrid-planner", *sys.argv[1:]])
    output.warn(report_warnings(study, suffix))
    chosen = design_from(study, which, preview=preview, as_json=as_json, nearest=True)
    design, presenter = chosen.design, presenter_for(study)
    if presenter.report_notice:
        output.tell(presenter.report_notice)
    with output.progress_bar("Writing") as progress:
        write_files({target: build_report(study, design, suffix, command, progress, logo_png=png)})
    output.warn(presenter.tariff(design).warnings)
    if as_json:
        output.print_json({"report": str(target), "design": design.to_dict()})
    else:
        output.say(f"Wrote {target}. {choice_note(source, study, which, chosen)}".strip())
    raise typer.Exit(chosen.status)


def _show(
    answer: Any, text: Iterable[Block], more: dict[str, Any] | None = None, *, as_json: bool
) -> None:
    output.warn(answer.warnings)
    if as_json:
        output.print_json(answer.to_dict() | (more or {}) | {"warnings": list(answer.warnings)})
        return
    for block in text:
        if isinstance(block, Table):
            output.print_table(block.frame, turned=block.is_wide)
        elif isinstance(block, Text) and block.text:
            output.say(block.text)
