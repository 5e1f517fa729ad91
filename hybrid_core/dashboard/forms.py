"""Forms made from the schema. They accept anything typed, and the schema says what is wrong."""

import html
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, get_origin

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hybrid_core.dashboard import buttons, show
from hybrid_core.dashboard.bound import bound, synced
from hybrid_core.dashboard.draft import Change
from hybrid_core.dashboard.typed import parse_number, parse_numbers, written
from hybrid_core.dashboard.workspace import workspace
from hybrid_core.reporting.assumptions import origin_text
from hybrid_core.study.component import KINDS
from hybrid_core.study.fields import CASCADE, FRACTION, Range, Section, Spec
from hybrid_core.study.origins import DEFAULT, STAND_IN, SUITED, Origin
from hybrid_core.study.paths import section_at, spec_at
from hybrid_core.study.ranges import greatest
from hybrid_core.study.search import EVOLUTIONARY

_CHOICE_LABELS = {
    **EVOLUTIONARY,
    "crossflow": "Cross-flow",
    "per_kw": "Per kW",
    "p90": "P90",
    "pv": "PV",
    "ac": "AC",
    "dc": "DC",
    "cost_plus": "Cost-plus tariff",
    "cyclic": "As they end it",
}
_CURVE_LABELS = {"canmet": "CANMET, by turbine type", "quadratic": "Quadratic", "table": "Table"}
_FIRST_CURVES = {
    "canmet": "canmet",
    "quadratic": [-0.224, 0.483, 0.741],
    "table": {"flow_fraction": [0.1, 0.3, 0.6, 1.0], "efficiency": [0.7, 0.85, 0.9, 0.89]},
}


def schema(table: str) -> type[Section]:
    """The schema of a table, or of a table within one such as `river.lognormal`."""
    section = section_at(workspace().draft.document, table)
    assert section is not None
    return section


def names_of(
    table: str, *, advanced: bool, money: bool | None = None, without: Iterable[str] = ()
) -> list[str]:
    section, left_out = schema(table), set(without)
    return [
        name
        for name in section.model_fields
        if name not in left_out
        and section.spec(name).advanced == advanced
        and money in (None, section.spec(name).money)
    ]


def fields(table: str, names: Sequence[str] | None = None, columns: int = 3) -> None:
    """The named fields of a table that apply, in rows."""
    section, draft = schema(table), workspace().draft
    values = {name: draft.value(f"{table}.{name}") for name in section.model_fields}
    values |= draft.search if table == "search" else {}
    row: list[Any] = []
    for name in section.model_fields if names is None else names:
        # A field that is at fault is always shown, or it could not be mended.
        matters = section.applies(name, values) and section.used_by(draft.engine, name)
        if not matters and f"{table}.{name}" not in draft.faults:
            continue
        if any(kind is Range or get_origin(kind) is tuple for kind in section.types(name)):
            row = []
            field(f"{table}.{name}")
            continue
        row = row or list(st.columns(columns))
        with row.pop(0):
            field(f"{table}.{name}")


def in_columns(
    columns: Iterable[DeltaGenerator], table: str, names: Iterable[str], **style: Any
) -> None:
    """One field of the table in each column, whether or not it applies."""
    for column, name in zip(columns, names, strict=True):
        with column:
            field(f"{table}.{name}", **style)


def table_rows(name: str) -> DeltaGenerator:
    """For rows of boxes under one line of labels. A phone stacks the boxes, so it labels each."""
    return st.container(key=f"rows-{name}")


def paths(table: str, names: Iterable[str]) -> list[str]:
    return [f"{table}.{name}" for name in names]


def folded(title: str, *held: str, owner: str = "") -> DeltaGenerator:
    """A fold for expert fields. It opens by itself if a table or field that it holds is at fault.

    `owner` tells apart two folds of one title.
    """
    place = f"folded:{owner}:{title}"
    if workspace().draft.at_fault(*held):
        st.session_state[place] = True
    return st.expander(title, key=place, on_change="rerun")


