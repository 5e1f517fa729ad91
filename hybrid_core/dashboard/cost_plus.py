"""The cost-plus page: a preset and a few rates, and the tariff that they allow."""

import numpy as np
import streamlit as st

from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.dashboard import buttons, forms, results, show
from hybrid_core.dashboard.draft import Change
from hybrid_core.dashboard.navigation import link_to
from hybrid_core.dashboard.workspace import workspace
from hybrid_core.economics.filing import Filing
from hybrid_core.reporting import cost_plus, words
from hybrid_core.reporting.report.blocks import Table
from hybrid_core.study.cost_plus import presets
from hybrid_core.study.financing import FOREIGN
from hybrid_core.study.model import Study
from hybrid_core.study.origins import Origin

TABLE = "cost_plus"
_TRUE_UP, _BASIS = "cost_plus.true_up", "finance.cap_basis"
_NORMS = {"cerc-2020": {"finance.lifetime_years": 40, "finance.inflation_rate": 0.0384}}
"""What a preset takes for granted outside its own table."""
Found = tuple[Filing | None, TariffAnalysis | None]


def of_selected_design(study: Study) -> Found:
    design = results.require_design(study, nearest=True)
    analysis = TariffAnalysis(study, design)
    assert analysis.cost_plus is not None
    show.result(study, cost_plus.headline(analysis.cost_plus))
    built = words.plant(study, design) or words.plant(study, design, existing=True) or "no plant"
    show.caption(f"For {built}. {words.broken_limits(study, design)}")
    return analysis.cost_plus, analysis


def terms_form() -> None:
    space, starts = workspace(), dict[str, Change]()
    for name, terms in presets().items():
        norms = {p: v for p, v in _NORMS.get(name, {}).items() if not space.draft.is_entered(p)}
        values = {TABLE: terms} | norms
        starts[terms["name"]] = values, dict.fromkeys(values, Origin("default", terms["name"]))
    row = forms.starts(starts)
    if TABLE not in space.draft.document:
        return
    with row:
        uncapped = {_BASIS: None} if space.draft.value(_BASIS) == TABLE else {}
        buttons.remove(TABLE, space.set, {TABLE: None} | uncapped)
    forms.fault(TABLE)
    forms.fields(TABLE, forms.names_of(TABLE, advanced=False), columns=4)
    forms.fields("finance", ["inflation_rate", "lifetime_years", "cap_basis"], columns=4)
    with forms.folded("Debt, WACC build-up, tax, depreciation and working capital", TABLE):
        more = forms.names_of(TABLE, advanced=True, without=["name", "source", "true_up"])
        forms.fields(TABLE, more, columns=4)
        forms.fields("project_finance", ["grant_fraction"], columns=4)
        forms.fields(TABLE, ["name", "source"], columns=2)


def findings(filing: Filing) -> None:
    if not np.isfinite(filing.levelised_per_kwh):
        return
    left, right = st.columns([3, 1], gap="medium")
    with left:
        show.chart(cost_plus.CHART, cost_plus.chart(filing), filing.table)
    with right:
        table(cost_plus.parts(filing))


def details(filing: Filing | None, analysis: TariffAnalysis | None) -> None:
    """The true-up's fields are drawn with no filing too, so that a fault can be mended."""
    if filing is None or not np.isfinite(filing.levelised_per_kwh):
        if workspace().draft.value(_TRUE_UP) is not None:
            _true_up_view(None)
        return
    tabs = {
        "By year": lambda: table(cost_plus.by_year(filing)),
        "Other tariffs": lambda: table(cost_plus.bridge(filing, analysis)),
        "WACC": lambda: table(cost_plus.wacc(filing)),
        "True-up": lambda: _true_up_view(filing),
    }
    show.tabs("cost_plus_view", tabs)
    show.caption(cost_plus.basis(filing))
    show.warnings([*filing.cautions, *(analysis.design.warnings if analysis else ())])
    if analysis is not None:
        show.caption(words.basis(filing.study))


def table(found: Table) -> None:
    show.table(found.title, found.frame)


def _true_up_view(filing: Filing | None) -> None:
    if workspace().draft.value(_TRUE_UP) is None:
        st.caption("What a year's tariff becomes when fuel, inflation or the exchange rate moves.")
        buttons.apply("True up a year", {_TRUE_UP: {"year": 1}})
        return
    forms.fields(_TRUE_UP, columns=4)
    if filing is not None and (found := cost_plus.true_up(filing)):
        table(found)
    with show.row():
        first = f"project_finance.{FOREIGN[0]}"
        link_to("finance", "Set the foreign shares on Project finance", first)
        buttons.remove(_TRUE_UP, workspace().set, {_TRUE_UP: None})
