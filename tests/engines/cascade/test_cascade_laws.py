"""What must hold in any cascade, checked by loops that share no code with the programme."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from hybrid_core import load_study, optimise
from hybrid_core.engines.cascade import run as solver
from hybrid_core.engines.cascade import settle
from hybrid_core.engines.cascade.setup import problem_of
from hybrid_core.search.linear import Deadline
from tests.engines.cascade.cases import HOUR, dam, problem, pv, solved, year

pytestmark = pytest.mark.slow


def random_tree(seed, days=6):
    random, dams = np.random.default_rng(seed), []
    count = int(random.integers(1, 6))
    for k in range(count):
        size, low_m = 10 ** random.uniform(0, 2.7), random.uniform(20, 80)
        dams.append(
            dam(
                f"dam {k}",
                flows_to=f"dam {random.integers(k + 1, count)}" if k + 1 < count else None,
                travel_time_h=random.choice([0, 1, 2.25, 30]),
                volume_mm3=(1, 1 + size / 3, 1 + size),
                level_m=(low_m, 1.1 * low_m, 1.2 * low_m),
                area_km2=(1, 2, 3),
                head_loss_m=1,
                max_discharge_m3s=random.uniform(15, 60),
                rated_kw=random.uniform(5e3, 4e4),
                flow_fraction=(0.7, 1),
                efficiency=(0.92, 0.88),
                environmental_flow_m3s=random.uniform(0, 3),
                max_coverage=0.2,
            )
        )
    inflows = [random.uniform(5, 25, days).repeat(24) for _ in dams]
    sun = np.maximum(np.sin((HOUR - 6) * np.pi / 12), 0) * random.uniform(0.3, 1, (days, 1))
    weather = {
        "evaporation_mm_day": 8,
        "sun": sun.ravel(),
        "price": random.uniform(-5, 60, 24 * days),
    }
    floats = pv(60_000, sites=tuple(range(count)), km2_per_mw=0.006, evaporation_cut=0.6)
    limits = {"contract": bool(seed % 2), "grid_mw": random.uniform(20, 90)}
    return problem(dams, year(inflows, days, **weather), assets=(floats,), **limits)


def check_laws(plan):
    case, (run,), (inputs,) = plan.problem, plan.runs, plan.problem.years
    release, true_mwh = run.discharge_m3s + run.spill_m3s, 0.0
    for k, own in enumerate(case.dams):
        inflow = inputs.inflow_m3s[k].copy()
        for j, upper in enumerate(case.dams):
            if upper.flows_to == own.name:
                left = np.arange(case.hours) - upper.travel_time_h
                inflow += np.interp(left, np.arange(case.hours), release[j], period=case.hours)
        gained = np.diff(run.volume_mm3[k], prepend=run.volume_mm3[k, -1]) * 1e6 / 3600
        gap = inflow - release[k] - run.evaporation_m3s[k] - gained
        assert np.abs(gap).max() <= 1e-6 * inflow.mean()
        assert release[k].min() >= own.environmental_flow_m3s - 1e-6
        assert run.spill_m3s[k].min() >= 0 <= run.discharge_m3s[k].min()
        assert run.discharge_m3s[k].max() <= own.max_discharge_m3s + 1e-6
        held = (run.volume_mm3[k] - own.volume_mm3[0]) / np.ptp(own.volume_mm3)
        assert -1e-5 <= held.min() <= held.max() <= 1 + 1e-5

        head_m = (
            np.interp(run.volume_mm3[k], own.volume_mm3, own.level_m)
            - own.tailwater_m
            - own.head_loss_m
        )
        flows = np.r_[0, own.flow_fraction] * own.max_discharge_m3s
        useful = np.interp(run.discharge_m3s[k], flows, flows * np.r_[0, own.efficiency])
        true_mwh += np.minimum(9.81e-3 * head_m * useful, own.rated_kw / 1000).sum()
        # No water, no power: at any head.
        assert (run.hydro_mw[k] <= 9.81e-3 * own.level_m[-1] * run.discharge_m3s[k] + 1e-6).all()
    assert true_mwh == approx(run.hydro_mw.sum(), rel=0.02)
    assert plan.energy_error == approx(true_mwh / run.hydro_mw.sum() - 1, abs=0.005)
    assert run.export_mw == approx(run.hydro_mw.sum(axis=0) + sum(run.pv_mw.values()), abs=1e-4)
    assert run.export_mw.max() <= case.grid_mw + 1e-6
    firm_mw = np.tile(np.where(case.is_peak, *plan.sizes.firm_mw[0]), case.hours // 24)
    assert (run.export_mw >= firm_mw - 1e-6).all()


@pytest.mark.parametrize("seed", [*range(10), 29, 33])  # the last two see-saw the most
def test_random_trees_obey_the_laws(seed):
    check_laws(solved(random_tree(seed)))


@pytest.fixture(scope="module")
def hourly_example():
    """Every fourth day, with a quarter of A's storage. The benchmark checks the whole year."""
    study = load_study("cascade", {"reservoir[1].volume_mm3": [51.6, 161.6, 343.75]})
    case, kept = problem_of(study), np.arange(8760) // 24 % 4 == 1
    (whole,) = case.years
    part = replace(
        whole,
        inflow_m3s=whole.inflow_m3s[:, kept],
        evaporation_mm=whole.evaporation_mm[kept],
        pv_per_mw={name: output[kept] for name, output in whole.pv_per_mw.items()},
        price_per_mwh=whole.price_per_mwh[kept],
    )
    return solved(replace(case, years=(part,)))


