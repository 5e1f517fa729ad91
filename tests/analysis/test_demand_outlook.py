"""Low, expected and high demand."""

import numpy as np
import pytest

from hybrid_core import InputError
from hybrid_core.analysis.demand_outlook import band_kwh, outlook
from hybrid_core.reporting.supply import outlook as shown
from hybrid_core.study.parse import changed
from tests.engines.supply.test_analyses import CLINIC, HOMES
from tests.support import load_study_of

GRID = {"rated_kw": {"values": [5, 10, 15]}, "capex_per_kw": 876, "import_price_per_kwh": 0.1}
STEADY = {"finance.discount_rate": 0, "load.growth_spread_per_year": 0, "limits.max_lpsp": 0}


def test_each_design_under_each_demand_by_hand():
    """5, 10 or 15 kW for two years. A line that is in full use adds 0.05 to each kWh."""
    study = load_study_of(STEADY | {"mains": GRID, "finance.tariff_cap_per_kwh": 0.1})
    found = outlook(study)
    assert [d.sizes["mains.rated_kw"] for d in found.designs.values()] == [5, 10, 15]
    lcoe, cost, unmet = (table.to_numpy() for table in shown.matrices(study, found).values())
    built_kw, demand_kw = np.c_[[5, 10, 15]], np.r_[5, 10, 15]
    served_kw = np.minimum(built_kw, demand_kw)
    assert lcoe == pytest.approx(0.1 + 0.05 * built_kw / served_kw)
    assert cost == pytest.approx(0.876 * built_kw + 1.752 * served_kw)
    assert unmet == pytest.approx(100 * (1 - served_kw / demand_kw), abs=0.01)
    designs = shown.designs(study, found)["Leaves too much unmet"]
    assert designs.to_dict() == {
        "Sized for low (falls short)": "if demand is expected or high",
        "Sized for expected": "if demand is high",
        "Sized for high": "no",
    }
    lead = shown.headline(study, found)
    assert "LCOE of 0.200 USD/kWh instead of 0.150; if demand is high, it leaves 33" in lead


def test_a_demand_that_no_design_can_serve_is_named():
    found = outlook(load_study_of(STEADY | {"mains": GRID, "load.high_scale": 2}))
    assert list(found.designs) == ["low", "expected"] and list(found.unsized) == ["high"]


def test_the_spread_moves_every_rate_of_growth():
    load = {"users": [HOMES | {"growth_per_year": 0.2}, CLINIC], "growth_by_year": [0.5, 0]}
    values = {"load": load | {"growth_spread_per_year": 0.1}, "finance.lifetime_years": 4}
    study = load_study_of(values | {"mains": GRID})
    band, ages = band_kwh(study), np.arange(4)
    assert (band["low"] / band["expected"]).tolist() == pytest.approx(0.5 * 0.9**ages)
    assert (band["high"] / band["expected"]).tolist() == pytest.approx(1.5 * 1.1**ages)
    with pytest.raises(InputError, match=r"With high demand, load\.users"):
        band_kwh(changed(study, {"finance.lifetime_years": 30}))
