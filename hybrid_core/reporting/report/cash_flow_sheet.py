"""The real cash flow as formulas. Each is stored with the engine's own value for it."""

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.common.arrays import Array
from hybrid_core.economics.ledger import RUNNING, Cost
from hybrid_core.economics.revenue import real_value
from hybrid_core.reporting.report.input_sheet import InputCells
from hybrid_core.reporting.report.live.real_sums import Links
from hybrid_core.reporting.report.sheet import (
    FACTOR,
    NO_ENERGY,
    PRICE,
    TWO_CURRENCIES,
    WHOLE,
    Sheet,
    Total,
)

_FIRST_TOTAL_ROW = 3
_YEAR_0_ROW = 13
"""Rows as the spreadsheet numbers them."""
_REVENUE = {"real_contract": "+", "real_after_term": "+", "real_fixed": "+", "royalty": "-"}
_SIGNS = _REVENUE | {"real_capex": "-", "running": "-"}
_LINKED = (
    *(f"real_{kind}" for kind in (Cost.CAPITAL, *RUNNING)),
    *("kwh", "indexed_kwh", "real_contract", "real_after_term", "real_fixed"),
    *("royalty_share", "real_fixed_royalty"),
)


def write_cash_flow(
    sheet: Sheet,
    analysis: TariffAnalysis,
    inputs: InputCells,
    energy: list[dict[str, list[str]]],
    others: list[dict[Cost, str]],
) -> tuple[dict[str, Total], Links]:
    """Returns the totals by label and the plant's real sums, as formulas for other sheets."""
    sheet.title("Cash flow")
    sheet.sentence(
        f"Live formulas on Inputs and Energy. Sums are real {analysis.study.finance.currency}, "
        "before tax and debt. Capital starts at year 0. Each sum falls at the end of its year."
    )
    columns = _columns(analysis, "Running costs" if others else "O&M")
    letters = {key: xl_col_to_name(place) for place, key in enumerate(columns, 1)}
    totals = {}
    sheet.row = _FIRST_TOTAL_ROW - 1
    for label, (formula, value, shown) in _totals(analysis, letters).items():
        sheet.put(0, label, bold=True)
        sheet.formula(1, formula, value, num_format=shown, bold=True, align="right")
        totals[label] = (sheet.address(1, sheet.row), value, shown)
        sheet.row += 1

    sheet.row = _YEAR_0_ROW - 2
    sheet.headings(["Year", *(heading for heading, *_ in columns.values())])
    years = []
    for year in range(1 + len(energy)):
        sheet.put(0, year, align="left")
        cells = {
            key: f"{letter}{sheet.row + 1}" for key, letter in (letters | {"year": "A"}).items()
        }
        other = others[year - 1] if others and year else {}
        formulas = _formulas(analysis, year, inputs, energy[year - 1], other)
        net = "".join(f"{sign}{{{key}}}" for key, sign in _SIGNS.items() if key in columns)
        formulas |= {"net": net.removeprefix("+"), "present": "{net}*{factor}"}
        for column, (key, (_, values, shown)) in enumerate(columns.items(), 1):
            if key in formulas:
                formula = formulas[key].format_map(cells)
                sheet.formula(column, formula, float(values[year]), num_format=shown)
        cells = {key: sheet.prefix + cell for key, cell in cells.items()}
        years.append(
            {
                key: cells[key] if key in columns else formulas[key].format_map(cells)
                for key in _LINKED
                if key in formulas
            }
        )
        sheet.row += 1
    return totals, {key: [year.get(key, "0") for year in years] for key in _LINKED}


def _formulas(
    analysis: TariffAnalysis,
    year: int,
    inputs: InputCells,
    energy: dict[str, list[str]],
    other: dict[Cost, str],
) -> dict[str, str]:
    """By key, in which {key} stands for that column's cell. Some are only for other sheets."""
    found = {"factor": f"1/(1+{inputs.discount_rate})^{{year}}"}
    if year == 0:
        return found | {"real_capex": "+".join(inputs.costs.capital)}

    def in_life(formula: str) -> str:
        return f"IF({{year}}<={inputs.lifetime},{formula},0)"

    weights, further = [*(f"*{cell}" for cell in inputs.factors), ""], inputs.further
    weighted = {
        name: "+".join(map("".join, zip(cells, weights, strict=True)))
        for name, cells in energy.items()
    }
    paid = "+".join(f"{inputs.prices[name]}*({kwh})" for name, kwh in weighted.items())
    worth = f"{{value}}*{inputs.price_factor}"
    om = f"({'+'.join(inputs.costs.om) or 0})*(1+{inputs.om_growth})^({{year}}-1)"
    found |= {
        "kwh": in_life(
            "+".join(f"SUM({cells[0]}:{cells[-1].split('!')[1]})" for cells in energy.values())
        ),
        "value": _real_value(inputs),
        "real_contract": in_life(f"{worth}*({paid})"),
        "indexed_kwh": in_life(f"{worth}*({'+'.join(weighted.values())})"),
        "real_after_term": f"IF({{year}}>{inputs.term},{{kwh}}*{inputs.after_term_price},0)",
        "running": in_life("+".join([om, *(other[kind] for kind in RUNNING if kind in other)])),
        **{f"real_{kind}": in_life(cells) for kind, cells in other.items()},
        "real_om": in_life(f"{om}+{other[Cost.OM]}") if other else "{running}",
    }
    gross = "{real_contract}+{real_after_term}"
    if payment := further.get("capacity_payment_per_kw_year"):
        found["real_fixed"] = in_life(f"{worth}*{payment}*{further['kw']}")
        gross += "+{real_fixed}"
    begun = [step.from_year for step in analysis.schedule.royalties if step.from_year <= year]
    if begun:
        share, per_kw = further[f"share_{max(begun)}"], further[f"per_kw_{max(begun)}"]
        fixed = in_life(f"{per_kw}*{further['kw']}/(1+{inputs.inflation})^{{year}}")
        found |= {"royalty_share": share, "real_fixed_royalty": fixed}
        found["royalty"] = f"{share}*({gross})+{fixed}"
    return found


