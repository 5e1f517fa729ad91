"""Array types, and the 365-day year that every simulation uses."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Sizes: TypeAlias = Mapping[str, Array]
"""A batch of designs: for each size, one value per design."""
Progress: TypeAlias = Callable[[float], None]
"""Told the share of the work that is done, from 0 to 1."""

DAYS = 365
HOURS = 8760
MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
DAYS_IN_MONTH = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
MONTH_START_DAY = np.cumsum(DAYS_IN_MONTH) - DAYS_IN_MONTH
MONTH_OF_DAY = np.repeat(np.arange(12), DAYS_IN_MONTH)
TYPICAL_YEAR = 2001
"""The calendar year, without a leap day, that undated and typical years are laid on."""


def monthly_sum(daily: Array) -> Array:
    """Totals by month over a last axis of 365 days."""
    return np.add.reduceat(daily, MONTH_START_DAY, axis=-1)


def monthly_mean(daily: Array) -> Array:
    """Means by month over a last axis of 365 days."""
    return monthly_sum(daily) / DAYS_IN_MONTH


def by_day(hourly: Array) -> Array:
    """A view with the last axis of 8,760 hours split into 365 × 24."""
    return hourly.reshape(*hourly.shape[:-1], DAYS, 24)


def no_progress(done: float) -> None:
    """The default for callers that show none."""


def within(progress: Progress, low: float, high: float) -> Progress:
    """For one part of a longer job."""
    return lambda done: progress(low + (high - low) * done)


def finite(value: float) -> float | None:
    """For JSON, which has no NaN or infinity."""
    return float(value) if np.isfinite(value) else None
