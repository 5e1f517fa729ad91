import numpy as np
import pytest

from hybrid_core import InputError, evaluate, load_study, optimise
from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.economics.ledger import EnergyItem, Ledger, Stream
from hybrid_core.economics.revenue import earnings, is_foreign, price_per_kwh
from hybrid_core.engines import front_engine
from hybrid_core.engines.export.operation import hourly_series
from hybrid_core.study.parse import changed
from hybrid_core.study.scenarios import scenario_study
from hybrid_core.study.settings import Finance
from hybrid_core.study.tariff import Tariff
from tests.support import KW_PER_M3S, PAPER_KNEE, SUNNY, hydro_study, river_flows

YEAR_KWH = KW_PER_M3S * 8760
PEAK = {"name": "Peak", "from_hour": 18, "to_hour": 24, "factor": 2}


def analysed(study):
    return TariffAnalysis(study, evaluate(study))


def test_the_papers_blend_is_6_96_cents():
    kwh = {"hydro": 6330 * 8760 * 0.70, "pv": 10_000 * 8760 * 0.1973}
    energy = tuple(EnergyItem(name, Stream.yearly(kwh[name], np.ones(1))) for name in kwh)
    ledger, prices = Ledger(1, 1, 0.1, (), energy), {"hydro": np.r_[0.0779], "pv": np.r_[0.051]}
    paid = earnings(ledger, Tariff(price_per_kwh=0), Finance(lifetime_years=1), prices)
    assert 100 * paid.revenue.sum() / paid.indexed_kwh.sum() == pytest.approx(6.96, abs=0.005)


def test_the_papers_knee_loses_money_under_refit_vi():
    study = changed(scenario_study(load_study("kabalega"), "The paper's front"), PAPER_KNEE)
    found = analysed(study)
    assert found.prices_per_kwh == pytest.approx({"hydro": 0.0787, "pv": 0.051}, abs=5e-5)
    assert 100 * found.blended_per_kwh == pytest.approx(7.12, abs=0.02)
    assert 100 * found.margin_per_kwh == pytest.approx(-1.8, abs=0.05)


def test_a_sliding_price_is_held_beyond_its_ends_with_a_warning():
    schedule = load_study("kabalega").tariff
    prices = price_per_kwh(schedule, "hydro", np.array([1000, 5000, 27_500, 50_000, 90_000]))
    assert prices == pytest.approx([0.0792, 0.0792, 0.0707, 0.0622, 0.0622])
    found = analysed(
        hydro_study(1.0, {"tariff.preset": "uganda-refit-vi", "finance.currency": "UGX"})
    )
    assert "Give the study that currency" in found.warnings[0]
    assert "from 5,000 to 50,000 kW" in found.warnings[1]


@pytest.mark.parametrize(
    ("period", "extra"),
    [
        (PEAK, 6 / 24),
        (PEAK | {"from_hour": 22, "to_hour": 2}, 4 / 24),
        ({"months": [2], "factor": 3}, 2 * 28 / 365),
    ],
)
def test_periods_multiply_the_price_of_their_hours(period, extra):
    study = hydro_study(1.0, {"tariff": {"price_per_kwh": 0.1, "periods": [period]}})
    assert analysed(study).blended_per_kwh == pytest.approx(0.1 * (1 + extra))


@pytest.mark.parametrize(
    "grid", [{}, {"export_limit_kw": 1800, "ramp_limit_kw_per_h": 90, "line_km": 40}]
)
def test_revenue_is_each_hours_energy_at_that_hours_price(grid):
    noon = {"name": "Noon", "months": [3, 4, 5], "from_hour": 10, "to_hour": 14, "factor": 0.5}
    tariff = {
        "price_per_kwh": 0.1,
        "rates": [{"technology": "pv", "price_per_kwh": 0.04}],
        "periods": [PEAK, noon],
    }
    study = hydro_study(
        river_flows(),
        SUNNY
        | {"tariff": tariff, "grid": grid, "ensemble.method": "seasonal", "ensemble.members": 1},
    )
    hours = hourly_series(study, evaluate(study), 0)
    factor = np.where(hours["hour"] >= 18, 2, 1) * np.where(
        hours["month"].isin([3, 4, 5]) & hours["hour"].between(10, 13), 0.5, 1
    )
    paid = (
        (factor * (0.1 * hours["hydro.power_kw"] + 0.04 * hours["pv.power_kw"]))
        .groupby(hours["year"])
        .sum()
    )
    assert analysed(study).earnings.revenue[0, 1:] == pytest.approx(paid.to_numpy(), rel=2e-4)


def test_the_sites_time_zone_moves_the_sun_against_the_tariffs_hours():
    values = SUNNY | {
        "hydro": None,
        "tariff": {"price_per_kwh": 0.1, "periods": [PEAK | {"from_hour": 12}]},
    }
    noon_at_12, noon_at_14 = (
        analysed(hydro_study(1, values | {"site.utc_offset_h": h})) for h in (0, 2)
    )
    assert noon_at_12.blended_per_kwh == pytest.approx(0.15, abs=0.002)
    assert noon_at_14.blended_per_kwh > 0.17


