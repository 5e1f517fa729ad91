"""Design with a load: how the selected design is dispatched, when it falls short, what it costs."""

from itertools import cycle

import pandas as pd
import streamlit as st

from hybrid_core.dashboard import results, show
from hybrid_core.dashboard.bound import synced
from hybrid_core.dashboard.money import money_view
from hybrid_core.dashboard.workspace import current_study
from hybrid_core.engines.supply import operation as dispatch
from hybrid_core.reporting import tables, words
from hybrid_core.reporting.charts import design as design_charts
from hybrid_core.reporting.supply import charts
from hybrid_core.reporting.supply import tables as supply_tables
from hybrid_core.reporting.supply import words as supply_words

_YEAR_HELP = "The years of the life that are simulated. Each has other weather."


def chosen_year(place: st.delta_generator.DeltaGenerator) -> pd.DataFrame:
    years, state = dispatch.simulated_years(study), st.session_state
    year = state.get("dispatch_year") if state.get("dispatch_year") in years else years[-1]
    link = synced(
        "dispatch_year:shown", year, lambda new: state.update(dispatch_year=new), options=years
    )
    place.selectbox("Year", help=_YEAR_HELP, width=120, **link)
    return dispatch.year_steps(study, design, int(year or 1))


def hours() -> None:
    row, state = st.container(horizontal=True, gap="medium"), st.session_state
    steps = chosen_year(row)
    number = state.get("dispatch_week") or dispatch.hardest_week(steps)
    link = synced("dispatch_week:shown", number, lambda new: state.update(dispatch_week=new))
    row.slider("Week", 1, 52, help="It starts at the hardest week of the year.", **link)
    week = dispatch.week_of(steps, number)
    show.chart("One week's dispatch", charts.week(study, week), week)
    show.csv_button("The whole year as CSV", "dispatch", steps)


def reserves() -> None:
    steps, columns = chosen_year(st.container()), cycle(st.columns(2))
    for figure, what, draw in (
        ("state_of_charge", "state of charge", charts.state_of_charge),
        ("fuel_left", "fuel budget", charts.fuel_left),
    ):
        for name, values in dispatch.by_component(steps, figure).items():
            with next(columns):
                title = f"{words.label(study, name)}: {what}"
                show.chart(title, draw(study, name, values), values.to_frame(figure))
    show.table("Duty and wear", supply_tables.duty(study, design))


def shortfalls() -> None:
    steps = chosen_year(st.container())
    if not steps["unserved_kw"].any():
        st.success("The load is met in every step of this year.")
        return
    left, right = st.columns([3, 2])
    with left:
        unmet = steps[["demand_kw", "unserved_kw"]].query("unserved_kw > 0")
        show.chart("When the load is short", charts.shortfall_map(steps["unserved_kw"]), unmet)
    with right:
        show.chart("Demand unmet by month", charts.shortfall_by_month(steps))


def energy() -> None:
    flows = dispatch.energy_flows_kwh(study, design)
    show.chart("Where the mean year's energy goes", charts.sankey(study, design, flows), flows)
    left, right = st.columns([3, 2])
    with left:
        place = st.container()
        monthly = dispatch.monthly_mix_kwh(study, chosen_year(st.container()))
    with place:
        figure = design_charts.energy_mix(study, monthly)
        show.chart("Energy mix by month", figure, tables.in_kwh(monthly))
    with right:
        show.chart("Capacity factors", charts.capacity_factors(study, design))
    show.table("Capacity factors and energy mix", tables.components(study, design))


results.title_with_switch("Design")
study = current_study()
design = results.require_design(results.solved(study))
show.answer(words.headline(study, design))
show.caption(supply_words.service(study, design))
views = {"Dispatch": hours, "Energy": energy, "Stores and fuel": reserves, "Shortfalls": shortfalls}
show.tabs("design_view", views | {"Money": lambda: money_view(study, design)})
results.footnotes(study, design)
show.caption(words.basis(study))
