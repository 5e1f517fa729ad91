"""The recommended design, against hand calculations, and the words that lead with it."""

import json
import pickle

import numpy as np
import pytest

from hybrid_core import evaluate, optimise
from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.engines import front_engine
from hybrid_core.reporting import advice, spell, tables, tariff_words, words
from hybrid_core.reporting.presenter import presenter_for
from hybrid_core.reporting.report import build_report
from tests.reporting.report.cases import Page
from tests.support import KW_PER_M3S, SUNNY, hydro_study, load_study_of

# Flow is even over 0..4 m³/s, so one more kW at q runs 1 − q/4 of the time, and a plant of q
# runs 1 − q/8. Each kW costs 1,040 over two undiscounted years, of 17,520 hours.
RIVER = {
    "hydro.unit_flow_m3s": {"min": 0.5, "max": 4},
    "hydro.min_flow_fraction": 0,
    "finance.discount_rate": 0,
}
FLOW = "hydro.unit_flow_m3s"
PRICED = {"tariff.price_per_kwh": 0.12}
BEST_M3S = 4 * (1 - 1040 / (17_520 * 0.12))
DIESEL = {"diesel.rated_kw": {"min": 1, "max": 20}, "search.algorithm": "exact"}


def solved(values):
    return optimise(hydro_study(np.linspace(0, 4, 365), RIVER | values))


def lead(result):
    return advice.lead(result, tables.design_in(result, "recommended"))


@pytest.mark.parametrize(
    "search",
    [
        {},
        {"objectives": ["lcoe"]},
        {"algorithm": "zoom"},
        pytest.param({"algorithm": "pso", "population": 8}, marks=pytest.mark.slow),
    ],
)
def test_under_a_schedule_it_builds_until_the_next_kw_stops_paying(search):
    result = solved(PRICED | {"search": search})
    assert result.recommended.sizes[FLOW] == pytest.approx(BEST_M3S, abs=0.04)
    npv = KW_PER_M3S * BEST_M3S * (0.12 * 17_520 * (1 - BEST_M3S / 8) - 1040)
    assert TariffAnalysis(result.study, result.recommended).npv == pytest.approx(npv, rel=3e-3)
    assert lead(result).sentence.startswith("Build ")
    assert "best NPV" in lead(result).advice
    assert not lead(result).limits


def test_price_periods_count_in_the_advice():
    # Half the hours at 0.06 and half at three times that are worth a flat 0.12.
    peak = {"from_hour": 0, "to_hour": 12, "factor": 3}
    result = solved({"tariff": {"price_per_kwh": 0.06, "periods": [peak]}})
    assert result.recommended.sizes[FLOW] == pytest.approx(BEST_M3S, abs=0.04)


def test_when_none_pays_it_names_the_lowest_price_that_does():
    result = solved({"tariff.price_per_kwh": 0.05})
    assert result.recommended is None
    assert json.loads(json.dumps(result.to_dict()))["recommended"] is None
    # The smallest plant needs 1,040 / (17,520 × (1 − 0.5 / 8)) = 0.06332.
    assert lead(result).sentence.endswith("the lowest price that works is 0.0634 USD/kWh.")
    assert "0.5 m³/s" in lead(result).advice
    assert solved({"tariff.price_per_kwh": 0.0634}).recommended is not None
    assert solved({"tariff.price_per_kwh": 0.0632}).recommended is None
    design, failure = presenter_for(result.study).choose("recommended", lambda: result)
    assert (design.sizes[FLOW], failure) == (0.5, lead(result).sentence)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_no_design_beats_the_recommended_one_and_no_loss_is_built(seed):
    random = np.random.default_rng(seed)
    rates = [
        {"technology": kind, "price_per_kwh": random.uniform(0.1, 0.5)} for kind in ("hydro", "pv")
    ]
    terms = {
        "rates": rates,
        "indexed_share": 0.5,
        "term_years": 1,
        "after_term_price_per_kwh": 0.02,
    }
    values = SUNNY | {"pv.modules": {"min": 0, "max": 2000}, "search.grid_steps": 3}
    result = solved(values | {"tariff": terms, "finance.inflation_rate": 0.1})
    sizes = front_engine(result.study).grid().sizes
    rows = (dict(zip(sizes, row, strict=True)) for row in zip(*sizes.values(), strict=True))
    found = [TariffAnalysis(result.study, evaluate(result.study, row)) for row in rows]
    best = max(found, key=lambda analysis: analysis.npv)
    advised = result.recommended and result.recommended.sizes
    assert advised == (best.design.sizes if best.npv >= 0 else None)
    told = [a for a in found if "Build" in " ".join(advice.lead(result, a.design)[:2])]
    assert told == ([best] if best.npv >= 0 else [])


@pytest.mark.parametrize(("cap", "warned"), [(0.11, True), (0.12, False)])
def test_a_price_above_the_cap_is_said_to_be(cap, warned):
    study = hydro_study(values=PRICED | {"finance.tariff_cap_per_kwh": cap})
    verdict = tariff_words.verdict(TariffAnalysis(study, evaluate(study)))
    assert ("price of 0.120 USD/kWh is above the tariff cap" in verdict) == warned


