"""The options that commands share, and what they stand for."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Annotated

import typer

from hybrid_core.cli import output
from hybrid_core.common.errors import AmbiguousFileError, InputError, nearest_hint
from hybrid_core.common.threads import CORES
from hybrid_core.engines import engine_for, front_engine
from hybrid_core.reporting import tables
from hybrid_core.search.design import Design
from hybrid_core.search.result import nearest_design
from hybrid_core.study.load import load_study, parse_setting
from hybrid_core.study.model import Study
from hybrid_core.study.parse import parse_section
from hybrid_core.study.read_options import ReadOptions
from hybrid_core.study.scenarios import scenario_study

BAD_INPUT, INFEASIBLE = 2, 3
_DEVELOPER = "developer"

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
        help="knee, least_lcoe, cheapest, largest, developer (exporting) or weighted (with a "
        "load); or sizes joined by commas.",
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


def design_from(study: Study, which: str, *, nearest: bool = False) -> tuple[Design, int]:
    """The design, and the exit status. With `nearest`, a cap that nothing meets still gives one."""
    if "=" in which:
        return front_engine(study).evaluate(dict(map(parse_setting, which.split(",")))), 0
    if which not in (known := (*tables.roles(study), *[_DEVELOPER] * (study.load is None))):
        raise InputError(f'--design: "{which}" is not known. {nearest_hint(which, known)}')
    if not any(size.free for size in study.sizes.values()):
        return front_engine(study).evaluate(), 0
    warn_if_long(study)
    with output.progress_bar("Searching") as progress:
        result = front_engine(study).optimise(progress)
    if result.knee is None:
        output.tell(result.message)
        if nearest and (design := nearest_design(result)):
            return design, INFEASIBLE
        raise typer.Exit(INFEASIBLE)
    if which == _DEVELOPER and (design := front_engine(study).developers_choice()):
        return design, 0
    if which == _DEVELOPER:
        raise InputError("--design: a developer's choice needs a [tariff] or a cap. Give one.")
    return getattr(result, which), 0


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
            error.with_remedy(f"it with --set {error.option}=VALUE" + "," * bool(error.choices))
        ) from None
