"""The report as an Excel workbook, whose cash flow, tariffs and returns follow its inputs."""

import io

import pandas as pd
import xlsxwriter

from hybrid_core.engines.cascade.result import CascadeResult
from hybrid_core.engines.supply.retail import retail_tariff
from hybrid_core.reporting import tables
from hybrid_core.reporting.presenter import front_presenter, presenter_for
from hybrid_core.reporting.report import assumptions, audit, content
from hybrid_core.reporting.report.blocks import Reportable, Section, Table, Text, printable
from hybrid_core.reporting.report.case import Case
from hybrid_core.reporting.report.cash_flow_sheet import write_cash_flow
from hybrid_core.reporting.report.cost_inputs import IN_THE_STUDY
from hybrid_core.reporting.report.energy_sheet import with_energy_rules, write_energy
from hybrid_core.reporting.report.input_sheet import start_inputs, write_inputs
from hybrid_core.reporting.report.links import in_labels
from hybrid_core.reporting.report.live.model import Model
from hybrid_core.reporting.report.other_costs_sheet import write_other_costs
from hybrid_core.reporting.report.sheet import WHOLE, Sheet, Total

_SUMMARY = [44, 18, 60]
_VALUES = Text("These are values from the run. They do not follow changes on Inputs.", "note")


def workbook(case: Reportable, trail: list[Section]) -> bytes:
    """The presenter's sheets, and then the audit trail."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"title": printable(case.study.name), "author": "Hybrid Planner"})
        checks = presenter_for(case.study).write_sheets(book, case)
        Sheet(book, "Audit", [40, 44, 24, 40]).sections(*checks, *trail)
    return buffer.getvalue()


def write_front_sheets(book: xlsxwriter.Workbook, case: Case) -> list[Section]:
    analysis, study = case.analysis, case.study
    summary = Sheet(book, "Summary", _SUMMARY)
    rows, inputs = write_inputs(book, analysis)
    cash_flow = Sheet(book, "Cash flow", [34, *[16] * 11])
    columns = len(analysis.ledger.energy)
    energy = write_energy(Sheet(book, "Energy", [8, *[18] * max(columns, 5)]), analysis)
    inputs = with_energy_rules(rows, analysis, inputs, energy)
    others = write_other_costs(book, analysis, inputs)
    totals, links = write_cash_flow(cash_flow, analysis, inputs, energy, others)
    retail = retail_tariff(study, case.design)
    model = Model(book, study, analysis.statement, analysis.cost_plus, retail)
    basis = {"discount_rate": inputs.discount_rate, "inflation": inputs.inflation}
    unchanged = (
        f"ABS({cell}*{inputs.price_factor}-{price:.15G})<={1e-9 * price:.3G}"
        for name, cell in inputs.prices.items()
        for price in [analysis.prices_per_kwh[name]]
    )
    model.write(rows, basis | {"life": inputs.lifetime}, links, f"AND({','.join(unchanged)})")
    _summary(summary, case, totals, model.totals)
    for name, sections in front_presenter(case.study).own_sheets(case).items():
        Sheet(book, name, [36, 44, *[16] * 7]).sections(*sections)
    Sheet(book, "Front", [10, *[16] * (8 + 2 * len(case.study.sizes))]).section(_front(case))
    if blocks := content.scenarios(case).blocks:
        widths = [40, *[34] * (len(case.scenarios) + 1)]
        Sheet(book, "Scenarios", widths).section(Section("Scenarios", [_VALUES, *blocks]))
    return [audit.warnings(case), assumptions.section(case.study, case.assumptions)]


def write_plan_sheets(book: xlsxwriter.Workbook, result: CascadeResult) -> None:
    """The live sheets of a cascade's added plant. Without accounts there are none."""
    if (statement := result.statement) is None:
        return
    study, summary = result.study, Sheet(book, "Summary", _SUMMARY)
    fixed = "The plan stays as solved, and so do the added plant's costs, energy and revenue."
    rows, rate, inflation = start_inputs(book, study, fixed)
    life = rows.fixed("Lifetime", study.finance.lifetime_years, "years", WHOLE, IN_THE_STUDY)
    model = Model(book, study, statement, result.cost_plus)
    model.write(rows, {"discount_rate": rate, "inflation": inflation, "life": life}, {})
    summary.title(study.name, 18)
    _live(summary, "The added plant's live figures, which follow Inputs", model.totals)
    for note in result.finance_notes:
        summary.sentence(note)


def _live(sheet: Sheet, title: str, totals: dict[str, Total]) -> None:
    sheet.title(title)
    for label, (formula, value, shown) in totals.items():
        sheet.put(0, label)
        sheet.formula(1, formula, value, num_format=shown, bold=True, align="right")
        sheet.row += 1


def _summary(sheet: Sheet, case: Case, real: dict[str, Total], financed: dict[str, Total]) -> None:
    sheet.title(case.study.name, 18)
    if case.study.notes.summary:
        sheet.sentence(case.study.notes.summary)
    _live(sheet, "The plant's live figures (real), which follow the yellow cells on Inputs", real)
    if case.analysis.is_at_cost:
        sheet.sentence(
            "No price is given, so the price on Inputs starts at the LCOE. The margin and the NPV "
            "mean nothing until you enter your own price there."
        )
    whose = "Live tariffs and returns" + " of the whole business" * (case.study.retail is not None)
    _live(sheet, whose, financed)
    answer = Section("The answer, before any change on Inputs", content.answer(case).blocks)
    for section in (answer, audit.warnings(case)):
        sheet.section(Section(section.title, in_labels(case.study, section.blocks)))


def _front(case: Case) -> Section:
    if case.result.knee is None:
        return Section("The front", [Text(case.result.message)])
    front = tables.readable_designs(case.study, case.result.front)
    front.index = pd.RangeIndex(1, len(front) + 1, name="Design")
    notable = Table("Notable designs (real)", tables.notable_designs(case.result))
    return Section("The front", [_VALUES, notable, Table("Every design on it (real)", front)])
