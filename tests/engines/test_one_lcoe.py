"""One PV plant costs the same for each kWh, whichever engine prices it."""

import numpy as np
import pytest

from hybrid_core import evaluate, optimise
from hybrid_core.study.model import to_document
from hybrid_core.study.parse import parse_study
from tests.engines.cascade.cases import one_dam
from tests.support import clear_sky, pv_study

RATE, YEARS, KW, CAPEX_PER_KW, OM_PER_KW, SITE_CAPEX = 0.08, 30, 2000, 900, 15, 100_000
FINANCE = {"discount_rate": RATE, "lifetime_years": YEARS, "fixed_capex": SITE_CAPEX}
PV = {"modules": 4000, "module_w": 500, "capex_per_kw": CAPEX_PER_KW, "om_per_kw_year": OM_PER_KW}


def by_hand(new_kwh, life, degradation):
    """Capital in year 0 and at the end of each life, less the last one's unused share."""
    year, capex = np.arange(1, YEARS + 1), KW * CAPEX_PER_KW
    cost = SITE_CAPEX + sum(capex / (1 + RATE) ** bought for bought in range(0, YEARS, life))
    cost += (KW * OM_PER_KW / (1 + RATE) ** year).sum()
    cost -= capex * (-YEARS % life) / life / (1 + RATE) ** YEARS
    return cost / (new_kwh * (1 - degradation) ** ((year - 1) % life) / (1 + RATE) ** year).sum()


@pytest.mark.parametrize(
    ("life", "degradation", "cascade_tolerance"),
    [
        (30, 0.007, 1e-6),
        (10, 0.007, 1e-6),
        (12, 0.0, 1e-6),
        # A cascade holds PV at its mean age over a whole life, and the project ends within one.
        (12, 0.007, 2e-3),
    ],
)
def test_three_engines_give_the_lcoe_of_a_hand_calculation(life, degradation, cascade_tolerance):
    # One year of weather, since a cascade plans on a single year of a longer record.
    sunny = pv_study(clear_sky().to_csv().encode())
    files, document = dict(sunny.files), to_document(sunny)
    common = {"site": document["site"], "weather": document["weather"], "finance": FINANCE}
    new = evaluate(parse_study(common | {"pv": PV | {"degradation_per_year": 0}}, files))
    expected = by_hand(new.annual_energy_kwh["pv"], life, degradation)
    tables = common | {"pv": PV | {"life_years": life, "degradation_per_year": degradation}}
    # The load takes every kWh, and so does the cascade's line.
    load = {"load": {"daily_kw": [2 * KW] * 24}, "limits": {"max_lpsp": 1}}
    load["dispatch"] = {"years": YEARS}
    export, supply = (evaluate(parse_study(tables | more, files)) for more in ({}, load))
    cascade = optimise(one_dam(tables, files=files), preview=True)
    assert export.lcoe_per_kwh == pytest.approx(expected, rel=1e-6)
    assert supply.lcoe_per_kwh == pytest.approx(expected, rel=1e-6)
    assert cascade.added_lcoe_per_kwh == pytest.approx(expected, rel=cascade_tolerance)
