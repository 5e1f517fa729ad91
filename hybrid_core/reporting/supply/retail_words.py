"""Findings about a village's retail tariff, its grants and its accounts, in words."""

from hybrid_core.economics.ledger import Cost
from hybrid_core.engines.supply.retail import AFFORDABLE_SHARE, BASIC_KWH_PER_YEAR, RetailTariff
from hybrid_core.reporting import spell, words
from hybrid_core.study.model import Study

PLANT_ALONE = (
    "The LCOE and the margin are the plant's alone, for each kWh that it sends to the load."
)
AFFORDABILITY = (
    f"ESMAP's multi-tier framework calls a supply affordable if {BASIC_KWH_PER_YEAR} kWh a year "
    f"cost less than {spell.percent(AFFORDABLE_SHARE, 0)} of the income: the dashed line on the "
    "right."
)


def headline(study: Study, tariff: RetailTariff) -> str:
    """`key_figures` and `cautions` say the rest."""
    price = spell.least_price(tariff.average_per_kwh, study.finance.currency)
    if tariff.cap_per_kwh is None or _charged_over_cap(study, tariff):
        granted = " after the grant" if tariff.grant else ""
        return f"To cover all costs{granted}, customers must pay {price} on average."
    if tariff.over_cap.empty:
        return f"Every class is within {_cap(study, tariff)}, at {price} on average."
    over, count = len(tariff.over_cap), len(tariff.classes)
    some = f"{over} of {count} classes {'is' if over == 1 else 'are'}"
    who = "every class is" if over == count else some
    return f"Customers must pay {price} on average, and {who} over {_cap(study, tariff)}."


def key_figures(study: Study, tariff: RetailTariff) -> dict[str, str]:
    currency = study.finance.currency
    figures = {
        "Retail tariff": spell.least_price(tariff.average_per_kwh, currency),
        "A household's month": spell.money(tariff.bill_per_month, currency),
        f"Income spent on {BASIC_KWH_PER_YEAR} kWh": spell.percent(tariff.basic_share),
    }
    if _assumes_connections(study):
        figures["Connections assumed"] = f"{tariff.connections:,.0f}"
    if tariff.grant:
        figures["Grant counted"] = spell.money(tariff.grant, currency)
    return figures


def capital(study: Study, tariff: RetailTariff) -> str:
    whole, grant = (spell.money(x, study.finance.currency) for x in (tariff.capital, tariff.grant))
    granted = f", and is given a grant of {grant}" if tariff.grant else ""
    return (
        f"With its network and {tariff.connections:,.0f} connections, the business needs {whole} "
        f"of capital{granted}."
    )


def household(study: Study, tariff: RetailTariff) -> str:
    bill, share = spell.money(tariff.bill_per_month, study.finance.currency), tariff.basic_share
    guessed = (
        ", taken for the households as the most numerous," if tariff.household_is_guessed else ""
    )
    return (
        f'A bill in the class "{tariff.household}"{guessed} is {bill} a month. At its tariff, '
        f"{BASIC_KWH_PER_YEAR} kWh a year take {spell.percent(share)} of a household's income, "
        f"{'within' if share < AFFORDABLE_SHARE else 'over'} ESMAP's "
        f"{spell.percent(AFFORDABLE_SHARE, 0)} for an affordable supply."
    )


def retail(study: Study, tariff: RetailTariff) -> str:
    currency = study.finance.currency
    granted = f" after a grant of {spell.money(tariff.grant, currency)}" if tariff.grant else ""
    fixed = ", fixed charges included" if tariff.classes["fixed_per_month"].any() else ""
    text = (
        f"To cover all costs{granted}, customers must pay "
        f"{spell.least_price(tariff.average_per_kwh, currency)} on average{fixed}. "
        f"{household(study, tariff)}"
    )
    if _assumes_connections(study):
        text += f" That assumes {tariff.connections:,.0f} connections."
    if tariff.cap_per_kwh is not None and not (
        len(tariff.over_cap) or _charged_over_cap(study, tariff)
    ):
        no_grant = "" if tariff.grant else ", with no grant"
        text += f" Every class is within {_cap(study, tariff)}{no_grant}."
    return text


def _assumes_connections(study: Study) -> bool:
    return "load" in study.files or not (study.load and study.load.users)


def named_grant(tariff: RetailTariff) -> float:
    """For each connection, what brings every class within the cap. Rounded up, it is enough."""
    return spell.up(tariff.class_grant_per_connection or 0)


def grant_text(amount: float, currency: str) -> str:
    """In full, as it would be typed."""
    return f"{spell.figure(spell.up(amount))} {currency}"


def _charged_over_cap(study: Study, tariff: RetailTariff) -> str:
    """With a price entered for all: what the class with the least use pays for each kWh."""
    assert study.retail is not None
    price, fixed = study.retail.price_per_kwh, study.retail.fixed_charge_per_month
    if price is None or tariff.cap_per_kwh is None:
        return ""
    paid = price + fixed / tariff.classes["kwh_per_month"]
    if paid.max() <= tariff.cap_per_kwh * (1 + 1e-9):
        return ""
    included = " and with the fixed charge" if fixed else ""
    most, cap = spell.least_price(paid.max(), study.finance.currency), _cap(study, tariff)
    return f'At the price entered{included}, "{paid.idxmax()}" pays {most}, which is over {cap}.'