def test_a_later_period_holds_over_an_earlier_and_the_factor_over_both():
    tariff = {
        "price_per_kwh": 0.1,
        "price_factor": 2,
        "periods": [{"months": [1], "factor": 3}, PEAK],
    }
    extra = 6 / 24 + 2 * (18 / 24) * (31 / 365)
    assert analysed(hydro_study(1.0, {"tariff": tariff})).blended_per_kwh == pytest.approx(
        0.2 * (1 + extra)
    )


def test_an_edited_schedule_is_no_longer_its_regulators():
    assert "edited" not in load_study("kabalega").tariff.name
    edited = load_study("kabalega", {"tariff.indexed_share": 0.3}).tariff
    assert edited.name.endswith("April 2025 (edited)")
    assert "not the published terms" in edited.source


def test_a_price_in_cents_gets_a_warning():
    assert "not in cents" in analysed(hydro_study(1.0, {"tariff.price_per_kwh": 7.92})).warnings[0]


def test_indexation_and_term_by_hand():
    tariff = {
        "price_per_kwh": 0.1,
        "indexed_share": 0.4,
        "term_years": 2,
        "after_term_price_per_kwh": 0.03,
    }
    study = hydro_study(
        1.0, {"tariff": tariff, "finance.lifetime_years": 3, "finance.inflation_rate": 0.25}
    )
    found = analysed(study)
    assert found.earnings.revenue[0, 1:] / YEAR_KWH == pytest.approx(
        [0.04 + 0.048, 0.04 + 0.0384, 0.03]
    )
    at_break_even = analysed(changed(study, {"tariff.price_per_kwh": found.break_even_per_kwh}))
    assert at_break_even.npv == pytest.approx(0, abs=1e-6)
    assert found.break_even_per_kwh > found.project.lcoe_per_kwh


def test_the_developer_builds_until_the_next_kw_stops_paying():
    # Flow is spread evenly over 0..4 m³/s, so one more kW at q runs 1 − q/4 of the time.
    values = {
        "hydro.unit_flow_m3s": {"min": 0.5, "max": 4},
        "hydro.min_flow_fraction": 0,
        "finance.discount_rate": 0,
        "tariff.price_per_kwh": 0.12,
    }
    study = hydro_study(np.linspace(0, 4, 365), values)
    best = 4 * (1 - 1040 / (2 * 8760 * 0.12))
    assert front_engine(study).developers_choice().sizes["hydro.unit_flow_m3s"] == pytest.approx(
        best, abs=0.03
    )
    assert optimise(study).least_lcoe.sizes["hydro.unit_flow_m3s"] == 0.5


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"tariff": {"name": "x"}}, "tariff: has no price"),
        (
            {"tariff.rates[2].price_per_kwh": -1},
            "tariff.rates[2].price_per_kwh: -1 is out of range",
        ),
        ({"tariff.rates[1].technology": "hidro"}, 'Did you mean "hydro"'),
        ({"tariff.rates[2].capacity_kw": 5000}, "two prices for one size"),
        ({"tariff.rates[9].price_per_kwh": 1}, "no such row"),
        (
            {"tariff.periods": [PEAK, PEAK | {"name": "Night", "from_hour": 17, "to_hour": 5}]},
            '"Peak" is wholly covered',
        ),
        ({"tariff.periods": [PEAK | {"months": [13]}]}, "tariff.periods[1].months"),
        ({"tariff.periods": [PEAK | {"factr": 1}]}, 'Did you mean "factor"'),
        ({"tariff.term_years": 20}, "after_term_price_per_kwh"),
        ({"tariff.preset": "uganda"}, "tariff.preset"),
        ({"tariff.rates": [{"technology": "pv", "price_per_kwh": 1}]}, "no price for hydro"),
        ({"project_finance.debt_rate": 8}, "for 8 % write 0.08"),
        (
            {"project_finance.debt_tenor_years": 30},
            "project_finance.debt_tenor_years: 30 years is past",
        ),
        (
            {"project_finance.replacements": [{"year": 40, "capex_fraction": 0.1}]},
            "project_finance.replacements",
        ),
    ],
)
def test_a_schedule_or_term_that_makes_no_sense_is_named(values, message):
    with pytest.raises(InputError) as fault:
        analysed(load_study("kabalega", PAPER_KNEE | {"ensemble.members": 2} | values)).to_dict()
    assert message in str(fault.value)


@pytest.mark.parametrize(("own", "differs"), [("$", False), ("US$", False), ("EUR", True)])
def test_a_dollar_is_one_currency_however_it_is_written(own, differs):
    assert is_foreign(Tariff(price_per_kwh=0.1, currency="USD"), Finance(currency=own)) is differs
