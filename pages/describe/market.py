"""Market: how a cascade's power is sold, and when it may invest again."""

import streamlit as st

from hybrid_core.dashboard import forms, prices, show, sources, uploads
from hybrid_core.dashboard.cascade import market
from hybrid_core.dashboard.navigation import link_to
from hybrid_core.dashboard.rows import row_editor
from hybrid_core.dashboard.workspace import current_study, workspace
from hybrid_core.inputs.sources import study_record

draft = workspace().draft
st.title("Market")
show.answer("Sell under a contract that pays for firm power, or at each hour's spot price.")
with st.container(border=True):
    scheme, currency, rate = st.columns(3)
    with scheme:
        market.scheme_box()
    prices.currency_form(currency, rate)
    forms.fields("market", forms.names_of("market", advanced=False, without=["scheme"]))
    forms.fault("market")

is_spot = draft.value("market.scheme") == "spot"
if "price" in draft.document and (is_spot or draft.at_fault("price")):
    with st.container(border=True):
        sources.source_form("price")
        forms.fields("price", ["mean_per_mwh"])
        if "price" in draft.files:
            sources.more_options("price")
        with show.quietly():
            if record := study_record(current_study(), "price"):
                uploads.understood(record)
                uploads.record_chart("The price file as read", record)

with st.container(border=True):
    periods = draft.value("cascade.later_periods")
    new = {"start_year": 10 * (len(periods) + 1), "capex_factor": 1.0, "price_factor": 1.0}
    row_editor("cascade.later_periods", "Add a period", new)
    forms.fault("cascade")

show.charts_wait_for(draft.faults)
link_to("plant", "Next: plant and costs")
