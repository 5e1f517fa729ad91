"""What a weather file states of its position, clock and plane, and monthly weather."""

import json

import numpy as np
import pandas as pd
import pytest

from hybrid_core.inputs.record import MONTH_SECONDS
from hybrid_core.study.resources import Weather
from tests.inputs.readers.helpers import dated, lines, question, read, refusal, sunshine, warned

SUN = np.tile(sunshine(range(24)), 3)
NOON = pd.Timestamp("2021-01-01 12:00")
MONTHS = "JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEP,OCT,NOV,DEC"


def hourly(head, values=SUN, **more):
    return dated(head, values, "2021-01-01", "h", **more)


def site(record):
    return record.latitude, record.longitude, record.utc_offset_h


def test_open_meteo():
    head = lines(
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation",
        "27.7,85.3,1300.0,20700,Asia/Kathmandu,GMT+5:45",
        "",
    )
    names = "time,shortwave_radiation (W/m²),terrestrial_radiation (W/m²),temperature_2m (°C),"
    names += "wind_speed_10m (km/h),wind_speed_100m (km/h)"
    text = head + hourly(names, [f"{g},{g * 1.5},20,18,36" for g in SUN], spelling="%FT%H:%M")
    daily = lines("", "time,shortwave_radiation_sum (MJ/m²)", "2021-01-01,22", "2021-01-02,22")
    for record in (read(text, "weather"), read(text + daily, "weather")):
        assert (*site(record), record.altitude_m) == (27.7, 85.3, 5.75, 1300)
        assert record.values.idxmax() == NOON - pd.Timedelta(hours=1)
        assert (record.wind_height_m, record.table.wind_m_s.max()) == (100, 10)
    instant = read(text.replace("wave_radiation", "wave_radiation_instant"), "weather")
    assert (instant.values.idxmax(), instant.sun_offset_s) == (NOON, 0)


@pytest.mark.parametrize(
    "row", ['-1.5,36.8,"1,600","10,800"', "(1,5);36,8;1.600;10.800", "−1,5;36,8;1 600;1,08E+04"]
)
def test_a_spreadsheet_may_restyle_the_figures_above_the_table(row):
    separator = ";" if ";" in row else ","
    names, data = "latitude,longitude,elevation,utc_offset_seconds", hourly("time,ghi")
    text = lines(names.replace(",", separator), row) + data.replace(",", separator)
    record = read(text, "weather")
    assert (*site(record), record.altitude_m) == (-1.5, 36.8, 3, 1600)


def test_era5():
    def text(sun, longitude=323.25):
        values = [f"{g * 3600},293.15,3,-4,-1.25,{longitude}" for g in sun]
        return hourly("valid_time,ssrd,t2m,u100,v100,latitude,longitude", values)

    record = read(text(SUN), "weather")
    assert site(record) == (-1.25, -36.75, 0)
    assert record.table.loc["2021-01-01 11:00"].tolist() == pytest.approx([800, 20, 5])
    assert record.wind_height_m == 100
    assert not warned(read(text(SUN), "weather", unit="J/m2"), "gives its unit")
    assert "ERA5-Land" in refusal(text(np.tile(SUN[:24].cumsum(), 3)), "weather")
    two = text(SUN) + text(SUN / 2, 10.5).partition("\n")[2]
    assert read(two, "weather", station=question(two, "weather").choices[1]).values.max() == 400


def test_solaranywhere():
    text = lines('0,Place,NA,-5,44.5,-73.25,41,"Type: Series / Averaging Method: End of Period"')
    text += hourly("ObservationTime(LST),GHI W/m2", spelling="%m/%d/%Y %H:%M")
    record = read(text, "weather")
    assert (*site(record), record.values.idxmax().hour) == (44.5, -73.25, -5, 11)
    assert read(text.replace("End of", "Beginning of"), "weather").values.idxmax() == NOON


@pytest.mark.parametrize(
    "position",
    [("Latitude (DD),-1.5", "Longitude (DD),-36.75"), ("Lat (deg N):,-1.5", "Long (deg W):,36.75")],
)
def test_pvwatts(position):
    text = lines(
        *position,
        *("Array Type,Fixed (open rack)", "Array Tilt (deg),15", "Array Azimuth (deg),10"),
        *("Monthly Irradiance Loss (%),", *(f",{month},0" for month in MONTHS.split(","))),
        "Month,Day,Hour,Beam Irradiance (W/m2),Plane of Array Irradiance (W/m2)",
        *(f"1,{n // 24 + 1},{n % 24},{g / 2},{g}" for n, g in enumerate(SUN)),
    )
    record = read(text, "weather")
    assert (record.plane_tilt_deg, record.plane_azimuth_deg) == (15, 10)
    assert (*site(record), record.table.poa_w_m2.max()) == (-1.5, -36.75, None, 800)
    assert "tracking" in refusal(text.replace("Fixed (open rack)", "1-Axis Tracking"), "weather")


