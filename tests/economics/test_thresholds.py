"""A threshold, as a reader sees it, works when typed back, and one digit less does not."""

import re
from decimal import Decimal

import numpy as np
import numpy_financial as npf
import pandas as pd
import pytest

from hybrid_core import evaluate, optimise
from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.common.rounding import down, up
from hybrid_core.reporting import tables, tariff_tables, tariff_words, words
from hybrid_core.reporting.report.blocks import Table
from hybrid_core.study.parse import changed
from tests.support import SUNNY, hydro_study, river_flows

CAP = "finance.tariff_cap_per_kwh"


def quoted(text, before=""):
    """The price in a text, and the one a last significant digit below it."""
    price = Decimal(re.search(rf"{before}([\d,.]+) USD/kWh", text)[1].replace(",", ""))
    return float(price), float(price - Decimal(10) ** (price.adjusted() - 2))


def random_study(seed, values=None):
    random = np.random.default_rng(seed)
    pick, start = random.uniform, int(random.integers(6, 19))
    periods = [
        {"from_hour": start, "to_hour": start + 4, "factor": pick(1.1, 2.5)},
        {"name": "Wet", "months": [3, 4], "factor": pick(0.3, 0.9)},
    ]
    scale = [1, 130, 30_000][seed % 3]  # as in dollars, rupees or dong
    tariff = {"price_per_kwh": 0.05 * scale, "periods": periods[: seed % 4]}
    tariff |= {"indexed_share": pick(0, 1), "price_factor": random.choice([1, 0.8, 1.3])}
    if seed % 2:
        tariff |= {"term_years": int(random.integers(3, 8)), "after_term_price_per_kwh": 0.02}
    terms = {"debt_share": pick(0, 0.8), "construction_years": seed % 3, "tax_rate": pick(0, 0.4)}
    finance = {"lifetime_years": 8, "inflation_rate": pick(0, 0.1), "discount_rate": pick(0, 0.15)}
    own = {"tariff": tariff, "project_finance": terms, "finance": finance, "ensemble.members": 4}
    own["hydro.capex_per_kw"] = pick(800, 3000) * scale
    return hydro_study(river_flows(4), SUNNY | own | (values or {}))


def analysed(study, values=None):
    study = changed(study, values or {})
    return TariffAnalysis(study, evaluate(study))


@pytest.mark.parametrize("seed", range(16))
def test_the_break_even_price_and_the_target_tariff(seed):
    study = random_study(seed)
    found = analysed(study)

    def paid(price):
        return analysed(study, {"tariff.price_per_kwh": price})

    assert paid(found.break_even_per_kwh).margin_per_kwh == 0
    enough, short = quoted(tariff_words.tariff_figures(found)["Break-even contract price"])
    assert paid(short).margin_per_kwh < 0 <= paid(enough).margin_per_kwh

    enough, short = quoted(tariff_words.returns(found.statement))
    poor, rich = paid(short).statement, paid(enough).statement
    assert npf.npv(0.15, poor.table["equity_flow"]) < 0 <= npf.npv(0.15, rich.table["equity_flow"])
    # Debt that outlasts the contract gives some of these owners two IRRs.
    assert "several IRRs" in tariff_words.returns(rich) or rich.equity_irr >= 0.15
    table = tariff_words.finance_figures(found.statement)
    assert quoted(table["Tariff for the target return"])[0] == enough

    enough, short = quoted(words.headline(study, found.design), "breaks even at ")
    assert analysed(study, {CAP: enough}).design.feasible
    assert not analysed(study, {CAP: short}).design.feasible


@pytest.mark.parametrize("seed", range(6))
def test_the_lowest_cap(seed):
    values = {"hydro.unit_flow_m3s": {"min": 0.5, "max": 4}, "search.grid_steps": 6, CAP: 1e-3}
    study = random_study(seed, values | {"search.energy_basis": ["mean", "p90"][seed % 2]})
    results = {"Now": optimise(study)}
    table = tariff_tables.scenario_figures(results)
    for text in (table.loc["Lowest cap that works", "Now"], tariff_words.lowest_caps(results)):
        enough, short = quoted(text)
        assert optimise(changed(study, {CAP: enough})).knee is not None
        assert optimise(changed(study, {CAP: short})).knee is None
    enough, _ = quoted(results["Now"].message, "would work is ")
    assert optimise(changed(study, {CAP: enough})).knee is not None


def test_a_peak_lowers_the_break_even_price_by_hand():
    # A steady plant earns 1.5 times the price in 4 hours of 24.
    peak = {"price_per_kwh": 0.1, "periods": [{"from_hour": 18, "to_hour": 22, "factor": 1.5}]}
    found = analysed(hydro_study(values={"tariff": peak}))
    assert found.break_even_per_kwh == pytest.approx(found.project.lcoe_per_kwh * 24 / 26)


def test_rounding_goes_one_way_and_ignores_a_floats_noise():
    assert [up(v) for v in (0.10101, 0.1 + 0.2, 1234.5, 0.9991, 0)] == [0.102, 0.3, 1240, 1, 0]
    assert [down(v) for v in (0.10199, 0.7 + 0.1, 1239, -1.001)] == [0.101, 0.8, 1230, -1.01]


@pytest.mark.parametrize("seed", range(6))
def test_an_lcoe_is_rounded_one_way_wherever_it_is_printed(seed):
    study = random_study(3 * seed)
    found = analysed(study)
    lcoe = quoted(words.headline(study, found.design), "breaks even at ")[0]
    assert quoted(tariff_words.tariff_figures(found)["LCOE"])[0] == lcoe
    assert float(re.search(r"an LCOE of ([\d.]+)", tariff_words.verdict(found))[1]) == lcoe
    table = tables.rounded_text(tables.named_designs(study, {"It": found.design}))
    assert float(table.loc["It", "LCOE (USD/kWh)"]) == lcoe


def test_a_tables_thresholds_round_their_own_way_and_keep_their_values():
    table = pd.DataFrame({"price": [0.2761, 0.1 + 0.2], "km": [4.879, np.nan], "other": 0.2761})
    tables.mark_threshold(tables.mark_threshold(table, "price", up=True), "km", up=False)
    shown = [row[1:] for row in Table("", table).rows[1:]]
    assert shown == [["0.277", "4.87", "0.276"], ["0.300", "–", "0.276"]]
    assert table["price"][0] == 0.2761


def test_a_price_says_whether_it_is_flat_or_comes_before_the_schedules_factors():
    periods = [{"from_hour": 18, "to_hour": 22, "factor": 1.5}]
    for terms, said in (
        ({}, "A tariff of"),
        ({"price_factor": 1.2}, "before the price factor"),
        ({"periods": periods}, "before the peak"),
    ):
        found = analysed(hydro_study(values={"tariff": {"price_per_kwh": 0.1} | terms}))
        assert said in tariff_words.returns(found.statement, found.schedule)
        assert ("flat price" in words.headline(found.study, found.design)) == ("periods" in terms)


def test_the_studys_own_lowest_cap_comes_before_the_scenarios_range():
    costs = {"Own": 2000, "Cheap": 1000, "Dear": 3000}
    results = {n: optimise(hydro_study(values={"hydro.capex_per_kw": c})) for n, c in costs.items()}
    text = tariff_words.lowest_caps(results)
    assert quoted(text)[0] == up(results["Own"].knee.lcoe_per_kwh)
    assert text.index('"Own"') < text.index("(Cheap)") < text.index("(Dear)")
