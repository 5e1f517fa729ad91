"""Each technology's own figures, against hand calculations."""

import numpy as np
import numpy_financial as npf
import pytest

from hybrid_core import evaluate
from hybrid_core.components.battery import Battery
from hybrid_core.components.fuel_cell import FuelCell, hydrogen_kg_per_kwh, nernst_v
from hybrid_core.components.pumped_hydro import PumpedHydro
from hybrid_core.components.supercapacitor import Supercapacitor
from tests.support import SUNNY, load_study_of


def test_what_each_store_holds():
    # ½ × 165 F × (48² − 24²) V² = 142,560 J.
    assert Supercapacitor(modules=1).module_kwh == pytest.approx(0.0396)
    # 0.9 × 1,000 kg/m³ × 9.81 m/s² × 3,600 m³ × 100 m.
    pumped = PumpedHydro(power_kw=1, volume_m3=1, round_trip=0.81)
    assert pumped.usable_kwh(np.array(3600.0)) == pytest.approx(882.9)
    sizes = {"capacity_kwh": np.array(100.0), "power_kw": np.array(50.0)}
    assert Battery(capacity_kwh=1).storage_limits(sizes).usable_kwh == pytest.approx(
        90 * 0.9 * 0.95
    )


def test_the_fuel_cell_follows_its_polarisation_curve():
    assert nernst_v(25, 1, 1) == pytest.approx(1.229)
    # At the thermoneutral 1.481 V, a kg gives its higher heating value of 39.4 kWh.
    assert 1 / hydrogen_kg_per_kwh(np.array(1.481)) == pytest.approx(39.4, rel=1e-3)
    cell, currents = FuelCell(rated_kw=1), np.linspace(0.07, 0.8, 30)
    volts, model = cell.cell_v(currents), cell.generator_model()
    assert (np.diff(volts) < 0).all()
    load = currents * volts / (currents[-1] * volts[-1])
    fitted = model.idle + model.slope * load + model.curve * load**2
    assert fitted == pytest.approx(load * hydrogen_kg_per_kwh(volts) / 0.88, rel=0.015)


def test_inverters_tied_to_the_pv_cover_its_peak():
    values = SUNNY | {"pv.modules": 13_889, "pv.module_w": 380, "inverter.unit_kw": 150}
    assert evaluate(load_study_of(values)).capacity_kw["inverter"] == 36 * 150  # as in the paper


def test_an_engine_is_bought_again_by_its_hours_and_its_last_life_is_credited():
    diesel = {"rated_kw": 10, "life_hours": 4 * 8760, "capex_per_kw": 100}
    diesel |= {"price_per_l": 0, "om_per_kw_hour": 0}
    design = evaluate(load_study_of({"diesel": diesel, "finance.lifetime_years": 10}))
    flows = [1000, 0, 0, 0, 1000, 0, 0, 0, 1000, 0, -500]
    assert design.lifetime_cost == pytest.approx(npf.npv(0.1, flows))


@pytest.mark.parametrize(("life_cycles", "bought_in_year"), [(730, 2), (1e6, 3)])
def test_a_battery_wears_out_by_cycles_or_by_age(life_cycles, bought_in_year):
    # One full cycle a day: the grid fills it for free, and a peak of one hour empties it.
    battery = {"capacity_kwh": 100, "c_rate": 1, "life_cycles": life_cycles, "life_years": 3}
    battery |= dict.fromkeys(("min_soc", "fade_fraction", "leak_per_day"), 0)
    battery |= {"charge_efficiency": 1, "discharge_efficiency": 1}
    values = {"battery": battery, "mains": {"rated_kw": 10, "backup": True}}
    study = load_study_of(values | {"finance.lifetime_years": 4}, [0] * 23 + [110])
    replacements = evaluate(study).years["replacements"]
    assert replacements.idxmax() == bought_in_year
    assert replacements.sum() == pytest.approx(100 * (300 + 150))


def test_om_and_fuel_grow_from_the_second_year():
    growth = {"finance.om_growth_per_year": 0.1, "finance.fuel_growth_per_year": 0.2}
    years = evaluate(load_study_of({"diesel.rated_kw": 10} | growth)).years
    assert years["om"].tolist() == pytest.approx([0, 1752, 1752 * 1.1])
    assert years["fuel"].tolist() == pytest.approx(np.array([0, 1, 1.2]) * 2.8 * 8760 * 1.2)
