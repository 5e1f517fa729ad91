"""Beam and diffuse light that add up to the global, and a check against the sun itself."""

import numpy as np

from hybrid_core.common.arrays import HOURS, Array, by_day, monthly_sum
from hybrid_core.common.errors import counted
from hybrid_core.inputs.sun import Sun
from hybrid_core.inputs.synthetic_weather import CLEAREST_MONTH, TWILIGHT_WH_M2

_MOST_MISMATCH = 0.02
"""Of the global, summed over the days. Sound typical years stay under half of this."""
_PASSING_CLOUD = 0.45
"""Fitted to the share of diffuse light at Miami, Boston, Piedmont and Sand Point."""
_HALF_HOUR_W_M2 = 200
"""The light above the air changes by no more than this in half an hour."""


def with_beam_and_diffuse(
    series: dict[str, Array], sun: Sun, smooth: bool, name: str, notes: list[str]
) -> dict[str, Array]:
    """The series with `dni_w_m2` and `dhi_w_m2`, each by year and hour, in W/m².

    global = diffuse + beam · cos(zenith) gives either from the other. If both are missing, or
    the three disagree, the global alone is split by Erbs and others (1982), through pvlib.
    `smooth` says that the hours were spread from daily totals.
    """
    ghi = np.maximum(series["ghi_w_m2"], 0.0)
    dni, dhi = (series.get(key, np.full(ghi.shape, np.nan)) for key in ("dni_w_m2", "dhi_w_m2"))
    dhi = np.where(np.isnan(dhi), np.maximum(ghi - dni * sun.cos_zenith, 0.0), dhi)
    closed = np.maximum(ghi - dhi, 0.0) / np.maximum(sun.cos_zenith, 0.065)
    dni = np.where(np.isnan(dni), np.minimum(closed, sun.extra_w_m2), dni)
    unknown = np.isnan(dni)
    excess = np.nansum(by_day(dhi + dni * sun.cos_zenith - ghi), axis=-1)
    if (mismatch := np.abs(excess).sum()) > _MOST_MISMATCH * (total := ghi[~unknown].sum()) > 0:
        notes.append(
            f"{name}: its beam and diffuse do not add up to its global irradiance. They miss it "
            f"by {100 * mismatch / total:.1f} % a day, and come to "
            f"{100 * (1 + excess.sum() / total):.1f} % of it in all. They are not used: both are "
            "worked out from the global."
        )
        unknown[:] = True
    if unknown.any():
        swings = (-(swing := _passing_cloud_w_m2(ghi, sun)), swing) if smooth else (0.0,)
        split = np.mean([_erbs(ghi + change, sun) for change in swings], axis=0)
        dni, dhi = np.where(unknown, split, (dni, dhi))
    parts = {"ghi_w_m2": ghi, "dni_w_m2": np.maximum(dni, 0), "dhi_w_m2": np.maximum(dhi, 0)}
    return series | parts


def _erbs(ghi_w_m2: Array, sun: Sun) -> tuple[Array, Array]:
    import pvlib

    split = pvlib.irradiance.erbs(ghi_w_m2, sun.zenith_deg, np.arange(HOURS) // 24 + 1)
    return np.minimum(split["dni"], sun.extra_w_m2), split["dhi"]


def _passing_cloud_w_m2(ghi_w_m2: Array, sun: Sun) -> Array:
    """How far real hours lie above and below a smooth day's.

    Sun and cloud by turns give more beam than an even haze with the same total.
    """
    room = np.maximum(0.75 * sun.extra_w_m2 * sun.cos_zenith - ghi_w_m2, 0.0)
    return np.minimum(_PASSING_CLOUD * np.sqrt(ghi_w_m2 * room), ghi_w_m2)


def too_bright_notes(values_w_m2: Array, tilted: bool, sun: Sun, name: str) -> list[str]:
    """A warning if irradiance, by year and hour or by year and day, is more than the sun gives."""
    extra = by_day(sun.extra_w_m2 * (sun.cos_zenith > 0 if tilted else sun.cos_zenith))
    values = values_w_m2.reshape(len(values_w_m2), len(extra), -1)
    daily, most = 24 * values.mean(axis=-1), extra.sum(axis=-1) + TWILIGHT_WH_M2
    over = daily > most
    if values.shape[-1] > 1 and not tilted:
        over |= (values > extra + _HALF_HOUR_W_M2).any(axis=-1)
    months = monthly_sum(daily) > monthly_sum(CLEAREST_MONTH * most + TWILIGHT_WH_M2)
    if over.any():
        fault = f"on {counted(int(over.sum()), 'day')} it has more sun than reaches the top"
    elif months.any():
        fault = (
            f"in {counted(int(months.sum()), 'month')} it has more sun than any sky lets "
            f"through: over {100 * CLEAREST_MONTH:.0f} % of that at the top"
        )
    else:
        return []
    return [
        f"{name}: {fault} of the atmosphere at this position. The values are used as they are, "
        "so PV output may be too high. Check the unit, the position and the time zone."
    ]
