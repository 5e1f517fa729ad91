"""Findings about uncertainty, in words."""

import numpy as np
import pandas as pd

from hybrid_core.analysis.fit import FlowFit, MeteredFit
from hybrid_core.engines.spread import Spread
from hybrid_core.inputs.ensemble import draw_lives
from hybrid_core.reporting import spell, words
from hybrid_core.search.design import Design, project_figures
from hybrid_core.study.model import Study


def headline(study: Study, spread: Spread) -> str:
    levels, currency = spread.exceedance, study.finance.currency
    if spread.demand_kwh is not None:
        return _supply_headline(study, spread)
    plant = "the added plant" if study.is_retrofit else "it"
    if study.ensemble.method == "independent":
        median = spell.energy(levels.loc["P50", "one_year_kwh"])
        return (
            f"{plant.capitalize()} delivers {median} in a middling year. "
            "This ensemble cannot say how bad a dry one is."
        )
    text = (
        f"Nine years in ten {plant} delivers at least "
        f"{spell.energy(levels.loc['P90', 'one_year_kwh'])} "
        f"(P90), against {spell.energy(levels.loc['P50', 'one_year_kwh'])} in a middling year."
    )
    if spread.cap_per_kwh is None or spread.chance_over_cap is None:
        lcoe = spell.price(levels.loc["P90", "lcoe_per_kwh"], currency)
        return f"{text} In nine lives out of ten its LCOE is at most {lcoe}."
    members = len(spread.lcoe_per_kwh)
    return (
        f"{text} Its LCOE exceeds the cap of {words.cap(study)} in "
        f"{round(spread.chance_over_cap * members)} of {members} possible lives "
        f"({spell.percent(spread.chance_over_cap, 0)})."
    )


def _supply_headline(study: Study, spread: Spread) -> str:
    middling, cautious = map(spell.share, np.percentile(spread.yearly_lpsp, [50, 90]))
    text = (
        f"A middling year leaves {middling} of the demand unmet, and nine years in ten at most "
        f"{cautious}."
    )
    if (limit := study.limits.max_lpsp) is None:
        return text
    over, lives = int((spread.life_lpsp > limit + 1e-9).sum()), len(spread.life_lpsp)
    return (
        f"{text} Over a whole life, the LPSP passes its limit of {spell.stated_percent(limit)} in "
        f"{over} of {lives} simulated {'life' if lives == 1 else 'lives'}."
    )


def sample(design: Design, spread: Spread) -> str:
    """How well the few years that a search simulates stand for whole lives."""
    return (
        f"Here every year of each life is simulated, and the mean LPSP is "
        f"{spell.share(spread.life_lpsp.mean())}. The other pages look at a few years, and find "
        f"{spell.share(design.lpsp or 0)}. If the two differ much, simulate more years, below."
    )


def reading(study: Study) -> str:
    weather = draw_lives(study).weather
    one_year = weather is not None and (weather.synthetic or len(weather.irradiance_w_m2) == 1)
    if study.load is not None:
        return (
            "P90 is the cautious figure that is met nine times in ten. Weather, river and grid "
            "outages vary here; the load, costs and breakdowns do not."
        ) + " With no record of many years, each has the same monthly means." * one_year
    return (
        "P90 is the cautious figure that is met nine times in ten. P99 rests on the few driest "
        "members, so it is rough. Only river and weather vary here, not costs or model error."
    ) + " With no record of many years, the sun is the same in each." * one_year


def knee_movement(study: Study, knees: pd.DataFrame, members: int) -> str:
    if knees.empty:
        return "No member has a design within the cap and the limits."
    spans = [
        f"{spell.span(knees[f'{name}.capacity_kw'], spell.power_scale)} of "
        f"{words.in_sentence(words.label(study, name))}"
        for name in study.components
    ]
    text = f"Solved for each of the {members} members alone, the knee has {words.listed(spans)}."
    without = members - len(knees)
    return text + (f" For {without} of them, no design is feasible." if without else "")


def trend(study: Study, design: Design, steady: Design) -> str:
    now, calm = project_figures(design), project_figures(steady)
    if not (now.annual_energy_kwh and calm.annual_energy_kwh):
        return ""
    ratio = now.annual_energy_kwh / calm.annual_energy_kwh
    before, after = (spell.price(p.lcoe_per_kwh, study.finance.currency) for p in (calm, now))
    return (
        f"With this trend the selected design delivers {spell.percent(abs(ratio - 1))} "
        f"{'more' if ratio > 1 else 'less'} over its life, "
        f"and its LCOE moves from {before} to {after}."
    )


def periods(fit: FlowFit) -> str:
    ratios = [
        f"{r:.3f} with {t * 100:g} % trimmed from each end" for t, r in fit.trimmed_ratios.items()
    ]
    if not ratios:
        return ""
    change = float(np.mean(list(fit.trimmed_ratios.values()))) - 1
    verdict = "The two periods are alike."
    if abs(change) > 0.05:
        way = "wetter" if change > 0 else "drier"
        verdict = f"The later one is {spell.percent(abs(change), 0)} {way}."
    return (
        f"The mean flow of {fit.periods[1]} over that of {fit.periods[0]} is "
        f"{words.listed(ratios)}. {verdict}"
    )


def metered(fit: MeteredFit) -> str:
    seen = fit.years["metered_kwh"].to_numpy() / fit.full_year_kwh
    model = fit.ensemble_kwh / fit.full_year_kwh
    low, high = np.percentile(model, [1, 99])
    return (
        f"The metered plant's capacity factor ran from {spell.percent(seen.min(), 0)} to "
        f"{spell.percent(seen.max(), 0)}, with a mean of {spell.percent(seen.mean(), 0)}. "
        f"The model gives a plant of that size a mean of {spell.percent(model.mean(), 0)}, with "
        f"98 years in 100 between {spell.percent(low, 0)} and {spell.percent(high, 0)}."
    )
