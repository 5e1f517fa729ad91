"""How a store charges and discharges in one step, for every kernel that has stores."""

from typing import Any, NamedTuple

from hybrid_core.common.arrays import Array
from hybrid_core.simulation import kernel_layout as at
from hybrid_core.simulation.lanes import inlined, maximum, minimum, rows

Lanes = Any


class Step(NamedTuple):
    """One step of one block of designs."""

    work: Array
    block: int
    site: Any
    hydro: Any
    """Its row 0 is the day's hydro output."""
    step_of_day: int
    grid_up: float
    price_factor: float
    tolerance: float
    """Rounding must neither start a generator nor count as a shortfall."""


@inlined
def most_out(step: Step, kind: Any) -> Lanes:
    store = rows(step.work, step.block, kind.row)
    most = minimum(store[at.MOST_OUT], store[at.LEVEL])
    return minimum(most, step.site[at.HYDRO_LIMIT] - step.hydro[0]) if kind.on_river else most


@inlined
def least_out(step: Step, kind: Any) -> Lanes:
    """Charging is giving less than nothing."""
    store = rows(step.work, step.block, kind.row)
    least = maximum(store[at.LEAST_OUT], (store[at.LEVEL] - store[at.TOP]) * kind.in_per_level)
    return maximum(least, 0.0 - step.hydro[0]) if kind.on_river else least


@inlined
def draw(store: Any, kind: Any, flow: Lanes) -> None:
    given = maximum(flow, 0.0)
    taken = given - flow
    store[at.LEVEL] = (store[at.LEVEL] - given + taken * kind.round_trip) * kind.kept
    store[at.DISCHARGED] += given
    store[at.CHARGED] += taken