def fault(path: str) -> None:
    """That of a field, or of a whole table, such as two fields that disagree."""
    if message := workspace().draft.faults.get(path):
        show.error(f"{path}: {message}")


def field(path: str, **style: Any) -> None:
    table, _, name = path.rpartition(".")
    section, draft = schema(table), workspace().draft
    spec, types, value = section.spec(name), section.types(name), draft.value(path)
    currency = draft.value("tariff.currency") if table.startswith("tariff") else None
    text: dict[str, Any] = {
        "label": label(spec, "", currency),
        "help": show.plain(spec.help),
    } | style
    blank = spec.blank[0].upper() + spec.blank[1:] if type(None) in types else None
    if path == "search.algorithm":
        value, blank = draft.search["algorithm"], None
    if Range in types:
        _size(path, spec, value, style.get("first_range"), whole=int in types, blank=blank)
    elif name == "efficiency_curve":
        _curve(path, value, text)
    elif choices := section.choices(name) or (tuple(KINDS) if name == "technology" else ()):
        options = ["", *choices] if blank else list(choices)
        # A box knows its options by their labels, so of two that read alike one must go.
        for twin in (choice for choice in choices if choice_label(choice) == blank):
            options.remove("" if value == twin else twin)
        link = bound(path, value or "", lambda choice: choice or None, options=options)
        st.selectbox(**text, format_func=lambda c: choice_label(c) if c else str(blank), **link)
    elif bool in types:
        st.checkbox(**text, **bound(path, value))
    elif str in types:
        link = bound(path, value or "", lambda typed: typed or (None if blank else ""))
        st.text_input(**text, placeholder=blank, **link)
    elif int in types or float in types:
        _number(path, spec, value, whole=int in types, **text, placeholder=blank)
    else:
        _numbers(path, value, **text, placeholder=blank)
    origin_mark(path)
    fault(path)


def origin_mark(path: str) -> None:
    """Under a field: where its value came from."""
    draft = workspace().draft
    if draft.value(path) != "" and (origin := draft.origin_of(path)) is not None:
        mark(origin)


def mark(origin: Origin) -> None:
    text, style = html.escape(origin_text(origin)), "borrowed" if origin.is_borrowed else ""
    st.html(f'<div class="origin {style}" title="{text}">{text}</div>')


def file_in_use(table: str, remove: Callable[..., None], *arguments: object) -> None:
    """The name of a table's file, and a button that removes it."""
    with show.row():
        st.markdown(f"Using **{show.plain(workspace().draft.files[table].name)}**")
        buttons.remove(f"{table}.file", remove, *arguments)


def starts(changes: Mapping[str, Change]) -> DeltaGenerator:
    """A row of buttons, each of which fills a form. Returns the row."""
    row = show.row()
    with row:
        st.markdown("Start from:", width="content")
        for name, change in changes.items():
            buttons.apply(show.plain(name), *change)
    return row


def has_field(path: str) -> bool:
    return spec_at(workspace().draft.document, path) is not None


def label(spec: Spec, suffix: str = "", currency: str | None = None) -> str:
    unit = spec.unit_in(str(currency or workspace().draft.value("finance.currency")))
    return show.plain(f"{spec.label}{suffix}" + (f" ({unit})" if unit else ""))


def choice_label(choice: str) -> str:
    return _CHOICE_LABELS.get(choice, choice.replace("_", " ").capitalize())


def _number(path: str, spec: Spec, value: Any, *, whole: bool, **text: Any) -> None:
    def parsed(typed: str) -> float | str | None:
        return parse_number(typed, whole=whole, fraction=spec.unit.startswith(FRACTION))

    st.text_input(**text, **bound(path, written(value), parsed))


