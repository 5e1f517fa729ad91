"""Hourly weather from monthly or daily means."""

import numpy as np
from scipy.special import betaincinv

from hybrid_core.common.arrays import (
    DAYS,
    DAYS_IN_MONTH,
    HOURS,
    MONTH_NAMES,
    MONTH_OF_DAY,
    MONTH_START_DAY,
    Array,
    by_day,
    monthly_mean,
)
from hybrid_core.common.errors import InputError
from hybrid_core.inputs.draws import persistent_scores
from hybrid_core.inputs.sun import Sun

CLEAREST_MONTH = 0.85
"""No month on Earth receives a greater share of the irradiation above the air."""
TWILIGHT_WH_M2 = 50
"""Twilight lights a polar winter's day a little, though the sun stays down."""
# Fitted to nine real records, and checked on four more: see benchmarks/synthetic_weather.py.
_SPREAD_BY_LATITUDE = ((0, 25, 42), (0.12, 0.23, 0.64))
_SPREAD_BY_UNEVENNESS = ((0.03, 0.06), (0.0, 0.42))
_PERSISTENCE_BY_UNEVENNESS = ((0.015, 0.04), (0.25, 0.72))
_DRAWS_PER_YEAR = 40
_NEED = 0.75
"""A village's load, as a share of what its PV gives in the darkest month."""
_DARKEST_DAY = 0.05
_CLEAREST_DAY = 0.89
_CLEAREST_HOUR = 0.8
_WARMEST_SOLAR_HOUR = 15


def check_monthly_wh_m2(monthly_wh_m2: Array, sun: Sun, source: str, field: str) -> None:
    """Refuse twelve mean daily irradiations that the sun cannot give."""
    most = CLEAREST_MONTH * monthly_mean(sun.daily_extra_wh_m2)
    if (too_bright := monthly_wh_m2 > most + TWILIGHT_WH_M2).any():
        month = int(np.argmax(too_bright))
        raise InputError(
            f"{source}: {monthly_wh_m2[month] / 1000:.3g} in {MONTH_NAMES[month]} is more than "
            f"the sun gives at this latitude (at most {most[month] / 1000:.1f} kWh/m² a day). "
            "Check the latitude and the unit, or lower the monthly irradiation.",
            fields=[field],
        )


def daily_irradiation_wh_m2(
    monthly_wh_m2: Array,
    sun: Sun,
    latitude: float,
    altitude_m: float,
    years: int,
    random: np.random.Generator,
) -> Array:
    """Clear and cloudy days, by year and day, whose means are the twelve given in every year.

    A day's clearness is its share of the irradiation above the air. Its place x between the
    darkest day (0) and a cloudless one (1) follows a beta distribution, with the month's mean m
    and a variance of c · m² · (1 − m). c grows with latitude: tropical cloud comes and goes
    within a day, while fronts darken whole days. Long, deep spells also leave their mark on the
    means, as months that stand out from their neighbours. That unevenness lengthens the spells,
    and can raise c.
    """
    extra = sun.daily_extra_wh_m2
    mean = np.clip(_ratio(monthly_wh_m2, monthly_mean(extra)), 0.1, CLEAREST_MONTH)
    span = np.maximum(_cloudless(sun, altitude_m), mean + 0.04) - _DARKEST_DAY
    place = (mean - _DARKEST_DAY) / span
    unevenness = np.abs(mean - (np.roll(mean, 1) + np.roll(mean, -1)) / 2).mean()
    persistence = float(np.interp(unevenness, *_PERSISTENCE_BY_UNEVENNESS))
    spread = max(
        np.interp(abs(latitude), *_SPREAD_BY_LATITUDE),
        np.interp(unevenness, *_SPREAD_BY_UNEVENNESS),
    )
    weight = 1 / (spread * place) - 1
    # Each month holds its whole distribution, a quantile a day. Only their order is drawn.
    start = MONTH_START_DAY[MONTH_OF_DAY]
    share = (np.arange(DAYS) - start + 0.5) / DAYS_IN_MONTH[MONTH_OF_DAY]
    shapes = ((weight * side)[MONTH_OF_DAY] for side in (place, 1 - place))
    rising = _DARKEST_DAY + span[MONTH_OF_DAY] * betaincinv(*shapes, share)
    scores = persistent_scores(random, (years * _DRAWS_PER_YEAR, DAYS), persistence)
    months = np.split(scores, MONTH_START_DAY[1:], axis=1)
    drawn = rising[start + np.hstack([month.argsort().argsort() for month in months])]
    clearness = drawn[_typical(drawn * extra, years)]
    for _ in range(4):  # meeting the mean may lift a day past the limit, so settle both
        daily = np.minimum(clearness, _CLEAREST_DAY) * extra
        scale = _ratio(monthly_wh_m2, monthly_mean(daily))[:, MONTH_OF_DAY]
        clearness = np.minimum(clearness, _CLEAREST_DAY) * scale
    return clearness * extra


