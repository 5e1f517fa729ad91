"""A linear programme written in blocks of columns and rows, and solved by HiGHS."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from hybrid_core.common.arrays import Array

Term = tuple[Any, Array]
"""Coefficients and their columns: a sparse matrix, or one number or array along the rows."""
INTERIOR_POINT: Mapping[str, Any] = {"solver": "ipx", "run_crossover": "off", "threads": 1}


class NoSolutionError(Exception):
    """The rows contradict each other."""


class OutOfTimeError(Exception):
    """The solver reached its time limit."""


class SolverError(Exception):
    """The solver failed in some other way, which the message gives in its own words."""


@dataclass
class Watch:
    """A time limit that several solves share. To stop them sooner, raise an error in `tick`."""

    limit_s: float
    tick: Callable[[int], None] = lambda iteration: None
    start: float = field(default_factory=time.monotonic)

    @property
    def left_s(self) -> float:
        return self.limit_s - (time.monotonic() - self.start)


class Solution(NamedTuple):
    values: Array
    duals: Array
    """What one more unit on a row's right-hand side would add to the objective."""
    objective: float


class LinearProgramme:
    """It maximises."""

    def __init__(self) -> None:
        self.column_count = self.row_count = 0
        self._columns: list[Array] = []
        self._rows: list[Array] = []
        self._entries: list[tuple[Array, ...]] = []
        self._gains: list[Term] = []

    def columns(self, count: int, low: Any = 0.0, high: Any = np.inf) -> Array:
        self._columns.append(_bounds(count, low, high))
        self.column_count += count
        return np.arange(self.column_count - count, self.column_count)

    def rows(self, count: int, *terms: Term, low: Any = -np.inf, high: Any = np.inf) -> Array:
        """low ≤ the sum of the terms ≤ high."""
        rows = self.row_count + np.arange(count)
        for coefficients, columns in terms:
            if sparse.issparse(coefficients):
                block = coefficients.tocoo()
                self._entries.append((rows[block.row], columns[block.col], block.data))
            else:
                self._entries.append(np.broadcast_arrays(rows, columns, coefficients))
        self._rows.append(_bounds(count, low, high))
        self.row_count += count
        return rows

    def gain(self, coefficients: Any, columns: Array) -> None:
        """Add to the objective."""
        self._gains.append((coefficients, columns))

    def solve(self, watch: Watch, options: Mapping[str, Any] = INTERIOR_POINT) -> Solution:
        import highspy

        gains = np.zeros(self.column_count)
        for coefficients, columns in self._gains:
            np.add.at(gains, columns, coefficients)
        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        shape = (self.row_count, self.column_count)
        matrix = sparse.csc_array((values.astype(float), (rows, columns)), shape=shape)
        matrix.eliminate_zeros()

        solver: Any = highspy.Highs()
        limits = {"output_flag": False, "time_limit": max(watch.left_s, 1e-3)}
        for name, value in {**options, **limits}.items():
            solver.setOptionValue(name, value)
        solver.passModel(
            *shape[::-1],
            matrix.nnz,
            int(highspy.MatrixFormat.kColwise),
            int(highspy.ObjSense.kMinimize),
            0.0,
            -gains,
            *np.hstack(self._columns),
            *np.hstack(self._rows),
            matrix.indptr.astype(np.int32),
            matrix.indices.astype(np.int32),
            matrix.data,
            np.zeros(self.column_count, np.int32),
        )
        _run(solver, watch)
        status, known = solver.getModelStatus(), highspy.HighsModelStatus
        if status in (known.kInfeasible, known.kUnboundedOrInfeasible):
            raise NoSolutionError
        if status == known.kOptimal:
            found = solver.getSolution()
            values = np.clip(found.col_value, *np.hstack(self._columns))
            return Solution(values, -np.array(found.row_dual), float(gains @ values))
        if status == known.kTimeLimit:
            raise OutOfTimeError
        if options.get("run_crossover") == "off":
            # An interior point can stop short of the tolerances, where a vertex does not.
            return self.solve(watch, {**options, "run_crossover": "on"})
        raise SolverError(solver.modelStatusToString(status))


def _run(solver: Any, watch: Watch) -> None:
    """An error in `watch.tick`, Ctrl-C included, stops the solver and is then raised."""
    raised: list[BaseException] = []

    def interrupt(event: Any) -> None:
        try:
            watch.tick(max(event.data_out.ipm_iteration_count, 0))
        except BaseException as error:
            raised.append(error)
            event.interrupt()

    solver.cbIpmInterrupt.subscribe(interrupt)
    solver.cbSimplexInterrupt.subscribe(interrupt)
    # HiGHS keeps a pool for each calling thread, and refuses a solve that asks for another size.
    # So neither an earlier solve's pool nor this one's may stay.
    solver.resetGlobalScheduler(True)
    try:
        solver.run()
    finally:
        solver.resetGlobalScheduler(True)
    if raised:
        raise raised[0]


def _bounds(count: int, low: Any, high: Any) -> Array:
    return np.array([np.broadcast_to(low, count), np.broadcast_to(high, count)], dtype=float)
