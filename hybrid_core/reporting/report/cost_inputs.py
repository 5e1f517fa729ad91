"""The rows of the workbook's Inputs sheet, and those that hold a plant's costs."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.common.arrays import Array
from hybrid_core.economics.costing import FIXED, VARIABLE
from hybrid_core.economics.ledger import Cost, CostItem, Ledger
from hybrid_core.reporting import words
from hybrid_core.reporting.report.sheet import CHANGEABLE, PERCENT, PRICE, STORED, WHOLE, Sheet
from hybrid_core.study.component import Component
from hybrid_core.study.fields import FRACTION, Section

IN_THE_STUDY = "A value: change it in the study."
_ANY = (0, 1e18)
_SCHEDULED = {
    Cost.CAPITAL: "Later capital",
    Cost.REPLACEMENTS: "Replacements",
    Cost.SALVAGE: "Salvage",
}


class Renewal(NamedTuple):
    component: str
    item: str | None
    """None if the whole component is renewed at once."""
    label: str
    price: str
    life: str
    life_years: float


class Schedule(NamedTuple):
    """A cost whose years come from the run."""

    label: str
    kind: Cost
    by_year: Array
    """From year 0."""
    scale: str = ""
    """The end of a formula that keeps it in proportion to cells of Inputs."""


@dataclass
class CostCells:
    capital: list[str] = field(default_factory=list)
    om: list[str] = field(default_factory=list)
    renewals: list[Renewal] = field(default_factory=list)
    schedules: list[Schedule] = field(default_factory=list)


@dataclass(frozen=True)
class Rows:
    sheet: Sheet
    currency: str

    def heading(self, text: str) -> None:
        self.sheet.title(text, 11)

    def field(
        self, table: Section, name: str, value: float, prefix: str = "", note: str = ""
    ) -> str:
        """A yellow cell for a field of the study, with its label, unit, limits and help."""
        spec, is_whole = table.spec(name), int in table.types(name)
        unit = "" if spec.unit == FRACTION else spec.unit.replace("{currency}", self.currency)
        shown = WHOLE if is_whole else PRICE if unit.endswith("kWh") else "#,##0.00"
        limits = min(spec.least or 0, value), spec.most or _ANY[1]
        shown = PERCENT if spec.unit == FRACTION else shown
        label, note = prefix + spec.label, note or spec.help
        return self.input(label, value, unit, shown, limits, note, is_whole)

    def choice(self, table: Section, name: str, value: str) -> str:
        """A yellow cell with a list of the field's options, spelt with spaces."""
        sheet, spec = self.sheet, table.spec(name)
        listed = [option.replace("_", " ") for option in table.choices(name)]
        allowed = {"validate": "list", "source": listed}
        sheet.cells.data_validation(sheet.row, 1, sheet.row, 1, allowed)
        sheet.put(1, value.replace("_", " "), align="right", **CHANGEABLE)
        return self._end(spec.label, "", spec.help)

    def input(
        self,
        label: str,
        value: float,
        unit: str,
        shown: str = WHOLE,
        limits: tuple[float, float] = _ANY,
        note: str = "",
        is_whole: bool = False,
    ) -> str:
        """A yellow cell. Changed, it must give what the engine gives for that change."""
        sheet = self.sheet
        allowed = {
            "validate": "integer" if is_whole or unit == "years" else "decimal",
            "criteria": "between",
            "minimum": limits[0],
            "maximum": limits[1],
            "error_message": f"Give a number from {limits[0]:g} to {limits[1]:g}.",
        }
        sheet.cells.data_validation(sheet.row, 1, sheet.row, 1, allowed)
        sheet.put(1, value, num_format=shown, **CHANGEABLE)
        return self._end(label, unit, note)

    def fixed(
        self, label: str, value: float, unit: str, shown: str, note: str = "", formula: str = ""
    ) -> str:
        if formula:
            self.sheet.formula(1, formula, value, num_format=shown)
        else:
            self.sheet.put(1, value, num_format=shown, **STORED)
        return self._end(label, unit, note)

    def _end(self, label: str, unit: str, note: str) -> str:
        sheet = self.sheet
        sheet.put(0, label, text_wrap=True)
        sheet.put(2, unit, indent=1)
        sheet.put(3, note, italic=True, text_wrap=True)
        sheet.end_row([label, "", "", note], sheet.widths)
        return sheet.address(1, sheet.row - 1)


def by_use(ledger: Ledger) -> dict[Cost, Array]:
    """For each year from 0, the costs that follow from the simulation."""
    return {kind: ledger.cost_by_year(kind, item=VARIABLE)[0] for kind in (Cost.OM, Cost.FUEL)}


def is_scheduled(analysis: TariffAnalysis, name: str) -> bool:
    """Whether a component is added to, gets cheaper or wears unevenly, so that one price and one
    life do not give its costs."""
    study, part = analysis.study, analysis.study.components[name]
    later = analysis.ledger.cost_by_year(Cost.CAPITAL, Cost.SUNK, component=name)[0, 1:]
    upkeep = analysis.ledger.cost_by_year(Cost.OM, component=name, item=FIXED)[0, 1:]
    upkeep = upkeep / (1 + study.finance.om_growth_per_year) ** np.arange(len(upkeep))
    falls = part.price_fall_per_year and part.used_by(study.engine_name, "price_fall_per_year")
    return bool(later.any() or not np.allclose(upkeep, upkeep[0]) or falls or part.ages_yearly)


