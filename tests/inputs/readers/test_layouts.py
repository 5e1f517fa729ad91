"""Days across, stacked stations and variables, second date columns and fixed widths."""

import numpy as np
import pandas as pd
import pytest

from tests.inputs.readers.helpers import dated, lines, question, read, refusal, warned

DAYS = pd.date_range("2019-11-01", "2020-03-31")
FLOWS = pd.Series(np.random.default_rng(1).uniform(1, 90, len(DAYS)).round(2), DAYS)
NUMBERED = range(1, 32)


def month_rows(key, flows=FLOWS, separator=","):
    """A row for each month: `key` formatted with its first day, then its 31 days."""
    for _, month in flows.groupby(flows.index.to_period("M")):
        cells = ["" if np.isnan(flow) else str(flow) for flow in month] + [""] * (31 - len(month))
        yield separator.join([key.format(month.index[0]), *cells])


def hidroweb(*rows, name="Vazao"):
    names = [f"{name}{day:02}{end}" for end in ("", "Status") for day in NUMBERED]
    head = "EstacaoCodigo;NivelConsistencia;Data;Hora;Maxima;DiaMaxima;Media;" + ";".join(names)
    body = (row.replace(".", ",") + ";1" * 31 + ";" for row in rows)
    return lines("Sistema de teste", "NivelConsistencia: 1 = Bruto, 2 = Consistido", head, *body)


def ana_rows(flows=FLOWS, level=2, code=123):
    return list(month_rows(f"{code};{level};{{:%d/%m/%Y}};;99.5;3;7.125", flows, ";"))[::-1]


def same(record, flows=FLOWS):
    assert list(record.values.index) == list(flows.index)
    np.testing.assert_allclose(record.values, flows)


@pytest.mark.parametrize(
    ("head", "day", "key"),
    [
        ("Year,Month", "{}", "{0:%Y},{0.month}"),
        ("Año,Mes", "Dia {}", "{0:%Y},{0:%b}"),
        ("Month", "D{:02}", "{:%Y-%m}"),
        ("Date", "Q{}", "{:%m/%d/%Y}"),
        ("Data", "Vazao_{:02}", "{:%d/%m/%Y}"),
        ("STATION_NUMBER,YEAR,MONTH,NO_DAYS", "FLOW{}", "08X,{0:%Y},{0.month},{0.days_in_month}"),
    ],
)
def test_a_row_for_each_month_with_days_across(head, day, key):
    text = lines(",".join([head, *map(day.format, NUMBERED)]), *month_rows(key))
    same(read(text, unit="m3/s"))


def test_thirty_one_numbered_gauges_are_not_days():
    text = dated("date," + ",".join(f"Q{n}" for n in NUMBERED), [str([*NUMBERED])[1:-1]] * 40)
    assert set(read(text, column="Q7", unit="m3/s").values) == {7}


def test_hidroweb_takes_checked_flows_and_else_raw_ones():
    checked = FLOWS["2019"].copy()
    checked.iloc[4] = np.nan
    text = hidroweb(*ana_rows(FLOWS + 100, level=1), *ana_rows(checked))
    same(read(text), checked.combine_first(FLOWS + 100))
    assert warned(read(text), "on 60 days")
    same(read(hidroweb(*ana_rows()), column="Vazao01"))
    assert set(read(hidroweb(*ana_rows()), column="Media").values) == {7.125}
    assert "not flow" in refusal(hidroweb(*ana_rows(), name="Cota"))
    same(read(hidroweb(*ana_rows(FLOWS * 2, code=9), *ana_rows()), station=123))


def ideam(*series):
    head = "CodigoEstacion,NombreEstacion,Latitud,Longitud,FechaInstalacion,FechaSuspension,"
    rows = (
        f"{code},{name} [{code}],{code % 7}.5,-74.25,15/06/19{code % 90} 00:00,,"
        f"{label},{day},{q},50"
        for code, name, label, flows in series
        for day, q in flows.items()
    )
    return lines(head + "IdParametro,Etiqueta,Fecha,Valor,Grado", *rows)


