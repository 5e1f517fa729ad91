"""Load: who draws power and when, built from users and their appliances or read from a file."""

import pandas as pd
import streamlit as st

from hybrid_core.analysis.demand_outlook import band_kwh, yearly_kwh
from hybrid_core.dashboard import components, forms, load_form, purpose, show, sources, uploads
from hybrid_core.dashboard.navigation import link_to
from hybrid_core.dashboard.workspace import current_study, workspace
from hybrid_core.engines.supply.demand import mean_day_kw
from hybrid_core.inputs.load import load_data
from hybrid_core.inputs.sources import study_record
from hybrid_core.reporting.supply import charts, outlook, tables, words
from hybrid_core.study.model import Study


def findings(study: Study) -> None:
    load, day = load_data(study), mean_day_kw(study)
    show.answer(words.demand(study))
    synthetic = show.synthetic_mark(load.synthetic)
    left, right = st.columns(2, gap="medium")
    with left:
        show.chart(f"The mean day, by user type{synthetic}", charts.mean_day(day), day)
    with right:
        kwh, band = yearly_kwh(study), None
        with show.quietly():  # the Uncertainty page says why there is no band
            band = band_kwh(study)
        data = pd.concat([kwh, band], axis=1).add_suffix(" (kWh)")
        show.chart(f"Demand by year{synthetic}", outlook.by_year(kwh, band), data)


def details(study: Study) -> None:
    load = load_data(study)
    show.table("By user type, with everybody connected and before growth", tables.users(study))
    title = f"Load through the year{show.synthetic_mark(load.synthetic)}"
    show.chart(title, charts.load_map(load.total_kw))
    if record := study_record(study, "load"):
        uploads.understood(record)
        uploads.record_chart("The load file as read", record)
    show.warnings(load.notes)


draft = workspace().draft
st.title("Load")
with st.container():
    if draft.faults:
        show.charts_wait_for(draft.faults)
    else:
        with show.faults_as_messages():
            findings(current_study())
with st.container(border=True):
    if draft.value(load_form.USERS) is not None:
        load_form.users_form()
    elif "load" not in draft.files:
        forms.field(load_form.DAY)
    load_form.growth_form()
    load_form.source_buttons()
    sources.source_form("load")
    if "load" in draft.files:
        sources.more_options("load")
    else:
        forms.fault("load")
with show.quietly():
    details(current_study())
components.ranges_button()
purpose.offer_export()
link_to("plant", "Next: plant and costs")
