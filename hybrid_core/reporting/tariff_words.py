"""Findings about tariffs and finance, in words."""

from collections.abc import Mapping

import numpy as np

from hybrid_core.analysis.tariff import TariffAnalysis
from hybrid_core.common.arrays import Array
from hybrid_core.economics.project_finance import Statement, rates_of_return
from hybrid_core.reporting import spell, term_words, words
from hybrid_core.reporting.inputs import input_text
from hybrid_core.search.result import Result
from hybrid_core.study.tariff import Tariff

TWO_CURRENCIES = "none: the currencies differ"
NO_PLANT_PRICE = "The plant has no price of its own, so no margin is stated for it."
NO_PRICE = (
    "No price is given, so no margin or return is stated. To get them, enter a tariff schedule "
    "or a tariff cap."
)
ASSUMES_INDEXATION = " That assumes that the whole price follows inflation for life."


def verdict(analysis: TariffAnalysis) -> str:
    """Whether the schedule pays for the design."""
    currency, margin = analysis.study.finance.currency, analysis.margin_per_kwh
    if not analysis.project.discounted_energy_kwh:
        return "This design delivers no energy, so it earns nothing."
    if analysis.is_at_cost:
        return NO_PRICE if analysis.study.retail is None else NO_PLANT_PRICE
    if analysis.currencies_differ:
        return (
            f"The schedule is in {analysis.schedule.currency} and the study in {currency}: "
            "restate its prices to see a margin or a return."
        )
    lcoe = analysis.project.lcoe_per_kwh
    if not margin:
        return f"Paid {spell.least_price(lcoe, currency)}, the design just breaks even."
    rate = spell.stated_percent(analysis.study.finance.discount_rate)
    outcome = f"it {'pays' if margin > 0 else 'does not pay'} at a real {rate} before tax"
    signed = f"+{spell.figure(margin)}" if margin > 0 else spell.figure(margin)
    text = (
        f"The schedule pays a blended {spell.price(analysis.blended_per_kwh, currency)} against "
        f"an LCOE of {spell.figure(spell.up(lcoe))}: a margin of {signed}, so {outcome}."
    )
    if inflation := analysis.study.finance.inflation_rate:
        text += (
            " These are year-0 prices, which follow inflation of "
            f"{spell.stated_percent(inflation)} a year."
        )
    text += ASSUMES_INDEXATION if analysis.schedule.assumes_full_indexation else ""
    return f"{text} {price_over_cap(analysis)}".strip()


def price_over_cap(analysis: TariffAnalysis) -> str:
    """The cap tests only what a design costs, so nothing else would notice."""
    study, kw = analysis.study, analysis.design.capacity_kw
    cap = study.finance.tariff_cap_per_kwh
    if cap is None or study.tariff is None or analysis.currencies_differ:
        return ""
    paid = (price for meter, price in analysis.prices_per_kwh.items() if kw.get(meter, True))
    if (highest := max(paid, default=0.0)) <= cap * (1 + 1e-9):
        return ""
    price = spell.least_price(highest, study.finance.currency)
    return f"The schedule's price of {price} is above the tariff cap of {words.cap(study)}."


def assumed_verdict(analysis: TariffAnalysis) -> str:
    """The same, for a reader who does not know that a cap may stand in for a schedule."""
    if analysis.study.tariff is not None or analysis.is_at_cost:
        return verdict(analysis)
    return (
        f"No schedule is given, so this is assumed: {analysis.schedule.name}. {verdict(analysis)}"
    )


def confidence(analysis: TariffAnalysis) -> str:
    currency = analysis.study.finance.currency
    if analysis.study.ensemble.method == "independent":
        return (
            "How sure that is, the independent ensemble cannot say. Choose the seasonal one in "
            "ensemble.method."
        )
    low, high = map(spell.up, analysis.spread.lcoe_percentiles([10, 90]))
    chance = analysis.spread.chance_over_cap
    over = "" if chance is None else f", and is over the cap in {spell.percent(chance, 0)} of them"
    span = (
        "is" if spell.figure(low) == spell.figure(high) else f"lies between {spell.figure(low)} and"
    )
    return f"Its LCOE {span} {spell.price(high, currency)} in 8 lives out of 10{over}."


