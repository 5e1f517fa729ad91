"""TOML as people type it, with deep nesting refused before it costs time or memory."""

import re
import tomllib
from collections.abc import Mapping
from itertools import accumulate
from typing import Any

from hybrid_core.common.errors import InputError

MAX_DEPTH = 16
_MOST_DOTS = 50
"""More than a key may have, so that a list that lacks its commas is not called deep."""
TOO_DEEP = f"is nested over {MAX_DEPTH} levels deep, and no field is. Remove dots or brackets."
# Closing quotes are optional, so that an unclosed string is scanned only once.
_STRING_OR_COMMENT = re.compile(
    r'("""(?:\\.|[^"\\]|"(?!""))*+"{0,5}'
    r"|'''(?:[^']|'(?!''))*+'{0,5}"
    r'|"(?:\\.|[^"\\\n])*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*)",
    re.DOTALL,
)
_ODD_SPACE = re.compile(r"[^\S \t\r\n]")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")


def parse_toml(text: str, name: str) -> dict[str, Any]:
    """Bad TOML raises a ValueError; deep nesting raises an `InputError` that starts with `name`.

    Outside strings, any kind of space is a space, and a typeset minus is a minus.
    """
    parts = _STRING_OR_COMMENT.split(text)
    parts[::2] = [
        _INVISIBLE.sub("", _ODD_SPACE.sub(" ", part)).replace("−", "-") for part in parts[::2]
    ]
    bare = "".join(parts[::2])
    # tomllib takes time and memory in the square of a key's length, and recurses on brackets.
    dots = max(key.count(".") for key in re.split(r"[=,\n]", bare))
    brackets = accumulate(1 if sign in "[{" else -1 for sign in re.findall(r"[\[\]{}]", bare))
    if max(brackets, default=0) > MAX_DEPTH or dots > _MOST_DOTS:
        raise InputError(f"{name} {TOO_DEEP}")
    document = tomllib.loads("".join(parts))
    check_depth(document, name)
    return document


def check_depth(value: Any, name: str) -> None:
    """Level by level, as copying or printing a deep value would overflow the stack."""
    level = [value]
    for _ in range(MAX_DEPTH + 1):
        holders = (held for held in level if isinstance(held, Mapping | list | tuple))
        level = [x for h in holders for x in (h.values() if isinstance(h, Mapping) else h)]
        if not level:
            return
    raise InputError(f"{name} {TOO_DEEP}")
