"""Findings in words. Everything here is plain text: escape it where it is shown."""

import re
from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from hybrid_core.analysis.site import monthly_resources
from hybrid_core.common.arrays import DAYS, DAYS_IN_MONTH
from hybrid_core.components.known_plant import KnownPlant
from hybrid_core.components.turbines import TURBINES
from hybrid_core.engines import front_engine
from hybrid_core.engines.suggestion import Suggestion
from hybrid_core.inputs.ensemble import draw_lives
from hybrid_core.reporting import spell
from hybrid_core.reporting.presenter import front_presenter
from hybrid_core.reporting.spell import in_sentence, listed
from hybrid_core.search.advice import last_capacity_kw
from hybrid_core.search.appraisal import CAP
from hybrid_core.search.design import Design, capped_per_kwh, filing_of, project_figures
from hybrid_core.search.result import Result, nearest_design
from hybrid_core.study.model import Study

COST_KINDS = {
    "capital": "Capital",
    "om": "O&M over the life",
    "fuel": "Fuel",
    "renewals": "Renewals less salvage",
}
CAPPED = {None: "LCOE", "cost_plus": "cost-plus tariff", "contract": "contract price"}
CONTROL = ".charge_to"
"""The end of the key of an engine's set point: a search chooses it, but nothing is bought."""
_HELD_UNITS = ("kWh", "kg", "m³")
_FACTOR = "a given capacity factor"


def cost_kinds(study: Study) -> dict[str, str]:
    return COST_KINDS | ({"fuel": "Grid power and fuel"} if study.grid_supply else {})


def cap(study: Study) -> str:
    """An input is shown as it was given: rounded, it would be another one."""
    return f"{study.finance.tariff_cap_per_kwh or 0:,.10g} {study.finance.currency}/kWh"


def capped(study: Study) -> str:
    return CAPPED[study.finance.cap_basis]


def cap_label(study: Study) -> str:
    return f"Cap on the {capped(study)}" if study.finance.cap_basis else "Tariff cap"


def label(study: Study, name: str) -> str:
    """What a component is called on a page."""
    component = study.components.get(name)
    if component is not None and name == component.kind:
        return component.title
    return spelt_out(name)


def spelt_out(name: str) -> str:
    text = name[0].upper() + name[1:].replace("_", " ")
    return re.sub(r"(?i)\bpv\b", "PV", text)


def size_label(study: Study, key: str) -> str:
    spec, name = study.sizes[key].spec, key.partition(".")[0]
    text = spec.label
    if name != study.components[name].kind:
        text = f"{label(study, name)} {in_sentence(text)}"
    return f"{text} ({spec.unit})" if spec.unit else text


def size_name(study: Study, key: str) -> str:
    """Its label without the unit."""
    return size_label(study, key).partition(" (")[0]


def without_control(sizes: Mapping[str, float]) -> dict[str, float]:
    return {key: size for key, size in sizes.items() if not key.endswith(CONTROL)}


def part(study: Study, name: str, capacity_kw: float, sizes: Mapping[str, float] | None) -> str:
    component = study.components[name]
    detail = "" if sizes is None else component.describe(study.sizes_of(name, sizes))
    text = f"{spell.power(capacity_kw)} of {in_sentence(component.title)}"
    return f"{text} ({detail})" if detail else text


def plant(study: Study, design: Design, *, existing: bool = False) -> str:
    """The design's new components at the start, or its existing ones, as a phrase."""
    parts = study.components.items()
    first = (name for name, each in parts if each.existing == existing and not each.start_year)
    built = (name for name in first if design.capacity_kw[name])
    sizes = design.sizes
    if not any(last_capacity_kw(study, name, sizes) for name in study.named("store")):
        sizes = without_control(sizes)
    return listed([part(study, name, design.capacity_kw[name], sizes) for name in built])


def headline(study: Study, design: Design, opening: str = "The design is") -> str:
    """A design and what it costs, in one sentence. Only `advice.lead` opens it with "Build"."""
    currency, project = study.finance.currency, project_figures(design)
    new, old = plant(study, design), plant(study, design, existing=True)
    capital = spell.money(project.capex, currency)
    years = {each["year"] for each in design.expansions if any(each["sizes"].values())}
    years |= {
        each.start_year for name, each in study.components.items() if design.capacity_kw[name]
    }
    if later := [str(year) for year in sorted(years - {0})]:
        capital += f", and more after {'years' if len(later) > 1 else 'year'} {listed(later)}"
    presenter = front_presenter(study)
    verb = presenter.verb
    what = f"{opening} {new or 'nothing'} for {capital}: it {verb}"
    if study.is_retrofit or (old and new):
        effect = "that adds" if study.is_retrofit else f"the whole {verb}"
        add = "Add" if opening == "Build" else f"{opening} to add"
        what = f"{add} {new or 'nothing'} to the existing {old or 'site'} for {capital}: {effect}"
    elif old:
        what = f"The existing {old} {verb}"
    if not project.discounted_energy_kwh:
        return f"{what} no energy."
    energy = f"{spell.energy(project.annual_energy_kwh)} a year"
    return f"{what} {energy}{presenter.shortfall(design)} and {_price_needed(study, design)}."


