"""The best design of each combination of technologies, side by side."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import Array, Progress, no_progress
from hybrid_core.components.diesel import Diesel
from hybrid_core.economics.ledger import Cost, CostItem, Stream
from hybrid_core.economics.project_finance import years_to_pay_back
from hybrid_core.economics.tables import cost_breakdown
from hybrid_core.engines.supply import bill
from hybrid_core.engines.supply.appraisal import SupplyAppraisal
from hybrid_core.engines.supply.comparison_search import (
    RELIABILITY,
    designs_per_subset,
    least_lcoe_designs,
    unreliability,
)
from hybrid_core.engines.supply.retail import with_asset
from hybrid_core.engines.supply.system import build_system
from hybrid_core.search.design import Design, design_at
from hybrid_core.search.grid import round_step
from hybrid_core.search.objectives import ASSUMED_LPSP
from hybrid_core.study.model import Study
from hybrid_core.study.parse import changed

STORAGE = "storage"
DIESEL_ALONE = (Diesel.kind,)
Mix = tuple[str, ...]
"""Kinds of source and generator, and perhaps `STORAGE`."""
AS_IT_IS: Mix = ()
"""A connected site with no new plant. It is a base for payback, however unreliable."""
_SHOW_ALL_UP_TO = 8
_WORTH_ADDING = 0.998
"""A technology earns its place if it brings the LCOE down to this share."""


@dataclass(frozen=True)
class Systems:
    designs: dict[Mix, Design]
    """Those that are reliable enough, by rising LCOE."""
    unreliable: dict[Mix, float]
    """The least LPSP of those that are not."""
    no_better: dict[Mix, Mix]
    """Those that are left out, with a simpler one that is as good."""
    diesel_is_assumed: bool
    """The study has no diesel, so diesel alone has the default costs."""
    max_lpsp: float
    """The reliability at which they are compared."""
    as_it_is: Design | None
    """None unless the site is on the grid from the start."""

    @property
    def bases(self) -> dict[Mix, Design]:
        return ({AS_IT_IS: self.as_it_is} if self.as_it_is else {}) | self.designs

    @property
    def usual_base(self) -> Mix | None:
        """What payback is measured against, unless the user chooses."""
        usual = (AS_IT_IS, DIESEL_ALONE, *reversed(self.designs))
        return next((mix for mix in usual if mix in self.bases), None)

    def payback(self, mix: Mix, base: Mix) -> float | None:
        """In years: NaN if never, and None if the system is the base."""
        design, other = self.designs[mix], self.bases[base]
        if base != AS_IT_IS:
            return None if mix == base else payback_years(design, other)
        if not bill.builds(design.study, design):
            return None
        years = bill.savings(other.ledger, design.ledger).payback_years
        return np.nan if years is None else years

    def cost_shares(self) -> pd.DataFrame:
        """By system and component, what each adds to the LCOE."""
        rows = [
            cost_breakdown(design.ledger).sum(axis=1) / design.discounted_energy_kwh
            for design in self.designs.values()
        ]
        table = pd.DataFrame(rows).fillna(0.0)
        return table.loc[:, table.any()]


def compared_lpsp(study: Study) -> float:
    """The comparison's own limit, or else the study's."""
    stated = (study.comparison.max_lpsp, study.limits.stated_lpsp)
    return next((lpsp for lpsp in stated if lpsp is not None), ASSUMED_LPSP)


def designs_tried(study: Study) -> int:
    """By `compare_systems`, for an estimate of its time."""
    return designs_per_subset(study) * (len(_subsets(study)) + 1)


def compare_systems(
    study: Study, progress: Progress = no_progress, so_far: dict[Mix, float] | None = None
) -> Systems:
    """Each has the least LCOE found within the study's ranges, at one reliability.

    `so_far` is kept up to date with those LCOEs, as the search runs.
    """
    if study.comparison.max_lpsp is not None or study.limits.stated_lpsp is None:
        # It holds in every year, if the study's own limit does.
        limits = RELIABILITY[: 1 + (study.limits.max_yearly_lpsp is not None)]
        study = changed(study, dict.fromkeys(limits, compared_lpsp(study)))
    subsets = _subsets(study)
    has_diesel = any(isinstance(part, Diesel) for part in study.components.values())
    best, lpsp_excess, violation, lcoe = {}, {}, {}, {}
    least = {} if so_far is None else so_far

    def met(mixes: Iterable[Mix], lcoes: Array) -> None:
        for mix, found in zip(mixes, lcoes, strict=True):
            if found < least.get(mix, np.inf):
                least[mix] = found

    for case, mixes, case_progress in (
        (study, subsets, progress),
        (_diesel_alone(study), {DIESEL_ALONE: [Diesel.kind]}, no_progress),
    ):
        found = least_lcoe_designs(case, list(mixes.values()), case_progress, partial(met, mixes))
        figures = np.column_stack(
            [unreliability(found), found.violation, found.ledger.lcoe_per_kwh]
        )
        for row, mix in enumerate(mixes):
            best[mix] = design_at(found, row)
            lpsp_excess[mix], violation[mix], lcoe[mix] = figures[row]

    unreliable = {mix: best[mix].lpsp or 0.0 for mix in best if lpsp_excess[mix] > 0}
    reliable = sorted(best.keys() - unreliable.keys(), key=lambda mix: (lcoe[mix], mix))
    # The reference stands apart: it has no existing plant, and a range of its own.
    rivals = [mix for mix in reliable if mix != DIESEL_ALONE or mix in subsets]
    no_better: dict[Mix, Mix] = {}
    for mix in sorted(rivals, key=len):
        for other in rivals:
            gains = violation[mix] < violation[other] or lcoe[mix] < _WORTH_ADDING * lcoe[other]
            if set(other) < set(mix) and other not in no_better and not gains:
                no_better.setdefault(mix, other)
    if len(reliable) <= _SHOW_ALL_UP_TO:  # all that differ are shown
        no_better = {
            m: o for m, o in no_better.items() if STORAGE in m and not _has_storage(best[m])
        }
    designs = {m: best[m] for m in reliable if m not in no_better and best[m].discounted_energy_kwh}
    return Systems(
        designs, unreliable, no_better, not has_diesel, compared_lpsp(study), _as_it_is(study)
    )


def _as_it_is(study: Study) -> Design | None:
    if not bill.is_connected(study):
        return None
    design = design_at(SupplyAppraisal(study, *bill.simulated_before(study)), 0)
    return design if design.discounted_energy_kwh else None


def _has_storage(design: Design) -> bool:
    return any(design.capacity_kw[name] for name in design.study.named("store"))


def payback_years(design: Design, base: Design) -> float:
    """Until its costs so far fall below the base's for good, undiscounted; NaN if never.

    Salvage is left out, or a dearer system would seem to pay back on its last day.
    """
    paid = (Cost.CAPITAL, Cost.OM, Cost.FUEL, Cost.REPLACEMENTS)
    saved = base.ledger.cost_by_year(*paid) - design.ledger.cost_by_year(*paid)
    return np.nan if (years := years_to_pay_back(saved[0])) is None else years


def extension_per_kwh(study: Study, design: Design) -> tuple[float, float]:
    """To serve the design's energy from the grid instead: its power, and each km of line.

    Each is a present cost over the discounted energy. The grid's price grows as fuel's does.
    """
    terms, currency, own = study.comparison, study.finance.currency, design.ledger
    growth = (1 + study.finance.fuel_growth_per_year) ** np.arange(own.years)
    bought = Stream.yearly(terms.grid_price_per_kwh, own.energy_by_year_kwh[0, 1:] * growth)
    power = replace(own, costs=(CostItem(None, "grid power", Cost.FUEL, bought, currency),))
    capex, no_costs = terms.line_capex_per_km, replace(own, costs=())
    one_km = with_asset(no_costs, "line", capex, capex * terms.line_om_fraction, currency)
    return power.lcoe_per_kwh[0], one_km.lcoe_per_kwh[0]


def break_even_km(study: Study, design: Design) -> float:
    """(LCOE − grid power per kWh) / line per kWh and km: nearer, the grid is cheaper. Or 0."""
    power, per_km = extension_per_kwh(study, design)
    return float(max(design.lcoe_per_kwh - power, 0.0) / per_km)


def _subsets(study: Study) -> dict[Mix, list[str]]:
    """Every mix with the names of its components. What is already built is in them all."""
    parts = study.components
    group = {
        name: STORAGE if part.role == "store" else part.serves or part.kind
        for name, part in parts.items()
    }
    groups = sorted(dict.fromkeys(group.values()), key=lambda name: name == STORAGE)
    always = {group[name] for name, part in parts.items() if part.existing}
    return {
        mix: [n for n, part in parts.items() if group[n] in mix and part.serves in (None, *mix)]
        for count in range(1, len(groups) + 1)
        for mix in combinations(groups, count)
        if mix != (STORAGE,) and always <= set(mix)
    }


def _diesel_alone(study: Study) -> Study:
    peak_kw = build_system(study).peak_kw
    own = (part for part in study.components.values() if isinstance(part, Diesel))
    diesel = next((part.model_dump(mode="json") for part in own), {})
    rated, top = diesel.get("rated_kw"), round_step(1.2 * peak_kw)
    if isinstance(rated, dict) and "step" in rated:
        rated |= {"max": max(rated["max"], top + rated["step"])}
    elif not (isinstance(rated, dict) and "values" in rated):
        rated = {"min": 0, "max": top}
    diesel |= {"rated_kw": rated, "existing": False}
    return changed(study, dict.fromkeys(study.components) | {Diesel.kind: diesel})