def terms(analysis: TariffAnalysis) -> str:
    """The schedule's terms, and why its break-even price may not be the LCOE."""
    if analysis.is_at_cost:
        return ""
    schedule, finance = analysis.schedule, analysis.study.finance
    parts = [f"Paid under: {schedule.name}.", schedule.source]
    if len({rate.technology for rate in schedule.rates}) < len(schedule.rates):
        parts.append("Between two of its capacities, a price is interpolated in a straight line.")
    if schedule.periods:
        parts.append(f"Periods: {input_text([p.model_dump() for p in schedule.periods])}.")
    parts += term_words.contract_terms(schedule, finance)
    parts.append(
        "The blended tariff is the flat real price that is worth as much as the schedule, and the "
        "margin is that less the LCOE."
    )
    instead = " in place of the rates," if schedule.rates else ""
    parts.append(
        "The break-even contract price is the flat price, rounded up, that makes the margin zero"
        f"{instead} under the schedule's other terms."
    )
    return " ".join(filter(None, parts))


def finance_basis(statement: Statement) -> str:
    if statement.project.is_at_cost:
        return ""
    inflation = spell.stated_percent(statement.finance.inflation_rate)
    text = (
        f"These accounts are nominal, with inflation of {inflation} a year. The project's NPV and "
        "IRR are before debt. The NPV is at a nominal "
        f"{spell.percent(statement.nominal_discount_rate)}, "
        "as of the end of construction, and it bears tax, the grant and the "
        "wait while building. IRR is the yearly return on the money put in. DSCR is a year's "
        "operating cash over its debt payments. The tax shown is after interest; the project's "
        "cash flow bears the tax that would be due with no debt."
    )
    return " ".join([text, *term_words.loan_terms(statement)])


def irr(flows: Array) -> str:
    rates = [spell.percent(rate) for rate in rates_of_return(flows)]
    if len(rates) > 1:
        return f"not unique: {words.listed(rates)}"
    return rates[0] if rates else "does not exist"


def returns(statement: Statement, schedule: Tariff | None = None) -> str:
    currency, target = statement.finance.currency, statement.terms.target_equity_return
    needed, flows = statement.target_tariff_per_kwh, statement.table["equity_flow"]
    if foreign := statement.project.price_currency:
        return (
            f"No return is stated, as the schedule is in {foreign} and the costs are in "
            f"{currency}. The accounts mix the two until its prices are restated."
        )
    if statement.project.is_at_cost:
        price = (
            "No tariff" if needed is None else f"A tariff of {spell.least_price(needed, currency)}"
        )
        indexed = ", if it follows inflation" if needed and statement.finance.inflation_rate else ""
        return (
            f"{price} would give the owner the target return of {spell.percent(target)}{indexed}."
        )
    rates = [spell.percent(rate) for rate in rates_of_return(flows.to_numpy())]
    if not rates and not (flows.loc[:0] < 0).any():
        return "There is no equity IRR, as the owner puts no money in."
    earns = "There is no equity IRR, as the owner's cash is a loss at every rate, to set"
    if len(rates) == 1:
        earns = f"The owner earns {rates[0]} a year (nominal, after tax)"
    elif rates:
        earns = f"Later outlays give the owner several IRRs, {words.listed(rates)}, to set"
    needs = "No tariff would reach it."
    if needed is not None:
        price = spell.least_price(needed, currency)
        does = term_words.indexation(schedule, statement.finance) if schedule else ""
        meets = f"would meet the target, if it {does}." if does else "would meet the target."
        needs = f"A tariff of {price} {meets}"
        if np.any(statement.project.earnings.fixed):
            needs = f"An energy price of {price}, beside the fixed payments, {meets}"
        if schedule and (schedule.periods or schedule.price_factor != 1):
            factors = "peak and other period factors" if schedule.periods else "price factor"
            needs = f"A base price of {price}, before the {factors}, {meets}"
    least, wanted = statement.least_dscr("p90"), statement.terms.target_dscr
    if wanted and least is not None and least < wanted - 0.005:
        cause = ", as the loan is sized before it" if statement.terms.devaluation_fraction else ""
        when = "After the devaluation, the" if cause else "The"
        needs += f" {when} DSCR at P90 falls to {least:.2f}, below the lender's {wanted:g}{cause}."
    elif (cover := statement.table["dscr_p50"]).min() < 1:
        needs += f" In year {cover.idxmin()}, the cash from operation does not cover the loan."
    if schedule and schedule.assumes_full_indexation:
        needs += ASSUMES_INDEXATION
    return f"{earns} against a target of {spell.percent(target)}. {needs}"


