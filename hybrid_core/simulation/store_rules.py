"""How a store charges and discharges in one step, for every kernel that has stores."""

from typing import Any, NamedTuple

from hybrid_core.simulation import kernel_layout as at
from hybrid_core.simulation.tracing import Lanes, Number, Table, maximum, minimum


class Step(NamedTuple):
    """One step of one block of designs."""

    site: Table
    """The block's rows."""
    hydro: Lanes
    """The day's hydro output."""
    step_of_day: Number = 0
    grid_up: Number = 1.0
    price_factor: Number = 1.0
    meter_row: Number = 0
    """Where this step's import is counted. Its export is in the next row."""
    tolerance: Number = 0.0
    """In kWh. Rounding must neither start a generator nor count as a shortfall."""
    reserve: Lanes = 0.0


def max_output(step: Step, spec: Any) -> Lanes:
    """Upper limit on output, kWh in the step. It may share turbines or an inverter."""
    store = step.site.rows(spec.row)
    most = minimum(store[at.MAX_OUT], store[at.LEVEL])
    if spec.on_dc:
        most = minimum(most, step.site[at.INVERTER_LIMIT] - step.site[at.PASSED])
    return minimum(most, step.site[at.HYDRO_LIMIT] - step.hydro) if spec.on_river else most


def own_min_output(store: Table, spec: Any) -> Lanes:
    """Minus what its own power and its empty room can take."""
    return maximum(store[at.MIN_OUT], (store[at.LEVEL] - store[at.CAPACITY]) * spec.per_round_trip)


def min_output(step: Step, spec: Any) -> Lanes:
    """Lower limit on output, kWh in the step. Negative values charge."""
    least = own_min_output(step.site.rows(spec.row), spec)
    if spec.on_dc:
        least = maximum(least, 0.0 - step.site[at.PASSED] - step.site[at.INVERTER_LIMIT])
    return maximum(least, 0.0 - step.hydro) if spec.on_river else least


def apply_flow(store: Table, spec: Any, flow: Lanes) -> None:
    """level ← (level − discharge + charge × round trip) × retention, in kWh. `flow` is net out."""
    given = maximum(flow, 0.0)
    taken = given - flow
    store[at.LEVEL] = (store[at.LEVEL] - given + taken * spec.round_trip) * spec.retention
    store[at.DISCHARGED] += given
    store[at.CHARGED] += taken
