"""Numbers as people type them.

A browser's number box drops a comma without a word, so that 60,5 becomes 605. Forms take text
instead, and what is not plainly a number is kept as typed, for the schema to point out.
"""

import re
from typing import Any

from hybrid_core.common.rounding import nearest

_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?")
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}((,\d{3}){2,}|(,\d{3})+\.\d*|( \d{3})+(\.\d*)?)")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def parse_number(text: str, *, whole: bool = False, fraction: bool = False) -> float | str | None:
    """1,100 is a count if only whole numbers will do, and otherwise too doubtful to read."""
    typed = text.replace("−", "-").strip()
    percent = fraction and typed.endswith("%")
    digits = typed.removesuffix("%").strip() if percent else typed
    if _THOUSANDS.fullmatch(digits) or (whole and _EITHER.fullmatch(digits)):
        digits = re.sub("[, ]", "", digits)
    elif not _EITHER.fullmatch(digits):
        digits = digits.replace(",", ".")
    if not _PLAIN.fullmatch(digits) or abs(float(digits)) > 1e99:
        return typed or None
    return nearest(float(digits) / 100, 15) if percent else float(digits)


def parse_numbers(text: str, *, fraction: bool = False) -> list[float | str] | None:
    """A row, such as one pasted from a spreadsheet."""
    text = re.sub(r"\s+%", "%", text.strip("[] \t"))
    # Commas inside values that something else separates are decimal commas.
    parts = re.split(r"\s*;\s*|,?\s+", text)
    if len(parts) == 1 or any(part.count(",") > 1 for part in parts):
        parts = re.split(r"[\s;,]+", text)
    return [
        number for part in parts if (number := parse_number(part, fraction=fraction)) is not None
    ] or None


def written(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(written, value))
    return "" if value is None else value if isinstance(value, str) else f"{value:.15g}"
