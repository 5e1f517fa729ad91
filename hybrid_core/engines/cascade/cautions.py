"""What is doubtful about a cascade's plan."""

from collections.abc import Iterator, Sequence

import numpy as np

from hybrid_core.components.battery import Battery
from hybrid_core.engines.cascade.plan import Plan
from hybrid_core.engines.cascade.problem import Problem
from hybrid_core.engines.cautions import life_cautions, unused_cautions
from hybrid_core.study.fields import shown
from hybrid_core.study.model import Study
from hybrid_core.study.reservoir import Reservoir

MOST_ENERGY_ERROR = 0.02


def cautions(study: Study, plan: Plan, alone: Plan | None) -> list[str]:
    found = [*level_cautions(study.reservoirs), *_dry(plan.problem), *plan.problem.notes]
    found += [*unused_cautions(study, "is a cascade"), *_wear(study, plan), *life_cautions(study)]
    if not any(study.cascade.evaporation_mm_day):
        found.append("No evaporation is given, so none is lost or saved. Set it by month.")
    error = max(abs(each.energy_error) for each in (plan, alone) if each)
    if error > MOST_ENERGY_ERROR:
        found.append(
            f"The heads did not settle: with the true ones, hydro energy differs by "
            f"{100 * error:.1f} %. A level swings too far within a day for this model."
        )
    if alone is None:
        found.append("The dams alone cannot keep their environmental flows, so are not compared.")
    elif alone.problem.firm_mw != plan.problem.firm_mw:
        found.append("The dams alone cannot hold the firm power given, and are shown without it.")
    return found


def finance_cautions(study: Study, plan: Plan) -> Iterator[str]:
    """What the added plant's accounts assume."""
    yield (
        "Revenue is what the plant adds to that of the dams alone, and follows inflation. Each "
        "year of a period earns the same, with PV at its mean age, so the P90 cover equals the P50."
    )
    yield (
        "The cascade's profit counts capital as annuities paid at the start of each year. These "
        "accounts put each year's sums at its end, so the plant looks a little less profitable."
    )
    if any(sizes[1:].any() for sizes in plan.sizes.built.values()):
        yield "The loan and any grant are for the first period. Equity pays for later plant."
    if old := [name for name, part in study.components.items() if part.existing]:
        yield f"What {', '.join(old)} earns counts as added, though its capital is sunk."


def level_cautions(dams: Sequence[Reservoir]) -> Iterator[str]:
    """Where water would have to run uphill, so that two dams count the same fall."""
    by_name = {dam.name: dam for dam in dams}
    for dam in dams:
        if (below := by_name.get(dam.flows_to or "")) is None:
            continue
        if dam.own_datum or below.own_datum:
            continue
        # With no turbines, its water may leave from as high as it ever stands.
        outlet_m = dam.tailwater_m if dam.max_discharge_m3s else dam.level_m[-1]
        lowest_m, highest_m = below.level_m[0], below.level_m[-1]
        fall_m = sum(d.level_m[-1] - d.tailwater_m for d in (dam, below) if d.max_discharge_m3s)
        twice_m = highest_m - outlet_m
        if outlet_m < lowest_m:
            fault = "Water cannot run uphill"
        elif dam.max_discharge_m3s and twice_m > MOST_ENERGY_ERROR * fall_m:
            fault = "A full reservoir would drown the turbines above it"
        else:
            continue
        share = (
            f", or {100 * min(twice_m / fall_m, 1):.0f} % of the two dams' total," if fall_m else ""
        )
        yield (
            f"{fault}: {shown(dam.name)} releases at {outlet_m:g} m, and {shown(below.name)} "
            f"stands at {lowest_m:g} to {highest_m:g} m. Up to {twice_m:.4g} m of head{share} does "
            "not exist, so energy and profit are too high. Give all levels above one datum."
        )


def _dry(problem: Problem) -> Iterator[str]:
    for k, dam in enumerate(problem.dams):
        if not any(problem.received_m3s(k, year) for year in problem.years):
            yield (
                f"{shown(dam.name)} receives no water. Give it a share of the river, or let "
                "another reservoir flow to it."
            )


def _wear(study: Study, plan: Plan) -> Iterator[str]:
    batteries = [part for part in study.components.values() if isinstance(part, Battery)]
    held_mwh = max(plan.size("cells", stage) for stage in range(len(plan.problem.stages)))
    if held_mwh:
        cycles = float(plan.yearly([np.abs(run.battery_mw) for run in plan.runs])) / 2 / held_mwh
        if any(cycles * part.life_years > part.life_cycles for part in batteries):
            yield (
                f"The battery makes {cycles:.0f} full cycles a year, and would wear out before the "
                "life in years that it is costed on. Shorten that life."
            )
