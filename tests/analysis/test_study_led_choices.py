"""What an analysis takes from the study and its schema."""

import pytest

from hybrid_core import evaluate, load_study
from hybrid_core.analysis.sensitivity import tornado
from hybrid_core.engines import engine_for, front_engine
from hybrid_core.engines.duration import search_seconds
from hybrid_core.engines.supply.comparison import compare_systems
from hybrid_core.study.examples import example_paths
from hybrid_core.study.parse import changed
from tests.support import load_study_of


@pytest.mark.parametrize(
    ("limit", "own", "used"),
    [(0.02, None, 0.02), (0, None, 0), (None, None, 0.01), (0.5, 0.03, 0.03)],
)
def test_systems_are_compared_at_the_studys_own_reliability(limit, own, used):
    values = {"diesel.rated_kw": {"min": 0, "max": 20}, "limits.max_lpsp": limit}
    found = compare_systems(load_study_of(values | {"comparison.max_lpsp": own}))
    assert found.max_lpsp == used
    assert all(design.lpsp <= used + 1e-9 for design in found.designs.values())


def test_the_tornado_omits_no_price_that_moves_the_lcoe():
    study = load_study_of(
        {"diesel.rated_kw": 4, "supercapacitor.modules": 5, "battery.capacity_kwh": 9}
        | {"mains.rated_kw": 9, "mains.charge_per_kw_year": 20, "finance.fixed_capex": 500}
    )
    design = evaluate(study)
    table = tornado(study, design, 0.2)
    prices = {
        f"{name}.{field}"
        for name, part in study.components.items()
        for field, value in part.model_dump().items()
        if value and "{currency}" in part.spec(field).unit and part.applies(field, vars(part))
    }
    assert (
        {"supercapacitor.capex_per_module", "diesel.om_per_kw_hour"} <= prices <= set(table.index)
    )
    rise = table.loc["finance.fixed_capex", "high_lcoe_per_kwh"] - design.lcoe_per_kwh
    assert rise == pytest.approx(100 / design.discounted_energy_kwh)


def test_only_a_long_search_is_announced():
    assert not any(engine_for(load_study(name)).long_search_warning() for name in example_paths())
    search = {"search.algorithm": "nsga2", "search.population": 1000, "search.generations": 2000}
    hourly = changed(load_study("oluundje"), search | {"dispatch.years": 25})
    fine = changed(hourly, {"dispatch.step_minutes": 5})
    slow_s, quick_s = (search_seconds(e, e.workload) for e in map(front_engine, (fine, hourly)))
    assert 6 < slow_s / quick_s <= 12
    assert "fewer generations, a longer time step" in engine_for(fine).long_search_warning()
