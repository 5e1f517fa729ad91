"""Round to significant digits. A threshold goes `up` or `down`, so that it holds if typed back."""

import math
from decimal import ROUND_CEILING, Context


def nearest(value: float, digits: int = 12) -> float:
    """By default it only drops a float's noise."""
    return float(f"{value:.{digits}g}")


def up(value: float, digits: int = 3) -> float:
    """The least number of so many significant digits that is not below `value`."""
    if not math.isfinite(value):
        return value
    # Twelve digits drop a float's noise, which would turn 0.1 into 0.101.
    return float(Context(digits, ROUND_CEILING).create_decimal(f"{value:.12g}"))


def down(value: float, digits: int = 3) -> float:
    return 0.0 - up(-value, digits)