def _price_needed(study: Study, design: Design) -> str:
    """In the money of the contract, if the study has a tariff in it; and what the cap tests."""
    finance = study.finance
    lcoe = spell.least_price(project_figures(design).lcoe_per_kwh, finance.currency)
    if finance.cap_basis == "contract":
        price = spell.least_price(capped_per_kwh(study, design), finance.currency)
        return f"breaks even at a contract price of {price} (a real LCOE of {lcoe})"
    if filing := filing_of(study, design):
        tested = (
            ", which the cap tests" if finance.tariff_cap_per_kwh and not finance.cap_basis else ""
        )
        price = spell.price(filing.levelised_per_kwh, finance.currency)
        level = ", fixed in money" if finance.inflation_rate else ""
        return f"needs a cost-plus tariff of {price}{level} (a real LCOE of {lcoe}{tested})"
    flat = ", as a flat price on every kWh" if study.tariff and study.tariff.periods else ""
    return f"breaks even at {lcoe}{flat}"


def broken_limits(study: Study, design: Design) -> str:
    reasons = {
        "energy": "it yields no energy",
        CAP: f"it does not meet the cap of {cap(study)}",
    }
    found = [
        reasons.get(key) or f"it breaks the limit on {_limit_name(study, key)}"
        for key in design.broken_limits
    ]
    return f"This design is not feasible: {listed(found)}." if found else ""


def _limit_name(study: Study, path: str) -> str:
    table, _, name = path.partition(".")
    return in_sentence(study.components.get(table, study.limits).spec(name).label)


def sizes_at_ends(study: Study, design: Design) -> dict[str, list[str]]:
    """Which sizes sit on an end of their range, where the range and not the site decides them."""
    ends: dict[str, list[str]] = {"top": [], "bottom": []}
    for key, size in study.sizes.items():
        if key.endswith((".turbine_type", CONTROL)):  # these have no wider range
            continue
        if key in study.additions and study.additions[key].shares_range:
            continue
        near = 1e-3 * (size.high - size.low)
        if size.free and design.sizes[key] >= size.high - near:
            ends["top"].append(key)
        elif size.free and size.low > 0 and design.sizes[key] <= size.low + near:
            ends["bottom"].append(key)
    return ends


def bound_note(study: Study, design: Design, subject: str) -> str:
    ends = {
        end: [in_sentence(size_name(study, key)) for key in keys]
        for end, keys in sizes_at_ends(study, design).items()
    }
    places = [
        f"at the {end} of the range for {listed(names)}" for end, names in ends.items() if names
    ]
    return f"{subject} is {', and '.join(places)}: a wider range may change it." if places else ""


def lowest_cap_note(result: Result) -> str:
    """The lowest cap that works is only as low as the ranges allow."""
    design = result.least_lcoe or nearest_design(result)
    subject = "The design that sets the lowest workable cap"
    return bound_note(result.study, design, subject) if design else ""


def bound_notes(result: Result) -> list[str]:
    """For the knee, and for the least LCOE if that is another design."""
    designs = {"The knee": result.knee, "The least LCOE": result.least_lcoe}
    if result.knee == result.least_lcoe:
        designs = {"The best design": result.knee}
    notes = (bound_note(result.study, d, name) for name, d in designs.items() if d is not None)
    return list(filter(None, notes))


def knee_note(result: Result) -> str:
    """How much the knee means, and which designs are nearly as good."""
    study, near = result.study, result.near_knee
    if len(result.front) < 2 or len(near) < front_presenter(study).fewest_near_knee:
        return ""
    if result.knee_is_weak:
        return (
            "This front has hardly any bend, so its knee means little. "
            "Choose by budget, or take the least LCOE."
        )
    spans = [
        f"{spell.span(near[f'{name}.capacity_kw'], spell.power_scale)} "
        f"of {in_sentence(label(study, name))}{_held(study, name, near)}"
        for name in study.project
        if near[f"{name}.capacity_kw"].any()
    ]
    lcoe = spell.span(
        near[f"{judged_prefix(study)}lcoe_per_kwh"],
        partial(_unscaled, f"{study.finance.currency}/kWh"),
    )
    return f"Nearly as good as the knee: {listed(spans)}, at {lcoe}."


