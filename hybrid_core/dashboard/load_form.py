"""The form that builds a load from its users, or takes a typical day."""

from typing import Any

import streamlit as st

from hybrid_core.common.rounding import nearest
from hybrid_core.dashboard import buttons, field_links, forms, show
from hybrid_core.dashboard.bound import synced
from hybrid_core.dashboard.draft import Change
from hybrid_core.dashboard.rows import row_editor
from hybrid_core.dashboard.workspace import workspace
from hybrid_core.engines.supply.demand import mean_day_kw
from hybrid_core.study.leaves import without_rows
from hybrid_core.study.load_table import OUTLOOK, Load
from hybrid_core.study.origins import STAND_IN, Origin
from hybrid_core.study.user_presets import VILLAGE, preset_source, presets_by_label

USERS, DAY = "load.users", "load.daily_kw"
_CONNECTIONS = "retail.connections"
_BY_TYPE = ("growth_per_year", "connected_fraction", "connected_by_year")
_FOLDED = ("growth_by_year", *_BY_TYPE, *OUTLOOK, "daily_variation", "seed")
_APPLIANCE = {"name": "Appliance", "count": 1, "power_w": 100, "use": "18-22: 0.5"}


def users_form() -> None:
    space = workspace()
    users = list(space.draft.value(USERS))
    columns = forms.table_rows(USERS).columns(3, gap="medium")
    for place in range(len(users)):
        path, style = f"{USERS}[{place + 1}]", "collapsed" if place > 2 else "visible"
        *boxes, last = columns[place % 3].columns([5, 3, 1], vertical_alignment="bottom")
        forms.in_columns(boxes, path, ["name", "count"], label_visibility=style)
        with last:
            look = {"label": "", "help": "Remove this user type", "disabled": len(users) == 1}
            buttons.remove(path, space.remove_row, USERS, place, len(users), **look)
    full = len(users) >= (Load.spec("users").most or 0)
    presets = presets_by_label()
    with show.row():
        st.menu_button(
            "Add a built-in type",
            list(presets),
            key="built_in_type",
            on_click=lambda: _add_user(presets[st.session_state.built_in_type]),
            icon=":material/add:",
            disabled=full,
        )
        other = {"name": "Other", "appliances": [_APPLIANCE]}
        buttons.add("Add other", _add_user, other, disabled=full)
    _appliances_form(users)


def _add_user(preset: dict[str, Any]) -> None:
    users = workspace().draft.value(USERS)
    taken = {user["name"] for user in users}
    names = (preset["name"], *(f"{preset['name']} {n}" for n in range(2, len(users) + 2)))
    name = next(name for name in names if name not in taken)
    row = preset | {"name": name, "count": 1}
    path = f"{USERS}[{len(users) + 1}].appliances"
    origins = {path: Origin("default", "As for this type.")}
    workspace().set({USERS: [*users, row]}, origins=origins)
    _show_type(path)


def _show_type(path: str) -> None:
    st.session_state.user_type = path


def _appliances_form(users: list[dict[str, Any]]) -> None:
    # A type whose appliances are at fault stays open, or they could not be mended.
    draft = workspace().draft
    paths = [f"{USERS}[{place + 1}].appliances" for place in range(len(users))]
    due = [p for p in paths if draft.at_fault(p) or field_links.leads_to(p)]
    if due or st.session_state.get("user_type") not in paths:
        _show_type((due or paths)[0])
    place = paths.index(st.session_state.user_type)
    names = [f"{n}. {user['name']}" for n, user in enumerate(users, 1)]
    link = synced(
        "shown_type", names[place], lambda n: _show_type(paths[names.index(n)]), options=names
    )
    st.selectbox("Show the appliances of", width=320, **link)
    if not draft.faults and (load := draft.study.load) and load.users:
        show.caption(preset_source(load.users[place]))
    row_editor(paths[place], "Add an appliance", _APPLIANCE, (3, 1.5, 1.5, 5, 2))


def growth_form() -> None:
    forms.fields("load", ["scale", *_BY_TYPE], columns=4)
    held = [path for path in workspace().draft.faults if path.rpartition(".")[2] in _FOLDED]
    with forms.folded("Growth by year and by user type, other demands, variation", *held):
        forms.field("load.growth_by_year")
        grid = forms.table_rows("growth")
        for place, user in enumerate(workspace().draft.value(USERS) or ()):
            name, *boxes = grid.columns(4, vertical_alignment="center")
            name.markdown(show.plain(str(user["name"])))
            style = "collapsed" if place else "visible"
            forms.in_columns(boxes, f"{USERS}[{place + 1}]", _BY_TYPE, label_visibility=style)
        forms.fields("load", OUTLOOK, columns=4)
        forms.fields("load", ["daily_variation", "seed"], columns=4)


def source_buttons() -> None:
    """For each way of describing the load but the present one."""
    space = workspace()
    if "load" in space.draft.files:
        return
    if space.draft.value(USERS) is None:
        users = {USERS: space.draft.put_by.get(USERS, VILLAGE)}
        buttons.apply("Build it from users instead", users, origins={USERS: STAND_IN})
    else:
        st.button("Enter a typical day instead", on_click=_to_typical_day)


def _to_typical_day() -> None:
    space, day_kw = workspace(), [10.0] * 24
    with show.quietly():
        study, scale = space.draft.study, space.draft.value("load.scale")
        hourly_kw = mean_day_kw(study).sum(axis=1).to_numpy().reshape(24, -1).mean(axis=1)
        day_kw = [nearest(kw / scale, 3) for kw in hourly_kw]
    # A day that the visitor typed comes back; one that only mirrored the users follows them.
    typed = space.draft.put_by.get(DAY)
    mirrored = typed is None or typed == st.session_state.get("mirrored_day")
    if mirrored:
        st.session_state.mirrored_day = day_kw
    values, origins = connections_of_users()
    counts = (o for p, o in space.draft.origins.items() if without_rows(p) == f"{USERS}.count")
    if mirrored and not any(origin.is_confirmed for origin in counts):
        origins = {**origins, DAY: STAND_IN}
    space.set({DAY: day_kw if mirrored else typed} | values, origins=origins)


def connections_of_users() -> Change:
    """A day or a file has no users to count, so it takes over their number, unless one was set."""
    draft = workspace().draft
    counts = [user.get("count", 1) for user in draft.sound.value(USERS) or ()]
    if "retail" not in draft.document or not sum(counts) or draft.is_entered(_CONNECTIONS):
        return {}, {}
    return {_CONNECTIONS: int(sum(counts))}, {_CONNECTIONS: Origin("default", "the users counted")}
