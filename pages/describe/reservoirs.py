"""Reservoirs: the dams, how they are joined, and the years that they are planned for."""

import streamlit as st

from hybrid_core.dashboard import forms, show
from hybrid_core.dashboard.cascade import reservoirs
from hybrid_core.dashboard.navigation import link_to
from hybrid_core.dashboard.workspace import current_study, workspace
from hybrid_core.engines.cascade.cautions import level_cautions
from hybrid_core.reporting.cascade import tables

st.title("Reservoirs")
show.answer(
    "Describe each dam, and say where its water goes. Inflow is a share of the Site's river."
)
doubts = st.container()
for place in range(len(reservoirs.entered())):
    reservoirs.reservoir_form(place)
reservoirs.add_button()

with st.container(border=True):
    st.subheader(forms.schema("cascade").title)
    forms.fields("cascade", forms.names_of("cascade", advanced=False, without=["later_periods"]))
    with st.expander("More options"):
        forms.fields("cascade", forms.names_of("cascade", advanced=True))
        forms.fields("ensemble")
    forms.fault("cascade")

if faults := workspace().draft.faults:
    show.charts_wait_for(faults)
else:
    with doubts:
        show.warnings(list(level_cautions(current_study().reservoirs)))
    with show.faults_as_messages():
        show.table(*tables.record_years(current_study()))
        with st.expander("The whole record"):
            show.table(*tables.record_years(current_study(), whole=True))
link_to("market", "Next: the market")
