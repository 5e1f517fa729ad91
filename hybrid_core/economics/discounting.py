"""Present values and the levelised cost, at one real rate, with sums at each year's end."""

import numpy as np

from hybrid_core.common.arrays import Array


def discount_factors(rate: Array | float, years: int) -> Array:
    """What one unit at the end of each year is worth at year 0: (1 + rate)^−year.

    The last axis is of the years 0 to `years`. `rate` is a fraction, or a column of them.
    """
    return (1 + rate) ** -np.arange(1.0 + years)


def lcoe_per_kwh(lifetime_cost: Array, discounted_kwh: Array) -> Array:
    """The flat real price of a kWh at which the net present value is zero.

    LCOE = Σ cost / (1 + rate)^year ÷ Σ energy / (1 + rate)^year, as in Ssekulima and Etemadi
    (2025). The arguments broadcast. It is infinite where there is no energy.
    """
    shape = np.broadcast_shapes(np.shape(lifetime_cost), np.shape(discounted_kwh))
    ratio = np.full(shape, np.inf)
    return np.divide(lifetime_cost, discounted_kwh, out=ratio, where=discounted_kwh > 0)
