"""Where the site is: two boxes that take a position as people write it, and a map to click."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hybrid_core.common.errors import InputError
from hybrid_core.dashboard import forms, show
from hybrid_core.dashboard.bound import synced
from hybrid_core.dashboard.draft import Change, Draft, built_in
from hybrid_core.dashboard.typed import written
from hybrid_core.dashboard.workspace import workspace
from hybrid_core.inputs import atlas
from hybrid_core.reporting.charts.map import CLOSEST, View, site_map
from hybrid_core.study.origins import DEFAULT, POSITION, STAND_IN, Origin
from hybrid_core.study.parse import parse_section
from hybrid_core.study.paths import with_values
from hybrid_core.study.position import Axis, position_text, read_position
from hybrid_core.study.resources import CLIMATE, Site, Weather

_EXAMPLES: dict[Axis, str] = {"latitude": "9.0 S, or paste both", "longitude": "33°30' E"}
SUN = "weather.monthly_ghi_kwh_m2_day"
_TYPED_SUN = (
    "The site has moved, and its monthly sun has not. Check it, or choose the built-in climate."
)
_ELSEWHERE_KM = 25
"""A longer move makes another site, and a shorter one corrects this one."""
_LOOKED_UP = Origin("automatic", "from the nearest towns")
_HINTS = ("Click to look closer.", "Click the site.", "Click again to correct it.")


def position_form() -> None:
    """Edits the workspace's `site`. The map starts open if there is no position."""
    draft, state = workspace().draft, st.session_state
    *boxes, more, switch = st.columns([2, 2, 2, 1], vertical_alignment="bottom")
    for box, (axis, example) in zip(boxes, _EXAMPLES.items(), strict=True):
        path, spec = f"site.{axis}", Site.spec(axis)
        link = synced(path, written(draft.value(path)), partial(_typed, axis))
        box.text_input(f"{spec.label} (°)", help=show.plain(spec.help), placeholder=example, **link)
        with box:
            forms.origin_mark(path)
    with more.popover("Altitude and time zone", width="stretch"):
        forms.fields("site", ["altitude_m", "utc_offset_h"], columns=1)
    here = _shown_position()
    borrowed = any(path in draft.origins and draft.origins[path].is_borrowed for path in POSITION)
    state.setdefault("map_open", here is None)
    shown = switch.toggle("Map", **synced("map:open", state.map_open, _open_map))
    for name in Site.model_fields:
        if message := draft.faults.get(f"site.{name}"):
            show.error(f"{Site.spec(name).label}: {message}")
    if here:
        _describe(*here)
    if borrowed and "weather" in draft.document and "weather" not in draft.files:
        show.warnings(["This position and its sun are not yet yours. Type it, or use the map."])
    if shown:
        _map(here)


def entered_position() -> tuple[float, float] | None:
    """Latitude and longitude, if both are sound."""
    return _position(workspace().draft)


def _shown_position() -> tuple[float, float] | None:
    """A stand-in is no place to look at."""
    draft = workspace().draft
    return None if all(draft.origins.get(p) == STAND_IN for p in POSITION) else _position(draft)


def _position(draft: Draft) -> tuple[float, float] | None:
    try:
        site = parse_section(Site, {axis: draft.value(f"site.{axis}") for axis in _EXAMPLES})
    except InputError:
        return None
    return (
        None if site.latitude is None or site.longitude is None else (site.latitude, site.longitude)
    )


def _open_map(shown: bool) -> None:
    st.session_state.map_open = shown


def _typed(axis: Axis, text: str) -> None:
    values: dict[Axis, Any]
    try:
        values = read_position(text, axis)
    except ValueError:
        values = {axis: text.strip() or None}  # kept as typed, for the study to point out
    _move(values)


