"""The workbook's costs that are not the same in each year: use, replacements and later plant."""

import numpy as np
import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.economics.ledger import Cost
from hybrid_core.reporting.report.cost_inputs import Schedule, by_use
from hybrid_core.reporting.report.input_sheet import InputCells
from hybrid_core.reporting.report.sheet import WHOLE, Sheet


def write_other_costs(
    book: xlsxwriter.Workbook, analysis: TariffAnalysis, inputs: InputCells
) -> list[dict[Cost, str]]:
    """Returns each year's cells, summed by kind. With no such costs there is no sheet."""
    study, life, renewals = analysis.study, inputs.lifetime, inputs.costs.renewals
    years, used = range(1, 1 + study.finance.lifetime_years), by_use(analysis.ledger)
    own = [schedule for schedule in inputs.costs.schedules if schedule.by_year[1:].any()]
    if not (renewals or own or np.any(list(used.values()))):
        return []
    schedules = [
        Schedule("O&M that follows use", Cost.OM, used[Cost.OM]),
        Schedule("Fuel", Cost.FUEL, used[Cost.FUEL]),
        *own,
    ]
    sheet = Sheet(book, "Other costs", [8, *[18] * max(len(schedules) + 2 * len(renewals), 4)])
    sheet.title(f"Other costs (real {study.finance.currency})")
    sheet.sentence(
        "Fuel and running hours are as simulated. A replacement between two year ends is shared "
        "between them, and salvage is the unused life of the last one."
    )
    if own:
        sheet.sentence(
            "For what is built later, gets cheaper or ages year by year, the yearly sums are "
            "values from the run. They are scaled with its yellow cells on Inputs, if it has any."
        )
    labels = [renewal.label for renewal in renewals]
    kinds = [f"{kind}: {text}" for text in labels for kind in ("Replacements", "Salvage")]
    sheet.headings(["Year", *(schedule.label for schedule in schedules), *kinds])
    sums = []
    # The dates of the replacements stand below the years, under their own title and headings.
    first = sheet.row + len(years) + 3
    count = max((int(len(years) / r.life_years) for r in renewals), default=0) + 1
    for year in years:
        sheet.put(0, year, align="left")
        at, columns = f"A{sheet.row + 1}", []
        for _, kind, by_year, scale in schedules:
            value = as_run = float(by_year[year])
            if kind is Cost.OM:
                as_run /= (1 + study.finance.om_growth_per_year) ** (year - 1)
                scale += f"*(1+{inputs.om_growth})^({at}-1)"
            columns.append((kind, scale and f"{as_run:.15G}{scale}", value))
        for place, renewal in enumerate(renewals, 1):
            dates = ":".join(xl_rowcol_to_cell(r, place, True) for r in (first, first + count - 1))
            apart, lives = f"ABS({dates}-{at})", f"{life}/{renewal.life}"
            for kind, formula in (
                (Cost.REPLACEMENTS, f"SUMPRODUCT(({apart}<1)*(1-{apart}))"),
                (Cost.SALVAGE, f"IF({at}={life},{lives}-ROUNDUP({lives}-0.000000001,0),0)"),
            ):
                paid = analysis.ledger.cost_by_year(
                    kind, component=renewal.component, item=renewal.item
                )
                columns.append((kind, f"{renewal.price}*{formula}", float(paid[0, year])))
        cells: dict[Cost, list[str]] = {}
        for column, (kind, formula, value) in enumerate(columns, 1):
            if formula:
                sheet.formula(column, formula, value, num_format=WHOLE)
            else:
                sheet.put(column, value, num_format=WHOLE)
            cells.setdefault(kind, []).append(sheet.address(column, sheet.row))
        sums.append({kind: "+".join(found) for kind, found in cells.items()})
        sheet.row += 1
    if renewals:
        _write_dates(sheet, inputs, labels, count, len(years))
    return sums


def _write_dates(
    sheet: Sheet, inputs: InputCells, labels: list[str], count: int, years: int
) -> None:
    sheet.title("Year of each replacement (0 if past the lifetime)")
    sheet.headings(["Number", *labels])
    for number in range(1, count + 1):
        sheet.put(0, number, align="left")
        for column, (*_, life, lasts) in enumerate(inputs.costs.renewals, 1):
            at = f"A{sheet.row + 1}"
            formula = f"IF({at}<{inputs.lifetime}/{life}-0.000000001,MAX({at}*{life},1),0)"
            value = max(number * lasts, 1) * (number < years / lasts - 1e-9)
            sheet.formula(column, formula, value, num_format="0.00")
        sheet.row += 1
