"""The most energy that can be built under each tariff cap and discount rate."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import Array, Progress, no_progress
from hybrid_core.economics.cost_plus import allowance
from hybrid_core.engines.export.appraisal import ExportAppraisal
from hybrid_core.engines.export.engine import ExportEngine
from hybrid_core.search.appraisal import TOLERANCE
from hybrid_core.search.grid import round_step
from hybrid_core.study.model import Study

CELLS = 25


class Rate(NamedTuple):
    path: str
    label: str
    value: float


def varied_rate(study: Study) -> Rate:
    """The rate that moves the capped tariff. No cost-plus tariff depends on the discount rate."""
    if study.finance.cap_basis != "cost_plus":
        return Rate("finance.discount_rate", "Discount rate", study.finance.discount_rate)
    allowed = allowance(study)
    name = "equity_return" if allowed.terms.wacc is None else "wacc"
    return Rate(f"cost_plus.{name}", allowed.terms.spec(name).label, allowed.equity_return)


def usual_axes(study: Study, progress: Progress = no_progress) -> tuple[Array, Array]:
    """Rates around the study's, and round caps from where nothing is viable to where most is.

    They change little with the rate and the cap, so that a clicked cell stays where it is.
    """
    rate = varied_rate(study).value
    if study.finance.cap_basis == "cost_plus" and 0.06 <= rate <= 0.3:
        rates = np.arange(CELLS) * 0.01 + 0.06
    elif 0.03 <= rate <= 0.15:
        rates = np.arange(CELLS) * 0.005 + 0.03
    else:
        rates = np.linspace(0, 0.24 if rate <= 0.24 else 0.48, CELLS)
    grid = ExportEngine(study).grid(progress)
    lcoe = [_priced(grid, np.array([r]))[1][0][grid.buildable] for r in rates[[0, -1]]]
    if not lcoe[0].size or not lcoe[0].min() > 0:
        return rates.round(6), np.linspace(0.01, 0.25, CELLS)
    low, high = 0.9 * lcoe[0].min(), 1.25 * lcoe[1].min()
    step = round_step((high - low) / (CELLS - 2), (1, 2, 2.5, 4, 5))
    return rates.round(6), ((max(np.floor(low / step), 1) + np.arange(CELLS)) * step).round(12)


def cap_rate_map(study: Study, rates: Array, caps: Array) -> pd.DataFrame:
    """A row for each rate and cap, with the design of most energy. NaN where none is viable.

    The column `discount_rate` holds the `varied_rate`. `caps` must rise.
    Nothing is simulated again: the grid's stored energies are re-priced.
    """
    grid = ExportEngine(study).grid()
    annual_kwh = grid.project.annual_energy_kwh
    # Ranked by energy, and by cost where energy ties, the best design is the first that is viable.
    ranked = np.lexsort((grid.project.lifetime_cost, -np.asarray(annual_kwh, np.float32)))
    ranked = ranked[grid.buildable[ranked]]
    lcoe, needed = _priced(grid, rates)
    lowest_so_far = np.minimum.accumulate(needed[:, ranked], axis=1)
    places = np.array([np.searchsorted(-row, -caps * (1 + TOLERANCE)) for row in lowest_so_far])
    viable = (places < len(ranked)).ravel()
    rows = np.append(ranked, 0)[places].ravel()

    figures = {key: values[rows] for key, values in grid.sizes.items()}
    figures |= {f"{name}.capacity_kw": kw[rows] for name, kw in grid.capacity_kw.items()}
    figures["annual_energy_kwh"] = annual_kwh[rows]
    figures["lcoe_per_kwh"] = lcoe[np.repeat(np.arange(len(rates)), len(caps)), rows]
    axes = {
        "discount_rate": np.repeat(rates, len(caps)),
        "tariff_cap_per_kwh": np.tile(caps, len(rates)),
        "lowest_cap_per_kwh": np.repeat(lowest_so_far.min(axis=1, initial=np.inf), len(caps)),
    }
    return pd.DataFrame(axes | {name: np.where(viable, v, np.nan) for name, v in figures.items()})


def supply_curve(study: Study, caps: Array) -> pd.DataFrame:
    """Energy built against the cap, at the study's own rate."""
    fine = np.linspace(caps[0], caps[-1], 10 * (len(caps) - 1) + 1)
    curve = cap_rate_map(study, np.array([varied_rate(study).value]), fine)
    return curve.fillna({"annual_energy_kwh": 0.0}).drop(columns="lowest_cap_per_kwh")


def _priced(grid: ExportAppraisal, rates: Array) -> tuple[Array, Array]:
    """By rate and design: the LCOE, and the lowest cap that the design meets."""
    study, project = grid.study, grid.project
    if study.finance.cap_basis == "cost_plus":
        lcoe = np.broadcast_to(project.lcoe_per_kwh, (len(rates), len(grid)))
    else:
        lcoe = project.lcoe_at_rates(rates)
    tariffs, now = lcoe, project.lcoe_per_kwh
    if study.finance.cap_basis is not None:
        tariffs = np.array([grid.capped_per_kwh(_at_rate(study, float(rate))) for rate in rates])
        now = grid.capped_per_kwh(study)
    if not study.weighs_risk:
        return lcoe, tariffs
    # Each design's margin for risk is found at the study's rate, and held at the others.
    with np.errstate(invalid="ignore"):  # designs with no energy are not buildable
        return lcoe, tariffs * np.nan_to_num(grid.cap_needed_per_kwh / now, nan=1)


def _at_rate(study: Study, rate: float) -> Study:
    table, _, name = varied_rate(study).path.partition(".")
    values = {name: rate} | ({"risk_free_rate": None} if name == "equity_return" else {})
    return replace(study, **{table: getattr(study, table).model_copy(update=values)})
