"""What someone needs in order to check a report or repeat its run."""

import platform
from collections.abc import Mapping
from importlib import metadata
from typing import Any

import pandas as pd

from hybrid_core.reporting import water, words
from hybrid_core.reporting.assumptions import origin_word
from hybrid_core.reporting.inputs import input_text
from hybrid_core.reporting.presenter import presenter_for
from hybrid_core.reporting.report.blocks import Block, Reportable, Section, Table, Text
from hybrid_core.reporting.tariff_tables import labelled
from hybrid_core.study import fields
from hybrid_core.study.leaves import is_within
from hybrid_core.study.load_table import UserType
from hybrid_core.study.model import Study, to_document, whole_document
from hybrid_core.study.origins import Origin, origins_of
from hybrid_core.study.paths import value_at
from hybrid_core.study.scenario import names_data

_PACKAGES = ("hybrid-planner", "numpy", "pvlib", "pymoo", "highspy")


def warnings(case: Reportable) -> Section:
    found = [Text(text, "warning") for text in case.warnings]
    return Section("Warnings", found or [Text("There are none.")])


def sections(case: Reportable, command: str) -> list[Section]:
    study = case.study
    return [_sources(study, case.basis), _run(study, command, case.sizes), _inputs(study)]


def _sources(study: Study, basis: str) -> Section:
    blocks: list[Block] = [Text(basis), *water.extension_blocks(study)]
    for name in ("published", "assumed", "synthetic"):
        if text := getattr(study.notes, name).strip():
            blocks.append(Text(f"{name.capitalize()}: {text}"))
    if len(blocks) > 1:
        later = (
            "These notes came with the study. An input changed since has only its user as source."
        )
        blocks.append(Text(later, "note"))
    if tariff := study.tariff:
        year, source = tariff.year or "not stated", tariff.source or "not stated."
        blocks.append(Text(f"Tariff schedule: {tariff.name}. Year: {year}. Source: {source}"))
    files = [
        (table.replace("_", " ").capitalize(), file.name, file.sha256)
        for table, file in sorted(study.files.items())
    ]
    if files:
        frame = pd.DataFrame(files, columns=["Data", "File", "SHA-256"]).set_index("Data")
        blocks.append(Table("Data files", frame))
    else:
        blocks.append(Text("The study uses no data files."))
    return Section("Audit: sources", blocks)


def _run(study: Study, command: str, sizes: Mapping[str, float]) -> Section:
    facts = {f"Design: {key}": input_text(size) for key, size in sizes.items()}
    facts |= {"Ensemble seed": str(study.ensemble.seed), "Search seed": str(study.search.seed)}
    facts |= {f"Version of {name}": _version(name) for name in _PACKAGES}
    facts["Version of Python"] = platform.python_version()
    facts["Checksum of all inputs and data"] = study.key
    blocks: list[Block] = [
        Text("This command repeats the run:"),
        Text(command, "code"),
        Table("The run", labelled(facts).rename_axis("Item")),
    ]
    return Section("Audit: the run", blocks)


def _inputs(study: Study) -> Section:
    document = to_document(study)
    tables = {
        name: study.components.get(name) or getattr(study, name)
        for name, values in document.items()
        if name != "notes" and isinstance(values, dict)
    }
    tables |= {f"reservoir[{row}]": dam for row, dam in enumerate(study.reservoirs, 1)}
    origins, overruled = origins_of(whole_document(study)), presenter_for(study).overruled()
    blocks = [
        table
        for name, part in tables.items()
        for table in _input_tables(study, name, part, value_at(document, name), origins, overruled)
    ]
    return Section("Audit: every input", blocks)


def _input_tables(
    study: Study,
    name: str,
    part: Any,
    values: dict[str, Any],
    origins: Mapping[str, Origin],
    overruled: Mapping[str, str],
) -> list[Table]:
    """A table of the fields, and one more for each field that is a list of rows."""
    title = words.label(study, name) if name in study.components else part.title
    rows, lists = [], []
    for field, value in values.items():
        path = f"{name}.{field}"
        if field == "kind" or (names_data(path) and name not in study.files):
            continue  # how to read a file means nothing without one
        if not part.used_by(study.engine_name, field):
            continue
        spec, held = part.spec(field), getattr(part, field)
        if isinstance(held, tuple) and held and isinstance(held[0], UserType):
            for n, user in enumerate(held, 1):
                if user.appliances:
                    heading = f"{user.name}, {user.count:,} of them"
                    lists.append(
                        _entries(study, heading, f"{path}[{n}].appliances", user.appliances)
                    )
            continue
        if isinstance(held, tuple) and held and isinstance(held[0], fields.Section):
            lists.append(_entries(study, f"{title}: {words.in_sentence(spec.label)}", path, held))
            continue
        is_used = names_data(path) or part.applies(field, values)  # a form may hide a file's fields
        note = overruled.get(path, "" if is_used else "not used")
        text = _value(spec, value) + (f" ({note})" if note else "")
        kinds = (origin_word(o) for p, o in origins.items() if is_within(p, path))
        unit = spec.unit_in(study.finance.currency)
        rows.append((spec.label, text, unit, ", ".join(dict.fromkeys(kinds)), path))
    frame = pd.DataFrame(rows, columns=["Input", "Value", "Unit", "Origin", "Field"])
    shares = (0.23, 0.22, 0.13, 0.12, 0.3)
    return [Table(title, frame.set_index("Input"), shares, fields=list(frame["Field"])), *lists]


def _entries(study: Study, title: str, path: str, entries: tuple[fields.Section, ...]) -> Table:
    columns = {}
    for field in type(entries[0]).model_fields:
        spec = entries[0].spec(field)
        heading = (
            f"{spec.label} ({spec.unit_in(study.finance.currency)})" if spec.unit else spec.label
        )
        columns[heading] = [_value(spec, getattr(entry, field)) for entry in entries]
    paths = [f"{path}[{row}]" for row in range(1, len(entries) + 1)]
    return Table(title, pd.DataFrame(columns).set_index(next(iter(columns))), fields=paths)


def _value(spec: fields.Spec, value: Any) -> str:
    return spec.blank if value is None and spec.blank else input_text(value)


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:  # a checkout can run without being installed
        return "not installed"
