"""Uncertainty with a load: how far reliability and cost vary with the weather and the demand."""

import streamlit as st

from hybrid_core.analysis import demand_outlook
from hybrid_core.dashboard import budget, forms, results, show
from hybrid_core.dashboard.workspace import current_study
from hybrid_core.engines import front_engine
from hybrid_core.engines.budget import design_budget
from hybrid_core.reporting import risk_words, tables
from hybrid_core.reporting.charts import uncertainty as charts
from hybrid_core.reporting.presenter import front_presenter
from hybrid_core.reporting.supply import outlook
from hybrid_core.reporting.supply.charts import lpsp_fan
from hybrid_core.reporting.supply.words import sample
from hybrid_core.study.load_table import OUTLOOK
from hybrid_core.study.model import Study


def findings() -> None:
    show.tabs("risks", {"Weather and model": _lives, "Low and high demand": _demands})


def _demands() -> None:
    top = st.container()
    with st.container(border=True):
        st.markdown("**The other demands**")
        forms.fields("load", OUTLOOK)
    with top, show.faults_as_messages():
        study = current_study()
        if any(size.free for size in study.sizes.values()):
            _design_for_each(study)
        else:
            found = demand_outlook.outcomes(study, front_engine(study).evaluate().sizes)
            show.result(study, outlook.risk(study, found))
            show.table(outlook.ONE_DESIGN, outlook.one_design(study, found))
        show.caption(outlook.basis(study))


def _design_for_each(study: Study) -> None:
    show.ask_first(front_engine(study).long_search_warning(len(demand_outlook.DEMANDS)))
    demands = outlook.by_year(demand_outlook.yearly_kwh(study), demand_outlook.band_kwh(study))
    with show.progress("Sizing a design for each demand", early=lambda: demands) as progress:
        found = demand_outlook.outlook(study, progress)
    show.result(study, outlook.headline(study, found))
    if found.designs:
        matrices = outlook.matrices(study, found)
        for column, (title, table) in zip(
            st.columns(3, gap="medium"), matrices.items(), strict=True
        ):
            with column:
                show.table(title, table)
        show.table("The designs", outlook.designs(study, found))
        show.caption(outlook.METHOD)
    show.warnings(f"For {demand} demand: {why}" for demand, why in found.unsized.items())


def _lives() -> None:
    study = current_study()
    design = results.require_design(study)
    with st.spinner("Simulating every year of each life"):
        spread = front_engine(study).spread(design)
    show.result(study, front_presenter(study).risk_headline(spread))
    unknowns = design_budget(study, design)
    show.caption((risk_words.sample_with_errors if unknowns.entries else sample)(design, spread))
    left, right = st.columns(2)
    with left:
        fan = spread.lpsp_fan
        show.chart("Demand unmet by year", lpsp_fan(study, fan), fan.add_prefix("lpsp_p"))
    with right:
        lcoe = tables.member_lcoe(spread)
        show.chart("LCOE over the lives", charts.lcoe_histogram(study, spread), lcoe)
    show.table("Exceedance levels", front_presenter(study).exceedance(spread))
    show.caption(front_presenter(study).risk_reading())
    budget.table(unknowns)
    results.footnotes(study, design)
