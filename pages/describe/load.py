"""Load: who draws power and when, built from users and their appliances or read from a file."""

import streamlit as st

from hybrid_core.dashboard import components, forms, load_form, purpose, show, sources, uploads
from hybrid_core.dashboard.navigation import link_to
from hybrid_core.dashboard.workspace import current_study, workspace
from hybrid_core.engines.supply.demand import mean_day_kw
from hybrid_core.inputs.load import load_data
from hybrid_core.inputs.sources import study_record
from hybrid_core.reporting.supply import charts, tables, words
from hybrid_core.study.model import Study


def findings(study: Study) -> None:
    load, day = load_data(study), mean_day_kw(study)
    show.answer(words.demand(study))
    synthetic = show.synthetic_mark(load.synthetic)
    left, right = st.columns(2, gap="medium")
    with left:
        show.chart(f"The mean day, by user type{synthetic}", charts.mean_day(day), day)
    with right:
        show.chart(f"Load through the year{synthetic}", charts.load_map(load.total_kw))


def details(study: Study) -> None:
    show.table("The first year, by user type", tables.users(study))
    if record := study_record(study, "load"):
        uploads.understood(record)
        uploads.record_chart("The load file as read", record)
    show.warnings(load_data(study).notes)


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
    forms.fields("load", ["scale", "growth_per_year", "daily_variation", "seed"], columns=4)
    load_form.source_buttons()
    sources.source_form("load")
    if "load" in draft.files:
        sources.more_options("load")
    else:
        forms.table_fault("load")
with show.quietly():
    details(current_study())
components.ranges_button()
purpose.offer_export()
link_to("plant", "Next: plant and costs")
