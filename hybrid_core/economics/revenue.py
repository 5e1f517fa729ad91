"""What a tariff schedule pays, in real terms."""

from dataclasses import dataclass, replace

import numpy as np

from hybrid_core.common.arrays import Array
from hybrid_core.common.errors import InputError
from hybrid_core.economics.discounting import lcoe_per_kwh
from hybrid_core.economics.ledger import Ledger
from hybrid_core.study.settings import Finance, is_same_currency
from hybrid_core.study.tariff import Tariff

FULL_INDEXATION = (
    "This schedule's indexation is not known, and the whole price is assumed to follow inflation "
    "for life. That flatters every return: in Uganda's REFIT phase 2 only the O&M share did. "
    "Set the indexed share and inflation, or start from Uganda's preset with only O&M indexed."
)


@dataclass(frozen=True)
class Earnings:
    """Real sums, shaped (designs, 1 + years) as the ledger's are."""

    contract: Array
    after_term: Array
    indexed_kwh: Array
    """What a flat `price_per_kwh` of 1 would earn, with the schedule's factors, index and term."""
    fixed: Array | float = 0.0
    """What does not follow energy, as a capacity payment or a fixed charge."""
    royalty_share: Array | float = 0.0
    """Of `gross`, shaped (1 + years,)."""
    fixed_royalty: Array | float = 0.0
    cautions: tuple[str, ...] = ()
    """What the schedule assumes, and which of its rules the first design misses."""

    @property
    def gross(self) -> Array:
        return self.contract + self.after_term + self.fixed

    @property
    def royalty(self) -> Array:
        return self.royalty_share * self.gross + self.fixed_royalty

    @property
    def revenue(self) -> Array:
        """What the owner keeps after royalties."""
        return self.gross - self.royalty


def price_per_kwh(tariff: Tariff, kind: str, capacity_kw: Array) -> Array:
    """The price at year 0. Beyond the sizes that are listed, the nearest one's holds."""
    points = sorted(
        (r.capacity_kw or 0, r.price_per_kwh) for r in tariff.rates if r.technology == kind
    )
    if points:
        return tariff.price_factor * np.interp(capacity_kw, *np.transpose(points))
    if tariff.price_per_kwh is None:
        raise InputError(
            f"tariff.rates: has no price for {kind}. Add a rate for it or a flat price, "
            "or remove it from the plant.",
            fields=["tariff.rates"],
        )
    return np.full(np.shape(capacity_kw), tariff.price_factor * tariff.price_per_kwh)


def real_value(tariff: Tariff, finance: Finance) -> Array:
    """A contract price's real value over its value at year 0, shaped (1 + years,).

    It is (share × index + (1 − share) × escalator) / (1 + inflation)^year, and zero after the
    term. The share is the indexed one, and index = (1 + inflation)^min(year, indexed years).
    The escalator is (1 + rate)^rises, or 1 + rate × rises if it is simple, with
    rises = min(year − 1, number of rises).
    """
    years, inflation = np.arange(1.0 + finance.lifetime_years), 1 + finance.inflation_rate
    rate, rises = tariff.escalation_rate or 0.0, np.clip(years - 1, 0, tariff.escalation_years)
    escalator = 1 + rate * rises if tariff.escalation == "simple" else (1 + rate) ** rises
    fixed = (1 - tariff.indexed_share) * escalator * inflation**-years
    indexed = tariff.indexed_share * inflation ** np.minimum(
        (tariff.indexed_years or 60) - years, 0
    )
    return (indexed + fixed) * (years <= (tariff.term_years or np.inf))


def royalty_rates(tariff: Tariff, finance: Finance) -> tuple[Array, Array]:
    """The share of revenue, and the real sum for each kW. Both are shaped (1 + years,)."""
    years = np.arange(1.0 + finance.lifetime_years)
    share, per_kw = np.zeros((2, len(years)))
    for step in sorted(tariff.royalties, key=lambda royalty: royalty.from_year):
        share[step.from_year :], per_kw[step.from_year :] = step.revenue_share, step.per_kw_year
    return share, per_kw * (1 + finance.inflation_rate) ** -years


def capacity_payment_per_kw(tariff: Tariff, finance: Finance) -> Array:
    """Payment × price factor × real value, from year 1. Shaped (1 + years,)."""
    payment = (tariff.capacity_payment_per_kw_year or 0.0) * tariff.price_factor
    return np.append(0.0, payment * real_value(tariff, finance)[1:])


def period_share(ledger: Ledger, period: int) -> Array:
    """The share of each design's energy that falls in a price period, over its life."""
    kwh = ledger.annual_kwh_by_period
    return kwh.get(period, np.zeros(ledger.designs)) / np.maximum(sum(kwh.values()), 1e-300)


