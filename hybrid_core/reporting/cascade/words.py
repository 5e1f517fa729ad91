"""A cascade's results in sentences."""

from collections.abc import Mapping

from hybrid_core.engines.cascade.alternatives import BreakEven
from hybrid_core.engines.cascade.binding import binding
from hybrid_core.engines.cascade.firm_front import FirmFront
from hybrid_core.engines.cascade.plan import Plan
from hybrid_core.engines.cascade.problem import Problem, Year
from hybrid_core.engines.cascade.result import CascadeResult
from hybrid_core.reporting import spell
from hybrid_core.reporting.advice import Limit, naming, range_end, stated
from hybrid_core.reporting.words import in_sentence, label, listed
from hybrid_core.study.model import Study

_THROTTLES = 0.95
"""A line below this share of the dams' capacity was not sized for them."""
PREVIEW = "Each fortnight is run as one typical day, so these figures are approximate."
HOURLY = "Solved for every hour of the year."
BREAK_EVEN = "From previews, each sized afresh. A separate inverter is paid for on top."
WATER_VALUE = (
    "What one more m³ would add to the profit on that day, here and at every dam below: the dual "
    "of the water balance. It falls to zero when the water would only be spilled."
)
NO_COST_PLUS = "No new plant adds to the dams' own energy, so there is no cost-plus tariff."


def headline(result: CascadeResult) -> str:
    """The lead sentence. It says "Build" only of new plant that adds to the profit."""
    study, plan, alone = result.study, result.plan, result.alone
    profit = spell.money(plan.profit_per_year, study.finance.currency)
    firm_kw = result.firm_kw["peak"]
    firm = f" {spell.power(firm_kw)} is firm in the peak hours." if firm_kw >= 1 else ""
    nothing = ""
    if not result.builds_new and any(not asset.existing for asset in plan.problem.assets):
        nothing = "No new plant pays, so add none. "
    end = f"{firm}{_throttled(result)}"
    if not plan.builds:
        return f"{nothing}The dams alone make a profit of {profit} a year.{end}"
    gain = ""
    if alone is not None and alone.profit_per_year > 0:
        share = plan.profit_per_year / alone.profit_per_year - 1
        gain = f", {spell.percent(abs(share))} {'more' if share >= 0 else 'less'} than hydro alone"
    if result.is_worth_building:
        new = listed(_built(study, plan, with_existing=False))
        build = f"Build {new}" if new else "Build nothing yet, and add plant in a later period"
        return f"{build}: that gives the most profit, {profit} a year{gain}.{end}"
    parts = _built(study, plan, with_existing=True)
    built = f"With {listed(parts)}" if parts else "With plant that is built in a later period"
    if result.builds_new and alone is not None and plan.profit_per_year <= alone.profit_per_year:
        nothing = "The new plant that the ranges or the firm power require does not pay. "
    return f"{nothing}{built}, profit is {profit} a year{gain}.{end}"


def _throttled(result: CascadeResult) -> str:
    """A line that cannot carry the dams themselves decides every figure."""
    problem = result.plan.problem
    line_mw = problem.grid_mw + result.plan.size("grid")
    if line_mw >= _THROTTLES * problem.hydro_mw:
        return ""
    if not binding(result.study, result.plan).line_full_share:
        return ""
    added = " and what is added to it" if result.plan.size("grid") else ""
    return (
        f" The export limit of {spell.power(1000 * problem.grid_mw)}{added} caps the dams, which "
        f"could give {spell.power(1000 * problem.hydro_mw)}."
    )


def limits(result: CascadeResult) -> list[Limit]:
    study, found = result.study, binding(result.study, result.plan)
    reached = [stated(study, path) for path in found.fields]
    if share := found.line_full_share:
        line = stated(study, "grid.export_limit_kw")
        hours = f"{line.state}, reached in {spell.percent(share, 0)} of the hours"
        reached.insert(0, line._replace(state=hours))
    reached += [
        Limit(
            f"reservoir[{row}].max_coverage",
            f"{dam.spec('max_coverage').label} of {dam.name}",
            spell.stated_percent(dam.max_coverage),
        )
        for row, dam in enumerate(study.reservoirs, 1)
        if dam.name in found.covered_dams
    ]
    return [*reached, *(range_end(study, key, "top") for key in found.sizes_at_top)]


def limits_note(result: CascadeResult) -> str:
    return naming(limits(result))


def _built(study: Study, plan: Plan, *, with_existing: bool) -> list[str]:
    parts = []
    for asset in plan.problem.assets:
        kw, name = 1000 * plan.standing(asset.name), in_sentence(label(study, asset.component))
        if (
            not kw
            or asset.role in ("inverter", "battery")
            or (asset.existing and not with_existing)
        ):
            continue
        if asset.role == "cells":
            parts.append(f"{spell.energy(kw)} of {name}")
            continue
        sites = zip(asset.sites, plan.sizes.standing[asset.name][0], strict=True)
        dams = [plan.problem.dams[k].name for k, mw in sites if k is not None and mw >= kw / 1e6]
        where = f" on reservoir{'s' * (len(dams) > 1)} {listed(dams)}" if dams else ""
        where = f" on {len(dams)} reservoirs" if len(dams) > 3 else where
        parts.append(f"{spell.power(kw)}{'p' if asset.role == 'pv' else ''} of {name}{where}")
    return parts


