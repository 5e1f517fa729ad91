"""The default search of a village, against exhaustive ones and a known optimum."""

import numpy as np
import pytest

from hybrid_core import optimise
from hybrid_core.common.arrays import no_progress
from hybrid_core.engines import front_engine
from hybrid_core.reporting.charts.front import pareto_front
from hybrid_core.search.grid import every_design
from hybrid_core.search.polish import polish
from hybrid_core.search.result import cost_curve
from hybrid_core.search.space import Space
from hybrid_core.search.zoom import zoom_designs
from hybrid_core.study.parse import changed
from tests.support import SUNNY, load_study_of

SOLAR = SUNNY | {
    "pv.modules": {"min": 0, "max": 300},
    "battery.capacity_kwh": {"min": 0, "max": 400},
    "dispatch.years": 1,
    "ensemble.members": 1,
}
PHASED = SOLAR | {
    "finance.lifetime_years": 2,
    "load.growth_per_year": 0.4,
    "expansion.years": [1],
    "limits.max_yearly_lpsp": 0.05,
}
FIVE = ["cost", "lcoe", "lpsp", "wasted", "co2"]


def test_a_phased_village_matches_exhaustive_search():
    modules, kwh = {"min": 0, "max": 480, "step": 24}, {"min": 0, "max": 480, "step": 30}
    study = load_study_of(PHASED | {"pv.modules": modules, "battery.capacity_kwh": kwh})
    every = every_design({key: np.array(size.choices) for key, size in study.sizes.items()})
    within = np.all([every[key] + every[a.size] <= 480 for key, a in study.additions.items()], 0)
    found = front_engine(study).appraise({key: sizes[within] for key, sizes in every.items()})
    result, least = optimise(study), found.ledger.lifetime_cost[found.feasible].min()
    assert result.evaluations < len(found) / 4
    assert result.recommended.lifetime_cost == pytest.approx(least, rel=0.005)
    assert all(result.recommended.expansions[0]["sizes"].values())


def test_phases_stay_within_the_range_and_add_no_crumbs():
    space = Space(
        front_engine(
            load_study_of(PHASED | {"expansion.years": [1, 2], "finance.lifetime_years": 3})
        )
    )
    random = np.random.default_rng(0)
    wild = random.uniform(-0.1, 1.1, (2000, len(space.keys))) ** 3 * space.high
    sizes = space.sizes(space.rounded(space.jumped(wild, random)))
    added = np.array([sizes[f"pv.added.phase_{n}"] for n in (2, 3)])
    total = sizes["pv.modules"] + added.sum(axis=0)
    assert total.max() == 300
    assert ((added == 0) | (added > 0.02 * total))[:, total < 300].all()


def test_polishing_finds_the_least_sum_of_a_given_product():
    """x + 4y is least on xy = 10,000 at x = 200, y = 50."""

    def score(variables):
        x, y = np.moveaxis(variables, -1, 0)
        return np.stack([1 - x * y / 10_000, x + 4 * y, x], axis=-1)

    space, random = Space(front_engine(load_study_of(SOLAR))), np.random.default_rng(3)
    start = space.sample(32, random)[None]
    best = polish(space, (start, score(start)), score, 15, random, no_progress)
    assert score(best)[0, 0, 0] <= 0
    assert score(best)[0, 0, 1] == pytest.approx(400, rel=1e-3)


def test_five_objectives_cost_no_more_at_any_reliability_than_two():
    study = load_study_of(SOLAR | {"diesel.rated_kw": {"min": 0, "max": 12}})
    two, five = optimise(study), optimise(changed(study, {"search.objectives": FIVE}))
    curve = cost_curve(five)
    assert len(curve) < len(five.front)
    for cost, lpsp in two.front[["lifetime_cost", "lpsp"]].to_numpy():
        assert curve["lifetime_cost"][curve["lpsp"] <= lpsp + 1e-9].min() <= cost * (1 + 1e-9)
    assert five.evaluations == pytest.approx(zoom_designs(five.study), rel=0.15)
    line = next(t for t in pareto_front(five, None).data if t.name == "Least cost at each LPSP")
    assert line.x == pytest.approx(100 * curve["lpsp"].to_numpy())


def test_a_new_cap_simulates_nothing_and_progress_only_rises(monkeypatch):
    study, shares = load_study_of(PHASED | {"finance.tariff_cap_per_kwh": 5}), []
    first = front_engine(study).optimise(shares.append)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == pytest.approx((0, 1), abs=0.2)
    monkeypatch.setattr("hybrid_core.engines.supply.engine.simulate", None)
    again = optimise(changed(study, {"finance.tariff_cap_per_kwh": 4}))
    assert again.recommended.sizes == first.recommended.sizes
