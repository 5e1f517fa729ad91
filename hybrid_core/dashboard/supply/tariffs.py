"""Tariffs with a load: what must customers pay, can they, and what grant would meet a cap?"""

from collections.abc import Callable

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.components.mains import Mains
from hybrid_core.dashboard import (
    buttons,
    components,
    forms,
    front,
    mains_form,
    overview,
    results,
    sensitivity,
    show,
    sliders,
)
from hybrid_core.dashboard.schedule import schedule_form
from hybrid_core.dashboard.workspace import current_study, workspace
from hybrid_core.economics.project_finance import Statement
from hybrid_core.engines.supply.retail import RetailTariff, retail_tariff
from hybrid_core.reporting import tariff_tables, tariff_words
from hybrid_core.reporting.overview import design_figures
from hybrid_core.reporting.presenter import front_presenter
from hybrid_core.reporting.supply import bill, price_charts, retail_words, tables
from hybrid_core.reporting.words import headline
from hybrid_core.search.design import Design
from hybrid_core.study.model import Study

_FIRST = (
    *("network_km", "staff_per_year", "collection_rate", "fixed_charge_per_month"),
    *("cap_per_kwh", "grant_per_connection", "grant_fraction", "price_per_kwh"),
)


def chosen() -> Design:
    return results.require_design(current_study(), nearest=True)


def retail_charts() -> None:
    study = current_study()
    if tariff := retail_tariff(study, chosen()):
        left, right = st.columns([3, 2], gap="medium")
        with left:
            show.chart("From the plant to the meter", price_charts.retail_parts(study, tariff))
        with right:
            show.chart("What 365 kWh a year cost a household", price_charts.affordability(tariff))
        show.table("Cost-reflective tariff by class", tables.retail_classes(study, tariff))
        show.caption(f"{retail_words.method(tariff)} {retail_words.AFFORDABILITY}")


def grant_button(study: Study, tariff: RetailTariff) -> None:
    if owners := study.project_finance.grant_fraction:
        moved = {"project_finance.grant_fraction": 0.0, "retail.grant_fraction": owners}
        buttons.apply("Pass the owner's grant on to customers", moved)
    elif len(tariff.over_cap):
        grant, path = retail_words.named_grant(tariff), "retail.grant_per_connection"
        amount = show.plain(retail_words.grant_text(grant, study.finance.currency))
        buttons.apply(f"Enter a grant of {amount} for each connection", {path: grant})


def retail_view() -> None:
    space = workspace()
    if "retail" not in space.draft.document:
        st.markdown("A retail tariff adds the network, the connections and their losses.")
        buttons.apply("Add a network and customers", {"retail": {}})
        return
    with st.container(), show.quietly():
        retail_charts()
    with st.container(border=True):
        has_users = bool(space.draft.value("load.users"))
        forms.fields("retail", _FIRST if has_users else [*_FIRST, "connections"], columns=4)
        elsewhere = [*_FIRST, "connections", *([] if has_users else ["household"])]
        rest = forms.names_of("retail", advanced=False, without=elsewhere)
        title = "Unit costs, losses, income and the discount rate"
        with forms.folded(title, "finance.discount_rate", *forms.paths("retail", rest)):
            forms.fields("retail", rest, columns=4)
            forms.fields("finance", ["discount_rate"], columns=4)


def bill_view() -> None:
    with st.container(), show.quietly():
        study, design = current_study(), chosen()
        months = bill.months(study, design)
        if study.retail:  # or else the page leads with them
            overview.figures(bill.key_figures(study, design))
        show.chart(bill.CHART, bill.chart(study, months), bill.table(study, months))
        show.caption(bill.basis(study))
    with st.container(border=True):
        mains_form.price_fields(str(_grid_name()))


def _grid_name() -> str | None:
    """From the draft, so that a price at fault can be mended where it was typed."""
    return next((n for n, kind in components.entered_components().items() if kind is Mains), None)


def margin_view() -> None:
    analysis = TariffAnalysis(current_study(), chosen())
    show.text(f"{tariff_words.verdict(analysis)} {tariff_words.confidence(analysis)}")
    figures = tariff_tables.labelled(tariff_words.tariff_figures(analysis))
    show.table("The selected design, in real terms", figures)
    show.caption(f"{retail_words.PLANT_ALONE} {tariff_words.terms(analysis)}")
    show.warnings(analysis.schedule_warnings)
    sliders.side_by_side(current_study())


def accounts(study: Study, notes: DeltaGenerator) -> Statement:
    """The lead of Project finance."""
    statement = front.finance(study, notes, by_schedule=study.retail is None)
    tariff = retail_tariff(study, results.require_design(study))
    show.caption(retail_words.accounts(study, tariff))
    show.warnings(retail_words.cautions(study, tariff) if tariff else ())
    return statement


def findings() -> None:
    with st.container(), show.faults_as_messages():
        study, design = current_study(), chosen()
        lead, figures = front_presenter(study).tariff_lead(TariffAnalysis(study, design))
        show.result(study, lead)
        overview.figures(figures or design_figures(study, design))
        show.caption(headline(study, design))
        if tariff := retail_tariff(study, design):
            show.warnings(retail_words.cautions(study, tariff))
            grant_button(study, tariff)
    tabs: dict[str, Callable[[], object]] = {
        "Retail tariff": retail_view,
        "The plant's margin": margin_view,
        "Tornado": sensitivity.tornado_view,
        "Sweep": sensitivity.sweep_view,
        "The plant's price": schedule_form,
    }
    if _grid_name():
        own = {"The grid bill": bill_view}
        tabs = tabs | own if "retail" in workspace().draft.document else own | tabs
    show.tabs("tariffs_view", tabs)
    with show.quietly():
        results.footnotes(current_study(), results.selected(results.solved(current_study())))
