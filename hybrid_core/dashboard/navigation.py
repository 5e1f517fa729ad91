"""Which pages the open study has."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from hybrid_core.dashboard import purpose, show
from hybrid_core.study.fields import CASCADE


class Entry(NamedTuple):
    """Pages whose files have one name share an address, and stand in for each other."""

    path: str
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
        own = {e.name: e for e in entries if engine in (e.engines or (engine,))}
        paths |= {name: f"pages/{e.path}.py" for name, e in own.items()}
        pages[group] = [
            st.Page(paths[e.name], title=e.title, icon=f":material/{e.icon}:", default=e.default)
            for e in own.values()
        ]
        pages[group] += [
            st.Page(
                partial(_not_here, e),
                title=e.title,
                url_path=name,
                default=e.default,
                visibility="hidden",
            )
            for name, e in {e.name: e for e in entries if e.name not in own}.items()
        ]
    return pages


def link_to(name: str, label: str) -> None:
    """A link to the page of that name, if the open study has one."""
    if path := st.session_state.paths.get(name):
        st.page_link(path, label=label, icon=":material/arrow_forward:")


def _not_here(entry: Entry) -> None:
    if entry.default:  # a default page has no address of its own, and the Cascade page needs one
        st.switch_page(st.session_state.paths["cascade"])
    st.title(entry.title)
    show.answer("This page does not apply to the open study.")
    if entry.engines == CASCADE:
        purpose.offer_cascade()
    elif "supply" in entry.engines:
        purpose.switch()
    link_to("tradeoffs", "Go to its trade-offs")
    link_to("cascade", "Go to the cascade's plan")
