"""The workbook's Inputs sheet: the rates, costs and prices that its formulas read."""

from dataclasses import dataclass

import numpy as np
import xlsxwriter

from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.common.arrays import Array
from hybrid_core.common.errors import InputError
from hybrid_core.economics.ledger import Cost, Ledger
from hybrid_core.engines import front_engine
from hybrid_core.reporting import words
from hybrid_core.reporting.report.cost_inputs import (
    IN_THE_STUDY,
    CostCells,
    Rows,
    by_use,
    is_scheduled,
    write_costs,
)
from hybrid_core.reporting.report.sheet import FACTOR, PERCENT, PRICE, WHOLE, Sheet
from hybrid_core.search.design import Design, project_figures
from hybrid_core.study.model import Study
from hybrid_core.study.parse import changed

_SAME = 1e-4
"""Closer than this, a shorter run differs from the first years of a longer one in no figure."""


@dataclass(frozen=True)
class InputCells:
    """Addresses, for formulas."""

    discount_rate: str
    inflation: str
    lifetime: str
    om_growth: str
    costs: CostCells
    prices: dict[str, str]
    price_factor: str
    factors: list[str]
    indexed_share: str
    term: str
    after_term_price: str
    further: dict[str, str]
    """By field, the contract's other terms. Only those that it has are there."""


def start_inputs(book: xlsxwriter.Workbook, study: Study, fixed: str) -> tuple[Rows, str, str]:
    """The sheet, and the cells of the discount rate and inflation. `fixed` says what stays."""
    sheet, finance = Sheet(book, "Inputs", [40, 18, 20, 92]), study.finance
    rows = Rows(sheet, finance.currency)
    sheet.title("Inputs")
    sheet.sentence(
        "Change the yellow cells, and no others: the live figures on Summary follow them, and so "
        f"do the sheets that work them out. {fixed} Grey cells are values from the run. "
        "Money is real, at year-0 prices."
    )
    sheet.headings(["Input", "Value", "Unit", "Note"], [False, True, False, False])
    rate = rows.input("Discount rate", finance.discount_rate, "a year, real", PERCENT, (0, 0.5))
    note = "It raises nominal sums, and erodes any part of the price that is not indexed."
    limits = (-0.05, 0.5)
    return (
        rows,
        rate,
        rows.input("Inflation", finance.inflation_rate, "a year", PERCENT, limits, note),
    )


def write_inputs(book: xlsxwriter.Workbook, analysis: TariffAnalysis) -> tuple[Rows, InputCells]:
    study, schedule = analysis.study, analysis.schedule
    added = " Costs and energy are those of the added plant." * study.is_retrofit
    fixed = f"The design and its energy stay as simulated.{added}"
    rows, rate, inflation = start_inputs(book, study, fixed)
    finance, cell, years = study.finance, rows.input, study.finance.lifetime_years
    per_kwh = f"{schedule.currency or finance.currency}/kWh"
    if _can_be_shortened(analysis):
        note = f"Energy was simulated for {years} years, so this can only be shortened."
        lifetime = cell("Lifetime", years, "years", WHOLE, (1, years), note)
    else:
        note = "Another life has other yearly energy or wear: change it in the study."
        lifetime = rows.fixed("Lifetime", years, "years", WHOLE, note)
    growth = cell("O&M growth", finance.om_growth_per_year, "a year, real", PERCENT, (-0.1, 0.2))
    rows.heading("The plant's costs")
    costs = write_costs(rows, analysis)
    rows.heading("The contract")
    if study.retail is not None:
        rows.sheet.sentence("It prices the plant alone, on Cash flow. Customers pay the business.")
    return rows, InputCells(
        rate,
        inflation,
        lifetime,
        growth,
        costs,
        _prices(rows, analysis, per_kwh),
        cell("Price factor", schedule.price_factor, "× every price", FACTOR, (0, 100)),
        [
            cell(f"Factor: {p.name}", p.factor, "× the price", FACTOR, (0, 20))
            for p in schedule.periods
        ],
        cell("Indexed share", schedule.indexed_share, "of the price", PERCENT, (0, 1)),
        cell("Contract term", schedule.term_years or years, "years", WHOLE, (1, 60)),
        cell("Price after the term", schedule.after_term_price_per_kwh or 0, per_kwh, PRICE),
        _further_terms(rows, analysis),
    )


def _further_terms(rows: Rows, analysis: TariffAnalysis) -> dict[str, str]:
    """A royalty's are under `share_` and `per_kw_` with its first year."""
    schedule, cells = analysis.schedule, {}
    for name in ("indexed_years", "escalation_rate", "capacity_payment_per_kw_year"):
        if value := getattr(schedule, name):
            cells[name] = rows.field(schedule, name, value)
    if schedule.escalation_rate:
        cells["escalation"] = rows.choice(schedule, "escalation", schedule.escalation or "compound")
        rises = schedule.escalation_years or 60
        cells["escalation_years"] = rows.field(schedule, "escalation_years", rises)
    for step in schedule.royalties:
        for key, name in (("share", "revenue_share"), ("per_kw", "per_kw_year")):
            prefix = f"Royalty from year {step.from_year}: "
            cells[f"{key}_{step.from_year}"] = rows.field(step, name, getattr(step, name), prefix)
    if schedule.royalties or schedule.capacity_payment_per_kw_year:
        kw = float(analysis.ledger.rated_kw[0])
        cells["kw"] = rows.fixed("Generating capacity", kw, "kW", WHOLE, IN_THE_STUDY)
    return cells


def _prices(rows: Rows, analysis: TariffAnalysis, unit: str) -> dict[str, str]:
    """Before the price factor. A store with no rate of its own follows its source."""
    study, schedule, prices = analysis.study, analysis.schedule, analysis.listed_per_kwh
    sources = {name: analysis.engine.paid_as(schedule, name) for name in prices}
    cells: dict[str, str] = {}
    for name in sorted(prices, key=lambda name: sources[name] != name):
        label = f"Price: {words.label(study, name)}"
        if source := cells.get(sources[name]):
            cells[name] = rows.fixed(label, prices[name], unit, PRICE, "As its source.", source)
        else:
            cells[name] = rows.input(label, prices[name], unit, PRICE, note=schedule.name)
    return cells


def _lives(ledger: Ledger) -> list[float]:
    lives = (cost.life_years for cost in ledger.items(Cost.CAPITAL, Cost.SUNK))
    return [float(life[0]) for life in lives if life is not None]


def _can_be_shortened(analysis: TariffAnalysis) -> bool:
    """Whether shorter runs are this one's first years. They may draw other years, or wear less."""
    study, design, life = analysis.study, analysis.design, analysis.study.finance.lifetime_years

    def simulated(run: Design, years: int) -> Array:
        ledger = project_figures(run).ledger
        by_year = [ledger.energy_by_year_kwh[0], *by_use(ledger).values()]
        return np.concatenate([*(values[: 1 + years] for values in by_year), _lives(ledger)])

    if any(is_scheduled(analysis, name) for name in study.project):
        return False
    for years in {life - 1, life // 2, life // 3} - {0}:
        try:
            shorter = front_engine(changed(study, {"finance.lifetime_years": years})).evaluate(
                design.sizes
            )
        except InputError:
            return False
        if not np.allclose(simulated(shorter, years), simulated(design, years), rtol=_SAME):
            return False
    return True
