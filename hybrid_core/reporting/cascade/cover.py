"""The first page of a cascade's report."""

from hybrid_core.economics.ledger import Cost
from hybrid_core.reporting import cost_plus, overview, spell, tariff_words
from hybrid_core.reporting.cascade import report, words
from hybrid_core.reporting.charts import system, theme
from hybrid_core.reporting.report.blocks import Block
from hybrid_core.reporting.report.cover import cover
from hybrid_core.reporting.words import label


def first_page(case: report.CascadeCase) -> list[Block]:
    result, study, plan = case.result, case.study, case.result.plan
    currency, kw, sold_kwh = study.finance.currency, result.capacity_kw, 1000 * plan.export_mwh
    makers = [
        system.Part(
            label(study, name), theme.colour(study, name), spell.power(kw[name]), 1000 * mwh
        )
        for name, mwh in plan.energy_mwh.items()
        if mwh
    ]
    lost_kwh = sum(part.gives_kwh for part in makers) - sold_kwh
    earned = spell.price(plan.revenue_per_year / sold_kwh if sold_kwh else 0.0, currency)
    return cover(
        case,
        advice=report.lead(result),
        figures={
            "Capital": spell.money(plan.ledger.cost_in_year(0, Cost.CAPITAL)[0], currency),
            "Profit a year": spell.money(plan.profit_per_year, currency),
            "Energy a year": spell.energy(sold_kwh),
            "Firm in the peak": spell.power(result.firm_kw["peak"]),
        },
        diagram=system.diagram(makers, overview.uses({"The grid": sold_kwh, "Lost": lost_kwh})),
        tariff=[
            f"The market pays {earned} on average.",
            cost_plus.headline(result.cost_plus) if result.cost_plus else "",
            tariff_words.returns(result.statement) if result.statement else "",
        ],
        risks=[
            "The plan knows each year's flows and prices in advance, which no operator does.",
            words.PREVIEW if result.is_preview else "",
        ],
        doubts=case.assumptions,
    )
