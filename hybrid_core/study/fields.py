"""How a field is described. Forms, messages and the reference page all come from this."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from numbers import Real
from types import UnionType
from typing import Any, ClassVar, Literal, Union, cast, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationInfo, field_validator, model_serializer

from hybrid_core.common.errors import nearest_hint
from hybrid_core.common.rounding import nearest

FRACTION = "fraction"
MOST_CHOICES = 10_000
EXPORT, SUPPLY, CASCADE = ("export",), ("supply",), ("cascade",)
"""The engines, for saying which of them use a field, a table, a component or a page."""
NO_CASCADE = (*EXPORT, *SUPPLY)
_NUMBER_SHAPES = {
    mark: re.compile(
        rf"[-+]?(\d+|[1-9]\d{{0,2}}([{groups} '’])\d{{3}}(\2\d{{3}})*|(?=[{mark}]\d))"
        rf"([{mark}]\d+)?([eE][-+]?\d+)?"
    )
    for mark, groups in (".,", ",.")
}
"""By decimal mark."""


@dataclass(frozen=True)
class Spec:
    """A field's label, help, unit and limits."""

    label: str
    help: str
    unit: str = ""
    """`{currency}` stands for the study's currency."""
    least: float | None = None
    above: float | None = None
    most: float | None = None
    """For text, the greatest length; for a list of tables, the most rows."""
    count: int | None = None
    """The number of values in a list."""
    blank: str = "none"
    """What leaving an optional field out means."""
    money: bool = False
    """A change re-prices stored energies and needs no simulation."""
    advanced: bool = False
    """Forms fold it away."""
    only: tuple[str, ...] = ()
    """The engines in which it has an effect, if not all."""

    @property
    def limits(self) -> str:
        low = ""
        if self.above is not None:
            low = f"above {self.above:,.12g}"
        elif self.least is not None:
            low = f"at least {self.least:,.12g}"
        high = "" if self.most is None else f"at most {self.most:,.12g}"
        return " and ".join(part for part in (low, high) if part)

    def unit_in(self, currency: str) -> str:
        return self.unit.replace("{currency}", currency)

    def allows(self, value: float) -> bool:
        return (
            (self.least is None or value >= self.least)
            and (self.above is None or value > self.above)
            and (self.most is None or value <= self.most)
        )

    def number(self, value: Any, *, whole: bool = False) -> float:
        """The value as a number within the limits, or a ValueError that says what to write."""
        if isinstance(value, str):
            value = self._unquoted(value)
        if isinstance(value, bool) or not isinstance(value, Real):
            raise ValueError(
                f"{shown(value)} is not a number. Write digits with a decimal point, "
                "and no unit or thousands mark."
            )
        if not -1e100 < cast(float, value) < 1e100:
            raise ValueError("give a finite number.")
        # Nothing real is smaller, and dividing by it would overflow.
        number = float(value) if abs(float(value)) >= 1e-12 else 0.0
        if whole and number != math.floor(number):
            raise ValueError(f"{number:g} is not a whole number. Round it.")
        if self.allows(number):
            return int(number) if whole else number
        if self.unit.startswith(FRACTION) and abs(number) > 0.01 and self.allows(number / 100):
            raise ValueError(
                f"{number:g} is out of range. It is a fraction, so for {number:g} % "
                f"write {number / 100:g}."
            )
        unit = f" ({self.unit})" if self.unit and "{" not in self.unit else ""
        raise ValueError(f"{number:,.12g} is out of range. Give a value {self.limits}{unit}.")

    def _unquoted(self, text: str) -> float | str:
        """The number that a text is, or else the text."""
        digits = " ".join(text.split()).replace("−", "-")
        readings = {
            mark: float(re.sub(rf"[^-+\deE{mark}]", "", digits).replace(",", "."))
            for mark, shape in _NUMBER_SHAPES.items()
            if shape.fullmatch(digits)
        }
        # A point is the file's own decimal mark, so "1.545" is a latitude where 1,545 cannot be.
        if len(set(readings.values())) > 1 and ("," in digits or self.allows(readings[","])):
            raise ValueError(
                f"{shown(text)} could have a decimal mark or a thousands mark. Write "
                f"{readings['.']:.12g} or {readings[',']:.12g}, without quotes."
            )
        return next(iter(readings.values()), text)


def price(label: str, help: str, per: str, most: float = 1e13, **more: Any) -> Spec:
    """A cost for each unit of something."""
    return Spec(label, help, f"{{currency}}/{per}", least=0, most=most, money=True, **more)


