"""Which columns of a table of sites are fields, which are remarks, and which are misspelt."""

import re
from difflib import get_close_matches

from hybrid_core.common.errors import InputError
from hybrid_core.inputs.readers.sites_table import SitesTable
from hybrid_core.study.component import KINDS
from hybrid_core.study.fields import Range, Section, shown
from hybrid_core.study.model import ROW_TABLES, TABLES, Study
from hybrid_core.study.settings import Heading


def note_columns(table: SitesTable, base: Study) -> list[str]:
    """The columns that name no field. One that nearly names a field is refused."""
    sections: dict[str, type[Section]] = {**TABLES, **ROW_TABLES, **KINDS}
    sections |= {name.lower(): type(part) for name, part in base.components.items()}
    paths = [f"{name}.{key}" for name, kind in sections.items() for key in kind.model_fields]
    # The study's own components first, as the likeliest meaning of a field without its table.
    paths.sort(key=lambda path: path.partition(".")[0] not in map(str.lower, base.components))
    added = {
        column.partition(".")[0]
        for row in table.rows
        for column, cell in row.values.items()
        if isinstance(cell, dict) and "kind" in cell
    } | {column.removesuffix(".kind") for column in table.columns if column.endswith(".kind")}
    notes = []
    for column in table.columns:
        head, *keys = re.sub(r"\[\d+\]", "", column).split(".")
        cells = [row.values[column] for row in table.rows if column in row.values]
        if column in Heading.model_fields or (head in added and head not in sections):
            continue
        if head in sections and not keys:
            # "River" may hold the river's name. Then it is a remark.
            if (cells and not any(map(_is_setting, cells))) or (
                head == "notes" and not any(isinstance(cell, dict) for cell in cells)
            ):
                notes.append(column)
            continue
        if head in sections and _is_field(sections[head], keys):
            continue
        if (meant := _meant(column, paths)) or head in sections:
            meant = meant and meant.removeprefix(f"{head}.")
            hint = f'Did you mean "{meant}"?' if meant else "Look it up in the study reference."
            raise InputError(
                f"{table.name}: the column {shown(column)} is not a field. {hint} "
                'To keep it as a remark, start its heading with "note".'
            )
        notes.append(column)
    return notes


def _is_setting(cell: object) -> bool:
    setting = r"(?i)none|.*\.(csv|txt|xlsx?|epw|json|zip)|[{\[].*"
    return not isinstance(cell, str) or bool(re.fullmatch(setting, cell))


def _is_field(section: type[Section], keys: list[str]) -> bool:
    key, *inner = keys
    if key not in section.model_fields:
        return key in ("kind", "preset")
    within = section.subsection(key)
    if inner and Range in section.types(key):
        return inner[0] in Range.model_fields
    return not (within and inner) or _is_field(within, inner)


def _meant(column: str, paths: list[str]) -> str | None:
    if column.startswith(("note", "remark", "comment")):
        return None
    tails = {path.partition(".")[2]: path for path in reversed(paths)}
    close = get_close_matches(column, paths, 1, 0.7 if re.search(r"\w\.\w", column) else 0.8)
    bare = get_close_matches(column.rpartition(".")[2], tails, 1, 0.85)
    return next(iter([*close, *(tails[tail] for tail in bare)]), None)
