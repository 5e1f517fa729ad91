"""Compare systems: the best design of each mix of technologies, and extending the grid."""

import streamlit as st

from hybrid_core.dashboard import components, forms, results, show
from hybrid_core.dashboard.bound import chosen
from hybrid_core.dashboard.workspace import current_study
from hybrid_core.engines.supply.bill import is_connected
from hybrid_core.reporting import spell
from hybrid_core.reporting.supply import price_charts, tables, words
from hybrid_core.reporting.words import basis
from hybrid_core.study.model import Study


def findings(study: Study) -> None:
    found = results.compared(study)
    base, link = chosen("base_case", found.usual_base, list(found.bases))
    show.result(study, words.best_system(study, found, base))
    if study.limits.max_lpsp not in (None, found.max_lpsp):
        show.caption(
            f"The study's own limit is {spell.stated_percent(study.limits.max_lpsp)}. "
            "To compare at that, clear the LPSP box below."
        )
    if found.designs:
        left, *right = st.columns(1 if is_connected(study) else [3, 2], gap="medium")
        with left:
            show.chart("What each part adds to the LCOE", price_charts.cost_shares(study, found))
        if right:
            with right[0]:
                show.chart("Against extending the grid", price_charts.grid_extension(study, found))
        st.selectbox("Base case for the payback", format_func=words.mix_name, width=360, **link)
        show.table("The best design of each system", tables.systems(study, found, base))
    else:
        components.ranges_button()
    if len(others := tables.other_systems(found)):
        with st.expander(f"The other systems ({len(others)})"):
            show.table("Too unreliable, or no cheaper than a simpler one", others)
    show.caption(f"{words.comparison_basis(study, found)} {words.LPSP} {basis(study)}")


st.title("Compare systems")
top = st.container()
names = None
with show.quietly():
    names = ["max_lpsp"] if is_connected(current_study()) else None
with st.container(border=True):
    forms.fields("comparison", names, columns=4)
with top, show.faults_as_messages():
    findings(current_study())