def write_costs(rows: Rows, analysis: TariffAnalysis) -> CostCells:
    cells, money = CostCells(), analysis.study.finance.currency
    for name in analysis.study.project:
        _component(rows, analysis, name, cells)
    site = analysis.ledger.only(()).cost_by_year(Cost.CAPITAL)[0]
    note = "The fixed cost and the line."
    cells.capital.append(rows.input("Site capital", float(site[0]), money, note=note))
    cells.schedules.append(Schedule("Cost of coming back", Cost.CAPITAL, site))
    return cells


def _component(rows: Rows, analysis: TariffAnalysis, name: str, cells: CostCells) -> None:
    study, ledger, scheduled = analysis.study, analysis.ledger, is_scheduled(analysis, name)
    part, text, money = study.components[name], words.label(study, name), study.finance.currency
    bought = ledger.items(Cost.CAPITAL, Cost.SUNK, component=name)
    bought = [cost for cost in bought if cost.stream.timing[0, 0]]
    price = float(ledger.cost_in_year(0, Cost.CAPITAL, Cost.SUNK, component=name)[0])
    upkeep = ledger.cost_by_year(Cost.OM, component=name, item=FIXED)[0]
    share = getattr(part, "om_fraction", None)

    def schedule(label: str, item: str | None = None, scale: str = "", again: str = "") -> None:
        for kind, title in _SCHEDULED.items():
            by_year = ledger.cost_by_year(kind, component=name, item=item)[0]
            own = scale + again * (kind is not Cost.CAPITAL)
            cells.schedules.append(Schedule(f"{title}: {label}", kind, by_year, own))

    if not price and (scheduled or not (upkeep[1] or analysis.design.capacity_kw[name])):
        schedule(text)
        cells.schedules.append(Schedule(f"O&M: {text}", Cost.OM, upkeep))
        return
    lives = {c.item: float(c.life_years[0]) for c in bought if c.life_years is not None}
    title = f"{'Price when new' if part.existing else 'Capital'}: {text}"
    note = "It is sunk, but sets the O&M or the replacements." if part.existing else ""
    note = "That of year 0. Later purchases stay in proportion to it." if scheduled else note
    if items := _item_cells(rows, part, bought, title):
        cost = rows.fixed(title, price, money, WHOLE, note, "+".join(items.values()))
    elif not part.existing or share is not None or lives or scheduled:
        cost = rows.input(title, price, money, note=note)
    if not part.existing:
        cells.capital.append(cost)
    om, first = "", float(upkeep[1])
    if share is not None and np.isclose(share * price, first) and (first or not scheduled):
        rate = rows.input(f"O&M share: {text}", share, "of capital, a year", PERCENT, (0, 1))
        om = rows.fixed(f"O&M: {text}", first, f"{money} a year", WHOLE, "", f"{rate}*{cost}")
    elif first:
        om = rows.input(f"O&M: {text}", first, f"{money} a year")
    fraction, again = part.replacement_fraction, ""
    if lives and (fraction or not scheduled):
        again = rows.input(f"Replacement cost: {text}", fraction, "of capital", PERCENT, (0, 3))

    def labelled(item: str | None) -> str:
        return f"{text}, {words.in_sentence(part.item_labels[item])}" if item else text

    if scheduled:
        cells.schedules.append(Schedule(f"O&M: {text}", Cost.OM, upkeep, _in_step(om, first)))
        prices = {c.item: float(c.stream.by_year[0, 0]) for c in bought}
        for item in list[str | None](items) or [None]:
            scale = _in_step(items[item], prices[item]) if item else _in_step(cost, price)
            schedule(labelled(item), item, scale, _in_step(again, fraction))
        return
    cells.om += [om] if om else []
    for item, years in lives.items() if items or not lives else [(None, min(lives.values()))]:
        note = "It follows from age and wear: change it in the study."
        life = rows.fixed(f"Life: {labelled(item)}", years, "years", "0.00", note)
        each = f"{again}*{items[item] if item else cost}"
        cells.renewals.append(Renewal(name, item, labelled(item), each, life, years))


def _in_step(cell: str, as_run: float) -> str:
    return f"*{cell}/{as_run:.15G}" if cell and as_run else ""


def _item_cells(rows: Rows, part: Component, bought: list[CostItem], title: str) -> dict[str, str]:
    """A cell for each item, if the component is costed item by item."""
    cells: dict[str, str] = {}
    works: list[str] = []
    markups = part.markups()
    for cost in (cost for cost in bought if cost.item in part.item_labels):
        label = f"{title}, {words.in_sentence(part.item_labels[cost.item])}"
        price, fraction = float(cost.stream.by_year[0, 0]), markups.get(cost.item)
        if fraction is None:
            cells[cost.item] = rows.input(label, price, cost.currency)
        else:
            rate = rows.input(f"{label} share", fraction, "of the works", PERCENT, (0, 1))
            formula = f"{rate}*({'+'.join(works)})"
            cells[cost.item] = rows.fixed(label, price, cost.currency, WHOLE, "", formula)
        if cost.item not in markups:
            works.append(cells[cost.item])
    return cells