def test_ideam_stations_are_chosen_by_code_or_name():
    text = ideam(
        (2305, "LA UNIÓN", "CAUDAL,Q_MEDIA_D", FLOWS),
        (2305, "LA UNIÓN", "NIVEL,NV_MEDIA_D", FLOWS * 9),
        (23057, "EL PASO", "CAUDAL,Q_MEDIA_D", FLOWS * 2),
    )
    asked = question(text)
    assert (asked.option, asked.choices) == ("station", ("2305", "23057"))
    same(read(text, station="2305"))
    same(read(text, station="la union", time_column="Fecha", column="Valor"))
    same(read(text, station=23057), FLOWS * 2)
    assert (read(text, station=2305).latitude, question(text, station=230).option) == (
        2.5,
        "station",
    )
    assert "not flow" in refusal(ideam((1, "A", "NIVEL,NV_MEDIA_D", FLOWS)))


def test_stacked_variables_become_columns():
    text = ideam((1, "A", "CAUDAL,Q_MX_D", FLOWS * 3), (1, "A", "CAUDAL,Q_MEDIA_D", FLOWS))
    assert set(question(text).choices) == {"Q_MEDIA_D", "Q_MX_D"}
    same(read(text, column="Q_MEDIA_D"))


def test_stations_that_follow_each_other_are_not_joined():
    rows = (f"{day:%F},{'AB'[day.year - 2019]},{flow}" for day, flow in FLOWS.items())
    text = lines("date,station,flow_m3s", *rows)
    assert question(text).choices == ("A", "B")
    same(read(text, station="b"), FLOWS["2020"])
    same(read(text.replace("station", "ID"), station="B"), FLOWS["2020"])


def test_a_gauge_reading_is_no_station():
    rows = (f"{day:%F},{flow // 10:.0f},{flow}" for day, flow in FLOWS.items())
    same(read(lines("date,gauge,flow_m3s", *rows)))


def test_stations_side_by_side():
    text = dated("date,Upper (m3/s),Lower (m3/s)", ["1,2"] * 3)
    assert list(read(text, station="lower").values) == [2, 2, 2]
    assert warned(read(dated("date,flow_m3s", [1, 2]), station="7"), "could not be checked")


def test_the_time_column_is_the_one_that_varies_or_is_asked_for():
    def text(head, other):
        return lines(head, *(f"{other(day):%F},{day:%F},{q}" for day, q in FLOWS.items()))

    same(read(text("opened,day,flow_m3s", lambda day: DAYS[0])))
    same(read(text("last_modified,day,flow_m3s", lambda day: day + pd.Timedelta(days=900))))
    both = text("checked,measured,flow_m3s", lambda day: day + pd.Timedelta(days=900))
    asked = question(both)
    assert (asked.option, asked.choices) == ("time_column", ("checked", "measured"))
    same(read(both, time_column="measured"))
    assert question(both, time_column="Fecha").option == "time_column"
    near = text("a,b,flow_m3s", lambda day: day + pd.Timedelta(days=1))
    assert warned(read(near), "Set time_column")


def test_usgs_water_data_api():
    rows = [
        f"-81.5,29.5,a{code},USGS-0{site},{code},{statistic},{day:%F},{value},{unit},Approved,,"
        f"2025-03-{day.day % 9 + 1:02} 10:{day.day:02}:00.5+00:00"
        for day, flow in FLOWS.sample(frac=1, random_state=1).items()
        for site, code, statistic, value, unit in (
            (22385, "00060", "00003", flow, "ft^3/s"),
            (22385, "00060", "00001", 500, "ft^3/s"),
            (22385, "00065", "00003", 3, "ft"),
            (11111, "00060", "00003", 1, "ft^3/s"),
        )
    ]
    head = "x,y,time_series_id,monitoring_location_id,parameter_code,statistic_id,time,value,"
    text = lines(head + "unit_of_measure,approval_status,qualifier,last_modified", *rows)
    assert question(text).option == "station"
    same(read(text, station="022385"), FLOWS * 0.028316846592)


