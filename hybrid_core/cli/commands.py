"""One function for each command."""

import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.cli import cascade, lab, output
from hybrid_core.cli.batch import batch
from hybrid_core.cli.cluster import Processes, Scheduler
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
    study_from,
    values_from,
    warn_if_long,
)
from hybrid_core.cli.ranking import rank
from hybrid_core.common.errors import InfeasibleError, InputError, nearest_hint
from hybrid_core.common.threads import use_one_blas_thread
from hybrid_core.common.writing import write_files
from hybrid_core.engines import front_engine
from hybrid_core.engines.supply.retail import retail_tariff
from hybrid_core.inputs.record import Kind
from hybrid_core.inputs.sources import cached_record, options_type
from hybrid_core.reporting import records, spell, tables, tariff_tables, tariff_words, words
from hybrid_core.reporting.report import FORMATS, build_report, report_warnings
from hybrid_core.reporting.supply import tables as supply_tables
from hybrid_core.reporting.supply import words as supply_words
from hybrid_core.search import run
from hybrid_core.search.design import Design
from hybrid_core.study.examples import example_paths
from hybrid_core.study.files import read_local
from hybrid_core.study.load import load_study
from hybrid_core.study.model import Study
from hybrid_core.study.save import STUDY_FILE, save_study

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


def main() -> None:
    use_one_blas_thread()
    try:
        with output.guarded_streams():
            app(prog_name="hybrid-planner")
    except InputError as error:
        output.tell(error)
        sys.exit(INFEASIBLE if isinstance(error, InfeasibleError) else BAD_INPUT)


@app.callback(invoke_without_command=True)
def dashboard(
    context: typer.Context,
    host: Annotated[
        str, typer.Option(help="The address that the dashboard listens on.")
    ] = "127.0.0.1",
    port: Annotated[
        int | None,
        typer.Option(min=1, max=65535, help="Its port; by default the first free one from 8501."),
    ] = None,
    browser: Annotated[bool, typer.Option(help="Open it in a browser.")] = True,
) -> None:
    """Size a hybrid renewable plant. With no command, open the dashboard."""
    if context.invoked_subcommand is None:
        from hybrid_core.dashboard.server import serve  # the other commands need no Streamlit

        serve(host, port, browser=browser)


@app.command()
def examples(as_json: AsJson = False) -> None:
    """List the built-in studies."""
    summaries = {name: load_study(path).notes.summary for name, path in example_paths().items()}
    if as_json:
        output.print_json({"examples": [{"name": n, "summary": s} for n, s in summaries.items()]})
    for name, summary in () if as_json else summaries.items():
        output.say(f"{name:<16}{summary}")


@app.command()
def new(
    example: Annotated[str, typer.Argument(help="The example to start from.")],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write it.")],
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Write DIR/study.toml and its data files, to edit."""
    known = example_paths()
    if example.lower() not in known:
        raise InputError(f'"{example}" is not an example. {nearest_hint(example, known)}')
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
    if study.engine_name == "cascade":
        return cascade.optimise(run.fixed(study), preview=False, as_json=as_json)
    design = front_engine(study).evaluate()
    output.warn(design.warnings)
    if as_json:
        output.print_json(design.to_dict() | {"warnings": list(design.warnings)})
    else:
        _describe(study, design)
        output.say(words.basis(study))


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
    as_json: AsJson = False,
) -> None:
    """Find the Pareto front and its knee, or a cascade's best plan. Also spelt optimize."""
    study = study_from(source, settings, scenario)
    if each_member:
        return lab.optimise_each_member(study, processes, scheduler, as_json=as_json)
    if processes or scheduler:
        raise InputError("--processes and --scheduler share out members. Add --each-member.")
    if study.engine_name == "cascade":
        return cascade.optimise(study, preview=preview, as_json=as_json)
    warn_if_long(study)
    with output.progress_bar("Searching") as progress:
        result = front_engine(study).optimise(progress)
    output.warn(result.warnings)
    if as_json:
        output.print_json(result.to_dict())
    if result.knee is None:
        output.tell(result.message)
        raise typer.Exit(INFEASIBLE)
    if not as_json:
        _describe(study, result.knee)
        output.print_table(tables.notable_designs(result), turned=True)
        searched = (
            f"{len(result.front):,} designs are on the front, of {result.evaluations:,} "
            f"evaluated in {result.seconds:.1f} s."
        )
        notes = [words.knee_note(result), *words.bound_notes(result), searched]
        output.say("\n".join([*filter(None, notes), words.basis(study)]))


@app.command()
def tariff(
    source: StudyName,
    settings: Settings = None,
    scenario: ScenarioName = None,
    which: DesignChoice = "knee",
    as_json: AsJson = False,
) -> None:
    """Set a design against the tariff schedule: the fixed one, or else the knee."""
    study = study_from(source, settings, scenario)
    if study.engine_name == "cascade":
        raise InputError(cascade.NO_TARIFF)
    analysis = TariffAnalysis(study, design_from(study, which)[0])
    output.warn(analysis.warnings)
    if as_json:
        output.print_json(analysis.to_dict())
        return
    figures = tariff_words.tariff_figures(analysis) | tariff_words.finance_figures(
        analysis.statement
    )
    output.say(words.headline(study, analysis.design))
    if retail := retail_tariff(study, analysis.design):
        output.say(supply_words.retail(study, retail))
        output.print_table(supply_tables.retail_classes(study, retail))
        output.say(supply_words.PLANT_ALONE)
    output.say(f"{analysis.schedule.name}. {tariff_words.verdict(analysis)}")
    output.say(tariff_words.returns(analysis.statement))
    if not analysis.design.feasible:
        output.say(words.broken_limits(study, analysis.design))
    output.print_table(tariff_tables.labelled(figures))
    output.say(tariff_words.finance_basis(analysis.statement))
    output.say(words.basis(study))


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
    preview: Preview = False,
    as_json: AsJson = False,
) -> None:
    """Write a report that can be audited, on the fixed design or else the knee."""
    suffix = target.suffix.lower().lstrip(".")
    if suffix not in FORMATS:
        raise InputError(f"{target}: end the report's name with .{', .'.join(FORMATS)}.")
    study = study_from(source, settings, scenario)
    command = shlex.join(["hybrid-planner", *sys.argv[1:]])
    output.warn(report_warnings(study, suffix))
    if study.engine_name == "cascade":
        return cascade.report(study, which, target, command, preview=preview, as_json=as_json)
    design, status = design_from(study, which, nearest=True)
    with output.progress_bar("Writing") as progress:
        write_files({target: build_report(study, design, suffix, command, progress)})
    output.warn(TariffAnalysis(study, design).warnings)
    if as_json:
        output.print_json({"report": str(target), "design": design.to_dict()})
    else:
        output.say(f"Wrote {target}.")
    raise typer.Exit(status)


def _describe(study: Study, design: Design) -> None:
    finance = study.finance
    output.say(words.headline(study, design))
    output.say(
        f"Over {finance.lifetime_years} years at {spell.stated_percent(finance.discount_rate)}, "
        f"it costs {spell.money(design.lifetime_cost, finance.currency)} for "
        f"{spell.energy(design.discounted_energy_kwh)}, both discounted."
    )
    if not design.feasible:
        output.say(words.broken_limits(study, design))
    if study.load is not None:
        output.say(supply_words.service(study, design))
    output.print_table(tables.components(study, design))
