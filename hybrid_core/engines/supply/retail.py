"""What customers must pay for the whole business: plant, network, connections and staff."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import Array
from hybrid_core.economics.grants import capital_grants
from hybrid_core.economics.ledger import Cost, CostItem, Ledger, Stream
from hybrid_core.engines.supply.customers import Customers, customers_of
from hybrid_core.search.appraisal import TOLERANCE
from hybrid_core.search.design import Design
from hybrid_core.study.model import Study
from hybrid_core.study.retail import Retail
from hybrid_core.study.user_presets import user_presets

AFFORDABLE_SHARE, BASIC_KWH_PER_YEAR = 0.05, 365
"""In ESMAP's multi-tier framework, this much energy must cost under this share of the income."""
NETWORK, CONNECTIONS, STAFF = "network", "connections", "staff"
"""The items that retail adds to the plant's ledger."""


@dataclass(frozen=True)
class RetailTariff:
    """Prices are real, for each kWh at the meters."""

    parts_per_kwh: dict[str, float]
    """Of the average tariff: generation, losses, network and connections, and where they apply
    staff, unpaid bills and the grant, which is negative."""
    classes: pd.DataFrame
    """By user type. Use and bills are one connection's, in the class's first year, and
    `connections` are those of the last. `tariff_per_kwh` is the energy price and the fixed charge
    together, levelised over the life."""
    customers: Customers
    household: str
    household_is_guessed: bool
    income_per_month: float
    cap_per_kwh: float | None
    grant_per_connection: float | None
    """Paid as each is made, it covers the cost if every class pays the cap. It stands in place of
    the study's own grant by connection, and beside its grant by share."""
    class_grant_per_connection: float | None
    """The same if no class pays more than its own cost either. Both are over all connections."""
    grant: float
    """The present value of the study's grants, up to the whole present cost."""
    unused_grant: float
    """What they give beyond that cost."""
    ledger: Ledger
    """The whole business's."""
    offered: Array
    """The study's grants by year, shaped (1, 1 + years)."""

    @property
    def average_per_kwh(self) -> float:
        return float(self.classes["tariff_per_kwh"] @ self.classes["energy_share"])

    @property
    def energy_price_per_kwh(self) -> float:
        """The average without the fixed charges."""
        return float(self.classes["energy_price_per_kwh"] @ self.classes["energy_share"])

    @property
    def connections(self) -> float:
        return float(self.classes["connections"].sum())

    @property
    def capital(self) -> float:
        """The present value of all of it."""
        return float(self.ledger.present_cost(Cost.CAPITAL)[0])

    @property
    def discounted_connections(self) -> float:
        """The present value of 1 for each connection, paid when it is made."""
        return float(self.customers.joined.sum(axis=0) @ self.ledger.discount_factors)

    @property
    def capital_grants(self) -> Array:
        """The part of the grants that pays for capital, shaped (1, 1 + years)."""
        return capital_grants(self.ledger, self.offered, self.grant)

    @property
    def subsidy_per_year(self) -> float:
        """The level real sum that is worth as much as the grant beyond the capital."""
        beyond, annuity = self.grant - self.capital, float(self.ledger.discount_factors[1:].sum())
        return beyond / annuity if beyond > TOLERANCE * self.grant else 0.0

    @property
    def bill_per_month(self) -> float:
        return float(self.classes.loc[self.household, "bill_per_month"])

    @property
    def household_per_kwh(self) -> float:
        return float(self.classes.loc[self.household, "tariff_per_kwh"])

    @property
    def over_cap(self) -> pd.Series:
        """The tariffs of the classes that would pay more than the cap, from the highest."""
        tariffs = self.classes["tariff_per_kwh"].sort_values(ascending=False)
        cap = np.inf if self.cap_per_kwh is None else self.cap_per_kwh
        return tariffs[tariffs > cap * (1 + TOLERANCE)]

    @property
    def basic_share(self) -> float:
        """The household's bill for ESMAP's 365 kWh a year, as a share of its income."""
        fixed, price = self.classes.loc[self.household, ["fixed_per_month", "energy_price_per_kwh"]]
        return float(fixed + BASIC_KWH_PER_YEAR / 12 * price) / self.income_per_month

    def to_dict(self) -> dict[str, Any]:
        return {
            "tariff_per_kwh": self.average_per_kwh,
            "parts_per_kwh": self.parts_per_kwh,
            "classes": self.classes.to_dict("index"),
            "household": self.household,
            "household_basic_income_share": self.basic_share,
            "household_bill_per_month": self.bill_per_month,
            "household_income_share": self.bill_per_month / self.income_per_month,
            "cap_per_kwh": self.cap_per_kwh,
            "grant_per_connection": self.grant_per_connection,
            "class_grant_per_connection": self.class_grant_per_connection,
            "classes_over_cap": list(self.over_cap.index),
            "capital": self.capital,
            "grant": self.grant,
            "subsidy_per_year": self.subsidy_per_year,
        }


