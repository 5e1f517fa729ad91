"""What a file says of its position, clock and plane, above its table or in constant columns."""

import re
from collections import Counter
from typing import Any
from unicodedata import normalize

from hybrid_core.inputs.readers.clock import is_zone
from hybrid_core.inputs.readers.reading import Format, Table, folded, words
from hybrid_core.inputs.readers.vocabulary import LATITUDE, LONGITUDE, NUMBER

_ALTITUDE = r"elev(?:ation|acion)?|altitud[eo]?"
_NUMBER = r"(-?\d{1,9}(?:[.,]\d+)?)"
_BRACKET = r"(?: ?[(\[]([^)\]\n]{0,30})[)\]])?"
_GAP = r'[ \t:="]*'
_LABELS = {
    "end": r"\bend(?:ing)?[- ]of[- ](?:the )?(?:period|interval|hour|(?:time ?)?step)"
    r"|\b(?:period|interval|hour)[- ]ending|\b(?:preceding|previous) hour",
    "start": r"\b(?:start|beginning)[- ]of[- ](?:the )?(?:period|interval|hour|(?:time ?)?step)"
    r"|\b(?:period|interval|hour)[- ](?:beginning|starting)",
}


def noted_number(label: str, notes: str) -> float | None:
    """The number that follows a label in the text above a table."""
    found = re.search(rf"(?i)(?:{label}){_GAP}{_NUMBER}", notes)
    return float(found[1].replace(",", ".")) if found else None


def plain_figures(row: list[str]) -> list[str]:
    """A row above the table, with the numbers that a spreadsheet restyled written plainly."""
    cells = [normalize("NFKC", cell).replace("−", "-") for cell in row]
    # Beside 36.8, the comma in 1,600 marks thousands, and the other way round.
    marks = {m[1] for cell in cells if (m := re.fullmatch(r"-?\d+([.,])(\d\d?|\d{4,})", cell))}
    group = {".": ", ", ",": ". "}.get("".join(marks), " ")

    def plain(cell: str) -> str:
        cell = re.sub(r"^\(([\d., ]+)\)$|^([\d., ]+)-$", r"-\1\2", cell)
        if re.fullmatch(rf"-?[1-9]\d{{0,2}}([{group}]\d{{3}})+([.,]\d+)?", cell):
            return re.sub(f"[{group}]", "", cell)
        if re.fullmatch(r"-?\d+([.,]\d+)?[eE][-+]?0?\d", cell):
            return f"{float(cell.replace(',', '.')):.9f}".rstrip("0").rstrip(".")
        return cell

    return [
        plain(cell) if re.fullmatch(r"[-+(\d.,eE )]+", cell) else own
        for cell, own in zip(cells, row, strict=True)
    ]


def facts_above(table: Table) -> dict[str, str]:
    """A row of names that has the latitude among them, with the row of values under it."""
    for at, names in enumerate(table.above):
        for place in (i for i, name in enumerate(names) if re.fullmatch(LATITUDE, words(name))):
            rows = table.above[at + 1 : at + 3]  # a row of units may come between
            if names[0] in table.names:  # a row for each station
                own = table.cells[names[0]].iloc[0]
                rows = [row for row in table.above[at:] if row[0] == own] or rows
            for values in (row for row in rows if NUMBER.fullmatch(row[place])):
                return dict(zip(map(words, names), values, strict=True))
    return {}


def stated_format(table: Table) -> Format:
    """What the file's own words lay down. A known format overrules them."""
    facts = facts_above(table)
    for name in table.named_like(f"{LATITUDE}|{LONGITUDE}|{_ALTITUDE}"):
        for cell, count in Counter(table.samples[name]).most_common(1):
            if count > 0.9 * len(table.samples[name]):
                facts[name] = plain_figures([cell])[0]
    lines = [*(f"{name}: {value}" for name, value in facts.items()), *table.notes.split("\n")]
    notes = "\n".join(folded(line[:2000]).replace("_", " ") for line in lines)
    longitude = _degrees(LONGITUDE, "w", notes)
    labels = [label for label, pattern in _LABELS.items() if re.search(pattern, notes)]
    stated: dict[str, Any] = {
        "latitude": _degrees(LATITUDE, "s", notes),
        "longitude": longitude - 360 if longitude and 180 < longitude <= 360 else longitude,
        "altitude_m": noted_number(rf"\b(?:{_ALTITUDE})(?: ?\(m\))?(?![ :=\d.,]*f(?:ee)?t)", notes),
        "noted_zone": _zone(notes),
        "time_label": labels[0] if len(labels) == 1 else None,
        "plane_tilt_deg": noted_number(r"\b(?:tilt|inclinacion)(?: angle)?(?: ?\(\D*?\))?", notes),
        # Programs count azimuth from north or from south, so the file must say which.
        "plane_azimuth_deg": noted_number(r"\bazimuth ?\([^)\n]*from north\)", notes),
    }
    return Format(**stated)


def _degrees(label: str, negative: str, notes: str) -> float | None:
    """From -1.3, 1.3 S, 1°18'S or "(deg S): 1.3"."""
    sixtieths = r"""(?: ?[°o] ?(\d\d?(?:[.,]\d+)?) ?['′’](?: ?(\d\d?(?:[.,]\d+)?) ?["′'”]*)?)?"""
    side = r" ?(?:°|deg(?:rees)?)? ?([nsewo]\b|south|west|sur|sul|oeste)?"
    found = re.search(rf"\b(?:{label})\.?{_BRACKET}{_GAP}{_NUMBER}{sixtieths}{side}", notes)
    if not found:
        return None
    bracket, *parts, letter = found.groups("")
    size = sum(abs(float(p.replace(",", ".") or 0)) / 60**n for n, p in enumerate(parts))
    sides = {"s": r"\b(s|south|sur|sul)\b", "w": r"\b(w|o|west|oeste)\b"}[negative]
    if parts[0].startswith("-"):
        return size if re.fullmatch(rf"(deg\w*|°) ?{sides}", bracket) else -size
    flipped = re.search(sides, letter) or re.fullmatch(rf"(deg\w*|°) ?{sides}", bracket)
    return -size if flipped else size


def _zone(notes: str) -> str | None:
    if (offset_s := noted_number("utc offset seconds", notes)) is not None:
        offset_s *= 1000 if abs(offset_s) < 60 else 1  # 10,800 was read as 10.8
        return f"UTC{offset_s / 3600:+g}"
    label = r"(?<!local )\b(?:time ?zone|tz|utc offset|zona horaria|fuso horario|zeitzone)"
    zone = r"((?:utc|gmt)? ?[-+] ?\d[\d:.,]*|\d[\d:.,]*|utc|gmt|cet(?:/cest)?|[a-z]+/[-+\w/ ]+)"
    found = re.search(rf"{label}{_BRACKET}{_GAP}{zone}", notes)
    if not found:
        return None
    name = found[2].strip(" .,").replace(",", ".")
    return next(filter(is_zone, (name.replace(" ", "_"), name, name.split()[0])), None)
