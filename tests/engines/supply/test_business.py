"""A village's whole business: its tariff, its grants and its accounts, against hand sums."""

import numpy as np
import pytest

from hybrid_core import evaluate, load_study
from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.common.errors import InputError
from hybrid_core.engines.supply.retail import business_ledger, grants, retail_tariff
from hybrid_core.reporting.supply import price_charts, retail_words, tables
from hybrid_core.study.parse import changed
from tests.engines.supply.test_analyses import CLINIC, GRID, HOMES, TWO_YEARS, user
from tests.support import load_study_of

FREE = {"network_km": 0, "loss_fraction": 0, "service_per_year": 0, "connection_capex": 87.6}
UNTAXED = {"project_finance": {"tax_rate": 0, "construction_years": 0, "salvage_fraction": 0}}


def village(users=(HOMES,), values=None, **retail):
    """Over two years, 100 homes take 43,800 kWh for 4,380, and their connections cost 8,760."""
    own = {"load.users": list(users), "mains": GRID, "retail": FREE | retail}
    study = load_study_of(TWO_YEARS | UNTAXED | own | (values or {}))
    design = evaluate(study)
    return study, design, retail_tariff(study, design)


def test_staff_unpaid_bills_a_fixed_charge_and_both_grants_by_hand():
    terms = {"staff_per_year": 2190, "collection_rate": 0.8, "fixed_charge_per_month": 1.825}
    study, design, tariff = village(**terms, grant_fraction=0.25, grant_per_connection=21.9)
    # 17,520 of cost, less 4,380 of grants, falls on the 35,040 kWh that are paid for.
    assert tariff.average_per_kwh == pytest.approx(0.375)
    parts = {"generation": 0.1, "losses": 0, "network": 0, "connections": 0.2, "staff": 0.1}
    assert tariff.parts_per_kwh == pytest.approx(parts | {"unpaid bills": 0.1, "grant": -0.125})
    # A home takes 18.25 kWh a month, so the fixed charge stands for 0.1 of the tariff.
    assert tariff.classes.loc["Household", "energy_price_per_kwh"] == pytest.approx(0.275)
    assert tariff.bill_per_month == pytest.approx(18.25 * 0.375)
    assert tariff.basic_share == pytest.approx((12 * 1.825 + 365 * 0.275) / 1800)
    assert grants(study, tariff.ledger)[0] == pytest.approx([4380, 0, 0])
    assert business_ledger(study, design.ledger).lcoe_per_kwh == pytest.approx([0.5])

    accounts = TariffAnalysis(study, design).statement.table
    assert accounts.loc[0, ["capex", "grant", "debt_drawn"]].tolist() == pytest.approx(
        [8760, 4380, 0.7 * 4380]
    )
    assert accounts.loc[1, ["revenue", "om", "fuel"]].tolist() == pytest.approx([6570, 2190, 2190])


def test_without_a_network_the_business_is_the_plant():
    study, design, _ = village(values={"retail": None})
    assert business_ledger(study, design.ledger) is design.ledger
    assert TariffAnalysis(study, design).statement.project.ledger is design.ledger


def test_a_grant_goes_to_the_dearest_class_first():
    # Homes cost 0.3 and the clinic 0.101. The first 8,716.2 bring the homes down to the clinic.
    for grant, expected in ((4380, [0.2, 0.101]), (8716.2 + 1314, [0.091, 0.091])):
        tariff = village([HOMES, CLINIC], grant_per_connection=grant / 101)[2]
        assert tariff.classes["tariff_per_kwh"].tolist() == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(6))
def test_the_named_grant_meets_the_cap_and_the_accounts_break_even(seed):
    draw = np.random.default_rng(seed).uniform
    terms = {
        "network_km": draw(0, 3),
        "loss_fraction": draw(0, 0.2),
        "cap_per_kwh": draw(0.02, 0.2),
    }
    terms |= {"staff_per_year": draw(0, 3000), "collection_rate": draw(0.6, 1)}
    terms |= {"fixed_charge_per_month": draw(0, 4), "grant_fraction": draw(0, 0.2)}
    values = {"finance.discount_rate": draw(0, 0.15), "finance.inflation_rate": draw(0, 0.1)}
    values |= {"finance.lifetime_years": 6, "load.growth_per_year": 0.05}
    users = [HOMES, CLINIC, user("Mill", 2, 3000, "8-12: 1")]
    study, design, before = village(users, values, **terms)
    named, cap = retail_words.named_grant(before), terms["cap_per_kwh"]

    def granted(amount):
        other = changed(study, {"retail.grant_per_connection": amount})
        assert TariffAnalysis(other, design).statement.npv == pytest.approx(0, abs=1e-5)
        tariff = retail_tariff(other, design)
        assert sum(tariff.parts_per_kwh.values()) == pytest.approx(tariff.average_per_kwh)
        return tariff

    assert granted(named).over_cap.empty and len(granted(0.99 * named).over_cap)
    exact = granted(before.class_grant_per_connection)
    assert exact.classes["tariff_per_kwh"].max() == pytest.approx(cap)
    assert exact.class_grant_per_connection == before.class_grant_per_connection
    if before.grant_per_connection:
        assert granted(before.grant_per_connection).average_per_kwh == pytest.approx(cap)


