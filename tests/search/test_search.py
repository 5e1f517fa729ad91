from concurrent.futures import ThreadPoolExecutor

import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybrid_core import InputError, evaluate, load_study, optimise
from hybrid_core.common.rounding import up
from hybrid_core.engines import front_engine
from hybrid_core.engines.export.totals import Totals
from hybrid_core.search.pareto import find_knee, pareto_rows
from hybrid_core.study.parse import changed
from tests.support import SUNNY, hydro_study, river_flows

RANGES = {
    "hydro.units": {"min": 1, "max": 3},
    "hydro.unit_flow_m3s": {"min": 0.5, "max": 2},
    "pv.modules": {"min": 0, "max": 2000},
    "finance.lifetime_years": 10,
    "hydro.capex_per_kw": 2500,
}
SMALL_GA = {"search.algorithm": "nsga2", "search.population": 20, "search.generations": 15}


def study(**values):
    return hydro_study(river_flows(), SUNNY | RANGES | values)


def objectives(front):
    return front[["lifetime_cost", "discounted_energy_kwh"]].to_numpy() * [1, -1]


@given(st.lists(st.tuples(st.integers(0, 12), st.integers(0, 12)), min_size=1, max_size=60))
def test_the_front_is_moocores(points):
    points = np.array(points, float)
    expected = sorted(map(tuple, points[moocore.is_nondominated(points)]))
    assert list(map(tuple, points[pareto_rows(points)])) == expected


def test_the_knee_of_a_quarter_circle_is_its_middle_whatever_the_units():
    angle = np.linspace(0, np.pi / 2, 91)
    knee = find_knee(np.column_stack([-1e6 * np.cos(angle), -3 * np.sin(angle)]))
    assert knee.index == 45
    assert knee.bulge == pytest.approx(1 - np.sqrt(0.5))
    assert knee.near.tolist() == list(range(36, 55))
    assert not knee.is_weak


def test_pv_alone_has_a_straight_front_and_says_so():
    result = optimise(study(hydro=None))
    assert result.knee_is_weak
    assert result.front["lcoe_per_kwh"].std() == pytest.approx(0, abs=1e-12)


def test_the_exact_front_is_the_best_of_designs_evaluated_one_by_one():
    small = study(**{"search.grid_steps": 4, "grid.export_limit_kw": 2000})
    every = [
        evaluate(small, {"hydro.units": n, "hydro.unit_flow_m3s": q, "pv.modules": m})
        for n in (1, 2, 3)
        for q in (0.5, 0.8, 1.2, 1.6, 2)
        for m in (0, 500, 1000, 1500, 2000)
    ]
    points = np.array([(d.lifetime_cost, -d.discounted_energy_kwh) for d in every])
    result = optimise(small)
    assert result.evaluations == 75
    front, slack = objectives(result.front)[:, None], 1e-6 * np.abs(points)
    assert (np.abs(front - points) <= slack).all(axis=2).any(axis=1).all()  # each is a design
    assert (front <= points + slack).all(axis=2).any(axis=0).all()  # and none is missed
    assert moocore.is_nondominated(front[:, 0]).all()
    assert result.least_lcoe.lcoe_per_kwh == pytest.approx(min(d.lcoe_per_kwh for d in every))


def test_nsga2_nears_the_exact_hypervolume_with_whole_counts():
    exact = objectives(optimise(load_study("kabalega")).front)
    result = optimise(load_study("kabalega", {"search.algorithm": "nsga2"}))
    reference = exact.max(axis=0) + 0.1 * np.ptp(exact, axis=0)
    volumes = [
        moocore.hypervolume(points, ref=reference) for points in (objectives(result.front), exact)
    ]
    assert 0.985 < volumes[0] / volumes[1] < 1.002
    assert result.evaluations == 100 * 200
    assert result.front["lcoe_per_kwh"].max() <= 0.11 < result.over_cap["lcoe_per_kwh"].min()
    assert evaluate(result.study, result.knee.sizes).lifetime_cost == result.knee.lifetime_cost


def test_nsga2_repeats_from_its_seed_in_two_threads():
    studies = [study(**SMALL_GA, **{"search.seed": seed}) for seed in (1, 1, 2)]
    with ThreadPoolExecutor(3) as pool:
        first, again, other = (result.front for result in pool.map(optimise, studies))
    assert first.equals(again)
    assert not first.equals(other)


@pytest.mark.parametrize(
    ("fixed", "designs"),
    [
        ({"hydro.unit_flow_m3s": 1, "pv.modules": 5}, 3),
        ({"hydro.units": 1, "hydro.unit_flow_m3s": 1, "pv.modules": 5}, 1),
    ],
)
def test_nsga2_copes_with_fewer_designs_than_its_population(fixed, designs):
    assert len(optimise(study(**SMALL_GA | fixed)).front) == designs