def test_with_only_a_cap_it_is_the_knee_and_with_neither_the_least_lcoe():
    capped, free = solved({"finance.tariff_cap_per_kwh": 0.1}), solved({})
    assert capped.recommended == capped.knee
    assert "Tariff cap, 0.1 USD/kWh" in lead(capped).limits
    assert free.recommended.sizes[FLOW] == 0.5
    assert "Build" not in lead(free).sentence
    assert "No price is given" in lead(free).advice
    assert pickle.loads(pickle.dumps(solved({}))).recommended == free.recommended


@pytest.mark.parametrize(
    "tariff",
    [
        {"price_per_kwh": 0.001, "currency": "EUR"},
        {"rates": [{"technology": "pv", "price_per_kwh": 0.1}]},
    ],
)
def test_a_schedule_that_cannot_be_applied_is_said_to_be_unused(tariff):
    result = solved({"tariff": tariff, "finance.tariff_cap_per_kwh": 0.1})
    assert result.to_dict()["recommended"] == result.knee.to_dict()
    assert "schedule is not used" in lead(result).advice
    assert "Build" not in lead(result).sentence


@pytest.mark.parametrize(
    ("values", "named"),
    [
        ({"hydro.max_total_flow_m3s": 1.5}, "total flow, 1.5 m³/s"),
        ({"limits.capital_budget": 1e6}, "Capital budget, 1,000,000 USD"),
        ({"limits.capital_budget": 1e6, "search.grid_steps": 4}, "Capital budget, 1,000,000 USD"),
        ({"grid.export_limit_kw": 1000}, "Export limit, 1000 kW"),
        ({"finance.tariff_cap_per_kwh": 0.07}, "Tariff cap, 0.07 USD/kWh"),
        ({FLOW: {"min": 0.5, "max": 1.5}}, "at the top of its range, 1.5 m³/s"),
    ],
)
def test_a_limit_that_holds_the_best_design_back_is_named_with_its_value(values, named):
    assert named in lead(solved(PRICED | values)).limits


def test_a_limit_that_only_trims_the_front_binds_on_the_knee_alone():
    result = solved(PRICED | {"limits.capital_budget": 2.2e6, "grid.export_limit_kw": 9000})
    assert not lead(result).limits
    beside = advice.lead(result, result.knee)
    assert beside.sentence.startswith("The knee is ")
    assert beside.advice.startswith(
        f"Recommended instead: {words.plant(result.study, result.recommended)}"
    )
    assert beside.limits == "A limit that binds: Capital budget, 2,200,000 USD."


@pytest.mark.slow
def test_a_load_gets_the_least_cost_at_the_stated_reliability():
    # A steady 10 kW with a fifth unmet takes 8 kW; with the assumed 1 %, 9.9 kW.
    stated = optimise(load_study_of(DIESEL | {"limits.max_lpsp": 0.2}))
    assert stated.recommended.sizes["diesel.rated_kw"] == pytest.approx(8)
    assert "Build" not in lead(stated).sentence  # few would accept a fifth unmet
    assert lead(stated).limits == "A limit that binds: Greatest LPSP, 20 %."
    unstated = optimise(load_study_of(DIESEL))
    assert unstated.recommended.sizes["diesel.rated_kw"] == pytest.approx(9.9, abs=0.11)
    assert "No reliability is stated, so 1 % is assumed" in lead(unstated).advice
    small = optimise(load_study_of(DIESEL | {"diesel.rated_kw": {"min": 1, "max": 5}}))
    assert small.recommended is None
    assert "leaves 50.0 % of the demand unmet" in lead(small).advice
    underpaid = lead(optimise(load_study_of(DIESEL | {"tariff.price_per_kwh": 0.01})))
    assert "Build" not in underpaid.sentence
    assert "it loses" in underpaid.advice


@pytest.mark.slow
def test_the_report_and_the_command_lead_with_the_advice_whatever_the_design():
    result = solved(PRICED | {"limits.capital_budget": 1e6})
    first = lead(result)
    assert next(presenter_for(result.study).result_text(result)).text == first.sentence
    page = "".join(Page(build_report(result.study, result.knee, "html", "")).texts)
    texts = (first.sentence, first.advice, first.limits, "The rest of this report is on the knee")
    places = [page.index(spell.unbroken(text)) for text in texts]
    assert places == sorted(places)


@pytest.mark.slow
def test_returns_that_only_echo_the_lcoe_are_hidden_but_stay_in_the_json():
    study = hydro_study()
    analysis = TariffAnalysis(study, evaluate(study))
    blocks = presenter_for(study).tariff_text(analysis)
    printed = " ".join(
        getattr(block, "text", None) or str(getattr(block, "rows", "")) for block in blocks
    )
    page = build_report(study, analysis.design, "html", "").decode()
    for text in (printed, page):
        assert tariff_words.NO_PRICE in text
        for hidden in ("The owner earns", "Equity IRR", "Adoption margin", "Lowest DSCR"):
            assert hidden not in text
    assert analysis.to_dict()["margin_per_kwh"] == 0
    assert analysis.to_dict()["project_finance"]["equity_irr"] > 0
