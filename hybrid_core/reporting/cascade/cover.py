"""The first page of a cascade's report."""

from hybrid_core.economics.ledger import Cost
from hybrid_core.engines.cascade.result import CascadeResult
from hybrid_core.inputs.water_years import water_years
from hybrid_core.reporting import cost_plus, overview, spell, tariff_words
from hybrid_core.reporting.cascade import report, words
from hybrid_core.reporting.charts import system, theme
from hybrid_core.reporting.report.blocks import Block
from hybrid_core.reporting.report.cover import cover
from hybrid_core.reporting.words import label


def first_page(case: report.CascadeCase) -> list[Block]:
    result, plan, currency = case.result, case.result.plan, case.study.finance.currency
    sold_kwh, makers = 1000 * plan.export_mwh, _makers(result)
    lost_kwh = sum(part.gives_kwh for part in makers) - sold_kwh
    earned = spell.price(plan.revenue_per_year / sold_kwh if sold_kwh else 0.0, currency)
    tariff = [f"The market pays {earned} on average, for all the energy that is sold."]
    if result.cost_plus:
        tariff.append(cost_plus.headline(result.cost_plus))
    if result.statement:
        returns = spell.in_sentence(tariff_words.returns(result.statement))
        tariff.append(f"On the new plant and the energy that it adds, {returns}")
    return cover(
        case,
        advice=report.lead(result),
        figures=_figures(result),
        diagram=system.diagram(makers, overview.uses({"The grid": sold_kwh, "Lost": lost_kwh})),
        tariff=tariff,
        risks=[
            _dry_year(result),
            "The plan knows each year's flows and prices in advance, which no operator does.",
            words.PREVIEW if result.is_preview else "",
        ],
        doubts=case.assumptions,
    )


def _figures(result: CascadeResult) -> overview.Figures:
    """The capital buys only the added profit: the dams would earn the rest without it."""
    plan, alone, currency = result.plan, result.alone, result.study.finance.currency
    sums = {"Profit a year": plan.profit_per_year}
    if capital := plan.ledger.cost_in_year(0, Cost.CAPITAL)[0]:
        if alone is not None:
            sums = {"Added profit a year": plan.profit_per_year - alone.profit_per_year}
        sums = {"Capital": capital} | sums
    return {name: spell.money(amount, currency) for name, amount in sums.items()} | {
        "All energy sold a year": spell.energy(1000 * plan.export_mwh),
        "Firm in the peak": spell.power(result.firm_kw["peak"]),
    }


def _makers(result: CascadeResult) -> list[system.Part]:
    study, kw = result.study, result.capacity_kw
    return [
        system.Part(
            label(study, name),
            theme.colour(study, name),
            spell.power(kw[name]) + ("" if name == "hydro" else "p"),
            1000 * mwh,
        )
        for name, mwh in result.plan.energy_mwh.items()
        if mwh
    ]


def _dry_year(result: CascadeResult) -> str:
    """If the plan was not made for one."""
    water, planned = water_years(result.study), {year.name for year in result.plan.problem.years}
    dry_m3s, median_m3s = (water.mean_m3s[water.picked[name]] for name in ("dry", "median"))
    if "dry" in planned or dry_m3s >= 0.99 * median_m3s:
        return ""
    less = spell.percent(1 - dry_m3s / median_m3s, 0)
    return (
        f"A dry year brings {less} less water than the median one, so the profit and the firm "
        "power may not hold in it. To plan for it too, choose all years under cascade.year."
    )
