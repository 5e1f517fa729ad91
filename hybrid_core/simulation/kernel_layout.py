"""Where the kernels find each number. Every power is given as kWh in one step.

What differs between designs is a table of rows × designs. Its rows are the site's, one for each
weather-driven source's kW, each store's, and each generator's. Sums come first in each group, as
they are cleared when the year begins. What all designs share is in the records at the end.
"""

import numpy as np

SITE_SUMS, SITE_ROWS = 7, 13
(
    UNSERVED,
    SHORT_STEPS,  # with some demand unserved
    RESERVE_SHORT_STEPS,
    WASTED,
    INVERTED,  # passed by the inverter
    EXPORTED,
    PEAK,  # the month's highest import
    INVERTER_LIMIT,
    EXPORT_LIMIT,
    HYDRO_LIMIT,  # the turbines' rating
    STORES_CAPACITY,
    PASSED,  # the PV that the inverter can pass in this step
    CLIPPED,  # the rest of it
) = range(SITE_ROWS)

# LEVEL and CAPACITY count what a store can give out, so all its losses fall on charging. MIN_OUT
# is minus its charging limit. Only an exporter uses ADDED (at the meter) and SPILL_AHEAD.
STORE_SUMS, STORE_ROWS = 3, 9
CHARGED, DISCHARGED, ADDED = range(STORE_SUMS)
LEVEL, FIRST_LEVEL, CAPACITY, MIN_OUT, MAX_OUT, SPILL_AHEAD = range(STORE_SUMS, STORE_ROWS)

# FROM_TANK and BOUGHT are fuel. STEPS_LEFT are those that it may still run today. COMMITTED is
# capacity that is switched on in this step, and SHARE_ON the share of RATED in the sets that are
# on, by which RUNNING_STEPS counts too. FILLS is 1 if it charges the stores, and YIELDS is 1 if it
# lets them go first. Rows after all the generators' hold each share that sets can make.
GENERATOR_SUMS, GENERATOR_ROWS = 4, 14
OUTPUT, RUNNING_STEPS, FROM_TANK, BOUGHT = range(GENERATOR_SUMS)
RATED, MIN_LOAD, IDLE_FUEL, CURVE_FUEL, STEPS_LEFT, COMMITTED = range(GENERATOR_SUMS, 10)
SHARE_ON, SETPOINT, FILLS, YIELDS = range(10, GENERATOR_ROWS)

# With a grid, a meter's rows come next: the month's import and export in each price period.
# A price-aware controller's are last. From BY_HOUR on, they are a day's hours.
BY_HOUR, STEERING_ROWS = 12, 36
(
    CONNECTION,  # the grid's rating
    LIMIT,  # the import that it tries to stay under this month
    KEPT,  # the charge for outages
    USABLE,  # the rest of the capacity
    GIVES,
    TAKES,
    SURE_CHARGE,  # what an hour can add under the limit, even at the load's peak
    STANDBY,  # the charge that is kept against peaks, except in dear hours
    ROOM,  # what is left empty for a coming surplus
    HOLD,  # the level down to which the stores serve the load
    FILL,  # the level up to which the grid charges them
    NEXT_MIDNIGHT,  # the charge that the next day's peaks need, taken to be like today's
) = range(BY_HOUR)

# The columns of a year's steps. Each source's output per kW follows them. PERIOD is the price
# period, and the meter counts import times PRICE_FACTOR, which is 1 or else a file's price.
STEP_COLUMNS = 4
DEMAND, GRID_UP, PRICE_FACTOR, PERIOD = range(STEP_COLUMNS)

# The columns of a price-aware controller's plan, by hour. The last three are a week's means.
PRICE_COLUMNS = 9
(
    ACTS,  # the stores do more than follow the load
    AIMS,  # HOLD and FILL are set anew
    BUYS,  # charging from the grid pays
    SELLS,  # a surplus is worth more sold than stored
    CHANCES,  # the hours left to buy in that are no dearer
    DEAR,  # discharging pays, even without a demand charge
    DEAR_SHARE,
    SHAVING_COST,  # of a kW given in this hour of every day, over the demand charge
    BUYING_GAIN,  # of a kW bought in it, likewise
) = range(PRICE_COLUMNS)
# Forecasts follow, each as a count of steps, their demand and each source's output per kW: for the
# hours that charge is wanted for, those with a surplus before them, the next few, and a busy day.
FORECASTS = 4
NEED, SPARE, SOON, BUSY = range(FORECASTS)

RULES = np.dtype(
    [
        ("steps_a_day", "i8"),
        ("warm_up_days", "i8"),
        ("inverted_sources", "i8"),  # so many of the sources, from the first, share the inverter
        ("sources", "i8"),
        ("meter_row", "i8"),
        ("periods", "i8"),  # that the meter tells apart; 0 with no grid
        ("steering_row", "i8"),  # 0 unless a price-aware controller is at work
        ("outage_reserve", "f8"),  # a share of the stores' capacity
        ("round_trip", "f8"),  # that the controller reckons with
        ("load_reserve", "f8"),  # a share of the demand
        ("weather_reserve", "f8"),  # a share of the weather-driven output
        ("commits", "?"),  # the generators do more than follow what the stores leave
        ("reserving", "?"),
        ("exports", "?"),
        ("shaves", "?"),  # the controller holds down each month's peak
        ("has_river", "?"),
    ],
    align=True,
)
STORE = np.dtype(
    [
        ("row", "i8"),  # the first of its rows
        ("round_trip", "f8"),
        ("per_round_trip", "f8"),  # 1 / round_trip
        ("retention", "f8"),  # the share of its level that a step's leakage leaves
        ("rectifier_loss", "f8"),  # on the DC side: the further share lost of an AC charge
        ("on_dc", "?"),
        ("electric", "?"),
        ("on_river", "?"),
    ],
    align=True,
)
GENERATOR = np.dtype(
    [
        ("row", "i8"),
        ("tank_row", "i8"),  # the first row of the store that holds its fuel, or 0
        ("budget", "f8"),  # the fuel that it may buy in a year
        ("fuel_per_kwh", "f8"),
        ("kwh_per_fuel", "f8"),  # at full load, without the idle fuel
        ("steps_a_day", "i8"),  # that it may run; 0 for no limit
        ("first_step", "i8"),  # of the day, when that allowance is renewed
        ("shares_row", "i8"),  # the first of the shares that some of its sets make
        ("shares", "i8"),  # how many there are; 0 for a single machine
        ("has_budget", "?"),
        ("has_min_load", "?"),
        ("idles", "?"),  # it burns some fuel whatever its load
        ("curves", "?"),  # and some by the square of it
        ("on_grid", "?"),
        ("yields", "?"),  # in every design
        ("charges", "?"),
    ],
    align=True,
)
LIMITS = np.dtype([(name, "f8") for name in ("export_kw", "ramp_kw", "firm_kw", "loss_per_kw")])
"""Those of a plant that exports."""
