"""The units that files use, how they are spelt, and their size in the project's own."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import Array
from hybrid_core.inputs.readers.reading import Reading, folded
from hybrid_core.inputs.record import DAY_S, HOUR_S, MONTH_SECONDS, Kind
from hybrid_core.study.fields import shown


@dataclass(frozen=True)
class Unit:
    name: str
    spelling: str
    factor: float
    total: bool = False
    """An amount for the step, which its length in seconds turns into a rate."""


_FT3_M3 = 0.3048**3
_PER = "(?: ?/ ?| per | )?"
_S = f"{_PER}(?:s|sec|seg|sek|second)(?: ?-1)?"
_H = f"{_PER}(?:h|hr|hour)(?: ?-1)?"
_D = f"{_PER}(?:d|day|dia|jour|tag)(?: ?-1)?"
_STEP = f"(?:{_PER}(?:month|mo|mes|mois|monat))?"
_M3 = "(?:m ?3|m\ufffd|m\\?|cubic met(?:er|re)s?)"
_M2 = f"{_PER}(?:m ?-?2|m\ufffd|sqm)"
_MILLION = "(?:millions?|mio|mill|x? ?10 ?6|1e6)(?: of| de)? ?"

# Longer spellings come first, as "m3" is also in "million m3".
UNITS: dict[Kind, tuple[Unit, ...]] = {
    "flow": (
        Unit("1000 m3/s", f"(?:1000|10 ?3) ?{_M3}{_S}", 1000),
        Unit("m3/s", f"{_M3}{_S}|cumecs?|cms|mc/s", 1),
        Unit(
            "l/s",
            "(?:l|lt|lit(?:er|re)s?)(?: ?/ ?| per | )(?:s|sec|seg|second)(?:-1)?|lps|ls",
            1e-3,
        ),
        Unit("1000 ft3/s", f"kcfs|1000 ?(?:cfs|ft3{_S})", 1000 * _FT3_M3),
        Unit("ft3/s", f"(?:ft3|cubic f[eo]+t|cu ft){_S}|cfs|cusecs?", _FT3_M3),
        Unit("million m3/day", f"(?:{_MILLION}{_M3}|[mh]m3|mcm){_D}", 1e6 / DAY_S),
        Unit("million m3", f"(?:{_MILLION}{_M3}|[mh]m3|mcm){_STEP}", 1e6, total=True),
        Unit("Ml/day", f"(?:ml|megalit(?:er|re)s?|(?:1000|10 ?3) ?{_M3}){_D}", 1000 / DAY_S),
        Unit("1000 m3", f"(?:(?:1000|10 ?3|thousand) ?{_M3}|dam3|ml){_STEP}", 1000, total=True),
        Unit("m3/h", f"{_M3}{_H}", 1 / HOUR_S),
        Unit("m3/day", f"{_M3}{_D}", 1 / DAY_S),
        Unit("m3", f"{_M3}{_STEP}", 1, total=True),
        Unit("acre-ft", f"ac(?:re)?[- ]?f(?:ee)?t{_STEP}", 43_560 * _FT3_M3, total=True),
    ),
    "load": (
        Unit("kW", "kwe?|kilowatts?|kwh/h", 1),
        Unit("MW", "mwe?|megawatts?|mwh/h", 1e3),
        Unit("GW", "gw", 1e6),
        Unit("kWh", "kwh", HOUR_S, total=True),
        Unit("MWh", "mwh", 1e3 * HOUR_S, total=True),
        Unit("GWh", "gwh", 1e6 * HOUR_S, total=True),
        Unit("Wh", "wh", 1e-3 * HOUR_S, total=True),
        Unit("W", "w|watts?", 1e-3),
    ),
    "price": (
        Unit(
            "cents per kWh",
            f"(?:c|ct|cts|(?:us|euro?)?cents?|usc|p|pence|[oø]re|rp|¢){_PER}kwh",
            10,
        ),
        Unit("per kWh", "(?:[a-z]{3})?kwh", 1000),
        Unit("per MWh", "(?:[a-z]{3})?mwh", 1),
    ),
    "weather": (
        Unit("kWh/m2/day", f"kw[- ]?hr?{_M2}{_D}", 1000 / 24),
        Unit("Wh/m2/day", f"wh{_M2}{_D}", 1 / 24),
        Unit("MJ/m2/day", f"mj{_M2}{_D}", 1e6 / DAY_S),
        Unit("MJ/m2/h", f"mj(?:{_M2})?{_H}", 1e6 / HOUR_S),
        Unit("W/m2", f"w(?:atts?)?{_M2}", 1),
        Unit("kW/m2", f"kw{_M2}", 1000),
        Unit("Wh/m2", f"w[- ]?hr?{_M2}{_STEP}", HOUR_S, total=True),
        Unit("kWh/m2", f"kw[- ]?hr?{_M2}{_STEP}", 1000 * HOUR_S, total=True),
        Unit("MJ/m2", f"mj{_M2}{_STEP}", 1e6, total=True),
        Unit("kJ/m2", f"kj{_M2}", 1e3, total=True),
        Unit("J/m2", f"j{_M2}", 1, total=True),
        Unit("J/cm2", f"j{_PER}cm2", 1e4, total=True),
    ),
}
# Either makes it another unit than the one that matched, as in l/s/km2 or 10^9 m3.
_DIVISOR = r" ?/| (?:per|km2|m-?2|min|d|day|week|yr|year)\b"
_MULTIPLIER = re.compile(r"(?<![a-wyz0-9])(10\d?0*|000s?|1e\d|(thousand|[mb]illion)s?( of)?) ?$")
_OTHER_UNITS = re.compile(r"(°|deg(rees?)? ?)?[cfk]|m/s|km/h|mph|knots|mm(/d(ay)?)?|m|[hk]?pa")


def find_unit(text: str, kind: Kind) -> Unit | None:
    """The unit that a column's name gives, if it is one of this kind."""
    tidy = " ".join(re.sub(r"[_.·]", " ", re.sub(r"[\^*]", "", folded(text))).split())
    tidy = re.sub(r"\b([kmg]) (wh?)\b", r"\1\2", tidy)
    for unit in UNITS[kind]:
        if found := re.search(rf"(?<![a-z0-9])(?:{unit.spelling})(?![a-z0-9]|{_DIVISOR})", tidy):
            return None if _MULTIPLIER.search(tidy[: found.start()]) else unit
    return None


