"""Messages name fields by path, as a study file does. Pages and reports show their labels."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from hybrid_core.reporting import words
from hybrid_core.reporting.inputs import row_name, row_number, value_label
from hybrid_core.study.component import KINDS
from hybrid_core.study.fields import Section
from hybrid_core.study.model import ROW_TABLES, TABLES
from hybrid_core.study.paths import section_at, spec_at

_STEP = r"[A-Za-z][\w-]*(?:\[\d{1,4}\])?"
_PATH = re.compile(rf"""(?<![\w./\\"=-]){_STEP}(?:\.{_STEP})*(?![\w=/\\"-])""")
_RANGE_PARTS = ("min", "max", "step", "values")


class Labelled(NamedTuple):
    text: str
    paths: list[str]
    """Those that it names."""


def path_label(document: Mapping[str, Any], path: str) -> str | None:
    """Of a field, a bound, a row or a table; None if the path is none of these."""
    holder, _, last = path.rpartition(".")
    if holder and last in _RANGE_PARTS and spec_at(document, holder):
        return f"{value_label(document, holder)}, {last}"
    if holder and spec_at(document, path):
        return value_label(document, path)
    if (section := section_at(document, path)) is None:
        return None
    if path.endswith("]"):
        title = path_label(document, path.rpartition("[")[0])
        return row_name(document, path) or f"{title}, row {row_number(path)}"
    return section.title if path in TABLES | KINDS | ROW_TABLES else words.spelt_out(path)


def labelled(document: Mapping[str, Any], message: str) -> Labelled:
    """A line that begins with its subject and a colon may name that table's fields bare."""
    paths: list[str] = []
    section: type[Section] | None = None

    def label(found: re.Match[str]) -> str:
        nonlocal section
        path, line = found[0], found.string
        is_subject = not found.start() and line[found.end() :].startswith(":")
        if (is_subject or "." in path) and (name := path_label(document, path)):
            paths.append(path)
            if not is_subject:
                return f"“{name}”"
            section = section_at(document, path) or section_at(document, path.rpartition(".")[0])
            return name
        is_own = "_" in path and section is not None and path in section.model_fields
        return f"“{section.spec(path).label}”" if section and is_own else path

    lines = []
    for line in message.split("\n"):
        section = None
        lines.append(_PATH.sub(label, line))
    return Labelled("\n".join(lines), paths)
