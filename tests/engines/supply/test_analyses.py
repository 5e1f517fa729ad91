"""The retail tariff, the comparison of systems and whole lives, against hand calculations."""

import numpy as np
import pytest

from hybrid_core import evaluate, load_study, optimise
from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.engines import front_engine
from hybrid_core.engines.supply import comparison
from hybrid_core.engines.supply.retail import retail_tariff
from hybrid_core.reporting.supply import retail_words
from hybrid_core.study.parse import changed
from tests.support import load_study_of

TWO_YEARS = {"finance.discount_rate": 0}
GRID = {"rated_kw": 100, "capex_per_kw": 0, "import_price_per_kwh": 0.1}


def user(name, count, power_w, use):
    return {"name": name, "count": count, "appliances": [{"power_w": power_w, "use": use}]}


def test_the_retail_tariff_by_hand():
    # Homes take 12 kW for 6 h and a mill 3 kW for 24 h: 26,280 kWh a year each.
    users = [user("Homes", 120, 100, "18-24: 1"), user("Mill", 1, 3000, "0-24: 1")]
    retail = {"network_km": 2, "network_capex_per_km": 5000, "network_om_fraction": 0.05}
    retail |= {"loss_fraction": 0.2, "connection_capex": 80, "service_per_year": 10}
    retail |= {"income_per_month": 200, "cap_per_kwh": 0.25}
    study = load_study_of(TWO_YEARS | {"load.users": users, "mains": GRID, "retail": retail})
    tariff = retail_tariff(study, evaluate(study))

    sold_kwh, power, network, customers = 4 * 26_280, 13_140, 11_000, 12_100
    assert tariff.average_per_kwh == pytest.approx((power + network + customers) / sold_kwh)
    assert tariff.parts_per_kwh["losses"] == pytest.approx(0.025)
    # The load factor is 6 / 15, and the homes are 12 / 15 of the peak.
    homes = power / 2 + network * (0.4 * 0.5 + 0.6 * 0.8) + 12_000
    assert tariff.classes.loc["Homes", "tariff_per_kwh"] == pytest.approx(homes / (sold_kwh / 2))
    assert tariff.bill_per_month == pytest.approx(homes / 120 / 24)
    bills = tariff.classes["bill_per_month"] @ tariff.classes["connections"] * 24
    assert bills == pytest.approx(power + network + customers)
    assert tariff.grant_per_connection == pytest.approx((bills - 0.25 * sold_kwh) / 121)


def village(users, **retail):
    """Power costs 0.1, and each connection 87.6 over the two years."""
    free = {"network_km": 0, "loss_fraction": 0, "service_per_year": 0, "connection_capex": 87.6}
    study = load_study_of(TWO_YEARS | {"load.users": users, "mains": GRID, "retail": free | retail})
    tariff = retail_tariff(study, evaluate(study))
    return tariff, " ".join(
        [retail_words.retail(study, tariff), *retail_words.cautions(study, tariff)]
    )


# In two years a home takes 438 kWh, so pays 0.3; the clinic 87,600, so pays 0.101.
HOMES, CLINIC = user("Household", 100, 100, "18-24: 1"), user("Clinic", 1, 5000, "0-24: 1")


def test_a_cap_is_tested_against_each_class_and_not_the_average():
    tariff, text = village([HOMES, CLINIC], cap_per_kwh=0.2)
    assert tariff.average_per_kwh < 0.2 and list(tariff.over_cap.index) == ["Household"]
    assert tariff.class_grant_per_connection == pytest.approx(100 * 438 * 0.1 / 101)
    assert 'grant of 43.4 USD for each connection, as "Household" would pay 0.300' in text
    assert "within the cap" not in text
    assert "Every class is within the cap" in village([HOMES, CLINIC], cap_per_kwh=0.3)[1]


def test_a_quoted_grant_is_enough():
    tariff, text = village([HOMES], cap_per_kwh=0.27)
    assert tariff.grant_per_connection == pytest.approx(13.14)
    assert "takes a grant of 13.2 USD for each connection." in text


@pytest.mark.parametrize(
    ("users", "stated", "expected", "guessed"),
    [
        ([CLINIC, HOMES], None, "Household", False),
        ([CLINIC | {"count": 2}, HOMES | {"count": 1}], None, "Household", False),
        ([CLINIC, HOMES | {"name": "Ménages"}], None, "Ménages", True),
        ([HOMES, CLINIC], "Clinic", "Clinic", False),
    ],
)
def test_the_household_is_found_wherever_it_is_listed(users, stated, expected, guessed):
    tariff, text = village(users, household=stated)
    assert (tariff.household, "most numerous" in text) == (expected, guessed)


