"""PIQP's interior point method, for programmes that step through time.

It factorises Newton's equations, which are sparse when each hour touches only its neighbours and a
few sizes. HiGHS iterates on them, and takes ten times as long. PIQP holds Python's lock and cannot
be interrupted, so a large programme is solved by this file, run as a process that can be ended.
"""

import pickle
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import count
from typing import Any

import numpy as np
from scipy import sparse

_LARGE = 150_000
"""Entries of the matrix. So many take more than a second."""


def minimise(programme: tuple[Any, ...], on_wait: Callable[[int], None]) -> Any:
    """`programme` holds the arguments of `_solve`. An error in `on_wait` stops the solver."""
    on_wait(0)
    if programme[1].nnz < _LARGE:
        return _solve(*programme)
    command, pipe = [sys.executable, "-P", __file__], subprocess.PIPE
    with (
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as child,
        ThreadPoolExecutor(1) as reader,
    ):
        try:
            answer, turns = reader.submit(child.communicate, pickle.dumps(programme)), count(1)
            while wait([answer], timeout=0.1).not_done:
                on_wait(next(turns))
        finally:
            child.kill()
    return None if child.returncode else pickle.loads(answer.result()[0])


def _solve(cost: Any, matrix: Any, column_bounds: Any, row_bounds: Any) -> Any:
    """The values, and what relaxing each row would save. None unless they are optimal."""
    try:
        import piqp
    except ImportError:  # HiGHS gives the same answer
        return None

    (low, high), rows = row_bounds, matrix.tocsr()
    equal = low == high
    solver = piqp.SparseSolver()
    # Asked for more digits than this, it can stall on a long chain of dams.
    solver.settings.eps_abs, solver.settings.eps_rel = 1e-7, 1e-7
    solver.settings.eps_duality_gap_rel = 1e-7
    solver.setup(
        sparse.csc_matrix((len(cost), len(cost))),
        cost,
        sparse.csc_matrix(rows[equal]),
        low[equal],
        sparse.csc_matrix(rows[~equal]),
        low[~equal],
        high[~equal],
        *column_bounds,
    )
    if solver.solve() != piqp.PIQP_SOLVED:
        return None
    found, duals = solver.result, np.zeros(len(low))
    duals[equal], duals[~equal] = found.y, found.z_u - found.z_l
    return np.array(found.x), duals


if __name__ == "__main__":
    pickle.dump(_solve(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