def share(label: str, help: str, least: float = 0, most: float = 1, **more: Any) -> Spec:
    """A fraction: from 0 to 1, unless `least`, `above` or `most` says otherwise."""
    return Spec(label, help, FRACTION, least=None if "above" in more else least, most=most, **more)


def amount(label: str, help: str, unit: str, most: float, **more: Any) -> Spec:
    """A quantity that cannot be negative."""
    return Spec(label, help, unit, least=0, most=most, **more)


def ceiling(label: str, help: str, unit: str, most: float, **more: Any) -> Spec:
    """An upper limit that may be left out."""
    return Spec(label, help, unit, above=0, most=most, blank="no limit", **more)


def emission(label: str, help: str, per: str, most: float, **more: Any) -> Spec:
    """The kg of CO₂ for each unit of something. Like a price, it needs no new simulation."""
    return expert(label, help, f"kg/{per}", least=0, most=most, money=True, **more)


def expert(label: str, help: str, unit: str = "", **more: Any) -> Spec:
    """A field that forms fold away."""
    return Spec(label, help, unit, advanced=True, **more)


class Range(BaseModel):
    """Bounds between which the search chooses a size."""

    model_config = ConfigDict(frozen=True)
    min: int | float
    max: int | float
    step: int | float | None = None
    """Only `min` and whole steps above it can be bought."""
    values: tuple[int | float, ...] | None = None
    """Only these can be bought. They rise from `min` to `max`."""

    @model_serializer
    def _as_written(self) -> dict[str, Any]:
        if self.values is not None:
            return {"values": list(self.values)}
        return {"min": self.min, "max": self.max} | ({"step": self.step} if self.step else {})

    @property
    def choices(self) -> tuple[float, ...]:
        """The sizes that can be bought, from the least. Empty if any can."""
        if not self.step:
            return self.values or ()
        count = math.floor((self.max - self.min) / self.step + 1e-9)
        return tuple(nearest(self.min + n * self.step) for n in range(count + 1))


class Section(BaseModel):
    """A table of the study file. Every field carries a `Spec`."""

    model_config = ConfigDict(extra="forbid", frozen=True)
    title: ClassVar[str] = ""
    only: ClassVar[tuple[str, ...]] = ()
    """The engines that use the table, if not all."""

    @classmethod
    @cache
    def spec(cls, name: str) -> Spec:
        return next(m for m in cls.model_fields[name].metadata if isinstance(m, Spec))

    @classmethod
    @cache
    def types(cls, name: str) -> tuple[Any, ...]:
        """The members of a field's union type, or its one type."""
        annotation = cls.model_fields[name].annotation
        return (
            get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)
        )

    @classmethod
    def choices(cls, name: str) -> tuple[str, ...]:
        return tuple(c for t in cls.types(name) if get_origin(t) is Literal for c in get_args(t))

    @classmethod
    @cache
    def optional_fields(cls) -> frozenset[str]:
        """Those that are unset unless they are stated."""
        return frozenset(name for name, field in cls.model_fields.items() if field.default is None)

    @classmethod
    @cache
    def subsection(cls, name: str) -> "type[Section] | None":
        """The schema of a field that is a table, or a list of tables."""
        kinds = (get_args(t)[0] if get_origin(t) is tuple else t for t in cls.types(name))
        tables = (t for t in kinds if get_origin(t) is None and issubclass(t, Section))
        return next(tables, None)

    @classmethod
    def applies(cls, name: str, values: Mapping[str, Any]) -> bool:
        """Whether the field has any effect beside these values. Forms hide it if not."""
        return True

    @classmethod
    def used_by(cls, engine: str, name: str | None = None) -> bool:
        """Whether an engine uses the table, or this field of it."""
        limits = [cls.only, cls.spec(name).only if name else ()]
        return all(engine in engines for engines in limits if engines)

    @classmethod
    def unused_by(cls, engine: str) -> dict[str, Any]:
        """The fields that an engine does not look at, with their defaults."""
        return {n: f.default for n, f in cls.model_fields.items() if not cls.used_by(engine, n)}

    def physics(self) -> dict[str, Any]:
        """The values that a simulation depends on."""
        prices = {name for name in type(self).model_fields if self.spec(name).money}
        return self.model_dump(mode="json", exclude=prices)

    @field_validator("*", mode="before")
    @classmethod
    def _check(cls, value: Any, info: ValidationInfo) -> Any:
        name = str(info.field_name)
        spec, types = cls.spec(name), cls.types(name)
        if type(None) in types and is_unset(value):
            return None
        if value is None:
            raise ValueError("is empty. Give a value.")
        kinds = [t for t in types if t is not type(None)]
        if Range in kinds:
            return _size(value, spec, whole=int in kinds)
        if len(kinds) > 1:
            return value  # the section's own validator knows its forms
        return _plain(value, kinds[0], spec)