def test_affordability_is_of_365_kwh_a_year_whatever_the_household_uses():
    # Its own 219 kWh are 3.65 % of 1,800 a year, but 365 kWh at 0.3 are 6.08 %.
    tariff, text = village([HOMES, CLINIC], income_per_month=150)
    assert tariff.to_dict()["household_basic_income_share"] == pytest.approx(365 * 0.3 / 1800)
    assert "6.1 % of a household's income, over ESMAP's 5 %" in text


def test_payback_and_the_distance_to_the_grid_by_hand():
    free_but_dear = GRID | {"capex_per_kw": 131.4, "import_price_per_kwh": 0}
    terms = {"grid_price_per_kwh": 0.05, "line_capex_per_km": 1000, "line_om_fraction": 0.1}
    studies = [
        load_study_of(TWO_YEARS | {"mains": m, "comparison": terms}) for m in (free_but_dear, GRID)
    ]
    design, base = map(evaluate, studies)
    assert comparison.payback_years(design, base) == pytest.approx(1.5)
    assert np.isnan(comparison.payback_years(base, design))
    assert comparison.break_even_km(studies[0], design) == pytest.approx((13_140 - 8760) / 1200)


def test_salvage_does_not_make_a_dearer_system_pay_back():
    # It saves 17,520 in two years, on a connection of 30,000 with nine tenths of its life left.
    lasting = GRID | {"capex_per_kw": 300, "import_price_per_kwh": 0, "life_years": 20}
    design, base = (evaluate(load_study_of(TWO_YEARS | {"mains": m})) for m in (lasting, GRID))
    assert design.capex["mains"] == 30_000 and design.lifetime_cost < base.lifetime_cost
    assert np.isnan(comparison.payback_years(design, base))


def test_each_system_is_as_good_as_a_search_of_its_own():
    study = load_study(
        "gaita-selassie", {"dispatch.years": 1, "wind.turbines": {"min": 0, "max": 40}}
    )
    found = comparison.compare_systems(study)
    assert set(found.designs) == {
        ("pv", "storage"),
        ("wind", "storage"),
        ("pv", "wind", "storage"),
        ("diesel",),
    }
    assert found.unreliable[("pv",)] > 0.3  # the nights
    assert all(design.lpsp <= 0.01 + 1e-9 for design in found.designs.values())
    lcoe = [design.lcoe_per_kwh for design in found.designs.values()]
    assert found.cost_shares().sum(axis=1).tolist() == pytest.approx(lcoe)
    # The wind's table stays, as it has a say in which weather year is simulated.
    alone = optimise(changed(study, {"wind.turbines": 0, "search.objectives": ["lcoe"]})).knee
    assert found.designs["pv", "storage"].capacity_kw["wind"] == 0
    assert found.designs["pv", "storage"].lcoe_per_kwh == pytest.approx(
        alone.lcoe_per_kwh, rel=0.005
    )


def test_the_few_years_of_a_search_stand_for_whole_lives():
    study = load_study("oluundje", {"ensemble.members": 4, "ensemble.uncertainty_budget": False})
    sizes = dict.fromkeys(study.sizes, 0) | {"pv.modules": 200, "battery.capacity_kwh": 250}
    design = evaluate(study, sizes)
    lives = front_engine(study).spread(design)
    assert lives.yearly_kwh.shape == (4, 25)
    assert lives.life_lpsp.mean() == pytest.approx(design.lpsp, rel=0.1)
    assert lives.lcoe_per_kwh.mean() == pytest.approx(design.lcoe_per_kwh, rel=0.01)


def test_without_tax_or_delay_the_project_breaks_even_at_its_lcoe():
    terms = {"tax_rate": 0, "construction_years": 0, "salvage_fraction": 0}
    values = {"diesel.rated_kw": 10, "finance.lifetime_years": 9, "project_finance": terms}
    study = load_study_of(values | {"finance.inflation_rate": 0.04})
    statement = TariffAnalysis(study, evaluate(study)).statement
    assert statement.table[["fuel", "replacements", "salvage"]].any().all()
    assert statement.npv == pytest.approx(0, abs=1e-6)
