"""Figures that stand side by side say what they assume, and agree."""

import re
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from hybrid_core import evaluate, optimise
from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.engines.cautions import life_cautions
from hybrid_core.reporting import advice, cost_plus, tables, tariff_words, words
from hybrid_core.reporting.inputs import input_label
from hybrid_core.reporting.presenter import front_presenter
from tests.support import SUNNY, hydro_study, load_study_of

PRICED = {"tariff.price_per_kwh": 0.12, "finance.inflation_rate": 0.04}


def leading_texts(values):
    study = hydro_study(1.0, PRICED | values)
    result = optimise(study)
    found = TariffAnalysis(study, result.knee)
    returns = tariff_words.returns(found.statement, found.schedule)
    lead = advice.lead(result, result.knee)
    return f"{lead.sentence} {lead.advice}", returns, tariff_words.verdict(found)


@pytest.mark.parametrize(
    ("terms", "said"),
    [
        ({}, 'follows inflation ("Indexed share" is 100 %)'),
        ({"tariff.indexed_share": 0}, 'is fixed in money ("Indexed share" is 0 %)'),
        ({"tariff.indexed_share": 0.3}, 'follows inflation in part ("Indexed share" is 30 %)'),
        ({"tariff.indexed_years": 1}, "follows inflation for 1 year ("),
        ({"tariff.indexed_share": 0, "tariff.escalation_rate": 0.02}, "only its escalator"),
    ],
)
def test_with_inflation_each_price_says_whether_it_rises(terms, said):
    advised, returns, verdict = leading_texts(terms | {"cost_plus.name": "Ours"})
    assert said in advised
    assert said in returns
    assert re.search(r"cost-plus tariff of \S+ USD/kWh, fixed in money", advised)
    assert "year-0 prices, which follow inflation of 4 % a year" in verdict


def test_with_no_inflation_nothing_is_said_of_it():
    assert not re.search(
        "inflation|Indexed", " ".join(leading_texts({"finance.inflation_rate": 0}))
    )


@pytest.mark.parametrize(
    ("tariffs", "said"),
    [
        ([6, 5, 4, 3], "from 6.00 in year 1 to 3.00 in year 4."),
        ([6, 3.5, 4, 7], "from 6.00 in year 1 to 3.50 in year 2, then to 7.00 in year 4."),
        ([6, 9, 2, 5], "to 9.00 in year 2, then to 2.00 in year 3, then to 5.00 in year 4."),
    ],
)
def test_the_cost_plus_headline_hides_no_dip_or_peak(tariffs, said):
    study = hydro_study(1.0, {"cost_plus.name": "Ours", "finance.lifetime_years": 4})
    filing = TariffAnalysis(study, evaluate(study)).cost_plus
    filing.table["tariff_per_kwh"] = tariffs
    assert cost_plus.headline(filing).endswith(said)


@pytest.mark.parametrize(
    ("years", "own", "warned"), [(40, {}, True), (30, {}, False), (40, {"life_years": 40}, False)]
)
def test_pv_that_merely_follows_a_long_project_is_warned_of(years, own, warned):
    values = {"finance.lifetime_years": years, "pv": {"modules": 10} | own}
    found = life_cautions(hydro_study(1.0, SUNNY | values))
    assert [text.split()[0] for text in found] == ["pv.life_years"] * warned


def test_the_p90_lcoe_is_rounded_up_in_the_table_as_in_the_headline():
    study = hydro_study()
    spread = TariffAnalysis(study, evaluate(study)).spread
    spread = replace(spread, lcoe_per_kwh=np.full_like(spread.lcoe_per_kwh, 4.221))
    presenter = front_presenter(study)
    assert "at most 4.23 " in presenter.risk_headline(spread)
    assert tables.rounded_text(presenter.exceedance(spread)).loc["P90"].iloc[-1] == "4.23"


def test_the_regulators_terms_are_not_labelled_as_the_owners():
    study = hydro_study(1.0, {"cost_plus.name": "Ours"})
    labels = [
        input_label(study, f"{table}.{name}", unit=False)
        for table in ("project_finance", "cost_plus")
        for name in type(getattr(study, table)).model_fields
    ]
    assert {"Interest rate", "Cost-plus interest rate"} <= set(labels)
    assert len(set(labels)) == len(labels)


def test_nearly_as_good_gives_a_battery_in_the_unit_of_its_slider():
    study = load_study_of({"diesel.rated_kw": 10, "battery.capacity_kwh": {"min": 0, "max": 900}})
    ends = {"battery.capacity_kwh": [200, 600], "battery.capacity_kw": [100, 300]}
    near = pd.DataFrame(ends | {"diesel.capacity_kw": 10, "lcoe_per_kwh": 0.3})
    near = pd.concat([near] * 5)
    result = SimpleNamespace(study=study, front=near, near_knee=near, knee_is_weak=False)
    assert "100–300 kW of battery (200–600 kWh)" in words.knee_note(result)
