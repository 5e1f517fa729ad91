"""Tariffs for a plant that exports: at this cap, what gets built, and does it pay?"""

import streamlit as st

from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.dashboard import overview, results, sensitivity, show, sliders
from hybrid_core.dashboard.navigation import link_to
from hybrid_core.dashboard.rows import row_editor
from hybrid_core.dashboard.schedule import new_rate, schedule_form
from hybrid_core.dashboard.workspace import current_study, workspace
from hybrid_core.engines import front_engine
from hybrid_core.engines.export import binding, cap_map
from hybrid_core.reporting import cost_plus, tariff_tables, tariff_words, term_words, words
from hybrid_core.reporting.advice import name_of
from hybrid_core.reporting.charts.tariff import benchmarks
from hybrid_core.reporting.export import charts
from hybrid_core.reporting.export.tables import limit_costs
from hybrid_core.reporting.overview import design_figures, price_figures
from hybrid_core.study.tariff import published


def analysed() -> TariffAnalysis:
    return TariffAnalysis(current_study(), results.require_design(current_study()))


def apply_cell() -> None:
    for point in st.session_state.cap_map["selection"]["points"][:1]:
        rate = round(point["x"] / 100, 10)
        path = cap_map.varied_rate(workspace().draft.study).path
        workspace().set({path: rate, "finance.tariff_cap_per_kwh": point["y"]})
        workspace().role = "largest"  # which is the design that the cell shows


def map_view() -> None:
    study = current_study()
    with show.progress("Pricing every design") as progress:
        rates, caps = cap_map.usual_axes(study, progress)
    cells, curve = cap_map.cap_rate_map(study, rates, caps), cap_map.supply_curve(study, caps)
    named = {"discount_rate": cap_map.varied_rate(study).path.partition(".")[2]}
    left, right = st.columns([1.15, 1], gap="medium")
    with left:
        click = {"key": "cap_map", "on_select": apply_cell, "selection_mode": "points"}
        show.chart(
            "What can be built: click a cell to apply it",
            charts.cap_map(study, cells),
            cells.rename(columns=named),
            **click,
        )
    with right:
        show.chart("Supply curve", charts.supply_curve(study, curve), curve.rename(columns=named))
    show.caption(words.lowest_cap_note(results.solved(study)))


def margin_view() -> None:
    study = current_study()
    analysis, result = analysed(), results.solved(study)
    left, right = st.columns([2, 3], gap="medium")
    with left:
        show.table(
            "The selected design, in real terms",
            tariff_tables.labelled(tariff_words.tariff_figures(analysis)),
        )
        show.caption(tariff_words.terms(analysis))
    with right:
        if figure := benchmarks(analysis):
            show.chart("Against auctions and IRENA's ranges", figure)
            show.caption(published()["benchmarks"]["source"])
        else:
            st.caption("The auction results and IRENA's ranges are in USD, and this study is not.")
    if study.cost_plus or study.finance.cap_basis:
        bridge = cost_plus.bridge(analysis.cost_plus, analysis)
        show.table(bridge.title, bridge.frame)
    with show.progress("Pricing every design") as progress:
        best = front_engine(study).developers_choice(progress)
    if best and result.knee and result.least_lcoe:
        designs = {"Developer's choice": best, "Knee": result.knee, "Least LCOE": result.least_lcoe}
        show.table(
            "What a profit-seeking developer would choose",
            tariff_tables.designs_under_schedule(study, designs),
        )
        if TariffAnalysis(study, best).npv < 0:
            st.caption(
                "Every design loses money under this schedule, "
                "so a developer would build nothing. The choice shown loses least."
            )
        st.button(
            "Select the developer's choice", on_click=results.select, args=(result, best.sizes)
        )


def limits_view() -> None:
    study = current_study()
    costs = sensitivity.remembered(
        "Lifting each limit in turn",
        study,
        None,
        lambda progress: binding.limit_costs(study, progress),
    )
    if len(costs):
        show.table("Which limits bind, and what they cost", limit_costs(study, costs))
        method = (
            "Each row solves the study again without that limit. "
            "It compares the knee, and the most energy, least LCOE and least cost allowed."
        )
        if study.is_retrofit:
            method += " They are the added plant's, so a limit on the existing one may help it."
        st.caption(method)
    else:
        st.info("This study has no limits.")
    link_to("plant", "Set limits on Plant and costs", "limits")


def schedule_view() -> None:
    if not schedule_form(published()["schedules"].values()):
        return
    draft = workspace().draft
    row_editor("tariff.rates", "Add a rate", new_rate())
    count = len(draft.value("tariff.periods"))
    another = (f"Period {count + 1}", 6 + count, 7 + count, 1.0)
    usual = [("Peak", 18, 22, 1.5), ("Night", 0, 6, 0.7), another][min(count, 2)]
    period = dict(zip(("name", "from_hour", "to_hour", "factor"), usual, strict=True))
    row_editor("tariff.periods", "Add a period", period)


def findings() -> None:
    with st.container(), show.faults_as_messages():
        analysis = analysed()
        study, design = analysis.study, analysis.design
        headline = words.headline(study, design, f"{name_of(results.solved(study), design)} is")
        show.result(study, tariff_words.verdict(analysis))
        overview.figures(price_figures(analysis) or design_figures(study, design))
        if not analysis.is_at_cost:
            headline += f" {term_words.price_basis(analysis.schedule, study.finance)}"
        show.caption(headline.strip())
    if not workspace().draft.faults:
        sliders.side_by_side(current_study())
    tabs = {
        "Cap and rate": map_view,
        "Margin": margin_view,
        "Tornado": sensitivity.tornado_view,
        "Sweep": lambda: sensitivity.sweep_view(offer_papers_case=True),
        "Limits": limits_view,
        "Schedule": schedule_view,
    }
    show.tabs("tariffs_view", tabs)
    with show.quietly():
        analysis = analysed()
        returns = tariff_words.returns(analysis.statement, analysis.schedule)
        show.caption(f"{returns} {tariff_words.confidence(analysis)}")
        results.footnotes(analysis.study, analysis.design, analysis.warnings)
