"""Dispatch against Microgrids.py on the measured Ouessant year, and a 200 × 200 search."""

import sys
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.baseline import random_designs, report, timed
from benchmarks.kabalega import cold_run
from benchmarks.ouessant import DATA, Ouessant
from hybrid_core import Study
from hybrid_core.common.arrays import Array, Sizes
from hybrid_core.engines.supply.appraisal import SupplyAppraisal
from hybrid_core.engines.supply.dispatch_run import simulate
from hybrid_core.engines.supply.system import build_system

_DESIGNS, _ROUNDS, _PEER_DESIGNS = 32_768, 7, 5
_PAPERS_SEARCH: dict[str, object] = {"search.algorithm": "nsga2"}


def priced(study: Study, sizes: Sizes, threads: int) -> Array:
    """From sizes to the LCOE, as the peer goes."""
    supply = simulate(build_system(study), sizes, threads=threads)
    return SupplyAppraisal(study, sizes, supply).ledger.lcoe_per_kwh


def speed_targets(case: Ouessant) -> list[bool]:
    study = case.study()
    sizes, errors = random_designs(study, _DESIGNS), []
    ours = priced(study, sizes, 1)
    assert len(build_system(study).years) == 1
    # In turns, and the best of each, as the machine's speed drifts.
    rounds = []
    for first in range(0, _ROUNDS * _PEER_DESIGNS, _PEER_DESIGNS):
        peer_s = 0.0
        for row in range(first, first + _PEER_DESIGNS):
            (_, costs), seconds = timed(partial(case.peer, {k: v[row] for k, v in sizes.items()}))
            peer_s += seconds / _PEER_DESIGNS
            errors.append(abs(ours[row] / costs.lcoe - 1))
        rounds.append(
            [peer_s, *(timed(partial(priced, study, sizes, n))[1] / _DESIGNS for n in (1, 2))]
        )
    peer_s, one_s, two_s = np.min(rounds, axis=0)
    print(f"A design-year takes {one_s * 1e6:.1f} µs, and {peer_s * 1e3:.1f} ms in Microgrids.py.")
    ratio, gain = peer_s / one_s, one_s / two_s
    return [
        report("Against Microgrids.py, on one core", f"{ratio:,.0f} ×", "≥ 1,000 ×", ratio >= 1000),
        report("Two cores against one", f"{gain:.2f} ×", "≥ 1.7 ×", gain >= 1.7),
        report(
            "  greatest difference in LCOE", f"{max(errors):.4%}", "≤ 0.5 %", max(errors) <= 0.005
        ),
    ]


def memory_target(study: Study) -> bool:
    """Hourly arrays for each design would take 70 kB apiece."""
    peaks = []
    for count in (10_000, 40_000):
        sizes = random_designs(study, count)
        tracemalloc.start()
        priced(study, sizes, 1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    each = (peaks[1] - peaks[0]) / 30_000
    return report("Memory for each further design", f"{each:,.0f} bytes", "< 2,000", each < 2000)


def search_targets() -> list[bool]:
    met = []
    for name in ("gaita-selassie", "oluundje"):
        values = _PAPERS_SEARCH | {"search.population": 200, "search.generations": 200}
        seconds, megabytes = cold_run(values, name)
        met += [
            report(
                f"NSGA-II 200 × 200 on {name}, from cold",
                f"{seconds:.1f} s",
                "aim < 5 s",
                seconds < 5,
            ),
            report("  its peak memory", f"{megabytes:.0f} MB", "aim < 500 MB", megabytes < 500),
        ]
        print(f"  The default search takes {cold_run({}, name)[0]:.1f} s from cold.")
    return met


if __name__ == "__main__":
    ouessant = Ouessant(Path(sys.argv[1]) if sys.argv[1:] else DATA)
    found = [*speed_targets(ouessant), memory_target(ouessant.study())]
    sys.exit(0 if all(found + search_targets()) else 1)