def test_joined_tables_are_matched_by_their_names():
    text = lines(
        *("agency_cd,site_no,datetime,1_00060_00003,2_00065_00003", "5s,15s,20d,14n,14n"),
        *(f"USGS,01,2020-01-0{day},100,3" for day in (1, 2, 3)),
        *("agency_cd,site_no,datetime,3_00065_00003,4_00060_00003", "5s,15s,20d,14n,14n"),
        *(f"USGS,02,2020-01-0{day},4,1000" for day in (1, 2, 3)),
    )
    assert question(text).choices == ("01", "02")
    np.testing.assert_allclose(read(text, station="02").values, [28.316846592] * 3)


@pytest.mark.parametrize("head", ["DATE     D AVG F/R  QUAL", "Date     Flow (m3/s)  Code"])
@pytest.mark.parametrize("seed", range(3))
def test_a_blank_in_fixed_widths_is_a_gap_and_not_the_next_cell(head, seed):
    flows = FLOWS.mask(np.random.default_rng(seed).random(len(FLOWS)) < 0.3 * seed + 0.05)
    flows.iloc[[0, -1]] = 1.5
    rows = (
        f"{day:%Y%m%d}{'' if np.isnan(q) else f'{q:.3f}':>10}{170 if np.isnan(q) else 1:>6}"
        for day, q in flows.items()
    )
    same(read(lines("POS.  1-8   = Date", "Z9H999", "", head, *rows, "ZZZZZZZZZZZZ")), flows)


def test_short_rows_that_are_not_aligned_are_pointed_out():
    rows = (f"{day:%F} {'' if q > 80 else q} 17" for day, q in FLOWS.items())
    assert warned(read(lines("date flow_m3s code", *rows)), "fewer cells")


def test_a_blank_month_in_fixed_widths_keeps_the_others_in_place():
    names = pd.date_range("2001", periods=12, freq="MS").strftime("%b")
    rows = (
        f"{year}" + "".join(f"{'' if (year, m) == (2002, 3) else m + 0.5:>7}" for m in range(1, 13))
        for year in (2001, 2002, 2003)
    )
    record = read(lines("Year" + "".join(f"{name:>7}" for name in names), *rows), unit="m3/s")
    np.testing.assert_array_equal(record.values["2002"][1:4], [2.5, np.nan, 4.5])


def test_some_undated_days():
    text = lines(",0", *(f"{minute},{minute}" for minute in range(2880)))
    assert question(text, "load", unit="W").option == "step"
    record = read(text, "load", unit="W", step="1min")
    assert (record.layout, record.values["2001-01-02 00:01"]) == ("profile", 1.441)
    assert read(text, "load", unit="W", step="hour").values.index[-1].day_of_year == 120
    rows = (f"{day},{hour},{day}" for day in range(1, 8) for hour in range(24))
    week = read(lines("day,hour,load_kw", *rows), "load")
    assert (week.layout, len(week.values), week.values.mean()) == ("profile", 168, 4)


def test_times_of_day_that_start_again():
    record = read(lines("time,load_kw", *(f"{n % 24}:00,{n}" for n in range(72))), "load")
    assert (record.layout, list(record.values)) == ("profile", [*range(72)])


def test_numbered_rows_in_reverse():
    text = lines("step,load_kw", *(f"{n},{n + 0.5}" for n in range(47, -1, -1)))
    assert list(read(text, "load").values) == [n + 0.5 for n in range(48)]


@pytest.mark.parametrize("spelling", ["%b %d\t%H:%M", "%m/%d %H:%M"])
def test_midnight_on_1_march_ends_28_february(spelling):
    ends = pd.date_range("2001-01-01 01:00", periods=8760, freq="h")
    head = "Date\tEnd Time" if "\t" in spelling else "End time"
    text = lines(head + "\tLoad (kW)", *(f"{t:{spelling}}\t{n}" for n, t in enumerate(ends)))
    np.testing.assert_array_equal(read(text, "load").values, np.arange(8760))
