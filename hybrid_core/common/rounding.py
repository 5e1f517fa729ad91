"""Round a threshold towards the side on which it holds, so that it works when typed back."""

import math
from decimal import ROUND_CEILING, Context


def up(value: float, digits: int = 3) -> float:
    """The least number of so many significant digits that is not below `value`."""
    if not math.isfinite(value):
        return value
    # Twelve digits drop a float's noise, which would turn 0.1 into 0.101.
    return float(Context(digits, ROUND_CEILING).create_decimal(f"{value:.12g}"))


def down(value: float, digits: int = 3) -> float:
    return 0.0 - up(-value, digits)
