"""Hourly wind from monthly or daily means."""

import numpy as np

from hybrid_core.common.arrays import DAYS, HOURS, MONTH_OF_DAY, Array, by_day, monthly_mean
from hybrid_core.inputs.draws import persistent_scores
from hybrid_core.study.resources import Weather

_SPREAD_IN_A_DAY = 0.8
"""A day's standard deviation over the root of its mean, in m/s, as at Miami and Sand Point."""


def hourly_wind_m_s(
    monthly_m_s: Array, weather: Weather, years: int, random: np.random.Generator
) -> Array:
    """By year and hour, from twelve means, which every year keeps.

    The ranks of the hours' scores are laid on the Weibull distribution, v ∝ (−ln(1 − F))^(1/k).
    """
    below = (_scores(weather, years, random).argsort(axis=1).argsort(axis=1) + 0.5) / HOURS
    speed = by_day((-np.log1p(-below)) ** (1 / weather.wind_weibull_k))
    scale = monthly_m_s / monthly_mean(speed.mean(axis=-1))
    return (speed * scale[:, MONTH_OF_DAY, None]).reshape(years, HOURS)


def wind_within_days_m_s(daily_m_s: Array, weather: Weather, random: np.random.Generator) -> Array:
    """By year and hour, from means by year and day, which every day keeps.

    Power goes with the cube of speed, so a day held at its mean would yield far too little.
    """
    scores = by_day(_scores(weather, len(daily_m_s), random))
    scores = (scores - scores.mean(axis=-1, keepdims=True)) / scores.std(axis=-1, keepdims=True)
    mean = np.maximum(daily_m_s, 0.0).reshape(-1, DAYS, 1)
    speed = np.maximum(mean + _SPREAD_IN_A_DAY * np.sqrt(mean) * scores, 0.0)
    return (speed * mean / np.maximum(speed.mean(axis=-1, keepdims=True), 1e-9)).reshape(-1, HOURS)


def _scores(weather: Weather, years: int, random: np.random.Generator) -> Array:
    """A score: the time of day's, plus one that persists, so that calms and gales last."""
    daily = np.sqrt(2) * np.cos(2 * np.pi * (np.arange(HOURS) - weather.wind_peak_hour) / 24)
    spells = persistent_scores(random, (years, HOURS), weather.wind_persistence)
    share = weather.wind_daily_share
    return np.sqrt(share) * daily + np.sqrt(1 - share) * spells
