"""How well the ensemble matches the river that was observed, and the plant that was metered."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import HOURS, MONTH_NAMES, Array, monthly_mean
from hybrid_core.components.hydro import Hydro
from hybrid_core.engines.export.ranges import EXCEEDANCE
from hybrid_core.inputs.ensemble import draw_lives
from hybrid_core.inputs.river import river_data
from hybrid_core.simulation.plant import usable_m3s
from hybrid_core.study.model import Study

OBSERVED, ENSEMBLE = "Observed", "Ensemble"
TRIMS = (0.05, 0.1)


@dataclass(frozen=True)
class FlowFit:
    """Each table has a column for each series of years."""

    series: dict[str, Array]
    """Daily flow by year and day: the record, its two periods, and the ensemble."""
    periods: tuple[str, ...]

    @property
    def duration_m3s(self) -> pd.DataFrame:
        curves = {name: np.quantile(flow, 1 - EXCEEDANCE) for name, flow in self.series.items()}
        return pd.DataFrame(curves, index=EXCEEDANCE)

    @property
    def monthly_m3s(self) -> pd.DataFrame:
        means = {name: monthly_mean(flow.mean(axis=0)) for name, flow in self.series.items()}
        return pd.DataFrame(means, index=MONTH_NAMES)

    @property
    def yearly_m3s(self) -> dict[str, Array]:
        return {name: flow.mean(axis=1) for name, flow in self.series.items()}

    @property
    def statistics(self) -> pd.DataFrame:
        return pd.DataFrame({name: _statistics(flow) for name, flow in self.series.items()})

    @property
    def trimmed_ratios(self) -> dict[float, float]:
        """The later period's trimmed mean over the earlier's. Near 1, the river is unchanged."""
        if len(self.periods) < 2:
            return {}
        early, late = (self.series[name] for name in self.periods)
        return {
            trim: trimmed_mean(late, trim) / base
            for trim in TRIMS
            if (base := trimmed_mean(early, trim)) > 0
        }


def record_years(study: Study) -> Array:
    """The whole years of the flow record; empty if there is none."""
    river = river_data(study)
    return np.zeros(0, int) if river is None or river.years is None else river.years


def natural_split(years: Array) -> int:
    """The later period's first year: after the record's longest break, or else its middle."""
    steps = np.diff(years)
    return int(years[np.argmax(steps) + 1] if steps.max(initial=0) > 3 else years[len(years) // 2])


def flow_fit(study: Study, split_year: int | None = None) -> FlowFit:
    river, flows = river_data(study), draw_lives(study).flow_m3s
    assert river is not None and flows is not None
    series, periods = {}, []
    if river.daily_m3s is not None and river.years is not None:
        series[OBSERVED] = river.daily_m3s
        later = river.years >= (split_year or natural_split(river.years))
        for part in (~later, later) if later.any() and not later.all() else ():
            first, last = river.years[part][[0, -1]]
            periods.append(f"{first}–{last}" if last > first else str(first))
            series[periods[-1]] = river.daily_m3s[part]
    return FlowFit(series | {ENSEMBLE: flows.reshape(-1, flows.shape[-1])}, tuple(periods))


def trimmed_mean(values: Array, trim: float) -> float:
    """The mean without the lowest and the highest `trim` share of the values."""
    ranked = np.sort(values, axis=None)
    cut = int(trim * len(ranked))
    return float(ranked[cut : len(ranked) - cut].mean())


def _statistics(flow: Array) -> dict[str, float]:
    yearly, days = flow.mean(axis=1), np.log(flow + 0.01 * flow.mean() + 1e-12)
    varies = np.ptp(days[:, 1:]) > 0 and np.ptp(days[:, :-1]) > 0
    lag_1 = np.corrcoef(days[:, :-1].ravel(), days[:, 1:].ravel())[0, 1] if varies else np.nan
    return {
        "Mean flow (m³/s)": flow.mean(),
        "Median flow (m³/s)": float(np.median(flow)),
        **{f"Mean trimmed by {t * 100:g} % (m³/s)": trimmed_mean(flow, t) for t in TRIMS},
        "Standard deviation of yearly means (m³/s)": yearly.std(ddof=1)
        if len(flow) > 1
        else np.nan,
        "Driest year's mean (m³/s)": yearly.min(),
        "Day-to-day correlation of log flow": lag_1,
    }


@dataclass(frozen=True)
class MeteredFit:
    years: pd.DataFrame
    """By calendar year, `metered_kwh`, and `model_kwh` where the flow record covers it."""
    ensemble_kwh: Array
    """The modelled plant's energy in every year of the ensemble."""
    full_year_kwh: float


def metered_fit(study: Study) -> MeteredFit | None:
    """The metered plant beside the study's hydro model, sized to the same power."""
    plants = [part for part in study.components.values() if isinstance(part, Hydro)]
    metered, river = study.metered, river_data(study)
    if metered is None or not plants or river is None or study.river is None:
        return None
    hydro = max(plants, key=lambda part: part.existing)
    sizes = {"units": np.array(float(metered.units)), "unit_flow_m3s": np.array(1.0)}
    for _ in range(12):  # CANMET efficiency depends a little on the flow being sought
        scale = metered.capacity_kw / max(float(hydro.rating_kw(sizes)), 1e-9)
        sizes["unit_flow_m3s"] = np.clip(sizes["unit_flow_m3s"] * scale, 1e-4, 1e5)

    def yearly_kwh(flow_m3s: Array) -> Array:
        power_kw = hydro.operate(flow_m3s, usable_m3s(study.river, flow_m3s), sizes).power_kw
        return np.minimum(power_kw, study.grid.export_limit_kw or np.inf).mean(axis=-1) * HOURS

    years = pd.DataFrame({"metered_kwh": 1000 * np.array(metered.energy_mwh)}, index=metered.years)
    years["model_kwh"] = np.nan
    if river.daily_m3s is not None and river.calendar_years:
        years["model_kwh"] = pd.Series(yearly_kwh(river.daily_m3s), index=river.years)
    flows = draw_lives(study).flow_m3s
    assert flows is not None
    return MeteredFit(years.sort_index(), yearly_kwh(flows).ravel(), metered.capacity_kw * HOURS)
