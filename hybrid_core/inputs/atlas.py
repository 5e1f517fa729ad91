"""Outlines, towns and heights to find a site by, offline. See assets/world/README.md."""

from functools import cache
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from hybrid_core.common.arrays import Array
from hybrid_core.study.examples import ASSETS_DIR

Layer = Literal["world", "countries", "lakes", "rivers"]
KM_PER_DEG = 111.2
_ATLAS = ASSETS_DIR / "world" / "atlas.npz"


class Box(NamedTuple):
    """Its longitudes may pass ±180°."""

    west: float
    east: float
    south: float
    north: float


@cache
def _lines(layer: Layer) -> list[tuple[Array, Box]]:
    with np.load(_ATLAS) as atlas:
        points = np.cumsum(atlas[f"{layer}_steps"], axis=1) / 100
        lines = np.split(points, np.cumsum(atlas[f"{layer}_lengths"])[:-1], axis=1)
    return [(line, Box(*np.c_[line.min(axis=1), line.max(axis=1)].ravel())) for line in lines]


def outlines(layer: Layer, box: Box) -> Array:
    """Longitudes and latitudes, shaped (2, points), of the lines in view. NaN ends each line."""
    parts = [np.empty((2, 0))]
    for line, own in _lines(layer):
        for turn in (-360, 0, 360):
            across = own.west + turn < box.east and own.east + turn > box.west
            if across and own.south < box.north and own.north > box.south:
                parts += [line + np.array([[turn], [0]]), np.full((2, 1), np.nan)]
    return np.hstack(parts)


@cache
def _towns() -> pd.DataFrame:
    with np.load(_ATLAS) as atlas:
        names = [row.split("|") for row in atlas["town_names"].tobytes().decode().split("\n")]
        longitude, latitude = atlas["town_hundredths"] / 100
    return pd.DataFrame(names, columns=["name", "country"]).assign(
        longitude=longitude, latitude=latitude
    )


def towns_in(box: Box) -> pd.DataFrame:
    """`name`, `country`, `longitude` and `latitude`, largest first."""
    towns = _towns().assign(longitude=(_towns()["longitude"] - box.west) % 360 + box.west)
    return towns[(towns["longitude"] < box.east) & towns["latitude"].between(box.south, box.north)]


def distance_km(
    latitude: float, longitude: float, to_latitude: Array | float, to_longitude: Array | float
) -> Array:
    """Along a great circle, by the haversine formula."""
    phi, to_phi, east = map(np.radians, (latitude, to_latitude, to_longitude - longitude))
    chord = np.sin((to_phi - phi) / 2) ** 2 + np.cos(phi) * np.cos(to_phi) * np.sin(east / 2) ** 2
    return KM_PER_DEG * np.degrees(2 * np.arcsin(np.sqrt(np.minimum(chord, 1))))


def nearest_town(latitude: float, longitude: float) -> tuple[str, float]:
    """Its name and country, and how far it is in km."""
    towns = _towns()
    km = distance_km(latitude, longitude, *towns[["latitude", "longitude"]].to_numpy().T)
    town = towns.iloc[km.argmin()]
    return f"{town['name']}, {town['country']}", float(km.min())


def altitude_m(latitude: float, longitude: float) -> float:
    """From pvlib's map, whose cells are 9 km wide."""
    from pvlib.location import lookup_altitude

    return float(np.clip(lookup_altitude(latitude, longitude), -500, 6000))
