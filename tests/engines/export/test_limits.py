import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hybrid_core import InputError, evaluate, optimise
from hybrid_core.engines import engine_for
from hybrid_core.engines.export.binding import limit_costs
from hybrid_core.engines.export.hourly import within_ramp
from hybrid_core.engines.export.operation import hourly_series
from hybrid_core.study.parse import changed
from tests.support import KW_PER_M3S, SUNNY, hydro_study, river_flows

ONE_LIFE = SUNNY | {"ensemble.method": "seasonal", "ensemble.members": 1}
RANGES = {
    "hydro.unit_flow_m3s": {"min": 0.5, "max": 4},
    "pv.modules": {"min": 0, "max": 4000},
    "search.grid_steps": 20,
}


def mean_m3s(study):
    return evaluate(study).annual_energy_kwh["hydro"] / 8760 / KW_PER_M3S


def test_the_strictest_environmental_rule_holds_each_day():
    rules = {
        "river.environmental_flow_m3s": 0.1,
        "river.environmental_flow_fraction": 0.25,
        "river.monthly_environmental_flow_m3s": [1.5] + [0] * 11,
    }
    assert mean_m3s(hydro_study(2.0, rules)) == pytest.approx((31 * 0.5 + 334 * 1.5) / 365)


def test_a_ramp_limit_shaves_both_sides_of_a_peak():
    power = np.array([0.0, 0, 9, 9, 9, 9, 9, 1, 1])
    assert within_ramp(power, 2).tolist() == [0, 0, 2, 4, 6, 5, 3, 1, 1]


def test_a_days_flood_under_a_ramp_limit_by_hand():
    flows = np.r_[np.ones(100), 2, np.ones(264)]
    design = evaluate(hydro_study(flows, {"grid.ramp_limit_kw_per_h": KW_PER_M3S / 4}))
    # Three hours on the way up and three down, short by ¾, ½ and ¼ of the step.
    assert design.annual_curtailed_kwh == pytest.approx(3 * KW_PER_M3S, rel=1e-5)


def test_the_kernel_copes_with_the_midnight_sun():
    polar = {
        "site.latitude": 78,
        "weather.monthly_ghi_kwh_m2_day": [0, 0, 0.5, 2.5, 5, 5.5, 4.5, 2.5, 0.9, 0.05, 0, 0],
    }
    study = hydro_study(river_flows(), ONE_LIFE | polar | {"grid.ramp_limit_kw_per_h": 4})
    hours = hourly_series(study, design := evaluate(study), 0)
    assert design.annual_curtailed_kwh == pytest.approx(hours["curtailed_kw"].sum() / 2, rel=1e-4)
    sent = hours.filter(like="power_kw").sum(axis=1).to_numpy().reshape(2, -1)
    assert np.abs(np.diff(sent)).max() == pytest.approx(4)


def test_a_line_by_hand():
    line = {
        "line_km": 20,
        "line_kv": 11,
        "line_resistance_ohm_km": 0.5,
        "power_factor": 0.8,
        "line_capex_per_km": 1000,
        "line_rating_a": 100,
    }
    plain, design = evaluate(hydro_study(2.0)), evaluate(hydro_study(2.0, {"grid": line}))
    amps = 2 * KW_PER_M3S / (3**0.5 * 11 * 0.8)
    assert design.annual_line_loss_kwh == pytest.approx(3 * amps**2 * 10 / 1000 * 8760)
    assert design.lifetime_cost - plain.lifetime_cost == pytest.approx(20_000)
    # (1,569.6 kW × 10 Ω + 1,177.2 kvar × 7.6 Ω) / (11 kV)²
    assert any("103 A against a rating of 100 A" in w and "by 20.4 %" in w for w in design.warnings)
    assert not any("line" in w for w in evaluate(hydro_study(2.0, {"grid.line_km": 5})).warnings)


@given(st.floats(100, 1500), st.integers(0, 4000), st.none() | st.floats(20, 300))
def test_firm_reliability_is_the_share_of_hours_at_or_above_it(firm_kw, modules, ramp):
    values = {"limits.firm_kw": firm_kw, "pv.modules": modules, "grid.ramp_limit_kw_per_h": ramp}
    study = hydro_study(river_flows(), ONE_LIFE | values)
    design = evaluate(study)
    sent = hourly_series(study, design, 0).filter(like="power_kw").sum(axis=1)
    assert design.firm_reliability == pytest.approx((sent >= firm_kw).mean(), abs=0.002)


