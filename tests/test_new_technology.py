"""Follow docs/adding-a-technology.md in a copy of the project."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.slow


_ON_THE_PAGES = """
from hybrid_core import load_study, optimise
from hybrid_core.reporting.report import build_report
from tests.pages.apps import App


def test_the_pages_and_a_report_show_it():
    app = App("plant", example="onguati").press("Add flywheel")
    app.set("flywheel.wheels.min", 1).go("design")
    assert "of flywheel" in app.texts("markdown")
    stored = {"flywheel.wheels": 50, "grid.export_limit_kw": 6000, "search.grid_steps": 3}
    stored |= {"ensemble.members": 1, "finance.tariff_cap_per_kwh": 1}
    study = load_study("kabalega", stored)
    assert b"Flywheel" in build_report(study, optimise(study).knee, "html", "")
"""


def test_one_file_one_line_and_one_test_add_a_technology(tmp_path):
    page = (ROOT / "docs" / "adding-a-technology.md").read_text(encoding="utf-8")
    for name in ("hybrid_core", "pages", "assets", "tests", ".streamlit"):
        shutil.copytree(ROOT / name, tmp_path / name)
    for name in ("app.py", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)

    files = re.findall(r"Write `(\S+)`.*?```python\n(.*?)```", page, re.S)
    for name, text in [*files, ("tests/test_shown.py", _ON_THE_PAGES)]:
        (tmp_path / name).write_text(text, encoding="utf-8")
    line, register = re.search(r"```text\n(.*?)```", page, re.S)[1], "components/__init__.py"
    listed = (ROOT / "hybrid_core" / register).read_text().replace("):\n", f"{line}):\n")
    (tmp_path / "hybrid_core" / register).write_text(listed)

    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", files[1][0], "tests/test_shown.py"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert "3 passed" in done.stdout, done.stdout + done.stderr
