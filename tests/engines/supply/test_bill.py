"""The grid's bill, against SAM and against sums worked by hand."""

import numpy as np
import numpy_financial as npf
import pytest

from hybrid_core import evaluate, load_study
from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.common.errors import InputError
from hybrid_core.engines.supply import bill
from hybrid_core.engines.supply.cautions import grid_cautions
from hybrid_core.engines.supply.system import build_system
from hybrid_core.reporting.supply import bill as reported
from hybrid_core.simulation import kernel_layout as at
from hybrid_core.study.examples import starter_paths
from hybrid_core.study.files import DataFile
from tests.engines.supply import grid_cases as cases
from tests.support import load_study_of

GRID = {"rated_kw": 50, "existing": True, "import_price_per_kwh": 0.1}
GIVEN = {"capacity_kw": 8, "capacity_factor": 0.5, "capex_per_kw": 500, "om_per_kw_year": 0}


@pytest.mark.parametrize("pv_kw", [3, 8])
@pytest.mark.parametrize("nets", [False, True])
@pytest.mark.parametrize("charge", [0, 15])
@pytest.mark.parametrize("tariff", ["three prices", "seasons"])
def test_bills_match_sam_on_the_boston_load(tariff, charge, nets, pv_kw):
    pytest.importorskip("PySAM")
    load_kw, sun = cases.load_kw("Boston"), cases.sun_per_kw()
    terms = {"demand_charge_per_kw_month": charge, "net_metering": nets}
    study = cases.study(load_kw, tariff, terms | {"fixed_charge_per_month": 9}, pv_kw)
    design = evaluate(study)
    theirs = cases.sam_bills(tariff, charge, load_kw, pv_kw * sun, nets=nets, fixed=9)
    for (when, ours), sam in zip(reported.months(study, design).items(), theirs, strict=True):
        assert design.bill[f"{when.lower()}_per_year"] == pytest.approx(sam.sum(), rel=1e-6)
        assert ours.drop(columns="peak_kw").sum(axis=1).tolist() == pytest.approx(sam, rel=1e-6)


def test_a_bill_by_hand_is_in_the_ledger():
    """10 kW, and 30 kW at 18:00. 2001 has 52 Sundays, of which the first is 7 January."""
    sunday = {"days": "sunday", "from_hour": 0, "to_hour": 6, "factor": 0.5}
    terms = {"evening_price_per_kwh": 0.4, "periods": [sunday], "demand_charge_per_kw_month": 12}
    terms |= {"fixed_charge_per_month": 20, "charge_per_kw_year": 2}
    study = load_study_of({"mains": GRID | terms}, [10] * 18 + [30] + [10] * 5)
    year = 365 * (190 * 0.1 + 70 * 0.4) - 52 * 60 * 0.05 + 12 * (30 * 12 + 20) + 2 * 50
    design = evaluate(study)
    assert design.to_dict()["bill"] == pytest.approx(
        {"before_per_year": year, "after_per_year": year}
    )
    assert design.lifetime_cost == pytest.approx(year / 1.1 + year / 1.21)
    periods = build_system(study).years[0].steps[:, at.PERIOD]
    assert np.argmax(periods == 2) == 6 * 24


def test_a_file_of_prices_is_billed_hour_by_hour():
    prices = np.random.default_rng(1).uniform(-0.02, 0.4, 8760).round(4)
    terms = {"file": "p.csv", "file_holds": "prices", "reading": {"unit": "USD/kWh"}}
    study = load_study_of({"mains": GRID | terms}, files={"mains": cases.column(prices)})
    assert evaluate(study).bill["after_per_year"] == pytest.approx(10 * prices.sum())


@pytest.mark.parametrize(
    ("strategy", "change", "same"),
    [
        ("load_following", {"mains.evening_price_per_kwh": 0.05}, True),
        ("load_following", {"mains.demand_charge_per_kw_month": 9}, True),
        ("load_following", {"mains.evening_from_hour": 16}, False),
        ("price_aware", {"mains.evening_price_per_kwh": 0.5}, True),
        ("price_aware", {"battery.capex_per_kwh": 250}, True),
        ("price_aware", {"mains.evening_price_per_kwh": 0.15}, False),
        ("price_aware", {"battery.capex_per_kwh": 2500}, False),
        ("price_aware", {"mains.demand_charge_per_kw_month": 9}, False),
    ],
)
def test_only_a_price_that_steers_calls_for_a_new_simulation(strategy, change, same):
    values = {"mains": GRID | {"evening_price_per_kwh": 0.4}, "battery": {"capacity_kwh": 40}}
    values["dispatch.strategy"] = strategy
    first, second = (build_system(load_study_of(v)).key for v in (values, values | change))
    assert (first == second) == same


