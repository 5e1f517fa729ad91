"""From plain values to a checked study, with a message for each fault."""

import re
from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches
from typing import Any, NoReturn, TypeVar

from pydantic import ValidationError

from hybrid_core.common.errors import InputError, nearest_hint
from hybrid_core.study.component import KINDS, Component
from hybrid_core.study.cross_checks import cross_faults
from hybrid_core.study.currency import at_own_rate
from hybrid_core.study.fields import Section, is_unset, shown
from hybrid_core.study.files import DataFile
from hybrid_core.study.leaves import Leaf, leaves
from hybrid_core.study.model import (
    OPTIONAL_TABLES,
    ROW_TABLES,
    TABLES,
    Document,
    Study,
    engine_of,
    whole_document,
)
from hybrid_core.study.origin_table import OriginRow, Origins
from hybrid_core.study.origins import (
    AUTOMATIC,
    DEFAULT,
    ENTERED,
    ORIGINS,
    has_moved,
    row_of,
    settled,
    stated_rate,
    unmarked,
    without_automatic,
)
from hybrid_core.study.paths import entered_rate, section_of, with_preset, with_values
from hybrid_core.study.reservoir import MAX_RESERVOIRS, Reservoir
from hybrid_core.study.scenario import MAX_SCENARIOS, Scenario
from hybrid_core.study.settings import FORMAT, Heading, Notes

_COMPONENT_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_-]{0,39}")

S = TypeVar("S", bound=Section)
Faults = dict[str, str]


def parse_study(document: Mapping[str, Any], files: Mapping[str, DataFile]) -> Study:
    """Check a document. All its faults are reported together, a line each."""
    return _parse(document, files)[0]


def _parse(document: Mapping[str, Any], files: Mapping[str, DataFile]) -> tuple[Study, Document]:
    """The study, and its values as they were stated, with the automatic ones unset."""
    document = _prepared(document)
    study = _checked(document, files)
    if has_moved(document):
        document = settled(document)
        study = replace(study, notes=Notes(**document.get("notes", {})))
    parts = {name: getattr(study, name) for name in ("ensemble", "search", "project_finance")}
    resolved = {
        f"{table}.{name}": value
        for table, part in (parts | dict(study.components)).items()
        for name, value in (vars(part) if part else {}).items()
        if value is not None and name in part.optional_fields()
        if is_unset(document.get(table, {}).get(name))
    }
    rows = [*document[ORIGINS]["values"], row_of(AUTOMATIC, resolved)]
    origins = Origins.model_construct(
        per_usd=stated_rate(document), values=tuple(OriginRow.model_construct(**r) for r in rows)
    )
    return replace(study, origins=origins), document


def _prepared(document: Mapping[str, Any]) -> Document:
    """With presets spelt out, automatic values unset, and defaults in the study's currency."""
    document, faults = with_preset(document), Faults()
    is_marked = ORIGINS in document
    if (table := _validate(Origins, document.get(ORIGINS, {}), ORIGINS, faults)) is None:
        _refuse(faults)
    document[ORIGINS] = table.model_dump()
    if not is_marked:
        # A saved study states every default. In a table that does not, a stated value was entered.
        typed = {leaf.path: leaf.value for leaf in leaves(document) if _is_partial(leaf)}
        document[ORIGINS]["values"] = [row_of(ENTERED, typed)]
        if rate := entered_rate(document):
            document[ORIGINS]["per_usd"] = rate
    return at_own_rate(without_automatic(document))


def _is_partial(leaf: Leaf) -> bool:
    """Whether the leaf states a default, in a table that leaves another out."""
    if leaf.default is None or unmarked(leaf) != DEFAULT:
        return False
    return not leaf.section.model_fields.keys() <= {*leaf.table, *leaf.section.optional_fields()}


def _refuse(faults: Faults) -> NoReturn:
    lines = [f"{field}: {message}" for field, message in faults.items()]
    raise InputError("\n".join(lines[:12]), fields=list(faults))


def _checked(document: Mapping[str, Any], files: Mapping[str, DataFile]) -> Study:
    faults: Faults = {}
    document = {name: values for name, values in document.items() if name != ORIGINS}
    scenarios = _rows(Scenario, document.pop("scenario", []), "scenario", MAX_SCENARIOS, faults)
    if len({scenario.name.strip() for scenario in scenarios} - {""}) < len(scenarios):
        faults["scenario"] = "two have the same name, or one has none. Give each its own."
    dams = _rows(Reservoir, document.pop("reservoir", []), "reservoir", MAX_RESERVOIRS, faults)
    top = {key: document[key] for key in Heading.model_fields if key in document}
    heading = _validate(Heading, top, "", faults)
    if heading is not None and heading.format > FORMAT:
        raise InputError(
            f"format: this study has format {heading.format}, and this version of Hybrid Planner "
            f"reads up to {FORMAT}. Upgrade it.",
            fields=["format"],
        )
    tables: dict[str, Any] = {
        name: None
        if name in OPTIONAL_TABLES and name not in document
        else _validate(section, document.get(name, {}), name, faults)
        for name, section in TABLES.items()
    }
    tables["reservoir"] = dams
    components = {
        name: component
        for name, values in document.items()
        if name not in TABLES
        and name not in top
        and (component := _component(name, values, faults)) is not None
    }
    placed = tables["site"] is not None and tables["site"].latitude is not None
    if (
        placed
        and "weather" not in document
        and any(part.resource == "weather" for part in components.values())
    ):
        tables["weather"] = TABLES["weather"].model_validate({})
    if not faults:
        faults |= cross_faults(tables, components, files)
    if faults or heading is None:
        _refuse(faults)

    if tables["ensemble"].method is None:
        drawn = tables["river"] is not None and tables["river"].lognormal is not None
        method = "independent" if drawn else "seasonal"
        tables["ensemble"] = tables["ensemble"].model_copy(update={"method": method})
    search = tables["search"]
    tables["search"] = search.model_copy(update=search.defaults(engine_of(tables)))
    for name in ("tariff", "cost_plus"):
        tables[name] = tables[name] and tables[name].marked_if_edited()
    site, terms = tables["site"], tables["project_finance"]
    tables["project_finance"] = terms.model_copy(
        update=terms.defaults(tables["finance"].lifetime_years)
    )
    return Study(
        name=heading.name,
        scenarios=scenarios,
        reservoirs=tables.pop("reservoir"),
        components={n: c.model_copy(update=c.defaults(site)) for n, c in components.items()},
        files={
            t: files[t] for t, part in (tables | components).items() if getattr(part, "file", 0)
        },
        origins=Origins(),
        **tables,
    )


