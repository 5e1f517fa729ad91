import pandas as pd
import pytest

from hybrid_core import evaluate
from hybrid_core.study.files import DataFile
from hybrid_core.study.resources import Site
from tests.support import clear_sky, load_study_of, pv_study

NAIROBI = {"latitude": -1.3, "longitude": 36.8}


@pytest.mark.parametrize(
    ("latitude", "longitude", "hours"),
    [
        (-1.3, 36.8, 3),  # Nairobi
        (40.4, -3.7, 1),  # Madrid
        (27.7, 85.3, 5.75),  # Kathmandu
        (-33.9, 151.2, 10),  # Sydney, whose summer is in January
        (53.3, -6.3, 0),  # Dublin
        (-13.8, -171.8, 13),  # Apia
        (0, -30, -2),  # the Atlantic
    ],
)
def test_the_clock_is_the_countrys_standard_time(latitude, longitude, hours):
    assert Site(latitude=latitude, longitude=longitude).zone_h() == hours
    assert Site(latitude=latitude, longitude=longitude, utc_offset_h=-7).zone_h() == -7


def evening_load(site, stamped="Etc/GMT-3"):
    """10 kW from 18:00 to 22:00 at UTC+3, bought at 1 a kWh, doubled from 18:00 to 22:00."""
    times = pd.date_range("2021", periods=8760, freq="h", tz="Etc/GMT-3", name="time")
    load = pd.Series(10.0 * times.hour.isin(range(18, 22)), times, name="load_kw")
    periods = [{"from_hour": 18, "to_hour": 22, "factor": 2}]
    values = {
        "site": site,
        "finance": {"discount_rate": 0, "lifetime_years": 10},
        "load": {"file": "load.csv"},
        "mains": {"rated_kw": 50, "capex_per_kw": 0, "import_price_per_kwh": 1, "periods": periods},
    }
    files = {"load": DataFile("load.csv", load.tz_convert(stamped).to_csv().encode())}
    design = evaluate(load_study_of(values, files=files))
    return design.lifetime_cost, " ".join(design.warnings)


@pytest.mark.parametrize(
    ("site", "stamped"),
    [
        (NAIROBI, "Etc/GMT-3"),
        (NAIROBI, "UTC"),
        ({}, "Etc/GMT-3"),
        ({"utc_offset_h": 3}, "UTC"),
        (NAIROBI | {"utc_offset_h": 3}, "UTC"),
    ],
)
def test_an_evening_load_meets_the_evening_price(site, stamped):
    cost, warnings = evening_load(site, stamped)
    assert cost == pytest.approx(40 * 2 * 365 * 10, rel=0.002)
    assert "utc_offset_h" not in warnings


@pytest.mark.parametrize(
    ("site", "stamped", "said"),
    [
        ({}, "UTC", "taken as UTC too"),
        ({"latitude": -15.4, "longitude": 28.3}, "Etc/GMT-3", "moved by -1 h"),
        ({"latitude": -10, "longitude": 50}, "UTC", "in no country"),
        ({"latitude": 38, "longitude": 23.7}, "UTC", "Europe/Athens"),
        (NAIROBI | {"utc_offset_h": 2}, "UTC", "UTC+2, but standard time at its position"),
    ],
)
def test_a_clock_in_doubt_is_said(site, stamped, said):
    assert said in evening_load(site, stamped)[1]


def test_weather_half_an_hour_off_the_clock_is_said_where_hours_matter():
    delhi = (28.6, 77.2)
    data = clear_sky(delhi).to_csv().encode()
    assert not evaluate(pv_study(data, site=delhi)).warnings
    warnings = evaluate(pv_study(data, {"load.daily_kw": [1] * 24}, delhi)).warnings
    assert any("30 minutes late" in warning for warning in warnings)
