"""The built-in climate."""

from pathlib import Path

import numpy as np
import pvlib
import pytest

from hybrid_core import evaluate, load_study, save_study
from hybrid_core.inputs.climate import clearness_grid, climate_at
from hybrid_core.inputs.sun import sun_path
from hybrid_core.inputs.synthetic_weather import check_monthly_wh_m2
from hybrid_core.inputs.weather import weather_data
from hybrid_core.study.parse import changed, parse_study


@pytest.mark.parametrize("name", ["723170TYA.CSV", "703165TY.csv"])
def test_it_is_within_its_stated_error_of_measured_years(name):
    hours, station = pvlib.iotools.read_tmy3(Path(pvlib.__file__).parent / "data" / name)
    climate = climate_at(station["latitude"], station["longitude"])
    assert climate.on_grid and "coarse" in climate.note
    assert climate.ghi_kwh_m2_day.mean() == pytest.approx(hours["ghi"].mean() * 0.024, rel=0.13)


def test_seasons_and_deserts_are_where_they_belong():
    sahara, bergen, perth = (climate_at(*at)[0] for at in ((23, 15), (60.4, 5.3), (-32, 116)))
    assert sahara.mean() > 6 > 3 > bergen.mean()
    assert bergen.argmax() in (4, 5, 6) and perth.argmax() in (11, 0)


@pytest.mark.parametrize(
    "place", [(21.3, -157.9), (-8.5, 179.2), (78.2, 15.6), (-90, 0), (90, 180)]
)
def test_remote_islands_and_poles_get_a_possible_sun_and_are_told(place):
    climate = climate_at(*place)
    assert not climate.on_grid and "mean over land at this latitude" in climate.note
    assert climate.ghi_kwh_m2_day.mean() > 1
    check_monthly_wh_m2(1000 * climate.ghi_kwh_m2_day, sun_path(*place, 0, 0.5), "", "")


def test_it_has_no_step_at_the_date_line():
    assert np.allclose(climate_at(66, 179.999)[0], climate_at(66, -179.999)[0], atol=0.01)


def sun_of(study):
    return weather_data(study).irradiance_w_m2.mean() * 0.024


def test_pv_with_no_weather_takes_it_and_follows_the_site_after_save_and_open(tmp_path):
    study = parse_study({"site": {"latitude": "23 N, 15 E"}, "pv": {"modules": 10}}, {})
    assert sun_of(study) > 6
    assert any("coarse climate" in warning for warning in evaluate(study).warnings)
    save_study(study, tmp_path / "study.zip")
    bergen = {"site.latitude": "60°24' N", "site.longitude": "5,3"}
    moved = changed(load_study(tmp_path / "study.zip"), bergen)
    assert (moved.site.latitude, moved.site.longitude) == (60.4, 5.3)
    assert sun_of(moved) < 3


def test_typed_sun_replaces_it_and_the_other_way_round():
    typed = changed(load_study("kabalega"), {"weather.monthly_ghi_kwh_m2_day": [3] * 12})
    built_in = changed(typed, {"weather.climate": "merra2"})
    assert built_in.weather.monthly_ghi_kwh_m2_day is None and sun_of(built_in) > 5
    assert changed(built_in, {"weather.monthly_ghi_kwh_m2_day": [3] * 12}) == typed


def test_the_data_behind_a_saved_name_never_changes():
    """Saved studies say climate = "merra2". Other data needs another name."""
    assert round(250 * clearness_grid()[2].sum()) == 3918532