def _held(study: Study, name: str, designs: pd.DataFrame) -> str:
    """A store's slider is in what it holds, which its power does not tell."""
    spans = [
        spell.span(designs[key], partial(_unscaled, size.spec.unit))
        for key, size in study.sizes.items()
        if key.partition(".")[0] == name and size.spec.unit in _HELD_UNITS
    ]
    return f" ({listed(spans)})" if spans else ""


def _unscaled(unit: str, _: float) -> spell.Scale:
    return 1.0, unit


def judged_prefix(study: Study) -> str:
    """What comes before the names of the energy and LCOE columns that the search goes by."""
    cautious = study.weighs_risk and study.search.energy_basis == "p90"
    return "p90_" if cautious else "added_" if study.is_retrofit else ""


def basis(study: Study) -> str:
    """What the figures stand on, saying which data is synthetic."""
    lives, sources = draw_lives(study), []
    for table, data in front_engine(study).series.items():
        word = "flow" if table == "river" else table
        origin = f" from {study.files[table].name}" if table in study.files else ""
        if table == "weather" and study.weather and study.weather.climate:
            origin = " from the built-in coarse climate"
        partly = "partly synthetic " if table == "river" and data.partly_synthetic else ""
        sources.append(f"{'synthetic ' if data.synthetic else partly}{word}{origin}")
    if lives.weather and lives.weather.synthetic_wind and not lives.weather.synthetic:
        sources.append("synthetic wind")
    drawn = bool(sources)
    for name, known in study.components.items():
        if isinstance(known, KnownPlant) and name in study.files:
            sources.append(f"{'synthetic ' * known.synthetic}yields from {study.files[name].name}")
        elif isinstance(known, KnownPlant) and _FACTOR not in sources:
            sources.append(_FACTOR)
    if not drawn:
        return f"Based on {listed(sources)}, with no good or bad years."
    simulated = front_presenter(study).simulated()
    text = f"Based on {listed(sources)}{simulated} ({study.ensemble.method} ensemble)."
    if study.river is not None and study.river.scale != 1:
        text += f" Flows are multiplied by {study.river.scale:.4g}."
    if study.river is not None and (trend := study.ensemble.flow_trend_per_decade):
        text += f" Stress test: the river changes by {spell.stated_percent(trend)} a decade."
    return text


def resources(study: Study) -> str:
    means = monthly_resources(study).mul(DAYS_IN_MONTH / DAYS, axis=0).sum()
    weather = draw_lives(study).weather
    phrases = {
        "flow_m3s": "a mean flow of {} m³/s",
        "irradiation_kwh_m2_day": "{} kWh/m² of sun a day",
        "wind_m_s": f"a mean wind of {{}} m/s at {weather.wind_height_m if weather else 0:g} m",
    }
    found = listed([phrases[name].format(spell.figure(mean)) for name, mean in means.items()])
    if not found:
        return "This study uses no river and no weather."
    plane = " on the file's tilted plane" if weather and weather.plane_deg else ""
    return (
        f"{'Over the whole years used, this' if study.files else 'This'} site has {found}{plane}."
    )


def complementarity(correlation: float | None) -> str:
    if correlation is None:
        return "River or sun barely changes with the seasons, so neither fills the other's gaps."
    if correlation < -0.3:
        verdict = (
            "The sun tends to be strongest when the river is low, so they complement each other"
        )
    elif correlation > 0.3:
        verdict = "River and sun peak in the same months, so PV does little for the dry season"
    else:
        verdict = "River and sun follow unrelated seasons"
    return f"{verdict} (monthly correlation {spell.figure(np.round(correlation, 2), 2)})."


def choices(study: Study) -> str:
    """What the search may choose."""
    free = [in_sentence(size_name(study, key)) for key, size in study.sizes.items() if size.free]
    if not free:
        return "Every size is fixed. Give one a range, and the search will choose within it."
    chosen = f"the {listed(free)}" if len(free) <= 4 else f"{len(free)} sizes within their ranges"
    return f"The search chooses {chosen}. Set each range here, or fix a size."


def suggestion(found: Suggestion) -> str:
    low, high = found.unit_flow_m3s
    pv = f", with up to {spell.power(found.pv_kw)} of PV" if found.pv_kw else ""
    return (
        f"This river suggests a design flow of {found.design_flow_m3s:g} m³/s: try one to three "
        f"{TURBINES[found.turbine].label} turbines of {low:g}–{high:g} m³/s each{pv}."
    )
