"""Searches for a system that serves a load, and what they say when none will do."""

import moocore
import numpy as np
import pytest

from hybrid_core import InputError, evaluate, load_study, optimise, save_study
from hybrid_core.search.pareto import find_knee, pareto_rows
from hybrid_core.study.parse import changed
from tests.support import SUNNY, load_study_of

SOLAR = SUNNY | {
    "pv.modules": {"min": 0, "max": 300},
    "battery.capacity_kwh": {"min": 0, "max": 400},
}
SOLAR |= {"dispatch.years": 1, "ensemble.members": 1}
COLUMNS = ["lifetime_cost", "lcoe_per_kwh", "lpsp", "annual_curtailed_kwh", "annual_co2_kg"]


@pytest.fixture(scope="module")
def five():
    return optimise(load_study("onguati", {"dispatch.years": 1}))


@pytest.mark.parametrize("algorithm", ["zoom", "nsga2"])
def test_a_search_comes_near_the_exact_front(algorithm):
    exact, found = (
        optimise(load_study_of(SOLAR | {"search": {"algorithm": a, "generations": 40}})).front
        for a in ("exact", algorithm)
    )
    worst = exact[COLUMNS[:3:2]].max() * 1.1
    volumes = [moocore.hypervolume(front[COLUMNS[:3:2]], ref=worst) for front in (exact, found)]
    assert volumes[1] > 0.99 * volumes[0]


def test_no_design_on_a_front_of_five_objectives_beats_another(five):
    values = five.front[COLUMNS].to_numpy()
    assert (five.front["lpsp"] <= 0.5).all()
    assert not any(((values <= row).all(1) & (values < row).any(1)).any() for row in values)
    again = evaluate(five.study, five.knee.sizes)
    assert (again.lpsp, again.lcoe_per_kwh) == pytest.approx(
        (five.knee.lpsp, five.knee.lcoe_per_kwh)
    )


def test_all_the_weight_on_one_objective_picks_its_best(five):
    for name, column in zip(("cost", "lcoe", "lpsp"), COLUMNS, strict=False):
        weights = dict.fromkeys(("cost", "lcoe", "lpsp", "wasted", "co2"), 0) | {name: 0.3}
        result = optimise(changed(five.study, {"weights": weights}))
        assert getattr(result.weighted, column) == pytest.approx(five.front[column].min())


def test_the_knee_of_three_objectives_by_hand():
    front = np.array([[0, 10, 100], [3, 3, 30], [5, 0, 70], [10, 6, 0], [4, 4, 40]], float)
    assert pareto_rows(front).tolist() == [0, 1, 2, 3]
    assert find_knee(front[:4]).index == 1


def test_every_limit_holds_on_the_front():
    limits = {"max_lpsp": 0.02, "min_renewable_share": 0.6, "capital_budget": 160_000}
    values = {"diesel.rated_kw": {"min": 0, "max": 15}, "finance.lifetime_years": 20}
    values |= {"limits": limits, "finance.tariff_cap_per_kwh": 0.35}
    front = optimise(load_study_of(SOLAR | values | {"search.objectives": ["cost", "co2"]})).front
    assert len(front) > 5
    assert front["lpsp"].max() <= 0.02
    assert front["renewable_share"].min() >= 0.6
    assert front["capex"].max() <= 160_000
    assert front["lcoe_per_kwh"].max() <= 0.35


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"load": None, "diesel.rated_kw": 5}, r"diesel: only serves a load.*Add a \[load\]"),
        ({"load.daily_kw": [0] * 24, "diesel.rated_kw": 5}, "load.daily_kw: the load is zero"),
        ({"load.users": [], "diesel.rated_kw": 5}, "has no users.*Add a user type"),
        ({"load": {}, "diesel.rated_kw": 5}, "load: needs either file or users or daily_kw"),
        ({"battery.capacity_kwh": 5}, r"no source of energy. Add \[pv\]"),
        (SUNNY | {"load": None, "search.objectives": ["cost", "lpsp"]}, r"add a \[load\]"),
    ],
)
def test_no_load_or_no_source_says_what_to_change(values, message):
    with pytest.raises(InputError, match=message):
        optimise(load_study_of(values))


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (SOLAR | {"battery": None}, ["allow more of pv.modules", "add a battery or a diesel"]),
        ({"diesel.rated_kw": {"min": 0, "max": 6}}, ["leaves 40 % of", "peaks at 10 kW"]),
        ({"diesel": {"rated_kw": 10, "budget_l_year": 900}}, ["more diesel, which runs out"]),
    ],
)
def test_a_reliability_that_cannot_be_met_says_what_to_change(values, words):
    result = optimise(load_study_of(values | {"limits.max_lpsp": 0.01}))
    assert result.knee is None
    assert all(text in result.message for text in ["Raise limits.max_lpsp", *words]), result.message


@pytest.mark.parametrize("name", ["oluundje", "ombudiya", "onguati", "gaita-selassie"])
def test_each_example_is_saved_whole(name, tmp_path):
    save_study(load_study(name), tmp_path)
    assert load_study(tmp_path / "study.toml") == load_study(name)
