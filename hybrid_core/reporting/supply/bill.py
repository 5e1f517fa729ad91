"""The grid bill, before and after the plant."""

import pandas as pd
import plotly.graph_objects as go

from hybrid_core.engines.supply import bill
from hybrid_core.engines.supply.appraisal import SupplyAppraisal
from hybrid_core.reporting import spell
from hybrid_core.reporting.charts import theme
from hybrid_core.reporting.report.blocks import Block, Charts, Section, Table, Text
from hybrid_core.reporting.report.case import Case
from hybrid_core.reporting.supply import grid_words
from hybrid_core.reporting.tariff_tables import labelled
from hybrid_core.reporting.tariff_words import irr
from hybrid_core.search.design import Design
from hybrid_core.study.model import Study

CHART = "The bill by month, before and after"
_PARTS = {
    "energy": "Energy",
    "demand": "Demand charge",
    "fixed": "Fixed charges",
    "export": "Export credit",
}
_COLOURS = (theme.GAIN, theme.SERIES[2], theme.DARK_GREY, theme.SERIES[1])
Months = dict[str, pd.DataFrame]


def months(study: Study, design: Design) -> Months:
    sizes = {"Before": bill.sizes_before(study), "After": design.sizes}
    return {when: bill.monthly_bill(study, own) for when, own in sizes.items()}


def savings(study: Study, design: Design) -> bill.Savings | None:
    """None if nothing is built, or there is no bill to set the design against."""
    if not (bill.builds(study, design) and bill.saves_on_a_bill(study)):
        return None
    return bill.savings(SupplyAppraisal.before(study), design.ledger)


def headline(study: Study, design: Design) -> str:
    before, after = (
        spell.money(design.bill[key], study.finance.currency)
        for key in ("before_per_year", "after_per_year")
    )
    if before == after:
        return f"The bill stays at {before} a year."
    verb = "falls" if design.bill["after_per_year"] < design.bill["before_per_year"] else "rises"
    return f"The bill {verb} from {before} a year to {after}. {against_grid(study, design)}".strip()


def against_grid(study: Study, design: Design) -> str:
    """What new plant saves a site that has a grid connection, and could do with that alone."""
    if (saved := savings(study, design)) is None:
        return ""
    amount = spell.money(abs(saved.npv), study.finance.currency)
    share = spell.percent(part, 0) if (part := abs(saved.share)) >= 0.01 else spell.share(part)
    kept = any(part.existing for n, part in study.components.items() if n != study.grid_supply)
    other = "what is already there" if kept else "the grid alone"
    worth = f"saves {amount} against {other}, or {share}, after paying for itself"
    if saved.npv < 0:
        worth = f"costs {amount} more than {other}, or {share}"
    return f"{_less_unmet(study, design)} Over its life the plant {worth}.".strip()


def _less_unmet(study: Study, design: Design) -> str:
    """On a weak grid this is what the plant is for, and the saving does not show it."""
    before = float(SupplyAppraisal(study, *bill.simulated_before(study)).lpsp[0])
    was, now = spell.share(before), spell.share(design.lpsp or 0)
    if before <= (design.lpsp or 0) + 1e-9 or was == now:
        return ""
    cause = "outages leave" if grid_words.outages(study) else "the supply leaves"
    return f"With no new plant, {cause} {was} of the demand unmet: the plant cuts that to {now}."


def key_figures(study: Study, design: Design) -> dict[str, str]:
    before, after = design.bill["before_per_year"], design.bill["after_per_year"]
    sums = {"Saved on the bill, a year": before - after}
    sums |= {"Bill before, a year": before, "Bill after, a year": after}
    found = {label: spell.money(amount, study.finance.currency) for label, amount in sums.items()}
    if (saved := savings(study, design)) is not None:
        years = saved.payback_years
        found |= {
            "NPV, before tax": spell.money(saved.npv, study.finance.currency),
            "IRR (real)": irr(saved.by_year),
            "Payback": "never" if years is None else f"{years:.1f} years",
        }
    return found


def chart(study: Study, bills: Months) -> go.Figure:
    """Each month has a pale stack for before, and a full one for after."""
    figure = theme.chart("", f"Bill ({study.finance.currency})", barmode="relative")
    for when, table in bills.items():
        for (part, label), colour in zip(_PARTS.items(), _COLOURS, strict=True):
            if table[part].any():
                figure.add_bar(
                    x=table.index,
                    y=table[part],
                    name=f"{label}, {when.lower()}",
                    offsetgroup=when,
                    marker_color=theme.tint(colour, 0.4) if when == "Before" else colour,
                )
    return figure.update_layout(showlegend=True)


def table(study: Study, bills: Months) -> pd.DataFrame:
    money = study.finance.currency
    totals = {when: parts[list(_PARTS)].sum(axis=1) for when, parts in bills.items()}
    totals["Saved"] = totals["Before"] - totals["After"]
    columns = {f"{when} ({money})": sums for when, sums in totals.items()}
    peaks = {f"Peak {when.lower()} (kW)": parts["peak_kw"] for when, parts in bills.items()}
    return pd.DataFrame(columns | peaks)


def basis(study: Study) -> str:
    text = "Bills are real, in the mean year with the grid. Before is with no new plant."
    if not bill.saves_on_a_bill(study):
        return text
    return (
        f"{text} The NPV, IRR and payback count the plant's capital, upkeep and replacements. "
        "Load that it carries through an outage is valued at the grid's mean price."
    )


def sections(case: Case) -> list[Section]:
    study, design = case.study, case.design
    if study.grid_supply is None:
        return []
    bills = months(study, design)
    blocks: list[Block] = [
        Text(headline(study, design)),
        Table("The bill and the return", labelled(key_figures(study, design))),
        Charts({CHART: chart(study, bills)}),
        Table("By month", table(study, bills)),
        Text(basis(study), "note"),
    ]
    return [Section("The grid bill", blocks)]
