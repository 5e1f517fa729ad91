"""Published costs by kind of project, from assets/costs.toml."""

import math
import tomllib
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from hybrid_core.study.batteries import PRICE, chemistries, chemistry_of
from hybrid_core.study.currency import times
from hybrid_core.study.examples import ASSETS_DIR
from hybrid_core.study.model import engine_of, tables_of
from hybrid_core.study.origins import Origin, origins_of, stated_rate
from hybrid_core.study.paths import section_of, spec_at, value_at

LEVELS = ("low", "typical", "high")


class Cost(NamedTuple):
    value: float
    origin: Origin


@cache
def _published() -> dict[str, Any]:
    return tomllib.loads((ASSETS_DIR / "costs.toml").read_text(encoding="utf-8"))


def project_kind(document: Mapping[str, Any]) -> str:
    """One of `STARTERS`."""
    if tables_of(document, "mains"):
        return "grid-site"
    return {"export": "plant", "supply": "village", "cascade": "dams"}[engine_of(document)]


def costs_at(document: Mapping[str, Any], level: str) -> dict[str, Cost]:
    """By path, for the tables that the document has, in its currency."""
    found, kind = {}, project_kind(document)
    for row in _published()["cost"]:
        of, _, field = row["field"].partition(".")
        for name in (n for n, its in _kinds(document).items() if its == of and kind in row["for"]):
            figures, path = dict(zip(LEVELS, row["levels"], strict=True)), f"{name}.{field}"
            value, spec = figures[level], spec_at(document, path)
            low, high = (round(figures[end] / value, 4) if value else None for end in LEVELS[::2])
            rate = stated_rate(document) if spec and "{currency}" in spec.unit else 1
            source = f"prices of {row['year']}. {row['source']}"
            if (of, field) == ("battery", PRICE):
                share, note = _against_lithium(document[name])
                rate, source = rate * share, source + note
            found[path] = Cost(times(value, rate), Origin("default", source, low, high))
    return found


def _against_lithium(battery: Mapping[str, Any]) -> tuple[float, str]:
    """The published prices are lithium's. Another chemistry's share of them, and a note on it."""
    known, name = chemistries(), chemistry_of(battery) or "lfp"
    share = known[name].values[PRICE] / known["lfp"].values[PRICE]
    return share, "" if share == 1 else f" {known[name].title} is assumed at {share:.3g} of it."


def of_chemistry(document: Mapping[str, Any], name: str, key: str) -> dict[str, Cost]:
    """By path, what makes a battery one of this chemistry. An entered price is left out."""
    chemistry, price = chemistries()[key], f"{name}.{PRICE}"
    found = {
        f"{name}.{field}": Cost(value, Origin("default", chemistry.sources.get(field, "")))
        for field, value in chemistry.at_rate(stated_rate(document)).items()
    }
    if price in (origins := origins_of(document)) and origins[price].is_confirmed:
        return {path: value for path, value in found.items() if path != price}
    changed = {**document, name: {**document[name], **chemistry.values}}
    published = costs_at(changed, level_of(document) or "typical")
    return found | {price: published.get(price, found[price])}


def open_costs(document: Mapping[str, Any], level: str) -> dict[str, Cost]:
    """Those that the user has not entered."""
    entered = {path for path, origin in origins_of(document).items() if origin.is_confirmed}
    return {path: cost for path, cost in costs_at(document, level).items() if path not in entered}


def level_of(document: Mapping[str, Any]) -> str | None:
    """The level at which the costs that were not entered stand, if they are all at one."""
    matches = [
        level
        for level in LEVELS
        if all(
            isinstance(value := value_at(document, path), int | float)
            and math.isclose(value, cost.value)
            for path, cost in open_costs(document, level).items()
        )
    ]
    return matches[0] if len(matches) == 1 else None


def _kinds(document: Mapping[str, Any]) -> dict[str, str]:
    return {
        name: getattr(section, "kind", name)
        for name, table in document.items()
        if (section := section_of(name, table))
    }
