import re
from pathlib import Path

from pytest import approx

import hybrid_core
from hybrid_core.reporting.cascade.tables import account

_ASKS = re.compile(r"study\.load is None|(if|or) (\w+\.)*study\.load\b|engine(_name)? (==|!=|in)")


def test_no_report_or_command_asks_which_engine_a_study_has():
    root = Path(hybrid_core.__file__).parent
    files = [*root.glob("reporting/**/*.py"), *root.glob("cli/*.py")]
    assert len(files) > 50
    assert [file.name for file in files if _ASKS.search(file.read_text("utf-8"))] == []


def test_a_cascades_lines_add_up_to_its_profit():
    table = account(hybrid_core.optimise(hybrid_core.load_study("cascade"), preview=True))
    *lines, profit = table.iloc[:, -1]
    assert min(lines) < 0
    assert sum(lines) == approx(profit)
