import re

import numpy_financial as npf
import pytest
from pytest import approx

from hybrid_core import optimise
from hybrid_core.engines.cascade import alternatives, sweeps
from hybrid_core.engines.cascade.firm_front import firm_front
from hybrid_core.reporting.cascade import words
from tests.engines.cascade.cases import ALONE_FIRM_KW, ALONE_PROFIT, FLOATS, one_dam

ANNUITY = -npf.pmt(0.05, 30, 1, when="begin")
SAME = FLOATS | {"om_per_kw_year": 10, "tilt_deg": 10}


def test_the_price_sweep_scales_the_profit_of_the_dams():
    found = sweeps.sweep(one_dam(), "price")
    assert found["profit_per_year"].tolist() == approx(list(ALONE_PROFIT * found.index))


def test_the_evaporation_sweep_takes_its_water_from_the_turbines():
    # 8.64 mm a day from 10 km² is 1 of the 10 m³/s.
    found = sweeps.sweep(one_dam({"cascade.evaporation_mm_day": [8.64] * 12}), "evaporation")
    assert found["profit_per_year"].tolist() == approx(list(ALONE_PROFIT * (1 - found.index / 10)))


def test_floats_are_worth_building_up_to_what_their_energy_earns():
    study = one_dam({"floating_pv": SAME, "market.peak_from_hour": 0, "market.peak_to_hour": 24})
    result = optimise(study, preview=True).to_dict()
    kwh_per_kw = result["annual_energy_kwh"]["floating_pv"] / result["capacity_kw"]["floating_pv"]
    found = alternatives.break_even(study)
    assert found.worth_building == approx((0.1 * kwh_per_kw - 10) / ANNUITY, rel=0.001)


def test_floats_that_are_just_like_ground_pv_break_even_at_its_cost():
    ground = SAME | {"modules": 0, "capex_per_kw": 700}
    study = one_dam({"floating_pv": SAME, "pv": ground})
    assert alternatives.break_even(study).matches_ground == approx(700, rel=0.001)
    plans, _ = alternatives.compare(study)
    gap = plans["With ground PV"].profit_per_year - plans["With floating PV"].profit_per_year
    assert gap == approx(10_000 * 300 * ANNUITY, rel=0.001)


@pytest.mark.parametrize("scheme", ["contract", "spot"])
def test_the_front_ends_where_all_the_water_is_firm(scheme):
    # At night the spot price is 60, and in the peak 20: each firm MWh gives up 40.
    prices = [60] * 7 + [20] * 15 + [60] * 2
    front = firm_front(one_dam({"market.scheme": scheme, "price.daily_per_mwh": prices})).front
    assert front["firm_peak_kw"].max() == approx(ALONE_FIRM_KW)
    if scheme == "spot":
        assert len(front) == 8
        wanted = 9.81 * 8760 * 60 - 40 * 15 * 365 * front["firm_peak_kw"] / 1000
        assert front["profit_per_year"].tolist() == approx(wanted.tolist())


def test_the_most_firm_power_is_quoted_in_its_boxs_unit_and_can_be_typed_there():
    study = one_dam(flows=10.03)
    said = words.firm_front(study, firm_front(study))
    quoted_kw = float(re.findall(r"([\d,.]+) kW", said)[-1].replace(",", ""))
    assert quoted_kw == 15_740  # 9.81 × 100 × 10.03 × 24 / 15 is 15,743
    held = optimise(one_dam({"market.firm_peak_kw": quoted_kw}, flows=10.03), preview=True)
    assert held.firm_kw["peak"] == pytest.approx(quoted_kw, rel=1e-4)
