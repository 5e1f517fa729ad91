"""Convert a document's sums. Every default is in US dollars."""

from collections.abc import Mapping
from typing import Any

from hybrid_core.common.rounding import nearest
from hybrid_core.study.fields import Section, is_unset
from hybrid_core.study.leaves import leaves
from hybrid_core.study.model import OPTIONAL_TABLES, TABLES, Document
from hybrid_core.study.origins import (
    DEFAULT,
    ORIGINS,
    is_example,
    origins_of,
    stated_rate,
    with_origins,
)
from hybrid_core.study.paths import entered_rate, section_of, spec_at, value_at, with_values
from hybrid_core.study.settings import is_usd


def at_own_rate(document: Document) -> Document:
    """Sums that were not entered, brought to the study's exchange rate. Bad input is left alone."""
    rate = 1.0 if is_unset(value_at(document, "finance.per_usd")) else entered_rate(document)
    if rate is None or rate == stated_rate(document) == 1:
        return document
    factor, origins = rate / stated_rate(document), origins_of(document)
    # A schedule that names its currency is in that one, whoever entered it.
    tariff_currency = value_at(document, "tariff.currency")
    in_usd = is_usd(tariff_currency) and rate != 1
    values: dict[str, Any] = {}
    for leaf in leaves(document):
        if not leaf.is_money:
            continue
        if leaf.path.startswith("tariff.") and tariff_currency is not None:
            values |= {leaf.path: times(leaf.value, rate)} if in_usd else {}
        elif not (origins[leaf.path].is_confirmed or origins[leaf.path].currency):
            values[leaf.path] = times(leaf.value, factor)
    if in_usd:
        name = str(value_at(document, "tariff.name"))[:100]
        values |= {"tariff.currency": None, "tariff.name": f"{name} (converted)"}
    converted = with_values(document, values)
    _fill_defaults(converted, rate)
    origins = dict.fromkeys(origins_of(converted), DEFAULT) | origins
    for path, origin in origins.items():
        if origin.currency == value_at(document, "finance.currency") and rate != 1:
            origins[path] = origin._replace(currency=None)  # its rate is now known
    if is_example(origins):
        _convert_scenarios(converted, factor)
    converted[ORIGINS] = {"per_usd": rate}
    return with_origins(converted, origins)


def times(value: Any, factor: float) -> Any:
    """A number or a list of them, scaled. Text is a fault, and stays for its message."""
    if isinstance(value, list | tuple):
        return [times(item, factor) for item in value]
    is_number = type(value) in (int, float) and abs(value) < 1e100
    return nearest(value * factor) if is_number and factor != 1 else value


def _fill_defaults(document: Document, rate: float) -> None:
    def fill(table: Any, section: type[Section]) -> None:
        for row in table if isinstance(table, list) else [table]:
            for name, field in section.model_fields.items() if isinstance(row, dict) else ():
                if inner := section.subsection(name):
                    if isinstance(field.default, Section):
                        row.setdefault(name, {})
                    fill(row.get(name), inner)
                elif "{currency}" in section.spec(name).unit and type(field.default) is float:
                    row.setdefault(name, times(field.default, rate))

    for name in TABLES.keys() - {*OPTIONAL_TABLES, *document}:
        document[name] = {}
    for name, table in document.items():
        if section := section_of(name, table):
            fill(table, section)


def _convert_scenarios(document: Document, factor: float) -> None:
    """A complete one states its own currency, and stays in it."""
    scenarios = document.get("scenario")
    for scenario in scenarios if isinstance(scenarios, list) else ():
        if isinstance(scenario, dict) and not scenario.get("complete"):
            scenario["set"] = _converted(document, scenario.get("set"), "", factor)


def _converted(document: Document, values: Any, path: str, factor: float) -> Any:
    if isinstance(values, Mapping):
        prefix = f"{path}." if path else ""
        return {k: _converted(document, v, prefix + k, factor) for k, v in values.items()}
    spec = spec_at(document, path) if path else None
    return times(values, factor) if spec and "{currency}" in spec.unit else values
