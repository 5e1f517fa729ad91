"""Files that are too large, damaged or no tables at all, and seeded fuzzing."""

import gzip
import io
import json
import random
import zipfile

import pytest

from hybrid_core.common.errors import AmbiguousFileError, InputError
from hybrid_core.inputs.readers import reading, summarise, unpack
from tests.inputs.readers import test_resaved, test_time, test_weather
from tests.inputs.readers.helpers import dated, lines, question, read, refusal, workbook

pytestmark = pytest.mark.slow


FLOW = dated("date,flow_m3s", range(40))


def archive(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in members.items():
            packed.writestr(f"{name}.csv", content)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b" \r\n", "empty"),
        (b"%PDF-1.7 ...", "PDF"),
        (b"\x89PNG\r\n\x1a\n", "image"),
        (b"<!DOCTYPE html><p>Not found", "web page"),
        (bytes(range(256)) * 9, "not a text file"),
        (gzip.compress(FLOW.encode())[:60], "damaged"),
        (b"\xd0\xcf\x11\xe0 locked", "workbook"),
        (b'{"outputs": ', "JSON is broken"),
        (b'{"a": 1}', "PVGIS or NASA POWER"),
        (b"date,flow\n", "no rows"),
        (FLOW.replace(",5", ',"5').encode(), "row 7: a quotation mark"),
        (dated("time,ghi,temp_air", ["1,2"] * 3).encode(), "weather data"),
        (b"1,2" * 50_000, "lines are too long"),
        (b"1\n" * 2_000_001, "limit is 2,000,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusal_names_the_cause(content, cause):
    assert cause in refusal(content)


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: archive(flow=content)])
def test_size_limit_holds_for_unpacked_content(pack, monkeypatch):
    monkeypatch.setattr(unpack, "MAX_FILE_BYTES", 10_000)
    assert "unpacked, it is over the limit" in refusal(pack(b"1\n" * 6000))


def test_size_limit_holds_for_a_workbook(monkeypatch):
    monkeypatch.setattr(unpack, "MAX_FILE_BYTES", 10_000)
    assert "unpacked" in refusal(workbook(Data=[[1, 2]] * 500))


def test_far_off_cell_builds_no_huge_sheet():
    assert "cells, and the limit" in refusal(workbook(Data={0: [1], 1_000_000: [None] * 900 + [1]}))


def test_one_long_text_in_many_cells_counts_each_time():
    assert "unpacked" in refusal(workbook(Data=[["x" * 30_000] * 10] * 600))


def test_rows_far_apart_build_no_huge_grid():
    assert "1120-01-01" in refusal(lines("date,flow_m3s", "1120-01-01,1", "2020-01-01,2"))
    assert "300 years" in refusal(FLOW + "1705-01-01,1\n")
    assert "2,000,000 steps" in refusal(
        dated("t,flow_m3s", range(9), step="min") + "2030-01-01,1\n"
    )


def test_limits_leave_room_for_long_records():
    assert reading.MAX_YEARS > 200
    assert reading.MAX_ROWS > 30 * 366 * 96


def test_several_sheets_or_files_are_a_question():
    rows = [row.split(",") for row in FLOW.split("\n")]
    for content in (
        workbook(a=rows, b=rows[:11]),
        archive(a=FLOW, b=lines(*FLOW.split("\n")[:11])),
    ):
        assert [len(read(content, sheet=s).table) for s in question(content).choices] == [40, 10]


SEEDS = [
    *(
        (kind, test_resaved.WAYS[way](table[:40]))
        for kind, (table, _) in test_resaved.SAMPLES.items()
        for way in ("clean", "decimal commas", "long names", "date parts", "Unix time", "Excel")
    ),
    *(("load", grid) for grid in test_time.GRIDS.values()),
    ("flow", lines("exceedance,flow_m3s", "5,9", "50,3", "70,2", "95,1")),
    ("flow", lines("Year," + test_time.MONTHS, *(f"199{y}" + ",1.5" * 12 for y in range(4)))),
    ("weather", test_weather.epw((2010, 1, 1, h, 5, 300) for h in range(1, 25))),
    ("weather", test_weather.nasa("YEAR,DOY", (f"2020,{d},5000,20" for d in range(1, 20)))),
    ("weather", test_weather.TMY3.read_bytes()[:6000]),
    ("weather", (test_weather.PVLIB_DATA / "12839.tm2").read_bytes()[: 60 + 143 * 20]),
]
SCRAPS = [
    *(bytes([c]) for c in b'\n,;\t"#-.:/ 09e\x00\xff'),
    *(b"1e999", b"9" * 25, b"NaN", b"24:00", b"2020-02-30", b"+14:00", b"Jan", "٣²".encode()),
]


def damaged(content, rng):
    data = bytearray(content.encode() if isinstance(content, str) else content)
    for _ in range(rng.choice([1, 1, 2, 6])):
        at, scrap = rng.randrange(len(data) + 1), rng.choice(SCRAPS)
        match rng.randrange(6):
            case 0:
                del data[at : at + rng.choice([1, 10, 10_000])]
            case 1:
                data[at:at] = data[rng.randrange(len(data) + 1) :][:80]
            case 2:
                data = data.replace(rng.choice(SCRAPS), scrap)
            case _:
                data[at : at + rng.randrange(2)] = scrap
    return bytes(data)


def fuzz(seed):
    """Read a damaged file, and answer its questions at random."""
    rng = random.Random(seed)
    kind, content = rng.choice(SEEDS)
    kind = kind if rng.random() < 0.9 else rng.choice(["flow", "weather", "load", "price"])
    content, options = damaged(content, rng), {}
    for _ in range(5):
        try:
            json.dumps(summarise(read(content, kind, **options)), allow_nan=False)
            return
        except AmbiguousFileError as asked:
            if not asked.choices:
                return
            options[asked.option] = rng.choice(asked.choices)
        except InputError as error:
            assert str(error).startswith("data.csv")
            return


@pytest.mark.parametrize("batch", range(5))
def test_damaged_files_give_a_result_or_a_clear_error(batch):
    for seed in range(50 * batch, 50 * batch + 50):
        fuzz(seed)
