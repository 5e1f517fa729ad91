"""Phases, ageing, several sets, control and coupling: by hand, and as properties."""

import numpy as np
import pytest

from hybrid_core import InputError, evaluate, load_study, optimise
from hybrid_core.economics.ledger import Cost
from hybrid_core.engines import front_engine
from hybrid_core.engines.supply.ageing import mean_wear
from hybrid_core.engines.supply.dispatch_trace import trace_year
from hybrid_core.engines.supply.system import build_system
from hybrid_core.reporting.advice import lead
from hybrid_core.simulation.batch import one_design
from hybrid_core.study.model import to_document
from hybrid_core.study.parse import parse_study
from tests.support import SUNNY, load_study_of

IDEAL = {"charge_efficiency": 1, "discharge_efficiency": 1, "leak_per_day": 0, "min_soc": 0}
GROWN = {"pv": "modules", "battery": "capacity_kwh", "diesel": "rated_kw"}


def random_village(seed):
    random = np.random.default_rng(seed)
    between, pick = random.uniform, lambda *options: options[random.integers(len(options))]
    values = SUNNY | {
        "finance.lifetime_years": 7,
        "ensemble.members": 2,
        "dispatch.years": 7,
        "load.growth_per_year": between(0, 0.3),
        "pv": {"modules": int(between(0, 200)), "life_years": pick(None, 3)},
        "inverter": {"unit_kw": 1, "dc_ac_ratio": between(1, 3)},
        "battery": {
            "preset": pick("lfp", "lead_acid"),
            "capacity_kwh": between(0, 200),
            "ageing": pick("yearly", "yearly", "halfway"),
            "coupling": pick("ac", "dc"),
            "price_fall_per_year": pick(0, 0.05),
        },
        "diesel": {"rated_kw": between(0, 12), "units": pick(1, 2), "charge_to": pick(0, 0.6)},
    }
    added = {
        f"{name}.added.phase_{phase}": int(between(0, most))
        for name, most in (("pv", 100), ("battery", 100), ("diesel", 15))
        for phase in (2, 3)
    }
    return values, between(0, 20, 24).tolist(), added


def flows_of(design):
    return front_engine(design.study).appraise(one_design(design.sizes)).energy


@pytest.mark.parametrize("seed", range(8))
def test_phases_that_add_nothing_give_the_one_phase_result(seed):
    values, day, added = random_village(seed)
    phases = {"expansion": {"years": [2, 5], "fixed_capex": 900}}
    one = evaluate(load_study_of(values, day))
    for nothing in ({}, dict.fromkeys(added, 0)):
        phased = evaluate(load_study_of(values | phases | nothing, day))
        np.testing.assert_allclose(phased.years, one.years, rtol=1e-9, atol=1e-7)
        assert phased.supply == pytest.approx(one.supply)


@pytest.mark.parametrize("seed", range(8))
def test_energy_balances_in_every_year_and_step(seed):
    values, day, added = random_village(seed)
    design = evaluate(load_study_of(values | {"expansion.years": [2, 5]} | added, day))
    flows, system = flows_of(design), build_system(design.study)
    net = sum(flows.usage(n).output_kwh - flows.usage(n).intake_kwh for n in GROWN)
    assert net.shape == (1, 7)
    np.testing.assert_allclose(net - flows.wasted_kwh, flows.served_kwh, rtol=1e-9)
    assert (flows.usage("battery").output_kwh <= 0.93 * flows.usage("battery").intake_kwh).all()
    steps = trace_year(system, design.sizes, system.years[6])
    given = sum(steps.output_kw.values()) + steps.unserved_kw
    np.testing.assert_allclose(
        given, steps.demand_kw + steps.intake_kw["battery"] + steps.wasted_kw, atol=1e-7
    )
    assert steps.output_kw["battery"].sum() == pytest.approx(flows.usage("battery")[0][0, 6])


def test_a_phase_is_paid_for_in_its_year_at_that_years_price():
    plant = {
        "capacity_kw": 10,
        "capacity_factor": 0.5,
        "capex_per_kw": 1000,
        "om_per_kw_year": 10,
        "price_fall_per_year": 0.1,
        "degradation_per_year": 0.1,
        "life_years": 4,
        "added": {"phase_2": 6},
    }
    phases = {"years": [2], "fixed_capex": 300}
    design = evaluate(
        load_study_of({"known_plant": plant, "expansion": phases, "finance.lifetime_years": 4})
    )
    years = design.years
    assert years["capex"].tolist() == pytest.approx([10_000, 0, 6000 * 0.81 + 300, 0, 0])
    assert years["om"].tolist() == pytest.approx([0, 100, 100, 160, 160])
    assert years["salvage"][4] == pytest.approx(-6000 * 0.81 / 2)
    new_kw = [10, 9, 8.1 + 6, 7.29 + 5.4]  # each part ages from its own start
    assert years["energy_kwh"][1:].tolist() == pytest.approx([4380 * kw for kw in new_kw])
    assert design.to_dict()["expansions"] == [{"year": 2, "sizes": {"known_plant.capacity_kw": 6}}]


