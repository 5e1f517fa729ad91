"""Choose where the study's river, weather, load and prices come from."""

from typing import Any, Literal

import streamlit as st

from hybrid_core.common.errors import InputError
from hybrid_core.components.wind import Wind
from hybrid_core.dashboard import flow_record, forms, place, river_form, show, uploads
from hybrid_core.dashboard.bound import synced
from hybrid_core.dashboard.components import entered_components
from hybrid_core.dashboard.draft import Change, built_in
from hybrid_core.dashboard.load_form import connections_of_users
from hybrid_core.dashboard.workspace import workspace
from hybrid_core.inputs import river, weather
from hybrid_core.inputs.climate import climate_at
from hybrid_core.inputs.load import one_year
from hybrid_core.inputs.record import HOUR_S, Record
from hybrid_core.inputs.sources import TABLE_KINDS, options_type
from hybrid_core.reporting import spell
from hybrid_core.study.examples import STARTERS, example_paths
from hybrid_core.study.files import DataFile
from hybrid_core.study.origins import DEFAULT, ENTERED, POSITION, STAND_IN, Origin
from hybrid_core.study.parse import parse_section
from hybrid_core.study.resources import CLIMATE, Site, Source, Weather
from hybrid_core.study.river import River

_SERVICES: dict[Literal["pvgis", "nasa-power"], str] = {
    "pvgis": "PVGIS",
    "nasa-power": "NASA POWER",
}
_LABELS = {
    "river": "River flow file",
    "weather": "Weather file",
    "load": "Load file, to use measurements",
    "price": "Spot price file",
}
_FORMATS = {
    "river": "A CSV or Excel table of dates and flows; USGS, GRDC, CAMELS or NRFA files; a "
    "year × month table; or a flow-duration table.",
    "weather": "PVGIS, NASA POWER, NSRDB, TMY2, TMY3, EPW, Renewables.ninja, or a table of "
    "times and irradiance.",
    "load": "A CSV or Excel table of times and loads, a typical day, or an ENTSO-E file.",
    "price": "A CSV or Excel table of times and prices, or an ENTSO-E day-ahead file.",
}


def study_chooser() -> None:
    draft = workspace().draft
    names = {name: name.replace("-", " ").title() for name in example_paths()}
    names = {name: f"New: {spell.in_sentence(kind)}" for name, kind in STARTERS.items()} | names
    st.selectbox(
        "Start from",
        format_func=names.__getitem__,
        placeholder="A new study, or an example",
        help="This replaces the study. Undo brings the old one back.",
        # Once it is edited the box is empty, so that the same start can be chosen again.
        **synced("origin", None if draft.edited else draft.origin, start, options=list(names)),
    )


def start(name: str | None) -> None:
    if name:
        workspace().open(built_in(name))
        st.session_state.map_open = name in STARTERS


def notes() -> None:
    draft = workspace().draft
    parts = {name: draft.value(f"notes.{name}") for name in ("published", "assumed", "synthetic")}
    if not any(parts.values()):
        return
    with st.expander("What is published, assumed and synthetic"):
        for name, text in parts.items():
            if text:
                st.markdown(f"**{name.capitalize()}.** {show.plain(text)}")
        if draft.edited:
            st.caption("These notes were written before your changes.")


def source_form(table: str) -> None:
    """An upload box, and either the file's reading options or the fields that stand in for one."""
    space, kind = workspace(), TABLE_KINDS[table]
    uploads.upload_box(table, _LABELS[table], kind, _accept(table), _FORMATS[table])
    section = forms.schema(table)
    assert issubclass(section, Source)
    if table in space.draft.files:
        forms.file_in_use(table, _remove_file, table)
    elif table == "load":
        return
    elif table == "river":
        with st.container():
            river_form.typed_flows()
    elif table == "price":
        st.caption("With no file, prices are synthetic: this one day repeats all year.")
        forms.fields(table, section.stand_ins)
    else:
        with st.container():
            _sun_form()
    if table == "weather" and Wind in entered_components().values():
        forms.fields(table, ["monthly_wind_m_s"])


def _sun_form() -> None:
    typed = workspace().draft.value(place.SUN) is not None

    def switched(to_typed: bool) -> None:
        space, here = workspace(), place.entered_position()
        means = climate_at(*here).ghi_kwh_m2_day.round(2).tolist() if here else [5.0] * 12
        values = {place.SUN: means} if to_typed else {"weather.climate": CLIMATE}
        space.set(values, origins={place.SUN: Origin("default", "the built-in climate")})

    st.segmented_control(
        "Or take the sun from",
        [False, True],
        format_func=lambda own: "Monthly means" if own else "The built-in climate",
        required=True,
        **synced("weather:way", typed, switched, start="default"),
    )
    if typed:
        st.caption("Weather is synthetic, made from these twelve monthly means.")
        forms.fields("weather", ["monthly_ghi_kwh_m2_day", "monthly_temp_c"])
    else:
        st.caption("Weather is synthetic, from a coarse monthly climate that follows the position.")