@pytest.mark.parametrize("growth", [0, 0.03])
def test_returns_are_measured_against_the_bill_with_no_plant(growth):
    """4,000 buys a steady 4 kW, which saves 3,504 in the first year."""
    values = {"mains": GRID, "known_plant": GIVEN, "finance.fuel_growth_per_year": growth}
    study = load_study_of(values | {"finance.lifetime_years": 5, "project_finance.tax_rate": 0})
    design, flows = evaluate(study), np.r_[-4000, 3504 * (1 + growth) ** np.arange(5)]
    saved, analysis = reported.savings(study, design), TariffAnalysis(study, design)
    assert saved.by_year == pytest.approx(flows)
    assert [saved.npv, analysis.npv] == pytest.approx([npf.npv(0.1, flows)] * 2)
    assert saved.payback_years == pytest.approx(1 + 496 / flows[2])
    assert analysis.statement.project_irr == pytest.approx(npf.irr(flows))
    assert design.bill["before_per_year"] - design.bill["after_per_year"] == pytest.approx(
        flows[1:].mean()
    )
    months = reported.table(study, reported.months(study, design))
    assert months["Saved (USD)"].sum() == pytest.approx(flows[1:].mean())


def test_plant_that_is_already_built_is_in_the_bill_before():
    study = load_study_of({"mains": GRID, "known_plant": GIVEN | {"existing": True}})
    assert evaluate(study).bill["before_per_year"] == pytest.approx(6 * 876)
    assert reported.savings(study, evaluate(study)) is None


def test_a_late_grid_is_billed_from_its_first_year():
    values = {"mains": {"rated_kw": 50, "arrives_after_year": 3}, "diesel": {"rated_kw": 20}}
    study = load_study_of(values | {"finance.lifetime_years": 5})
    design = evaluate(study)
    assert design.years["mains.energy_kwh"].tolist() == pytest.approx([0] * 4 + [87600] * 2)
    assert design.years["capex"][3] == 5000
    assert design.bill["after_per_year"] == pytest.approx(87600 * 0.15)
    assert not bill.saves_on_a_bill(study)


def test_the_grid_is_on_in_each_hour_as_often_as_is_stated():
    chances = np.linspace(0, 1, 24)
    values = {"mains": GRID | {"availability_by_hour": chances.tolist()}}
    study = load_study_of(values | {"dispatch.step_minutes": 30})
    first, second = (year.steps[:, at.GRID_UP] for year in build_system(study).years)
    assert first.reshape(365, 24, 2).mean(axis=(0, 2)) == pytest.approx(chances, abs=0.5 / 365)
    assert (first != second).any()
    assert evaluate(study).lpsp == pytest.approx(0.5, abs=1e-3)


def test_the_grid_follows_its_log():
    log = np.repeat(np.random.default_rng(2).random(730) < 0.7, 12).astype(int)
    study = load_study_of({"mains": GRID | {"file": "log.csv"}}, files={"mains": cases.column(log)})
    for year in build_system(study).years:
        assert (year.steps[:, at.GRID_UP] == log).all()
    design = evaluate(study)
    assert design.lpsp == pytest.approx(1 - log.mean())


@pytest.mark.parametrize(
    ("terms", "values", "message"),
    [
        ({}, 230, "1 while the grid is on"),
        ({"outages_per_year": 3}, 1, "outages at random too"),
        ({"file_holds": "prices"}, 1, "mains.reading.unit"),
        ({"file_holds": "prices", "evening_price_per_kwh": 1}, 1, "no price periods"),
    ],
)
def test_a_grid_file_that_cannot_be_used_says_why(terms, values, message):
    files = {"mains": cases.column(values * (np.arange(8760) % 5 > 0))}
    with pytest.raises(InputError, match=message):
        evaluate(load_study_of({"mains": GRID | {"file": "x.csv"} | terms}, files=files))


@pytest.mark.parametrize(
    ("outages", "limit", "warns"), [(2, 0, True), (0, 0, False), (2, 0.01, False)]
)
def test_a_limit_of_0_on_a_grid_that_fails_is_warned_of(outages, limit, warns):
    study = load_study_of({"mains": GRID | {"outages_per_year": outages}, "limits.max_lpsp": limit})
    assert any("worst outage alone" in caution for caution in grid_cautions(study)) is warns


def test_the_grid_starter_needs_no_battery_for_a_few_outages():
    values = {"mains.outages_per_year": 12, "ensemble.members": 1, "dispatch.years": 1}
    study = load_study(starter_paths()["grid-site"], values)
    design = evaluate(study, {"pv.modules": 0, "battery.capacity_kwh": 0})
    assert design.feasible and design.lpsp == pytest.approx(12 * 4 / 8760, rel=0.4)


def test_a_log_in_words_is_told_what_to_write():
    rows = "".join(f"2023-01-01 {hour:02}:00,{('ON', 'OFF')[hour % 2]}\n" for hour in range(24))
    log = DataFile("log.csv", f"Time,Status\n{rows}".encode())
    study = load_study_of({"mains": GRID | {"file": "log.csv"}}, files={"mains": log})
    with pytest.raises(InputError, match="1 while the grid is on and 0 while it is off"):
        grid_cautions(study)
