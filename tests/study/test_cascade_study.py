"""A cascade's study: its faults, its years and its prices."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hybrid_core import InputError, load_study, optimise
from hybrid_core.engines.cascade import run
from hybrid_core.engines.cascade.setup import problem_of
from hybrid_core.inputs.water_years import water_years
from hybrid_core.study.files import DataFile
from hybrid_core.study.scenarios import frozen_scenarios, scenario_study
from tests.engines.cascade.cases import ALONE_PROFIT, FLOATS, one_dam
from tests.support import ROOT, flow_csv, river_flows

THREE_YEARS = np.repeat([10.0, 4.0, 16.0], 365)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"reservoir[1].flows_to": "C"}, r'reservoir\[1\].flows_to: "C" is not a reservoir'),
        ({"reservoir[2].flows_to": "A"}, "leads back to"),
        ({"reservoir[2].name": "A"}, r"reservoir\[2\].name: is empty or taken"),
        ({"reservoir[1].level_m": [479, 490]}, "have 3, 2 and 3 values"),
        ({"reservoir[2].volume_mm3": [17.8, 5.5]}, "does not rise"),
        ({"reservoir[2].tailwater_m": 470}, "has no head"),
        ({"reservoir[1].tailwater": 1}, "tailwater_m"),
        ({"floating_pv.reservoir": "C"}, "floating_pv.reservoir"),
        ({"market.scheme": "spot", "price": None}, "the spot market needs it"),
        ({"cascade.later_periods": [{"start_year": 40}]}, "not within the 30 years"),
        ({"diesel": {"rated_kw": 10}}, "cannot join a cascade"),
    ],
)
def test_a_fault_is_named_with_its_field(values, message):
    with pytest.raises(InputError, match=message):
        load_study("cascade", values)


def test_the_examples_scenarios_open_and_keep_their_meaning_when_frozen():
    study = load_study("cascade")
    frozen = load_study(
        "cascade", {"scenario": frozen_scenarios(study), "reservoir[1].rated_kw": 9}
    )
    for scenario in study.scenarios:
        first, second = (scenario_study(one, scenario.name) for one in (study, frozen))
        for table in ("reservoirs", "market", "cascade", "price", "components"):
            assert getattr(first, table) == getattr(second, table)


def test_the_study_in_the_docs_solves(tmp_path):
    text = (ROOT / "docs" / "cascade.md").read_text(encoding="utf-8")
    (tmp_path / "study.toml").write_text(text.split("```toml")[1].split("```")[0])
    (tmp_path / "flow.csv").write_bytes(flow_csv(river_flows()))
    plan = run.preview_plan(load_study(tmp_path / "study.toml"))
    assert plan.size("pv") > 0
    assert abs(plan.energy_error) < 0.02


def test_years_are_picked_by_their_inflow_or_given():
    water = water_years(one_dam(flows=THREE_YEARS))
    picked = {kind: water.labels[at] for kind, at in water.picked.items()}
    assert picked == {"dry": 2002, "median": 2001, "wet": 2003}
    given = optimise(one_dam({"cascade.median_year": 2003}, THREE_YEARS), preview=True)
    assert given.profit_per_year == approx(1.6 * ALONE_PROFIT)
    with pytest.raises(InputError, match=r"cascade.dry_year.*from 2001 to 2003"):
        water_years(one_dam({"cascade.dry_year": 1990}, THREE_YEARS))


def test_all_three_years_share_the_dry_years_firm_level():
    result = optimise(one_dam({"cascade.year": "all"}, THREE_YEARS), preview=True)
    assert result.firm_kw["peak"] == approx(4 * 981 * 24 / 15)
    assert result.profit_per_year == approx(0.981 * 8760 * (4 * 100 + 6 * 30))


def test_a_price_file_keeps_its_hours_in_a_water_year_and_can_be_scaled():
    times = pd.date_range("2021", periods=8760, freq="h")
    table = pd.DataFrame({"time": times, "price (USD/MWh)": 10 * times.month + times.hour})
    files = {"price": DataFile("price.csv", table.to_csv(index=False).encode())}
    values = {"price.file": "price.csv", "market.scheme": "spot", "cascade.start_month": 11}
    (year,) = problem_of(one_dam(values, files=files)).years
    assert year.price_per_mwh[[0, 5, -1]] == approx([110, 115, 123])
    (year,) = problem_of(one_dam(values | {"price.mean_per_mwh": 66}, files=files)).years
    assert year.price_per_mwh.mean() == approx(66)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (
            {"cascade.year": "all", "reservoir[1].environmental_flow_m3s": 6},
            r"environmental_flow_m3s: the dry year \(2002\) cannot supply 6 m³/s.*about (3\.9|4)",
        ),
        ({"market.firm_peak_kw": 20_000}, r"market.firm_peak_kw: .* about 15,600 kW"),
        (
            {"cascade.evaporation_mm_day": [30] * 12, "reservoir[1].area_km2": [50, 50]},
            "evaporates more than it receives",
        ),
        ({"floating_pv": FLOATS | {"modules": 900_000}}, "floating_pv.modules: .* does not fit"),
        (
            {"floating_pv": FLOATS | {"modules": 1000}, "limits.capital_budget": 10},
            "limits.capital_budget",
        ),
    ],
)
def test_an_impossible_cascade_names_its_cause(values, message):
    with pytest.raises(InputError, match=message):
        optimise(one_dam(values, THREE_YEARS), preview=True)


def test_a_field_that_a_cascade_ignores_is_said_to_have_no_effect():
    result = optimise(one_dam({"finance.tariff_cap_per_kwh": 0.01}), preview=True)
    assert any("finance.tariff_cap_per_kwh has no effect" in text for text in result.warnings)