def test_the_example_obeys_them_through_its_seasons(hourly_example):
    plan = hourly_example
    assert plan.hourly and plan.size("pv") > 100
    check_laws(plan)
    # The paper's linearisation gives power in just these hours: shut, and above the mean head.
    run = plan.runs[0]
    shut = (run.discharge_m3s[0] < 1e-4) & (run.head_m[0] > run.head_m[0].mean())
    assert shut.sum() > 25
    assert run.hydro_mw[0, shut].max() < 1e-4


def test_the_preview_is_close_to_the_hourly_solve(hourly_example):
    # Four of these days stand for a fortnight.
    rough = settle.solve_once(
        hourly_example.problem, 4, hourly_example.linearisations, Deadline(60)
    )
    assert not rough.hourly
    assert rough.profit_per_year == approx(hourly_example.profit_per_year, rel=0.03)
    assert rough.balance_error < 1e-6


def test_a_reservoir_is_kept_high_when_nothing_needs_its_water():
    lake = dam(level_m=(50, 100), volume_mm3=(0, 5))
    plan = solved(problem([lake], year([10]), contract=False))
    assert plan.profit_per_year == approx(9.81 * 8760 * 30, rel=0.005)


@pytest.mark.parametrize(("scheme", "daily_steps"), [("contract", True), ("spot", False)])
def test_a_fortnight_at_fixed_heads_has_pypsas_optimum(scheme, daily_steps):
    peer = pytest.importorskip("benchmarks.cascade_peer")
    study = peer.fixed_head_study(**{"market.scheme": scheme, "floating_pv.capex_per_kw": 700})
    case = replace(peer.shortened(problem_of(study), 30 + 14 * 15, 14), daily_steps=daily_steps)
    plan = solved(case)
    assert plan.size("pv") > 10
    assert plan.profit_per_year == approx(peer.peer_profit_per_year(study, case), rel=0.001)


def test_the_currency_does_not_change_the_plan():
    prices = {"peak": 106, "off_peak": 54, "surplus": 30}
    values = {f"market.{name}_price_per_mwh": 4000 * price for name, price in prices.items()}
    values |= {"floating_pv.capex_per_kw": 4000 * 1220, "floating_pv.om_per_kw_year": 4000 * 15.5}
    studies = (
        load_study("cascade"),
        load_study("cascade", values | {"inverter.capex_per_kw": 160_000}),
    )
    dollars, shillings = (settle.preview(problem_of(study), Deadline(60)) for study in studies)
    assert shillings.profit_per_year == approx(4000 * dollars.profit_per_year, rel=1e-4)


def test_a_firm_level_that_needs_head_is_held_without_idle_pv():
    # With both reservoirs empty the turbines give 106.8 MW, so this needs water kept back.
    plan = solver.preview_plan(load_study("cascade", {"market.firm_peak_kw": 109_500}))
    assert plan.sizes.firm_mw[0, 0] == approx(109.5)
    assert plan.true_firm_gap_mw < 0.005 * 109.5
    assert plan.size("pv") < 250  # the top of its range is 500


def test_a_preview_passes_a_volume_limit_by_no_more_than_the_water_in_transit():
    study = load_study("cascade", {"cascade.year": "wet"})
    hourly, (upper, lower) = optimise(study, preview=True).hourly, study.reservoirs
    in_transit_mm3 = (hourly["A.discharge_m3s"] + hourly["A.spill_m3s"]).max() * 3600 / 1e6
    slack_mm3, held = in_transit_mm3 * upper.travel_time_h, hourly["B.volume_mm3"]
    assert held.between(lower.volume_mm3[0] - slack_mm3, lower.volume_mm3[-1] + slack_mm3).all()
