"""The views that are the same for every engine that searches a front of designs."""

from collections.abc import Iterable
from functools import partial

import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.dashboard import components, cost_plus, forms, results, show
from hybrid_core.dashboard.downloads import report_buttons
from hybrid_core.dashboard.hydro_form import head_path
from hybrid_core.dashboard.views import Layout, Views, own_label
from hybrid_core.dashboard.workspace import workspace
from hybrid_core.economics.project_finance import Statement
from hybrid_core.inputs.river import river_data
from hybrid_core.reporting import tables, tariff_tables, tariff_words, words
from hybrid_core.reporting.charts.comparison import scenario_fronts
from hybrid_core.reporting.report import build_report
from hybrid_core.search.design import Design
from hybrid_core.search.result import Result
from hybrid_core.study.model import Study
from hybrid_core.study.scenarios import scenario_study


def river_fields() -> None:
    parts = components.entered_components().items()
    heads = [head_path(name) for name, kind in parts if kind.kind == "hydro"]
    for column, path in zip(
        st.columns(2), [*heads[:1], "river.environmental_flow_m3s"], strict=False
    ):
        with column:
            forms.field(path)


def held_sizes(study: Study) -> dict[str, float]:
    return results.require_design(study, nearest=True).sizes


def river_notes(study: Study) -> tuple[str, ...]:
    return river.notes if (river := river_data(study)) else ()


def clickable_chart(result: Result, figure: go.Figure) -> None:
    """A click on a point selects its design."""
    pick = partial(results.pick, result, "front")
    show.chart("", figure, key="front", selection_mode="points", on_select=pick)


def details(
    result: Result, design: Design | None, meanings: Iterable[str], designs: pd.DataFrame
) -> None:
    """Below the chart. `meanings` explain its terms, and `designs` is the front to download."""
    study = result.study
    notes = [*meanings, words.knee_note(result), words.basis(study)]
    show.caption(" ".join(filter(None, notes)))
    show.warnings([*(design or result).warnings, *result.search_warnings])
    if result.knee is not None:
        show.table("Notable designs", tables.notable_designs(result))
        show.csv_button("The whole front as CSV", "front", designs)


def finance(study: Study, notes: DeltaGenerator, *, by_schedule: bool = True) -> Statement:
    """`by_schedule` is whether the tariff schedule is what pays the accounts."""
    analysis = TariffAnalysis(study, results.require_design(study))
    unpriced = analysis.statement.project.is_at_cost
    returns = tariff_words.returns(analysis.statement, analysis.schedule if by_schedule else None)
    paid = f" Paid under: {analysis.schedule.name}." if by_schedule and not unpriced else ""
    show.result(study, f"{tariff_words.NO_PRICE} {returns}" if unpriced else returns)
    show.caption(words.headline(study, analysis.design) + paid)
    idle = [] if by_schedule else analysis.schedule_warnings
    with notes:
        results.footnotes(study, analysis.design, [w for w in analysis.warnings if w not in idle])
    return analysis.statement


def scenarios(study: Study, names: list[str], layout: Layout) -> None:
    with layout.chart:
        own = results.solved(study)
        solved = {own_label(names): own}

        def fronts() -> go.Figure | None:
            return scenario_fronts(solved) if any(r.knee for r in solved.values()) else None

        for name in names:
            with show.faults_as_messages():
                solved[name] = results.solved(scenario_study(study, name), fronts)
        if (figure := fronts()) is not None:
            show.chart("Fronts and knees", figure)
    with layout.lead:
        show.result(study, tariff_words.lowest_caps(solved))
        show.caption(words.lowest_cap_note(own))
    show.table("Each scenario's own knee", tariff_tables.scenario_figures(solved))
    if (held := results.selected(own)) is not None:
        show.table("The selected design under each", tariff_tables.held_figures(solved, held))
    if len(differing := tariff_tables.scenario_inputs({n: r.study for n, r in solved.items()})):
        show.table("What differs in the inputs", differing)
    told: dict[str, list[str]] = {}
    for name, result in solved.items():
        for text in filter(None, (result.message, *result.warnings)):
            told.setdefault(text, []).append(name)
    show.warnings(
        text if len(names) == len(solved) else f"{words.listed(names)}: {text}"
        for text, names in told.items()
    )
    show.caption(words.basis(study))


def report(study: Study) -> None:
    design = results.require_design(study, nearest=True)
    analysis = TariffAnalysis(study, design)
    analysis.to_dict()  # a fault in the tariff or the finance shows here, not in a failed download
    results.lead(study, design)
    which = workspace().role
    if which not in tables.roles(study) or (
        which == tables.RECOMMENDED and not results.solved(study).recommended
    ):
        which = ",".join(f"{key}={size:.15g}" for key, size in design.sizes.items())
    workbook = "Its cash flow, tariffs and returns are live formulas."
    report_buttons(study, partial(build_report, study, design), f"--design {which}", workbook)
    results.footnotes(study, design, analysis.warnings)


views = partial(
    Views,
    river_fields=river_fields,
    river_notes=river_notes,
    held_sizes=held_sizes,
    title=results.title_with_switch,
    cost_plus=cost_plus.of_selected_design,
    scenarios=scenarios,
    report=report,
)
"""An engine adds its own."""
