"""What the commands do for a cascade."""

from pathlib import Path

import typer

from hybrid_core.cli import output
from hybrid_core.cli.options import INFEASIBLE
from hybrid_core.common.errors import InfeasibleError, InputError
from hybrid_core.common.writing import write_files
from hybrid_core.engines.cascade import run
from hybrid_core.engines.cascade.result import CascadeResult
from hybrid_core.reporting.cascade import tables, words
from hybrid_core.study.model import Study

NO_TARIFF = (
    "A cascade sells as its [market] says, and has no tariff schedule. Use optimise for its "
    "profit, and with --json for the LCOE of the added plant."
)


def solved(study: Study, *, preview: bool, as_json: bool) -> CascadeResult:
    try:
        with output.progress_bar("Solving") as progress:
            result = (run.preview if preview else run.solve_hourly)(study, progress)
    except InfeasibleError as fault:
        if as_json:
            nothing = ("profit_per_year", "hydro_only_profit_per_year", "capacity_kw", "firm_kw")
            output.print_json(dict.fromkeys(nothing) | {"feasible": False, "message": str(fault)})
        output.tell(fault)
        raise typer.Exit(INFEASIBLE) from None
    output.warn(result.warnings)
    return result


def optimise(study: Study, *, preview: bool, as_json: bool) -> None:
    result = solved(study, preview=preview, as_json=as_json)
    if as_json:
        output.print_json(result.to_dict())
        return
    output.say(words.headline(result))
    output.print_table(tables.against_alone(result), turned=True)
    if result.plan.builds:
        output.print_table(tables.investments(result))
    output.print_table(tables.account(result))
    output.say(
        f"{'Preview. ' * result.is_preview}{words.status(result)} It took {result.seconds:.1f} s."
    )
    output.say(words.basis(result))


def report(
    study: Study, which: str, target: Path, command: str, *, preview: bool, as_json: bool
) -> None:
    from hybrid_core.reporting.cascade.report import build, solve_extras

    if which != "knee":
        raise InputError("--design: a cascade has one best plan. To fix a size, use --set.")
    result = solved(study, preview=preview, as_json=as_json)
    output.tell("Solving the comparison, sweeps and scenarios: a minute or two.")
    with output.progress_bar("Writing") as progress:
        extras = solve_extras(study, progress)
    write_files({target: build(result, extras, target.suffix.lower()[1:], command)})
    if as_json:
        output.print_json({"report": str(target), "design": result.to_dict()})
    else:
        output.say(f"Wrote {target}.")
