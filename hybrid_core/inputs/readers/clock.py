"""Time zones, and taking clock changes out of time stamps."""

import re
from datetime import datetime, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import Array
from hybrid_core.inputs.readers.reading import Reading
from hybrid_core.inputs.record import DAY_S, HOUR_S
from hybrid_core.study.fields import shown

_OFFSETS_H = {
    **{"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2},
    **{"mez": 1, "mesz": 2, "eet": 2, "eest": 3, "wat": 1, "cat": 2, "sast": 2, "eat": 3},
    **{"ast": -4, "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6},
    **{"pst": -8, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10},
}
_CHANGING = {"cet/cest": "Europe/Berlin", "eet/eest": "Europe/Athens", "wet/west": "Europe/Lisbon"}
# One zone for each widespread rule of summer time.
_RULES = (
    *_CHANGING.values(),
    *("America/New_York", "Australia/Sydney", "Pacific/Auckland", "America/Santiago"),
    *("America/Sao_Paulo", "America/Mexico_City", "Africa/Cairo", "Asia/Jerusalem"),
)


def zone_offsets_s(labels: pd.Series) -> Array | None:
    """The offset of each label such as "+01:00" or "EDT". None unless all have one."""
    offsets_s = labels.map({label: _offset_s(label) for label in labels.unique()})
    return None if offsets_s.isna().any() else offsets_s.to_numpy(float)


def zone_in(text: str) -> str | None:
    """The zone in a column's name, such as "Time (CET/CEST)"."""
    found = re.search(
        r"(?<![a-z])([cew]et/[cew]est|(utc|gmt)( ?[-+] ?\d[\d:.]*)?|[cew]et|mez)(?![a-z])",
        text.lower(),
    )
    return found[0] if found else None


def is_zone(name: str) -> bool:
    return _offset_s(name) is not None or name.lower() in _CHANGING | _zone_names()


def standard_time(
    seconds: Array, valid: Array, rows: Array, step_s: int, zone: str | None, reading: Reading
) -> tuple[Array, float | None]:
    """Wall-clock stamps on the zone's winter clock, and its offset in hours if it is known.

    A stamp in the hour that the clocks skip becomes NaN.
    """
    if zone is None:
        return _without_evident_changes(seconds, valid, step_s, reading), None
    # Exports often say CET and mean the clock on the wall.
    if zone.lower() in ("cet", "mez", "eet", "wet"):
        seconds = _without_evident_changes(seconds, valid, step_s, reading)
    shifted, offset_s = _on_winter_clock(seconds, _zone(zone, reading))
    if (skipped := np.isnan(shifted) & ~np.isnan(seconds) & valid).any():
        raise reading.question(
            f"this time does not exist in {zone}, as the clocks skip it. If the file ignores "
            'summer time, its zone is a fixed one such as "UTC+1".',
            "time_zone",
            row=rows[skipped.argmax()],
        )
    return shifted, offset_s / HOUR_S


def _offset_s(label: str) -> float | None:
    text = label.lower().replace(" ", "").replace("−", "-")
    if text in _OFFSETS_H:
        return _OFFSETS_H[text] * HOUR_S
    found = re.fullmatch(r"(?:utc|gmt)?([-+]?)(\d\d?(?:\.\d+)?)(?::?([0-5]\d))?", text)
    if not found or float(found[2]) > 14:
        return None
    return round(float(found[2]) * 60 + int(found[3] or 0)) * (-60 if found[1] == "-" else 60)


@cache
def _zone_names() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones() if name != "localtime"}


def _zone(name: str, reading: Reading) -> tzinfo:
    if (offset_s := _offset_s(name)) is not None:
        return timezone(timedelta(seconds=offset_s))
    key = name.strip().lower()
    if known := _CHANGING.get(key) or _zone_names().get(key):
        return ZoneInfo(known)
    raise reading.question(
        f'{shown(name)} is not a time zone such as "UTC", "UTC+3" or "Europe/Rome".', "time_zone"
    )


def _on_winter_clock(seconds: Array, zone: tzinfo) -> tuple[Array, float]:
    stamps = pd.to_datetime(seconds, unit="s")
    year = stamps.max().year
    offset = min(zone.utcoffset(datetime(year, month, 15)) or timedelta() for month in (1, 7))
    # Of a doubled hour, the earlier row is still summer time.
    descending = np.count_nonzero(np.diff(seconds) < 0) > len(seconds) / 2
    summer = ~stamps.duplicated(keep="last" if descending else "first")
    utc = stamps.tz_localize(zone, ambiguous=summer, nonexistent="NaT").tz_convert(None)
    return (utc + offset - pd.Timestamp(0)).total_seconds().to_numpy(), offset.total_seconds()


def _without_evident_changes(seconds: Array, valid: Array, step_s: int, reading: Reading) -> Array:
    """Follow a rule of summer time if it mends the skipped and doubled hours in the stamps."""

    def faults(stamps: Array) -> Array:
        ordered = np.sort(stamps[valid])
        steps = np.diff(ordered)
        return ordered[:-1][(steps == 0) | (steps == HOUR_S + step_s)]

    found = faults(seconds)
    at_night = (found + 2 * HOUR_S) % DAY_S < 6 * HOUR_S
    # Among rows that are nearly all doubled, a doubled hour proves nothing.
    if step_s > HOUR_S or not at_night.any() or len(found) > valid.sum() / 4:
        return seconds
    best, fewest = seconds, len(found) + 1
    for zone in map(ZoneInfo, _RULES):
        shifted, _ = _on_winter_clock(seconds, zone)
        if np.isnan(shifted[valid]).any():
            continue
        # Where the doubled hour has one row only, the gap just moves from spring to autumn.
        skips = bool(np.isnan(_on_winter_clock(found + step_s, zone)[0]).any())
        left = len(faults(shifted))
        if left < min(fewest, len(found) + skips):
            best, fewest = shifted, left
    if best is not seconds:
        reading.warn(
            "its time stamps follow summer time, and were moved to the winter clock all year. "
            "Set time_zone if that is wrong."
        )
    return best
