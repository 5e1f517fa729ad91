"""Latitudes and longitudes as people write them."""

import re
from typing import Literal, NamedTuple

from hybrid_core.study.fields import shown

Axis = Literal["latitude", "longitude"]
_AXES: dict[str, Axis] = {"N": "latitude", "S": "latitude", "E": "longitude", "W": "longitude"}
_MARKS = str.maketrans("−–º˚′’‘´″”“", "--°°''''\"\"\"", "()[]")
_NUMBER = r"(\d+(?:[.,]\d+)?|\.\d+)"
_ANGLE = re.compile(
    rf"([NSEW]?) ?([-+]?) ?{_NUMBER}"
    rf"(?:(?: ?[°:] ?| ){_NUMBER}(?:(?: ?[':] ?| ){_NUMBER} ?\"?| ?'?)| ?°?) ?([NSEW]?)"
)
_LONGEST = 80


class _Angle(NamedTuple):
    degrees: float
    axis: Axis | None
    """If a letter tells it."""


def read_position(text: str, axis: Axis) -> dict[Axis, float]:
    """Decimal degrees on this axis, or on both if the text is a pair.

    It takes "9.0 S", "-9,5", "9°30'15\\"S", "S 9 30.25" and "9.0 S, 33.5 E". A pair with no
    letters has its latitude first. A ValueError says what to write instead.
    """
    tidy = " ".join(text.translate(_MARKS).upper().replace("''", '"').split())
    tidy = re.sub("NORTH|SOUTH|EAST|WEST", lambda word: word[0][0], tidy)
    one, pairs = (_angle(tidy), _pairs(tidy)) if len(tidy) <= _LONGEST else (None, set())
    if one and not (pairs and re.fullmatch(r"[-+\d.,]+( [\d.,]+)+", tidy)):
        if one.axis not in (None, axis):
            raise ValueError(f"{shown(text)} is a {one.axis}. Swap the latitude and longitude.")
        return {axis: one.degrees}
    if len(pairs) == 1 and not one:
        return dict(zip(("latitude", "longitude"), pairs.pop(), strict=True))
    if pairs:
        raise ValueError(f"{shown(text)} can be read in two ways. Add N or S, and E or W.")
    side = "S" if axis == "latitude" else "W"
    raise ValueError(
        f"{shown(text)} is not a {axis}. Write it as -9.5, 9.5 {side} or 9°30' {side}, with "
        "minutes and seconds under 60."
    )


def _angle(text: str) -> _Angle | None:
    if not (match := _ANGLE.fullmatch(text.strip())):
        return None
    before, sign, *numbers, after = match.groups()
    parts = [float(number.replace(",", ".")) for number in numbers if number]
    if (before and after) or any(p % 1 for p in parts[:-1]) or any(p >= 60 for p in parts[1:]):
        return None
    degrees = sum(part / 60**place for place, part in enumerate(parts))
    degrees = round(degrees, 6) if len(parts) > 1 else degrees
    negative = sign == "-" or before + after in ("S", "W")
    return _Angle(-degrees if negative else degrees, _AXES.get(before + after))


def _pairs(text: str) -> set[tuple[float, float]]:
    """Every latitude and longitude that the text can be cut into."""
    found = set()
    for cut in re.finditer(r" ?[,;/] ?| |(?<=[NSEW])|(?=[NSEW])", text):
        if " " in text and re.fullmatch(r"\d,\d", text[cut.start() - 1 : cut.end() + 1]):
            continue  # a decimal comma
        match _angle(text[: cut.start()]), _angle(text[cut.end() :]):
            case ((north, None), (east, None)) | ((north, "latitude"), (east, "longitude")):
                found.add((north, east))
            case (east, "longitude"), (north, "latitude"):
                found.add((north, east))
    return found


def position_text(latitude: float, longitude: float) -> str:
    """Such as "9° S, 33.5° E"."""
    north, east = "S" if latitude < 0 else "N", "W" if longitude < 0 else "E"
    return f"{abs(latitude):g}° {north}, {abs(longitude):g}° {east}"
