import io
import json

import pandas as pd
import pytest
from pytest import approx

from hybrid_core import save_study
from tests.engines.cascade.cases import ALONE_FIRM_KW, ALONE_PROFIT, FLOATS, one_dam
from tests.reporting.report.cases import Page, text_of

pytestmark = pytest.mark.slow


@pytest.fixture
def study(tmp_path):
    scenario = [{"name": "Dear peak", "set": {"market.peak_price_per_mwh": 200}}]
    save_study(one_dam({"scenario": scenario}), tmp_path / "dam")
    return tmp_path / "dam" / "study.toml"


def test_optimise_prints_the_contracts_keys_for_every_hour(run, study):
    status, out, _ = run("optimise", study, "--json")
    found = json.loads(out)
    assert (status, found["preview"]) == (0, False)
    assert found["profit_per_year"] == approx(ALONE_PROFIT)
    assert found["hydro_only_profit_per_year"] == approx(ALONE_PROFIT)
    assert found["capacity_kw"] == approx({"hydro": 49_050})
    assert found["firm_kw"] == approx({"peak": ALONE_FIRM_KW, "off_peak": 0}, abs=0.1)


def test_the_examples_preview_is_marked_and_so_is_its_data(run):
    status, out, _ = run("optimise", "cascade", "--preview")
    assert status == 0
    assert all(
        text in " ".join(out.split()) for text in ("PV on reservoir A", "Preview.", "are synthetic")
    )


def test_a_scenario_and_a_reservoirs_field_can_be_set(run, study):
    options = ("--scenario", "Dear peak", "--set", "reservoir[1].inflow_share=0.5")
    _, out, _ = run("optimise", study, *options, "--preview", "--json")
    assert json.loads(out)["profit_per_year"] == approx(2 * 0.5 * ALONE_PROFIT)


def test_no_plan_is_status_3_and_bad_input_status_2(run, study):
    status, out, err = run(
        "optimise", study, "--set", "reservoir[1].environmental_flow_m3s=11", "--json"
    )
    assert (status, json.loads(out)["feasible"]) == (3, False)
    assert "cannot supply 11 m³/s" in err
    for command, message in (
        ("tariff --design=largest", "one best plan"),
        ("evaluate", "floating_pv.modules"),
    ):
        status, _, err = run(*command.split(), "cascade")
        assert status == 2
        assert message in err


def test_tariff_gives_the_added_plants_finance_or_says_why_not(run, study):
    status, out, _ = run("tariff", study, "--preview")
    assert (status, "nothing to finance" in out, "IRR" in out) == (0, True, False)
    save_study(one_dam({"floating_pv": FLOATS}), "floats.zip")
    out = run("tariff", "floats.zip", "--preview")[1]
    assert all(text in out for text in ("Equity IRR", "Revenue is what the plant adds", "Preview."))
    found = json.loads(run("tariff", "floats.zip", "--preview", "--json")[1])
    added = found["revenue_per_year"] - ALONE_PROFIT  # this dam costs nothing to run
    assert found["project_finance"]["years"][-1]["revenue"] == approx(added, rel=1e-4)


def test_at_the_time_limit_the_preview_stands_in_and_says_so(run):
    _, out, err = run("optimise", "cascade", "--set", "cascade.time_limit_s=1", "--json")
    assert json.loads(out)["preview"]
    assert "did not finish within 1 s" in err


@pytest.mark.parametrize("format", ["html", "pdf", "xlsx"])
def test_a_report_has_the_answer_and_its_audit_and_keeps_text_as_text(run, tmp_path, format):
    name = "=<u>Top</u>"
    save_study(one_dam({"floating_pv": FLOATS, "reservoir[1].name": name}), tmp_path / "dam.zip")
    status, out, _ = run("report", "dam.zip", "--preview", "-o", f"r.{format}", "--json")
    content = (tmp_path / f"r.{format}").read_bytes()
    text = text_of(content, format)
    assert status == 0
    for phrase in (
        f"10.0 MWp of floating PV on reservoir {name}",
        "Preview.",
        "SHA-256",
        "worth building",
    ):
        assert phrase in text
    assert "Equity IRR" in text
    if format == "html":
        assert "u" not in [tag for tag, _ in Page(content).tags]
    if format == "xlsx":
        revenue = pd.read_excel(io.BytesIO(content), "Hours", engine="calamine")["revenue"]
        assert len(revenue) == 8760
        assert revenue.sum() == approx(json.loads(out)["design"]["revenue_per_year"])
