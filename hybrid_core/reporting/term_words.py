"""The terms of a contract and of a loan, in words."""

from collections.abc import Iterator

from hybrid_core.common.errors import counted
from hybrid_core.economics.project_finance import Statement
from hybrid_core.reporting.inputs import input_text
from hybrid_core.reporting.spell import money, stated_percent
from hybrid_core.study.settings import Finance
from hybrid_core.study.tariff import Tariff

INDEXED_SHARE = f'"{Tariff.spec("indexed_share").label}"'


def indexation(schedule: Tariff, finance: Finance) -> str:
    """What the schedule's price does, and the field that decides it. Empty with no inflation."""
    if not finance.inflation_rate:
        return ""
    does = "follows inflation" if schedule.indexed_share == 1 else "follows inflation in part"
    does += f" for {counted(years, 'year')}" if (years := schedule.indexed_years) else ""
    if not schedule.indexed_share:
        does = "follows only its escalator" if schedule.escalation_rate else "is fixed in money"
    return f"{does} ({INDEXED_SHARE} is {stated_percent(schedule.indexed_share)})"


def price_basis(schedule: Tariff, finance: Finance) -> str:
    does = indexation(schedule, finance)
    return f"The schedule's price {does}." if does else ""


def contract_terms(schedule: Tariff, finance: Finance) -> Iterator[str]:
    """A sentence for each term that the schedule has, beside its prices."""
    currency = schedule.currency or finance.currency
    for period in schedule.periods:
        if period.min_energy_share:
            least = stated_percent(period.min_energy_share)
            yield f'"{period.name}" is paid its factor only if it brings {least} of the energy.'
    if schedule.indexed_share < 1 or schedule.indexed_years:
        share, inflation = map(stated_percent, (schedule.indexed_share, finance.inflation_rate))
        span = f" for {schedule.indexed_years} years" if schedule.indexed_years else ""
        yield f"{share} of the price follows inflation of {inflation}{span}."
    if schedule.escalation_rate:
        part = "The rest" if schedule.indexed_share else "The price"
        stop = f", {schedule.escalation_years} times" if schedule.escalation_years else ""
        yield (
            f"{part} changes by a {schedule.escalation or 'compound'} "
            f"{stated_percent(schedule.escalation_rate)} a year from year 2{stop}."
        )
    if payment := schedule.capacity_payment_per_kw_year:
        yield f"Each kW of capacity is also paid {input_text(payment)} {currency} a year."
    if schedule.term_years is not None:
        after = f"{schedule.after_term_price_per_kwh:.10g} {currency}/kWh"
        yield f"It lasts {schedule.term_years} years, and then {after} is paid."
    for step in sorted(schedule.royalties, key=lambda royalty: royalty.from_year):
        per_kw = f" and {input_text(step.per_kw_year)} {currency}/kW" if step.per_kw_year else ""
        share = stated_percent(step.revenue_share)
        yield f"From year {step.from_year}, the yearly royalty is {share} of revenue{per_kw}."
    if schedule.royalties:
        yield "The blended tariff, the margin and the NPV are after royalties."


def loan_terms(statement: Statement) -> Iterator[str]:
    """A sentence for each term that shapes the accounts, beyond those of a plain loan."""
    terms, currency = statement.terms, statement.finance.currency
    if terms.target_dscr and statement.loan and not statement.project.price_currency:
        by_share = statement.debt_share >= terms.debt_share * (1 - 1e-9)
        target = f"the target DSCR of {terms.target_dscr:g} at P90"
        limit = f"the debt share, as {target} would allow more" if by_share else target
        yield f"The loan of {money(statement.loan, currency)} is set by {limit}."
    if terms.repayment == "sculpted":
        yield "Its payments follow the cash of a P90 year."
    if terms.target_dscr or terms.repayment == "sculpted":
        yield "The tariff for the target return has the loan that it would itself support."
    if terms.debt_reserve_months:
        yield (
            f"The owner keeps {terms.debt_reserve_months:g} months of debt service in reserve. "
            "It is no part of the DSCR."
        )
    if statement.columns["replacement_reserve"].any():
        yield (
            f"Each replacement is saved for over {terms.replacement_reserve_years} years, and the "
            "DSCR bears the saving in place of the purchase."
        )
    elif statement.columns["replacements"].any():
        yield "No reserve is kept for replacements, so a year that has one has a low DSCR."
    if terms.devaluation_fraction:
        rise = stated_percent(terms.devaluation_fraction)
        yield f"The accounts bear a devaluation of {rise} {devaluation_time(statement)}."


def devaluation_time(statement: Statement) -> str:
    year = statement.terms.devaluation_year
    return "before construction" if year == 0 else f"from year {year or 1}"
