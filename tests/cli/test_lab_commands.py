import json

import pytest

pytestmark = pytest.mark.slow


SMALL = ["search.population=8", "search.generations=3", "ensemble.members=3", "search.grid_steps=9"]
STUDY = ["kabalega", *(word for setting in SMALL for word in ("--set", setting))]


def without_times(printed):
    return json.loads(printed, object_hook=lambda found: found | {"seconds": 0})


def test_compare_gives_the_same_on_two_processes_as_on_one(run):
    command = ["compare", *STUDY, "--algorithms", "nsga2, PSO", "--seeds", 2, "--json"]
    status, alone, _ = run(*command, "--processes", 1)
    assert status == 0
    assert without_times(alone) == without_times(run(*command, "--processes", 2)[1])
    found = json.loads(alone)["algorithms"]
    assert [len(found[name]["runs"]) for name in ("nsga2", "pso")] == [2, 2]
    assert found["pso"]["hypervolume_share"] is None
    assert 0 < found["nsga2"]["hypervolume_share"] < 1.05


def test_compare_prints_whole_words_and_fails_by_the_contract(run):
    status, text, _ = run("compare", *STUDY, "--members", 2, "--processes", 1)
    assert status == 0 and "MOEA/D" in text and "…" not in text
    assert run("compare", *STUDY, "--set", "finance.tariff_cap_per_kwh=0.01")[0] == 3
    assert run("compare", *STUDY, "--algorithms", "exact")[0] == 2
    assert run("compare", *STUDY, "--seeds", 2, "--members", 2)[0] == 2
    assert run("compare", "cascade")[0] == 2


def test_each_member_is_optimised(run):
    each = ["optimise", *STUDY, "--each-member", "--processes", 1]
    knees = json.loads(run(*each, "--json")[1])["knees"]
    second = json.loads(run("optimise", *STUDY, "--set", "ensemble.member=2", "--json")[1])["knee"]
    assert [knee["member"] for knee in knees] == [1, 2, 3]
    assert knees[1]["pv.modules"] == second["sizes"]["pv.modules"]
    assert "each of the 3 members" in run(*each)[1]
    assert run(*each, "--set", "finance.tariff_cap_per_kwh=0.01")[0] == 3
    assert "--each-member" in run("optimise", *STUDY, "--processes", 2)[2]
