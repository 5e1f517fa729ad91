"""The study reference, written from the schema.

`python -m hybrid_core.reporting.reference > docs/study-reference.md` refreshes it.
"""

import json
import sys
from collections.abc import Iterator

import hybrid_core.components  # noqa: F401 (registers the technologies)
from hybrid_core.study.component import KINDS
from hybrid_core.study.fields import EXPORT, SUPPLY, Range, Section
from hybrid_core.study.model import TABLES
from hybrid_core.study.origin_table import Origins
from hybrid_core.study.settings import Heading

_INTRODUCTION = """\
# Study reference

Every key of a study file. The [guide](guide.md#the-study-file) shows how they fit together.
This page is written from the schema by `python -m hybrid_core.reporting.reference`.

A **size** is a number, or a range such as `{min = 2, max = 4}` for the search to choose within.
An optional key that is left out, or set to `"none"`, has the meaning given in italics.
"""
_ONLY: dict[tuple[str, ...], str] = {
    SUPPLY: " Only with a load.",
    EXPORT: " Only for a plant that exports.",
}


def reference() -> str:
    lines = [_INTRODUCTION]
    for name, section in ({"": Heading} | TABLES | KINDS | {"origins": Origins}).items():
        lines += [f"## `[{name}]`" if name else "## Top level", ""]
        engines = getattr(section, "engines", section.only)
        if only := _ONLY.get(engines):
            lines += [only.strip(), ""]
        lines += [
            "| Key | Meaning | Unit | Allowed | Default |",
            "| --- " * 5 + "|",
            *_rows(section),
            "",
        ]
    return "\n".join(lines)


def _rows(section: type[Section], prefix: str = "") -> Iterator[str]:
    for name, field in section.model_fields.items():
        spec, types = section.spec(name), section.types(name)
        allowed = ", ".join(f"`{choice}`" for choice in section.choices(name))
        if str not in types:
            count = f"{spec.count} values" if spec.count else ""
            allowed = ", ".join(
                filter(None, [("size" if Range in types else ""), count, allowed, spec.limits])
            )
        if field.is_required():
            default = "required"
        elif field.default is None:
            default = f"*{spec.blank}*"
        elif spec.count:
            default = f"all {field.default[0]:g}"
        else:
            default = f"`{json.dumps(field.default)}`"
        unit = spec.unit_in("currency")
        meaning = f"{spec.label}. {spec.help}{_ONLY.get(spec.only, '')}"
        yield f"| `{prefix}{name}` | {meaning} | {unit} | {allowed} | {default} |"
        if (inner := section.subsection(name)) is not None:
            yield from _rows(inner, f"{prefix}{name}.")


if __name__ == "__main__":
    sys.stdout.write(reference())
