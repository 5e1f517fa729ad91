"""About how long a search will take, told before it starts."""

import math
from typing import NamedTuple

from hybrid_core.common.threads import THREADS
from hybrid_core.search.appraiser import Appraiser
from hybrid_core.search.zoom import zoom_designs
from hybrid_core.simulation.lanes import WIDTH
from hybrid_core.study.search import EVOLUTIONARY

LONG_S = 120.0

# Seconds on one core of a shared server, from timing the examples.
_STEP_S = 0.7e-9
"""For a design, a component and a time step."""
_GENERATION_S, _BREEDING_S = 3e-3, 1.5e-4
"""An algorithm's own work for each generation, and for each design that it breeds."""
_ZOOM_S, _EACH_YEAR_S = 1e-4, 1e-5
"""Zoom's own work for each design, and for each year if it must lay all of them out in turn."""


class Workload(NamedTuple):
    """What it takes to simulate one design."""

    steps: int
    """The time steps that a kernel walks."""
    other_s: float = 0.0
    """Seconds outside a kernel."""
    remedies: tuple[str, ...] = ()
    """What a user could choose, to make it less."""


def search_seconds(appraiser: Appraiser, work: Workload, designs: int | None = None) -> float:
    """Of a search, or of pricing so many designs, to within a factor of about three."""
    study, cores, own_s = appraiser.study, THREADS, 0.0
    search = study.search
    if designs is None:
        if search.algorithm == "exact" or not any(size.free for size in study.sizes.values()):
            designs = math.prod(map(len, appraiser.grid_levels[0].values()))
        elif search.algorithm == "zoom":
            designs = zoom_designs(study)
            own_s = designs * (
                _ZOOM_S + _EACH_YEAR_S * study.by_year * study.finance.lifetime_years
            )
        else:
            blocks, rounds = math.ceil(search.population / WIDTH), search.generations or 1
            designs, cores = blocks * WIDTH * rounds, min(cores, blocks)
            own_s = rounds * (_GENERATION_S + search.population * _BREEDING_S)
    kernel_s = work.steps * (len(study.components) + 1) * _STEP_S / cores
    return own_s + designs * (work.other_s + kernel_s)


def warning(appraiser: Appraiser, work: Workload, searches: float, designs: int | None) -> str:
    seconds = searches * search_seconds(appraiser, work, designs)
    if seconds < LONG_S:
        return ""
    units = ((86_400, "days"), (3600, "hours"), (60, "minutes"))
    length_s, unit = next(pair for pair in units if seconds >= 2 * pair[0])
    remedies = work.remedies
    if designs is None and appraiser.study.search.algorithm in EVOLUTIONARY:
        remedies = ("a smaller population", "fewer generations", *remedies)
    advice = f" To shorten it, choose any of: {', '.join(remedies)}." if remedies else ""
    return f"This search will take roughly {seconds / length_s:,.0f} {unit}.{advice}"
