"""The simulated energy that the workbook's formulas read, and the price rules that test it."""

from dataclasses import replace

from xlsxwriter.utility import xl_rowcol_to_cell

from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.economics import revenue
from hybrid_core.reporting import words
from hybrid_core.reporting.presenter import front_presenter
from hybrid_core.reporting.report.cost_inputs import Rows
from hybrid_core.reporting.report.input_sheet import InputCells
from hybrid_core.reporting.report.sheet import FACTOR, PERCENT, WHOLE, Sheet


def write_energy(sheet: Sheet, analysis: TariffAnalysis) -> list[dict[str, list[str]]]:
    """Returns, for each year, each meter's cells: in each period, then in the other hours."""
    study, periods = analysis.study, [period.name for period in analysis.schedule.periods]
    periods.append("other hours" if periods else "all hours")
    sheet.title(f"Energy {front_presenter(study).energy_is} (kWh)")
    sheet.sentence(f"Simulated values: the mean over the lives. {words.basis(study)}")
    items = analysis.ledger.energy
    names = [
        f"{words.label(study, item.meter)}: {periods[-1 if item.period is None else item.period]}"
        for item in items
    ]
    sheet.headings(["Year", *names])
    sheet.cells.freeze_panes(sheet.row, 1)
    years = []
    for year in range(study.finance.lifetime_years):
        sheet.put(0, year + 1, align="left")
        cells: dict[str, list[str]] = {item.meter: [] for item in items}
        for column, item in enumerate(items, 1):
            sheet.put(column, item.stream.by_year[0, year + 1], num_format=WHOLE)
            cells[item.meter].append(f"{sheet.name}!{xl_rowcol_to_cell(sheet.row, column)}")
        years.append(cells)
        sheet.row += 1
    return years


def with_energy_rules(
    rows: Rows, analysis: TariffAnalysis, inputs: InputCells, energy: list[dict[str, list[str]]]
) -> InputCells:
    """A period's factor is paid only if the period has its least share of the life's energy."""
    factors, paid = list(inputs.factors), revenue.period_factors(analysis.ledger, analysis.schedule)

    def in_life(columns: slice) -> str:
        ends = zip(energy[0].values(), energy[-1].values(), strict=True)
        ranges = [
            f"{first}:{last.split('!')[1]}"
            for top, bottom in ends
            for first, last in zip(top[columns], bottom[columns], strict=True)
        ]
        year = f"ROW({ranges[0]})-ROW({ranges[0].split(':')[0]})+1"
        return f"SUMPRODUCT(({year}<={inputs.lifetime})*({'+'.join(ranges)}))"

    for place, period in enumerate(analysis.schedule.periods):
        if not period.min_energy_share:
            continue
        name, share = period.name, float(revenue.period_share(analysis.ledger, place)[0])
        least = rows.input(
            f"Least share of energy: {name}", period.min_energy_share, "", PERCENT, (0, 1)
        )
        formula = f"IFERROR({in_life(slice(place, place + 1))}/{in_life(slice(None))},0)"
        found = rows.fixed(f"Share of energy: {name}", share, "", PERCENT, "", formula)
        formula = f"IF({found}>={least}-0.000000001,{factors[place]},1)"
        note, label = "It is 1 if the least share is missed.", f"Factor paid: {name}"
        factors[place] = rows.fixed(label, paid[place][0], "× the price", FACTOR, note, formula)
    return replace(inputs, factors=factors)
