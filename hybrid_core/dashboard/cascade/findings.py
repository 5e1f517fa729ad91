"""A cascade on the pages that every engine has."""

from functools import partial

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hybrid_core.common.arrays import within
from hybrid_core.dashboard import show
from hybrid_core.dashboard.cascade import solving
from hybrid_core.dashboard.downloads import report_buttons
from hybrid_core.dashboard.views import Layout, own_label
from hybrid_core.economics.filing import Filing
from hybrid_core.economics.project_finance import Statement
from hybrid_core.engines.cascade import run, sweeps
from hybrid_core.engines.cascade.result import CascadeResult
from hybrid_core.reporting.cascade import charts, tables, words
from hybrid_core.reporting.cascade.report import CascadeCase, solve_extras
from hybrid_core.reporting.cost_plus import headline as cost_plus_headline
from hybrid_core.reporting.report import render_case
from hybrid_core.reporting.tariff_words import returns
from hybrid_core.study.model import Study

_EXTRAS = (
    "Add the comparison, front, break-even cost, sweeps, scenarios and the effect of each "
    "assumption (about a minute to solve)"
)


def lead(result: CascadeResult) -> None:
    show.result(result.study, words.headline(result))
    if limits := words.limits_note(result):
        show.text(limits)


def cost_plus(study: Study) -> tuple[Filing | None, None]:
    result = solving.answer(study)
    if (filing := result.cost_plus) is None:
        show.answer(words.NO_COST_PLUS)
    else:
        show.result(study, cost_plus_headline(filing))
        show.caption(words.headline(result))
    solving.status(result)
    return filing, None


def finance(study: Study, notes: DeltaGenerator) -> Statement | None:
    result = solving.answer(study)
    if (statement := result.statement) is None:
        show.answer(" ".join(result.finance_notes))
    else:
        show.result(study, returns(statement))
        show.caption(f"{words.headline(result)} These accounts are of the added plant alone.")
    solving.status(result)
    with notes:
        show.warnings([*(result.finance_notes if statement else ()), *result.warnings])
        show.caption(words.basis(result))
    return statement


def scenarios(study: Study, names: list[str], layout: Layout) -> None:
    ready: dict[str, CascadeResult] = {}

    def early() -> go.Figure | None:
        return charts.profits(study, ready).figure if ready else None

    with layout.chart:
        with show.progress("Solving each scenario's preview", early=early) as progress:
            ready[own_label(names)] = own = run.preview(study, within(progress, 0, 0.1))
            rest = within(progress, 0.1, 1)
            found, faults = sweeps.scenario_previews(study, names, rest, ready.update)
        results = {own_label(list(found)): own} | found
        show.chart(*charts.profits(study, results))
    with layout.lead:
        show.result(study, words.profits(results))
    show.table("Headline figures (preview)", tables.scenarios(study, results))
    if found:
        variants = {name: result.study for name, result in found.items()}
        show.table("How each differs from the study", tables.changes(study, variants))
    added = (f"{n}: {t}" for n, r in found.items() for t in r.warnings if t not in own.warnings)
    show.warnings([*faults, *own.warnings, *added])
    show.caption(f"{words.PREVIEW} To solve one for every hour, press Use. {words.basis(own)}")


def report(study: Study) -> None:
    result, extras = solving.answer(study), None
    lead(result)
    solving.status(result)
    if st.checkbox(_EXTRAS, key="report_extras"):
        with show.progress("Solving") as progress:
            extras = solve_extras(study, progress)
    options = "--preview" if result.is_preview else ""
    workbook = "Every table and every hour, and the added plant's returns as live formulas."
    make = partial(render_case, CascadeCase(result, extras))
    report_buttons(study, make, options, workbook, final=not result.is_preview)
    show.warnings(result.warnings)
    show.caption(words.basis(result))