def _size(path: str, spec: Spec, value: Any, usual: Any, *, whole: bool, blank: str | None) -> None:
    def switched(form: str) -> None:
        now = workspace().draft.value(path)  # the click may have completed an edit
        if _form_of(now) != form:
            fresh = _in_form(form, now, spec, usual)
            back = f"{_form_of(now)} before {fresh}", f"{form} before {now}"  # if unedited
            workspace().switch(path, *back, fresh)

    def stepped(typed: str) -> None:
        draft, step = workspace().draft, parse_number(typed, whole=whole)
        size = {end: draft.value(f"{path}.{end}") for end in ("min", "max")}
        size |= {} if step is None else {"step": step}
        follows = draft.origins.get(path) == SUITED  # its bounds still do
        workspace().set({path: size}, origins={path: SUITED} if follows else None)

    form, in_steps = _form_of(value), workspace().draft.engine not in CASCADE
    switch, rest = st.columns([1, 2])
    switch.segmented_control(
        label(spec),
        ["fixed", "range", "list"] if in_steps or form == "list" else ["fixed", "range"],
        format_func=choice_label,
        required=True,
        help=show.plain(f"{spec.help} Give a range to let the search choose."),
        width="stretch",
        **synced(f"{path}:mode", form, switched, start="default"),
    )
    if form == "list":
        with rest:
            hint = "The sizes that can be bought, such as 0, 8, 12. With 0, it may be left out."
            _numbers(f"{path}.values", value["values"], label=label(spec, ", one of"), help=hint)
    elif form == "fixed":
        with rest.columns(2)[0]:
            _number(path, spec, value, whole=whole, label=label(spec, ", fixed"), placeholder=blank)
    else:
        *boxes, last = rest.columns([2, 2, 1])
        for box, end in zip(boxes, ("min", "max"), strict=True):
            with box:
                name = label(spec, f", {end}")
                _number(f"{path}.{end}", spec, value.get(end), whole=whole, label=name)
        if in_steps or "step" in value:
            link = synced(f"{path}.step", written(value.get("step")), stepped)
            hint = "The size of one unit, if only whole ones are sold. Steps start at the min."
            last.text_input("Step", placeholder="Any", help=hint, **link)


def _form_of(size: Any) -> str:
    return "fixed" if not isinstance(size, dict) else "list" if "values" in size else "range"


def _in_form(form: str, size: Any, spec: Spec, usual: Any) -> Any:
    """A size as another form would state it."""
    high = greatest(size)
    if form == "fixed":
        return high
    if _form_of(size) == "list":
        size = {"min": (size["values"] or [None])[0], "max": high}
    elif size is None:
        size = usual or {"min": 0, "max": 100}
    elif _form_of(size) == "fixed":
        double = size if isinstance(size, str) else min((size or 1) * 2, spec.most or 0)
        size = {"min": size, "max": double}
    return size if form == "range" else {"values": [size.get("min"), size.get("max")]}


def _numbers(path: str, values: Any, **text: Any) -> None:
    """A list as one line of text, so that a row can be pasted from a spreadsheet."""
    spec = spec_at(workspace().draft.document, path.removesuffix(".values"))
    parsed = partial(parse_numbers, fraction=bool(spec and spec.unit.startswith(FRACTION)))
    st.text_input(**text, **bound(path, written(values), parsed))


def _curve(path: str, value: Any, text: dict[str, Any]) -> None:
    def switched(new: str) -> None:
        workspace().switch(
            path, kind, new, _FIRST_CURVES[new], STAND_IN if new == "table" else DEFAULT
        )

    kind = "canmet" if value == "canmet" else "table" if isinstance(value, dict) else "quadratic"
    choice, detail = st.columns([1, 2])
    link = synced(f"{path}:kind", kind, switched, options=list(_CURVE_LABELS))
    choice.selectbox(**text, format_func=_CURVE_LABELS.__getitem__, **link)
    with detail:
        if kind == "quadratic":
            _numbers(path, value, label="Coefficients a, b, c")
        elif kind == "table":
            fields(path)