def period_factors(ledger: Ledger, tariff: Tariff) -> dict[int | None, Array]:
    """By period, each design's factor: 1 if it misses the period's least share of energy."""
    factors: dict[int | None, Array] = {None: np.ones(1)}
    for place, period in enumerate(tariff.periods):
        factors[place] = np.full(1, period.factor)
        if period.min_energy_share:
            meets = period_share(ledger, place) >= period.min_energy_share - 1e-9
            factors[place] = np.where(meets, period.factor, 1.0)
    return factors


def earnings(
    ledger: Ledger, tariff: Tariff, finance: Finance, prices_per_kwh: dict[str, Array]
) -> Earnings:
    """Σ price × period factor × energy × real value, and then the price after the term.

    `prices_per_kwh` has, for each of the ledger's meters, the year-0 price of each design.
    """
    paid, weighted_kwh, total_kwh = np.zeros((3, ledger.designs, 1 + ledger.years))
    factors = period_factors(ledger, tariff)
    for item in ledger.energy:
        kwh, factor = item.stream.by_year, factors[item.period][:, None]
        paid += factor * prices_per_kwh[item.meter][:, None] * kwh
        weighted_kwh += factor * tariff.price_factor * kwh
        total_kwh += kwh
    value, kw = real_value(tariff, finance), ledger.rated_kw[:, None]
    royalty_share, royalty_per_kw = royalty_rates(tariff, finance)
    return Earnings(
        contract=paid * value,
        after_term=total_kwh * ((value == 0) * (tariff.after_term_price_per_kwh or 0.0)),
        indexed_kwh=weighted_kwh * value,
        fixed=kw * capacity_payment_per_kw(tariff, finance),
        royalty_share=royalty_share,
        fixed_royalty=kw * royalty_per_kw,
        cautions=_cautions(ledger, tariff, factors),
    )


def _cautions(ledger: Ledger, tariff: Tariff, factors: dict[int | None, Array]) -> tuple[str, ...]:
    found = [FULL_INDEXATION] if tariff.assumes_full_indexation else []
    for place, period in enumerate(tariff.periods):
        if factors[place][0] != period.factor:
            percent = np.floor(1000 * period_share(ledger, place)[0]) / 10
            found.append(
                f'The design delivers {percent:.1f} % of its energy in "{period.name}", and the '
                f"contract asks for {100 * (period.min_energy_share or 0):g} %. It is therefore "
                "paid the base price in that period. A smaller plant may meet the rule."
            )
    return tuple(found)


def break_even_per_kwh(ledger: Ledger, paid: Earnings) -> Array:
    """The flat year-0 price that just covers the cost, under the schedule's other terms.

    It is (lifetime cost − present revenue at a price of 0) / present indexed energy, with both
    net of royalties.
    """
    factors, unpriced = ledger.discount_factors, replace(paid, contract=0 * paid.contract)
    uncovered = np.maximum(ledger.lifetime_cost - unpriced.revenue @ factors, 0.0)
    return lcoe_per_kwh(uncovered, paid.indexed_kwh @ (factors * (1 - paid.royalty_share)))


def worth(
    ledger: Ledger, tariff: Tariff, finance: Finance, prices_per_kwh: dict[str, Array]
) -> tuple[Array, Array]:
    """Each design's NPV before tax, and its `break_even_per_kwh`.

    It discounts `earnings` without an array of designs × years, so a whole grid is quick to price.
    """
    royalty_share, royalty_per_kw = royalty_rates(tariff, finance)
    kept, value = ledger.discount_factors * (1 - royalty_share), real_value(tariff, finance)
    after_term_per_kwh = (value == 0) * (tariff.after_term_price_per_kwh or 0.0)
    factors = period_factors(ledger, tariff)
    paid, indexed_kwh, unpriced = np.zeros((3, ledger.designs))
    for item in ledger.energy:
        kwh = factors[item.period] * item.stream.weighted(value * kept)
        paid += prices_per_kwh[item.meter] * kwh
        indexed_kwh += tariff.price_factor * kwh
        if after_term_per_kwh.any():
            unpriced += item.stream.weighted(after_term_per_kwh * kept)
    payment_per_kw = capacity_payment_per_kw(tariff, finance) @ kept
    if per_kw := payment_per_kw - royalty_per_kw @ ledger.discount_factors:
        unpriced += per_kw * ledger.rated_kw
    uncovered = ledger.lifetime_cost - unpriced
    return paid - uncovered, lcoe_per_kwh(np.maximum(uncovered, 0.0), indexed_kwh)


def is_foreign(tariff: Tariff, finance: Finance) -> bool:
    """Whether the prices are in another currency than the costs."""
    return not is_same_currency(tariff.currency or finance.currency, finance.currency)