def is_unset(value: Any) -> bool:
    """TOML has no null, so the word "none" stands for it."""
    return value is None or (isinstance(value, str) and value.lower() == "none")


def shown(value: Any) -> str:
    """A user's value, short enough for a message."""
    text = f'"{value}"' if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _plain(value: Any, kind: Any, spec: Spec) -> Any:
    if kind in (int, float):
        return spec.number(value, whole=kind is int)
    if kind is bool and not isinstance(value, bool):
        raise ValueError(f"{shown(value)} is neither true nor false. Write one, without quotes.")
    if kind is str:
        return _text(value, spec)
    if get_origin(kind) is Literal:
        word = str(value).strip().lower()
        if word not in get_args(kind):
            raise ValueError(f"{shown(value)} is not known. {nearest_hint(word, get_args(kind))}")
        return word
    if get_origin(kind) is tuple:
        if not isinstance(value, list | tuple):
            raise ValueError(
                f"{shown(value)} is not a list. Write the values in [square brackets]."
            )
        if any(item is None for item in value):
            raise ValueError("one value is empty. Fill it in.")
        if spec.count is not None and len(value) != spec.count:
            raise ValueError(f"has {len(value)} values. Give {spec.count}.")
        if any(isinstance(item, Mapping) for item in value) and len(value) > (spec.most or 0) > 0:
            raise ValueError(f"has {len(value)} rows. Keep to {spec.most:g}.")
        return tuple(_plain(item, get_args(kind)[0], spec) for item in value)
    return value


def _text(value: Any, spec: Spec) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError(f"{shown(value)} is not text. Put it in quotes.")
    text, most = str(value), int(spec.most or 200)
    if len(text) > most:
        raise ValueError(f"is {len(text):,} characters long. Shorten it to {most:,}.")
    return text


def _size(value: Any, spec: Spec, *, whole: bool) -> float | Range:
    if isinstance(value, Range):
        value = value.model_dump()
    if not isinstance(value, Mapping | list | tuple):
        return spec.number(value, whole=whole)
    if isinstance(value, Mapping) and set(value) == {"values"}:
        return _listed(value["values"], spec, whole=whole)
    if isinstance(value, Mapping) and "values" in value:
        raise ValueError("is both a list and a range. Give values alone, or min, max and step.")
    if not isinstance(value, Mapping) or set(value) - {"step"} != {"min", "max"}:
        raise ValueError(
            "give one number, or a range such as {min = 2, max = 4}, "
            "{min = 0, max = 50, step = 5} or {values = [0, 8, 12]}."
        )
    if None in (value["min"], value["max"]):
        raise ValueError("a bound is empty. Give both min and max.")
    low, high = (spec.number(value[end], whole=whole) for end in ("min", "max"))
    if low > high:
        raise ValueError(f"min ({low:,.12g}) is above max ({high:,.12g}). Lower min or raise max.")
    if is_unset(value.get("step")):
        return Range(min=low, max=high)
    try:
        step = Spec("Step", "", above=0).number(value["step"], whole=whole)
    except ValueError as fault:
        raise ValueError(f"the step: {fault}") from None
    if step > high - low + 1e-9 * high and high > low:
        raise ValueError(f"a step of {step:g} is longer than the range. Shorten it or raise max.")
    if (high - low) / step > MOST_CHOICES:
        raise ValueError(f"a step of {step:g} makes over {MOST_CHOICES:,} sizes. Lengthen it.")
    return Range(min=low, max=high, step=step)


def _listed(values: Any, spec: Spec, *, whole: bool) -> Range:
    if not isinstance(values, list | tuple) or not 0 < len(values) <= 100:
        raise ValueError("list 1 to 100 sizes, such as {values = [0, 8, 12]}.")
    sizes = sorted({spec.number(value, whole=whole) for value in values})
    return Range(min=sizes[0], max=sizes[-1], values=tuple(sizes))
