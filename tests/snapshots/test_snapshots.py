"""What scripts and links rely on, pinned for each example and each saved study.

These catch a change that was not meant; they do not show that a figure is right. Keys may be
added. After correcting a result, set HYBRID_PLANNER_SNAPSHOTS=write, run this file, and say in
the commit why each figure in the diff moved.
"""

import json
import os
import sys
from pathlib import Path

import pytest

import hybrid_core
from hybrid_core.cli import main
from hybrid_core.study.examples import example_paths
from tests.pages.apps import App
from tests.support import ROOT, flow_csv, river_flows

pytestmark = pytest.mark.slow

FOLDER = Path(__file__).parent
SOURCES = {name: name for name in example_paths()} | {
    f"{path.parent.name}-{path.stem}": path for path in sorted(ROOT.glob("tests/saved/format-*/*"))
}
FREE_TO_CHANGE = ("seconds", "warnings", "message", "verdict", "summary", "project_finance_notes")
"""Times and sentences: only their presence is pinned."""
NUMBERS = (int, float)
EXACT, SOLVER, HEURISTIC = 1e-6, 5e-3, None
"""Tolerances. A heuristic's path turns on a last digit, so only its keys are pinned."""


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["hybrid-planner", *map(str, arguments), "--json"])
        with pytest.raises(SystemExit) as ended:
            main()
        assert not ended.value.code, capsys.readouterr().err
        return json.loads(capsys.readouterr().out)

    return run


def trimmed(value):
    """A long list keeps its first, second and last item."""
    if isinstance(value, dict):
        return {k: None if k in FREE_TO_CHANGE else trimmed(v) for k, v in value.items()}
    if isinstance(value, list):
        return [trimmed(item) for item in (value if len(value) < 4 else [*value[:2], value[-1]])]
    return float(f"{value:.9g}") if isinstance(value, float) else value


def differences(found, pinned, tolerance, path=""):
    if isinstance(pinned, dict) and isinstance(found, dict):
        for key in pinned:
            if key in found:
                yield from differences(found[key], pinned[key], tolerance, f"{path}.{key}")
            else:
                yield f"{path}.{key} is gone"
    elif isinstance(pinned, list) and isinstance(found, list):
        if len(found) != len(pinned) and tolerance is not HEURISTIC:
            yield f"{path} has {len(found)} items, not {len(pinned)}"
        for place, pair in enumerate(zip(found, pinned, strict=False)):
            yield from differences(*pair, tolerance, f"{path}[{place}]")
    elif tolerance is not HEURISTIC:
        near = pytest.approx(pinned, tolerance, abs=1e-6) if type(pinned) in NUMBERS else pinned
        if found != near:
            yield f"{path} is {found}, not {pinned}"


def pinned(name):
    path = FOLDER / f"{name}.json"
    return json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}


def check(name, outputs):
    """`outputs` holds, by label, a value and its tolerance."""
    found = {label: trimmed(value) for label, (value, _) in outputs.items()}
    if os.environ.get("HYBRID_PLANNER_SNAPSHOTS") == "write":
        lines = (f"{json.dumps(label)}: {json.dumps(value)}" for label, value in found.items())
        (FOLDER / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
    assert pinned(name)
    assert not [
        difference
        for label, value in pinned(name).items()
        for difference in differences(found[label], value, outputs[label][1], label)
    ]


def attributes(thing):
    names = {*dir(thing), *getattr(thing, "__dataclass_fields__", ())}
    return dict.fromkeys(sorted(name for name in names if not name.startswith("_")))


@pytest.mark.parametrize("name", SOURCES)
def test_a_studys_commands_give_what_they_gave(name, command):
    source = SOURCES[name]
    study = hybrid_core.load_study(source)
    Path("sites.csv").write_text("name\nA\n")
    batch = ("batch", source, "sites.csv", "-o", "batch", "--processes", 1, "--preview")
    if study.reservoirs:
        outputs = {"optimise": (command("optimise", source, "--preview"), SOLVER)}
        return check(name, outputs | {"batch": (command(*batch), SOLVER)})

    searched = EXACT if study.search.algorithm == "exact" else HEURISTIC
    result = command("optimise", source)
    sizes = pinned(name).get("evaluate", result["knee"])["sizes"]
    fixed = [f"--set={key}={size}" for key, size in sizes.items()]
    brief = ("--set=search.population=8", "--set=search.generations=2", "--processes", 1)
    outputs = {
        "optimise": (result, searched),
        "least LCOE": (result["least_lcoe"]["lcoe_per_kwh"], 0.02),
        "evaluate": (command("evaluate", source, *fixed), EXACT),
        "tariff": (command("tariff", source, *fixed), EXACT),
        "batch": (command(*batch), searched),
        "compare": (command("compare", source, "--algorithms=de", "--seeds=1", *brief), HEURISTIC),
        "report": (command("report", source, *fixed, "--set=scenario=[]", "-o", "r.xlsx"), EXACT),
    }
    return check(name, outputs)


def test_the_other_commands_give_what_they_gave(command):
    Path("flow.csv").write_bytes(flow_csv(river_flows(2)))
    Path("table.csv").write_text("cost,energy\n1,1\n2,4\n3,5\n")
    weights = ("--minimise", "cost=1", "--maximise", "energy=2")
    outputs = {
        "examples": command("examples"),
        "new": command("new", "kabalega", "mine"),
        "inspect": command("inspect", "flow.csv", "--kind", "flow"),
        "rank": command("rank", "table.csv", *weights),
    }
    check("commands", {label: (value, EXACT) for label, value in outputs.items()})


def test_the_public_attributes_are_still_there():
    result = hybrid_core.optimise(hybrid_core.load_study("kabalega"))
    cascade = hybrid_core.optimise(hybrid_core.load_study("cascade"), preview=True)
    found = {type(x).__name__: attributes(x) for x in (result, result.knee, result.study, cascade)}
    found["package"] = dict.fromkeys(hybrid_core.__all__)
    tables = {
        "front": result.front,
        "components": result.knee.components,
        "years": result.knee.years,
        "hourly": cascade.hourly,
        "investments": cascade.investments,
    }
    found |= {label: dict.fromkeys(table.columns) for label, table in tables.items()}
    check("attributes", {label: (names, EXACT) for label, names in found.items()})


def test_the_page_addresses_are_still_there():
    kinds = ("kabalega", "onguati", "cascade")
    check("pages", {name: (dict.fromkeys(App(example=name).pages), EXACT) for name in kinds})