def test_a_grant_beyond_the_capital_is_a_yearly_subsidy_and_is_called_one():
    study, _, tariff = village(cap_per_kwh=0.05)
    (text,) = retail_words.cautions(study, tariff)
    assert "grant of 110 USD for each connection. That is more than the 87.6 USD of capital" in text
    study, design, tariff = village(cap_per_kwh=0.05, grant_per_connection=109.5)
    assert tariff.average_per_kwh == pytest.approx(0.05)
    assert tariff.subsidy_per_year == pytest.approx(1095)
    assert "subsidy of 1,100 USD a year" in retail_words.cautions(study, tariff)[0]
    accounts = TariffAnalysis(study, design).statement.table
    assert accounts["grant"].sum() == pytest.approx(8760)
    assert accounts.loc[1, "revenue"] == pytest.approx(2190)


def test_no_grant_or_fixed_charge_makes_a_price_negative():
    study, _, tariff = village(grant_per_connection=200, cap_per_kwh=0)
    assert tariff.average_per_kwh == 0 and tariff.over_cap.empty
    assert "6,860 USD more than every cost" in retail_words.cautions(study, tariff)[-1]
    assert price_charts.retail_parts(study, tariff).data[1].y[-1] == 0
    study, _, tariff = village([HOMES, CLINIC], fixed_charge_per_month=10)
    assert tariff.classes["fixed_per_month"].tolist() == pytest.approx([0.3 * 18.25, 10])
    assert tariff.classes.loc["Household", "energy_price_per_kwh"] == 0
    assert 'would overcharge "Household".' in retail_words.cautions(study, tariff)[0]


def test_a_stated_price_pays_the_accounts_and_the_target_price_earns_the_target():
    terms = {"fixed_charge_per_month": 1, "collection_rate": 0.9, "cap_per_kwh": 0.15}
    study, design, tariff = village(**terms, price_per_kwh=0.2)
    statement = TariffAnalysis(study, design).statement
    assert statement.table.loc[1, "revenue"] == pytest.approx(0.9 * (0.2 * 21_900 + 1200))
    assert "which is over the cap of 0.15" in retail_words.cautions(study, tariff)[0]
    study = changed(study, {"retail.price_per_kwh": statement.target_tariff_per_kwh})
    assert TariffAnalysis(study, design).statement.equity_irr == pytest.approx(
        study.project_finance.target_equity_return
    )


def test_the_plants_schedule_does_not_pay_the_business():
    study, design, _ = village(values={"tariff": {"price_per_kwh": 9, "currency": "EUR"}})
    project = TariffAnalysis(study, design).statement.project
    assert project.earnings.revenue[0, 1] == pytest.approx(6570) and not project.price_currency


@pytest.mark.parametrize(
    ("cap", "said"),
    [(0.2, "1 of 2 classes is over"), (0.1, "every class is over"), (0.3, "Every class is within")],
)
def test_the_headline_is_one_sentence_on_the_cap(cap, said):
    study, _, tariff = village([HOMES, CLINIC], cap_per_kwh=cap)
    headline = retail_words.headline(study, tariff)
    assert f"{said} the cap of {cap} USD/kWh" in headline and ". " not in headline


def test_each_class_is_shown_against_the_cap():
    study, _, tariff = village([HOMES, CLINIC], cap_per_kwh=0.2)
    shown = tables.retail_classes(study, tariff)["Against the cap of 0.2"]
    assert shown.tolist() == ["0.10 over", "within"]


def test_the_owners_grant_lowers_no_tariff_and_cannot_join_one_that_does():
    owners = {"project_finance": {"grant_fraction": 0.4}}
    study, _, tariff = village(values=owners)
    assert tariff.average_per_kwh == pytest.approx(0.3)
    assert "retail tariff stays as it is" in retail_words.cautions(study, tariff)[0]
    with pytest.raises(InputError, match="both pay for the same capital"):
        village(values=owners, grant_per_connection=10)


@pytest.mark.slow
def test_a_replacement_reserve_keeps_onguatis_cover_above_zero():
    sizes = {"pv.modules": 27, "battery.capacity_kwh": 40, "gasifier.rated_kw": 1.6}
    unbuilt = dict.fromkeys(("wind", "supercapacitor", "fuel_cell"))
    study = load_study("onguati", sizes | unbuilt | {"ensemble.members": 4})
    design = evaluate(study)

    def cover(years, grant):
        terms = {"project_finance.replacement_reserve_years": years}
        other = changed(study, terms | {"retail.grant_per_connection": grant})
        return TariffAnalysis(other, design).statement.least_dscr("p90")

    for grant in (0, retail_words.named_grant(retail_tariff(study, design))):
        assert cover(None, grant) < 0 < cover(10, grant)


def test_a_price_that_is_entered_is_tested_against_the_cap_with_its_fixed_charge():
    terms = {"cap_per_kwh": 5, "price_per_kwh": 5, "fixed_charge_per_month": 1.825}
    study, _, tariff = village(values={f"retail.{name}": v for name, v in terms.items()})
    (caution,) = retail_words.cautions(study, tariff)
    assert "pays 5.10 USD/kWh, which is over the cap" in caution  # 18.25 kWh
