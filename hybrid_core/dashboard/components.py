"""Forms for the parts of the plant."""

from typing import Any

import streamlit as st

from hybrid_core.analysis.site import turbine_cautions
from hybrid_core.components.battery import Battery
from hybrid_core.components.hydro import Hydro
from hybrid_core.components.known_plant import KnownPlant
from hybrid_core.components.mains import Mains
from hybrid_core.components.supercapacitor import HOURLY_CAUTION, Supercapacitor
from hybrid_core.components.wind import Wind
from hybrid_core.dashboard import buttons, forms, hydro_form, life_form, mains_form, show
from hybrid_core.dashboard.draft import Change, built_in
from hybrid_core.dashboard.workspace import current_views, workspace
from hybrid_core.dashboard.yield_form import yield_form
from hybrid_core.engines import engine_for
from hybrid_core.engines.export.ranges import first_hydro
from hybrid_core.inputs.weather import weather_data
from hybrid_core.reporting import words
from hybrid_core.study.component import KINDS, Component
from hybrid_core.study.costs import costs_at
from hybrid_core.study.cross_checks import MAX_COMPONENTS
from hybrid_core.study.expansion import ADDED
from hybrid_core.study.leaves import is_within
from hybrid_core.study.origins import STAND_IN, SUITED
from hybrid_core.study.parse import changed
from hybrid_core.study.paths import section_of

_WIND = "weather.monthly_wind_m_s"


def entered_components() -> dict[str, type[Component]]:
    found = {name: section_of(name, table) for name, table in workspace().draft.document.items()}
    return {name: kind for name, kind in found.items() if kind and issubclass(kind, Component)}


def component_form(name: str, kind: type[Component]) -> None:
    space = workspace()
    with st.container(border=True):
        with show.row(horizontal_alignment="distribute"):
            own_title = show.plain(f"{words.spelt_out(name)} ({kind.title})")
            st.subheader(kind.title if name == kind.kind else own_title)
            needed = len(entered_components()) <= current_views().fewest_components
            buttons.remove(name, _remove, name, disabled=needed)
        if is_hydro := issubclass(kind, Hydro):
            hydro_form.main_fields(name)
        elif kind is Mains:
            mains_form.main_fields(name)
        else:
            sizes = [field for field in kind.size_fields() if not kind.spec(field).advanced]
            forms.fields(name, sizes)
            if issubclass(kind, Battery) and "load" in space.draft.document:
                life_form.chemistry_choice(name)
            forms.fields(name, forms.names_of(name, advanced=False, money=False, without=sizes))
            forms.fields(name, forms.names_of(name, advanced=False, money=True))
        if issubclass(kind, KnownPlant):
            yield_form(name)
        with show.quietly():
            if (sized := first_hydro(space.draft.study)) and sized[0] == name:
                show.warnings(turbine_cautions(space.draft.study))
        if is_hydro:
            hydro_form.folds(name)
        with st.expander("More options", key=f"more:{name}"):
            elsewhere = (
                hydro_form.SHOWN_HERE if is_hydro else mains_form.SHOWN_HERE * (kind is Mains)
            )
            forms.fields(name, forms.names_of(name, advanced=True, without=[*elsewhere, ADDED]))
        if issubclass(kind, Supercapacitor):
            show.caption(HOURLY_CAUTION)
        forms.fault(name)


def add_buttons() -> None:
    """One for each technology that this study can use."""
    held = [kind.kind for kind in entered_components().values()]
    full = len(held) >= MAX_COMPONENTS
    with show.row():
        for kind in KINDS.values():
            usable = workspace().draft.engine in kind.engines and kind.serves in (None, *held)
            if usable and not (kind.single and kind.kind in held):
                buttons.add(f"Add {words.in_sentence(kind.title)}", _add, kind, disabled=full)


