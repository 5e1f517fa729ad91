"""The report sections that engines share. The web page and the PDF both show them."""

import pandas as pd

from hybrid_core.economics.project_finance import Statement
from hybrid_core.economics.tables import cost_breakdown
from hybrid_core.engines import front_engine
from hybrid_core.engines.budget import design_budget
from hybrid_core.engines.supply.bill import saves_on_a_bill
from hybrid_core.inputs.ensemble import INDEPENDENT_WARNING
from hybrid_core.reporting import (
    advice,
    cost_plus,
    scheme,
    spell,
    tables,
    tariff_tables,
    tariff_words,
    water,
    words,
)
from hybrid_core.reporting.charts import design as design_charts
from hybrid_core.reporting.charts import system
from hybrid_core.reporting.charts import tariff as tariff_charts
from hybrid_core.reporting.charts.comparison import scenario_fronts
from hybrid_core.reporting.charts.front import pareto_front
from hybrid_core.reporting.charts.uncertainty import lcoe_histogram
from hybrid_core.reporting.overview import design_figures
from hybrid_core.reporting.presenter import front_presenter
from hybrid_core.reporting.report import assumptions, audit, unstated
from hybrid_core.reporting.report.blocks import Block, Charts, Section, Table, Text
from hybrid_core.reporting.report.case import Case
from hybrid_core.reporting.report.cover import cover
from hybrid_core.search.result import Result
from hybrid_core.study.tariff import Tariff, published

_TERMS = (
    "LCOE is the flat price per kWh at which a plant just pays for itself. "
    "A life is one possible run of river and weather over the plant's years."
)
_NO_BAD_YEARS = (
    "How little a bad year gives is not known, as each day was drawn alone and that averages such "
    "years away. To find out, choose the seasonal ensemble in ensemble.method."
)


def sections(case: Case) -> list[Section]:
    return [
        answer(case),
        audit.warnings(case),
        assumptions.section(case.study, case.assumptions),
        _front(case),
        _design(case),
        *scheme.sections(case.design),
        *front_presenter(case.study).own_sections(case),
        *cost_plus.sections(case.analysis.cost_plus, case.analysis),
        _uncertainty(case),
        finance(case.analysis.statement, _no_p90(case), case.analysis.schedule),
        scenarios(case),
    ]


def first_page(case: Case) -> list[Block]:
    study, analysis, presenter = case.study, case.analysis, front_presenter(case.study)
    paid, prices = presenter.tariff_lead(analysis)
    business, risks = presenter.first_page_notes(case)
    lead = advice.report_lead(case.result, case.design)
    said = " ".join(block.text for block in lead if isinstance(block, Text))
    for note in presenter.advice_notes(case.design):
        paid = paid.replace(note, "").strip() if note in said else paid
    only_a_bill = saves_on_a_bill(study) and unstated.has_no_deal(study)
    risk = returns = ""
    if analysis.project.discounted_energy_kwh:
        returns = tariff_words.returns(analysis.statement, analysis.schedule)
        if tariff_words.ASSUMES_INDEXATION in paid:
            returns = returns.removesuffix(tariff_words.ASSUMES_INDEXATION)
        returns = "" if only_a_bill else f"{returns} {unstated.finance_terms(study)}".strip()
        says_how_sure = study.ensemble.method != "independent"
        risk = presenter.risk_headline(analysis.spread) if says_how_sure else _NO_BAD_YEARS
    filed = cost_plus.headline(analysis.cost_plus) if analysis.cost_plus else ""
    return cover(
        case,
        advice=lead,
        figures=design_figures(study, case.design) | dict(list(prices.items())[:1]),
        diagram=system.diagram(*presenter.parts(case.design)),
        tariff=[filed, paid, *business, returns],
        risks=[risk, *risks],
        doubts=case.assumptions,
        tariff_title="The bill" if only_a_bill else "The tariff",
    )


