"""Uncertainty for a plant that exports: its energy, its front, and the river behind them."""

from collections.abc import Callable

import streamlit as st

from hybrid_core.analysis import fit
from hybrid_core.dashboard import budget, buttons, forms, results, show
from hybrid_core.dashboard.bound import bound
from hybrid_core.dashboard.typed import parse_number, parse_numbers
from hybrid_core.dashboard.workspace import current_study, workspace
from hybrid_core.engines import front_engine
from hybrid_core.engines.budget import design_budget
from hybrid_core.engines.export import operation, uncertainty
from hybrid_core.engines.spread import Spread
from hybrid_core.inputs.ensemble import INDEPENDENT_WARNING, draw_lives
from hybrid_core.inputs.river import river_data
from hybrid_core.reporting import risk_words, tables, words
from hybrid_core.reporting.charts import uncertainty as charts
from hybrid_core.reporting.export.charts import front_band
from hybrid_core.reporting.export.words import trend_effect
from hybrid_core.reporting.presenter import front_presenter
from hybrid_core.search.design import Design
from hybrid_core.study.model import Study
from hybrid_core.study.settings import Metered

TREND = "ensemble.flow_trend_per_decade"


def energy(study: Study, design: Design, spread: Spread) -> None:
    left, right = st.columns(2)
    for column, title, fan in (
        (left, "year", spread.fan_by_year),
        (right, "month", spread.fan_by_month),
    ):
        with column:
            show.chart(f"Energy by {title}", charts.energy_fan(fan), tables.fan_kwh(fan))
    left, right = st.columns(2)
    with left:
        lcoe = tables.member_lcoe(spread)
        show.chart("LCOE over the lives", charts.lcoe_histogram(study, spread), lcoe)
    with right:
        show.table("Exceedance levels", front_presenter(study).exceedance(spread))
        show.caption(front_presenter(study).risk_reading())
    budget.table(design_budget(study, design))
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row.container(width=200):
        member = results.member_input(draw_lives(study).members)
    with row:
        show.csv_button(
            "Its hourly series as CSV",
            f"member-{member + 1}-hourly-synthetic",
            lambda: operation.hourly_series(study, design, member),
        )


def fronts(study: Study) -> None:
    with show.progress("Solving each member") as progress:
        found = uncertainty.member_fronts(study, progress)
    show.text(risk_words.knee_movement(study, found.knees, found.members))
    show.chart(
        "The most energy that each budget buys, over the members",
        front_band(study, found),
        tables.fan_kwh(found.band),
    )
    if len(found.knees):
        show.table("How far the knee moves", tables.knee_spread(study, found.knees))
        show.csv_button("Every member's knee as CSV", "member-knees", found.knees)


def stress(study: Study, design: Design, spread: Spread) -> None:
    percent = round(study.ensemble.flow_trend_per_decade * 100, 8)
    reach = 20.0 if abs(percent) <= 20 else 50.0
    link = bound(TREND, percent, lambda new: new / 100, part=":slider")
    st.slider(
        "Change in river flow each decade",
        -reach,
        reach,
        step=1.0,
        format="%+g %%",
        help="It applies on every page until you set it back to 0.",
        **link,
    )
    if percent:
        show.text(trend_effect(study, design, uncertainty.without_trend(study, design)))
    show.chart("Energy by year under this trend", charts.energy_fan(spread.fan_by_year))


def river_fit(study: Study) -> None:
    years, split = fit.record_years(study), None
    if len(years) > 2:
        split = st.select_slider(
            "The later period begins in", years[1:].tolist(), fit.natural_split(years)
        )
    found, river = fit.flow_fit(study, split), river_data(study)
    if not len(years):
        st.info("There is no dated record to compare with. Upload one on the Site page.")
    elif river is not None and river.synthetic:
        st.info("The record called observed here is itself synthetic.")
    elif river is not None and river.partly_synthetic:
        st.info("The record called observed here is partly synthetic: see the Site page.")
    show.text(risk_words.periods(found))
    left, right = st.columns(2)
    with left:
        show.chart(
            "Flow-duration curves",
            charts.fit_duration(found),
            found.duration_m3s.rename_axis("exceedance"),
        )
        show.chart("Spread of yearly means", charts.fit_yearly(found))
    with right:
        show.chart(
            "Monthly means", charts.fit_monthly(found), found.monthly_m3s.rename_axis("month")
        )
    show.table("Observed against drawn", found.statistics.rename_axis("Statistic"))
    if study.ensemble.method == "independent" and river is not None and len(years):
        law = river.fitted
        show.caption(
            f"Fitted lognormal: μ {law.mu:.4f}, σ {law.sigma:.4f}, "
            f"threshold {law.threshold:.4g} m³/s."
        )


def metered(study: Study) -> None:
    if found := fit.metered_fit(study):
        show.text(risk_words.metered(found))
        show.chart("Metered output against the model's range", charts.metered(found))
        show.table("Metered output", tables.metered(found))
    elif study.metered is None:
        _first_metered()
    if study.metered is not None:
        metered_form()


def _first_metered() -> None:
    """The boxes start empty, and nothing is compared until all are filled."""
    st.caption("To check the model against a plant that is built, give its metered output.")
    parsers: dict[str, Callable[[str], object]] = {
        "capacity_kw": parse_number,
        "years": parse_numbers,
        "energy_mwh": parse_numbers,
    }

    def typed() -> None:
        values = {name: parse(st.session_state[f"new:{name}"]) for name, parse in parsers.items()}
        if all(values.values()):
            workspace().set({"metered": values})

    for column, name in zip(st.columns(3), parsers, strict=True):
        spec = Metered.spec(name)
        column.text_input(forms.label(spec), key=f"new:{name}", help=spec.help, on_change=typed)


def metered_form() -> None:
    forms.fields("metered")
    forms.fault("metered")
    buttons.apply("Remove the metered output", {"metered": None})


def held(study: Study) -> Design:
    """A trend tests the plant that was chosen without it. Chosen again, it would be another."""
    trend = study.ensemble.flow_trend_per_decade
    if trend and (design := results.selected(results.solved(uncertainty.steady(study)))):
        return front_engine(study).evaluate(design.sizes)
    return results.require_design(study)


def findings() -> None:
    if workspace().draft.at_fault("metered"):
        metered_form()
        return
    study = current_study()
    design = held(study)
    spread = front_engine(study).spread(design)
    show.result(study, front_presenter(study).risk_headline(spread))
    if study.ensemble.flow_trend_per_decade:
        show.caption(
            f"Under the river's trend, this page holds the design: {words.plant(study, design)}. "
            "The other pages choose theirs with the trend known."
        )
    if study.ensemble.method == "independent":
        text, button = st.columns([6, 1], vertical_alignment="center")
        with text:
            show.warnings([INDEPENDENT_WARNING])
        with button:
            buttons.apply("Use seasonal", {"ensemble.method": "seasonal"})
    views = {
        "Energy and LCOE": lambda: energy(study, design, spread),
        "Front and knee": lambda: fronts(study),
    }
    if study.river is not None:
        views["Drying or wetting"] = lambda: stress(study, design, spread)
        views["Fit to the river"] = lambda: river_fit(study)
        views["Metered output"] = lambda: metered(study)
    show.tabs("uncertainty_view", views)
    results.footnotes(study, design)
