"""The discount rate, the tariff cap and the bounds of the sizes, for dragging."""

import math
import re
from collections.abc import Callable
from functools import partial
from itertools import cycle
from typing import Any, NamedTuple

import streamlit as st

from hybrid_core.common.errors import InputError
from hybrid_core.common.rounding import nearest, up
from hybrid_core.dashboard import buttons, forms, results, show
from hybrid_core.dashboard.bound import bound, synced
from hybrid_core.dashboard.draft import BLANK, built_in
from hybrid_core.dashboard.typed import parse_number, written
from hybrid_core.dashboard.workspace import workspace
from hybrid_core.engines.export.cap_map import varied_rate
from hybrid_core.reporting import words
from hybrid_core.search.appraisal import CAP
from hybrid_core.search.grid import round_step
from hybrid_core.study.model import Size, Study, to_document
from hybrid_core.study.paths import spec_at, value_at
from hybrid_core.study.ranges import greatest

_BASIS = "finance.cap_basis"
_LCOE = "LCOE, the levelised cost of energy, is the tariff at which a plant breaks even."


class Scale(NamedTuple):
    """A slider's, in the unit that it shows."""

    path: str
    shown: float
    low: float
    high: float
    step: float
    is_percent: bool = False

    @property
    def key(self) -> str:
        """Of the container that holds the slider."""
        return f"slider-{self.path.replace('.', '-')}"

    @property
    def stops(self) -> int:
        return math.floor((self.high - self.low) / self.step + 1e-9) + 1

    def stored(self, shown: float) -> float:
        return nearest(shown / 100 if self.is_percent else shown, 10)

    def text(self, shown: float) -> str:
        return f"{shown:.10g}" + (" %" if self.is_percent else "")

    def value_at(self, stop: int) -> float:
        return self.stored(self.low + range(self.stops)[stop] * self.step)


def slider(
    label: str, scale: Scale, help: str | None = None, then: Callable[[], None] = lambda: None
) -> None:
    """With a box to type its value in. `then` is called after a change."""

    shown = scale.text(scale.shown)

    def move(value: float) -> None:
        _set(scale.path, value)
        then()

    def read(text: str) -> float:
        number = parse_number(text.strip().removesuffix("%") if scale.is_percent else text)
        if not isinstance(number, float):
            raise InputError(f"Type a number, such as {written(scale.shown)}.")
        if scale.is_percent and 0 < number < 1 and "%" not in text:  # forms take it as a fraction
            raise InputError(f"Type {100 * number:.10g} % or {number:.10g} %, whichever you mean.")
        spec = spec_at(workspace().draft.document, scale.path)
        if scale.is_percent and spec and not spec.allows(scale.stored(number)):
            ends = (written(100 * (end or 0)) for end in (spec.least, spec.most))
            raise InputError(f"Type a percentage from {' to '.join(ends)}.")
        return scale.stored(number)

    with st.container(key=scale.key):
        st.slider(
            show.plain(label),
            scale.low,
            scale.high,
            step=scale.step,
            format="%g %%" if scale.is_percent else "%.10g",
            help=help,
            **synced(f"{scale.path}:slider", scale.shown, lambda new: move(scale.stored(new))),
        )
        if (origin := workspace().draft.origins.get(scale.path)) and origin.is_borrowed:
            forms.mark(origin)
        _box(scale.path, label, shown, read, move)


def _box(
    path: str, label: str, shown: str, read: Callable[[str], Any], move: Callable[[Any], None]
) -> None:
    """It refuses a value at fault, which would take the results away, and this box with them."""

    def typed(text: str) -> None:
        try:
            if faults := workspace().draft.changed({path: (value := read(text))}).faults:
                raise InputError(" ".join(faults.values()))
            move(value)
        except InputError as fault:
            st.session_state[f"refused:{path}"] = f'"{text}" was not taken. {fault}'

    link = synced(f"{path}:typed", shown, typed)
    st.text_input(f"Type {show.plain(label)}", label_visibility="collapsed", **link)
    if message := st.session_state.pop(f"refused:{path}", ""):
        show.error(message)


def _lowest_cap(study: Study) -> float | None:
    with show.quietly():
        return results.solved(study).lowest_cap_per_kwh
    return None


def rate_slider(study: Study) -> Scale:
    rate = varied_rate(study)
    percent, is_real = round(rate.value * 100, 8), rate.path.startswith("finance.")
    top = 25.0 if percent <= 25 else max(50.0, percent)
    scale = Scale(rate.path, percent, 0.0, top, 0.25, is_percent=True)
    help = "The real cost of capital, without inflation." if is_real else "Nominal."
    slider(rate.label, scale, help)
    return scale


def cap_switch(study: Study) -> None:
    cap, needed = study.finance.tariff_cap_per_kwh, _lowest_cap(study) or 0.1

    def switched(on: bool) -> float | None:
        return workspace().draft.put_by.get(CAP, up(needed * 1.25, 2)) if on else None

    st.toggle("Cap the tariff", **bound(CAP, cap is not None, switched, part=":on"))
    offered = [b for b, t in (("cost_plus", study.cost_plus), ("contract", study.tariff)) if t]
    if offered and cap is not None:
        basis = study.finance.cap_basis or ""
        st.selectbox(
            "The cap tests",
            format_func=lambda choice: f"On the {words.CAPPED[choice or None]}",
            label_visibility="collapsed",
            help="The tariff that the cap tests.",
            **bound(_BASIS, basis, lambda new: new or None, part=":cap", options=["", *offered]),
        )


