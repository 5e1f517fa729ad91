from pathlib import Path

import pytest

from hybrid_core.cli import batch, lab
from hybrid_core.common.errors import InputError
from hybrid_core.engines.front import FrontEngine

SLOW = ["search.algorithm=nsga2", "search.population=1000", "search.generations=2000"]


@pytest.mark.parametrize(
    "command",
    ["optimise", "tariff", "report -o r.pdf", "compare --processes 1", "batch sites.csv -o out"],
)
def test_a_long_search_is_announced_before_it_starts(run, monkeypatch, command):
    def start(*_, **__):
        raise InputError("Started.")

    monkeypatch.setattr(FrontEngine, "optimise", start)
    monkeypatch.setattr(lab, "compare_algorithms", start)
    monkeypatch.setattr(batch.Batch, "run", start)
    Path("sites.csv").write_text("name,hydro.net_head_m\na,300\n")
    name, *rest = command.split()
    errors = run(name, "kabalega", *rest, *(f"--set={value}" for value in SLOW))[2].splitlines()
    assert errors[-2].startswith("Warning: This search will take roughly")
    assert errors[-1] == "Started."
