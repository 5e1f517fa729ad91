"""Project finance: debt, tax and the owner's return, for the plant that is to be built."""

import streamlit as st

from hybrid_core.dashboard import forms, show
from hybrid_core.dashboard.finance_form import terms_form
from hybrid_core.dashboard.navigation import link_to
from hybrid_core.dashboard.workspace import current_study, current_views
from hybrid_core.economics.project_finance import Statement
from hybrid_core.reporting import tariff_tables, tariff_words
from hybrid_core.reporting.charts import tariff as charts


def findings(statement: Statement) -> None:
    figures, flows, cover = st.columns(3, gap="medium")
    with figures:
        show.table("Returns", tariff_tables.labelled(tariff_words.finance_figures(statement)))
    with flows:
        show.chart("The owner's cash", charts.equity_flows(statement))
    with cover:
        if figure := charts.debt_cover(statement):
            show.chart("Debt service cover (DSCR)", figure)
    show.caption(tariff_words.finance_basis(statement))
    table, unit = tariff_tables.accounts(statement)
    with accounts:
        if statement.devaluations:
            show.table(*tariff_tables.devaluations(statement))
        show.table(f"Accounts by year (nominal, {unit})", table)
        with forms.folded("Balance sheet"):
            show.table(*tariff_tables.balance_sheet(statement))


views = current_views()
views.title("Project finance")
lead, terms = st.container(), st.container(border=True)
accounts, notes = st.container(), st.container()
with terms:
    terms_form()
with lead, show.faults_as_messages():
    if (found := views.finance(current_study(), notes)) and found.project.is_at_cost:
        link_to("tariffs", "Enter a price on Tariffs", "tariff")
    elif found:
        findings(found)
