"""Project finance: debt, tax and the owner's return, for the selected design."""

import streamlit as st

from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.dashboard import forms, results, show
from hybrid_core.dashboard.rows import row_editor
from hybrid_core.dashboard.workspace import current_study, current_views
from hybrid_core.reporting import tariff_tables, tariff_words, words
from hybrid_core.reporting.charts import tariff as charts


def findings(analysis: TariffAnalysis) -> None:
    statement = analysis.statement
    show.answer(tariff_words.returns(statement))
    show.caption(
        f"{words.headline(analysis.study, analysis.design)} Paid under: {analysis.schedule.name}."
    )
    show.caption(current_views().finance_note)
    figures, flows, cover = st.columns(3, gap="medium")
    with figures:
        show.table("Returns", tariff_tables.labelled(tariff_words.finance_figures(statement)))
    with flows:
        show.chart("The owner's cash", charts.equity_flows(statement))
    with cover:
        if figure := charts.debt_cover(statement):
            show.chart("Debt service cover (DSCR)", figure)
    show.caption(tariff_words.finance_basis(statement))


def accounts(analysis: TariffAnalysis) -> None:
    table, unit = tariff_tables.accounts(analysis.statement)
    show.table(f"Accounts by year (nominal, {unit})", table)
    results.footnotes(analysis.study, analysis.design, analysis.warnings)


results.title_with_switch("Project finance")
found = None
with st.container(), show.faults_as_messages():
    study = current_study()
    found = TariffAnalysis(study, results.require_design(study))
    findings(found)
with st.container(border=True):
    st.markdown("**Terms.** They change no LCOE and no front. The defaults are placeholders.")
    names = forms.names_of("project_finance", advanced=False, without=["replacements"])
    forms.fields("project_finance", names, columns=4)
    forms.fields("finance", ["inflation_rate"], columns=4)
    row_editor(
        "project_finance.replacements",
        "Add a replacement",
        {"name": "Inverters", "year": 1, "capex_fraction": 0.02},
    )
if found is not None:
    with show.quietly():
        accounts(found)
