"""Trade-offs: the Pareto front, its knee, and the inputs that move them."""

import streamlit as st

from hybrid_core.dashboard import results, show, sliders
from hybrid_core.dashboard.navigation import link_to
from hybrid_core.dashboard.views import Layout
from hybrid_core.dashboard.workspace import current_study, current_views, workspace
from hybrid_core.search.result import Result


def findings(result: Result) -> None:
    study, design = result.study, results.selected(result)
    with lead:
        if result.knee is None:
            show.error(result.message)
            sliders.offer_cap(study, result.lowest_cap_per_kwh)
        if design is not None:
            results.lead(study, design)
    views.front(result, design, Layout(lead, chart, side, below))


with results.provisional_first():
    draft, views = workspace().draft, current_views()
    with show.row(horizontal_alignment="distribute"):
        st.title("Trade-offs")
        if draft.is_example and not draft.edited:  # the dashboard opens here
            link_to("new", "This is an example. Choose another, or start your own")
    lead = st.container(key="lead")
    chart, side = st.columns([3.4, 1], gap="medium")
    bounds = st.container()
    views.main_settings()
    below = st.container()
    found = None
    if "tariff.price_per_kwh" in draft.faults:  # its box must stay, or it could not be mended
        with side:
            views.price_box()
    with lead, show.faults_as_messages():
        found = results.solved(current_study())
    if found is not None:
        findings(found)
    with bounds, show.quietly():  # even with no result: a bound dragged too far can be dragged back
        sliders.bound_sliders(current_study())
    views.expert_settings()
