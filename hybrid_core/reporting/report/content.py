"""What the report says, in order. The web page and the PDF both show this."""

import pandas as pd

from hybrid_core.economics.tables import cost_breakdown
from hybrid_core.engines import front_engine
from hybrid_core.engines.export import cap_map, operation
from hybrid_core.engines.supply import operation as dispatch
from hybrid_core.inputs.ensemble import INDEPENDENT_WARNING
from hybrid_core.reporting import risk_words, spell, tables, tariff_tables, tariff_words, words
from hybrid_core.reporting.charts import design as design_charts
from hybrid_core.reporting.charts import supply_front
from hybrid_core.reporting.charts import tariff as tariff_charts
from hybrid_core.reporting.charts import uncertainty as risk_charts
from hybrid_core.reporting.charts.comparison import scenario_fronts
from hybrid_core.reporting.charts.front import pareto_front
from hybrid_core.reporting.report import audit
from hybrid_core.reporting.report.blocks import Block, Charts, Report, Section, Table, Text
from hybrid_core.reporting.report.case import Case
from hybrid_core.reporting.supply import report as supply
from hybrid_core.reporting.supply import words as supply_words
from hybrid_core.search.result import Result
from hybrid_core.study.save import study_toml
from hybrid_core.study.tariff import published

_TERMS = (
    "LCOE is the flat price per kWh at which a plant just pays for itself. "
    "A life is one possible run of river and weather over the plant's years."
)


def describe(case: Case) -> Report:
    if case.study.load is None:
        own = [_tariff(case), _cap_and_rate(case)]
    else:
        own = [supply.service(case), supply.retail(case), supply.systems(case), _tariff(case)]
    sections = [
        answer(case),
        audit.warnings(case),
        _front(case),
        _design(case),
        *own,
        _uncertainty(case),
        _finance(case),
        scenarios(case),
        *audit.sections(case),
    ]
    study, shown = case.study, [section for section in sections if section.blocks]
    return Report(study.name, study.notes.summary, shown, study_toml(study))


def answer(case: Case) -> Section:
    study, analysis = case.study, case.analysis
    blocks: list[Block] = [Text(words.headline(study, case.design), "lead")]
    if broken := words.broken_limits(study, case.design):
        blocks.append(Text(broken, "lead"))
    if study.load is not None:
        blocks += supply.answer(case)
    if study.finance.tariff_cap_per_kwh is not None:
        blocks.append(Text(f"The LCOE may be at most the cap of {words.cap(study)}."))
    if case.scenarios:
        caps = tariff_words.lowest_caps(_with_scenarios(case))
        blocks.append(Text(f"{caps} {words.lowest_cap_note(case.result)}".strip()))
    assumed = f"No schedule is given, so this is assumed: {analysis.schedule.name}. "
    blocks.append(Text(assumed * (study.tariff is None) + tariff_words.verdict(analysis)))
    if analysis.project.discounted_energy_kwh:
        blocks.append(Text(tariff_words.returns(analysis.statement)))
        blocks.append(Text(tariff_words.confidence(analysis)))
    real = (
        "Money is real, at year-0 prices, and is discounted at "
        f"{spell.stated_percent(study.finance.discount_rate)} a year, "
        "except where it is called nominal."
    )
    added = " Cost, energy and returns are those of the added plant." * study.is_retrofit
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


def accounts(case: Case) -> Table:
    table, unit = tariff_tables.accounts(case.analysis.statement)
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
        knee = "Its knee is the compromise past which more energy comes dearly."
        text = (
            "The front holds the designs that no other beats on every count. "
            f"{supply_words.knee_meaning(study) if study.load else knee} {words.knee_note(result)}"
        )
        designs |= {label: getattr(result, role) for role, label in tables.roles(study).items()}
    blocks: list[Block] = [Text(" ".join([text, *words.bound_notes(result)]))]
    if len(result.front) + len(result.over_cap) > 1:
        if study.load is None:
            figure = pareto_front(result, case.design)
        else:
            figure = supply_front.front(result, case.design, *supply_front.usual_axes(study))
        blocks.append(Charts({"The front": figure}))
    title = "Notable designs" if len(designs) > 1 else "The design"
    blocks.append(Table(f"{title} (real)", tables.named_designs(study, designs)))
    return Section("The choice of design", blocks)