def editable(document: Mapping[str, Any], files: Mapping[str, DataFile]) -> Document:
    """The document, checked and in its standard spelling, for forms to show.

    A default that follows other fields stays unset, so that it goes on following them.
    """
    study, entered = _parse(document, files)
    standard = whole_document(study)
    for name, table in standard.items():
        if name not in ROW_TABLES and (section := section_of(name, table)) is not None:
            stated = entered.get(name, {})
            table |= {key: None for key in section.optional_fields() if is_unset(stated.get(key))}
    return settled(standard)


def parse_section(section: type[S], values: Mapping[str, Any]) -> S:
    """Check one table alone."""
    faults: Faults = {}
    parsed = _validate(section, dict(values), "", faults)
    if parsed is None:
        raise InputError(
            "\n".join(f"{k}: {m}" if k else m for k, m in faults.items()), fields=list(faults)
        )
    return parsed


def changed(study: Study, values: Mapping[str, Any]) -> Study:
    """A copy of the study with some fields, named as `hydro.units`, set anew."""
    return parse_study(with_values(whole_document(study), values), study.files)


def _rows(section: type[S], entries: Any, name: str, most: int, faults: Faults) -> tuple[S, ...]:
    """The sound tables of a list such as `[[reservoir]]`."""
    if not isinstance(entries, list | tuple) or len(entries) > most:
        faults[name] = f"give up to {most} tables, each headed [[{name}]]."
        return ()
    found = (_validate(section, e, f"{name}[{row}]", faults) for row, e in enumerate(entries, 1))
    return tuple(table for table in found if table is not None)


def _component(name: str, values: Any, faults: Faults) -> Component | None:
    section = section_of(name, values)
    if section is None or not issubclass(section, Component):
        if isinstance(values, Mapping) and "kind" in values:
            hint = nearest_hint(str(values["kind"]), KINDS)
            faults[f"{name}.kind"] = f"{shown(values['kind'])} is not known. {hint}"
        elif isinstance(values, Mapping):
            faults[name[:60]] = (
                f"unknown table. {nearest_hint(name, [*KINDS, *TABLES, *ROW_TABLES])} "
                'A component with a name of its own needs a kind, such as kind = "hydro".'
            )
        else:
            faults[name[:60]] = _unknown_key(name, Heading)
        return None
    if not _COMPONENT_NAME.fullmatch(name) or (name in KINDS and name != section.kind):
        faults[name[:60]] = (
            "cannot name this component. Start with a letter, use up to 40 letters, digits, "
            "_ or -, and do not use another kind's name."
        )
        return None
    if isinstance(values, Mapping):
        values = {key: value for key, value in values.items() if key != "kind"}
    return _validate(section, values, name, faults)


def _validate(section: type[S], values: Any, name: str, faults: Faults) -> S | None:
    try:
        return section.model_validate(values)
    except ValidationError as error:
        # A mistyped key also leaves its field missing: show the cause first.
        for fault in sorted(error.errors(), key=lambda e: e["type"] != "extra_forbidden"):
            path = [str(part)[:60] for part in fault["loc"]]
            # Rows of a list are counted from 1, as a person would.
            parts = [f"[{p + 1}]" if isinstance(p, int) else f".{p[:60]}" for p in fault["loc"]]
            faults.setdefault((name + "".join(parts)).lstrip("."), _message(section, path, fault))
        return None


def _message(section: type[Section], path: list[str], fault: Mapping[str, Any]) -> str:
    for part in path[:-1]:
        section = (part in section.model_fields and section.subsection(part)) or section
    match fault["type"]:
        case "extra_forbidden":
            return _unknown_key(path[-1], section)
        case "missing":
            spec = section.spec(path[-1])
            return f"is missing. Add it: {spec.help[0].lower()}{spec.help[1:]}"
        case "value_error":
            return str(fault["ctx"]["error"])
        case "model_type":
            return f"{shown(fault['input'])} is not a table. Give it keys and values."
    return f"{fault['msg']}."


def _unknown_key(key: str, section: type[Section]) -> str:
    homes = [f"[{n}]" for n, other in (TABLES | KINDS).items() if key in other.model_fields]
    homes += [f"[[{n}]]" for n, other in ROW_TABLES.items() if key in other.model_fields]
    if homes and not get_close_matches(key, section.model_fields, cutoff=0.85):
        return f"unknown key here. It belongs under {' or '.join(homes)}."
    return f"unknown key. {nearest_hint(key, section.model_fields)}"
