"""The paper's whole problem: 100 members × 25 years × 8,760 hours, and NSGA-II 100 × 200."""

import json
import subprocess
import sys

import moocore
import numpy as np

from benchmarks.baseline import HourlyBaseline, random_designs, report, timed
from hybrid_core import Result, load_study
from hybrid_core.common.arrays import Array
from hybrid_core.engines import front_engine
from hybrid_core.engines.export.engine import ExportEngine

_COLD_RUN = """
import json, sys, time
start = time.perf_counter()
import hybrid_core
hybrid_core.optimise(hybrid_core.load_study(sys.argv[2], json.loads(sys.argv[1])))
seconds = time.perf_counter() - start
peak = [line for line in open("/proc/self/status") if line.startswith("VmHWM")]
print(json.dumps([seconds, int(peak[0].split()[1]) / 1024]))
"""


def cold_run(values: dict[str, object], example: str = "kabalega") -> tuple[float, float]:
    """Seconds and peak MB for a search in a new process, imports and ensemble included."""
    command = [sys.executable, "-c", _COLD_RUN, json.dumps(values), example]
    seconds, megabytes = json.loads(subprocess.check_output(command, timeout=300))
    return seconds, megabytes


def objectives(result: Result) -> Array:
    return result.front[["lifetime_cost", "discounted_energy_kwh"]].to_numpy() * [1, -1]


def main() -> int:
    seconds, megabytes = cold_run({})
    met = [
        report("Exact front from a cold start", f"{seconds:.2f} s", "aim < 3 s", seconds < 3),
        report("  its peak memory", f"{megabytes:.0f} MB", "aim < 1,000 MB", megabytes < 1000),
    ]

    study = load_study("kabalega")
    exact = objectives(front_engine(study).optimise())
    # Random designs share no hydro size, so nothing is reused between them.
    sizes, appraise, baseline = (
        random_designs(study, 20_000),
        ExportEngine(study).appraise,
        HourlyBaseline(study),
    )
    batches = [
        {key: values[at : at + 100] for key, values in sizes.items()}
        for at in range(0, 20_000, 100)
    ]
    ours, ours_s = timed(
        lambda: np.concatenate([appraise(batch).ledger.discounted_energy_kwh for batch in batches])
    )
    sample = [{key: values[row] for key, values in sizes.items()} for row in range(10)]
    theirs, theirs_s = timed(lambda: np.array([baseline.discounted_kwh(one) for one in sample]))
    ratio, error = (theirs_s / 10) / (ours_s / 20_000), np.abs(ours[:10] / theirs - 1).max()
    print(
        f"A design takes {ours_s / 20_000 * 1e6:.0f} µs, "
        f"and {theirs_s / 10 * 1e3:.0f} ms hour by hour."
    )
    met += [
        report(
            "Evaluation against hour-by-hour NumPy", f"{ratio:,.0f} ×", "≥ 1,000 ×", ratio >= 1000
        ),
        report("  greatest difference in ten designs", f"{error:.5%}", "≤ 0.01 %", error <= 1e-4),
    ]

    reference = exact.max(axis=0) + 0.1 * np.ptp(exact, axis=0)
    runs = [
        front_engine(load_study(study, {"search.algorithm": "nsga2", "search.seed": s})).optimise()
        for s in (1, 2, 3)
    ]
    volume = min(moocore.hypervolume(objectives(run), ref=reference) for run in runs)
    share = volume / moocore.hypervolume(exact, ref=reference)
    print(f"NSGA-II takes {np.median([run.seconds for run in runs]):.1f} s.")
    met.append(
        report(
            "NSGA-II's share of the exact hypervolume, worst of 3 seeds",
            f"{share:.2%}",
            "≥ 98.5 %",
            share >= 0.985,
        )
    )
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
