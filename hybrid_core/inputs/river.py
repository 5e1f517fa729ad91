"""What is known of the river at the intake: whole years of daily flow, or only a distribution."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from hybrid_core.common.arrays import Array
from hybrid_core.common.cache import Cache, checksum
from hybrid_core.common.errors import InputError
from hybrid_core.inputs import typed_river
from hybrid_core.inputs.lognormal import fit_lognormal, lognormal_flow_m3s
from hybrid_core.inputs.record import DAY_S, MONTH_SECONDS, Record
from hybrid_core.inputs.sources import source_key, study_record
from hybrid_core.inputs.years import whole_years
from hybrid_core.study.model import Study
from hybrid_core.study.river import Lognormal, River


@dataclass(frozen=True)
class RiverData:
    """Exactly one of `daily_m3s`, `lognormal` and `duration_m3s` is set."""

    daily_m3s: Array | None = None
    """By year and day."""
    years: Array | None = None
    calendar_years: bool = False
    lognormal: Lognormal | None = None
    duration_m3s: pd.Series | None = None
    monthly_m3s: Array | None = None
    """Typed means, which the drawn flows keep. `duration_m3s` is then their curve."""
    synthetic: bool = False
    notes: tuple[str, ...] = ()

    def exceeded_m3s(self, share: Array) -> Array:
        """The flow that is exceeded for this share of the time."""
        if self.daily_m3s is not None:
            return np.interp(1 - share, np.linspace(0, 1, self._ranked.size), self._ranked)
        return self.at_score_m3s(ndtri(1 - share))

    def at_score_m3s(self, score: Array) -> Array:
        """The flow at a standard normal score. A dated record answers with its fitted lognormal."""
        if self.duration_m3s is None:
            return lognormal_flow_m3s(self.lognormal or self.fitted, score)
        table = self.duration_m3s
        return np.interp(ndtr(-score), table.index.to_numpy(float), table.to_numpy(float))

    @cached_property
    def _ranked(self) -> Array:
        assert self.daily_m3s is not None
        return np.sort(self.daily_m3s, axis=None)

    @cached_property
    def fitted(self) -> Lognormal:
        assert self.daily_m3s is not None
        return fit_lognormal(self.daily_m3s)


_DOUBTFUL_MU = 2
_rivers: Cache[RiverData] = Cache(8)


def river_data(study: Study) -> RiverData | None:
    river = study.river
    if river is None:
        return None
    record = study_record(study, "river")

    def build() -> RiverData:
        data = _typed(river) if record is None else from_record(record, river)
        return replace(data, notes=(*data.notes, *_pattern_notes(river, data)))

    return _rivers.get(checksum(source_key(study, "river")), build)


def _typed(river: River) -> RiverData:
    """The figures in the notes are those of benchmarks/no_file.py."""
    data, advice = RiverData(synthetic=True), "Check the result on a daily record."
    if river.monthly_flow_m3s is not None:
        means = river.scale * np.array(river.monthly_flow_m3s)
        curve = typed_river.curve_of_months(means, river.daily_spread)
        note = (
            f"The river is synthetic, made from twelve monthly flows with an assumed daily spread "
            f"of {river.daily_spread:g}. With 0.6, hydro energy on twelve real rivers was from "
            "9 % too low to 31 % too high, worst on those that flood after rain. "
            f"{advice}"
        )
        return replace(data, duration_m3s=curve, monthly_m3s=means, notes=(note,))
    seasons = "" if river.monthly_pattern else ", with no seasons"
    if (points := river.duration_curve) is not None:
        curve = river.scale * typed_river.curve_through(points.exceedance, points.flow_m3s)
        note = (
            f"The river is synthetic, made from {len(points.flow_m3s)} points of its duration "
            f"curve{seasons}. Flows beyond the outer points are extrapolated. {advice}"
        )
        return replace(data, duration_m3s=curve, notes=(note,))
    if (flows := river.mean_and_dry) is not None:
        mu, sigma = typed_river.lognormal_through(flows.mean_m3s, flows.dry_m3s)
        law = Lognormal.model_construct(mu=mu, sigma=sigma, threshold=0.0)
        note = (
            f"The river is synthetic: a lognormal (σ {sigma:.2f}) through its mean and dry-season "
            f"flow{'' if flows.driest_month else seasons}. Hydro energy on twelve real rivers was "
            f"from 3 % too low to 15 % too high this way. {advice}"
        )
        return replace(data, lognormal=_scaled(law, river.scale), notes=(note,))
    assert river.lognormal is not None
    if (law := river.lognormal).mu > _DOUBTFUL_MU and law.mean_m3s > 2 * law.mu:
        note = (
            f"The lognormal's μ is a logarithm, so {law.mu:g} gives a mean flow of "
            f"{law.mean_m3s:,.0f} m³/s. If the mean is {law.mu:g} m³/s, give monthly flows, or a "
            "mean and a dry-season flow, instead."
        )
        data = replace(data, notes=(note,))
    return replace(data, lognormal=_scaled(law, river.scale))


def _pattern_notes(river: River, data: RiverData) -> list[str]:
    """A pattern that does not average about 1 may be flows, typed in the wrong field."""
    if river.monthly_pattern is None or data.daily_m3s is not None:
        return []
    if data.monthly_m3s is not None:
        return ["The monthly flows give the seasons, so the monthly pattern is not used."]
    typed = typed_river.mean_of_months(np.array(river.monthly_pattern))
    mean_m3s = data.exceeded_m3s((np.arange(4000) + 0.5) / 4000).mean() / river.scale
    if abs(typed - 1) < 0.2 or abs(typed - mean_m3s) < 0.1 * mean_m3s:
        return []
    return [
        f"The monthly pattern only shapes the seasons: the mean flow stays {mean_m3s:.3g} m³/s, "
        f"not {typed:.3g}. If those twelve values are flows, give them as monthly flows instead."
    ]


def from_record(record: Record, river: River) -> RiverData:
    notes = list(record.warnings)
    if not 0.5 <= river.area_ratio <= 1.5:
        notes.append(
            f"The intake's catchment is {river.area_ratio:.2g} times the gauge's. "
            "Scaling by area is doubtful outside 0.5 to 1.5."
        )
    flow = record.values * river.scale
    if record.layout == "duration":
        notes.append(f"{record.name} has no dates, so the order of its flows is synthetic.")
        return RiverData(duration_m3s=flow.dropna(), synthetic=river.synthetic, notes=tuple(notes))

    step = record.step_seconds or DAY_S
    if step > MONTH_SECONDS * 1.1:
        raise InputError(
            f"{record.name} has one value every {step / DAY_S:.0f} days. "
            "Give daily or monthly flows, or a flow-duration table."
        )
    if step > DAY_S:
        notes.append(
            f"{record.name} has steps longer than a day. Means hide floods and dry spells, "
            "so hydro energy will be too high."
        )
    elif step < DAY_S:
        notes.append(f"{record.name} is averaged to days, the step of the hydro model.")
    daily = daily_means(flow, step)
    years = whole_years(record.name, daily.index, daily.notna().to_numpy())
    return RiverData(
        daily_m3s=years.take(daily.to_numpy(float)),
        years=years.labels,
        calendar_years=years.calendar and record.layout == "dated",
        synthetic=river.synthetic,
        notes=(*notes, *years.notes),
    )


def daily_means(values: pd.Series, step_s: int) -> pd.Series:
    """One value a day. A longer step's value is held for its length."""
    if step_s <= DAY_S:
        return values.resample("D").mean()
    monthly = step_s >= 28 * DAY_S
    starts = values.index.normalize()
    end = starts[-1] + (pd.DateOffset(months=1) if monthly else pd.Timedelta(seconds=step_s))
    days = pd.date_range(starts[0], end, freq="D", inclusive="left")
    return values.set_axis(starts).reindex(days, method="ffill")


def _scaled(law: Lognormal, ratio: float) -> Lognormal:
    return law.model_copy(update={"mu": law.mu + np.log(ratio), "threshold": law.threshold * ratio})