def _remove(name: str) -> None:
    """What is no use without it goes too."""
    others = {n: kind for n, kind in entered_components().items() if n != name}
    left = {None, *(kind.kind for kind in others.values())}
    gone = [name, *(n for n, kind in others.items() if kind.serves not in left)]
    draft, used = workspace().draft, {kind.resource for kind in others.values()}
    used |= {"river"} if "reservoir" in draft.document else set()
    for table in {"river", "weather"} - used:
        origins = [o for path, o in draft.origins.items() if is_within(path, table)]
        if not any(origin.is_confirmed or origin.kind == "example" for origin in origins):
            gone.append(table)
    workspace().set(dict.fromkeys(gone))


def _add(kind: type[Component]) -> None:
    space, draft = workspace(), workspace().draft
    names = (kind.kind, *(f"{kind.kind}_{number}" for number in range(2, MAX_COMPONENTS + 2)))
    name = next(name for name in names if name not in draft.document)
    table = {**kind.starter, "kind": kind.kind}
    origins = {name: STAND_IN}
    # A second plant of one kind most likely shares the first one's head, modules and costs.
    if twin := next((n for n, other in entered_components().items() if other is kind), None):
        sizes = {size: kind.starter.get(size) for size in kind.size_fields()}
        table = draft.document[twin] | {"kind": kind.kind, "existing": False, ADDED: None} | sizes
        table |= {**kind.starter, "file": None} if table.get("file") else {}
        shared = {p: o for p, o in draft.origins.items() if is_within(p, twin)}
        origins = {name + p.removeprefix(twin): origin for p, origin in shared.items()}
        origins |= {f"{name}.{size}": STAND_IN for size in sizes}
    else:
        for path, cost in costs_at(draft.document | {name: table}, "typical").items():
            if is_within(path, name):
                table[path.removeprefix(f"{name}.")], origins[path] = cost
    values, stand_ins = _missing_data(kind, {name: table})
    origins |= stand_ins
    with show.quietly():  # start it at sizes that suit the site, if the study is sound
        suited = engine_for(changed(draft.study, values)).suited_ranges()
        own = {path: v for path, v in suited.items() if is_within(path, name) and v is not None}
        values, origins = values | own, origins | dict.fromkeys(own, SUITED)
    space.set(values, origins=origins)


def _missing_data(kind: type[Component], values: dict[str, Any]) -> Change:
    """With stand-ins for the position, river and weather that a new component needs."""
    space, starter = workspace(), built_in("plant")
    tables, wanted = [], []
    if kind.resource is not None and kind.resource not in space.draft.document:
        tables = [kind.resource] + ["site"] * (space.draft.value("site.latitude") is None)
        wanted = [{"site": "position"}.get(table, table) for table in tables if table != "weather"]
    values = values | {table: starter.document[table] for table in tables}
    origins = {path: o for path, o in starter.origins.items() if is_within(path, *tables)}
    with show.quietly():
        weather = weather_data(changed(space.draft.study, values)) if kind is Wind else None
        if weather is not None and "wind_m_s" not in weather.series:
            values[_WIND], origins[_WIND] = [5.0] * 12, STAND_IN
            wanted.append("wind")
    if wanted:
        space.notices.append(
            f"This needs the site's {words.listed(wanted)}, so a stand-in is used. "
            "Enter your own on the Site page."
        )
    return values, origins


def ranges_button() -> None:
    """Offers ranges that suit the load."""
    with show.quietly():
        ranges = engine_for(workspace().draft.study).suited_ranges()
        help = "Each range runs from nothing to enough for the busiest year. Fixed sizes stay."
        _offer("Fit the size ranges to this load", ranges, help=help)


def suggestion() -> None:
    """Sizes that suit the river, and a button that adopts them."""
    draft = workspace().draft
    with show.quietly(), show.row():
        if (found := engine_for(draft.study).river_suggestion()) is not None:
            st.markdown(show.plain(words.suggestion(found)), width="stretch")
            label = "In use" if draft.holds(found.values) else "Use these sizes"
            _offer(label, found.values, key="suggestion")


def _offer(label: str, values: dict[str, Any], **style: Any) -> None:
    """Values that are taken up go on following the site, until the visitor sets them."""
    in_use = workspace().draft.holds(values)
    buttons.apply(label, values, dict.fromkeys(values, SUITED), disabled=in_use, **style)
