"""What a cascade's report says. The formats are those of every other report."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

import pandas as pd

from hybrid_core.analysis.assumptions import Assumption, ranked, unconfirmed
from hybrid_core.common.arrays import Progress, within
from hybrid_core.common.errors import InputError
from hybrid_core.engines.cascade import alternatives, sweeps
from hybrid_core.engines.cascade.firm_front import FirmFront, firm_front
from hybrid_core.engines.cascade.plan import Plan
from hybrid_core.engines.cascade.result import CascadeResult
from hybrid_core.reporting import cost_plus
from hybrid_core.reporting.advice import Lead
from hybrid_core.reporting.cascade import charts, diagram, tables, words
from hybrid_core.reporting.report import assumptions, audit, content
from hybrid_core.reporting.report.blocks import Block, Charts, Section, Table, Text
from hybrid_core.study.model import Study


class Extras(NamedTuple):
    """What takes further solves. They are all previews."""

    plans: dict[str, Plan]
    break_even: alternatives.BreakEven | None
    front: FirmFront
    sweeps: dict[str, pd.DataFrame]
    scenarios: dict[str, CascadeResult]
    assumptions: list[Assumption]
    faults: list[str]


def solve_extras(study: Study, progress: Progress) -> Extras:
    plans, notes = alternatives.compare(study, within(progress, 0, 0.05))
    cost = alternatives.break_even(study, within(progress, 0.05, 0.15))
    front, swept = firm_front(study, within(progress, 0.15, 0.3)), {}
    for place, name in enumerate(sweeps.SWEEPS):
        with suppress(InputError):  # it does not apply to this study
            swept[name] = sweeps.sweep(
                study, name, within(progress, 0.3 + place / 10, 0.4 + place / 10)
            )
    names = [scenario.name for scenario in study.scenarios]
    results, faults = sweeps.scenario_previews(study, names, within(progress, 0.7, 0.8))
    assumed = ranked(study, None, within(progress, 0.8, 1))
    return Extras(plans, cost, front, swept, results, assumed, notes + faults)


class CascadeCase(NamedTuple):
    result: CascadeResult
    extras: Extras | None

    @property
    def study(self) -> Study:
        return self.result.study

    @property
    def sizes(self) -> Mapping[str, float]:
        return self.result.sizes

    @property
    def basis(self) -> str:
        return words.basis(self.result)

    @property
    def assumptions(self) -> list[Assumption]:
        return self.extras.assumptions if self.extras else unconfirmed(self.study)

    @property
    def warnings(self) -> list[str]:
        return [*self.result.warnings, *(self.extras.faults if self.extras else ())]


def sections(case: CascadeCase) -> list[Section]:
    checks = Table("Checks on this answer", tables.checks(case.result.plan))
    return [
        _answer(case.result),
        audit.warnings(case),
        assumptions.section(case.study, case.assumptions),
        _operation(case.result),
        *cost_plus.sections(case.result.cost_plus),
        _finance(case.result),
        *(_further(case.study, case.extras) if case.extras else ()),
        Section("Audit: checks", [checks], is_audit=True),
    ]


def lead(result: CascadeResult) -> list[Block]:
    return Lead(words.headline(result), "", words.limits(result)).first_blocks(result.study)


def cost_plus_notes(result: CascadeResult) -> list[Block]:
    if result.cost_plus is None:
        return [Text(words.NO_COST_PLUS)] if result.study.cost_plus else []
    return [Text(caution, "warning") for caution in result.cost_plus.cautions]


def _answer(result: CascadeResult) -> Section:
    blocks: list[Block] = [
        *lead(result),
        *cost_plus.lead(result.cost_plus),
        *cost_plus_notes(result),
        Text(f"Preview. {words.PREVIEW}", "warning") if result.is_preview else Text(words.HOURLY),
        Text(words.basis(result), "note"),
    ]
    return Section("The answer", [*blocks, *answer_tables(result)])


def answer_tables(result: CascadeResult) -> Iterator[Table]:
    yield Table("Against hydro alone", tables.against_alone(result), is_wide=True)
    if result.plan.builds:
        yield Table("What to build", tables.investments(result))
    yield Table("How the profit adds up", tables.account(result))


def finance_notes(result: CascadeResult) -> list[Block]:
    return [Text(text, "note") for text in result.finance_notes]


def _finance(result: CascadeResult) -> Section:
    if result.statement is None:
        return Section("Project finance", finance_notes(result))
    return content.finance(result.statement, finance_notes(result))


def _operation(result: CascadeResult) -> Section:
    problem = result.plan.problem
    blocks: list[Block] = [
        Charts({"The river": diagram.river(result.plan)}),
        Table(*tables.record_years(result.study)),
        Table("A year's water (million m³)", tables.reservoirs(result.plan)),
        Text(f"The value of water: {words.WATER_VALUE}", "note"),
    ]
    for place, year in enumerate(problem.years):
        blocks += [
            Text(words.year_name(problem, year), "lead"),
            _pair(charts.levels(result, place), charts.water_value(result, place)),
            _pair(*charts.months(result, place)),
            Text(words.spill(result, place), "note"),
            *(_pair(*row) for row in charts.weeks(result, place)),
        ]
    return Section("Operation", blocks)


def _further(study: Study, extras: Extras) -> list[Section]:
    compared = tables.comparison(study, extras.plans, extras.plans.get(alternatives.ALONE))
    choice: list[Block] = [
        Table("Each at its best size", compared),
        Text(words.break_even(study, extras.break_even)),
        Text(words.BREAK_EVEN, "note"),
    ]
    front = charts.firm_front(study, extras.front)
    points = front.data.set_axis(pd.RangeIndex(1, len(front.data) + 1, name="Plan"))
    firm: list[Block] = [
        Text(words.firm_front(study, extras.front)),
        _pair(front),
        Table("Each plan", points),
    ]
    swept: list[Block] = []
    for name, found in extras.sweeps.items():
        both = charts.sweep(study, name, found)
        swept += [
            _pair(*both),
            Table(sweeps.SWEEPS[name].title, both[0].data.rename(index="{:g} %".format)),
        ]
    cases: list[Block] = []
    if extras.scenarios:
        cases.append(Table("Headline figures", tables.scenarios(study, extras.scenarios)))
        studies = {name: result.study for name, result in extras.scenarios.items()}
        cases.append(Table("How each differs from this study", tables.changes(study, studies)))
    parts = {
        "Floating or ground PV": choice,
        "Firm power": firm,
        "Sweeps": swept,
        "Scenarios": cases,
    }
    return [Section(f"{title} (preview)", blocks) for title, blocks in parts.items() if blocks]


def _pair(*both: charts.Chart) -> Charts:
    return Charts({chart.title: chart.figure for chart in both})