def _design(case: Case) -> Section:
    study, design = case.study, case.design
    costs = cost_breakdown(design.ledger)
    divisor, unit = spell.money_scale(costs.sum(axis=None), study.finance.currency)
    parts = costs.rename(columns=words.COST_KINDS) / divisor
    parts = parts.rename(index=lambda name: words.label(study, name)).rename_axis("Part")
    parts = pd.concat([parts, parts.sum().to_frame("Whole plant").T.rename_axis("Part")])
    if study.load is None:
        year, monthly = "the mean year", operation.monthly_mix_kwh(study, design)
    else:
        last = dispatch.simulated_years(study)[-1]
        steps = dispatch.year_steps(study, design, last)
        year, monthly = f"year {last}", dispatch.monthly_mix_kwh(study, steps)
    blocks: list[Block] = [
        Table("Capacity factors and energy mix", tables.components(study, design)),
        Charts(
            {
                f"Energy by month, in {year}": design_charts.energy_mix(study, monthly),
                "Costs (real)": design_charts.cost_breakdown(study, costs),
            }
        ),
        Table(f"Costs (real present value, {unit})", parts.assign(Total=parts.sum(axis=1))),
    ]
    for kwh, fate in (
        (design.annual_curtailed_kwh, "curtailed"),
        (design.annual_line_loss_kwh, "lost on the line"),
    ):
        if kwh >= 1 and study.load is None:
            blocks.append(Text(f"A further {spell.energy(kwh)} a year is {fate}.", "note"))
    if study.is_retrofit:
        blocks.insert(0, Text("This section counts the existing plant too. Its capital is sunk."))
    return Section("The design", blocks)


def _tariff(case: Case) -> Section:
    analysis = case.analysis
    if not analysis.project.discounted_energy_kwh:
        return Section("The tariff", [Text(tariff_words.verdict(analysis))])
    figures = tariff_tables.labelled(tariff_words.tariff_figures(analysis))
    blocks: list[Block] = [
        Text(tariff_words.terms(analysis)),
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


def _cap_and_rate(case: Case) -> Section:
    study = case.study
    rates, caps = cap_map.usual_axes(study)
    cells = cap_map.cap_rate_map(study, rates, caps)
    blocks: list[Block] = []
    if cells["annual_energy_kwh"].notna().any():
        curve = tariff_charts.supply_curve(study, cap_map.supply_curve(study, caps))
        blocks = [
            Text(
                "Each cell shows the most energy that can be built with an LCOE within that cap, "
                "at that real discount rate. Below the dashed edge nothing within the ranges is "
                f"viable. {words.lowest_cap_note(case.result)}"
            ),
            Charts(
                {"Cap × discount rate": tariff_charts.cap_map(study, cells), "Supply curve": curve}
            ),
        ]
    return Section("What each cap allows", blocks)


def _uncertainty(case: Case) -> Section:
    study, spread = case.study, case.analysis.spread
    blocks: list[Block] = []
    if case.analysis.project.discounted_energy_kwh:
        if study.load is None:
            figures = {"Energy by year": risk_charts.energy_fan(spread.fan_by_year)}
        else:
            figures = {"Demand unmet by year": risk_charts.lpsp_fan(study, spread.lpsp_fan)}
        figures["LCOE over the lives (real)"] = risk_charts.lcoe_histogram(study, spread)
        blocks = [
            Text(risk_words.headline(study, spread)),
            Table("Exceedance levels", tables.exceedance(study, spread)),
            Text(f"{risk_words.reading(study)} {words.basis(study)}", "note"),
            Charts(figures),
        ]
        blocks[2:2] = _no_p90(case)
    return Section("How sure it is", blocks)


def _no_p90(case: Case) -> list[Block]:
    """Repeated beside each percentile, as a page may be quoted alone."""
    return [Text(INDEPENDENT_WARNING, "warning")] * (INDEPENDENT_WARNING in case.analysis.warnings)


def _finance(case: Case) -> Section:
    statement = case.analysis.statement
    figures = {"The owner's cash": tariff_charts.equity_flows(statement)}
    if cover := tariff_charts.debt_cover(statement):
        figures["Debt service cover (DSCR)"] = cover
    blocks: list[Block] = [
        Text(tariff_words.returns(statement)),
        Table("Returns", tariff_tables.labelled(tariff_words.finance_figures(statement))),
        Text(tariff_words.finance_basis(statement), "note"),
        *_no_p90(case),
        Charts(figures),
        accounts(case),
    ]
    return Section("Project finance", blocks)
