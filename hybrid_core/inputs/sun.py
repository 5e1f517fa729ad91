"""Where the sun is, and whether a weather record agrees."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import HOURS, TYPICAL_YEAR, Array, by_day
from hybrid_core.inputs.record import HOUR_S, Record

OUT_OF_STEP_H = 0.6
"""Morning fog or afternoon storms move a site's mean sun by up to about half an hour."""


@dataclass(frozen=True)
class Sun:
    """The sun at one moment in each hour of a 365-day year."""

    zenith_deg: Array
    """As seen, with refraction."""
    azimuth_deg: Array
    solar_time_h: Array
    extra_w_m2: Array
    """Irradiance above the air, facing the sun."""

    @property
    def cos_zenith(self) -> Array:
        return np.maximum(np.cos(np.radians(self.zenith_deg)), 0.0)

    @property
    def daily_extra_wh_m2(self) -> Array:
        return by_day(self.extra_w_m2 * self.cos_zenith).sum(axis=-1)


def sun_path(latitude: float, longitude: float, altitude_m: float, first_utc_h: float) -> Sun:
    """The sun every hour from `first_utc_h` hours after midnight UTC on 1 January."""
    import pvlib

    start = pd.Timestamp(TYPICAL_YEAR, 1, 1, tz="UTC") + pd.Timedelta(seconds=first_utc_h * HOUR_S)
    times = pd.date_range(start, periods=HOURS, freq="h")
    position = pvlib.solarposition.get_solarposition(times, latitude, longitude, altitude_m)
    clock_h = np.arange(HOURS) + first_utc_h + longitude / 15
    return Sun(
        zenith_deg=position["apparent_zenith"].to_numpy(),
        azimuth_deg=position["azimuth"].to_numpy(),
        solar_time_h=(clock_h + position["equation_of_time"].to_numpy() / 60) % 24,
        extra_w_m2=pvlib.irradiance.get_extra_radiation(times).to_numpy(),
    )


def sun_offset_s(record: Record) -> float:
    """Seconds from a step's start to the moment that its irradiance belongs to."""
    stated = record.sun_offset_s
    return (record.step_seconds or 0) / 2 if stated is None else stated


def clock_by_sun_h(record: Record, longitude: float) -> float | None:
    """The UTC offset at which the record's brightest time of day is solar noon.

    None if the record cannot tell: it is daily, dark, or for a plane that faces east or west.
    """
    import pvlib

    values = record.values.dropna()
    tilted = record.table.columns[0] == "poa_w_m2" and (record.plane_tilt_deg or 0) > 0
    askew = tilted and abs(np.sin(np.radians(record.plane_azimuth_deg or 0))) > 0.1
    if (record.step_seconds or 0) > 3 * HOUR_S or askew or not values.sum() > 0:
        return None
    times = values.index + pd.Timedelta(seconds=sun_offset_s(record))
    equation_min = pvlib.solarposition.equation_of_time_spencer71(times.day_of_year.to_numpy())
    hour = np.asarray(times.hour + times.minute / 60) + (longitude * 4 + equation_min) / 60
    centre = (values.to_numpy(float) * np.exp(2j * np.pi * (hour - 12) / 24)).sum()
    return float(np.angle(centre) * 24 / (2 * np.pi))


def sun_warning(record: Record, longitude: float) -> str | None:
    """A warning if the record states a clock by which its sun is not the sun at `longitude`."""
    if record.utc_offset_h is None or (found_h := clock_by_sun_h(record, longitude)) is None:
        return None
    late_h = (found_h - record.utc_offset_h + 12) % 24 - 12
    if abs(late_h) < OUT_OF_STEP_H:
        return None
    zone = f"set time_zone: the data fit UTC{round(found_h * 2) / 2:+g}"
    steps = late_h * HOUR_S / (record.step_seconds or HOUR_S)
    if 0.35 < steps < 1.4:
        fix = 'If each stamp marks the end of its step, set time_label = "end". If not, check the '
        fix += "position and time_zone"
    elif -1.4 < steps < -0.35:
        fix = 'If stamps that start their step were read as its end, set time_label = "start". '
        fix += f"If not, check the position, or {zone}"
    else:
        fix = f"Check the position, or {zone}"
    return (
        f"{record.name}: its sun is {abs(late_h):.1f} h {'late' if late_h > 0 else 'early'} for "
        f"longitude {longitude:g}°, which gives false PV output at dawn or dusk. {fix}."
    )
