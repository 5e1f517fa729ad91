"""Trade-offs with a load: the front on any objectives, its knee, and the weights that rank it."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from hybrid_core.dashboard import components, forms, front, results, show, sliders
from hybrid_core.dashboard.bound import bound, synced
from hybrid_core.dashboard.views import Layout
from hybrid_core.dashboard.workspace import workspace
from hybrid_core.reporting import glossary, tables, words
from hybrid_core.reporting.charts import front as charts
from hybrid_core.reporting.presenter import front_presenter
from hybrid_core.reporting.supply.presenter import LABELS
from hybrid_core.reporting.supply.words import LPSP, knee_meaning
from hybrid_core.search.design import Design
from hybrid_core.search.objectives import objective_names
from hybrid_core.search.result import Result
from hybrid_core.study.model import Study

_VIEWS = {"pair": "Two at a time", "all": "All at once"}
_AXES = {"x": "Across", "y": "Up"}


def select_by_weights() -> None:
    workspace().role = tables.WEIGHTED


def weight_sliders(study: Study) -> None:
    names = objective_names(study)
    for name in names if len(names) > 1 else ():
        weight = getattr(study.weights, name)
        scale = sliders.Scale(f"weights.{name}", weight, 0.0, max(weight, 1.0), 0.05)
        sliders.slider(study.weights.spec(name).label, scale, then=select_by_weights)


def chart(result: Result, design: Design | None) -> None:
    study, view, axes = result.study, "pair", []
    chosen = st.session_state.setdefault("axes", {}).setdefault(study.objectives, {})
    with show.row():
        if len(study.objectives) > 2 and result.knee is not None:
            view = show.choice("View", _VIEWS, "front_view", label_visibility="collapsed")
        if view == "pair":
            for axis, usual in zip(_AXES, front_presenter(study).usual_axes(), strict=True):
                axes.append(chosen.get(axis, usual))
                axis_box(axis, axes[-1], partial(chosen.__setitem__, axis))
    if view == "pair":
        front.clickable_chart(result, charts.pareto_front(result, design, axes=axes))
    else:
        show.chart("", charts.parallel(result, design), key="parallel")


def axis_box(axis: str, objective: str, choose: Callable[[str], None]) -> None:
    st.selectbox(
        _AXES[axis],
        format_func=lambda name: f"{_AXES[axis]}: {LABELS[name]}",
        label_visibility="collapsed",
        width=220,
        **synced(f"axis:{axis}", objective, choose, options=list(LABELS)),
    )


def findings(result: Result, design: Design | None, layout: Layout) -> None:
    study, knee = result.study, knee_meaning(result.study)
    if result.knee is not None or len(result.over_cap):
        with layout.chart:
            chart(result, design)
    if design is None or words.sizes_at_ends(study, design)["top"]:
        with layout.lead:
            components.ranges_button()
    with layout.side:
        results.design_switch(help=f"Or click any point. {knee}")
        with st.container(gap=None):
            weight_sliders(study)
            sliders.rate_slider(study)
        sliders.cap_switch(study)
        sliders.cap_slider(study)
    with layout.below:
        meanings = [LPSP, glossary.TERMS["Front"], knee] if len(result.front) > 1 else [LPSP]
        front.details(result, design, meanings, result.front.assign(score=result.scores))


def search_settings() -> None:
    stated = list(workspace().draft.search["objectives"])
    with st.container(border=True):
        st.pills(
            "Objectives",
            [name for name in LABELS if name != "energy" or name in stated],
            selection_mode="multi",
            format_func=LABELS.__getitem__,
            **bound("search.objectives", stated, lambda names: names or stated, start="default"),
        )
        limits = ["max_lpsp", "max_yearly_lpsp", "min_renewable_share", "capital_budget"]
        forms.fields("limits", limits, 4)
        with forms.folded("How the search runs", "search"):
            names = ["algorithm", "grid_steps", "population", "generations", "seed"]
            forms.fields("search", names, 4)
