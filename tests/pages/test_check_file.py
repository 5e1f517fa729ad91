"""The station and the time column are chosen alike on a page, in a study and for `inspect`."""

import json

import pandas as pd
import pytest

from hybrid_core import load_study
from hybrid_core.inputs.sources import study_record
from tests.cli.conftest import run  # noqa: F401
from tests.pages.apps import App

FLOWS = "station,checked,measured,flow_m3s\n" + "".join(
    f"{station},{day + pd.Timedelta(days=900):%F},{day:%F},{flow}\n"
    for station, flow in ((23057140, 4.5), (11111111, 9))
    for day in pd.date_range("2019-01-01", "2019-12-31")
)


def test_a_page_asks_for_each():
    app = App("check_file").upload("Data file", "flow.csv", FLOWS.encode())
    app.set("upload:check:flow:1:station", "23057140")
    app.set("upload:check:flow:1:time_column", "measured")
    assert "4.5" in app.texts("markdown")
    assert app.at.session_state["checked"]["flow"].values.index[0].year == 2019


def test_a_study_and_inspect_take_each(run, tmp_path):  # noqa: F811
    (tmp_path / "flow.csv").write_text(FLOWS)
    answers = ("--set", "station=23057140", "--set", "time_column=measured")
    found = json.loads(run("inspect", "flow.csv", "--kind", "flow", "--json", *answers)[1])
    assert (found["start"], found["mean_flow_m3s"]) == ("2019-01-01", 4.5)
    (tmp_path / "study.toml").write_text(
        '[river]\nfile = "flow.csv"\nstation = "11111111"\ntime_column = "measured"\n'
        "[hydro]\nnet_head_m = 50\nunit_flow_m3s = 1\n"
    )
    flows = study_record(load_study(tmp_path / "study.toml"), "river").values
    assert (flows.index[0].year, flows.mean()) == (2019, pytest.approx(9))
