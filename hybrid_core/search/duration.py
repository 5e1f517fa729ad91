"""About how long a search will take, told before it starts."""

import math

from hybrid_core.common.arrays import HOURS
from hybrid_core.common.threads import THREADS
from hybrid_core.engines.supply.system import build_system
from hybrid_core.search.grid import grid_levels
from hybrid_core.search.zoom import ZOOM_DESIGNS
from hybrid_core.simulation.plant import build_plant
from hybrid_core.study.model import Study
from hybrid_core.study.search import EVOLUTIONARY

LONG_S = 120.0
_LANES = 32
"""Designs that a kernel runs side by side. Fewer take as long."""

# Seconds on one core of a shared server, from timing the examples.
_STEP_S = 1.5e-9
"""For a design, a component and a time step."""
_CENSUS_S, _JOINT_CENSUS_S = 5e-6, 1e-4
"""For a design of a plant that exports; and where river and sun share a limit or a line."""
_GENERATION_S, _BREEDING_S = 3e-3, 1.5e-4
"""An algorithm's own work for each generation, and for each design that it breeds."""


def search_seconds(study: Study, designs: int | None = None) -> float:
    """Of `optimise`, or of pricing so many designs, to within a factor of about three.

    A cascade's solve has a time limit of its own, and counts as 0.
    """
    if study.engine == "cascade":
        return 0.0
    search, cores, own_s = study.search, THREADS, 0.0
    if designs is None:
        if search.algorithm == "exact" or not any(size.free for size in study.sizes.values()):
            designs = math.prod(map(len, grid_levels(study)[0].values()))
        elif search.algorithm == "zoom":
            designs = ZOOM_DESIGNS
        else:
            blocks, rounds = math.ceil(search.population / _LANES), search.generations or 1
            designs, cores = blocks * _LANES * rounds, min(cores, blocks)
            own_s = rounds * (_GENERATION_S + search.population * _BREEDING_S)
    if study.engine == "load":
        system = build_system(study)
        steps = len(system.ages) * len(system.load.total_kw)
    else:
        plant = build_plant(study)
        joint = plant.export_limit_kw < math.inf or plant.firm_kw
        own_s += designs * (_JOINT_CENSUS_S if joint else _CENSUS_S)
        steps = HOURS * max(study.finance.lifetime_years, 20) * plant.is_sequential
    return own_s + designs * steps * (len(study.components) + 1) * _STEP_S / cores


def long_search_warning(study: Study, searches: float = 1, designs: int | None = None) -> str:
    """How long so many searches will take and what would shorten them; empty if it is not long."""
    seconds = searches * search_seconds(study, designs)
    if seconds < LONG_S:
        return ""
    units = ((86_400, "days"), (3600, "hours"), (60, "minutes"))
    length_s, unit = next(pair for pair in units if seconds >= 2 * pair[0])
    remedies = []
    if designs is None and study.search.algorithm in EVOLUTIONARY:
        remedies += ["a smaller population", "fewer generations"]
    if study.engine == "load":
        system = build_system(study)
        remedies += ["a longer time step"] * (system.step_h < 1)
        remedies += ["fewer simulated years"] * ((study.dispatch.years or 0) > 5)
    advice = f" To shorten it, choose any of: {', '.join(remedies)}." * bool(remedies)
    return f"This search will take roughly {seconds / length_s:,.0f} {unit}.{advice}"