def _move(values: dict[Axis, Any]) -> None:
    space = workspace()
    moved = {f"site.{axis}": value for axis, value in values.items()}
    here = _position(replace(space.draft, document=with_values(space.draft.document, moved)))
    old = _position(space.draft.sound)
    followed, origins = following(space.draft, *here) if here else ({}, {})
    space.set(moved | followed, origins=origins)
    kept = space.draft.value(SUN) is not None and _TYPED_SUN not in space.notices
    if kept and old and here and atlas.distance_km(*old, *here) > _ELSEWHERE_KM:
        space.notices.append(_TYPED_SUN)


def following(draft: Draft, latitude: float, longitude: float) -> Change:
    """What changes with the position: all that was true of the old place, and was not entered."""
    began = _position(built_in(draft.origin) if draft.origin else draft.sound)
    gone = not began or atlas.distance_km(*began, latitude, longitude) > _ELSEWHERE_KM

    def left_behind(path: str) -> bool:
        origin = draft.origins.get(path)
        is_examples = origin is not None and origin.kind in ("example", "leftover")
        return origin is not None and not origin.is_confirmed and (bool(gone) or not is_examples)

    values: dict[str, Any] = {}
    if left_behind("site.altitude_m"):
        values["site.altitude_m"] = atlas.altitude_m(latitude, longitude)
    if left_behind("site.utc_offset_h"):
        values["site.utc_offset_h"] = None
    if left_behind(SUN):
        values["weather.climate"] = CLIMATE
        if left_behind("weather.monthly_temp_c"):
            values["weather.monthly_temp_c"] = list(Weather().monthly_temp_c)
    return values, {p: _LOOKED_UP if p == "site.altitude_m" else DEFAULT for p in values}


def _utc(offset_h: float) -> str:
    hours, minutes = divmod(round(60 * abs(offset_h)), 60)
    return f"UTC{'-' if offset_h < 0 else '+'}{hours}" + (f":{minutes:02}" if minutes else "")


def _describe(latitude: float, longitude: float) -> None:
    town, km = atlas.nearest_town(latitude, longitude)
    near = f"near {town}" if km < 5 else f"{km:,.0f} km from {town}"
    site = Site(latitude=latitude, longitude=longitude)
    zone, stated_h = site.country_zone, workspace().draft.value("site.utc_offset_h")
    clock = f"{_utc(site.zone_h())} ({zone.name.replace('_', ' ') if zone else 'by longitude'})"
    if isinstance(stated_h, int | float) and stated_h != site.zone_h():
        clock = f"{_utc(stated_h)} as entered, though this place has {clock}"
    show.caption(f"{position_text(latitude, longitude)}, {near}. Time zone: {clock}.")
    if zone is None:
        show.warnings(["This position is at sea. Check north and south, and east and west."])


def _map(here: tuple[float, float] | None) -> None:
    state = st.session_state
    view, made_for = state.get("map_view", (None, None))
    if view is None or made_for != here:  # typed, undone or opened: go to it
        view = View(1, *here) if here else View()
    key = f"map-{state.setdefault('map_clicks', 0)}"

    def look(new: View) -> None:
        state.map_view = (new, _shown_position())
        state.map_clicks += 1  # a new chart, with nothing selected

    def clicked() -> None:
        if points := state[key]["selection"]["points"]:
            latitude = round(float(points[0]["y"]), 2)
            longitude = round((float(points[0]["x"]) + 180) % 360 - 180, 2)
            if view.zoom:
                _move({"latitude": latitude, "longitude": longitude})
            look(View(min(view.zoom + 1, CLOSEST), latitude, longitude))

    figure = site_map(view, here)
    with st.container(key="map"):
        st.plotly_chart(
            figure,
            theme=None,
            config={"displayModeBar": False, "doubleClick": False},
            height=figure.layout.height,
            key=key,
            on_select=clicked,
            selection_mode="points",
        )
    row = show.row()
    wider = view._replace(zoom=view.zoom - 1) if view.zoom > 1 else View()
    row.button(
        "Zoom out", icon=":material/zoom_out:", on_click=look, args=[wider], disabled=not view.zoom
    )
    row.caption(
        f"{_HINTS[view.zoom]} The map is built in, and calls no other service. "
        "Outlines: Natural Earth. Towns: GeoNames, CC BY 4.0."
    )
