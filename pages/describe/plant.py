"""Plant and costs: every size, as a value or a range, and every cost."""

import streamlit as st

from hybrid_core.dashboard import components, forms, life_form, prices, show
from hybrid_core.dashboard.navigation import link_to
from hybrid_core.dashboard.workspace import current_views, workspace
from hybrid_core.reporting import words

draft = workspace().draft
st.title("Plant and costs")
show.answer(
    "Fix each size, or give a range for the search to choose within."
    if draft.faults
    else words.choices(draft.study)
)
with st.container(border=True):
    prices.price_form()
    with st.columns(3)[0]:
        current_views().price_box()
current_views().offer_sizes()
for name, kind in components.entered_components().items():
    components.component_form(name, kind)
components.add_buttons()
forms.fault("study")
if forms.schema("expansion").used_by(draft.engine):
    life_form.phases_form(components.entered_components())

with st.container(border=True):
    st.subheader("Finance")
    forms.fields("finance", forms.names_of("finance", advanced=False, without=prices.FIELDS))
for table in ("dispatch", "grid", "limits"):
    if not forms.schema(table).used_by(draft.engine):
        continue
    with forms.folded(forms.schema(table).title, table):
        forms.fields(table)
        if table == "dispatch":
            life_form.control_note(components.entered_components())

show.charts_wait_for(draft.faults)
if "cost_plus" in draft.document:
    link_to("cost_plus", "Next: the cost-plus tariff")
link_to("assumptions", "Check what is assumed")
link_to("tradeoffs", "Next: the trade-offs")
link_to("cascade", "Next: the cascade's plan")
