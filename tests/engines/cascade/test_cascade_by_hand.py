"""Two-day cascades whose best plan can be worked out on paper."""

import numpy as np
import numpy_financial as npf
import pytest
from pytest import approx

from hybrid_core.economics.annuity import annuity_due, period_weights
from hybrid_core.engines.cascade.problem import Asset, Stage, Storage
from tests.engines.cascade.cases import HOUR, dam, problem, pv, solved, year

MW = 0.981  # for 1 m³/s through 100 m


def test_two_dams_and_pv_under_a_contract():
    # A (100 m) feeds B (50 m), and 10 m³/s comes in: 240 m³/s·h a day at 1.5 × 0.981 MW each.
    # B must pass 4 m³/s in the 9 off-peak hours: 1.962 MW, from 36 of its 240.
    # So the peak has 0.981 × 240 + 0.4905 × 204 = 335.502 MWh of hydro, and 6 h × 20 MW of PV.
    # A MW of PV earns 6 × 100 × 365 = 219,000 a year and costs 100,000, so all 20 are built.
    dams = [dam(flows_to="B", travel_time_h=1), dam("B", 50, environmental_flow_m3s=4)]
    plan = solved(problem(dams, year([10, 0]), assets=(pv(100_000, high=20),)))
    assert plan.size("pv") == approx(20)
    assert plan.sizes.firm_mw[0] == approx([455.502 / 15, 1.962])
    a_day = 455.502 * 100 + 1.962 * 9 * 50
    assert plan.profit_per_year == approx(365 * a_day - 20 * 100_000)


def test_pv_grows_until_it_alone_meets_the_firm_level():
    # Past that, the dam is shut at midday and more sun is surplus: 65,700 a year for 100,000.
    plan = solved(problem([dam()], year([10]), assets=(pv(100_000),)))
    assert plan.size("pv") == approx(240 * MW / 9, rel=1e-5)
    assert plan.runs[0].hydro_mw[0, 9:15] == approx(0, abs=1e-4)


def test_water_is_worth_the_peak_price_at_every_dam_below():
    plan = solved(problem([dam(flows_to="B"), dam("B", 50)], year([10, 0])))
    per_m3 = 100 * MW / 3600
    assert plan.runs[0].water_value_per_m3.mean(axis=1) == approx([1.5 * per_m3, 0.5 * per_m3])


def test_on_the_spot_market_water_goes_in_the_dearest_hours():
    # 240 m³/s·h a day at 50 m³/s: four hours, and 40 in a fifth.
    plan = solved(problem([dam()], year([10], price=HOUR), contract=False))
    assert plan.profit_per_year == approx(365 * MW * (50 * (23 + 22 + 21 + 20) + 40 * 19))


def test_nothing_is_sold_at_a_negative_price():
    case = problem([dam(environmental_flow_m3s=5)], year([10], price=HOUR - 5.5), contract=False)
    run = solved(case).runs[0]
    assert run.export_mw[:6] == approx(0, abs=1e-5)
    assert run.spill_m3s[0, :6] == approx(5, abs=1e-4)


@pytest.mark.parametrize("travel_h", [0, 3, 2.5, 27])
def test_water_arrives_after_its_travel_time(travel_h):
    # Neither dam can store, so B turbines A's pulse when it arrives.
    pulse, tiny = np.r_[20.0, np.zeros(47)], (0, 1e-6)
    dams = [dam(flows_to="B", travel_time_h=travel_h, volume_mm3=tiny), dam("B", volume_mm3=tiny)]
    flow = solved(problem(dams, year([pulse, 0]), contract=False)).runs[0].discharge_m3s[1]
    assert np.average(np.arange(48), weights=flow) == approx(travel_h, abs=0.01)


def test_spill_leaves_its_own_reservoir_and_reaches_the_next():
    dams = [dam(flows_to="C", max_discharge_m3s=4), dam("B", flows_to="C"), dam("C")]
    run = solved(problem(dams, year([10, 7, 1]), contract=False)).runs[0]
    assert run.spill_m3s.mean(axis=1) == approx([6, 0, 0], abs=1e-5)
    assert run.discharge_m3s.mean(axis=1) == approx([4, 7, 18])


def test_floats_fill_their_limit_and_save_their_share_of_evaporation():
    # 8.64 mm a day from 10 km² is 1 m³/s. Floats cover a tenth, and stop 60 % of that.
    floats = pv(0, sites=(0,), km2_per_mw=0.01, evaporation_cut=0.6)
    lake = dam(area_km2=(10, 10), max_coverage=0.1)
    plan = solved(problem([lake], year([10], evaporation_mm_day=8.64), assets=(floats,)))
    assert plan.size("pv") == approx(100)
    assert plan.runs[0].discharge_m3s.mean() == approx(10 - 0.94)
    assert plan.water_saved_mm3 == approx(0.06 * 8760 * 3600 / 1e6)


