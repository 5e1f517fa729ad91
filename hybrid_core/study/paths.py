"""Name a value within a document: `hydro.units.max`, or `tariff.rates[2].price_per_kwh`."""

import copy
import re
from collections.abc import Mapping
from typing import Any

from hybrid_core.common.errors import InputError, nearest_hint
from hybrid_core.study.batteries import chemistries
from hybrid_core.study.component import KINDS
from hybrid_core.study.cost_plus import presets
from hybrid_core.study.fields import Range, Section, Spec, is_unset, shown
from hybrid_core.study.model import ROW_TABLES, TABLES, Document, tables_of
from hybrid_core.study.resources import Source
from hybrid_core.study.settings import Finance, Heading
from hybrid_core.study.tariff import published
from hybrid_core.study.toml_text import MAX_DEPTH, TOO_DEEP, check_depth
from hybrid_core.study.user_presets import user_presets

_OTHER_FORM: dict[str | int, tuple[str, ...]] = {
    "values": ("min", "max", "step"),
    **dict.fromkeys(("min", "max", "step"), ("values",)),
}
"""A size is a list or a range, so setting a part of one drops the other."""
_ROW = re.compile(r"(.+)\[(\d{1,4})\]")


def steps(path: str) -> list[str | int]:
    """Keys and row numbers. Rows are written from 1 and returned from 0."""
    found: list[str | int] = []
    for part in path.split("."):
        row = _ROW.fullmatch(part)
        found += [row[1], int(row[2]) - 1] if row else [part]
    return found


def section_of(name: str, values: Any) -> type[Section] | None:
    """The schema of the table called `name`, if it has one."""
    if table := TABLES.get(name) or ROW_TABLES.get(name):
        return table
    kind = values.get("kind", name) if isinstance(values, Mapping) else name
    return KINDS.get(str(kind).lower())


def section_at(document: Mapping[str, Any], path: str) -> type[Section] | None:
    """The schema of a table, of a table within one, or with no path of the top level."""
    if not path:
        return Heading
    first, *inner = (step for step in steps(path) if isinstance(step, str))
    section = section_of(first, document.get(first))
    for name in inner:
        section = section.subsection(name) if section and name in section.model_fields else None
    return section


def spec_at(document: Mapping[str, Any], path: str) -> Spec | None:
    table, _, name = path.rpartition(".")
    section = section_at(document, table)
    return section.spec(name) if section and name in section.model_fields else None


def value_at(document: Mapping[str, Any], path: str) -> Any:
    """A field as the document states it, or else its default."""
    value: Any = document
    try:
        for step in steps(path):
            value = value[step]
    except (KeyError, IndexError, TypeError):
        table, _, name = path.rpartition(".")
        section = section_at(document, table)
        field = section.model_fields.get(name) if section else None
        return None if field is None or field.is_required() else field.default
    return value


def entered_rate(document: Mapping[str, Any]) -> float | None:
    """`finance.per_usd`. None if there is none, or it has a fault for its own check to report."""
    try:
        return Finance.spec("per_usd").number(value_at(document, "finance.per_usd"))
    except ValueError:
        return None


def with_values(document: Mapping[str, Any], values: Mapping[str, Any]) -> Document:
    """A copy of the document with these paths set. A table set to None is removed."""
    result = copy.deepcopy(with_preset(document))
    for path, value in values.items():
        if path.count(".") >= MAX_DEPTH:
            raise InputError(f"{shown(path)} {TOO_DEEP}")
        check_depth(value, f"The value of {shown(path)}")
        *parents, key = route = steps(path)
        unset = is_unset(value)
        if unset and not parents and path != "name":
            result.pop(path, None)
            continue
        if path in ("tariff.preset", "cost_plus.preset"):
            result[str(route[0])] = {}  # a preset replaces the table
        holder = _parent(result, route, path)
        if key == "preset" and path.partition(".")[0] in tables_of(result, "battery"):
            for name in _preset({key: value}, _battery_presets(result), str(route[0])):
                holder.pop(name, None)
        for name in _OTHER_FORM.get(key, ()) if parents and _is_size(result, path) else ():
            holder.pop(name, None)
        holder[key] = copy.deepcopy(value)
        if parents and not unset:
            _drop_other_source(result, str(route[0]), route[1])
        if route[0] in ("tariff", "cost_plus", "load", *tables_of(result, "battery")):
            result = with_preset(result)
    return result


def with_preset(document: Mapping[str, Any]) -> Document:
    """A copy in which each `preset` is replaced by the built-in values that it names."""
    document, load = dict(document), document.get("load")
    if isinstance(load, Mapping) and isinstance(users := load.get("users"), list | tuple):
        rows = [_preset(u, user_presets(), f"load.users[{n}]") for n, u in enumerate(users, 1)]
        document["load"] = {**load, "users": rows}
    if "tariff" in document:
        document["tariff"] = _preset(document["tariff"], published()["schedules"], "tariff")
    if "cost_plus" in document:
        document["cost_plus"] = _preset(document["cost_plus"], presets(), "cost_plus")
    for name in tables_of(document, "battery"):
        if "preset" in document[name]:  # every edit comes here, and few need the presets priced
            document[name] = _preset(document[name], _battery_presets(document), name)
    return document


def _battery_presets(document: Mapping[str, Any]) -> dict[str, Any]:
    rate = entered_rate(document) or 1.0
    return {name: chemistry.at_rate(rate) for name, chemistry in chemistries().items()}


def _is_size(document: Mapping[str, Any], path: str) -> bool:
    """Whether the path names a part of a size, such as its `max`."""
    table, _, name = path.rpartition(".")[0].rpartition(".")
    section = section_at(document, table) if table else None
    return section is not None and name in section.model_fields and Range in section.types(name)


def _preset(table: Any, known: Mapping[str, Any], path: str) -> Any:
    if not isinstance(table, Mapping) or "preset" not in table:
        return table
    if (name := str(table["preset"]).strip().lower()) not in known:
        message = f"{path}.preset: {shown(name)} is not known. {nearest_hint(name, known)}"
        raise InputError(message, fields=[f"{path}.preset"])
    return copy.deepcopy(known[name]) | {k: v for k, v in table.items() if k != "preset"}


def _parent(document: Document, route: list[str | int], path: str) -> Any:
    """What holds the last step. Tables on the way are made; rows are not."""
    holder: Any = document
    for step, following in zip(route, route[1:], strict=False):  # noqa: RUF007
        held = holder[step] if isinstance(step, int) else holder.get(step)
        if isinstance(following, int):
            if not isinstance(held, list) or not 0 <= following < len(held):
                raise InputError(f"{path[:80]}: there is no such row. Rows are counted from 1.")
        elif not isinstance(held, dict):
            held = holder[step] = {}
        holder = held
    return holder


def _drop_other_source(document: Document, table: str, key: str | int) -> None:
    """Choosing a file replaces the stand-in for one, and the other way round. So with two heads."""
    rivals = getattr(section_of(table, document[table]), "alternatives", ())
    if key in rivals:
        document[table] |= {other: None for other in rivals if other != key}
    section = TABLES.get(table)
    sources = ("file", *section.stand_ins) if section and issubclass(section, Source) else ()
    for other in sources if key in sources else ():
        if other != key:
            document[table].pop(other, None)
