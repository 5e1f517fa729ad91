"""Older and newer layouts of the agencies' formats, with made-up values."""

import numpy as np
import pandas as pd
import pytest

from tests.inputs.readers.helpers import lines, question, read, refusal, warned

GRDC = "# Title: GRDC STATION DATA FILE\n# Latitude (DD): -12.5\n# DATA\nYYYY-MM-DD;hh:mm;"


def tabbed(*rows):
    return lines(*(row.replace(",", "\t") for row in rows))


@pytest.mark.parametrize("names", ["01_00060_00003", "7654_00060_00003"])
def test_usgs_daily_takes_the_discharge(names):
    text = tabbed(
        f"agency_cd,site_no,datetime,02_00065_00003,02_00065_00003_cd,{names},{names}_cd",
        "5s,15s,20d,14n,10s,14n,10s",
        *(f"USGS,01234567,2020-01-0{d},3.1,A,{q},A" for d, q in enumerate(["Ice", 100, 200], 1)),
    )
    np.testing.assert_allclose(read(text).values, [2.8316847, 5.6633693])
    assert "more than one site" in refusal(text.replace("01234567", "07654321", 1))
    assert "parameter 00060" in refusal(text.replace("00060", "00010"))


def test_formats_settle_three_digits_after_a_mark():
    usgs = lines(
        "agency_cd;site_no;datetime;1_00060_00003",
        "USGS;1;2020-01-01;1.000",
        "USGS;1;2020-01-02;2.000",
    )
    grdc = lines(GRDC + " Value", "2001-01-01;--:--;1,250", "2001-01-02;--:--;2,250")
    assert read(usgs).values.iloc[0] == pytest.approx(28.316847)
    assert read(grdc).values.iloc[0] == 1.25
    assert read(usgs.replace(".000", ".000E+03")).values.iloc[0] == pytest.approx(28.316847)


def test_usgs_instantaneous_values_over_a_clock_change():
    stamps = pd.date_range("2021-11-07", periods=16, freq="15min", tz="America/New_York")
    rows = (f"USGS,01234567,{t:%F %H:%M,%Z},{i},P" for i, t in enumerate(stamps))
    record = read(tabbed("agency_cd,site_no,datetime,tz_cd,9_00060,9_00060_cd", *rows))
    np.testing.assert_allclose(record.values, np.arange(16) * 0.3048**3)
    assert (record.utc_offset_h, record.values.index[0].hour) == (-5, 23)


def test_grdc_old_and_new_layouts_agree():
    new = lines(GRDC + " Value", *(f"2001-01-0{d};--:--;  {d}.250" for d in (1, 2, 3)))
    old = lines(
        GRDC + " Original; Calculated; Flag",
        "2001-01-01;--:--;  1.250; -999.000; -999",
        "2001-01-02;--:--;  7.000;    2.250;    1",
        "2001-01-03;--:--; -999.000;  3.250;  900",
    )
    for text in (new, old):
        assert (list(read(text).values), read(text).latitude) == ([1.25, 2.25, 3.25], -12.5)


def test_grdc_month_dated_day_zero():
    text = lines(GRDC + " Value", *(f"2001-0{m}-00;--:--; {m}.000" for m in (1, 2, 3)))
    assert read(text).values.index[-1] == pd.Timestamp("2001-03-01")


def test_camels():
    american = lines(*(f"01234567 1980 01 0{d}   100.00 A:e" for d in (1, 2, 3)))
    british = lines("date,discharge_spec,discharge_vol", "1980-01-01,1.1,4", "1980-01-02,1.2,5")
    assert read(american).values.iloc[0] == pytest.approx(2.8316847)
    assert list(read(british).values) == [4, 5]


def test_year_month_and_day_without_a_header():
    text = lines(*(f"{t:%Y %m %d} {t.day}" for t in pd.date_range("1980-01-30", periods=5)))
    assert list(read(text, unit="m3/s").values) == [30, 31, 1, 2, 3]


def test_nrfa():
    text = lines(
        *("station,id,1", "dataType,parameter,Flow", "dataType,units,m3/s", "data,last,2000-01-03"),
        *("2000-01-01,1.5", "2000-01-02,,M", "2000-01-03,2.5,E"),
    )
    np.testing.assert_array_equal(read(text).values, [1.5, np.nan, 2.5])
    assert "rainfall" in refusal(text.replace("Flow", "Rainfall"))


def test_entsoe_doubled_hour_keeps_both_prices():
    rows = (
        f'"31.10.2021 0{h}:00 - 31.10.2021 0{h + 1}:00","{i}.5"' for i, h in enumerate([1, 2, 2, 3])
    )
    record = read(lines('"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]"', *rows), "price")
    assert record.values.to_dict() == {pd.Timestamp(2021, 10, 31, h): h + 0.5 for h in range(4)}


def test_newer_entsoe_export():
    starts = pd.date_range("2025-10-26", periods=20, freq="15min", tz="Europe/Berlin")

    def spelt(moment):
        return f"{moment:%d/%m/%Y %T}" + f" ({moment:%Z})" * (moment.hour == 2)

    text = lines(
        "MTU (CET/CEST),Area,Sequence,Day-ahead Price (EUR/MWh),Intraday Period (CET/CEST),"
        "Intraday Price (EUR/MWh)",
        *(
            f"{spelt(t)} - {spelt(t + starts.freq)},BZN|XX,Sequence {s},{i * s}.00,,"
            for i, t in enumerate(starts)
            for s in (1, 2)
        ),
    )
    record = read(text, "price")
    assert list(record.values) == list(range(20))
    assert warned(record, "sequence 1")


def test_entsoe_forecast_or_actual_is_a_question():
    text = lines(
        "MTU (UTC),Area,Actual Total Load (MW),Day-ahead Total Load Forecast (MW)",
        *(f"01/02/2024 0{h}:00 - 01/02/2024 0{h + 1}:00,BZN|XX,{h + 5},9" for h in range(3)),
    )
    record = read(text, "load", column=question(text, "load").choices[0])
    assert record.values[pd.Timestamp("2024-02-01")] == 5000
