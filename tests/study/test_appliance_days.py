import pytest

from hybrid_core.study.appliance import Appliance


def days(value):
    return Appliance(power_w=100, use="8-17: 1", days=value).days


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("1-6", (1, 2, 3, 4, 5, 6)),
        (["1–3", 5.0], (1, 2, 3, 5)),
        (["1-2,7"], (1, 2, 7)),
        ("6 - 1", (6, 7, 1)),
        ([1.0, "-", 3.0], (1, 2, 3)),  # as a form reads "1 - 3"
        ([2, 4], (2, 4)),
    ],
)
def test_days_may_be_spans(typed, expected):
    assert days(typed) == expected


@pytest.mark.parametrize("typed", [["1-8"], ["0-6"], ["11-3"], ["1-3", 9], ["1-3-5"]])
def test_a_span_outside_the_week_is_refused(typed):
    with pytest.raises(ValueError, match=r"not a number|out of range"):
        days(typed)