@pytest.mark.parametrize(
    ("values", "column", "most"),
    [
        ({"limits.capital_budget": 2e6, "finance.fixed_capex": 1e5}, "capex", 2e6),
        ({"limits.land_ha": 1.32}, "pv.capacity_kw", 880),
        (
            {"limits.max_curtailment_fraction": 0, "grid.export_limit_kw": 2000},
            "annual_curtailed_kwh",
            1,
        ),
    ],
)
def test_the_front_keeps_within_a_limit_that_binds(values, column, most):
    study = hydro_study(river_flows(), ONE_LIFE | RANGES | values)
    assert optimise(study).front[column].max() <= most * (1 + 1e-9)
    assert optimise(changed(study, {"limits": None})).front[column].max() > 1.2 * most


def test_limits_that_bind_are_told_from_those_that_do_not():
    values = {
        "hydro.unit_flow_m3s": {"min": 1, "max": 3},
        "limits.capital_budget": 2000 * KW_PER_M3S,
        "finance.tariff_cap_per_kwh": 5,
    }
    costs = limit_costs(hydro_study(3.0, values))
    assert costs["binds"].to_dict() == {
        "finance.tariff_cap_per_kwh": False,
        "limits.capital_budget": True,
    }
    assert costs["most_energy_change_kwh"].tolist() == pytest.approx([0, KW_PER_M3S * 8760])


def test_a_firm_capacity_that_nothing_meets_is_named():
    study = hydro_study(river_flows(), ONE_LIFE | RANGES | {"limits.firm_kw": 1500})
    assert "limits.firm_kw" in optimise(study).message
    assert limit_costs(study)["binds"].tolist() == [True]
    assert limit_costs(changed(study, {"limits.capital_budget": 1}))["binds"].tolist() == [True] * 2


@pytest.mark.parametrize("algorithm", ["exact", "nsga2"])
def test_under_a_ramp_limit_the_front_is_scored_on_every_year(algorithm):
    values = {
        "grid.ramp_limit_kw_per_h": 60,
        "search.algorithm": algorithm,
        "search.population": 12,
        "search.generations": 4,
    }
    study = hydro_study(river_flows(), SUNNY | RANGES | values)
    largest = optimise(study).largest
    members = [
        hourly_series(study, largest, member)["curtailed_kw"].sum() / 2 for member in range(12)
    ]
    assert largest.annual_curtailed_kwh == pytest.approx(np.mean(members), rel=1e-4)


def test_a_retrofit_is_priced_as_added_cost_over_added_energy():
    old = {
        "hydro.existing": True,
        "grid.export_limit_kw": 2 * KW_PER_M3S,
        "finance.fixed_capex": 1e4,
    }
    before = evaluate(hydro_study(river_flows(), old | {"finance.fixed_capex": 0}))
    study = hydro_study(river_flows(), SUNNY | old)
    after = evaluate(study)
    added_cost = after.lifetime_cost - before.lifetime_cost
    added_kwh = after.discounted_energy_kwh - before.discounted_energy_kwh
    assert after.annual_curtailed_kwh > 0.3 * after.annual_energy_kwh["pv"]
    assert after.retrofit["added_lcoe_per_kwh"] == pytest.approx(added_cost / added_kwh)
    # The cheap old plant must not carry the new one under the cap.
    capped = changed(study, {"finance.tariff_cap_per_kwh": 2 * after.lcoe_per_kwh})
    assert not evaluate(capped).feasible


def test_an_existing_plant_has_one_size():
    with pytest.raises(InputError, match=r"hydro\.unit_flow_m3s: is a range, but"):
        hydro_study(1.0, SUNNY | RANGES | {"hydro.existing": True})


def test_only_a_plant_that_exports_is_sized_by_its_river_alone():
    exporting = hydro_study(2.0)
    serving = hydro_study(2.0, {"load.daily_kw": [10] * 24})
    assert engine_for(exporting).river_suggestion().design_flow_m3s == 2
    assert engine_for(serving).river_suggestion() is None
