"""One appliance of a user type, and the text that says when it is on."""

import re
from typing import Annotated, Any

from pydantic import field_validator

from hybrid_core.study.fields import Section, Spec, amount, shown

_DAY_SPAN = re.compile(r"(?<![\d.])([1-7])\s*[-–]\s*([1-7])(?![\d.])")
_WINDOW = re.compile(r"(\d{1,2})\s*[-–]\s*(\d{1,2})\s*:\s*(\d*[.,]?\d+)\s*(%?)\s*(?:[,;]\s*|$)")
_WINDOW_FORM = 'Write hours and a chance, such as "5-7: 0.4, 18-22: 0.8".'


def hourly_chances(use: str) -> list[float]:
    """The chance in each of the 24 hours. Where two windows overlap, the later one holds."""
    chances, rest = [0.0] * 24, use.strip()
    if not rest:
        raise ValueError(f"is empty. {_WINDOW_FORM}")
    while rest:
        if (found := _WINDOW.match(rest)) is None:
            raise ValueError(f"{shown(rest)} is not understood. {_WINDOW_FORM}")
        start, end = int(found[1]), int(found[2])
        chance = float(found[3].replace(",", ".")) / (100 if found[4] else 1)
        if start > 23 or end > 24 or start == end:
            raise ValueError(f"{start}-{end} is no span of hours. For a whole day, write 0-24.")
        if chance > 1:
            raise ValueError(f"{found[3]}{found[4]} is no chance. Give 0 to 1, or 0 to 100 %.")
        for hour in range(start, start + ((end - start) % 24 or 24)):
            chances[hour % 24] = chance
        rest = rest[found.end() :]
    return chances


class Appliance(Section):
    name: Annotated[str, Spec("Appliance", "What it is.", most=40)] = "Appliance"
    count: Annotated[
        float,
        Spec("Per user", "How many each user has: 0.3 if three in ten own one.", least=0, most=1e3),
    ] = 1.0
    power_w: Annotated[float, amount("Power", "What one draws when on.", "W", most=1e7)]
    use: Annotated[
        str,
        Spec(
            "Hours and chance of use",
            'The chance that it is on, by hour of the day: "5-7: 0.4, 18-22: 0.8".',
            most=400,
        ),
    ]
    days: Annotated[
        tuple[int, ...] | None,
        Spec("Days", "From 1 for Monday, as 1-6 or 1, 3, 5.", least=1, most=7, blank="all"),
    ] = None

    @field_validator("days", mode="before")
    @classmethod
    def _spans_spelt_out(cls, days: Any) -> Any:
        """A span may pass the week's end, as 6-1 does."""
        items = days if isinstance(days, list | tuple) else [days]
        text = " ".join(str(item).removesuffix(".0") for item in items)
        if not _DAY_SPAN.search(text):
            return days

        def listed(span: re.Match[str]) -> str:
            first, last = int(span[1]), int(span[2])
            return " ".join(str((first + n - 1) % 7 + 1) for n in range((last - first) % 7 + 1))

        return _DAY_SPAN.sub(listed, text).replace(",", " ").split()

    @field_validator("use")
    @classmethod
    def _readable(cls, use: str) -> str:
        hourly_chances(use)
        return use

    @property
    def daily_kwh(self) -> float:
        """For one user, on the mean day of the week."""
        days = len(set(self.days or ())) or 7
        return self.count * self.power_w / 1000 * sum(hourly_chances(self.use)) * days / 7
