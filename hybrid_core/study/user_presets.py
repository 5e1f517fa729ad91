"""The built-in user types, from assets/user-types.toml."""

import tomllib
from functools import cache
from typing import Any

from hybrid_core.study.examples import ASSETS_DIR
from hybrid_core.study.load_table import UserType

VILLAGE = [
    {"preset": "household", "count": 200},
    {"preset": "shop", "count": 10},
    {"preset": "clinic"},
    {"preset": "school"},
    {"preset": "church"},
]
"""The users that a new load starts with."""


@cache
def _user_types() -> tuple[dict[str, Any], dict[str, str]]:
    presets = tomllib.loads((ASSETS_DIR / "user-types.toml").read_text(encoding="utf-8"))
    sources = presets.pop("sources")
    return presets, {name: sources[row.pop("source", "assumed")] for name, row in presets.items()}


def user_presets() -> dict[str, Any]:
    """The built-in user types, by name."""
    return _user_types()[0]


def preset_source(user: UserType) -> str:
    """What it uses, and where its appliances come from, if they are a built-in type's."""
    presets, sources = _user_types()
    alike = (name for name in presets if UserType(**presets[name]).appliances == user.appliances)
    name = next(alike, None)
    return "" if name is None else f"Each uses {user.daily_kwh:.3g} kWh a day. {sources[name]}"


def presets_by_label() -> dict[str, Any]:
    """For a menu, which says what one user of each type draws."""
    return {
        f"{preset['name']} ({UserType(**preset).daily_kwh:.2g} kWh a day)": preset
        for preset in user_presets().values()
    }
