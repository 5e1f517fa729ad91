"""The speeds that users feel, with the release beside them in the same run.

`python -m benchmarks.speed` prints every row, in about ten minutes. Name jobs to run fewer:
`sliders pages nsga2 kernel dams start`.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable, Iterator
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "0b35e4b"
_TOURED = ("kabalega", "onguati", "cascade")
"""One example of each engine."""
Rows = Iterator[tuple[str, float, str]]
"""What, its figure, and its aim. Each job runs in a process of its own, on one checkout."""


def sliders() -> Rows:
    from benchmarks import slider
    from tests.browser.driver import Visitor, chromium, dashboard

    with dashboard(Path.cwd()) as address, chromium() as browser:
        user = Visitor(browser, address, "?example=kabalega")
        during_s = slider.following_s(user, "Discount rate", 5, -3, 0.3)
        yield "Export front, during a drag (s)", during_s, "0.1"
        after_s = sorted(slider.drag_s(user, "Discount rate") for _ in range(3))[1]
        yield "Export front, the whole page after release (s)", after_s, ""
        user.context.close()
        user = Visitor(browser, address, "?example=oluundje")
        after_s = sorted(slider.drag_s(user, "Discount rate") for _ in range(3))[1]
        yield "Oluundje at a new rate, first front (s)", after_s, "0.5"


def pages() -> Rows:
    from benchmarks.pages import arrival, page_rows
    from tests.browser.driver import chromium, served

    with served(Path.cwd()) as (address, pid), chromium() as browser:
        for example in _TOURED:
            user = arrival(browser, address, example)
            seconds = [wall_s for _, wall_s, _ in page_rows(user, pid)]
            yield f"First chart in {example}, slowest page or tab (s)", max(seconds), "2"
            over = 100 * sum(wall_s > 2 for wall_s in seconds) / len(seconds)
            yield f"First chart in {example}, views over 2 s (%)", over, "0"
            user.context.close()


def nsga2() -> Rows:
    from hybrid_core import load_study, optimise

    for generations in (2, 200):  # the first compiles the kernel
        search = {"algorithm": "nsga2", "population": 200, "generations": generations}
        result = optimise(load_study("oluundje", {f"search.{k}": v for k, v in search.items()}))
    yield "NSGA-II, 200 × 200, Oluundje (s)", result.seconds, "a third"


def kernel() -> Rows:
    from benchmarks.baseline import random_designs, timed
    from benchmarks.ouessant import DATA, Ouessant

    homes = ("simulation.dispatch", "simulation.system")
    if not find_spec(f"hybrid_core.{homes[0]}"):
        homes = ("engines.supply.dispatch_run", "engines.supply.system")
    run, systems = (import_module(f"hybrid_core.{home}") for home in homes)
    case, count = Ouessant(DATA), 8192
    system, sizes = systems.build_system(case.study()), random_designs(case.study(), count)
    one = {key: values[0] for key, values in sizes.items()}
    ours_s = min(timed(lambda: run.simulate(system, sizes, threads=1))[1] for _ in range(6))
    peer_s = min(timed(lambda: case.peer(one))[1] for _ in range(12))
    yield "A design-year, times as fast as Microgrids.py", peer_s * count / ours_s, "1,500"


def dams() -> Rows:
    from benchmarks.cascade import chain
    from hybrid_core import load_study, optimise

    for what, study, aim in (
        ("Preview of ten dams", chain(10), "8"),
        ("Preview of twenty dams", chain(20), "2.46 × ten's"),
        ("The example's hourly cascade", load_study("cascade"), "half"),
    ):
        start = time.perf_counter()
        optimise(study, preview="Preview" in what)
        yield f"{what} (s)", time.perf_counter() - start, aim


def start() -> Rows:
    from benchmarks.start import first_chart_s
    from tests.browser.driver import chromium

    checkout = Path(os.environ["PYTHONPATH"].split(os.pathsep)[0])
    with chromium() as browser:  # the first start compiles bytecode
        seconds = [first_chart_s(browser, checkout) for _ in range(4)][1:]
    yield "Command to first chart (s)", sorted(seconds)[1], "5"


JOBS: dict[str, Callable[[], Rows]] = {
    job.__name__: job for job in (sliders, pages, nsga2, kernel, dams, start)
}


def measured(job: str, checkout: Path, folder: Path) -> dict[str, tuple[float, str]]:
    """The product is the checkout's, and the benchmarks are these."""
    code = f"import json, benchmarks.speed as s; print(json.dumps(list(s.JOBS[{job!r}]())))"
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (checkout, ROOT)))}
    command = [sys.executable, "-c", code]
    printed = subprocess.check_output(command, cwd=folder, env=environment, timeout=1800)
    return {what: (figure, aim) for what, figure, aim in json.loads(printed.splitlines()[-1])}


def main(jobs: list[str]) -> None:
    product = ["hybrid_core", "app.py", "pages", "assets", ".streamlit"]
    packed = subprocess.check_output(["git", "archive", RELEASE, *product], cwd=ROOT)
    with tempfile.TemporaryDirectory() as name, tarfile.open(fileobj=io.BytesIO(packed)) as files:
        folder = Path(name)
        files.extractall(folder / "release", filter="data")
        print(f"{'':<58}{RELEASE:>9}{'Now':>9}   Aim")
        for job in jobs:
            then, now = (measured(job, checkout, folder) for checkout in (folder / "release", ROOT))
            for what, (figure, aim) in now.items():
                cells = (
                    f"{f:,.{3 + (f >= 1000)}g}".replace("inf", "never")
                    for f in (then[what][0], figure)
                )
                print(f"{what:<58}{''.join(f'{cell:>9}' for cell in cells)}   {aim}", flush=True)


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(JOBS):
        sys.exit(f"{', '.join(unknown)}: no such job. Name any of {', '.join(JOBS)}.")
    main(sys.argv[1:] or list(JOBS))
