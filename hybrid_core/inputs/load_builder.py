"""A year's load from who uses what, and when."""

import zlib
from collections import Counter

import numpy as np

from hybrid_core.common.arrays import DAYS, Array
from hybrid_core.study.appliance import hourly_chances
from hybrid_core.study.load_table import Load

_WEEKDAY = np.arange(DAYS) % 7 + 1
"""The typical year begins on a Monday."""


def day_factors(load: Load) -> Array:
    """How much busier each day is than the mean day. Their mean is 1."""
    factors = np.random.default_rng([load.seed, 0]).lognormal(0, load.daily_variation, DAYS)
    return factors / factors.mean()


def build_load_kw(load: Load, steps_per_hour: int) -> dict[str, Array]:
    """For each user type and step. In each step, each appliance is on or off by its own chance."""
    factors, seen, found = day_factors(load), Counter[int](), {}
    for user in load.users or ():
        total_kw = np.zeros((DAYS, 24 * steps_per_hour))
        for appliance in user.appliances:
            chances = hourly_chances(appliance.use)
            # A stream of its own, so that an edit to one appliance leaves the others as they were.
            # It goes by when the appliance is used: a name must not move a number.
            habit = zlib.crc32(repr((chances, sorted(appliance.days or ()))).encode())
            random = np.random.default_rng([load.seed, habit, seen[habit]])
            seen[habit] += 1
            days = factors * np.isin(_WEEKDAY, appliance.days or _WEEKDAY)
            chance = np.outer(days, np.repeat(chances, steps_per_hour))
            # Part of an appliance is a whole one that is used that much less.
            owned = user.count * appliance.count
            whole = int(np.ceil(round(owned, 9)))
            on = random.binomial(whole, np.clip(chance * owned / max(whole, 1), 0, 1))
            total_kw += on * appliance.power_w / 1000
        found[user.name] = total_kw.ravel()
    return found
