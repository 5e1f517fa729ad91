"""The form of a hydro plant: a few fields first, and the rest of the scheme folded."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hybrid_core.common.rounding import nearest
from hybrid_core.components.hydro import Hydro
from hybrid_core.components.waterway_fields import NEEDS_GROSS_HEAD
from hybrid_core.dashboard import forms, show
from hybrid_core.dashboard.bound import synced
from hybrid_core.dashboard.workspace import workspace
from hybrid_core.study.leaves import is_within
from hybrid_core.study.origins import STAND_IN, Origin
from hybrid_core.study.ranges import greatest
from hybrid_core.study.settings import is_usd

_WATERWAY = (*NEEDS_GROSS_HEAD, "penstock_loss_fraction")
_FLOOD = ("tailwater", "min_head_m", "max_unit_kw", "flood_flow_m3s")
_RATES = ("development_fraction", "contingency_fraction", "penstock_per_kg", "dollar_rate")
_QUOTES = (*_RATES, "quotes", "lives")
SHOWN_HERE = (*_WATERWAY, *_FLOOD, *_QUOTES, "small_unit_flow_m3s")
"""The expert fields that the usual fold should leave out."""


def head_path(name: str) -> str:
    """The field of the head that the visitor has chosen to give."""
    value = workspace().draft.value
    has_waterway = any(value(f"{name}.{field}") for field in NEEDS_GROSS_HEAD)
    emptied = has_waterway and value(f"{name}.net_head_m") is None
    is_gross = emptied or value(f"{name}.gross_head_m") is not None
    return f"{name}.{'gross' if is_gross else 'net'}_head_m"


def main_fields(name: str) -> None:
    draft, path = workspace().draft, head_path(name)
    kind, height, turbine = st.columns(3)
    with kind:
        _head_switch(name)
    with height:
        forms.field(path)
        if path not in draft.faults:
            forms.fault(f"{name}.net_head_m")
    with turbine:
        forms.field(f"{name}.turbine")
    forms.fields(name, ["units", "unit_flow_m3s"])
    usual = {"min": 0, "max": nearest(_greatest(name, "unit_flow_m3s") / 2, 2)}
    forms.field(f"{name}.small_unit_flow_m3s", first_range=usual)
    money = forms.names_of(name, advanced=False, money=True, without=["cost_model"])
    forms.fields(name, ["cost_model", *money])


def folds(name: str) -> None:
    draft = workspace().draft
    with _fold(name, "Waterway: penstock, canal and tunnel", _WATERWAY):
        _waterway(name)
    with _fold(name, "Floods: tailwater and limits", _FLOOD):
        first = {"flow_m3s": [0, nearest(20 * _full_flow_m3s(name), 2)], "rise_m": [0, 0]}
        _part(f"{name}.tailwater", "The tailwater rises in flood", first)
        forms.fields(name, _FLOOD[1:])
    if draft.value(f"{name}.cost_model") == "itemised" or _at_fault(name, _QUOTES):
        with _fold(name, "Quotations and lives", _QUOTES):
            has_rate = draft.value(f"{name}.dollar_rate") != 1
            in_usd = is_usd(draft.value("finance.currency")) and not has_rate
            forms.fields(name, _RATES[:-1] if in_usd else _RATES)
            show.caption("A quotation replaces that item's estimate. Design lists each source.")
            forms.fields(f"{name}.quotes", columns=4)
            forms.fields(f"{name}.lives", columns=4)


def _waterway(name: str) -> None:
    if head_path(name).endswith("net_head_m") and not _at_fault(name, NEEDS_GROSS_HEAD):
        show.caption("Give the gross head above to describe a waterway, and have it drawn.")
        forms.fields(name, ["penstock_loss_fraction"])
        return

    def penstock(path: str) -> None:
        # About 6 m/s down to 2 m/s, at the greatest flow.
        ends = (nearest(share * _full_flow_m3s(name) ** 0.5, 2) for share in (0.3, 0.8))
        usual = dict(zip(("min", "max"), (min(max(end, 0.03), 30) for end in ends), strict=True))
        forms.field(f"{path}.diameter_m", first_range=usual)
        forms.fields(path, forms.names_of(path, advanced=False, without=["diameter_m"]))

    length_m = max(round(2 * _greatest(name, "gross_head_m")), 1)
    _part(f"{name}.penstock", "Penstock", {"length_m": length_m}, penstock)
    _part(f"{name}.canal", "Canal", {"length_m": length_m})
    _part(f"{name}.tunnel", "Tunnel", {"length_m": length_m})
    forms.fields(name, ["intake_loss_m", "waterway_loss_m", "penstock_loss_fraction"])


def _part(
    path: str, label: str, first: dict[str, Any], form: Callable[[str], None] = forms.fields
) -> None:
    """A table that can be switched off, and that comes back as it was."""

    def switched(on: bool) -> None:
        if on != (workspace().draft.value(path) is not None):
            states = (f"{path}:off", f"{path}:on") if on else (f"{path}:on", f"{path}:off")
            _swap(*states, [path], {path: first if on else None})

    is_on = workspace().draft.value(path) is not None
    st.toggle(label, **synced(f"{path}:on", is_on, switched))
    if is_on:
        form(path)
    forms.fault(path)


def _head_switch(name: str) -> None:
    """A net head has no waterway, so that is put by until the gross head returns."""
    paths = {f"{name}.{field}": Hydro.model_fields[field].default for field in NEEDS_GROSS_HEAD}

    def switched(path: str) -> None:
        if path != (old := head_path(name)):
            value, origin = workspace().draft.value, workspace().draft.origins.get(old, STAND_IN)
            fresh = {p: empty for p, empty in paths.items() if value(p)} | {path: value(old)}
            _swap(f"{old}:chosen", f"{path}:chosen", [old, *filter(value, paths)], fresh, origin)

    options = {f"{name}.net_head_m": "Net", f"{name}.gross_head_m": "Gross"}
    st.segmented_control(
        "Head given as",
        list(options),
        format_func=options.__getitem__,
        required=True,
        help="With the gross head, the waterway's losses are worked out at each flow.",
        width="stretch",
        **synced(f"{name}:head", head_path(name), switched, start="default"),
    )


def _swap(
    old: str, new: str, paths: list[str], guess: dict[str, Any], origin: Origin = STAND_IN
) -> None:
    """Put these fields by as `old`, and bring back those put by as `new`, or else the guess."""
    space, draft = workspace(), workspace().draft
    held = {path: draft.value(path) for path in paths}
    marks = {path: origin for path, origin in draft.origins.items() if is_within(path, *paths)}
    guessed = {path: origin for path, value in guess.items() if value}
    values, origins = draft.put_by.get(new, (guess, guessed))
    space.set(guess | values, origins=origins)
    space.draft = replace(space.draft, put_by={**space.draft.put_by, old: (held, marks)})


def _fold(name: str, title: str, fields: tuple[str, ...]) -> DeltaGenerator:
    return forms.folded(title, *forms.paths(name, fields), owner=name)


def _at_fault(name: str, fields: tuple[str, ...]) -> bool:
    return workspace().draft.at_fault(*forms.paths(name, fields))


def _full_flow_m3s(name: str) -> float:
    return _greatest(name, "units") * _greatest(name, "unit_flow_m3s")


def _greatest(name: str, field: str) -> float:
    """For first guesses: a number, the top of a range, or 1 if what was typed is neither."""
    value = greatest(workspace().draft.value(f"{name}.{field}"))
    return value if isinstance(value, int | float) and value > 0 else 1.0
