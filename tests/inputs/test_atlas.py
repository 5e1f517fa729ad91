"""The built-in map, against places that any atlas gives."""

import numpy as np
import pytest
from matplotlib.path import Path

from hybrid_core.inputs import atlas
from hybrid_core.reporting.charts.map import View, site_map


@pytest.mark.parametrize(
    ("latitude", "longitude", "town"),
    [(27.7, 85.3, "Kathmandu, Nepal"), (-8.9, 33.45, "Mbeya, Tanzania"), (-18.1, 178.5, "Fiji")],
)
def test_the_nearest_town(latitude, longitude, town):
    name, km = atlas.nearest_town(latitude, longitude)
    assert town in name and km < 10


def test_a_quarter_of_the_equator_is_ten_thousand_km():
    assert atlas.distance_km(0, 135, np.array(0), np.array(-135)) == pytest.approx(10_008, abs=5)


@pytest.mark.parametrize(
    ("latitude", "longitude", "land"),
    [(-13, 28, True), (0, -25, False), (67, -177, True), (66, 177, True), (65, 0, False)],
)
@pytest.mark.parametrize("layer", ["world", "countries"])
def test_land_lies_within_an_outline_also_at_the_date_line(layer, latitude, longitude, land):
    points = atlas.outlines(layer, View(1, latitude, longitude).box).T
    rings = np.split(points, np.flatnonzero(np.isnan(points[:, 0])) + 1)[:-1]
    assert any(Path(ring[:-1]).contains_point((longitude, latitude)) for ring in rings) == land


@pytest.mark.parametrize("view", [View(), View(1, 27, 85), View(2, -17, 179.9), View(2, 90, 0)])
def test_the_map_is_plain_markers_that_cover_the_view(view):
    figure = site_map(view, (view.latitude, view.longitude))
    assert {trace.type for trace in figure.data} == {"scatter"}
    targets = next(figure.select_traces({"name": "Positions"}))
    assert np.ptp(targets.x) > 0.95 * (view.box.east - view.box.west)
    assert np.abs(targets.y).max() <= 90 and len(targets.x) < 8000
