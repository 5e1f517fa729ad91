"""Uncertainty with a load: how far reliability and cost vary between the lives it may meet."""

import streamlit as st

from hybrid_core.dashboard import results, show
from hybrid_core.dashboard.workspace import current_study
from hybrid_core.engines import front_engine
from hybrid_core.reporting import risk_words, tables
from hybrid_core.reporting.charts import uncertainty as charts


def findings() -> None:
    study = current_study()
    design = results.require_design(study)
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
    show.caption(risk_words.reading(study))
    results.footnotes(study, design)