def business_ledger(study: Study, ledger: Ledger) -> Ledger:
    """Every cost of plant, network, connections and staff, and the metered kWh that are paid for.

    Without a `[retail]` table it is the plant's own.
    """
    if (terms := study.retail) is None:
        return ledger
    currency, customers = study.finance.currency, customers_of(study)
    network_capex = terms.network_km * terms.network_capex_per_km
    upkeep = network_capex * terms.network_om_fraction
    ledger = with_asset(ledger, NETWORK, network_capex, upkeep, currency)
    for kind, price, counts in (
        (Cost.CAPITAL, terms.connection_capex, customers.joined),
        (Cost.OM, terms.service_per_year, customers.connected),
    ):
        stream = Stream(np.full((1, 1), price), counts.sum(axis=0, keepdims=True))
        item = CostItem(None, CONNECTIONS, kind, stream, currency)
        ledger = replace(ledger, costs=(*ledger.costs, item))
    ledger = with_asset(ledger, STAFF, 0.0, terms.staff_per_year, currency)
    paid = (1 - terms.loss_fraction) * terms.collection_rate
    energy = (
        replace(sent, stream=Stream(paid * sent.stream.amounts, sent.stream.timing))
        for sent in ledger.energy
    )
    return replace(ledger, energy=tuple(energy))


def grants(study: Study, ledger: Ledger) -> Array:
    """What `[retail]` grants each design of a business's ledger, shaped (designs, 1 + years).

    Each falls with the capital or the connection that earns it, and may be more than that costs.
    """
    assert study.retail is not None
    by_share = study.retail.grant_fraction * ledger.cost_by_year(Cost.CAPITAL)
    return by_share + study.retail.grant_per_connection * customers_of(study).joined.sum(axis=0)


def retail_tariff(study: Study, design: Design) -> RetailTariff | None:
    """None without a load and a `[retail]` table, or if nothing is served.

    A class's tariff is (its present cost − its part of the grant) / its discounted kWh paid for.
    """
    if (terms := study.retail) is None or not design.discounted_energy_kwh:
        return None
    customers, ledger = customers_of(study), business_ledger(study, design.ledger)
    factors, by_year_kwh = ledger.discount_factors, ledger.energy_by_year_kwh[0]
    names = pd.Index(customers.names, name="User type")
    table = pd.DataFrame({"connections": customers.connected[:, -1]}, names)
    by_energy = table["energy_share"] = over_life(customers.energy_shares, ledger)
    cost = pd.Series(_class_costs(terms, ledger, customers), names)
    paid_kwh = pd.Series(ledger.discounted_energy_kwh[0] * by_energy, names)
    offered = grants(study, ledger)
    grant = min(float(offered[0] @ factors), float(cost.sum()))
    table["cost_per_kwh"] = cost / paid_kwh
    tariffs = table["tariff_per_kwh"] = _after_grant(table["cost_per_kwh"], paid_kwh, grant)

    # No class's fixed charge is more than all that it owes, so no energy price is negative.
    paid_months = 12 * terms.collection_rate * customers.connected @ factors
    fixed = (tariffs * paid_kwh / paid_months).clip(upper=terms.fixed_charge_per_month)
    energy_price = tariffs - fixed * paid_months / paid_kwh
    table["fixed_per_month"] = fixed
    table["energy_price_per_kwh"] = energy_price.where(energy_price > TOLERANCE * tariffs, 0.0)
    first = np.arange(len(table)), np.argmax(customers.connected > 0, axis=1)
    first_kwh = (by_year_kwh * customers.energy_shares)[first] / terms.collection_rate
    table["kwh_per_month"] = first_kwh / customers.connected[first] / 12
    table["bill_per_month"] = fixed + table["energy_price_per_kwh"] * table["kwh_per_month"]

    # A cap on another tariff than the LCOE is nominal, and no real price.
    plants_cap = None if study.finance.cap_basis else study.finance.tariff_cap_per_kwh
    cap = plants_cap if terms.cap_per_kwh is None else terms.cap_per_kwh
    pooled = apart = None
    if cap is not None:
        uncovered, count = cost - cap * paid_kwh, float(customers.joined.sum(axis=0) @ factors)
        by_share = terms.grant_fraction * float(ledger.present_cost(Cost.CAPITAL)[0])
        pooled, apart = (
            max(float(needed) - by_share, 0.0) / count
            for needed in (uncovered.sum(), uncovered.clip(lower=0).sum())
        )
    household = _household(table, terms.household)
    return RetailTariff(
        parts_per_kwh=_parts_per_kwh(terms, design, ledger, grant),
        classes=table,
        customers=customers,
        household=household or str(table["connections"].idxmax()),
        household_is_guessed=household is None and len(table) > 1,
        income_per_month=terms.income_per_month,
        cap_per_kwh=cap,
        grant_per_connection=pooled,
        class_grant_per_connection=apart,
        grant=grant,
        unused_grant=float(offered[0] @ factors) - grant,
        ledger=ledger,
        offered=offered,
    )


