"""Design: how the selected design runs, what it loses and what it costs."""

import streamlit as st

from hybrid_core.dashboard import results, show
from hybrid_core.dashboard.money import money_view
from hybrid_core.dashboard.workspace import current_study
from hybrid_core.engines.export import operation
from hybrid_core.engines.export.ranges import first_hydro
from hybrid_core.inputs.ensemble import draw_lives
from hybrid_core.reporting import tables, words
from hybrid_core.reporting.charts import design as charts


def energy() -> None:
    monthly = operation.monthly_mix_kwh(study, design)
    left, right = st.columns(2)
    with left:
        show.chart(
            "Energy mix by month, in the mean year",
            charts.energy_mix(study, monthly),
            tables.in_kwh(monthly),
        )
    with right:
        place = st.container()
        member = results.member_input(draw_lives(study).members)
    with place:
        yearly = operation.yearly_mix_kwh(study, design, member)
        show.chart(
            "Energy mix by year, in one possible life",
            charts.energy_mix(study, yearly),
            tables.in_kwh(yearly),
        )


def hours() -> None:
    first, second, third = st.columns([1, 1, 3])
    with first:
        member = results.member_input(draw_lives(study).members)
    year = second.number_input(
        "Year", 1, study.finance.lifetime_years, key="year", persist_state="session"
    )
    number = third.slider("Week", 1, operation.WEEKS, key="week", persist_state="session")
    week = operation.week_of(operation.hourly_series(study, design, member), year, number)
    show.chart("One week, hour by hour", charts.week(study, week), week)


def losses() -> None:
    names = [name for name in study.named("source") if design.capacity_kw[name] > 0]
    columns = st.columns(2)
    for place, name in enumerate(names):
        with columns[place % 2]:
            steps = operation.losses_kwh(study, design, name)
            data = steps.rename_axis("step").to_frame("energy_kwh")
            show.chart(
                f"{words.label(study, name)}: from the resource to the meter",
                charts.loss_waterfall(study, name, steps),
                data,
            )


def turbine_flow() -> None:
    sweep, sized = operation.flow_sweep(study, design), first_hydro(study)
    if sweep is None or sized is None:
        return
    columns = st.columns(2)
    for place, what in enumerate(charts.SWEEPS):
        with columns[place % 2]:
            show.chart(
                f"{what} against turbine flow",
                charts.flow_sweep(study, sized[0], sweep, design, what),
                sweep,
            )
    st.caption("Every other size is held at the selected design's.")


results.title_with_switch("Design")
study = current_study()
design = results.require_design(results.solved(study))
show.answer(words.headline(study, design))
show.table("Capacity factors and energy mix", tables.components(study, design))
views = {
    "Energy": energy,
    "Any week": hours,
    "Losses": losses,
    "Money": lambda: money_view(study, design),
}
show.tabs("design_view", views | ({"Turbine flow": turbine_flow} if first_hydro(study) else {}))
results.footnotes(study, design)
show.caption(words.basis(study))
