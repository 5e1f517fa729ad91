"""The PDF's typefaces: DejaVu, which comes with matplotlib, then the computer's own."""

import re
import unicodedata
from contextlib import suppress
from functools import cache
from pathlib import Path

import matplotlib
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from hybrid_core.reporting.report.blocks import printable

REGULAR, BOLD, MONO = "DejaVuSans", "DejaVuSans-Bold", "DejaVuSansMono"
_FOLDER = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
# By file name: the plain faces that Linux, Windows and macOS have for other scripts.
_PREFERRED = re.compile(r"notosans|wqy|nirmala|ebrima|msyh|segoeui|pingfang|kohinoor|kefa|geeza")
_ORNATE = re.compile(r"ital|obli|light|thin|black|medium|semi|extra|cond|mono|unifont")
_suppliers: dict[bool, dict[int, str]] = {False: {}, True: {}}
"""For plain and for bold text, the file that has each character met so far, or "" if none."""


@cache
def load_fonts() -> dict[str, frozenset[int]]:
    """Register the fonts, and give the characters that each has."""
    characters = {}
    for name in (REGULAR, BOLD, MONO):
        font = TTFont(name, _FOLDER / f"{name}.ttf")
        pdfmetrics.registerFont(font)
        characters[name] = frozenset(font.face.charToGlyph)
    return characters


def font_files(text: str, font: str = REGULAR) -> list[str]:
    """The font's file, then those that have the characters of `text` that it lacks."""
    return [str(_FOLDER / f"{font}.ttf"), *_search(_lacking(text, font), font == BOLD)[0]]


def families(text: str) -> list[str]:
    """As `font_files`, by the names that a chart needs."""
    return ["DejaVu Sans", *map(_family, font_files(text)[1:])]


def drawable(text: str, font: str = REGULAR) -> str:
    """A character that no font has is given as its code point, so that nothing is lost."""
    text = printable(text).replace("\t", " ")
    missing = _search(_lacking(text, font), font == BOLD)[1]
    return text.translate({code: f"[U+{code:04X}]" for code in missing})


def needs_shaping(text: str, font: str) -> bool:
    """Whether it takes more than one font's characters set from left to right."""
    marks = not text.isascii() and any(unicodedata.category(s) in ("Mn", "Cf") for s in text)
    return marks or bool(_lacking(text, font)) or any(map(is_right_to_left, text))


def is_right_to_left(sign: str) -> bool:
    return unicodedata.bidirectional(sign) in ("R", "AL")


def font_warnings(text: str) -> list[str]:
    missing = _search(_lacking(printable(text), REGULAR), False)[1]
    if not missing:
        return []
    scripts = dict.fromkeys(unicodedata.name(chr(code), "unnamed").split()[0] for code in missing)
    return [
        f"This computer has no font for some characters ({', '.join([*scripts][:5])}), so the PDF "
        f"gives their codes, such as [U+{missing[0]:04X}]. Install a Noto font for the script "
        "(on Debian or Ubuntu: fonts-noto-core and fonts-noto-cjk) and start Hybrid Planner "
        "again, or print the web page report."
    ]


def _lacking(text: str, font: str) -> frozenset[int]:
    return frozenset(map(ord, text)) - load_fonts()[font] - {ord("\n"), ord("\t")}


def _search(codes: frozenset[int], bold: bool) -> tuple[list[str], list[int]]:
    """The files that supply these characters, and the characters that none has."""
    known = _suppliers[bold]
    new = {code for code in codes if code not in known}
    for file in _installed(bold) if new else ():
        with suppress(OSError, RuntimeError):  # a damaged font
            face = FT2Font(file)
            found = set(filter(face.get_char_index, new)) if face.scalable else set()
            known |= dict.fromkeys(found, file)
            if not (new := new - found):
                break
    known |= dict.fromkeys(new, "")
    files = {known[code] for code in codes} - {""}
    return sorted(files), sorted(code for code in codes if not known[code])


@cache
def _installed(bold: bool) -> list[str]:
    """The best first. matplotlib's own list is stored, and would miss a newly installed font."""

    def rank(file: str) -> tuple[bool, bool, bool, str]:
        name = Path(file).name.lower()
        return (
            bool(_ORNATE.search(name)),
            not _PREFERRED.match(name),
            ("bold" in name) != bold,
            name,
        )

    # Last Resort has every character, as a box.
    files = (file for file in font_manager.findSystemFonts() if "lastresort" not in file.lower())
    return [str(_FOLDER / f"{REGULAR}.ttf"), *sorted(files, key=rank)]


@cache
def _family(file: str) -> str:
    font_manager.fontManager.addfont(file)
    return FT2Font(file).family_name
