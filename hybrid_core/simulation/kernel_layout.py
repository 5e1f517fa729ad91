"""Where the dispatch kernel finds each number. Every power is given as kWh in one step."""

import numpy as np

# A design's rows: those of the site, one for each source's capacity, then each store's and each
# generator's. Sums come first in each group, as they are cleared when the year begins.
SITE_SUMS, SITE_ROWS = 7, 13
(
    UNSERVED,
    SHORT_STEPS,
    RESERVE_SHORT_STEPS,
    WASTED,
    INVERTED,
    EXPORTED,
    EXPORTED_PRICED,
    INVERTER_LIMIT,
    EXPORT_LIMIT,
    HYDRO_LIMIT,
    RESERVE,
    STORES_ROOM,
    BELOW_SETPOINT,
) = range(SITE_ROWS)

# A store's level is counted as what it could give out, so all its losses fall on charging.
STORE_SUMS, STORE_ROWS = 3, 9
CHARGED, DISCHARGED, ADDED, LEVEL, FIRST_LEVEL, TOP, LEAST_OUT, MOST_OUT, SPILL_AHEAD = range(
    STORE_ROWS
)

GENERATOR_SUMS, GENERATOR_ROWS = 5, 11
(
    MADE,
    RUNNING_STEPS,
    MADE_PRICED,
    BURNT,
    BOUGHT,
    RATED,
    LEAST,
    IDLE_FUEL,
    CURVE_FUEL,
    STEPS_LEFT,
    OFFER,
) = range(GENERATOR_ROWS)

# The columns of a year's steps. Each source's output per kW follows them.
STEP_COLUMNS = 3
DEMAND, GRID_UP, PRICE_FACTOR = range(STEP_COLUMNS)

# What all designs have in common.
RULES = np.dtype(
    [
        ("steps_a_day", "i8"),
        ("warm_up_days", "i8"),
        ("inverted_sources", "i8"),
        ("sources", "i8"),
        ("load_reserve", "f8"),
        ("weather_reserve", "f8"),
        ("setpoint", "f8"),
        ("commits", "?"),
        ("reserving", "?"),
        ("fills", "?"),
        ("exports", "?"),
        ("has_river", "?"),
    ],
    align=True,
)
STORE = np.dtype(
    [
        ("row", "i8"),
        ("round_trip", "f8"),
        ("in_per_level", "f8"),
        ("kept", "f8"),
        ("electric", "?"),
        ("on_river", "?"),
    ],
    align=True,
)
GENERATOR = np.dtype(
    [
        ("row", "i8"),
        ("tank_row", "i8"),
        ("budget", "f8"),
        ("fuel_per_kwh", "f8"),
        ("kwh_per_fuel", "f8"),
        ("steps_a_day", "i8"),
        ("first_step", "i8"),
        ("metered", "?"),
        ("on_grid", "?"),
        ("fills", "?"),
    ],
    align=True,
)
