"""Trade-offs: the Pareto front, its knee, and the two sliders that move them."""

import streamlit as st

from hybrid_core.dashboard import components, forms, front, results, show, sliders
from hybrid_core.dashboard.bound import bound
from hybrid_core.dashboard.workspace import current_study, workspace
from hybrid_core.engines.export.ranges import sizes_suit_river
from hybrid_core.reporting import glossary
from hybrid_core.reporting.charts import front as charts
from hybrid_core.search.result import Result

OBJECTIVES = {
    "Energy against cost": ["cost", "energy"],
    "Energy against LCOE": ["lcoe", "energy"],
    "Least LCOE alone": ["lcoe"],
}
RISK = ["energy_basis", "max_chance_over_cap"]


def controls(result: Result) -> str | None:
    """The column beside the chart. Returns the size to colour by, or None for LCOE."""
    study = result.study
    sliders.rate_slider(study)
    sliders.cap_switch(study)
    sliders.cap_slider(study)
    results.design_switch(
        help="Or click any point. The knee is where more money starts to buy much less energy."
    )
    units = charts.unit_count_key(study)
    options = ["LCOE", "Turbines"] if units else ["LCOE"]
    colour = st.segmented_control(
        "Colour by",
        options,
        default="LCOE",
        required=True,
        key="colour_by",
        persist_state="session",
    )
    return units if colour == "Turbines" else None


def findings(result: Result) -> None:
    study, design = result.study, results.selected(result)
    with lead:
        front.answer(result, design)
        if not sizes_suit_river(study):
            show.warnings(["The range of turbine flows is far from what this river offers."])
            components.suggestion()
    with side:
        colour_by = controls(result)
    with main:
        if result.knee is not None or len(result.over_cap):
            show.chart(
                "",
                charts.pareto_front(result, design, colour_by),
                key="front",
                selection_mode="points",
                on_select=lambda: results.pick(result, st.session_state.front),
            )
    with below:
        front.details(
            result, design, [glossary.meanings("Front", "Knee")] * (len(result.front) > 1)
        )


def search_settings() -> None:
    with forms.folded("How the search runs", "search"):
        first, second = st.columns([1, 2])
        with first:
            stated = sorted(workspace().draft.search["objectives"])
            now = next((n for n, wanted in OBJECTIVES.items() if sorted(wanted) == stated), None)
            st.selectbox(
                "Objectives",
                **bound("search.objectives", now, OBJECTIVES.get, options=list(OBJECTIVES)),
            )
            forms.field("search.algorithm")
        with second:
            forms.fields("search", RISK, columns=2)
            forms.fields("search", ["grid_steps", "population", "generations", "seed"])
        if workspace().draft.search["algorithm"] != "exact":
            st.caption("This searches again after every change. Exact answers the sliders at once.")


front.title()
lead = st.container()
main, side = st.columns([3.4, 1], gap="medium")
below = st.container()
result = None
with lead, show.faults_as_messages():
    result = results.solved(current_study())
if result is not None:
    findings(result)
else:
    with below, show.quietly():  # a bound that was dragged too far can be dragged back
        sliders.bound_sliders(current_study())
search_settings()
