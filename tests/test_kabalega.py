"""Figures from Ssekulima and Etemadi (2025), and recomputed ones where the paper errs."""

import numpy as np
import pytest
from scipy import integrate, stats

from hybrid_core import evaluate, load_study, optimise
from tests.support import PAPER_KNEE

SHARED = {"hydro.unit_dispatch": "shared"}


def design(units, flow, modules, **values):
    sizes = {"hydro.units": units, "hydro.unit_flow_m3s": flow, "pv.modules": modules}
    return evaluate(load_study("kabalega", SHARED | values), sizes)


@pytest.mark.parametrize(
    ("sizes", "hydro_mw", "paper_cost"),
    [
        ((2, 1.18, 22728), 6.33, 47.66e6),
        ((2, 0.895, 11364), 4.80, 32.14e6),
        ((3, 1.1673, 22728), 9.39, 63.19e6),
    ],
)
def test_costs_match_the_paper(sizes, hydro_mw, paper_cost):
    found = design(*sizes)
    assert found.capacity_kw["hydro"] / 1000 == pytest.approx(hydro_mw, abs=0.005)
    assert found.lifetime_cost == pytest.approx(paper_cost, rel=0.001)


def test_the_papers_stated_pv_om_gives_another_cost():
    found = design(2, 1.18, 22728, **{"pv.om_per_kw_year": 14.1})
    assert found.lifetime_cost == pytest.approx(46.71e6, rel=0.001)


@pytest.mark.parametrize(("rate", "cents"), [(0.11, 8.96), (0.07, 7.12), (0.15, 10.98)])
def test_lcoe_at_the_papers_capacity_factors(rate, cents):
    study = load_study("kabalega", {"finance.discount_rate": rate})
    found = design(3, 9400 / 3 / (9.81 * 337.5 * 0.81), 22659, **{"finance.discount_rate": rate})
    kwh = (
        8760
        * (9400 * 0.8063 + 9970 * 0.1979)
        * sum((1 + study.finance.discount_rate) ** -year for year in range(1, 26))
    )
    assert 100 * found.lifetime_cost / kwh == pytest.approx(cents, rel=0.001)


@pytest.mark.parametrize(("total_m3s", "percent"), [(1.79, 89.72), (2.36, 83.28), (3.51, 71.24)])
def test_hydro_capacity_factors(total_m3s, percent):
    found = 100 * design(2, total_m3s / 2, 11364).capacity_factor["hydro"]
    assert found == pytest.approx(percent, abs=0.5)

    def output(share):
        river = stats.lognorm.ppf(share, 0.92587, 0.43146, np.exp(0.98356))
        load = min((river - 0.22) / total_m3s, 1)
        return load * (-0.224 * load**2 + 0.483 * load + 0.741) * (load >= 0.1)

    assert found == pytest.approx(100 * integrate.quad(output, 0, 1, limit=200)[0], abs=0.15)


def test_the_papers_headline_energy_is_out_of_reach():
    knee = evaluate(load_study("kabalega", SHARED), PAPER_KNEE)
    assert knee.discounted_energy_kwh == pytest.approx(533.7e6, rel=0.01)
    assert knee.lcoe_per_kwh == pytest.approx(0.0893, rel=0.01)


def test_the_cap_cuts_the_front_under_the_stated_bounds():
    result = optimise(load_study("kabalega"))
    assert result.cheapest.lifetime_cost == pytest.approx(31.7e6, rel=0.002)
    assert result.largest.lifetime_cost == pytest.approx(80e6, rel=0.03)
    assert result.front["lcoe_per_kwh"].max() <= 0.11 < result.over_cap["lcoe_per_kwh"].min()


def test_the_papers_flow_limit_gives_its_front():
    result = optimise(load_study("kabalega", SHARED | {"hydro.max_total_flow_m3s": 3.518}))
    assert result.largest.lifetime_cost == pytest.approx(63.3e6, rel=0.005)
    assert result.knee.sizes["hydro.units"] == 2
    assert result.knee.sizes["hydro.unit_flow_m3s"] == pytest.approx(1.22, abs=0.04)


def test_yeripao_has_the_shape_of_its_papers_front():
    """In Hounnou and others (2019), table 1, each unit count has its own stretch of the front."""
    front = optimise(load_study("yeripao")).front
    assert front["hydro.units"].is_monotonic_increasing
    assert set(front["hydro.units"]) == {1, 2, 3, 4}
    assert front["hydro.unit_flow_m3s"].min() == 0.057


@pytest.mark.parametrize("name", ["kabalega", "yeripao"])
def test_examples_say_where_their_inputs_come_from(name):
    notes = load_study(name).notes
    assert "From " in notes.published
    assert "not been checked" in notes.assumed
    assert "All flows and weather" in notes.synthetic
