"""In words: where values came from, and what a result rests on."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hybrid_core.analysis.assumptions import BORROWED_DOUBT, DOUBT, RIVER, Assumption
from hybrid_core.reporting import spell
from hybrid_core.reporting.inputs import input_text, value_label
from hybrid_core.reporting.spell import in_sentence, listed
from hybrid_core.study.leaves import is_within, without_rows
from hybrid_core.study.model import Study, to_document
from hybrid_core.study.origins import POSITION, Origin

NOTICEABLE = 0.005
METHOD = (
    "Each value is tried once at another: its source's high figure, or else "
    f"{spell.stated_percent(DOUBT)} more, or {spell.stated_percent(BORROWED_DOUBT)} more if it is "
    "a stand-in or another site's. For an efficiency, the loss is raised. The design is held, "
    "except at a limit that it reaches and in a cascade. For plant that it "
    "leaves out, the low cost is tried, and the design is chosen again."
)
_FIGURES = {
    "lcoe": "LCOE",
    "energy": "Energy",
    "price": "Price earned",
    "cost_plus": "Cost-plus tariff",
    "retail": "Retail tariff",
    "target": "Tariff for the target return",
    "profit": "Profit",
    "capacity": "Best capacity",
}


def origin_text(origin: Origin) -> str:
    source = origin.source
    match origin.kind:
        case "example" | "leftover":
            return f"from the example {source}".strip()
        case "file":
            return f"read from {source or 'a file'}"
        case "stand-in":
            return "stand-in"
        case "default" if not source:
            return "Hybrid Planner's default"
    return f"{origin.kind}: {source}" if source else origin.kind


def origin_word(origin: Origin) -> str:
    return "example" if origin.kind == "leftover" else origin.kind


def label(document: Mapping[str, Any], found: Assumption) -> str:
    if found.path in POSITION:
        return "Position"
    return (
        "The river's flow" if found.path in RIVER else value_label(document, found.path, unit=True)
    )


def links(document: Mapping[str, Any], found: Sequence[Assumption]) -> dict[str, str]:
    return {label(document, each): each.path for each in found}


def value_text(found: Assumption) -> str:
    if found.path == "river.mean_and_dry":
        mean, dry = (input_text(found.value[name]) for name in ("mean_m3s", "dry_m3s"))
        return f"a mean of {mean} m³/s, and {dry} in the dry season"
    if without_rows(found.path) == "load.users.appliances":
        return listed([in_sentence(row["name"] or "unnamed") for row in found.value])
    return input_text(found.value)


def effect(found: Assumption) -> str:
    """The trial and what it does, as "LCOE +12 % at 970"."""
    if not found.figure:
        return "not measured"
    if abs(found.change) < NOTICEABLE and found.is_left_out:
        return f"still left out at {input_text(float(f'{found.trial[found.path]:.3g}'))}"
    if abs(found.change) < NOTICEABLE:
        return f"under {spell.stated_percent(NOTICEABLE)}"
    (path, tried), sign = next(iter(found.trial.items())), "+" if found.change > 0 else "−"
    if path == found.path and not isinstance(tried, list):
        how = f"at {input_text(float(f'{tried:.4g}'))}"
    elif is_within(found.path, *RIVER):
        doubt = BORROWED_DOUBT if found.origin.is_borrowed else DOUBT
        how = f"with {spell.stated_percent(doubt)} more"
    else:
        ratio = np.sum(tried) / np.sum(found.value) - 1
        how = f"with {spell.percent(abs(ratio), 0)} {'more' if ratio > 0 else 'less'}"
    return f"{_FIGURES[found.figure]} {sign}{spell.percent(abs(found.change))} {how}"


def weighty(found: Sequence[Assumption]) -> list[Assumption]:
    """Those that move the answer, or that are not of this site."""
    return [
        a
        for a in found
        if abs(a.change) >= NOTICEABLE or a.is_left_out or (a.origin.is_borrowed and not a.figure)
    ]


def summary(study: Study, found: Sequence[Assumption]) -> str:
    moving = [a for a in found if abs(a.change) >= NOTICEABLE]
    if not found:
        return "Every value has been entered or confirmed."
    if not any(a.figure for a in found):
        return f"{len(found)} values are not confirmed. Their effects were not measured."
    if not moving:
        return "No value that is unconfirmed was found to move the answer."
    first = label(to_document(study), moving[0])
    count = "One value is" if len(moving) == 1 else f"{len(moving)} values are"
    return f"{count} not confirmed and can move the answer. The weightiest is “{first}”."
