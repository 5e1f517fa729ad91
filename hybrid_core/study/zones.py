"""The legal time zone at a position."""

from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

_RULES_YEAR = 2025
"""Fixed, so that a study gives the same result whenever it is run."""


class Zone(NamedTuple):
    name: str
    standard_h: float
    summer_h: float


@lru_cache(256)
def zone_at(latitude: float, longitude: float) -> Zone | None:
    """None on the high seas."""
    from tzfpy import get_tz  # its map takes 0.1 s and 35 MB

    name = get_tz(longitude, latitude)
    if not name or name.startswith("Etc/"):
        return None
    try:
        rules = ZoneInfo(name)
    except ZoneInfoNotFoundError:
        return None
    offsets = (rules.utcoffset(datetime(_RULES_YEAR, month, 15)) for month in (1, 7))
    winter_h, summer_h = sorted((offset or timedelta()) / timedelta(hours=1) for offset in offsets)
    return Zone(name, winter_h, summer_h)
