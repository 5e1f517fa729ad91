"""The study's currency, and the level of the costs that were not entered."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from hybrid_core.dashboard import buttons, forms, show
from hybrid_core.dashboard.bound import synced
from hybrid_core.dashboard.typed import parse_number, written
from hybrid_core.dashboard.workspace import workspace
from hybrid_core.reporting import words
from hybrid_core.reporting.inputs import value_label
from hybrid_core.study.costs import LEVELS, level_of, open_costs, project_kind
from hybrid_core.study.currency import times
from hybrid_core.study.examples import STARTERS
from hybrid_core.study.leaves import leaves
from hybrid_core.study.origins import stated_rate
from hybrid_core.study.settings import Finance, is_usd

FIELDS = ("currency", "per_usd")
_CURRENCY, _RATE = "finance.currency", "finance.per_usd"


@dataclass
class _Exchange:
    """A change of currency that is under way."""

    wanted: str = ""
    """It waits for its rate."""
    old_currency: str = ""
    old_rate: float = 1.0
    kept: dict[str, Any] = field(default_factory=dict)
    """The sums that had been entered in the old currency."""


def _exchange() -> _Exchange:
    return st.session_state.setdefault("exchange", _Exchange())


def price_form() -> None:
    draft = workspace().draft
    currency, rate, level = st.columns(3)
    currency_form(currency, rate)
    kind = words.in_sentence(STARTERS[project_kind(draft.document)])
    level.segmented_control(
        "Published costs",
        LEVELS,
        format_func=forms.choice_label,
        help=f"Those for {kind}. They replace the costs that you have not entered.",
        width="stretch",
        **synced("cost_level", level_of(draft.document), _use_level, start="default"),
    )


def _use_level(level: str | None) -> None:
    space = workspace()
    costs = open_costs(space.draft.document, level) if level else {}
    values = {path: cost.value for path, cost in costs.items()}
    space.set(values, origins={path: cost.origin for path, cost in costs.items()})


def currency_form(first: DeltaGenerator, second: DeltaGenerator) -> None:
    draft, state = workspace().draft, _exchange()
    currency = state.wanted or str(draft.value(_CURRENCY))
    help = "Another currency asks for its rate, and converts every sum that you have not entered."
    first.text_input("Currency", help=help, max_chars=12, **synced(_CURRENCY, currency, _choose))
    if not is_usd(currency):
        rate = "" if state.wanted else written(draft.value(_RATE))
        second.text_input(
            show.plain(f"{currency} for one USD"),
            help=Finance.spec("per_usd").help,
            placeholder=Finance.spec("per_usd").blank.capitalize(),
            **synced(_RATE, rate, _set_rate),
        )
    if state.wanted:
        still = draft.value(_CURRENCY)
        show.warnings([f"Give the exchange rate. Until then, every sum is still in {still}."])
    for path in (_CURRENCY, _RATE, "finance"):
        forms.fault(path)
    _offer_entered()


def _choose(typed: str) -> None:
    state, currency = _exchange(), typed.strip()
    state.wanted = "" if currency == workspace().draft.value(_CURRENCY) else currency
    if is_usd(state.wanted):
        _set_rate("")


def _set_rate(typed: str) -> None:
    space, state, rate = workspace(), _exchange(), parse_number(typed)
    draft, values = space.draft, {_RATE: rate}
    if state.wanted and (rate is not None or is_usd(state.wanted)):
        sums = (leaf for leaf in leaves(draft.document) if leaf.is_money and leaf.value)
        # With no rate, the worth of the old currency is not known.
        known = is_usd(draft.value(_CURRENCY)) or draft.value(_RATE) is not None
        state.kept = {s.path: s.value for s in sums if known and draft.is_entered(s.path)}
        state.old_currency, state.old_rate = draft.value(_CURRENCY), stated_rate(draft.document)
        values, state.wanted = values | {_CURRENCY: state.wanted}, ""
    space.set(values)


def _offer_entered() -> None:
    draft, state = workspace().draft, _exchange()
    kept = {path: value for path, value in state.kept.items() if draft.value(path) == value}
    factor = stated_rate(draft.document) / state.old_rate
    if kept and factor != 1:
        names = words.listed([words.in_sentence(value_label(draft.document, p)) for p in kept])
        now = draft.value(_CURRENCY)
        show.warnings(
            [f"You entered {names} in {state.old_currency}. As typed, it counts as {now}."]
        )
        buttons.apply("Convert that too", {path: times(v, factor) for path, v in kept.items()})
