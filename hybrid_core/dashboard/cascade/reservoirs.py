"""Forms for the reservoirs. A change of name follows through to whatever refers to it."""

from functools import partial
from typing import Any

import streamlit as st

from hybrid_core.common.errors import InputError
from hybrid_core.dashboard import buttons, forms, show
from hybrid_core.dashboard.bound import bound, synced
from hybrid_core.dashboard.components import entered_components
from hybrid_core.dashboard.typed import parse_number, written
from hybrid_core.dashboard.workspace import workspace
from hybrid_core.study.origins import STAND_IN
from hybrid_core.study.reservoir import MAX_RESERVOIRS, Reservoir, plain_curves, plain_values

_CURVES = ["volume_mm3", "level_m", "area_km2", "tailwater_m"]
_PLAIN = (
    ("Head (m)", "From the water's surface down to the river below the turbines.", 0.01, 6000),
    ("Live storage (million m³)", "What can be drawn. Give a little for a weir.", 0.001, 1e6),
    ("Surface (km²)", "With 0, nothing evaporates and no PV can float on it.", 0, 1e5),
)
"""Label, help, least and most, in the order of `plain_curves`."""


def entered() -> list[dict[str, Any]]:
    return list(workspace().draft.value("reservoir"))


def inflow_note() -> None:
    st.caption("Each reservoir takes a share of this flow, as the Reservoirs page says.")


def reservoir_form(place: int) -> None:
    rows, path = entered(), f"reservoir[{place + 1}]"
    name, spec = rows[place]["name"], Reservoir.spec
    with st.container(border=True):
        first, second, third, last = st.columns(4)
        renamed = synced(f"{path}.name", name, lambda new: _rename(place, new.strip()))
        first.text_input(spec("name").label, max_chars=40, **renamed)
        below = rows[place].get("flows_to") or ""
        targets = dict.fromkeys(["", *(r["name"] for r in rows if r is not rows[place]), below])
        second.selectbox(
            spec("flows_to").label,
            format_func=lambda target: target or "Out of the cascade",
            **bound(
                f"{path}.flows_to", below, lambda target: target or None, options=list(targets)
            ),
        )
        with third:
            forms.field(f"{path}.travel_time_h", disabled=not below)
        with last.container(horizontal_alignment="right"):
            buttons.remove(path, _remove, place, len(rows), icon=None, disabled=len(rows) == 1)
        for field in ("name", "flows_to"):
            forms.fault(f"{path}.{field}")
        at_fault = workspace().draft.at_fault(*forms.paths(path, _CURVES))
        if plain := None if at_fault else plain_values(rows[place]):
            _plain_boxes(path, plain)
        else:
            _curve_boxes(path)
            st.button(
                "Give only a head and a storage",
                key=f"plain:{path}",
                type="tertiary",
                icon=":material/straighten:",
                on_click=_make_plain,
                args=(place,),
                disabled=bool(workspace().draft.faults),
                help="Replaces the curves by the mean head, the live storage and the smallest "
                "surface, for you to change. Undo brings them back.",
            )
        shown = ["name", "flows_to", "travel_time_h", *_CURVES]
        forms.fields(path, forms.names_of(path, advanced=False, without=shown), columns=4)
        with st.expander("More options"):
            if plain:
                st.caption("To let the head follow the level, give the curves.")
                _curve_boxes(path)
            forms.fields(path, forms.names_of(path, advanced=True))
        forms.fault(path)


def _curve_boxes(path: str) -> None:
    forms.in_columns(st.columns(4), path, _CURVES)


def _plain_boxes(path: str, values: tuple[float, ...]) -> None:
    def change(place: int, typed: str) -> None:
        label, _, least, most = _PLAIN[place]
        number = parse_number(typed, whole=False, fraction=False)
        if not isinstance(number, int | float) or not least <= number <= most:
            raise InputError(
                f"{label} must be from {least:g} to {most:,.0f}, so the old one stays."
            )
        _set_plain(path, *values[:place], number, *values[place + 1 :])

    for place, (column, (label, help, *_)) in enumerate(zip(st.columns(4), _PLAIN, strict=False)):
        link = synced(f"{path}:plain {place}", written(values[place]), partial(change, place))
        column.text_input(label, help=help, **link)


def _make_plain(place: int) -> None:
    dam = workspace().draft.sound.study.reservoirs[place]
    head_m = (dam.level_m[0] + dam.level_m[-1]) / 2 - dam.tailwater_m
    values = head_m, dam.volume_mm3[-1] - dam.volume_mm3[0], dam.area_km2[0]
    _set_plain(f"reservoir[{place + 1}]", *(round(value, 6) for value in values))


def _set_plain(path: str, *values: float) -> None:
    """Only what changes is set, so that the rest stays marked as unconfirmed."""
    space, plain = workspace(), plain_curves(*values) | {"own_datum": True}
    fields = {f"{path}.{name}": value for name, value in plain.items()}
    space.set({field: new for field, new in fields.items() if new != space.draft.value(field)})


def add_button() -> None:
    full = len(entered()) >= MAX_RESERVOIRS
    buttons.add("Add a reservoir", _add, disabled=full)
    show.caption(
        "A new one starts as a small pond just below the last, with no turbines and no inflow of "
        "its own. It earns nothing until you enter its head and its greatest discharge."
    )


def _add() -> None:
    rows = entered()
    names = (f"Reservoir {number}" for number in range(len(rows) + 1, 3 * MAX_RESERVOIRS))
    name = next(name for name in names if all(name != row["name"] for row in rows))
    # A box that is in error holds text or nothing.
    outlet = rows[-1].get("tailwater_m")
    top_m = outlet if isinstance(outlet, int | float) and -499 <= outlet <= 6000 else 1.0
    pond = Reservoir(
        name=name,
        inflow_share=0,
        volume_mm3=(0, 0.01),
        level_m=(top_m - 1, top_m),
        area_km2=(0.01, 0.01),
        tailwater_m=top_m - 1,
        max_discharge_m3s=0,
    )
    new = pond.model_dump(mode="json") | {"flows_to": rows[-1].get("flows_to")}
    made_up = (f"reservoir[{len(rows) + 1}].{field}" for field in pond.model_fields_set)
    rows = [*rows[:-1], rows[-1] | {"flows_to": name}, new]
    workspace().set({"reservoir": rows}, origins=dict.fromkeys(made_up, STAND_IN))


def _rename(place: int, name: str) -> None:
    rows = entered()
    if not name or name.lower() == "none" or any(name == row["name"] for row in rows):
        workspace().notices.append("Each reservoir needs a name of its own, so the old one stays.")
        return
    workspace().set({f"reservoir[{place + 1}].name": name} | _pointing(rows[place]["name"], name))


def _remove(place: int, count: int) -> None:
    """What flowed into it flows on to where it did."""
    if len(rows := entered()) != count:
        return  # a double click removes only one
    gone = rows.pop(place)
    rows = [
        row | {"flows_to": gone.get("flows_to")} if row.get("flows_to") == gone["name"] else row
        for row in rows
    ]
    workspace().set({"reservoir": rows} | dict.fromkeys(_floats_on(gone["name"])))


def _pointing(old: str, new: str) -> dict[str, str]:
    rows = enumerate(entered(), 1)
    feeding = [f"reservoir[{n}].flows_to" for n, row in rows if row.get("flows_to") == old]
    return dict.fromkeys(feeding + _floats_on(old), new)


def _floats_on(name: str) -> list[str]:
    paths = (f"{component}.reservoir" for component in entered_components())
    return [path for path in paths if workspace().draft.value(path) == name]
