import re
import shlex
import sys

import pytest

from hybrid_core import evaluate, load_study, optimise
from hybrid_core.cli import main
from hybrid_core.reporting.glossary import TERMS
from hybrid_core.study.scenarios import scenario_study
from tests.support import ROOT, clear_sky, flow_csv, river_flows

pytestmark = pytest.mark.slow


PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
TEXT = {page.name: page.read_text(encoding="utf-8") for page in PAGES}


def blocks(language, page="guide.md"):
    return re.findall(rf"```{language}\n(.*?)```", TEXT[page], re.S)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "flow.csv").write_bytes(flow_csv(river_flows()))
    return tmp_path


def test_the_guides_study_file_solves(folder):
    clear_sky((46.5, 8.4)).to_csv(folder / "weather.csv")
    (folder / "study.toml").write_text("\n".join(blocks("toml")))
    study = load_study("study.toml")
    assert optimise(study).knee.lcoe_per_kwh <= 0.14
    assert scenario_study(study, "Cheap money").finance.discount_rate == 0.04


@pytest.mark.slow
def test_the_mini_grid_study_solves(folder):
    (folder / "study.toml").write_text(blocks("toml", "mini-grids.md")[0])
    assert optimise(load_study("study.toml")).knee.lpsp <= 0.01


def test_the_phased_study_can_be_evaluated(folder):
    (folder / "study.toml").write_text(blocks("toml", "mini-grids.md")[0])
    study = load_study("study.toml")
    design = evaluate(load_study(study, {key: s.choices[1] for key, s in study.sizes.items()}))
    assert [phase["year"] for phase in design.expansions] == [5, 10]


def test_the_guides_python_runs(folder):
    exec(blocks("python", "commands.md")[0], {})
    assert load_study("kabalega-at-7.zip").finance.discount_rate == 0.07


@pytest.mark.parametrize("command", re.findall(r"(?m)^hybrid-planner .*", "\n".join(TEXT.values())))
def test_every_command_shown_runs(command, folder, monkeypatch):
    monkeypatch.setattr(sys, "argv", shlex.split(command))
    with pytest.raises(SystemExit) as ended:
        main()
    assert not ended.value.code


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", TEXT[page.name]):
        path = page.parent / (target or page.name)
        assert path.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", TEXT[path.name])
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_glossary_has_the_dashboards_words():
    glossary = TEXT["guide.md"].partition("## Glossary")[2]
    assert re.findall(r"(?m)^- \*\*(.*)\.\*\* (.*)", glossary) == sorted(
        TERMS.items(), key=lambda item: item[0].lower()
    )
