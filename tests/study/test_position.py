"""Positions as people write them. The expected degrees are worked by hand."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hybrid_core.study.position import position_text, read_position


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("9.0 S", -9),
        ("s9", -9),
        ("9 south", -9),
        ("−9,5", -9.5),
        ("1,545", 1.545),
        ("-9.5°S", -9.5),
        ("9°30'", 9.5),
        ("9° 30", 9.5),
        ("9 30 S", -9.5),
        ("-0°30′", -0.5),
        ("9º30’36’’ N", 9.51),
        ("S 9 30,6", -9.51),
        ("9:30:36S", -9.51),
        ("9\u00a0S", -9),
    ],
)
def test_one_latitude(text, degrees):
    assert read_position(text, "latitude") == {"latitude": degrees}


@pytest.mark.parametrize("axis", ["latitude", "longitude"])
@pytest.mark.parametrize(
    "text",
    [
        "-9.5, 33.25",
        "(-9.5,33.25)",
        "-9.5\t33.25",
        "-9,5 33,25",
        "-9,5; 33,25",
        "-9,5, 33,25",
        "-9,5,33,25",
        "9.5 S 33.25 E",
        "9.5S33.25E",
        "33.25° E, 9.5° S",
        "9°30'00.0\"S 33°15'00.0\"E",
        "S 9 30 E 33 15",
    ],
)
def test_a_pair_in_either_box(text, axis):
    assert read_position(text, axis) == {"latitude": -9.5, "longitude": 33.25}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("9 30", "two ways"),
        ("9,5,33", "two ways"),
        ("33 E", "is a longitude. Swap"),
        ("9°75' S", "under 60"),
        ("9.5°30' S", "not a latitude"),
        ("9 S, 33 N", "not a latitude"),
        ("33 O", "not a latitude"),  # west in Spanish, and east in German
        ("Mbeya", "not a latitude"),
        ("1 " * 5000, "not a latitude"),
    ],
    ids=lambda value: value[:12],
)
def test_what_is_doubtful_is_refused(text, message):
    with pytest.raises(ValueError, match=message):
        read_position(text, "latitude")


@settings(derandomize=True, max_examples=60)
@given(st.integers(-90_000, 90_000), st.integers(-180_000, 180_000))
def test_a_position_reads_back_as_it_was_written(north, east):
    expected = {"latitude": north / 1000, "longitude": east / 1000}
    assert read_position(position_text(**expected), "latitude") == expected
