"""The tabs of the Cascade page."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from hybrid_core.dashboard import show
from hybrid_core.engines.cascade import alternatives, firm_front, sweeps
from hybrid_core.engines.cascade.result import CascadeResult
from hybrid_core.reporting.cascade import charts, tables, words


def compare(result: CascadeResult) -> None:
    with show.progress("Solving the alternatives") as progress:
        plans, notes = alternatives.compare(result.study, progress)
    table = tables.comparison(result.study, plans, plans.get(alternatives.ALONE))
    show.table(f"Previews, each at its best size{words.synthetic(result.plan.problem)}", table)
    show.caption(" ".join(notes))
    if not result.is_preview:
        show.table("Hour by hour", tables.against_alone(result))
    if result.plan.builds:
        show.table("What to build", tables.investments(result))
    show.table("How the profit adds up", tables.account(result))


def water(result: CascadeResult) -> None:
    year = _year(result)
    _pair(charts.levels(result, year), charts.water_value(result, year))
    show.caption(words.WATER_VALUE)
    show.table("A year's water (million m³)", tables.reservoirs(result.plan))


def generation(result: CascadeResult) -> None:
    year = _year(result)
    _pair(*charts.months(result, year))
    show.caption(words.spill(result, year))
    for row in charts.weeks(result, year):
        _pair(*row)


def firm_power(result: CascadeResult) -> None:
    parts: list[firm_front.FirmFront] = []

    def early() -> go.Figure | None:
        return charts.firm_front(result.study, parts[-1]).figure if parts else None

    with show.progress("Solving at each firm level", early=early) as progress:
        found = firm_front.firm_front(result.study, progress, parts.append)
    show.text(words.firm_front(result.study, found))
    show.chart(*charts.firm_front(result.study, found))
    st.caption("To plan for one of these levels, enter it as the firm peak power.")


def sweep(result: CascadeResult) -> None:
    titles = {key: sweep.title for key, sweep in sweeps.SWEEPS.items()}
    name = show.choice("Sweep", titles, "cascade_sweep", label_visibility="collapsed")
    parts: list[pd.DataFrame] = []

    def early() -> go.Figure | None:
        return charts.sweep(result.study, name, parts[-1])[0].figure if parts else None

    with show.progress("Solving at each value", early=early) as progress:
        found = sweeps.sweep(result.study, name, progress, parts.append)
    both = charts.sweep(result.study, name, found)
    _pair(*both)
    show.table("Each value, sized afresh (preview)", both[0].data.rename(index="{:g} %".format))


def break_even(result: CascadeResult) -> None:
    with show.progress("Searching for the break-even cost") as progress:
        found = alternatives.break_even(result.study, progress)
    show.text(words.break_even(result.study, found))
    st.caption(words.BREAK_EVEN)


def checks(result: CascadeResult) -> None:
    show.table("Checks on this answer", tables.checks(result.plan))
    name = "cascade preview" if result.is_preview else "cascade hourly"
    show.csv_button("Every hour as CSV", name, lambda: result.hourly)


def _year(result: CascadeResult) -> int:
    problem = result.plan.problem
    names = [words.year_name(problem, year) for year in problem.years]
    if len(names) == 1:
        return 0
    return names.index(st.selectbox("Year shown", names, key="cascade_year", width=320))


def _pair(*both: charts.Chart) -> None:
    for column, chart in zip(st.columns(len(both)), both, strict=True):
        with column:
            show.chart(*chart)
