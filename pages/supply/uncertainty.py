"""Uncertainty with a load: how far reliability and cost vary between the lives it may meet."""

import streamlit as st

from hybrid_core.dashboard import forms, results, show
from hybrid_core.dashboard.workspace import current_study
from hybrid_core.engines import front_engine
from hybrid_core.reporting import risk_words, tables, words
from hybrid_core.reporting.charts import uncertainty as charts
from hybrid_core.study.model import Study


def findings(study: Study) -> None:
    design = results.require_design(results.solved(study))
    spread = front_engine(study).spread(design)
    show.answer(risk_words.headline(study, spread))
    show.caption(risk_words.sample(design, spread))
    left, right = st.columns(2)
    with left:
        fan = spread.lpsp_fan
        show.chart("Demand unmet by year", charts.lpsp_fan(study, fan), fan.add_prefix("lpsp_p"))
    with right:
        lcoe = tables.member_lcoe(spread)
        show.chart("LCOE over the lives", charts.lcoe_histogram(study, spread), lcoe)
    show.table("Exceedance levels", tables.exceedance(study, spread))
    results.footnotes(study, design)
    show.caption(f"{risk_words.reading(study)} {words.basis(study)}")


results.title_with_switch("Uncertainty")
top = st.container()
with st.container(border=True):
    st.markdown("**How the lives are drawn**")
    forms.fields("ensemble", ["method", "members", "seed"])
    forms.fields("dispatch", ["years"])
with top, show.faults_as_messages():
    findings(current_study())
