"""The uncertainty budget of the selected design, and the fields that change it."""

from hybrid_core.dashboard import forms, show
from hybrid_core.dashboard.workspace import workspace
from hybrid_core.engines.budget import SOURCES, Budget
from hybrid_core.reporting import water

_OWN_FIGURES = [f"{source}_error" for source in SOURCES]


def table(budget: Budget) -> None:
    if budget.entries:
        show.table(water.BUDGET_TITLE, water.budget_table(budget))
    show.caption(water.budget_reading(budget))


def fields() -> None:
    forms.fields("ensemble", ["uncertainty_budget"])
    draft, own = workspace().draft, forms.paths("ensemble", _OWN_FIGURES)
    if draft.at_fault(*own) or draft.value("ensemble.uncertainty_budget"):
        with forms.folded("Give your own errors", *own):
            forms.fields("ensemble", _OWN_FIGURES)
