"""What a cascade's report says. The formats are those of every other report."""

import io
from contextlib import suppress
from typing import NamedTuple

import pandas as pd

from hybrid_core.common.arrays import Progress, within
from hybrid_core.common.errors import InputError
from hybrid_core.engines.cascade import alternatives, sweeps
from hybrid_core.engines.cascade.firm_front import FirmFront, firm_front
from hybrid_core.engines.cascade.plan import Plan
from hybrid_core.engines.cascade.result import CascadeResult
from hybrid_core.reporting.cascade import charts, tables, words
from hybrid_core.reporting.report import audit
from hybrid_core.reporting.report.blocks import Block, Charts, Report, Section, Table, Text
from hybrid_core.study.model import Study
from hybrid_core.study.save import study_toml


class Extras(NamedTuple):
    """What takes further solves. They are all previews."""

    plans: dict[str, Plan]
    break_even: alternatives.BreakEven | None
    front: FirmFront
    sweeps: dict[str, pd.DataFrame]
    scenarios: dict[str, CascadeResult]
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
    results, faults = sweeps.scenario_previews(study, names, within(progress, 0.7, 1))
    return Extras(plans, cost, front, swept, results, notes + faults)


def build(result: CascadeResult, extras: Extras | None, format: str, command: str) -> bytes:
    study = result.study
    warnings = [*result.warnings, *(extras.faults if extras else ())]
    sections = [
        _answer(result),
        Section(
            "Warnings", [Text(text, "warning") for text in warnings] or [Text("There are none.")]
        ),
        _operation(result),
        *(_further(study, extras) if extras else ()),
        Section("Audit: checks", [Table("Checks on this answer", tables.checks(result.plan))]),
        *audit.sections_for(study, words.basis(result), command, result.sizes),
    ]
    report = Report(study.name, study.notes.summary, sections, study_toml(study))
    # Each format's libraries load only when it is asked for.
    if format == "xlsx":
        return _workbook(report, result)
    if format == "pdf":
        from hybrid_core.reporting.report.pdf import render
    else:
        from hybrid_core.reporting.report.web import render
    return render(report)


def _answer(result: CascadeResult) -> Section:
    blocks: list[Block] = [
        Text(words.headline(result), "lead"),
        Text(f"Preview. {words.PREVIEW}", "warning") if result.is_preview else Text(words.HOURLY),
        Text(words.basis(result), "note"),
        Table("Against hydro alone", tables.against_alone(result)),
    ]
    if result.plan.builds:
        blocks.append(Table("What to build", tables.investments(result)))
    return Section("The answer", [*blocks, Table("How the profit adds up", tables.account(result))])


def _operation(result: CascadeResult) -> Section:
    problem = result.plan.problem
    blocks: list[Block] = [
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
            _pair(*(charts.week(result, place, wet=wet) for wet in (False, True))),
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


def _workbook(report: Report, result: CascadeResult) -> bytes:
    import xlsxwriter

    from hybrid_core.reporting.report.sheet import Sheet

    buffer, hourly = io.BytesIO(), result.hourly
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        results = Sheet(book, "Results", [44, *[16] * 9])
        results.title(report.title, 18)
        results.sentence("These are values from the run. A change to one cell changes no other.")
        hours = Sheet(book, "Hours", [14] * len(hourly.columns))
        checks = Sheet(book, "Audit", [44, 44, 24, 40])
        for section in report.sections:
            (checks if section.title.startswith("Audit") else results).section(section)
        hours.headings(list(hourly.columns))
        hours.cells.freeze_panes(1, 5)
        for column, name in enumerate(hourly):  # its only text is the years' own names
            values = hourly[name] if name == "year" else hourly[name].round(6)
            hours.cells.write_column(1, column, values.tolist())
    return buffer.getvalue()
