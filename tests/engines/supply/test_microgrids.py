"""The measured year of Ouessant, against Microgrids.py."""

import pytest

from benchmarks.ouessant import Ouessant
from hybrid_core import evaluate
from tests.support import shared

KEYS = ("pv.modules", "wind.turbines", "battery.capacity_kwh", "diesel.rated_kw")


@pytest.mark.parametrize(
    "sizes",
    [(3000, 1, 5000, 900), (6000, 2, 9000, 500), (500, 1, 300, 1200), (1000, 3, 15_000, 200)],
)
def test_energy_fuel_and_money_agree(sizes):
    case, sizes = Ouessant(shared("load/ouessant-2016.csv")), dict(zip(KEYS, sizes, strict=True))
    ours, (operation, costs) = evaluate(case.study(), sizes), case.peer(sizes)
    assert operation.shed_energy > 0
    assert ours.supply["annual_unserved_kwh"] == pytest.approx(operation.shed_energy, rel=1e-6)
    assert ours.annual_fuel["diesel"] == pytest.approx(operation.gen_fuel, rel=1e-6)
    assert ours.lifetime_cost == pytest.approx(costs.npc, rel=1e-4)
    assert ours.lcoe_per_kwh == pytest.approx(costs.lcoe, rel=1e-4)