def test_a_limit_in_every_year_fails_a_design_that_the_mean_lets_pass():
    values = {"diesel.rated_kw": 12, "load.growth_by_year": [0, 0, 0.4]}
    values["finance.lifetime_years"] = 4
    assert evaluate(load_study_of(values | {"limits.max_lpsp": 0.05})).feasible  # 2 of 44
    design = evaluate(load_study_of(values | {"limits.max_yearly_lpsp": 0.05}))
    assert design.supply["worst_year_lpsp"] == pytest.approx(2 / 14)
    assert design.broken_limits == ("limits.max_yearly_lpsp",)


def test_mean_wear_is_the_mean_of_a_saw_tooth():
    before, during = np.random.default_rng(0).uniform(0.01, 3, (2, 20))
    instants = before + np.linspace(0, 1, 100_001)[:, None] * during
    np.testing.assert_allclose(mean_wear(before, during), (instants % 1).mean(axis=0), atol=1e-4)


def night_store(values):
    """A grid that is on by day fills a battery, which is emptied every night."""
    mains = {"rated_kw": 100, "backup": True, "availability_by_hour": [1] * 12 + [0] * 12}
    battery = IDEAL | {"capacity_kwh": 100, "ageing": "yearly", "capex_per_kw": 0}
    return load_study_of({"mains": mains, "battery": battery, "finance.lifetime_years": 6} | values)


def test_a_battery_fades_with_time_and_is_new_again_when_replaced():
    design = evaluate(night_store({"battery.life_years": 4, "battery.life_cycles": 1e6}))
    health = [0.975, 0.925, 0.875, 0.825, 0.975, 0.925]
    flows = flows_of(design)
    assert flows.usage("battery").health[0] == pytest.approx(health)
    assert flows.unserved_kwh[0] == pytest.approx([365 * (120 - 100 * h) for h in health])
    assert design.years["replacements"].tolist() == pytest.approx([0, 0, 0, 0, 30_000, 0, 0])
    assert design.years["salvage"][6] == pytest.approx(-15_000)


def test_a_battery_that_works_harder_later_is_replaced_when_its_cycles_run_out():
    # 0.12 of a cycle a night for three years, then 0.24: 131.4 cycles, and then 87.6 a year.
    values = {"load.scale": 0.1, "load.growth_by_year": [0, 0, 1, 0], "battery.life_cycles": 219}
    design = evaluate(night_store(values))
    assert design.years["replacements"].tolist() == pytest.approx(
        [0, 0, 0, 0, 30_000, 0, 0], abs=1e-6
    )
    assert design.years["salvage"][6] == pytest.approx(-30_000 * (1 - 2 * 87.6 / 219))


def test_as_few_sets_run_as_the_load_needs():
    day = [5] * 8 + [12] * 8 + [20] * 8
    diesel = {"rated_kw": 8, "min_load": 0.5, "om_per_kw_hour": 1}
    three = evaluate(load_study_of({"diesel": diesel | {"units": 3}}, day))
    assert three.annual_fuel["diesel"] == pytest.approx(2920 * (0.03 * 48 + 0.25 * 37))
    assert three.years["om"][1] == pytest.approx(2920 * (8 + 16 + 24))
    assert (three.capacity_kw["diesel"], three.annual_curtailed_kwh) == (24, 0)
    # In year 2, the old 8 kW set runs alone, then a new one of 13 kW alone, and then both.
    grown = {"diesel": diesel | {"added": {"phase_2": 13}}, "expansion.years": [1]}
    years = evaluate(load_study_of(grown, day)).years
    assert years["om"][1:].tolist() == pytest.approx([8760 * 8, 2920 * (8 + 13 + 21)])


@pytest.mark.parametrize(
    ("charge_to", "strategy"), [(0, "load_following"), (0.6, "cycle_charging")]
)
def test_a_designs_own_control_is_that_of_the_strategy(charge_to, strategy):
    values = {"diesel.rated_kw": 40, "battery.capacity_kwh": 100}
    other = {"dispatch.strategy": "cycle_charging" if charge_to == 0 else "load_following"}
    own = evaluate(load_study_of(values | other | {"diesel.charge_to": charge_to}))
    stated = evaluate(load_study_of(values | {"dispatch": {"strategy": strategy, "setpoint": 0.6}}))
    assert own.annual_fuel == pytest.approx(stated.annual_fuel)


@pytest.mark.parametrize(("round_trip", "cycles"), [(1, True), (0.4, False)])
def test_the_search_chooses_the_control_that_costs_least(round_trip, cycles):
    battery = IDEAL | {"capacity_kwh": 200, "charge_efficiency": round_trip, "life_cycles": 1e6}
    diesel = {"rated_kw": 40, "charge_to": {"values": [0, 0.8]}, "om_per_kw_hour": 0}
    best = optimise(load_study_of({"diesel": diesel, "battery": battery})).recommended
    assert (best.sizes["diesel.charge_to"] > 0) == cycles