def answer(case: Case) -> Section:
    study, analysis = case.study, case.analysis
    blocks = advice.report_lead(case.result, case.design)
    blocks += front_presenter(study).answer_notes(case.design)
    if study.finance.tariff_cap_per_kwh is not None:
        blocks.append(
            Text(f"The {words.capped(study)} may be at most the cap of {words.cap(study)}.")
        )
    if case.scenarios:
        caps = tariff_words.lowest_caps(_with_scenarios(case))
        blocks.append(Text(f"{caps} {words.lowest_cap_note(case.result)}".strip()))
    blocks.append(Text(tariff_words.assumed_verdict(analysis)))
    if analysis.project.discounted_energy_kwh:
        earns = tariff_words.returns(analysis.statement, analysis.schedule)
        blocks.append(Text(f"{earns} {unstated.finance_terms(study)}".strip()))
        blocks.append(Text(tariff_words.confidence(analysis)))
    real = (
        "Money is real, at year-0 prices, and is discounted at "
        f"{spell.stated_percent(study.finance.discount_rate)} a year, "
        "except where it is called nominal."
    )
    added = " Cost, energy and returns are those of the added plant." if study.is_retrofit else ""
    blocks += [Text(words.basis(study)), Text(f"{real}{added} {_TERMS}", "note")]
    return Section("The answer", blocks)


def _with_scenarios(case: Case) -> dict[str, Result]:
    name = "This study"
    while name in case.scenarios:
        name += " (as reported)"
    return {name: case.result} | case.scenarios


def scenarios(case: Case) -> Section:
    blocks: list[Block] = [Text(fault, "warning") for fault in case.scenario_faults]
    if case.scenarios:
        results = _with_scenarios(case)
        blocks.append(Text("Each scenario is solved afresh for a knee of its own."))
        if any(result.knee for result in results.values()):
            blocks.append(Charts({"Fronts, with a star at each knee": scenario_fronts(results)}))
        blocks.append(Table("Headline figures (real)", tariff_tables.scenario_figures(results)))
        held = tariff_tables.held_figures(results, case.design)
        blocks.append(Table("The selected design under each scenario (real)", held))
        differing = tariff_tables.scenario_inputs({n: r.study for n, r in results.items()})
        if len(differing):
            blocks.append(Table("What differs in the inputs", differing))
    return Section("Scenarios", blocks)


def returns(statement: Statement) -> Table:
    return Table("Returns", tariff_tables.labelled(tariff_words.finance_figures(statement)))


def accounts(statement: Statement) -> Table:
    table, unit = tariff_tables.accounts(statement)
    return Table(f"Accounts by year (nominal, {unit})", table, places=2)


def _front(case: Case) -> Section:
    study, result = case.study, case.result
    designs = {"Selected": case.design}
    if result.knee is None:
        text = result.message
    elif not any(size.free for size in study.sizes.values()):
        text = "Every size is fixed in this study, so there is no choice of design."
    elif len(result.front) == 1:
        text = "The search gives one best design, so there is no trade-off to draw."
        designs["The best"] = result.knee
    else:
        text = (
            "The front holds the designs that no other beats on every count. "
            f"{front_presenter(study).knee_meaning} {words.knee_note(result)}"
        )
        designs |= tables.notable(result)
    blocks: list[Block] = [Text(" ".join([text, *words.bound_notes(result)]))]
    if len(result.front) + len(result.over_cap) > 1:
        blocks.append(Charts({"The front": pareto_front(result, case.design)}))
    title = "Notable designs" if len(designs) > 1 else "The design"
    blocks.append(Table(f"{title} (real)", tables.named_designs(study, designs)))
    return Section("The choice of design", blocks)


