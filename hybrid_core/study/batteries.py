"""Typical batteries by chemistry, from assets/batteries.toml."""

import tomllib
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from hybrid_core.common.rounding import nearest
from hybrid_core.study.examples import ASSETS_DIR

PRICE = "capex_per_kwh"


class Chemistry(NamedTuple):
    title: str
    values: dict[str, Any]
    """Fields of `[battery]`. The price is in US dollars."""
    sources: dict[str, str]

    def at_rate(self, per_usd: float) -> dict[str, Any]:
        return self.values | {PRICE: nearest(self.values[PRICE] * per_usd)}


@cache
def chemistries() -> dict[str, Chemistry]:
    tables = tomllib.loads((ASSETS_DIR / "batteries.toml").read_text(encoding="utf-8"))
    return {
        name: Chemistry(title=table.pop("title"), sources=table.pop("sources"), values=table)
        for name, table in tables.items()
    }


def chemistry_of(battery: Mapping[str, Any]) -> str | None:
    """The one whose values a battery has, whatever its price."""
    for name, chemistry in chemistries().items():
        if all(battery.get(field) == v for field, v in chemistry.values.items() if field != PRICE):
            return name
    return None
