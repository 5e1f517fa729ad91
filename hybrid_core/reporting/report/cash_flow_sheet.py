"""The real cash flow as formulas. Each is stored with the engine's own value for it."""

from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.common.arrays import Array
from hybrid_core.economics.ledger import RUNNING, Cost
from hybrid_core.economics.revenue import real_value
from hybrid_core.reporting.report.input_sheets import InputCells
from hybrid_core.reporting.report.sheet import FACTOR, PRICE, WHOLE, Sheet

NO_ENERGY, _TWO_CURRENCIES = "no energy", "currencies differ"
_FIRST_TOTAL_ROW = 3
_YEAR_0_ROW = 13
"""Rows as the spreadsheet numbers them."""

Total = tuple[str, float | str, str]
"""A formula, its value and its number format."""


def write_cash_flow(
    sheet: Sheet,
    analysis: TariffAnalysis,
    inputs: InputCells,
    energy: list[dict[str, list[str]]],
    others: list[str],
) -> dict[str, Total]:
    """Returns the totals by label, with formulas that other sheets can use."""
    sheet.title("Cash flow")
    sheet.sentence(
        f"Live formulas on Inputs and Energy. Sums are real {analysis.study.finance.currency}, "
        "before tax and debt. Capital falls at year 0, and the rest at the end of each year."
    )
    links = {}
    sheet.row = _FIRST_TOTAL_ROW - 1
    for label, (formula, value, shown) in _totals(analysis).items():
        sheet.put(0, label, bold=True)
        sheet.formula(1, formula, value, num_format=shown, bold=True, align="right")
        links[label] = (sheet.address(1, sheet.row), value, shown)
        sheet.row += 1

    columns = _columns(analysis, "Running costs" if others else "O&M")
    sheet.row = _YEAR_0_ROW - 2
    sheet.headings(["Year", *columns])
    for year, cells in enumerate([None, *energy]):
        sheet.put(0, year, align="left")
        other = others[year - 1] if others else ""
        pairs = zip(_formulas(sheet.row + 1, inputs, cells, other), columns.values(), strict=True)
        for column, (formula, (values, shown)) in enumerate(pairs, 1):
            if formula:
                sheet.formula(column, formula, float(values[year]), num_format=shown)
        sheet.row += 1
    return links


def _formulas(
    row: int, inputs: InputCells, energy: dict[str, list[str]] | None, other: str
) -> list[str]:
    """Columns B to J. Year 0 has no energy."""
    year = f"A{row}"
    factor = f"1/(1+{inputs.discount_rate})^{year}"
    net = [f"E{row}+F{row}-G{row}-H{row}", f"I{row}*B{row}"]
    if energy is None:
        return [factor, "", "", "", "", "+".join(inputs.capital), "", *net]

    def in_life(formula: str) -> str:
        return f"IF({year}<={inputs.lifetime},{formula},0)"

    weights = [*(f"*{cell}" for cell in inputs.factors), ""]
    paid = "+".join(
        f"{inputs.prices[name]}*({'+'.join(map(''.join, zip(cells, weights, strict=True)))})"
        for name, cells in energy.items()
    )
    share, grown = inputs.indexed_share, f"(1+{inputs.om_growth})^({year}-1)"
    return [
        factor,
        in_life(
            "+".join(f"SUM({cells[0]}:{cells[-1].split('!')[1]})" for cells in energy.values())
        ),
        f"IF({year}<={inputs.term},{share}+(1-{share})/(1+{inputs.inflation})^{year},0)",
        in_life(f"D{row}*{inputs.price_factor}*({paid})"),
        f"IF({year}>{inputs.term},C{row}*{inputs.after_term_price},0)",
        "",
        in_life(f"({'+'.join(inputs.om) or 0})*{grown}" + (f"+SUM({other})" if other else "")),
        *net,
    ]


def _columns(analysis: TariffAnalysis, running: str) -> dict[str, tuple[Array, str]]:
    """Columns B to J by heading: values from year 0, and their number format."""
    ledger, paid = analysis.ledger, analysis.earnings
    capital, later = ledger.cost_by_year(Cost.CAPITAL)[0], ledger.cost_by_year(*RUNNING)[0]
    net, value = (
        paid.revenue[0] - capital - later,
        real_value(analysis.schedule, analysis.study.finance),
    )
    return {
        "Discount factor": (ledger.discount_factors, FACTOR),
        "Energy (kWh)": (ledger.energy_by_year_kwh[0], WHOLE),
        "Real value of the contract price": (value, FACTOR),
        "Revenue under the contract": (paid.contract[0], WHOLE),
        "Revenue after the term": (paid.after_term[0], WHOLE),
        "Capital": (capital, WHOLE),
        running: (later, WHOLE),
        "Cash flow": (net, WHOLE),
        "Present value": (net * ledger.discount_factors, WHOLE),
    }


def _totals(analysis: TariffAnalysis) -> dict[str, Total]:
    project, finance = analysis.project, analysis.study.finance
    money, per_kwh = finance.currency, f"{finance.currency}/kWh"
    cost, kwh, revenue, lcoe, blended = (f"B{_FIRST_TOTAL_ROW + place}" for place in range(5))

    def years(column: str) -> str:
        return f"{column}{_YEAR_0_ROW}:{column}{_YEAR_0_ROW + finance.lifetime_years}"

    def discounted(columns: str, value: float) -> Total:
        return "+".join(f"SUMPRODUCT({years('B')},{years(c)})" for c in columns), value, WHOLE

    def price(formula: str, value: float) -> Total:
        stored = value if project.discounted_energy_kwh else NO_ENERGY
        return f'IF({kwh}>0,{formula},"{NO_ENERGY}")', stored, PRICE

    def priced(total: Total) -> Total:
        """Across two currencies, only the totals that need no price are stated."""
        withheld = (f'"{_TWO_CURRENCIES}"', _TWO_CURRENCIES, WHOLE)
        return withheld if analysis.currencies_differ else total

    return {
        f"Lifetime cost ({money})": discounted("GH", project.lifetime_cost),
        "Discounted energy (kWh)": discounted("C", project.discounted_energy_kwh),
        f"Discounted revenue ({money})": priced(discounted("EF", analysis.discounted_revenue)),
        f"LCOE ({per_kwh})": price(f"{cost}/{kwh}", project.lcoe_per_kwh),
        f"Blended tariff ({per_kwh})": priced(price(f"{revenue}/{kwh}", analysis.blended_per_kwh)),
        f"Adoption margin ({per_kwh})": priced(price(f"{blended}-{lcoe}", analysis.margin_per_kwh)),
        f"NPV before tax ({money})": priced((f"SUM({years('J')})", analysis.npv, WHOLE)),
    }