def over_life(shares: Array, ledger: Ledger) -> Array:
    """Each class's yearly shares, weighted by the year's discounted energy."""
    weights = ledger.energy_by_year_kwh[0] * ledger.discount_factors
    return shares @ weights / weights.sum()


def _class_costs(terms: Retail, ledger: Ledger, customers: Customers) -> Array:
    """Present costs. Each class bears its own connections, fuel by energy and the rest by size."""
    own = terms.connection_capex * customers.joined + terms.service_per_year * customers.connected
    own, fuel = own @ ledger.discount_factors, ledger.present_cost(Cost.FUEL)[0]
    rest = ledger.lifetime_cost[0] - fuel - own.sum()
    return own + over_life(fuel * customers.energy_shares + rest * customers.size_shares, ledger)


def _after_grant(cost_per_kwh: pd.Series, kwh: pd.Series, grant: float) -> pd.Series:
    """The grant goes to the dearest classes first, and brings them down to one level.

    The level solves Σ max(cost − level, 0) × kWh = grant. No other split meets a cap with less.
    """
    if grant <= 0:
        return cost_per_kwh
    levels = np.unique(np.r_[cost_per_kwh, 0.0])[::-1]
    needed = np.maximum(cost_per_kwh.to_numpy() - levels[:, None], 0) @ kwh.to_numpy()
    level = float(np.interp(grant, needed, levels))
    return cost_per_kwh.clip(upper=level if abs(level) > TOLERANCE * levels[0] else 0.0)


def _parts_per_kwh(terms: Retail, design: Design, ledger: Ledger, grant: float) -> dict[str, float]:
    paid_kwh = float(ledger.discounted_energy_kwh[0])
    sold_kwh, cost = paid_kwh / terms.collection_rate, float(ledger.lifetime_cost[0])
    parts = {
        "generation": design.lcoe_per_kwh,
        "losses": design.lifetime_cost / sold_kwh - design.lcoe_per_kwh,
        NETWORK: float(ledger.present_cost(item=NETWORK)[0]) / sold_kwh,
        CONNECTIONS: float(ledger.present_cost(item=CONNECTIONS)[0]) / sold_kwh,
    }
    optional = {
        STAFF: float(ledger.present_cost(item=STAFF)[0]) / sold_kwh,
        "unpaid bills": cost / paid_kwh - cost / sold_kwh,
        "grant": -grant / paid_kwh,
    }
    return parts | {name: per_kwh for name, per_kwh in optional.items() if per_kwh}


def with_asset(
    ledger: Ledger, item: str, capex: float, om_per_year: float, currency: str
) -> Ledger:
    """Add what belongs to no component: its capital in year 0, and its upkeep every year."""
    capital = CostItem(None, item, Cost.CAPITAL, Stream.at_start(capex, ledger.years), currency)
    om = CostItem(None, item, Cost.OM, Stream.yearly(om_per_year, np.ones(ledger.years)), currency)
    return replace(ledger, costs=(*ledger.costs, capital, om))


def _household(classes: pd.DataFrame, stated: str | None) -> str | None:
    """The stated class, or else the most numerous that is named after the built-in household."""
    usual = user_presets()["household"]["name"].casefold()
    names = classes["connections"].nlargest(len(classes)).index
    alike = (str(name) for name in names if usual in str(name).casefold())
    return stated if stated in names else next(alike, None)
