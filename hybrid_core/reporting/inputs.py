"""A study's inputs, named and written for a reader."""

import re
from collections.abc import Mapping
from typing import Any

from hybrid_core.reporting import words
from hybrid_core.study.component import KINDS
from hybrid_core.study.model import TABLES, Study, to_document
from hybrid_core.study.paths import section_at, spec_at, value_at


def input_label(study: Study, path: str, *, unit: bool = True) -> str:
    """`hydro.capex_per_kw` as "Hydro capital cost (USD/kW)"."""
    return value_label(to_document(study), path, unit=unit)


def value_label(document: Mapping[str, Any], path: str, *, unit: bool = False) -> str:
    """The same, for a study that may be at fault. A field in a row is named after the row."""
    spec, table, holder = spec_at(document, path), path.partition(".")[0], path.rpartition(".")[0]
    if spec is None:
        return path
    text, section = spec.label, section_at(document, table)
    if holder.endswith("]"):
        rows = [holder[: found.end()] for found in re.finditer(r"\]", holder)]
        first, *inner = (row_name(document, row) or f"Row {row_number(row)}" for row in rows)
        text = f"{', '.join([first, *map(words.in_sentence, inner)])}: {words.in_sentence(text)}"
    elif table not in TABLES and section is not None and holder:
        part = section.title if table in KINDS else words.spelt_out(table)
        text = text if text.startswith(part) else f"{part} {words.in_sentence(text)}"
    elif table in ("ensemble", "search", "tariff", "retail"):
        text = f"{table.capitalize()}: {words.in_sentence(text)}"
    elif table == "cost_plus" and path.rpartition(".")[2] in TABLES["project_finance"].model_fields:
        text = f"Cost-plus {words.in_sentence(text)}"  # the owner's accounts have their own
    shown = spec.unit_in(str(value_at(document, "finance.currency")))
    return f"{text} ({shown})" if unit and shown else text


def row_name(document: Mapping[str, Any], path: str) -> str:
    """Empty if it has none."""
    row = value_at(document, path)
    name = (row.get("name") or row.get("technology")) if isinstance(row, Mapping) else None
    return words.spelt_out(str(name)) if name else ""


def row_number(path: str) -> str:
    return path.rpartition("[")[2][:-1]


def input_text(value: Any) -> str:
    """A value in full, without TOML's punctuation."""
    if value is None or value in ([], ()):
        return "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:,.10g}" if abs(value) >= 10_000 else f"{value:.10g}"
    if isinstance(value, Mapping):
        if set(value) - {"step"} == {"min", "max"}:
            steps = f" in steps of {input_text(value['step'])}" if value.get("step") else ""
            return f"{input_text(value['min'])} to {input_text(value['max'])}{steps}"
        if set(value) == {"values"}:
            return f"one of {input_text(value['values'])}"
        if "technology" in value and "price_per_kwh" in value:
            size = value.get("capacity_kw")
            at = "" if size is None else f" at {input_text(size)} kW"
            return f"{value['technology']}{at}: {input_text(value['price_per_kwh'])}"
        if {"name", "from_hour", "to_hour", "factor"} <= set(value):
            months = f" in months {input_text(value['months'])}" if value.get("months") else ""
            hours = f"{value['from_hour']}–{value['to_hour']} h"
            return f"{value['name']}, {hours}{months}, × {input_text(value['factor'])}"
        stated = {key: item for key, item in value.items() if item is not None}
        return ", ".join(f"{key.replace('_', ' ')} {input_text(v)}" for key, v in stated.items())
    if isinstance(value, list | tuple):
        return ("; " if isinstance(value[0], Mapping) else ", ").join(map(input_text, value))
    return str(value)
