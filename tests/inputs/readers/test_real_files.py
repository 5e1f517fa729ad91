"""Published files against the figures in their manifests."""

import json

import pandas as pd
import pytest

from hybrid_core.common.errors import AmbiguousFileError
from hybrid_core.inputs.readers import summarise
from tests.inputs.readers.helpers import REAL_FILES, read, real_file, refusal, warned
from tests.support import present

pytestmark = pytest.mark.slow


ENTRIES = [
    e for m in sorted(REAL_FILES.glob("*/manifest.json")) for e in json.loads(m.read_bytes())
]
ANSWERS = {
    "brujo-costa-rica-daily.csv": {"unit": "m3/s"},
    "berg-south-africa-year-by-month.csv": {"unit": "million m3"},
    "berg-south-africa-monthly.csv": {"date_order": "day-first"},
    "gkd-pfatter-bavaria-daily.csv": {"column": "Mittelwert"},
    "ouessant-2016.csv": {"unit": "kW"},
    "zambia-demand-dated.csv": {"unit": "kW"},
    "boston-building-8760.csv": {"unit": "kW"},
    "south-africa-mini-grid-24h.csv": {"unit": "W"},
    "entsoe-load-germany-2021-15min.csv": {"column": "Actual Total Load [MW] - BZN|DE-LU"},
    "retail-tariff-8760.csv": {"unit": "per kWh"},
}


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry["file"])
def test_file_reads_to_its_manifest(entry):
    content, kind = real_file(f"{entry['kind']}/{entry['file']}"), entry["kind"]
    answers = ANSWERS.get(entry["file"], {})
    if answers:
        assert entry["needs"]
        with pytest.raises(AmbiguousFileError) as asked:
            read(content, kind)
        assert answers[asked.value.option] in asked.value.choices
    summary = json.loads(json.dumps(summarise(read(content, kind, **answers)), allow_nan=False))
    for key, value in entry["expect"].items():
        assert summary[key] == (pytest.approx(value, 5e-5) if isinstance(value, float) else value)


def test_pvgis_epw_has_the_sun_of_its_csv_and_json_twins():
    csv, epw, as_json = (
        read(real_file(f"weather/pvgis-tmy-piedmont.{end}"), "weather")
        for end in ("csv", "epw", "json")
    )
    for twin in (csv, epw, as_json):
        pd.testing.assert_series_equal(twin.values, csv.values)
        assert (twin.utc_offset_h, twin.sun_offset_s) == (0, pytest.approx(0.1761 * 3600))
    assert warned(epw, "PVGIS writes UTC")
    assert not csv.warnings


def test_slip_of_the_pen_is_kept_and_marked():
    record = read(real_file("flow/brujo-costa-rica-daily.csv"), unit="m3/s")
    assert pd.Timestamp("1969-02-22") in record.suspect
    assert warned(record, "2 values on dates that do not exist")


@pytest.mark.parametrize(
    ("name", "kind", "is_a"),
    [
        ("weather/pvgis-tmy-piedmont.epw", "flow", "weather"),
        ("flow/rhone-gletsch-daily.csv", "weather", "flow"),
        ("flow/nrfa-thame-wheatley-gdf.csv", "load", "flow"),
        ("price/entsoe-day-ahead-finland-2021.csv", "load", "price"),
        ("load/zambia-demand-dated.csv", "flow", "load"),
    ],
)
def test_wrong_kind_is_named(name, kind, is_a):
    assert f" {is_a} " in refusal(real_file(name), kind)


def test_every_manifest_is_found():
    """Without them, the tests above would have no cases and so could not fail."""
    assert len(list(present(REAL_FILES).glob("*/manifest.json"))) == 4
