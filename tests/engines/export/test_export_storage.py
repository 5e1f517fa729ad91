"""A battery or a headpond behind a plant that exports."""

import numpy as np
import pytest

from hybrid_core import InputError, evaluate
from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.engines.export.hourly import trace
from hybrid_core.simulation.plant import build_plant
from tests.support import KW_PER_M3S, SUNNY, hydro_study, river_flows

PEAK = {"from_hour": 18, "to_hour": 22, "factor": 2}
TARIFF = {"tariff": {"rates": [{"technology": "hydro", "price_per_kwh": 0.1}], "periods": [PEAK]}}


def test_a_headpond_runs_the_turbines_flat_out_through_the_peak():
    # Half the design flow all year: four hours of peak take as much again from the other hours.
    plain, ponded = (hydro_study(1.0, TARIFF | more) for more in ({}, {"headpond.hours": 2}))
    earned = [TariffAnalysis(s, evaluate(s)).earnings.revenue[0, 1] for s in (plain, ponded)]
    daily = KW_PER_M3S * 0.1 * np.array([20 + 4 * 2, 16 + 2 * 4 * 2])
    assert earned == pytest.approx(365 * daily, rel=2e-3)
    assert evaluate(ponded).discounted_energy_kwh == pytest.approx(
        evaluate(plain).discounted_energy_kwh, rel=1e-3
    )


def test_a_battery_does_not_shift_where_its_losses_outweigh_the_peak():
    slight = {"tariff.periods": [PEAK | {"factor": 1.05}], "battery.capacity_kwh": 1000}
    assert evaluate(hydro_study(1.0, TARIFF | slight)).annual_energy_kwh["battery"] == 0


@pytest.mark.parametrize("seed", range(6))
def test_stores_keep_to_the_limit_make_no_energy_and_match_the_totals(seed):
    random = np.random.default_rng(seed)
    limit_kw = random.uniform(900, 1800)
    stores = [{"battery.capacity_kwh": 3000}, {"headpond.hours": 3}]
    values = SUNNY | {"pv.modules": 4000, "grid.export_limit_kw": limit_kw, "grid.line_km": seed}
    values |= (stores[0] | stores[1] if seed > 3 else stores[seed % 2]) | (
        TARIFF if seed % 3 else {}
    )
    study = hydro_study(river_flows(2, seed), values)
    design, plant = evaluate(study), build_plant(study)
    lives = [trace(plant, design.sizes, member) for member in range(plant.lives.members)]
    for hours in lives:
        sent_kw = sum(hours.sent_kw.values())
        assert -1e-6 <= sent_kw.min() <= sent_kw.max() <= limit_kw + 1e-6
        for name in plant.stores:
            kw, kept = hours.made_kw[name], 0.95**2 if name == "battery" else 1
            assert np.where(kw > 0, -kw, -kw * kept).cumsum(axis=1).min() > -1e-6
        through_turbines = hours.made_kw["hydro"] + hours.made_kw.get("headpond", 0)
        assert through_turbines.max() <= 2 * KW_PER_M3S + 1e-6
    walked = np.mean([sum(hours.delivered_kw.values()).sum(axis=1) for hours in lives])
    assert sum(design.annual_energy_kwh.values()) == pytest.approx(walked, rel=1e-3)
    bare = evaluate(hydro_study(river_flows(2, seed), values | dict.fromkeys(plant.stores)))
    assert design.annual_curtailed_kwh < bare.annual_curtailed_kwh


def test_a_store_with_a_ramp_limit_is_refused():
    with pytest.raises(InputError, match="cannot be modelled together with a store"):
        hydro_study(1.0, {"battery.capacity_kwh": 10, "grid.ramp_limit_kw_per_h": 100})
