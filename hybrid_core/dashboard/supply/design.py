"""The Design page's tabs for a system that serves a load."""

from collections.abc import Callable
from itertools import cycle

import pandas as pd
import streamlit as st

from hybrid_core.analysis.scheme import schemes
from hybrid_core.dashboard import results, show
from hybrid_core.dashboard.bound import chosen
from hybrid_core.dashboard.money import money_view
from hybrid_core.dashboard.navigation import link_to
from hybrid_core.dashboard.scheme import scheme_view
from hybrid_core.dashboard.supply import outages
from hybrid_core.dashboard.supply.least_cost import least_cost
from hybrid_core.engines.supply import life, operation
from hybrid_core.reporting import tables, words
from hybrid_core.reporting.charts.design import energy_mix
from hybrid_core.reporting.export.charts import loss_waterfall
from hybrid_core.reporting.supply import charts
from hybrid_core.reporting.supply import life as life_report
from hybrid_core.reporting.supply.tables import duty
from hybrid_core.reporting.supply.words import service
from hybrid_core.search.design import Design
from hybrid_core.study.model import Study

_YEAR_HELP = "The years of the life that are simulated. Each has other weather."


def chosen_year(study: Study, design: Design) -> pd.DataFrame:
    years = operation.simulated_years(study)
    year, link = chosen("dispatch_year", years[-1], years)
    st.selectbox("Year", help=_YEAR_HELP, width=120, **link)
    return operation.year_steps(study, design, int(year or 1))


def hours(study: Study, design: Design) -> None:
    row = st.container(horizontal=True, gap="medium")
    with row:
        steps = chosen_year(study, design)
    number, link = chosen("dispatch_week", operation.hardest_week(steps))
    row.slider("Week", 1, 52, help="It starts at the hardest week of the year.", **link)
    week = operation.week_of(steps, number)
    show.chart("One week's dispatch", charts.week(study, week), week)
    show.csv_button("The whole year as CSV", "dispatch", steps)


def reserves(study: Study, design: Design) -> None:
    steps, columns = chosen_year(study, design), cycle(st.columns(2))
    for figure, what, draw in (
        ("state_of_charge", "state of charge", charts.state_of_charge),
        ("fuel_left", "fuel budget", charts.fuel_left),
    ):
        for name, values in operation.by_component(steps, figure).items():
            with next(columns):
                title = f"{words.label(study, name)}: {what}"
                show.chart(title, draw(study, name, values), values.to_frame(figure))
    show.table("Duty and wear", duty(study, design))


def shortfalls(study: Study, design: Design) -> None:
    steps = chosen_year(study, design)
    if not steps["unserved_kw"].any():
        st.success("The load is met in every step of this year.")
        return
    left, right = st.columns([3, 2])
    with left:
        unmet = steps[["demand_kw", "unserved_kw"]].query("unserved_kw > 0")
        show.chart("When the load is short", charts.shortfall_map(steps["unserved_kw"]), unmet)
    with right:
        show.chart("Demand unmet by month", charts.shortfall_by_month(steps))


def energy(study: Study, design: Design) -> None:
    flows = operation.energy_flows_kwh(study, design)
    show.chart("Where the mean year's energy goes", charts.sankey(study, design, flows), flows)
    left, right = st.columns([3, 2])
    with left:
        place = st.container()
        monthly = operation.monthly_mix_kwh(study, chosen_year(study, design))
    with place:
        figure = energy_mix(study, monthly)
        show.chart("Energy mix by month", figure, tables.in_kwh(monthly))
    with right:
        show.chart("Capacity factors", charts.capacity_factors(study, design))
    show.table("Capacity factors and energy mix", tables.components(study, design))


def hydro(study: Study, design: Design) -> None:
    scheme_view(study, design)
    for name in (scheme.name for scheme in schemes(design)):
        steps = operation.hydro_losses_kwh(study, design, name)
        title = f"{words.label(study, name)}: from the river to the meter, used or not"
        data = steps.rename_axis("step").to_frame("energy_kwh")
        show.chart(title, loss_waterfall(study, name, steps), data)


def over_the_years(study: Study, design: Design) -> None:
    place, years = st.container(), life.by_year(study, design)
    figures = life_report.charts(study, years).items()
    for column, (title, figure) in zip(st.columns(len(figures)), figures, strict=True):
        with column:
            show.chart(title, figure, years)
    if any(each.year for each in life.purchases(study, design)):
        show.table(life_report.PLAN, life_report.phases(study, design))
    is_settled = not results.is_provisional()
    if study.additions and is_settled and (best := results.solved(study).recommended):
        with place:  # it is another search, so the charts come first
            at_once = results.searched(life.built_at_once(study, best), "Comparing with one phase")
            show.text(life_report.saving(study, best, at_once.recommended))


def findings(study: Study, design: Design) -> None:
    show.caption(service(study, design))
    if study.grid_supply:
        link_to("tariffs", "The grid bill, before and after, and the payback")
    tabs: dict[str, Callable[[Study, Design], None]] = {
        "Dispatch": hours,
        "Energy": energy,
        "Stores and fuel": reserves,
        "Shortfalls": shortfalls,
    }
    if study.finance.lifetime_years > 1:
        yearly = {"Over the years": over_the_years}
        tabs = yearly | tabs if study.additions else tabs | yearly
    if schemes(design):
        tabs["Hydro scheme"] = hydro
    tabs |= outages.tabs(study, design) | {"Money": money_view, "Least cost": least_cost}
    show.tabs("design_view", tabs, study, design)
