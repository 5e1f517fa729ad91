"""The commands that make many runs of one study."""

import json
from typing import Annotated

import typer

from hybrid_core.analysis.lab.contest import USUAL, compare_algorithms
from hybrid_core.analysis.members import member_knees
from hybrid_core.cli import output
from hybrid_core.cli.cluster import Processes, Scheduler
from hybrid_core.cli.options import (
    AsJson,
    ScenarioName,
    Settings,
    StudyName,
    study_from,
    warn_if_long,
)
from hybrid_core.common.errors import InfeasibleError, InputError
from hybrid_core.reporting import risk_words
from hybrid_core.reporting.lab import tables, words
from hybrid_core.reporting.tables import knee_spread
from hybrid_core.reporting.words import basis
from hybrid_core.study.model import Study
from hybrid_core.study.search import EVOLUTIONARY

_SEEDS = 5


def compare(
    source: StudyName,
    algorithms: Annotated[
        str,
        typer.Option(metavar="NAMES", help=f"Joined by commas, or all: {', '.join(EVOLUTIONARY)}."),
    ] = ",".join(USUAL),
    seeds: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=1000, help=f"Runs of each; by default {_SEEDS}."),
    ] = None,
    members: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Run on each of the first N members, not on seeds."),
    ] = None,
    settings: Settings = None,
    scenario: ScenarioName = None,
    processes: Processes = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Grade algorithms side by side. Each run evaluates population × generations designs."""
    if seeds and members:
        raise InputError("Give --seeds or --members, not both.")
    study = study_from(source, settings, scenario)
    names = algorithms.lower().replace(",", " ").split()
    names = list(EVOLUTIONARY) if names == ["all"] else names
    repeats = members or seeds or _SEEDS
    if scheduler is None:
        designs = study.search.population * (study.search.generations or 1)
        warn_if_long(study, len(names) * repeats, processes, designs)
    with output.progress_bar("Comparing") as progress:
        contest = compare_algorithms(
            study,
            names,
            repeats,
            over_members=members is not None,
            progress=progress,
            processes=processes,
            scheduler=scheduler,
        )
    if as_json:
        output.print_json(tables.to_dict(contest) | {"verdict": words.verdict(contest)})
        return
    output.say(words.verdict(contest))
    if contest.front_seekers:
        output.print_table(tables.fronts(contest))
    output.say("The least LCOE that each run found:")
    output.print_table(tables.least_lcoe(contest))
    if len(contest.runs) > 1:
        output.print_table(tables.tests(contest))
    output.say(f"{words.method(contest)}\n{basis(study)}")


def optimise_each_member(
    study: Study, processes: int | None, scheduler: str | None, *, as_json: bool
) -> None:
    with output.progress_bar("Solving each member") as progress:
        knees, members = member_knees(study, progress, processes=processes, scheduler=scheduler)
    if as_json:
        rows = json.loads(knees.to_json(orient="records", double_precision=15))
        output.print_json({"members": members, "knees": rows})
    if knees.empty:
        raise InfeasibleError("No member has a feasible design. Run optimise alone to see why.")
    if not as_json:
        output.say(risk_words.knee_movement(study, knees, members))
        output.print_table(knee_spread(study, knees), turned=True)
        output.say(basis(study))