def _design(case: Case) -> Section:
    study, design = case.study, case.design
    costs = cost_breakdown(design.ledger)
    divisor, unit = spell.money_scale(costs.sum(axis=None), study.finance.currency)
    parts = costs.rename(columns=words.cost_kinds(study)) / divisor
    parts = parts.rename(index=lambda name: words.label(study, name)).rename_axis("Part")
    parts = pd.concat([parts, parts.sum().to_frame("Whole plant").T.rename_axis("Part")])
    year, monthly = front_presenter(study).monthly_mix_kwh(design)
    blocks: list[Block] = [
        Table("Capacity factors and energy mix", tables.components(study, design)),
        Charts(
            {
                f"Energy by month, in {year}": design_charts.energy_mix(study, monthly),
                "Costs (real)": design_charts.cost_breakdown(study, costs),
            }
        ),
        Table(f"Costs (real present value, {unit})", parts.assign(Total=parts.sum(axis=1))),
        *front_presenter(study).loss_notes(design),
    ]
    if study.is_retrofit:
        blocks.insert(0, Text("This section counts the existing plant too. Its capital is sunk."))
    return Section("The design", blocks)


def tariff(case: Case) -> Section:
    analysis = case.analysis
    if not analysis.project.discounted_energy_kwh:
        return Section("The tariff", [Text(tariff_words.verdict(analysis))])
    figures = tariff_tables.labelled(tariff_words.tariff_figures(analysis))
    blocks: list[Block] = [
        Text(tariff_words.terms(analysis) or tariff_words.verdict(analysis)),
        Table("Tariff figures (real)", figures),
        *_no_p90(case),
    ]
    if len(case.result.front) > 1 and (best := front_engine(case.study).developers_choice()):
        designs = {"Selected": case.design, "Developer's choice": best}
        title = "Beside the feasible design with the greatest NPV (real)"
        blocks.append(Table(title, tariff_tables.designs_under_schedule(case.study, designs)))
    if figure := tariff_charts.benchmarks(analysis):
        blocks.append(Charts({"Against auctions and IRENA's ranges": figure}))
        blocks.append(Text(published()["benchmarks"]["source"], "note"))
    return Section("The tariff", blocks)


def _uncertainty(case: Case) -> Section:
    if not case.analysis.project.discounted_energy_kwh:
        return Section("How sure it is", [])
    study, spread, presenter = case.study, case.analysis.spread, front_presenter(case.study)
    lcoe = {"LCOE over the lives (real)": lcoe_histogram(study, spread)}
    blocks: list[Block] = [
        Text(presenter.risk_headline(spread)),
        Table("Exceedance levels", presenter.exceedance(spread)),
        *_no_p90(case),
        Text(f"{presenter.risk_reading()} {words.basis(study)}", "note"),
        Charts(presenter.yearly_fan(spread) | lcoe),
        *water.budget_blocks(design_budget(study, case.design)),
    ]
    return Section("How sure it is", blocks)


def _no_p90(case: Case) -> list[Block]:
    """Repeated beside each percentile, as a page may be quoted alone."""
    is_warned = INDEPENDENT_WARNING in case.analysis.warnings
    return [Text(INDEPENDENT_WARNING, "warning")] if is_warned else []


def finance(statement: Statement, cautions: list[Block], schedule: Tariff | None = None) -> Section:
    if statement.project.is_at_cost:
        text = f"{tariff_words.NO_PRICE} {tariff_words.returns(statement)}"
        return Section("Project finance", [Text(text)])
    figures = {"The owner's cash": tariff_charts.equity_flows(statement)}
    if cover := tariff_charts.debt_cover(statement):
        figures["Debt service cover (DSCR)"] = cover
    blocks: list[Block] = [
        Text(tariff_words.returns(statement, schedule)),
        returns(statement),
        Text(tariff_words.finance_basis(statement), "note"),
        *cautions,
        Charts(figures),
        accounts(statement),
        Table(*tariff_tables.balance_sheet(statement), places=2),
    ]
    if statement.devaluations:
        blocks.append(Table(*tariff_tables.devaluations(statement)))
    return Section("Project finance", blocks)