def tariff_figures(analysis: TariffAnalysis) -> dict[str, str]:
    """Real figures, labelled."""
    study, currency = analysis.study, analysis.study.finance.currency
    prices = {
        f"Price for {words.in_sentence(words.label(study, name))}": price
        for name, price in analysis.prices_per_kwh.items()
    }
    p10, p50, p90 = map(spell.up, analysis.spread.lcoe_percentiles([10, 50, 90]))
    paid = prices | {"Blended tariff": analysis.blended_per_kwh}
    per_kwh = {
        "LCOE": spell.up(analysis.project.lcoe_per_kwh),
        "Adoption margin": analysis.margin_per_kwh,
        "Break-even contract price": spell.up(analysis.break_even_per_kwh),
        "LCOE, hopeful (P10)": p10,
        "LCOE, median (P50)": p50,
        "LCOE, cautious (P90)": p90,
    }
    figures = {
        label: spell.price(value, unit)
        for unit, values in ((analysis.schedule.currency or currency, paid), (currency, per_kwh))
        for label, value in values.items()
    }
    if analysis.is_at_cost:
        return {label: text for label, text in figures.items() if label.startswith("LCOE")}
    figures["NPV, without tax or grant"] = spell.money(analysis.npv, currency)
    if analysis.currencies_differ:
        figures |= dict.fromkeys(("Adoption margin", "NPV, without tax or grant"), TWO_CURRENCIES)
    return figures


def finance_figures(statement: Statement) -> dict[str, str]:
    currency, payback = statement.finance.currency, statement.payback_years
    needed, table = statement.target_tariff_per_kwh, statement.table
    covers = {level.upper(): statement.least_dscr(level) for level in ("p50", "p90")}
    figures = {
        "Project NPV, after tax": spell.money(statement.npv, currency),
        "Project IRR (nominal)": irr(table["project_flow"].to_numpy()),
        "Equity IRR (nominal)": irr(table["equity_flow"].to_numpy()),
        "Project payback, before debt": "never" if payback is None else f"{payback:.1f} years",
        **{
            f"Lowest DSCR at {n}": "no debt" if c is None else f"{c:.2f}".replace("-", "−")
            for n, c in covers.items()
        },
    }
    if statement.terms.target_dscr:
        share = spell.percent(statement.debt_share, 0)
        figures["Loan"] = f"{spell.money(statement.loan, currency)} ({share})"
    if statement.project.price_currency:
        figures = dict.fromkeys(figures, TWO_CURRENCIES)
    elif statement.project.is_at_cost:
        figures = {}
    target = "none" if needed is None else spell.least_price(needed, currency)
    return figures | {"Tariff for the target return": target}


def lowest_caps(results: Mapping[str, Result]) -> str:
    """What scenarios say to someone who must set a cap. The first is the study itself."""
    caps = {name: r.lowest_cap_per_kwh for name, r in results.items() if r.lowest_cap_per_kwh}
    spelt = {
        name: spell.least_price(cap, results[name].study.finance.currency)
        for name, cap in caps.items()
    }
    if not caps or len({result.study.finance.currency for result in results.values()}) > 1:
        return "The scenarios have no lowest cap in one currency to compare."
    least, most = min(caps, key=caps.__getitem__), max(caps, key=caps.__getitem__)
    if len(results) == 1:
        return f"The lowest cap that works is {spelt[least]}. Keep a scenario to compare it with."
    if spelt[least] == spelt[most]:
        return f"The lowest cap that works is {spelt[least]} in each scenario that has a design."
    own = next(iter(results))
    return (
        f'For "{own}", the lowest cap that works is {spelt.get(own, "not known")}. Over the '
        f"scenarios it runs from {spelt[least]} ({least}) to {spelt[most]} ({most})."
    )
