"""Trade-offs with a load: the front on any objectives, its knee, and the weights that rank it."""

from functools import partial

import streamlit as st

from hybrid_core.dashboard import forms, front, results, show, sliders
from hybrid_core.dashboard.bound import bound, synced
from hybrid_core.dashboard.workspace import current_study, workspace
from hybrid_core.reporting import glossary, tables
from hybrid_core.reporting.charts import supply_front as charts
from hybrid_core.reporting.supply import words as supply_words
from hybrid_core.search.design import Design
from hybrid_core.search.objectives import objective_names
from hybrid_core.search.result import Result
from hybrid_core.study.model import Study

TWO, ALL = "Two at a time", "All at once"


def weigh(name: str, weight: float) -> None:
    workspace().set({f"weights.{name}": round(weight, 6)})
    workspace().role = tables.WEIGHTED


def weight_sliders(study: Study) -> None:
    names = objective_names(study)
    for name in names if len(names) > 1 else ():
        link = synced(f"weights.{name}", getattr(study.weights, name), partial(weigh, name))
        st.slider(study.weights.spec(name).label, 0.0, 1.0, step=0.05, format="%g", **link)


def chart(result: Result, design: Design | None) -> None:
    study, view = result.study, TWO
    row = st.container(horizontal=True, vertical_alignment="center")
    if len(study.objectives) > 2 and result.knee is not None:
        view = row.segmented_control(
            "View",
            [TWO, ALL],
            default=TWO,
            required=True,
            key="front_view",
            label_visibility="collapsed",
            persist_state="session",
        )
    if view == ALL:
        show.chart("", charts.parallel(result, design), key="parallel")
        return
    axes, chosen = [], st.session_state.setdefault("axes", {}).setdefault(study.objectives, {})
    for side, usual in zip(("Across", "Up"), charts.usual_axes(study), strict=True):
        axes.append(chosen.get(side, usual))
        row.selectbox(
            side,
            format_func={n: f"{side}: {text}" for n, text in charts.LABELS.items()}.__getitem__,
            label_visibility="collapsed",
            width=220,
            **synced(
                f"axis:{side}",
                axes[-1],
                partial(chosen.__setitem__, side),
                options=list(charts.LABELS),
            ),
        )
    show.chart(
        "",
        charts.front(result, design, *axes),
        key="front",
        selection_mode="points",
        on_select=lambda: results.pick(result, st.session_state.front),
    )


def findings(result: Result) -> None:
    study, design = result.study, results.selected(result)
    with lead:
        front.answer(result, design)
    with side:
        results.design_switch(help=f"Or click any point. {supply_words.knee_meaning(study)}")
        with st.container(gap=None):
            weight_sliders(study)
    with main:
        if result.knee is not None or len(result.over_cap):
            chart(result, design)
    with below:
        sliders.side_by_side(study)
        several = [glossary.TERMS["Front"], supply_words.knee_meaning(study)]
        front.details(result, design, [supply_words.LPSP, *several * (len(result.front) > 1)])


def search_settings() -> None:
    stated = list(workspace().draft.search["objectives"])
    with st.container(border=True):
        st.pills(
            "Objectives",
            [name for name in charts.LABELS if name != "energy" or name in stated],
            selection_mode="multi",
            format_func=charts.LABELS.__getitem__,
            **bound("search.objectives", stated, lambda names: names or stated, start="default"),
        )
        forms.fields("limits", ["max_lpsp", "min_renewable_share", "capital_budget"])
        with forms.folded("How the search runs", "search"):
            names = ["algorithm", "grid_steps", "population", "generations", "seed"]
            forms.fields("search", names, 4)


front.title()
lead = st.container()
main, side = st.columns([3.4, 1], gap="medium")
settings, below = st.container(), st.container()
with settings:
    search_settings()
found = None
with lead, show.faults_as_messages():
    found = results.solved(current_study())
if found is not None:
    findings(found)
else:
    with below, show.quietly():  # a bound that was dragged too far can be dragged back
        sliders.bound_sliders(current_study())