def is_unit(cell: str) -> bool:
    """Whether a cell holds a unit and no name."""
    bare = folded(cell).strip("()[]")
    if _OTHER_UNITS.fullmatch(bare):
        return True
    short = len(bare) <= 14 and not re.search(r"[(\[_]|^(?!mill|1000|cubic)[a-z]+ ", bare)
    return short and any(find_unit(bare, kind) for kind in UNITS)


def choose_unit(column: str, stated: str | None, notes: str, reading: Reading) -> Unit:
    """The unit from the option, the column's name, the format or the title, in that order."""
    kind, wanted = reading.kind, reading.options.unit
    own = find_unit(column, kind) or find_unit(stated or "", kind)
    if wanted is not None:
        if (unit := find_unit(wanted, kind)) is None:
            raise unit_question(f"{shown(wanted)} is not a known unit for {kind} data.", reading)
        if own and own != unit:
            reading.warn(f"it gives its unit as {own.name}, but was read in {unit.name}, as set.")
        return unit
    if own:
        return own
    phrases = re.findall(
        r"(?i)(?:[(\[]|\bin |\bunit[a-z ]{0,12}:?|einheit:?)([^\n()\[\]]{1,30})", notes
    )
    found = {unit for phrase in phrases[:200] if (unit := find_unit(phrase, kind))}
    # A bracket in the name may hold a unit that is not known, and the title must not overrule it.
    if len(found) == 1 and not re.search(r"[(\[]", column):
        unit = found.pop()
        reading.warn(f"its unit, {unit.name}, was taken from the text above the table.")
        return unit
    whose = "its values are" if column == "value" else f'column "{column}" is'
    raise unit_question(f"it does not say what unit {whose} in.", reading)


def unit_question(cause: str, reading: Reading) -> Exception:
    usual = ("m3/s", "l/s", "ft3/s", "W/m2", "per MWh")
    names = [unit.name for unit in UNITS[reading.kind]]
    return reading.question(cause, "unit", sorted(names, key=lambda name: name not in usual))


def converted(values: pd.Series, unit: Unit, step_seconds: int) -> Array:
    """Values in the project's unit. A month's total is spread over that month's true length."""
    seconds = step_seconds
    if step_seconds == MONTH_SECONDS:
        seconds = values.index.days_in_month.to_numpy() * np.int64(DAY_S)
    return values.to_numpy() * unit.factor / (seconds if unit.total else 1)
