"""The words and shapes by which cells and columns are known."""

import re
from collections.abc import Sequence

from hybrid_core.inputs.readers.reading import folded, words

# English, Spanish, Portuguese, French, German, Italian and Dutch.
_MONTHS = (
    "january enero janeiro janvier januar janner gennaio januari",
    "february febrero fevereiro fevrier februar febbraio februari",
    "march marzo marco mars marz maerz mrz maart mrt",
    "april abril avril aprile",
    "may mayo maio mai maggio mei",
    "june junio junho juin juni giugno",
    "july julio julho juillet juli luglio",
    "august agosto aout augustus",
    "september septiembre setiembre setembro septembre settembre",
    "october octubre outubro octobre oktober ottobre",
    "november noviembre novembro novembre",
    "december diciembre dezembro decembre dezember dicembre",
)
_MONTH_NUMBERS = {
    word[:length]: number
    for number, names in enumerate(_MONTHS, 1)
    for word in names.split()
    for length in (3, 4, None)
    if word[:length] != "jui"
}
_PARTS = {
    "year": "year( nu)?|yr|yyyy|yy|ano|anio|annee|an|jahr|anno|jaar|(water|hydro[a-z]*) year|wy",
    "month": "month( nu)?|mon|mo|mm|mnth|mes|mois|monat|mese|maand",
    "day": "day|dy|dd|dia|jour|tag|giorno|dag|day of month",
    "doy": "doy|day of year|julian day|jday|yday",
    "hour": "hours?|hr|hh|h|hora|heure|stunde|ora|uur|he|hour (of (the )?day|ending|beginning)",
    "minute": "minutes?|mi|mn|minuto",
}
_TIME_NAME = re.compile(r"date|time|stamp|fecha|datum|^data\b|zeit|period|epoch|yyyy|^mtu")

LATITUDE = "lat(?:itud[eo]?)?"
LONGITUDE = "lon(?:g|gitud[eo]?)?|lng"
UNIT_NAME = "units?( of measure)?|unidade?|unite|einheit"
NUMBER = re.compile(r"[-+−]?[.,]?\d[\d.,'’\s]*(e[-+]?\d+)?", re.I)
SHARE = re.compile(r"[qp]\d[\d.]*|\d[\d.,]*\s?%", re.I)
CLOCK = re.compile(r"\d{1,2}(:\d\d|h\d*|\s?[ap]m)[\d:.\sapmh–-]*", re.I)
NO_VALUE = re.compile(
    r"|n/?[ae]n?|n\.[ad]\.?|null|none|missing|-?inf|#.*[!?]|#n/[av]|[-–?*.]+", re.I
)
_DATE = re.compile(
    r"([^\W\d]{2,10}\.?,? )?("
    r"\d{1,4}([-/]\d{1,2}[-/]|\. ?\d{1,2}\. ?)\d{1,4}([ t_,:z+].*|\.)?"
    r"|\d{8}[:t _]\d\d.*|\d{4}[-/m]\d\d?|\d\d?[-/]\d{4}|\d\d?[-/.]\d\d?\.? +\d\d?:\d\d.*"
    r"|\d{4}年.*)",
    re.I,
)
_WORDED_DATE = re.compile(
    r"(?:[a-z]{2,10}\.?,? )??(?:\d{1,4}(?:st|nd|rd|th|er)?[-/. ]*(?:de )?)?([a-z]{3,10})"
    r"(?:[-/., ]*(?:de )?\d{1,4}(?:st|nd|rd|th)?){0,2}(?:,? \d\d?:\d\d.*)?"
)
# Also a water year such as 1965/66, and a year that a spreadsheet gave a thousands mark.
YEAR = re.compile("(1[,. \u00a0]?[7-9]|2[,. \u00a0]?[01])[0-9]{2}( ?[-/] ?[0-9]{2,4}|[.,]0+)?")


def month_number(word: str) -> int:
    """From 1 to 12 for a month's name or abbreviation, else 0."""
    return _MONTH_NUMBERS.get(folded(word).rstrip("."), 0)


def is_date(cell: str) -> bool:
    if _DATE.fullmatch(cell):
        return True
    if len(cell) > 60 or NUMBER.fullmatch(cell) or not any(c.isdigit() for c in cell):
        return False
    worded = _WORDED_DATE.fullmatch(folded(cell))
    return bool(worded and month_number(worded[1]))


def is_datum(cell: str) -> bool:
    """Whether a cell looks like data and not like a name."""
    shapes = (NUMBER, CLOCK, SHARE, YEAR)
    return any(s.fullmatch(cell) for s in shapes) or is_date(cell) or month_number(cell) > 0


def date_part(name: str) -> str | None:
    """Which part of a date or time a column's name stands for, if any."""
    bare = words(re.sub(r"[(\[](?!.*\)_).*", "", name))
    return next((part for part, names in _PARTS.items() if re.fullmatch(names, bare)), None)


def is_time_name(name: str) -> bool:
    return bool(_TIME_NAME.search(words(name)))


def mostly(flags: Sequence[object], share: float = 0.6) -> bool:
    return bool(flags) and sum(map(bool, flags)) >= share * len(flags)
