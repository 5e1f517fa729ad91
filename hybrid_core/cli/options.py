"""The options that commands share, and what they stand for."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Annotated, Any, NamedTuple

import typer

from hybrid_core.cli import output
from hybrid_core.common.errors import AmbiguousFileError, InfeasibleError, InputError
from hybrid_core.common.threads import CORES
from hybrid_core.engines import engine_for
from hybrid_core.engines.suited import load_study
from hybrid_core.reporting.presenter import presenter_for
from hybrid_core.study.load import parse_setting
from hybrid_core.study.model import Study
from hybrid_core.study.parse import parse_section
from hybrid_core.study.read_options import ReadOptions
from hybrid_core.study.scenarios import scenario_study

BAD_INPUT, INFEASIBLE = 2, 3

StudyName = Annotated[
    str, typer.Argument(metavar="STUDY", help="A study file (.toml or .zip), or an example's name.")
]


Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="FIELD=VALUE", help="Set a field, such as hydro.units=2. May be repeated."
    ),
]


ScenarioName = Annotated[
    str | None, typer.Option("--scenario", metavar="NAME", help="Run one of the study's scenarios.")
]


DesignChoice = Annotated[
    str,
    typer.Option(
        "--design",
        metavar="WHICH",
        help="knee, recommended, least_lcoe, cheapest, largest, developer (exporting) or "
        "weighted (with a load); or sizes joined by commas.",
    ),
]


Answers = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="OPTION=VALUE", help="Answer a question about the file."),
]


Preview = Annotated[
    bool, typer.Option("--preview", help="Solve a cascade on typical days, in a second or two.")
]


AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def study_from(source: str, settings: list[str] | None, scenario: str | None) -> Study:
    """`--set` has the last word, over a scenario too."""
    if scenario is None:
        return load_study(source, values_from(settings))
    return load_study(scenario_study(load_study(source), scenario), values_from(settings))


def optimised(study: Study, *, preview: bool, as_json: bool) -> Any:
    """The engine's result, with a progress bar, and a warning first if it will take long."""
    warn_if_long(study)
    try:
        with output.progress_bar("Solving") as progress:
            return engine_for(study).optimise(progress, preview=preview)
    except InfeasibleError as fault:
        if as_json and (keys := presenter_for(study).infeasible_keys):
            output.print_json(dict.fromkeys(keys) | {"feasible": False, "message": str(fault)})
        raise


class Chosen(NamedTuple):
    design: Any
    status: int
    result: Any
    """None if the choice took no search."""


def design_from(
    study: Study, which: str, *, as_json: bool, preview: bool = False, nearest: bool = False
) -> Chosen:
    """With `nearest`, a cap that nothing meets still gives a design."""
    optimise = cache(lambda: optimised(study, preview=preview, as_json=as_json))
    design, failure = presenter_for(study).choose(which, optimise)
    if not failure:
        return Chosen(design, 0, optimise() if optimise.cache_info().currsize else None)
    output.tell(failure)
    if not nearest or design is None:
        raise typer.Exit(INFEASIBLE)
    return Chosen(design, INFEASIBLE, None)


def warn_if_long(
    study: Study, searches: int = 1, processes: int | None = 1, designs: int | None = None
) -> None:
    """Before so many searches start, on one process for each core if `processes` is None."""
    rounds = math.ceil(searches / min(processes or CORES, CORES))
    # An estimate is no reason to stop: a batch's rows may mend its base study.
    with suppress(InputError):
        output.warn(filter(None, [engine_for(study).long_search_warning(rounds, designs)]))


def values_from(settings: list[str] | None) -> dict[str, object]:
    return dict(map(parse_setting, settings or []))


@contextmanager
def answered(kind: type[ReadOptions], settings: list[str] | None) -> Iterator[ReadOptions]:
    """The reading options that `--set` gives. A file's question comes back as what to set."""
    # The study's own spelling, river.unit, works here too.
    answers = {key.rpartition(".")[2]: value for key, value in values_from(settings).items()}
    try:
        yield parse_section(kind, answers)
    except AmbiguousFileError as error:
        raise InputError(
            error.with_remedy(
                f"it with --set {error.option}=VALUE" + ("," if error.choices else "")
            )
        ) from None
