"""Findings about a system that serves a load, in words."""

import math

import numpy as np

from hybrid_core.common.arrays import HOURS
from hybrid_core.engines.spread import Spread
from hybrid_core.engines.supply.bill import is_connected, own_costs
from hybrid_core.engines.supply.comparison import (
    AS_IT_IS,
    DIESEL_ALONE,
    STORAGE,
    Mix,
    Systems,
    break_even_km,
)
from hybrid_core.engines.supply.demand import mean_day_kw
from hybrid_core.engines.supply.retail import retail_tariff
from hybrid_core.inputs.load import load_data
from hybrid_core.reporting import glossary, spell, words
from hybrid_core.search.design import Design
from hybrid_core.study.component import KINDS
from hybrid_core.study.model import Study

LPSP = glossary.TERMS["LPSP"]
_FAR_KM = 1000


def demand(study: Study) -> str:
    load = load_data(study)
    mean_kw, peak_kw = load.total_kw.mean(), load.total_kw.max()
    hour = int(mean_day_kw(study).sum(axis=1).idxmax())
    kind = "synthetic load" if load.synthetic else "load"
    years = np.sum(list(load.yearly_kwh.values()), axis=0)
    first, last = years[0], years[-1]
    when, course = "in its first year", ""
    if not math.isclose(first, HOURS * mean_kw):
        when, course = "a year, with everybody connected", f" from {spell.energy(first)}"
    if course or not math.isclose(first, last):
        course = f" Demand goes{course} to {spell.energy(last)} in year {len(years)}."
    return (
        f"This {kind} takes {spell.energy(24 * mean_kw)} a day, or "
        f"{spell.energy(HOURS * mean_kw)} {when}. It is busiest from {hour}:00 to "
        f"{hour + 1}:00, and peaks at {spell.power(peak_kw)}: a load factor of "
        f"{spell.percent(mean_kw / peak_kw, 0)}.{course}"
    )


def service(study: Study, design: Design) -> str:
    """How the load is served, beyond the headline."""
    supply = design.supply
    hours, worst = supply["shortfall_hours"], spell.share(supply["worst_year_lpsp"])
    text = "The load is never short."
    if design.lpsp:
        text = (
            f"The load is short in {math.ceil(hours - 1e-9):,} h of the mean year, and the worst "
            f"year simulated leaves {worst} unmet."
        )
    assert study.load is not None
    losses = study.retail and study.retail.loss_fraction
    causes = (
        ("growth", study.load.is_uneven or study.load.growth_per_year),
        ("network losses", losses),
    )
    if extras := [name for name, amount in causes if amount]:
        demand_kwh = spell.energy(supply["annual_demand_kwh"])
        text = f"With {words.listed(extras)}, the mean year's demand is {demand_kwh}. {text}"
    share = supply["renewable_share"]
    renewable = "over 99 %" if 0.99 < share < 1 - 1e-9 else spell.percent(share, 0)
    text += (
        f" The supply is {renewable} renewable. Each year it "
        f"wastes {spell.energy(design.annual_curtailed_kwh)} and emits "
        f"{spell.mass(supply['annual_co2_kg'])} of CO₂."
    )
    if supply["annual_exported_kwh"]:
        text += f" It sells {spell.energy(supply['annual_exported_kwh'])} a year to the grid."
    if thin := math.ceil(supply["reserve_shortfall_hours"] - 1e-9):
        text += f" The reserve is not met in {thin:,} h a year."
    return text


def knee_meaning(study: Study) -> str:
    if len(study.objectives) < 3:
        return "The knee is where one objective starts to cost much more of the other."
    return (
        "The knee is the design whose objectives, each scaled from 0 at its best on the front to "
        "1 at its worst, have the least sum. The weights rank the front in the same way."
    )


def mix_name(kinds: Mix) -> str:
    if kinds == AS_IT_IS:
        return "The site as it is"
    names = [kind if kind == STORAGE else words.in_sentence(KINDS[kind].title) for kind in kinds]
    return words.spelt_out(" + ".join(names) + (" alone" if len(names) == 1 else ""))


def new_plant(design: Design) -> str:
    return words.plant(design.study, design) or "What is already built"


def best_system(study: Study, systems: Systems, base: Mix | None) -> str:
    limit = spell.stated_percent(systems.max_lpsp)
    if not systems.designs:
        return f"No system keeps the LPSP within {limit}. Widen the sizes, or raise that limit."
    currency, allowed = (
        study.finance.currency,
        [m for m, d in systems.designs.items() if d.feasible],
    )
    best = (allowed or list(systems.designs))[0]
    design = systems.designs[best]
    price = spell.least_price(design.lcoe_per_kwh, currency)
    text = (
        f"With an LPSP of at most {limit}, the cheapest system found"
        f"{'' if best == next(iter(systems.designs)) else ' within the limits'} is "
        f"{words.in_sentence(mix_name(best))}, at {price}."
    )
    if base is not None and (years := systems.payback(best, base)) is not None:
        other = systems.bases[base]
        ledger = own_costs(other.ledger) if base == AS_IT_IS else other.ledger
        lcoe = spell.figure(spell.up(float(ledger.lcoe_per_kwh[0])))
        if base == AS_IT_IS and other.lpsp:
            lcoe += f" with {spell.share(other.lpsp)} of the demand unmet"
        pays = f"it pays back in {years:.1f} years" if years else "it is cheaper from the start"
        text += (
            f" Against {words.in_sentence(mix_name(base))}, at {lcoe}, "
            f"{'it never pays back' if math.isnan(years) else pays}."
        )
    if is_connected(study):
        return text
    if (km := break_even_km(study, design)) > _FAR_KM:
        return f"{text} Extending the grid is cheaper even from {_FAR_KM:,} km away."
    if km:
        reach = spell.figure(spell.down(km, 2), 2)
        return f"{text} Extending the grid is cheaper if it is within {reach} km."
    return f"{text} The grid's power alone costs more, so extending it is never cheaper."


def comparison_basis(study: Study, systems: Systems) -> str:
    text = (
        "Each system is the least LCOE that a search found within the study's size ranges. "
        "Payback is undiscounted, and without salvage."
    )
    if systems.as_it_is:
        text += (
            " The site as it is has the grid and no new plant. Against it, load that is carried "
            "through an outage is valued at the grid's mean price."
        )
    elif not is_connected(study):
        text += " The site's own network is needed with or without the grid, and is left out."
    if systems.diesel_is_assumed and DIESEL_ALONE in systems.designs:
        text += (
            " Diesel alone has this project's default costs, which suit dollars or euros: add a "
            "diesel to the plant to set your own."
        )
    return text


def sample(design: Design, spread: Spread) -> str:
    """How well the years that a search simulates stand for whole lives."""
    if design.study.by_year:
        return (
            f"Over these lives the mean LPSP is {spell.share(spread.life_lpsp.mean())}. The other "
            f"pages look at one life, and find {spell.share(design.lpsp or 0)}."
        )
    return (
        f"Here every year of each life is simulated, and the mean LPSP is "
        f"{spell.share(spread.life_lpsp.mean())}. The other pages look at a few years, and find "
        f"{spell.share(design.lpsp or 0)}. If the two differ much, simulate more years, below."
    )


def at_the_meters(study: Study, design: Design) -> str:
    if (tariff := retail_tariff(study, design)) is None:
        return ""
    price = spell.least_price(tariff.average_per_kwh, study.finance.currency)
    return f"With the network, its losses and the rest of the business, customers must pay {price}."