def _grant_needed(study: Study, tariff: RetailTariff) -> str:
    assert study.retail is not None
    currency, terms, over = study.finance.currency, study.retail, tariff.over_cap
    if over.empty:
        return ""
    cap = _cap(study, tariff)
    pooled, apart = tariff.grant_per_connection or 0, named_grant(tariff)
    text = f"To meet {cap} takes a grant of {grant_text(apart, currency)} for each connection"
    if terms.grant_per_connection:
        text += f", in place of the {terms.grant_per_connection:,.10g} entered"
    if terms.grant_fraction:
        text += f", beside the {spell.stated_percent(terms.grant_fraction)} of the capital"
    if spell.up(pooled) != apart:
        others = f"{grant_text(pooled, currency)} would do" if pooled else "None is needed"
        dearest = spell.least_price(over.iloc[0], currency)
        text += (
            f', as "{over.index[0]}" would pay {dearest}. {others} if '
            "the cheaper classes pay more than their cost, up to the cap: to try that, enter the "
            "cap as the price charged"
        )
    unfunded = (1 - terms.grant_fraction) * tariff.capital / tariff.discounted_connections
    if apart > unfunded:
        which = "That" if spell.up(pooled) == apart else "The larger grant"
        text += (
            f". {which} is more than the {spell.money(unfunded, currency)} of capital to be paid "
            "for each, so the rest would subsidise running costs"
        )
    return f"{text}."


def cautions(study: Study, tariff: RetailTariff) -> list[str]:
    """Where a grant or a charge does not do what its name suggests, or the cap is not met."""
    assert study.retail is not None
    currency, found = study.finance.currency, []
    if owners := study.project_finance.grant_fraction:
        found.append(
            f"The owner keeps the grant of {spell.stated_percent(owners)} under Project finance, "
            "so the retail tariff stays as it is. To pass it on, move it to retail.grant_fraction."
        )
    if tariff.subsidy_per_year:
        found.append(
            f"The grant is more than all the capital, {spell.money(tariff.capital, currency)}. "
            "The accounts take the rest as a subsidy of "
            f"{spell.money(tariff.subsidy_per_year, currency)} a year (real), within the revenue."
        )
    if tariff.unused_grant:
        found.append(
            f"The grant is {spell.money(tariff.unused_grant, currency)} more than every cost of "
            "the life. That part is left out, and customers pay nothing."
        )
    elif (cut := tariff.classes["fixed_per_month"] < study.retail.fixed_charge_per_month).any():
        names = words.listed([f'"{name}"' for name in cut.index[cut]])
        found.append(
            f"The fixed charge alone would overcharge {names}. There the retail tariff cuts it to "
            "what is owed, and energy is free. Lower retail.fixed_charge_per_month."
        )
    return found + list(
        filter(None, [_charged_over_cap(study, tariff), _grant_needed(study, tariff)])
    )


def method(tariff: RetailTariff) -> str:
    text = (
        "Fuel is shared among the classes by their energy, and connections by their number. Other "
        "costs are shared partly by energy and partly by each class's load at the peak. "
    )
    if _is_spread(tariff):
        text += "Capital and grants fall in their own years, and are stated as present values. "
    if tariff.grant:
        text += "The grant goes to the dearest classes first. "
    if tariff.classes["fixed_per_month"].any():
        text += "A tariff is the energy price and the fixed charge together, over the life. "
    return (
        f"{text}Use and bills are one connection's, in its class's first year. Prices are real, "
        "before tax."
    )


def accounts(study: Study, tariff: RetailTariff | None) -> str:
    """Whose accounts they are, and what they are paid."""
    if tariff is None or study.retail is None:
        return "The accounts are the plant's alone, paid for each kWh that it sends to the load."
    currency, stated = study.finance.currency, study.retail.price_per_kwh
    price, over = spell.least_price(tariff.average_per_kwh, currency), len(tariff.over_cap)
    fixed = study.retail.fixed_charge_per_month
    if stated is None:
        paid = f"the retail tariff, {price} on average, which just covers the costs before tax"
        if over:
            paid += (
                f". That puts {over} of {len(tariff.classes)} classes over {_cap(study, tariff)}"
            )
    else:
        beside = f" and {fixed:,.10g} a month" if fixed else ""
        paid = f"{stated:,.10g} {currency}/kWh{beside}, as entered, where the costs need {price}"
        paid += " in all" if fixed else ""
    granted = f" before a grant of {spell.money(tariff.grant, currency)}" if tariff.grant else ""
    text = (
        "The accounts are the whole business's: plant, network and connections, with "
        f"{spell.money(tariff.capital, currency)} of capital{granted}. Customers pay {paid}."
    )
    if _is_spread(tariff):
        text += " Capital and grants are present values. Later capital gets no loan."
    if study.tariff is not None:
        text += " The plant's own price sets only its margin."
    if fixed:
        now = spell.figure(spell.up(tariff.energy_price_per_kwh) if stated is None else stated)
        text += (
            " The tariff for the target return leaves out the fixed charge: set it against the "
            f"energy price of {now}."
        )
    return text


def _is_spread(tariff: RetailTariff) -> bool:
    """Whether anything is built or connected after year 0."""
    capital = tariff.ledger.cost_by_year(Cost.CAPITAL)
    return bool(capital[:, 1:].any() or tariff.customers.joined[:, 1:].any())


def _cap(study: Study, tariff: RetailTariff) -> str:
    return f"the cap of {tariff.cap_per_kwh:,.10g} {study.finance.currency}/kWh"
