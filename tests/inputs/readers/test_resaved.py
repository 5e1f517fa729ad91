"""A flow, a weather and a load table, saved again in the ways that people save them."""

import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from tests.inputs.readers.helpers import read, sunshine, workbook

pytestmark = pytest.mark.slow


HOURS = pd.date_range("2020-02-25", periods=24 * 8, freq="h")
DAYS = pd.date_range("2019-11-20", periods=200)
WAVE = 1200.25 + 7.5 * np.arange(-100, 100)
SAMPLES = {
    "flow": (pd.DataFrame({"Date": DAYS, "Débit (m³/s)": WAVE}), ["flow_m3s"]),
    "load": (pd.DataFrame({"Time": HOURS, "Load (kW)": WAVE[: len(HOURS)]}), ["load_kw"]),
    "weather": (
        pd.DataFrame(
            {"time": HOURS, "ghi": 1.5 * sunshine(HOURS.hour).round(), "temp_air": HOURS.hour - 5.5}
        ),
        ["ghi_w_m2", "temp_c"],
    ),
}


def csv(table, **how):
    return table.to_csv(index=False, **how)


def grouped(table, thousands, decimal, separator):
    marks = str.maketrans({",": thousands, ".": decimal})
    return csv(table, sep=separator, float_format=lambda v: f"{v:,.2f}".translate(marks))


def zipped(table):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("export/data.csv", csv(table))
        archive.writestr("__MACOSX/export/._data.csv", "x")
    return stream.getvalue()


def respelt(spelling):
    return lambda table: csv(table, date_format=spelling)


def in_parts(table):
    when = table.iloc[:, 0].dt
    parts = {"Year": when.year, "Month": when.month, "Day": when.day, "Hour": when.hour}
    return csv(table.iloc[:, 1:].assign(**parts))


def counted_from(origin, unit):
    def save(table):
        numbers = (table.iloc[:, 0] - pd.Timestamp(origin)) / pd.Timedelta(1, unit)
        return csv(table.assign(**{table.columns[0]: numbers.round(6)}))

    return save


WAYS = {
    "clean": csv,
    "semicolons": lambda t: csv(t, sep=";"),
    "tabs": lambda t: csv(t, sep="\t"),
    "spaces": lambda t: csv(t).replace(",", "   "),
    "decimal commas": lambda t: csv(t, sep=";", decimal=","),
    "quoted decimal commas": lambda t: csv(t, decimal=","),
    "thousands commas": lambda t: grouped(t, ",", ".", ","),
    "thousands points": lambda t: grouped(t, ".", ",", ";"),
    "thousands spaces": lambda t: grouped(t, "\u00a0", ",", ";"),
    "thousands apostrophes": lambda t: grouped(t, "'", ".", ";"),
    "exponents": lambda t: csv(t, float_format="%.8E"),
    "byte-order mark": lambda t: csv(t).encode("utf-8-sig"),
    "UTF-16": lambda t: csv(t, sep="\t").encode("utf-16"),
    "UTF-16 unmarked": lambda t: csv(t).encode("utf-16-be"),
    "Latin-1": lambda t: csv(t).encode("latin-1"),
    "Windows line ends": lambda t: csv(t, lineterminator="\r\n"),
    "old Mac line ends": lambda t: csv(t, lineterminator="\r"),
    "title": lambda t: "Upper valley, 2020\nExported,2021-05-04\n\n" + csv(t),
    "separator line": lambda t: "sep=;\n" + csv(t, sep=";"),
    "comments": lambda t: '# A 6" gauge\n' + csv(t) + "# The end\n",
    "commented header": lambda t: "# " + csv(t),
    "total": lambda t: csv(t) + "Total,123456\n",
    "empty rows": lambda t: csv(t).replace("\n", "\n\n,,\n", 9),
    "row numbers": lambda t: t.to_csv(),
    "all quoted": lambda t: csv(t, quoting=1),
    "upper case": lambda t: csv(t).upper(),
    "reversed rows": lambda t: csv(t[::-1]),
    "shuffled rows": lambda t: csv(t.sample(frac=1, random_state=1)),
    "reversed columns": lambda t: csv(t.iloc[:, ::-1]),
    "duplicates": lambda t: csv(pd.concat([t, t[5:60]])),
    "two files joined": lambda t: csv(t[:50]) + csv(t[50:]),
    "day first": respelt("%d/%m/%Y %H:%M"),
    "month first": respelt("%m/%d/%Y %I:%M:%S %p"),
    "dots": respelt("%d.%m.%Y %H:%M"),
    "short years": respelt("%d/%m/%y %H:%M"),
    "month names": respelt("%d-%b-%Y %H:%M"),
    "long names": respelt("%A, %B %d, %Y %H:%M"),
    "compact": respelt("%Y%m%d%H%M"),
    "ISO with zone": respelt("%Y-%m-%dT%H:%M:%S.000+01:00"),
    "date and time apart": lambda t: (
        "Day," + csv(t, date_format="%Y-%m-%d;%H:%M").replace(";", ",")
    ),
    "date parts": in_parts,
    "spreadsheet numbers": counted_from("1899-12-30", "D"),
    "Unix time": counted_from("1970-01-01", "s"),
    "gzip": lambda t: gzip.compress(csv(t).encode()),
    "zip": zipped,
    "Excel": lambda t: workbook(Notes=[["Read me"]], Data=[[], t.columns, *t.to_numpy()]),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("kind", SAMPLES)
def test_resaved_file_gives_the_clean_result(kind, way):
    table, columns = SAMPLES[kind]
    record = read(WAYS[way](table), kind)
    assert list(record.table.columns) == columns
    assert list(record.table.index) == list(table.iloc[:, 0])
    np.testing.assert_allclose(record.table, table.iloc[:, 1:])
