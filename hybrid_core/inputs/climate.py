"""The built-in monthly sun, for a site with no weather of its own. See assets/world/README.md."""

from functools import cache
from typing import NamedTuple

import numpy as np

from hybrid_core.common.arrays import Array, monthly_mean
from hybrid_core.inputs.sun import sun_path
from hybrid_core.study.examples import ASSETS_DIR

CLEAREST = 0.8
_CELL_DEG = 3
_ADVICE = "Fetch or upload the site's own weather before you rely on the result."


class Climate(NamedTuple):
    ghi_kwh_m2_day: Array
    """Mean daily irradiation on level ground, January first."""
    on_grid: bool
    """False on a remote island or near a pole, where it is the mean of the latitude."""

    @property
    def note(self) -> str:
        if self.on_grid:
            return (
                "The sun is the built-in coarse climate (NASA MERRA-2, cells of 330 km). It was "
                "within 13 % at eleven of thirteen test sites, and 29 and 42 % too bright at two "
                f"by the Andes. {_ADVICE}"
            )
        return (
            "The built-in coarse climate has no cell near this position, so the sun is the mean "
            f"over land at this latitude, and may be 30 % out. {_ADVICE}"
        )


def above_air_kwh_m2_day(latitude: float) -> Array:
    """Each month's mean daily irradiation on a level plane above the air."""
    return monthly_mean(sun_path(latitude, 0, 0, 0.5).daily_extra_wh_m2) / 1000


@cache
def clearness_grid() -> tuple[Array, Array, Array]:
    """Latitudes, longitudes, and clearness by those and the month. It is 0 out at sea."""
    with np.load(ASSETS_DIR / "world" / "climate.npz") as grid:
        return grid["latitude"], grid["longitude"], grid["clearness_250ths"] / 250


def climate_at(latitude: float, longitude: float) -> Climate:
    """Clearness is interpolated between the four nearest cells, as it varies less than the sun."""
    latitudes, longitudes, clearness = clearness_grid()
    known = clearness[..., 0] > 0
    north = np.abs(latitudes - np.clip(latitude, latitudes[0], latitudes[-1]))
    east = np.abs((longitudes - longitude + 180) % 360 - 180)
    by_row = np.maximum(1 - north / _CELL_DEG, 0)[:, None] * known
    weight = by_row * np.maximum(1 - east / _CELL_DEG, 0)
    on_grid = weight.any() and latitudes[0] - _CELL_DEG < latitude < latitudes[-1] + _CELL_DEG
    weight = weight if weight.any() else by_row
    mean = np.tensordot(weight, clearness, 2) / weight.sum()
    return Climate(mean * above_air_kwh_m2_day(latitude), bool(on_grid))
