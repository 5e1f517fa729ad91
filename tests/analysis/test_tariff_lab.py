import numpy as np
import pytest

from hybrid_core import InputError, evaluate, load_study, optimise, save_study
from hybrid_core.analysis import sensitivity
from hybrid_core.analysis.comparison import differences
from hybrid_core.engines.export import cap_map
from hybrid_core.reporting.tariff_tables import scenario_figures
from hybrid_core.study.parse import changed
from hybrid_core.study.scenarios import input_values, scenario_study, snapshot
from tests.support import KW_PER_M3S, SUNNY, hydro_study

QUICK = {"ensemble.members": 5, "search.grid_steps": 20}


@pytest.mark.parametrize(
    "values", [{}, {"hydro.max_total_flow_m3s": 3.5, "grid.export_limit_kw": 9000}]
)
def test_each_cell_of_the_map_is_a_search_at_its_rate_and_cap(values):
    study = load_study("kabalega", QUICK | values)
    cells = cap_map.cap_rate_map(study, np.array([0.07, 0.11, 0.15]), np.array([0.07, 0.09, 0.12]))
    assert 0 < cells["annual_energy_kwh"].isna().sum() < 9
    for cell in cells.to_dict("records"):
        result = optimise(
            changed(
                study, {f"finance.{n}": cell[n] for n in ("discount_rate", "tariff_cap_per_kwh")}
            )
        )
        most = result.front["annual_energy_kwh"].max()
        assert cell["annual_energy_kwh"] == pytest.approx(most, rel=1e-4, nan_ok=True)
        assert cell["lowest_cap_per_kwh"] == pytest.approx(result.lowest_cap_per_kwh)


def test_the_supply_curve_rises_from_nothing():
    study = load_study("kabalega", QUICK)
    kwh = cap_map.supply_curve(study, cap_map.usual_axes(study)[1])["annual_energy_kwh"]
    assert kwh.iloc[0] == 0 < kwh.iloc[-1]
    assert kwh.is_monotonic_increasing


def test_a_tornado_by_hand():
    study = hydro_study(1.0, {"finance.discount_rate": 0})
    table = sensitivity.tornado(study, evaluate(study), 0.2)
    ratios = table[["low_lcoe_per_kwh", "high_lcoe_per_kwh"]].div(
        table["base_lcoe_per_kwh"], axis=0
    )
    assert table.index[0] == "river.flow_factor"
    assert ratios.loc["river.flow_factor"].tolist() == pytest.approx([1 / 0.8, 1 / 1.2])
    assert ratios.loc["hydro.capex_per_kw"].tolist() == pytest.approx([0.8, 1.2])
    assert ratios.loc["hydro.net_head_m"].tolist() == pytest.approx([1, 1])


def test_a_sweep_of_two_inputs_holds_or_re_optimises():
    study = hydro_study(
        1.0, {"hydro.unit_flow_m3s": {"min": 0.5, "max": 4}, "search.objectives": ["lcoe"]}
    )
    values = {"river.flow_factor": [1, 3], "hydro.capex_per_kw": [1000, 2000]}
    held = sensitivity.sweep(study, values, evaluate(study, {"hydro.unit_flow_m3s": 2}))
    assert (held["annual_energy_kwh"] / 8760 / KW_PER_M3S).tolist() == pytest.approx([1, 1, 2, 2])
    assert (held["lcoe_per_kwh"] / held["lcoe_per_kwh"][0]).tolist() == pytest.approx(
        [1, 2, 0.5, 1]
    )
    assert sensitivity.sweep(study, values, None)["hydro.unit_flow_m3s"].tolist() == [1, 1, 3, 3]


def test_a_snapshot_stays_as_it_was_through_changes_and_a_save(tmp_path):
    old = hydro_study(1.0)
    new = changed(
        old,
        SUNNY
        | {
            "hydro.capex_per_kw": 5,
            "grid.export_limit_kw": 9,
            "scenario": [snapshot(old, '=1+1 "x"')],
        },
    )
    save_study(new, tmp_path)
    kept = scenario_study(load_study(tmp_path), '=1+1 "x"')
    assert input_values(kept) == input_values(old)
    assert evaluate(kept) == evaluate(old)
    found = differences({"old": kept, "new": new})
    assert found["hydro.capex_per_kw"] == {"old": 1000, "new": 5}
    assert "hydro.net_head_m" not in found


def test_a_partial_scenario_follows_the_study_and_can_unset(tmp_path):
    entry = {
        "name": "Free",
        "set": {
            "finance": {"tariff_cap_per_kwh": "none"},
            "pv": "none",
            "hydro.units": {"min": 1, "max": 2},
        },
    }
    save_study(load_study("kabalega", {"scenario": [entry], "hydro.net_head_m": 300}), tmp_path)
    free = scenario_study(load_study(tmp_path), "Free")
    assert (free.finance.tariff_cap_per_kwh, list(free.components)) == (None, ["hydro"])
    assert (free.components["hydro"].net_head_m, free.sizes["hydro.units"].high) == (300, 2)


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ([{"name": "a", "set": {"river.file": "/etc/hosts"}}], "cannot set river.file"),
        ([{"name": "a", "set": {}}] * 2, "same name"),
        ([{"name": "a", "set": {"hydro.unts": 1}}], 'Scenario "a", hydro.unts: unknown key'),
        ([{"name": "b", "set": {}}], '"a" is not a scenario'),
    ],
)
def test_a_scenario_at_fault_is_named(entries, message):
    with pytest.raises(InputError, match=message):
        scenario_study(load_study("kabalega", {"scenario": entries}), "a")


def test_the_lowest_cap_that_a_scenario_shows_does_work():
    study = hydro_study(2.0, {"hydro.capex_per_kw": 1001})  # its LCOE is 0.06813
    shown = scenario_figures({"Now": optimise(study)}).loc["Lowest cap that works", "Now"]
    assert optimise(changed(study, {"finance.tariff_cap_per_kwh": float(shown.split()[0])})).knee
