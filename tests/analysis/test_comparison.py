"""Scenarios side by side, and money in two currencies."""

import numpy as np
import pytest

from hybrid_core import evaluate, optimise
from hybrid_core.analysis import sensitivity
from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.engines import front_engine
from hybrid_core.reporting import tariff_tables, tariff_words
from hybrid_core.reporting.charts.tariff import benchmarks
from hybrid_core.study.parse import changed
from tests.support import SUNNY, hydro_study

RANGE = {"hydro.unit_flow_m3s": {"min": 1, "max": 4}, "search.grid_steps": 4}


def test_the_selected_design_is_held_under_each_scenario():
    study = hydro_study(values=RANGE | {"finance.tariff_cap_per_kwh": 0.15})
    variants = {"Now": {}, "Dry": {"river.environmental_flow_m3s": 1}, "With PV": SUNNY}
    results = {name: optimise(changed(study, values)) for name, values in variants.items()}
    table = tariff_tables.held_figures(results, evaluate(study, {"hydro.unit_flow_m3s": 4}))
    # 4 m³/s cost 3,139,200, and 784.8 kW for each m³/s that flows give 6.87 GWh a year.
    assert table.loc["Capital"].tolist()[:2] == ["3.14 million USD"] * 2
    assert table.loc["Energy a year"].tolist()[:2] == ["13.7 GWh", "6.87 GWh"]
    assert table.loc["Within the cap and limits"].tolist()[:2] == ["yes", "no"]
    assert "does not fit" in table.loc["Design", "With PV"]


@pytest.mark.parametrize(("costs", "prices"), [("EUR", "USD"), ("USD", "UGX")])
def test_a_cost_is_never_taken_from_a_price_in_another_currency(costs, prices):
    tariff = {"price_per_kwh": 0.08, "currency": prices}
    study = hydro_study(values=RANGE | {"finance.currency": costs, "tariff": tariff})
    results = {"Now": optimise(study)}
    found = TariffAnalysis(study, knee := results["Now"].knee)
    for table in tariff_tables.scenario_figures(results), tariff_tables.held_figures(results, knee):
        assert table.loc["Adoption margin", "Now"].startswith(f"none: the schedule is in {prices}")
    figures = tariff_words.tariff_figures(found) | tariff_words.finance_figures(found.statement)
    assert figures["Blended tariff"] == f"0.0800 {prices}/kWh"
    for label in ("Adoption margin", "NPV, without tax or grant", "Equity IRR (nominal)"):
        assert figures[label] == tariff_words.TWO_CURRENCIES
    assert tariff_words.returns(found.statement).startswith("No return is stated")
    json = found.to_dict()
    assert json["margin_per_kwh"] is json["npv"] is json["project_finance"]["npv"] is None
    assert np.isnan(sensitivity.outcome(study, {}, knee, margin=True)["margin_per_kwh"])
    assert front_engine(study).developers_choice() is None
    chart = benchmarks(found)
    assert chart is None or "Its blended tariff" not in [trace.name for trace in chart.data]


def test_a_currency_in_other_letters_is_the_same():
    study = hydro_study(values={"tariff": {"price_per_kwh": 0.08, "currency": "usd"}})
    assert TariffAnalysis(study, evaluate(study)).margin_per_kwh > 0