@pytest.mark.parametrize("search", [{}, SMALL_GA])
def test_least_lcoe_alone_gives_one_design(search):
    result = optimise(
        study(**search, **{"search.objectives": ["lcoe"], "finance.fixed_capex": 2e6})
    )
    both = optimise(study(**{"finance.fixed_capex": 2e6}))
    assert len(result.front) == 1
    assert result.knee == result.least_lcoe
    assert result.knee.lcoe_per_kwh == pytest.approx(both.least_lcoe.lcoe_per_kwh, rel=0.01)


def test_energy_against_lcoe_drops_the_small_dear_designs():
    result = optimise(
        study(**{"search.objectives": ["energy", "lcoe"], "finance.fixed_capex": 2e6})
    )
    assert result.front["lcoe_per_kwh"].is_monotonic_increasing
    assert result.front["discounted_energy_kwh"].is_monotonic_increasing
    assert result.cheapest == result.least_lcoe


@pytest.mark.parametrize("search", [{}, SMALL_GA])
def test_the_lowest_cap_quoted_works(search):
    result = optimise(study(**search, **{"finance.tariff_cap_per_kwh": 0.001}))
    assert result.knee is None
    assert result.front.empty
    quoted = float(result.message.split("would work is ")[1].split()[0])
    assert optimise(study(**{"finance.tariff_cap_per_kwh": quoted})).knee is not None
    assert optimise(study(**{"finance.tariff_cap_per_kwh": quoted * 0.97})).knee is None


def test_a_quoted_cap_is_rounded_up():
    assert [up(v, 4) for v in (0.081701, 0.0817, 312.41)] == [0.08171, 0.0817, 312.5]


@pytest.mark.parametrize("search", [{}, SMALL_GA])
@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"hydro.max_total_flow_m3s": 0.1}, "hydro.max_total_flow_m3s"),
        ({"river.environmental_flow_m3s": 500, "pv": None}, "No design yields any energy"),
    ],
)
def test_an_impossible_study_names_the_cause(search, values, cause):
    assert cause in optimise(study(**search | values)).message


def test_a_new_rate_cap_or_cost_simulates_nothing(monkeypatch):
    before = optimise(study())
    monkeypatch.setattr(Totals, "energy", lambda *_: pytest.fail("simulated again"))
    prices = {"finance.discount_rate": 0.05, "finance.tariff_cap_per_kwh": 1, "pv.capex_per_kw": 9}
    assert optimise(study(**prices)).knee.lcoe_per_kwh < before.knee.lcoe_per_kwh


def test_one_edited_day_changes_the_result():
    flows = np.ones(730)
    before = evaluate(hydro_study(flows)).discounted_energy_kwh
    flows[400] = 1.5
    assert evaluate(hydro_study(flows)).discounted_energy_kwh > before


def test_evaluate_names_the_sizes_that_are_not_fixed():
    with pytest.raises(InputError, match=r"hydro\.units, hydro\.unit_flow_m3s, pv\.modules"):
        evaluate(study())
    with pytest.raises(InputError, match="is not a size"):
        evaluate(study(), {"finance.discount_rate": 0.1})


def test_on_p90_the_cap_is_met_by_the_cautious_lcoe():
    values = {"ensemble.method": "seasonal", "finance.tariff_cap_per_kwh": 0.09}
    mean, cautious = (
        optimise(study(**values)),
        optimise(study(**values, **{"search.energy_basis": "p90"})),
    )
    assert cautious.largest.lifetime_cost < mean.largest.lifetime_cost
    kwh = front_engine(cautious.study).spread(cautious.largest).yearly_kwh @ 1.1 ** -np.arange(
        1, 11
    )
    assert cautious.largest.lifetime_cost / np.percentile(kwh, 10) == pytest.approx(0.09, rel=0.003)
    assert cautious.largest.risk["p90_lcoe_per_kwh"] <= 0.09


@pytest.mark.parametrize("chance", [0, 0.05, 0.3])
def test_the_chance_of_exceeding_the_cap_is_held_to_its_limit(chance):
    base = study(**{"ensemble.method": "seasonal", "finance.tariff_cap_per_kwh": 0.09})
    result = optimise(changed(base, {"search.max_chance_over_cap": chance}))
    held = result.front["chance_over_cap"].max()
    assert held <= chance < result.over_cap["chance_over_cap"].min()
    assert front_engine(base).spread(result.largest).chance_over_cap == pytest.approx(
        held, abs=0.011
    )
