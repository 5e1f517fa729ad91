"""The cascade against PyPSA, and its preview against its hourly solve.

`python -m benchmarks.cascade` runs both; `preview` or `peer` after it runs one.
`chain` uses only the public API, so that `benchmarks.speed` can run it against any checkout.
"""

import resource
import sys

from benchmarks.baseline import report, timed
from hybrid_core import Study, load_study


def chain(count: int) -> Study:
    """The example's upper dam and copies of its lower one, with a line to suit."""
    example = load_study("cascade")
    upper, lower = (dam.model_dump(exclude_none=True) for dam in example.reservoirs)
    names = [upper["name"], *(f"R{k}" for k in range(1, count))]
    dams = [(lower if k else upper) | {"name": name} for k, name in enumerate(names)]
    for dam, below in zip(dams, names[1:], strict=False):
        dam["flows_to"] = below
    line = {"grid.export_limit_kw": upper["rated_kw"] + (count - 1) * lower["rated_kw"]}
    return load_study("cascade", {"reservoir": dams, "scenario": []} | line)


def preview() -> list[bool]:
    from hybrid_core.engines.cascade import run
    from hybrid_core.engines.cascade.setup import problem_of
    from hybrid_core.reporting.cascade import words

    study = load_study("cascade")
    _, inputs_s = timed(lambda: problem_of(study))
    rough, rough_s = timed(lambda: run.preview(study))
    full, full_s = timed(lambda: run.solve_hourly(study))
    full_s += rough_s  # it starts from the preview, which it found cached
    gap, plan = rough.profit_per_year / full.profit_per_year - 1, full.plan
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    (hours,) = plan.runs
    short_mw = max(float((plan.firm_by_hour_mw(0) - hours.export_mw).max()), plan.true_firm_gap_mw)
    shut = hours.discharge_m3s < 1e-3  # an interior point is never quite 0
    shut_mw = hours.hydro_mw[shut].max()
    print(words.headline(rough), words.headline(full), sep="\n")
    print(f"Reading the flows and making the weather, once for both: {inputs_s:.1f} s")
    return [
        report("Preview, with hydro alone", f"{rough_s:.2f} s", "3 s", rough_s < 3),
        report("Every hour, with hydro alone", f"{full_s:.1f} s", "60 s", full_s < 60),
        report("Most memory", f"{megabytes:.0f} MB", "1 GB", megabytes < 1000),
        report(
            "Hourly time over the preview's",
            f"{full_s / rough_s:.1f}",
            "10",
            full_s >= 10 * rough_s,
        ),
        report("Preview's profit against the hourly", f"{gap:+.2%}", "3 %", abs(gap) < 0.03),
        report(
            "Energy with true heads",
            f"{plan.energy_error:+.3%}",
            "2 %",
            abs(plan.energy_error) < 0.02,
        ),
        report("Water balance", f"{plan.balance_error:.0e}", "1e-6", plan.balance_error < 1e-6),
        report("Firm power short, true heads too", f"{short_mw:.0e} MW", "1 kW", short_mw < 1e-3),
        report(f"Power in {shut.sum()} shut hours", f"{shut_mw:.0e} MW", "1 kW", shut_mw < 1e-3),
    ]


def peer() -> list[bool]:
    from benchmarks.cascade_peer import fixed_head_study, peer_profit_per_year
    from hybrid_core.engines.cascade import settle
    from hybrid_core.engines.cascade.setup import problem_of
    from hybrid_core.search.linear import Deadline

    study = fixed_head_study()
    problem, deadline = problem_of(study), Deadline(600)
    plan, ours_s = timed(lambda: settle.hourly(settle.preview(problem, deadline), deadline))
    profit, theirs_s = timed(lambda: peer_profit_per_year(study, problem, 600))
    gap = plan.profit_per_year / profit - 1
    print(f"A year at fixed heads, built and solved: ours {ours_s:.1f} s, PyPSA {theirs_s:.1f} s")
    return [
        report("PyPSA's time over ours", f"{theirs_s / ours_s:.1f}", "2", theirs_s >= 2 * ours_s),
        report("Our profit against PyPSA's", f"{gap:+.4%}", "0.1 %", abs(gap) < 0.001),
    ]


if __name__ == "__main__":
    parts = [part for part in (preview, peer) if part.__name__ in sys.argv or len(sys.argv) == 1]
    met = [found for part in parts for found in part()]
    sys.exit(not all(met))
