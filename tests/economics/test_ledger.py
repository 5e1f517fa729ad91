import numpy as np
import numpy_financial as npf
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybrid_core import evaluate
from hybrid_core.economics.costing import renewals
from hybrid_core.economics.ledger import Cost
from hybrid_core.study.parse import changed
from tests.support import KW_PER_M3S, hydro_study, load_study_of

CAPEX = 2 * KW_PER_M3S * 1000


def test_each_cost_falls_in_its_year():
    values = {"finance.lifetime_years": 5, "finance.fixed_capex": 700, "hydro.life_years": 4}
    ledger = evaluate(hydro_study(2.0, values | {"finance.om_growth_per_year": 0.1})).ledger
    by_hand = {
        Cost.CAPITAL: [CAPEX + 700, 0, 0, 0, 0, 0],
        Cost.OM: 0.02 * CAPEX * np.array([0, 1, 1.1, 1.21, 1.331, 1.4641]),
        Cost.REPLACEMENTS: [0, 0, 0, 0, CAPEX, 0],
        Cost.SALVAGE: [0, 0, 0, 0, 0, -0.75 * CAPEX],
    }
    for kind, sums in by_hand.items():
        assert ledger.cost_by_year(kind)[0] == pytest.approx(sums)
    assert ledger.lifetime_cost[0] == pytest.approx(npf.npv(0.1, np.sum([*by_hand.values()], 0)))


def test_sunk_capital_is_listed_but_in_no_total():
    ledger = evaluate(hydro_study(2.0, {"hydro.existing": True})).ledger
    assert ledger.present_cost(Cost.SUNK)[0] == pytest.approx(CAPEX)
    assert ledger.lifetime_cost[0] == pytest.approx(0.02 * CAPEX * (1 / 1.1 + 1 / 1.21))


def test_a_batterys_cells_and_converter_are_items_of_their_own():
    study = load_study_of({"diesel.rated_kw": 20, "battery.capacity_kwh": 100})
    ledger = evaluate(study).ledger
    found = {i: ledger.present_cost(Cost.CAPITAL, item=i)[0] for i in ("cells", "converter")}
    assert found == pytest.approx({"cells": 300 * 100, "converter": 150 * 50})


def test_another_rate_gives_what_a_new_run_gives():
    study = hydro_study(2.0, {"finance.lifetime_years": 9, "hydro.life_years": 3.5})
    rates = np.array([0, 0.04, 0.3])
    again = [evaluate(changed(study, {"finance.discount_rate": r})).lcoe_per_kwh for r in rates]
    assert evaluate(study).ledger.lcoe_at_rates(rates)[:, 0] == pytest.approx(again)


@given(st.lists(st.floats(0.05, 80), min_size=1, max_size=4), st.integers(0, 9), st.integers(1, 30))
def test_what_is_bought_less_salvage_is_the_life_that_was_used(lives, first, span):
    streams = renewals(np.array(lives), first, first + span, 40).values()
    later = sum(stream.by_year for stream in streams)
    assert 1 + later.sum(axis=1) == pytest.approx(span / np.array(lives))
    assert not later[:, : first + 1].any() and not later[:, first + span + 1 :].any()
