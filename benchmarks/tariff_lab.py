"""The cap × discount rate map, and Kabalega behind an export limit and a ramp limit."""

import sys

import numpy as np

from benchmarks.baseline import HourlyBaseline, random_designs, report, timed
from benchmarks.kabalega import cold_run
from hybrid_core import evaluate, load_study, optimise
from hybrid_core.engines.export import sequence
from hybrid_core.engines.export.cap_map import cap_rate_map
from hybrid_core.engines.export.engine import ExportEngine

LIMITED: dict[str, object] = {"grid.export_limit_kw": 12_000, "grid.ramp_limit_kw_per_h": 1500}


def map_targets() -> list[bool]:
    optimise(load_study("kabalega"))  # imports and the weather are not what is being timed
    rates, caps = np.linspace(0.03, 0.15, 25), np.linspace(0.05, 0.17, 25)
    # A new head means a new simulation; a new rate means only new prices.
    heads = [load_study("kabalega", {"hydro.net_head_m": 330 + n}) for n in range(6)]
    search_s = np.median([timed(lambda s=s: optimise(s))[1] for s in heads[:3]])  # type: ignore[misc]
    map_s = np.median([timed(lambda s=s: cap_rate_map(s, rates, caps))[1] for s in heads[3:]])  # type: ignore[misc]
    repriced_s = np.median([timed(lambda: optimise(heads[-1]))[1] for _ in range(9)])
    remapped_s = np.median(
        [timed(lambda: cap_rate_map(heads[-1], rates, caps))[1] for _ in range(9)]
    )
    return [
        report(what, f"{ratio:.1f} ×", "< 5 ×", ratio < 5)
        for what, ratio in (
            ("A 25 × 25 map against one search, both simulating", map_s / search_s),
            ("  and both re-pricing stored energies", remapped_s / repriced_s),
        )
    ]


def ramp_targets() -> list[bool]:
    study = load_study("kabalega", LIMITED)
    sizes, baseline = random_designs(study, 256), HourlyBaseline(study)
    evaluate(study, {key: size.low for key, size in study.sizes.items()})  # compiles the kernel
    seconds, megabytes = cold_run(LIMITED)
    sequence.THREADS = 1
    ours, ours_s = timed(lambda: ExportEngine(study).appraise(sizes).ledger.discounted_energy_kwh)
    sample = [{key: values[row] for key, values in sizes.items()} for row in range(10)]
    theirs, theirs_s = timed(lambda: np.array([baseline.discounted_kwh(one) for one in sample]))
    ratio, error = (theirs_s / 10) / (ours_s / 256), np.abs(ours[:10] / theirs - 1).max()
    rough = np.abs(
        ExportEngine(study).appraise(sizes, rough=True).ledger.discounted_energy_kwh / ours - 1
    ).max()
    print(
        f"A design-year takes {ours_s / 256 / 2500 * 1e6:.1f} µs. Sampled years err by {rough:.3%}."
    )
    return [
        report(
            "A design-year against hour-by-hour NumPy, on one core",
            f"{ratio:.0f} ×",
            "≥ 30 ×",
            ratio >= 30,
        ),
        report("  greatest difference in ten designs", f"{error:.4%}", "≤ 0.01 %", error <= 1e-4),
        report(
            "The whole search from a cold start", f"{seconds:.1f} s", "aim < 15 s", seconds < 15
        ),
        report("  its peak memory", f"{megabytes:.0f} MB", "aim < 1,000 MB", megabytes < 1000),
    ]


if __name__ == "__main__":
    sys.exit(0 if all(map_targets() + ramp_targets()) else 1)
