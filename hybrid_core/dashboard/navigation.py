"""Which pages the open study has."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from hybrid_core.dashboard import field_links, purpose, show
from hybrid_core.dashboard.workspace import current_views
from hybrid_core.study.fields import CASCADE


class Entry(NamedTuple):
    path: str
    """Under pages/. The file's name is the page's address."""
    title: str
    icon: str
    engines: tuple[str, ...] = ()
    """Those that have it, if not all."""
    default: bool = False
    """It is the page at the bare address."""

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]


def pages_for(groups: Mapping[str, Sequence[Entry]], engine: str) -> dict[str, list[Any]]:
    """A page that does not apply is hidden, but a link to it still says why."""
    pages: dict[str, list[Any]] = {}
    paths: dict[str, str] = {}
    st.session_state.paths = paths
    for group, entries in groups.items():
        pages[group] = []
        for entry in entries:
            if engine in (entry.engines or (engine,)):
                path = paths[entry.name] = f"pages/{entry.path}.py"
                page = partial(st.Page, path, icon=f":material/{entry.icon}:")
            else:
                stub = partial(_not_here, entry)
                page = partial(st.Page, stub, url_path=entry.name, visibility="hidden")
            pages[group].append(page(title=entry.title, default=entry.default))
    return pages


def link_to(name: str, label: str, field: str = "") -> None:
    """A link to the page of that name, if the open study has one, and to a field on it."""
    if path := st.session_state.paths.get(name):
        field_links.link(path, field, label)


def _not_here(entry: Entry) -> None:
    if entry.default:  # a default page has no address of its own, and the Cascade page needs one
        st.switch_page(st.session_state.paths["cascade"])
    st.title(entry.title)
    show.answer("This page does not apply to the open study.")
    if entry.engines == CASCADE:
        purpose.offer_cascade()
    else:
        current_views().offer_load()
    link_to("tradeoffs", "Go to its trade-offs")
    link_to("cascade", "Go to the cascade's plan")