def _typical(daily_wh_m2: Array, count: int) -> Array:
    """The years whose dark spells are nearest the mean in what they ask of a store.

    Only a few years are simulated, and a battery sized on any few would follow their luck.
    """
    need = _NEED * monthly_mean(daily_wh_m2.mean(axis=0)).min()
    drawn_down = np.cumsum(need - daily_wh_m2, axis=1)
    drawn_down -= np.minimum(np.minimum.accumulate(drawn_down, axis=1), 0.0)
    strain = (drawn_down**2).sum(axis=1)
    return np.argsort(np.abs(strain - strain.mean()), kind="stable")[:count]


def _cloudless(sun: Sun, altitude_m: float) -> Array:
    """Each month's clearness with no cloud, shaped (12,), and 2.7 % brighter for each km up.

    GHI = 1098·cos z·exp(−0.059 / cos z) W/m²: Haurwitz (1945), checked against pvlib.
    """
    ghi_w_m2 = 1098 * sun.cos_zenith * np.exp(-0.059 / np.maximum(sun.cos_zenith, 1e-3))
    level = _ratio(monthly_mean(by_day(ghi_w_m2).sum(axis=-1)), monthly_mean(sun.daily_extra_wh_m2))
    return level * (1 + 2.7e-5 * altitude_m)


def hourly_irradiance_w_m2(daily_wh_m2: Array, sun: Sun) -> Array:
    """Spread daily totals, shaped (years, 365), over their hours, shaped (years, 8760).

    An hour's share goes with cos z · (a + b·cos ω), where ω is the hour angle and a and b follow
    its value at sunset. Collares-Pereira and Rabl (1979); the paper itself is unchecked.
    """
    cos_zenith = by_day(sun.cos_zenith)
    sunset_rad = np.pi * (cos_zenith > 0).mean(axis=-1, keepdims=True)
    season = np.sin(sunset_rad - np.pi / 3)
    hour_angle = np.pi * (by_day(sun.solar_time_h) - 12) / 12
    a, b = 0.409 + 0.5016 * season, 0.6609 - 0.4767 * season
    shape = cos_zenith * np.maximum(a + b * np.cos(hour_angle), 0.0)
    total, extra = daily_wh_m2[..., None], by_day(sun.extra_w_m2) * cos_zenith
    hourly = total * _ratio(shape, shape.sum(axis=-1, keepdims=True))
    # That shape is a mean day's. On a clear one it would overshoot at noon, so flatten it.
    even = total * _ratio(extra, extra.sum(axis=-1, keepdims=True))
    flatten = _ratio(hourly - _CLEAREST_HOUR * extra, hourly - even).max(axis=-1, keepdims=True)
    return (hourly + np.clip(flatten, 0, 1) * (even - hourly)).reshape(-1, HOURS)


def daily_temperature_c(monthly_c: Array) -> Array:
    """A year that passes smoothly through twelve monthly means, and keeps them."""
    middles = MONTH_START_DAY + DAYS_IN_MONTH / 2
    daily = np.interp(np.arange(DAYS) + 0.5, middles, monthly_c, period=DAYS)
    return daily + (monthly_c - monthly_mean(daily))[MONTH_OF_DAY]


def hourly_temperature_c(daily_c: Array, range_c: float, sun: Sun) -> Array:
    """The day's mean + range / 2 · cos(2π·(solar hour − 15) / 24). Days become hours."""
    swing = range_c / 2 * np.cos(2 * np.pi * (sun.solar_time_h - _WARMEST_SOLAR_HOUR) / 24)
    return np.repeat(daily_c, 24, axis=-1) + swing


def _ratio(top: Array, bottom: Array) -> Array:
    return np.where(bottom > 0, top / np.where(bottom > 0, bottom, 1.0), 0.0)
