import base64
import json
import math
from threading import Event

import numpy as np
import pytest

from hybrid_core.analysis.batch import sites
from hybrid_core.analysis.batch.results import read_results, results_table
from hybrid_core.analysis.portfolio import portfolio_of
from hybrid_core.reporting.tables import to_csv
from hybrid_core.study.files import DataFile
from hybrid_core.study.save import pack
from tests.cli.batches import by_hand, write_flow
from tests.pages.apps import App
from tests.support import flow_csv, hydro_study

pytestmark = pytest.mark.slow


RESULTS = b"""\
name,status,message,currency,tariff_cap_per_kwh,project_lcoe_per_kwh,project_annual_energy_kwh,rows_in_table
Mid,ok,,USD,0.1,0.08,3000000,6
Dear,infeasible,Over the cap.,USD,0.1,0.15,1000000,6
'=<b>Low,ok,,USD,0.1,0.05,2000000,6
Abroad,ok,,EUR,0.1,0.01,9000000,6
,error,It has no name.,,,,,6
"""


def numbers(values):
    if isinstance(values, dict):
        return np.frombuffer(base64.b64decode(values["bdata"]), values["dtype"]).tolist()
    return values


def finished(app):
    if job := app.at.session_state["portfolio"].job:
        job.outcome.result(timeout=60)
    return app.run()


@pytest.fixture
def app():
    study = pack(hydro_study(values={"finance.tariff_cap_per_kwh": 0.1}))
    return App("portfolio").upload("A saved study", "plain.zip", study)


def test_it_opens_on_an_example_that_is_labelled_synthetic(app):
    assert "A synthetic example" in app.texts("caption")
    assert "Supply curve (synthetic flow and weather)" in app.texts("markdown")
    assert all(name in app.charts[0] for name in ("Meets the cap", "Misses the cap", "Cap, 0.11"))
    assert len(app.at.table[0].value) == 10


def test_results_are_ranked_and_stacked_against_the_cap(app):
    app.upload("A batch's results", "results.csv", RESULTS)
    assert (
        "2 of 5 sites meet the cap of 0.1 USD/kWh and together give 5.00 GWh a year. "
        "The cheapest is =<b>Low, at 0.0500 USD/kWh."
    ) in app.texts("markdown")
    meets, misses, cap = json.loads(app.charts[0])["data"]
    assert [numbers(meets[key]) for key in ("x", "width", "y")] == [[1, 3.5], [2, 3], [0.05, 0.08]]
    assert [numbers(misses[key]) for key in ("x", "width", "y")] == [[5.5], [1], [0.15]]
    assert (cap["x"], cap["y"]) == ([0, 6], [0.1, 0.1])
    assert meets["hovertext"][0] == "=&lt;b&gt;Low"
    assert "Abroad: Its money is not in USD" in app.texts("markdown")
    assert "it has 5 of 6 sites" in app.texts("warning")

    app.upload("A batch's results", "other.csv", RESULTS.replace(b"0.08", b"cheap"))
    assert 'other.csv, row 2: "cheap" in project_lcoe_per_kwh is not' in app.texts("error")
    assert "From results.csv" in app.texts("caption")


def test_results_without_steps_can_be_read_at_another_cap_with_a_warning(app):
    app.upload("A batch's results", "results.csv", RESULTS).set("portfolio_cap", "0,2")
    assert "3 of 5 sites meet the cap of 0.2 USD/kWh and together give 6.00" in app.texts(
        "markdown"
    )
    assert "one design each for 3 sites" in app.texts("warning")
    assert "Give a number above 0" in app.set("portfolio_cap", "low").texts("error")


def test_a_table_runs_on_uploaded_files_and_never_on_the_servers(app, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_flow(tmp_path / "private.csv", 2.0)
    table = (
        "name,river.file,river\nwet,flow.csv,\ndry,low.csv,\nnear,private.csv,\n"
        f"far,{tmp_path / 'private.csv'},\nwhole,,{{file = 'private.csv'}}\n"
    )
    app.upload("Table of sites", "sites.csv", table.encode())
    app.widget("portfolio_files").set_value([("low.csv", flow_csv([1.0] * 365), "text/csv")])
    finished(app.press("Run"))
    assert f"The cheapest is wet, at {by_hand()[1]:.4f}" in app.texts("markdown")
    assert app.at.table[0].value.index.tolist() == ["wet", "dry"]
    assert app.texts("markdown").count('"private.csv" was not uploaded') == 2
    assert "has a folder" in app.texts("markdown")

    saved = to_csv(results_table(app.at.session_state["portfolio"].batch))
    ranked = portfolio_of(read_results(DataFile("results.csv", saved))).ranked
    expected = [by_hand()[1], by_hand(flow_m3s=1)[1]]
    assert ranked["lcoe_per_kwh"].tolist() == pytest.approx(expected, rel=1e-4)

    app.space.set({"hydro.capex_per_kw": 500})
    assert "The study has changed" in app.run().texts("warning")
    finished(app.press("Run"))
    assert f"at {math.ceil(1e4 * by_hand(capex_per_kw=500)[1]) / 1e4:.4f}" in app.texts("markdown")


def test_a_cancelled_run_keeps_its_sites_and_goes_on_from_there(app, monkeypatch):
    heads, reached, solve = [], Event(), sites.outcome_of

    def stalling_once(study, preview, progress):
        heads.append(study.components["hydro"].net_head_m)
        while heads == [50, 60]:
            reached.set()
            progress(0)
            Event().wait(0.01)
        return solve(study)

    monkeypatch.setattr(sites, "outcome_of", stalling_once)
    app.upload("Table of sites", "sites.csv", b"name,hydro.net_head_m\na,50\nb,60\n").press("Run")
    assert reached.wait(60)
    assert "it has 1 of 2 sites" in app.run().press("Cancel").texts("warning")
    assert "2 of 2 sites meet" in finished(app.press("Run")).texts("markdown")
    assert heads == [50, 60, 60]


def test_a_table_too_long_for_the_page_is_refused(app):
    table = "name\n" + "".join(f"site {n}\n" for n in range(201))
    app.upload("Table of sites", "sites.csv", table.encode()).press("Run")
    assert "201 rows, and the limit here is 200" in app.texts("error")
