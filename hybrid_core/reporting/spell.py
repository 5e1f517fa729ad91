"""Numbers rounded for a reader, with their units."""

import math
from collections.abc import Callable, Sequence

import pandas as pd

from hybrid_core.common import rounding

Scale = tuple[float, str]
"""A divisor and the unit that goes with it."""
up, down = rounding.up, rounding.down


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def in_sentence(text: str) -> str:
    """A label in mid-sentence. Acronyms keep their capitals."""
    return text if text.replace("&", "")[1:2].isupper() else text[0].lower() + text[1:]


def unbroken(text: str) -> str:
    """For where lines wrap: a number stays with its per cent sign."""
    return text.replace(" %", "\u00a0%")


def figure(value: float, digits: int = 3) -> str:
    """A number to so many significant digits, or to a whole number if it has more."""
    if not math.isfinite(value):
        return "–"
    rounded = float(f"{value:.{digits}g}")
    places = digits - 1 - math.floor(math.log10(abs(rounded))) if rounded else 0
    return f"{value + 0.0:,.{min(max(places, 0), 9)}f}".replace("-", "−")


def fixed(value: float, places: int) -> str:
    if not math.isfinite(value):
        return "–"
    return f"{round(value, places) + 0.0:,.{places}f}".replace("-", "−")


def power_scale(kw: float) -> Scale:
    return _scale(kw, ("kW", "MW", "GW"))


def energy_scale(kwh: float) -> Scale:
    return _scale(kwh, ("kWh", "MWh", "GWh", "TWh"))


def money_scale(amount: float, currency: str) -> Scale:
    words = ("", "thousand ", "million ", "billion ", "trillion ")
    return _scale(amount, [f"{word}{currency}" for word in words])


def power(kw: float) -> str:
    return scaled(kw, power_scale(kw))


def energy(kwh: float) -> str:
    return scaled(kwh, energy_scale(kwh))


def mass(kg: float) -> str:
    return scaled(kg, mass_scale(kg))


def money(amount: float, currency: str) -> str:
    if abs(amount) < 1e6:
        return f"{figure(float(f'{amount:.3g}'))} {currency}"
    return scaled(amount, money_scale(amount, currency))


def price(per_kwh: float, currency: str) -> str:
    return f"{figure(per_kwh)} {currency}/kWh"


def least_price(per_kwh: float, currency: str) -> str:
    """A price that must be reached, such as an LCOE: rounded to the nearest, it may fall short."""
    return price(up(per_kwh), currency)


def percent(fraction: float, places: int = 1) -> str:
    return f"{fraction * 100:.{places}f} %".replace("-", "−")


def share(fraction: float) -> str:
    """A share that may be tiny, such as an LPSP."""
    if fraction < 1e-5:
        return "under 0.001 %" if fraction > 0 else "0 %"
    return f"{figure(fraction * 100, 3 if fraction >= 0.1 else 2)} %"


def mass_scale(kg: float) -> Scale:
    return _scale(kg, ("kg", "t", "kt", "Mt"))


def stated_percent(fraction: float) -> str:
    return f"{fraction * 100:.8g} %".replace("-", "−")


def scaled(value: float, scale: Scale) -> str:
    return f"{figure(value / scale[0])} {scale[1]}"


def span(values: pd.Series, scale_for: Callable[[float], Scale]) -> str:
    divisor, unit = scale_for(values.max())
    ends = dict.fromkeys(figure(value / divisor) for value in (values.min(), values.max()))
    return f"{'–'.join(ends)} {unit}"


def _scale(value: float, units: Sequence[str]) -> Scale:
    step = int(math.log10(abs(value) * 1.0005) // 3) if 1 <= abs(value) < math.inf else 0
    step = min(step, len(units) - 1)
    return 1000.0**step, units[step]


def column_scale(column: str, largest: float, currency: str) -> Scale:
    """For a column of a table of designs, by the unit that its name ends with."""
    if column.endswith("_per_kwh"):
        return 1.0, f"{currency}/kWh"
    if column.endswith("_cost"):
        return money_scale(largest, currency)
    scales = {"kwh": energy_scale, "kw": power_scale, "kg": mass_scale}
    scale = scales.get(column.rpartition("_")[2])
    return scale(largest) if scale else (0.01, "%")
