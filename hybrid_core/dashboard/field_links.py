"""Name a message's fields by their labels, and link to where they are."""

from collections.abc import Collection, Iterable

import streamlit as st

from hybrid_core.dashboard import scripts
from hybrid_core.reporting import field_names
from hybrid_core.study.leaves import is_within
from hybrid_core.study.paths import steps

_PAGES = {
    **dict.fromkeys(("site", "river", "long_river", "weather", "notes"), ("site",)),
    **dict.fromkeys(("reservoir", "cascade"), ("reservoirs",)),
    **dict.fromkeys(("market", "price"), ("market",)),
    **dict.fromkeys(("ensemble", "metered"), ("uncertainty", "reservoirs")),
    **dict.fromkeys(("search", "weights"), ("tradeoffs",)),
    **dict.fromkeys(("tariff", "retail"), ("tariffs",)),
    "load": ("load",),
    "comparison": ("systems",),
    "project_finance": ("finance",),
    "cost_plus": ("cost_plus",),
}
"""By table, the first of these that the study has. All other tables are on Plant and costs."""
_TABS = {
    "Schedule": "tariff",
    "The plant's price": "tariff",
    "Retail tariff": "retail",
    "Metered output": "metered",
    "True-up": "cost_plus.true_up",
}
"""What each holds. A tab's fields are drawn only while it is open."""
_FIELD = "field"


def labelled(message: str) -> field_names.Labelled:
    space = st.session_state.get("workspace")
    return field_names.labelled(space.draft.document if space else {}, message)


def links(paths: Iterable[str]) -> None:
    """One for each other page, to the first of these on it."""
    state, wanted = st.session_state, dict[str, str]()
    for path in paths:
        names = _PAGES.get(str(steps(path)[0]), ("plant",))
        name = next((name for name in names if name in state.get("paths", ())), None)
        if name and name != (state.workspace.page or "tradeoffs"):
            wanted.setdefault(name, path)
    if wanted:
        with st.container(horizontal=True):
            for name, path in wanted.items():
                link(state.paths[name], path)


def link(page: str, path: str = "", label: str | None = None) -> None:
    query = {_FIELD: path} if path else None
    st.page_link(page, label=label, icon=":material/arrow_forward:", query_params=query)


def arrive() -> None:
    """Before a page: note the field that a link asks for, which is no part of the address."""
    if _FIELD in st.query_params:
        st.session_state.linked_field = st.query_params.pop(_FIELD)


def leads_to(parent: str) -> bool:
    """Whether the link that opened this page is to this field or table, or into it."""
    return is_within(st.session_state.get("linked_field", ""), parent)


def tab_among(names: Collection[str]) -> str | None:
    return next((name for name, held in _TABS.items() if name in names and leads_to(held)), None)


def reveal() -> None:
    """After a page: the browser opens the linked field's folds, and scrolls to it."""
    if path := st.session_state.pop("linked_field", ""):
        scripts.run("field", path)