def dc_village(coupling, values, day):
    inverter = {"units": 1, "unit_kw": 10, "efficiency": 0.9}
    battery = IDEAL | {"capacity_kwh": 2000, "coupling": coupling}
    return evaluate(load_study_of(SUNNY | {"inverter": inverter, "battery": battery} | values, day))


def test_on_the_dc_side_a_battery_takes_clipped_pv_and_shares_the_inverters_limit():
    ac, dc = (dc_village(side, {}, [12.5] * 24) for side in ("ac", "dc"))
    assert ac.lpsp > 0.5  # the inverter leaves nothing over to store
    assert dc.lpsp == pytest.approx(2.5 / 12.5, abs=1e-4)
    assert dc.ledger.present_cost(Cost.CAPITAL, item="converter") == 0


def test_on_the_dc_side_a_charge_from_ac_passes_the_inverter_twice():
    mains = {"rated_kw": 100, "backup": True, "availability_by_hour": [1] * 12 + [0] * 12}
    values = {"pv.modules": 0, "mains": mains, "battery.capacity_kwh": 200}
    design = dc_village("dc", values, [0] * 12 + [5] * 12)
    assert design.annual_energy_kwh["mains"] == pytest.approx(365 * 60 / 0.81, rel=1e-3)
    # It can take in only the inverter's 10 kW, for 12 hours.
    assert dc_village("dc", values, [0] * 12 + [10] * 12).lpsp == pytest.approx(0.19, abs=1e-3)


def test_a_late_grid_is_bought_and_used_from_its_year():
    mains = {"rated_kw": 10, "arrives_after_year": 2, "charge_per_kw_year": 7}
    design = evaluate(load_study_of({"mains": mains, "finance.lifetime_years": 3}))
    assert design.years["capex"].tolist() == [0, 0, 1000, 0]
    assert design.years["om"].tolist() == [0, 0, 0, 70]
    assert design.lpsp == pytest.approx(2 / 3)


def test_a_range_holds_for_all_its_phases_together():
    values = {"diesel.rated_kw": {"min": 0, "max": 12, "step": 1}, "load.growth_per_year": 0.5}
    result = optimise(load_study_of(values | {"expansion.years": [1]}))
    assert (result.front["diesel.rated_kw"] + result.front["diesel.added.phase_2"]).max() == 12


def test_a_preset_fills_what_is_not_stated_and_is_saved_as_values():
    battery = {"preset": "lead_acid", "capacity_kwh": 10, "min_soc": 0.5}
    finance = {"currency": "NPR", "per_usd": 100}
    document = {"load": {"daily_kw": [1] * 24}, "diesel": {"rated_kw": 1}, "finance": finance}
    study = parse_study(document | {"battery": battery}, {})
    saved = to_document(study)["battery"]
    assert (saved["min_soc"], saved["life_cycles"], saved["capex_per_kwh"]) == (0.5, 750, 20_000)
    changed = load_study(study, {"battery.preset": "lfp"}).components["battery"]
    assert (changed.min_soc, changed.capacity_kwh, changed.capex_per_kwh) == (0.2, 10, 32_000)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"expansion.years": [2]}, "expansion.years: year 2 leaves none"),
        ({"expansion.years": [1, 1]}, "must rise"),
        ({"diesel.added.phase_2": 5}, "diesel.added.phase_2: has no year"),
        (SUNNY | {"expansion.years": [1], "pv.added.phase_2": 1.5}, "not a whole number"),
        ({"expansion.years": [1], "mains": {"rated_kw": 1, "added": {"phase_2": 1}}}, "no size"),
        (SUNNY | {"battery": {"capacity_kwh": 1, "coupling": "dc"}}, 'Press "Add PV inverter"'),
        ({"battery": {"capacity_kwh": 1, "coupling": "dc"}}, "there is no PV. Choose AC"),
        ({"battery": {"capacity_kwh": 1, "preset": "lead-acid"}}, "lead_acid"),
    ],
)
def test_faults_name_the_field_and_the_fix(values, message):
    with pytest.raises(InputError, match=message):
        load_study_of({"diesel.rated_kw": 10} | values)


@pytest.mark.parametrize("chance", [0.6, [0.6]])
def test_one_chance_of_the_grid_being_on_fills_the_day(chance):
    study = load_study_of({"mains": {"rated_kw": 10, "availability_by_hour": chance}})
    assert evaluate(study).lpsp == pytest.approx(0.4, abs=0.02)


def test_a_store_that_the_dispatch_leaves_idle_is_not_said_not_to_pay():
    mains = {"rated_kw": 20, "existing": True, "evening_price_per_kwh": 0.9}
    values = {"mains": mains, "battery.capacity_kwh": {"values": [0, 40]}, "limits.max_lpsp": 0}
    result = optimise(load_study_of(values))
    said = lead(result, result.recommended).advice
    assert "not pay" not in said and "price-aware" in said