def cap_slider(study: Study) -> Scale | None:
    """The slider spans the cap and what the designs need, in any currency."""
    cap, state = study.finance.tariff_cap_per_kwh, st.session_state
    if cap is None:
        return None
    lowest = _lowest_cap(study)
    needed = lowest or 0.1
    # The scale stays put while it serves, or the handle would jump under the hand.
    top = state.get("cap_scale", 0.0)
    if not max(cap, needed) <= top <= 12 * max(cap, needed):
        top = state.cap_scale = round_step(1.6 * max(cap, needed))
    step = round_step(top / 250)
    scale = Scale(CAP, cap, min(step, cap), top, step)
    help = f"The highest {words.capped(study)} that is allowed. {_LCOE}"
    slider(f"{words.cap_label(study)} ({study.finance.currency}/kWh)", scale, help)
    with st.container(key="lowest_cap"):
        show.caption(lowest_cap_text(lowest))
    return scale


def lowest_cap_text(cap_per_kwh: float | None) -> str:
    return "" if cap_per_kwh is None else f"The lowest cap that works is {up(cap_per_kwh, 4):.10g}."


def side_by_side(study: Study) -> None:
    rate, switch, cap = st.columns([3, 1.3, 3], gap="medium")
    with rate:
        rate_slider(study)
    with switch:
        cap_switch(study)
    with cap:
        cap_slider(study)


def bound_sliders(study: Study) -> None:
    """A slider for each size that is a range. Its scale stays put while it serves."""
    draft = workspace().draft
    stated = {key: draft.value(key) for key in study.sizes}
    ranges = {key: v for key, v in stated.items() if isinstance(v, dict) and "values" not in v}
    stops = st.session_state.setdefault("bound_stops", {})
    for column, key in zip(cycle(st.columns(3, gap="medium")), ranges):
        size = study.sizes[key]
        step = value_at(to_document(study), f"{key}.step") if size.choices else None
        scale = f"{key} {step} {step and round(size.low % step, 9) % step}"
        top = stops.get(scale, [0])[-1]
        reach = size.high or top or _usual_high(study, key)
        if not (reach <= top <= 20 * reach and {size.low, size.high} <= set(stops[scale])):
            top = min(round_step(1.8 * reach), size.spec.most or math.inf)
            stops[scale] = _steps(size, top, step) if step else _stops(size, top)
        ends = (size.low, size.high)
        as_range = partial(_as_range, step=step)
        link = bound(key, ends, as_range, part=":slider", options=stops[scale], start="ends")
        label, shown = words.size_label(study, key), " to ".join(map(written, ends))
        with column.container(key=f"slider-ends-{key}"):
            st.select_slider(show.plain(label), format_func=written, **link)
            _box(key, label, shown, partial(_typed_range, step=step), partial(_set, key))
    if ranges and any(draft.value(key) is not None for key in study.additions):
        show.caption("What you stated for a later phase is built on top of these bounds.")


def _set(path: str, value: Any) -> None:
    workspace().set({path: value})


def _typed_range(text: str, step: float | None) -> dict[str, float]:
    match [parse_number(part) for part in re.split(r"to|[-–;]", text)]:
        case [float(low), float(high)]:
            return _as_range((low, high), step)
    raise InputError("Type both ends, such as 0 to 300.")


def _stops(size: Size, top: float) -> list[float]:
    """Round steps, and the bounds themselves, which a plain slider would round."""
    step = max(round_step(top / 200), size.whole)
    first = 0 if size.whole or size.spec.allows(0) else 1
    steps = (nearest(step * count, 10) for count in range(first, math.ceil(top / step)))
    last = math.ceil(top) if size.whole else top
    return sorted({written(stop): stop for stop in (*steps, last, size.low, size.high)}.values())


def _steps(size: Size, top: float, step: float) -> list[float]:
    """Only sizes that can be bought, so that a new min leaves them as they are."""
    stride = step * math.ceil(top / step / 200)
    counts = range(-math.floor(size.low / stride), math.floor((top - size.low) / stride) + 1)
    stops = {nearest(round(size.low + stride * count, 9), 12) for count in counts}
    return sorted(stop for stop in stops | {size.low, size.high} if size.spec.allows(stop))


def _usual_high(study: Study, key: str) -> float:
    """A scale for a range that was 0 to 0 before its slider was first drawn."""
    table, _, name = key.partition(".")
    began = built_in(workspace().draft.origin or BLANK).value(key)
    for size in (began, study.components[table].starter.get(name)):
        if high := greatest(size):
            return float(high)
    return 100.0


def _as_range(ends: tuple[float, float], step: float | None) -> dict[str, float]:
    return {"min": float(min(ends)), "max": float(max(ends))} | ({"step": step} if step else {})


def offer_cap(study: Study, cap_per_kwh: float | None) -> None:
    if cap_per_kwh is not None and study.finance.tariff_cap_per_kwh is not None:
        buttons.apply("Use that cap", {CAP: up(cap_per_kwh, 4)})