def more_options(table: str) -> None:
    reading = list(options_type(TABLE_KINDS[table]).model_fields)
    has_file = table in workspace().draft.files
    with st.expander("More options"):
        if table == "river" and not has_file:
            river_form.lognormal_fields()
        own = forms.names_of(
            table, advanced=True, without=reading + ([] if has_file else ["synthetic"])
        )
        if table == "weather" and workspace().draft.value(place.SUN) is None:
            own.insert(0, "monthly_temp_c")
        forms.fields(table, own, columns=2)
        if has_file:
            st.markdown("**How the file is read**")
            forms.fields(table, reading, columns=2)
    forms.fault(table)


def fetch_flow() -> None:
    def accept(file: DataFile, answers: dict[str, Any], record: Record) -> None:
        _accept("river")(file, answers | {"synthetic": True}, record)

    flow_record.form(_accept("river"))
    river_form.modelled_flow(lambda file: uploads.inbox("river").receive(file, "flow", accept))


def fetch_buttons() -> None:
    row = show.row()
    row.markdown("Fetch for this position:", width="content")
    for service, name in _SERVICES.items():
        help = f"Sends the position to {name}, over the internet."
        row.button(name, on_click=_fetch, args=(service,), help=help)


def _fetch(service: Literal["pvgis", "nasa-power"]) -> None:
    from hybrid_core.inputs.fetch import fetch_weather

    box = uploads.inbox("weather")
    try:
        site = parse_section(Site, workspace().draft.document["site"])
        if site.latitude is None or site.longitude is None:
            raise InputError("Give the site's latitude and longitude first.")
        with st.spinner(f"Asking {_SERVICES[service]}"):
            file = fetch_weather(service, site.latitude, site.longitude)
        box.receive(file, "weather", _accept("weather"))
    except InputError as fault:
        box.dismiss()
        box.fault = str(fault)


def _accept(table: str) -> uploads.Accept:
    def accept(file: DataFile, answers: dict[str, Any], record: Record) -> None:
        values = _no_options(table) | {f"{table}.{key}": v for key, v in answers.items()}
        values[f"{table}.file"] = file.name
        moved: Change = {}, {}
        # Cut it into years now: a file that cannot be must not replace one that can.
        if table == "river":
            river.from_record(record, River(file=file.name), flow_record.entered("long_river"))
            values["ensemble.method"] = "seasonal"
            moved = _gauge_position(record)
        elif table in ("load", "price"):
            one_year(record, HOUR_S, Site())
            moved = connections_of_users() if table == "load" else moved
        else:
            site = Site(latitude=record.latitude or 0, longitude=record.longitude or 0)
            weather.from_record(record, Weather(file=file.name), site)
            moved = _position(record)
        workspace().take_data(table, file, values | moved[0], moved[1])

    return accept


def _gauge_position(record: Record) -> Change:
    """A gauge is nearer to the site than the place that the study began at."""
    space, latitude, longitude = workspace(), record.latitude, record.longitude
    placed = "weather" in space.draft.files or any(map(space.draft.is_entered, POSITION))
    if latitude is None or longitude is None or placed:
        return {}, {}
    space.notices.append(f"The site has moved to the gauge of {record.name}. Check the position.")
    moved = dict(zip(POSITION, (latitude, longitude), strict=True))
    values, origins = place.following(space.draft, latitude, longitude)
    return moved | values, {**dict.fromkeys(moved, _read_from(record)), **origins}


def _remove_file(table: str) -> None:
    """The sun of the place that the study began at must not take a file's place."""
    space, here = workspace(), place.entered_position()
    values = space.draft.stand_in(table)
    origins = dict.fromkeys(values, STAND_IN) | {"weather.climate": DEFAULT}
    if table == "weather" and here:
        followed, _ = place.following(space.draft.changed(values, origins=origins), *here)
        values |= {path: v for path, v in followed.items() if path.startswith("weather.")}
    space.set(values | _no_options(table) | _without_history(table), origins=origins)


def _position(record: Record) -> Change:
    """A weather file moves the site to its own position, but leaves all that the visitor typed."""
    space = workspace()
    typed = {path for path, origin in space.draft.origins.items() if origin == ENTERED}
    if typed & set(POSITION):
        return {}, {}
    if record.latitude is None or record.longitude is None:
        if space.draft.origins.get("site.latitude") != STAND_IN:
            return {}, {}
        space.notices.append(f"{record.name} does not say where it is from. Enter the position.")
        return dict.fromkeys(POSITION), {}  # the stand-in must not pass
    altitude_m = record.altitude_m or 0.0
    stated = {
        "site.latitude": record.latitude,
        "site.longitude": record.longitude,
        "site.altitude_m": altitude_m if Site.spec("altitude_m").allows(altitude_m) else 0.0,
        "site.utc_offset_h": None,
    }
    values = {path: value for path, value in stated.items() if path not in typed}
    return values, dict.fromkeys(values, _read_from(record))


def _read_from(record: Record) -> Origin:
    return Origin("file", record.name[:200])


def _no_options(table: str) -> dict[str, Any]:
    """One file's answers must not be applied to the next."""
    cleared: dict[str, Any] = {
        f"{table}.{name}": None for name in options_type(TABLE_KINDS[table]).model_fields
    }
    return cleared | {f"{table}.synthetic": False}


def _without_history(table: str) -> dict[str, Any]:
    historical = workspace().draft.value("ensemble.method") == "historical"
    return {"ensemble.method": "seasonal"} if historical and table == "river" else {}
