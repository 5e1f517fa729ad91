"""Widgets that show a value of the study, and write a visitor's changes straight back to it.

A browser reports every widget with every click, and Streamlit takes any value that differs from
its own for an edit. A value set through the session state is sent only once, so an interrupted run
leaves the browser with the widget's default, or with the value from before an Undo, to report.
So the study's value is the widget's default, and when it changes otherwise the widget is replaced.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np
import streamlit as st

from hybrid_core.common.errors import InputError
from hybrid_core.dashboard.workspace import workspace


@dataclass
class Link:
    """One widget in the browser."""

    key: str
    held: list[Any]
    """What it may report without having been touched."""
    options: list[Any] | None
    number: int = 0


def bound(
    path: str,
    shown: Any,
    to_value: Callable[[Any], Any] = lambda v: v,
    *,
    part: str = "",
    **how: Any,
) -> dict[str, Any]:
    """Widget arguments that tie it to a field. `part` tells apart two widgets for one field."""
    return synced(f"{path}{part}", shown, lambda new: workspace().set({path: to_value(new)}), **how)


def synced(
    name: str,
    shown: Any,
    on_change: Callable[[Any], None],
    *,
    options: Sequence[Any] | None = None,
    start: Literal["value", "default", "ends"] = "value",
) -> dict[str, Any]:
    """Widget arguments that show a value, and call `on_change` only for a visitor's own edit.

    A select box gives its `options` here. Pills and segmented controls give `start="default"`.
    A select slider with two handles gives its `options` and `start="ends"`.
    """
    state, listed = st.session_state, None if options is None else list(options)
    links: dict[str, Link] = state.setdefault("links", {})
    link = links.setdefault(name, Link(name, [shown], listed))
    if link.options != listed or not _near(link.held[0], shown):
        link = links[name] = Link(f"{name}@{link.number + 1}", [shown], listed, link.number + 1)
    link.held[1:] = [shown]

    def changed() -> None:
        if link.key in state and (new := state[link.key]) not in link.held:
            link.held = [new]
            try:
                on_change(new)
            except InputError as fault:  # as when its row has just been removed
                workspace().notices.append(str(fault))

    tie = {"key": link.key, "on_change": changed}
    if start == "ends":
        return tie | {"options": listed, "value": shown}
    if listed is not None:
        return tie | {"options": listed, "index": listed.index(shown) if shown in listed else None}
    return tie | {start: shown}


def chosen(
    name: str, usual: Any, options: Sequence[Any] | None = None
) -> tuple[Any, dict[str, Any]]:
    """A choice that is no part of the study, and its widget's arguments. It starts as `usual`."""
    value = st.session_state.get(name, usual)
    value = value if options is None or value in options else usual
    choose = partial(st.session_state.__setitem__, name)
    return value, synced(f"{name}:shown", value, choose, options=options)


def _near(held: Any, shown: Any) -> bool:
    if _is_numeric(held) and _is_numeric(shown):
        return bool(np.allclose(held, shown, rtol=1e-12, atol=0))
    return bool(held == shown)


def _is_numeric(value: Any) -> bool:
    ends = value if isinstance(value, tuple) and value else (value,)
    return all(isinstance(end, int | float) for end in ends)