def _real_value(inputs: InputCells) -> str:
    """As `revenue.real_value`."""
    further, inflation = inputs.further, f"(1+{inputs.inflation})"
    indexed, rest = inputs.indexed_share, f"(1-{inputs.indexed_share})"
    if until := further.get("indexed_years"):
        indexed += f"*{inflation}^MIN({until}-{{year}},0)"
    if rate := further.get("escalation_rate"):
        rises = f"MIN({{year}}-1,{further['escalation_years']})"
        rest += f'*IF({further["escalation"]}="simple",1+{rate}*{rises},(1+{rate})^{rises})'
    return f"IF({{year}}<={inputs.term},{indexed}+{rest}/{inflation}^{{year}},0)"


def _columns(analysis: TariffAnalysis, running: str) -> dict[str, tuple[str, Array, str]]:
    """From column B, by key: a heading, values from year 0, and their number format."""
    ledger, paid, schedule = analysis.ledger, analysis.earnings, analysis.schedule
    capital, later = ledger.cost_by_year(Cost.CAPITAL)[0], ledger.cost_by_year(*RUNNING)[0]
    net, value = paid.revenue[0] - capital - later, real_value(schedule, analysis.study.finance)
    columns = {
        "factor": ("Discount factor", ledger.discount_factors, FACTOR),
        "kwh": ("Energy (kWh)", ledger.energy_by_year_kwh[0], WHOLE),
        "value": ("Real value of the contract price", value, FACTOR),
        "real_contract": ("Revenue under the contract", paid.contract[0], WHOLE),
        "real_after_term": ("Revenue after the term", paid.after_term[0], WHOLE),
    }
    if schedule.capacity_payment_per_kw_year:
        columns["real_fixed"] = ("Capacity payment", np.ravel(paid.fixed), WHOLE)
    if schedule.royalties:
        columns["royalty"] = ("Royalties", paid.royalty[0], WHOLE)
    return columns | {
        "real_capex": ("Capital", capital, WHOLE),
        "running": (running, later, WHOLE),
        "net": ("Cash flow", net, WHOLE),
        "present": ("Present value", net * ledger.discount_factors, WHOLE),
    }


def _totals(analysis: TariffAnalysis, letters: dict[str, str]) -> dict[str, Total]:
    project, finance = analysis.project, analysis.study.finance
    money, per_kwh = finance.currency, f"{finance.currency}/kWh"
    cost, kwh, revenue, lcoe, blended = (f"B{_FIRST_TOTAL_ROW + place}" for place in range(5))

    def years(key: str) -> str:
        return f"{letters[key]}{_YEAR_0_ROW}:{letters[key]}{_YEAR_0_ROW + finance.lifetime_years}"

    def discounted(signs: dict[str, str], value: float) -> Total:
        found = (key for key in signs if key in letters)
        sums = "".join(f"{signs[key]}SUMPRODUCT({years('factor')},{years(key)})" for key in found)
        return sums.removeprefix("+"), value, WHOLE

    def price(formula: str, value: float) -> Total:
        stored = value if project.discounted_energy_kwh else NO_ENERGY
        return f'IF({kwh}>0,{formula},"{NO_ENERGY}")', stored, PRICE

    def priced(total: Total) -> Total:
        """Across two currencies, only the totals that need no price are stated."""
        withheld = (f'"{TWO_CURRENCIES}"', TWO_CURRENCIES, WHOLE)
        return withheld if analysis.currencies_differ else total

    return {
        f"Lifetime cost ({money})": discounted(
            {"real_capex": "+", "running": "+"}, project.lifetime_cost
        ),
        "Discounted energy (kWh)": discounted({"kwh": "+"}, project.discounted_energy_kwh),
        f"Discounted revenue ({money})": priced(discounted(_REVENUE, analysis.discounted_revenue)),
        f"LCOE ({per_kwh})": price(f"{cost}/{kwh}", project.lcoe_per_kwh),
        f"Blended tariff ({per_kwh})": priced(price(f"{revenue}/{kwh}", analysis.blended_per_kwh)),
        f"Adoption margin ({per_kwh})": priced(price(f"{blended}-{lcoe}", analysis.margin_per_kwh)),
        f"NPV before tax ({money})": priced((f"SUM({years('present')})", analysis.npv, WHOLE)),
    }
