import json
import re
import shlex
from pathlib import Path

import pytest

from hybrid_core import load_study, optimise
from hybrid_core.analysis.batch import sites
from hybrid_core.cli import batch_folder
from hybrid_core.engines.front import FrontEngine
from tests.cli.batches import by_hand, figures, results, write_base, write_flow
from tests.support import ROOT

OUT = Path("out")


@pytest.fixture
def batch(run, tmp_path):
    base = write_base(tmp_path, {"finance.tariff_cap_per_kwh": 0.15})

    def command(table, *more, study=base):
        Path("sites.csv").write_text(table, encoding="utf-8")
        arguments = ["sites.csv", "-o", OUT, "--processes", 1, "--json", *more]
        status, printed, errors = run("batch", study, *arguments)
        return status, printed and json.loads(printed), errors

    return command


def test_each_row_gets_its_status_and_a_bad_one_stops_no_other(batch):
    write_flow(Path("low.csv"), 1.0)
    status, summary, errors = batch(
        "name,hydro.net_head_m,hydro.capex_per_kw,river.file\n"
        "high,200,,\ntypo,2oo,,\ndear,,3000,\nlost,,,gone.csv\ndry,,,low.csv\n"
    )
    high, typo, dear, lost, dry = results(OUT)
    assert (status, summary["ok"], summary["infeasible"], summary["error"]) == (0, 2, 1, 2)
    assert figures(high) == pytest.approx(by_hand(head_m=200), rel=1e-4)
    assert figures(dry) == pytest.approx(by_hand(flow_m3s=1), rel=1e-4)
    assert (dear["status"], dear["lcoe_per_kwh"]) == ("infeasible", "")
    assert "cap of 0.15" in dear["message"]
    assert float(dear["project_lcoe_per_kwh"]) == pytest.approx(by_hand(100, 3000)[1], rel=1e-4)
    assert typo["message"].startswith('sites.csv, row 3: hydro.net_head_m: "2oo" is not a number')
    assert lost["message"].startswith("sites.csv, row 5: river.file: gone.csv does not exist")
    assert errors.splitlines() == [typo["message"], lost["message"]]


def test_a_result_is_reused_only_while_all_its_inputs_stand(batch, monkeypatch):
    table = "name,hydro.net_head_m,river.file\na,50,\nb,60,own.csv\n"
    write_flow(Path("own.csv"), 2.0)
    assert [batch(table)[1]["reused"] for _ in range(2)] == [0, 2]
    assert batch(table.replace("a,50", "a,51"))[1]["reused"] == 1
    assert figures(results(OUT)[0]) == pytest.approx(by_hand(51), rel=1e-4)

    write_flow(Path("own.csv"), 1.0)
    assert batch(table)[1]["reused"] == 1
    assert figures(results(OUT)[1]) == pytest.approx(by_hand(60, flow_m3s=1), rel=1e-4)
    write_flow(Path("base/flow.csv"), 1.5)
    assert batch(table)[1]["reused"] == 1
    assert batch(table, "--set", "hydro.capex_per_kw=900")[1]["reused"] == 0
    assert figures(results(OUT)[0]) == pytest.approx(by_hand(50, 900, 1.5), rel=1e-4)

    assert batch("name,hydro.net_head_m\nrenamed,50\n")[1]["reused"] == 1
    assert [row["name"] for row in results(OUT)] == ["renamed"]
    monkeypatch.setattr(sites, "_program", lambda: ["the next release"])
    assert batch(table)[1]["reused"] == 0


@pytest.mark.parametrize(("stop", "status"), [(KeyboardInterrupt, 130), (ZeroDivisionError, 0)])
def test_an_interruption_or_a_bug_keeps_what_is_finished(batch, monkeypatch, stop, status):
    table, search = "name,hydro.net_head_m\na,50\nb,60\n", FrontEngine.optimise

    def failing(engine, progress):
        if engine.study.components["hydro"].net_head_m == 60:
            raise stop
        return search(engine)

    with monkeypatch.context() as patch:
        patch.setattr(FrontEngine, "optimise", failing)
        assert batch(table)[0] == status
    assert [row["name"] for row in results(OUT) if row["status"] == "ok"] == ["a"]
    summary = batch(table)[1]
    assert (summary["reused"], summary["ok"]) == (1, 2)


def test_names_stay_text_in_a_spreadsheet(batch):
    batch("name,finance.currency\n=1+1,@X\n007,\n#2 Río,\n")
    assert [row["name"] for row in results(OUT)] == ["'=1+1", "007", "#2 Río"]
    assert results(OUT)[0]["currency"] == "'@X"


@pytest.mark.parametrize(
    ("example", "values"),
    [
        ("kabalega", {"ensemble.members": 2, "search.grid_steps": 4}),
        (
            "onguati",
            {"search.algorithm": "nsga2", "search.population": 20, "search.generations": 3},
        ),
        ("cascade", {"floating_pv.modules": 1000, "pv.modules": 0}),
    ],
)
def test_a_row_gives_what_optimise_gives_for_every_kind_of_study(batch, example, values):
    settings = [word for key, value in values.items() for word in ("--set", f"{key}={value}")]
    batch("name,finance.discount_rate\na,6%\n", "--preview", *settings, study=example)
    study = load_study(example, values | {"finance.discount_rate": 0.06})
    whole = optimise(study, preview=True).to_dict()
    knee, (row,) = whole.get("knee", whole), results(OUT)
    assert figures(row) == (knee["lifetime_cost"], knee["lcoe_per_kwh"])
    assert {key: float(row[key]) for key in knee["sizes"]} == knee["sizes"]
    assert "weather" in row["synthetic"]


def test_a_scenario_and_settings_lie_under_the_row(batch):
    scenario = '\n[[scenario]]\nname = "Low"\nset.hydro.net_head_m = 40\n'
    with Path("base/study.toml").open("a") as file:
        file.write(scenario)
    more = ["--scenario", "Low", "--set", "hydro.capex_per_kw=500"]
    errors = batch("name,hydro.capex_per_kw\na,700\nb,\n", *more)[2]
    for row, capex in zip(results(OUT), (700, 500), strict=True):
        assert figures(row) == pytest.approx(by_hand(40, capex), rel=1e-4)
    assert "--set hydro.capex_per_kw holds only where its cell is empty" in errors


def test_what_stops_a_whole_batch_says_why(batch, run):
    good = "name,hydro.net_head_m\na,50\n"

    def refusal(table=good, *more):
        status, _, errors = batch(table, *more)
        assert status == 2
        return errors

    assert 'Did you mean "net_head_m"' in refusal("name,hydro.net_hed_m\na,50\n")
    assert 'no column called "name"' in refusal("site,hydro.net_head_m\na,50\n")
    assert "not both" in refusal(good, "--scheduler", "unused")
    assert "would be overwritten" in run("batch", "base", OUT / "results.csv", "-o", OUT)[2]
    assert "cannot be a folder" in run("batch", "base", "sites.csv", "-o", "sites.csv")[2]
    with batch_folder.opened(OUT):
        assert "Another batch is writing" in refusal()
    (OUT / "finished.sqlite").write_text("not a database" * 100)
    assert "is damaged. Delete it" in refusal()


def test_the_manuals_table_runs(run):
    manual = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    Path("sites.csv").write_text(re.search(r"```csv\n(.*?)```", manual, re.S)[1])
    command = shlex.split(re.search(r"\$ hybrid-planner (.*)", manual)[1])
    status, printed, _ = run(*command, "--processes", 1, "--set", "ensemble.members=2")
    assert status == 0
    assert "3 ok, 0 infeasible, 0 in error" in printed
