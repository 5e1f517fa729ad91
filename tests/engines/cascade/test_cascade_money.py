"""A cascade's ledger and accounts, against sums by hand."""

import json

import numpy as np
import numpy_financial as npf
import pytest
from pytest import approx

from hybrid_core import optimise
from hybrid_core.economics.ledger import Cost
from tests.engines.cascade.cases import FLOATS, one_dam

SPOT = {"market.scheme": "spot", "price.daily_per_mwh": [50] * 24}


def solved(values):
    return optimise(one_dam(SPOT | values), preview=True)


def test_the_accounts_hold_the_revenue_that_the_plant_adds():
    floats = FLOATS | {"modules": 2000, "om_per_kw_year": 10}
    result = solved(
        {"floating_pv": floats, "finance.inflation_rate": 0.03, "reservoir[1].om_per_year": 7e4}
    )
    revenue = 0.05 * 1000 * result.plan.energy_mwh["floating_pv"]
    table = result.statement.table
    assert table.loc[0, "capex"] == approx(1e6)
    assert table.loc[10, ["revenue", "om"]].tolist() == approx(
        [revenue * 1.03**10, 1e4 * 1.03**10], rel=1e-5
    )
    assert result.ledger.lifetime_cost == approx(1e6 + npf.pv(0.05, 30, -8e4))
    assert result.added_ledger.lifetime_cost == approx(1e6 + npf.pv(0.05, 30, -1e4))
    assert result.plan.cost_per_year == approx(8e4 - npf.pmt(0.05, 30, 1e6, when="begin"))
    assert not [warning for warning in result.warnings if "inflation" in warning]
    json.dumps(result.to_dict(), allow_nan=False)


@pytest.mark.parametrize(("start", "write_off_years"), [(5, 20), (18, 12)])
def test_later_capital_is_spent_and_depreciated_in_its_own_years(start, write_off_years):
    # At 3,000 a kWp it does not pay, and at a tenth of that all 10 MWp do.
    later = [{"start_year": start, "capex_factor": 0.1}]
    floats = FLOATS | {"capex_per_kw": 3000}
    values = {"floating_pv": floats, "cascade.later_periods": later, "finance.inflation_rate": 0.02}
    statement = solved(values).statement
    table, year, capex = statement.table, np.arange(31), 3e6 * 1.02**start
    written_off = (year > start) & (year <= start + write_off_years)
    assert table["capex"].tolist() == approx(capex * (year == start), rel=1e-5)
    assert table["depreciation"].tolist() == approx(capex / write_off_years * written_off, rel=1e-5)
    assert table["equity_flow"].tolist()[: start + 1] == approx([0] * start + [-capex], rel=1e-5)
    assert table.loc[30, "salvage"] == approx(3e6 * start / 30 * 1.02**30, rel=1e-5)
    assert statement.project_irr == approx(npf.irr(table["project_flow"][start:]))


def test_a_batterys_cells_and_converter_are_items_with_their_renewals():
    sizes = {"capacity_kwh": 1000, "power_kw": 200, "life_years": 12}
    ledger = solved({"battery": sizes | {"capex_per_kwh": 300, "capex_per_kw": 100}}).ledger
    assert ledger.present_cost(Cost.CAPITAL, item="cells") == approx(300_000)
    assert ledger.present_cost(Cost.CAPITAL, item="converter") == approx(20_000)
    renewed = ledger.cost_by_year(Cost.REPLACEMENTS, Cost.SALVAGE)[0]
    assert np.flatnonzero(renewed).tolist() == [12, 24, 30]
    assert renewed[[12, 24, 30]] == approx([320_000, 320_000, -160_000])


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"floating_pv": FLOATS | {"capex_per_kw": 9000}}, "Nothing is built"),
        (
            {"floating_pv": FLOATS | {"modules": 2000}, "project_finance.debt_tenor_years": 40},
            "past the plant's life",
        ),
        (
            # The lake evaporates 1 of its 10 m³/s, and only floats leave 9.02 for the river.
            {
                "floating_pv": FLOATS | {"modules": 200_000},
                "cascade.evaporation_mm_day": [8.64] * 12,
                "reservoir[1].environmental_flow_m3s": 9.02,
            },
            "dams alone have no plan",
        ),
    ],
)
def test_without_accounts_it_says_why(values, reason):
    found = solved(values).to_dict()
    assert found["project_finance"] is None
    assert reason in found["project_finance_notes"][0]