def status(result: CascadeResult) -> str:
    return PREVIEW if result.is_preview else HOURLY


def year_name(problem: Problem, year: Year) -> str:
    name = f"{year.name.capitalize()} year"
    if year.label:
        next_year = f"/{(year.label + 1) % 100:02}" if problem.first_day else ""
        name += f" ({year.label}{next_year})"
    return name + (f", period {year.stage + 1}" if len(problem.stages) > 1 else "")


def synthetic(problem: Problem) -> str:
    """To end a chart's title."""
    return " (synthetic data)" if problem.synthetic else ""


def basis(result: CascadeResult) -> str:
    problem, finance = result.plan.problem, result.study.finance
    years = [year for year in problem.years if not year.stage]
    names = [
        in_sentence(year_name(problem, year)).partition(",")[0]
        + (f" at {spell.percent(year.chance, 0)}" if len(years) > 1 else "")
        for year in years
    ]
    verb = "is" if problem.synthetic == ("weather",) else "are"
    made_up = f" The {listed(problem.synthetic)} {verb} synthetic." if problem.synthetic else ""
    later = " Sizes and firm levels are the first period's." if len(problem.stages) > 1 else ""
    return (
        f"Planned for the {listed(names)}, known in advance.{made_up} Profit is revenue less O&M "
        f"and annuities at {spell.stated_percent(finance.discount_rate)}; the dams' capital is "
        f"sunk.{later}"
    )


def spill(result: CascadeResult, year: int) -> str:
    def spilled(plan: Plan) -> str:
        mm3 = plan.spilled_mm3(year)
        return f"{spell.figure(mm3)} million m³" if mm3 else "nothing"

    text = f"The dams spill {spilled(result.plan)} in this year."
    if result.alone is None or not result.plan.builds:
        return text
    return f"{text} Without the new plant they would spill {spilled(result.alone)}."


def break_even(study: Study, found: BreakEven | None) -> str:
    if found is None:
        return "This study has no floating PV to break even. Add it to the plant."

    def cost(per_kw: float) -> str:
        return f"{spell.money(per_kw, study.finance.currency)}/kWp"

    parts = [f"Floating PV costs {cost(found.now)} here."]
    if found.worth_building is not None:
        pays = found.worth_building > 0
        parts.append(
            f"Some of it is worth building below {cost(spell.down(found.worth_building))}."
            if pays
            else "None is worth building, even if it is free."
        )
    if found.matches_ground is not None and found.matches_ground < 0:
        parts.append("Even free, it would earn less than ground PV.")
    elif found.matches_ground is not None:
        against = ""
        if found.ground:
            share = found.matches_ground / found.ground - 1
            side = "below" if share < 0 else "above"
            against = f", {spell.percent(abs(share), 0)} {side} ground PV's {cost(found.ground)}"
        matching = cost(spell.down(found.matches_ground))
        parts.append(f"It earns as much as ground PV at {matching}{against}.")
    elif found.ground is not None:
        parts.append("There is no cost at which to match it with ground PV, as one builds nothing.")
    return " ".join(parts)


def firm_front(study: Study, found: FirmFront) -> str:
    front, currency = found.front, study.finance.currency
    best, knee, most = (front.iloc[at] for at in (0, found.knee.index, -1))

    def level(kw: float) -> str:
        """In the unit of its box, and low enough to be held when it is typed there."""
        return f"{spell.down(round(kw, 2), 4):,.10g} kW"

    if len(front) == 1:
        return f"The best plan already holds all that can be held: {level(best.firm_peak_kw)}."

    def loss(profit: float) -> str:
        return f"{spell.money(best.profit_per_year - profit, currency)} a year"

    bend = "The front is nearly straight, so no point on it stands out."
    if not found.knee.is_weak:
        bend = f"The knee, {level(knee.firm_peak_kw)}, gives up {loss(knee.profit_per_year)}."
    return (
        f"Profit is highest at about {level(best.firm_peak_kw)} firm. {bend} "
        f"The most that can be held, {level(most.firm_peak_kw)}, "
        f"gives up {loss(most.profit_per_year)}."
    )


def profits(results: Mapping[str, CascadeResult]) -> str:
    ranked = sorted(results.items(), key=lambda item: item[1].profit_per_year)
    least, most = (
        f"{spell.money(result.profit_per_year, result.study.finance.currency)} ({name})"
        for name, result in (ranked[0], ranked[-1])
    )
    if len(results) == 1:
        return f"Yearly profit is {least}. Keep a scenario to compare it with."
    return f"Yearly profit runs from {least} to {most}."
