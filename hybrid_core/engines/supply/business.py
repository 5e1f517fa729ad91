"""The accounts of a village's whole business: what it owns, and what its customers pay."""

import numpy as np

from hybrid_core.common.arrays import Array
from hybrid_core.economics.project_finance import Project
from hybrid_core.economics.revenue import Earnings
from hybrid_core.engines.supply.retail import RetailTariff
from hybrid_core.study.retail import Retail


def village_business(terms: Retail, tariff: RetailTariff) -> Project:
    """Real revenue = collection rate × (energy price × kWh + 12 × fixed charge × connections).

    Each class pays its own prices, unless one is stated for all. They are in the study's currency,
    whatever the plant's schedule is, and follow inflation. Any grant beyond the capital comes as a
    yearly subsidy.
    """
    ledger, customers = tariff.ledger, tariff.customers
    prices, charges = charged(terms, tariff)
    kwh, operating = ledger.energy_by_year_kwh, np.arange(1 + ledger.years)[None] > 0
    fixed = terms.collection_rate * 12 * charges @ customers.connected
    sales = prices @ customers.energy_shares * kwh
    earnings = Earnings(sales, 0 * kwh, kwh, fixed=fixed + tariff.subsidy_per_year * operating)
    return Project(ledger, earnings, grants=tariff.capital_grants)


def charged(terms: Retail, tariff: RetailTariff) -> tuple[Array, Array]:
    """By class, the energy price and the monthly fixed charge that the accounts are paid."""
    classes = tariff.classes
    if terms.price_per_kwh is None:
        return classes["energy_price_per_kwh"].to_numpy(), classes["fixed_per_month"].to_numpy()
    each = np.ones(len(classes))
    return terms.price_per_kwh * each, terms.fixed_charge_per_month * each
