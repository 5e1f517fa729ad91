"""The values that are not confirmed, each with its box and a button that confirms it."""

from collections.abc import Sequence
from functools import partial

import plotly.graph_objects as go
import streamlit as st

from hybrid_core.analysis.assumptions import RIVER, Assumption, ranked, unconfirmed
from hybrid_core.dashboard import forms, show
from hybrid_core.dashboard.navigation import link_to
from hybrid_core.dashboard.workspace import current_views, workspace
from hybrid_core.reporting import assumptions as words
from hybrid_core.reporting.charts.comparison import leaders
from hybrid_core.reporting.inputs import value_label
from hybrid_core.study.leaves import without_rows
from hybrid_core.study.origins import POSITION

_FIRST = 8
_PAGES = {
    **dict.fromkeys((*POSITION, *RIVER), "site"),
    **dict.fromkeys(("load.file", "load.users.appliances"), "load"),
    "price.file": "market",
}
"""Where the values are changed that need more than a box."""


def findings() -> None:
    draft = workspace().draft
    for path in draft.faults:  # a box that is at fault must stay in view
        if forms.has_field(path):
            forms.field(path, label=show.plain(value_label(draft.document, path, unit=True)))
    study, found = draft.study, None
    with st.container(), show.faults_as_messages():
        sizes, so_far = current_views().held_sizes(study), list[Assumption]()
        with show.progress("Trying each value", early=partial(_weightiest, so_far)) as progress:
            found = ranked(study, sizes, progress, so_far)
    found = unconfirmed(study) if found is None else found
    show.answer(words.summary(study, found))
    first = words.weighty(found)[:_FIRST]
    _rows(first)
    rest = [assumption for assumption in found if assumption not in first]
    if (
        rest
        and (fold := st.expander("The others", key="other_assumptions", on_change="rerun")).open
    ):
        with fold:
            _rows(rest)
    show.caption(words.METHOD)


def _weightiest(found: Sequence[Assumption]) -> go.Figure | None:
    document = workspace().draft.document
    moving = sorted((a for a in found if a.figure), key=lambda a: -abs(a.change))[:_FIRST]
    moves = {words.label(document, a): 100 * abs(a.change) for a in moving}
    return leaders(moves, "The weightiest so far: change in the answer (%)")


def _rows(found: Sequence[Assumption]) -> None:
    space = workspace()
    for assumption in found:
        path = assumption.path
        name, box, effect, button = st.columns([3, 4, 3, 1.3], vertical_alignment="center")
        label = show.plain(words.label(space.draft.document, assumption))
        name.markdown(label)
        with box:
            if page := _PAGES.get(without_rows(path)):
                link_to(page, show.plain(words.value_text(assumption)[:60]), path)
                forms.mark(assumption.origin)
            else:
                forms.field(path, label=label, label_visibility="collapsed")
        effect.markdown(show.plain(words.effect(assumption)))
        button.button(
            "Confirm",
            key=f"confirm:{path}",
            on_click=space.confirm,
            args=[assumption.paths],
            help="It is right for this site.",
            width="stretch",
        )