def test_nasa_power_in_sam_form_keeps_its_position():
    text = lines("Source,Latitude,Longitude,Time Zone,Elevation", "NASA/POWER,33.5,-114.5,-8.0,310")
    rows = (f"2001,1,{n // 24 + 1},{n % 24},{g},2" for n, g in enumerate(SUN))
    record = read(text + lines("year,month,day,hour,ghi,wspd", *rows), "weather")
    assert (*site(record), record.wind_height_m) == (33.5, -114.5, -8, None)


@pytest.mark.parametrize(
    "head",
    [
        "# Latitude: -1.5\n# Longitude: -36.75\n# Time zone: UTC-3\n# Values at end of interval",
        "Lat 1.5 S Lon 36.75°W\nTimezone: Etc/GMT+3\nHour ending",
        "Latitud: 1°30' S\nLongitud: 36°45'00'' O\nZona horaria: -3\nEnd of period",
    ],
)
def test_any_header_may_state_the_position_zone_and_label(head):
    record = read(lines(head) + hourly("time,ghi"), "weather")
    assert (*site(record), record.values.idxmax().hour) == (-1.5, -36.75, -3, 11)
    assert read(lines(head) + hourly("time (UTC),ghi"), "weather").utc_offset_h == 0
    assert read(lines(head) + hourly("time,ghi"), "weather", time_label="start").values[NOON] == 800


def test_an_azimuth_with_no_stated_origin_is_asked_for():
    text = lines("Tilt: 20", "Azimuth: 0") + hourly("time,poa")
    assert question(text, "weather").option == "plane_azimuth_deg"
    assert read(text, "weather", plane_azimuth_deg=180).plane_tilt_deg == 20


def test_no_air_temperature():
    values = [f"{g},35,40" for g in SUN]
    battery = read(hourly("time,ghi,Battery Temperature,Inverter temp", values), "weather")
    assert "temp_c" not in battery.table
    text = hourly("time,ghi,temp_1,temp_2", values)
    for answer in ("none", question(text, "weather").choices[-1]):
        assert "temp_c" not in read(text, "weather", temperature_column=answer).table
    # A saved study writes "none" for an option that was never set.
    assert Weather(file="a.csv", temperature_column="none").temperature_column is None


@pytest.mark.parametrize(("years", "layout"), [(["2020,", "2021,"], "dated"), ([""], "typical")])
def test_nasa_power_monthly_and_climatology(years, layout):
    series = {"T2M": range(11, 23), "ALLSKY_SFC_SW_DWN": [2.4, 4.8] * 6, "WS50M": [6] * 12}
    text = lines(
        *("-BEGIN HEADER-", "NASA/POWER Monthly", "Location: Latitude 0.5 Longitude 32.5"),
        *("ALLSKY_SFC_SW_DWN  Irradiance (kW-hr/m^2/day)", "-END HEADER-"),
        f"PARAMETER,{'YEAR,' * bool(years[0])}{MONTHS},ANN",
        *(f"{n},{y}{','.join(map(str, v))},99" for n, v in series.items() for y in years),
    )
    record = read(text, "weather")
    assert (record.step_seconds, record.layout, record.latitude) == (MONTH_SECONDS, layout, 0.5)
    np.testing.assert_allclose(record.values, [100, 200] * 6 * len(years))
    assert (list(record.table.temp_c[:12]), record.wind_height_m) == ([*range(11, 23)], 50)


@pytest.mark.parametrize(
    "keys", [[f"2020{m:02}" for m in range(1, 14)], f"{MONTHS},ANN".split(",")]
)
def test_nasa_power_monthly_json(keys):
    name = "ALLSKY_SFC_SW_DWN"
    document = {
        "geometry": {"coordinates": [32.5, 0.5, 1200]},
        "properties": {"parameter": {name: dict.fromkeys(keys, 4.8)}},
        "header": {},
        "parameters": {name: {"units": "kW-hr/m^2/day"}},
    }
    np.testing.assert_allclose(read(json.dumps(document), "weather").values, [200] * 12)


def test_monthly_totals_are_spread_over_each_month():
    down = lines("Month,GHI (kWh/m2/month),Temp", *(f"{m},148.8,20" for m in MONTHS.split(",")))
    across = lines(f",{MONTHS}", "GHI (kWh/m2)" + ",148.8" * 12, "Temperature" + ",20" * 12)
    for text in (down, across):
        record = read(text, "weather")
        assert record.values[:2].tolist() == pytest.approx([200, 200 * 31 / 28])
        assert record.table.temp_c.mean() == 20
    assert question(down.replace("148.8", "4.8"), "weather").option == "unit"