def test_efficiency_falls_at_high_flow_and_the_rating_caps_power():
    curve = {"flow_fraction": (0.5, 1), "efficiency": (0.9, 0.8), "max_discharge_m3s": 20}

    def mean_mw(inflow, **values):
        case = problem([dam(**curve, **values)], year([inflow]), contract=False)
        return solved(case).runs[0].hydro_mw.mean()

    assert mean_mw(10) == approx(MW * 9)
    assert mean_mw(15) == approx(MW * (9 + 16) / 2)
    assert mean_mw(30) == approx(MW * 16)
    assert mean_mw(30, rated_kw=12_000) == approx(12)


def test_the_inverter_stops_where_too_few_hours_would_use_it():
    # Output is 1 for two hours and 0.5 for four. Above 0.5, a MW of inverter earns
    # 2 × 30 × 365 = 21,900 a year; below it, three times that.
    sun = np.r_[np.zeros(9), 0.5, 0.5, 1, 1, 0.5, 0.5, np.zeros(9)]
    for cost, wanted_mw in ((20_000, 10), (25_000, 5)):
        assets = (pv(0, high=10), pv(cost, name="inverter", role="inverter"))
        plan = solved(problem([dam()], year([10], sun=sun), assets=assets, contract=False))
        assert plan.size("inverter") == approx(wanted_mw, rel=1e-5)


def test_more_grid_is_bought_only_if_it_pays():
    # The dam could send 9.81 MW all year, and a MW of that earns 262,800.
    for cost, wanted_mw in ((260_000, 4.81), (265_000, 0)):
        assets = (pv(cost, name="line", role="grid"),)
        plan = solved(problem([dam()], year([10]), assets=assets, contract=False, grid_mw=5))
        assert plan.size("grid") == approx(wanted_mw, abs=1e-3)
        assert plan.export_mwh == approx(8760 * (5 + wanted_mw), rel=1e-4)


def test_a_battery_loses_on_the_way_in_and_out():
    # 8 usable MWh a day: it takes 8 / 0.9 at 10, and gives 8 × 0.8 at 100.
    cells = Asset("cells", "cells", 10, 10, {}, 0, 30)
    battery = Asset("battery", "battery", 5, 5, {}, 0, 30, storage=Storage("cells", 0.9, 0.8, 0.8))
    price = np.where(HOUR < 12, 10, 100)
    case = problem(
        [dam(max_discharge_m3s=10)],
        year([10], price=price),
        assets=(cells, battery),
        contract=False,
    )
    assert solved(case).profit_per_year == approx(365 * (9.81 * 12 * 110 + 640 - 80 / 0.9))


def test_one_firm_level_holds_in_the_dry_year_too():
    # The dry year sets it: 5 × 24 / 15 = 8 m³/s. The wet year sells its other 10 as surplus.
    plan = solved(problem([dam()], year([5], chance=0.25), year([15], chance=0.75)))
    firm_mw = plan.sizes.firm_mw[0]
    assert firm_mw == approx([8 * MW, 0], abs=1e-4)
    assert plan.profit_per_year == approx(MW * 8760 * (5 * 100 + 0.75 * 10 * 30))


def test_pv_waits_for_the_period_in_which_it_pays():
    # A MW earns 65,700 a year. Its annuity is 74,344 at first, and half that later.
    early = 1 - npf.pv(0.05, 20, -1) / 1.05**10 / npf.pv(0.05, 30, -1)
    assert period_weights(0.05, [10, 20]) == approx([early, 1 - early])
    stages = (Stage(0, 10, early), Stage(10, 20, 1 - early, capex_factor=0.5))
    asset = pv(0, high=10, capital={"plant": 1.2e6})
    case = problem(
        [dam()], year([10]), year([10], stage=1), assets=(asset,), stages=stages, contract=False
    )
    plan = solved(case)
    assert plan.sizes.built["pv"].ravel() == approx([0, 10], abs=1e-4)
    annuity = -npf.pmt(0.05, 30, 0.6e6, when="begin")
    assert plan.profit_per_year == approx(9.81 * 8760 * 30 + (1 - early) * 10 * (65_700 - annuity))


def test_plant_that_has_worn_out_is_built_again():
    stages = (Stage(0, 10, 0.5), Stage(10, 20, 0.5))
    for life_years, later_mw in ((10, 10), (30, 0)):
        asset = pv(1000, high=10, life_years=life_years)
        case = problem([dam()], year([10]), year([10], stage=1), assets=(asset,), stages=stages)
        assert solved(case).sizes.built["pv"].ravel() == approx([10, later_mw], abs=1e-4)


@pytest.mark.parametrize("rate", [0, 0.05, 0.3])
def test_annuities_are_paid_at_the_start_of_each_year(rate):
    assert annuity_due(rate, 30) == approx(-npf.pmt(rate, 30, 1, when="begin"))
