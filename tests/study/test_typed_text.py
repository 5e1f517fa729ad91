"""Study files as people type them, and nesting that no study needs."""

import json
import tomllib

import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

from hybrid_core import load_study
from hybrid_core.common.errors import InputError
from hybrid_core.dashboard import links
from hybrid_core.study.files import DataFile
from hybrid_core.study.load import parse_setting, unpack
from hybrid_core.study.scenarios import scenario_study
from hybrid_core.study.toml_text import parse_toml
from tests.support import hydro_study

KEY = ".".join("a" * 20_000)
VALUES = ["[" * 400 + "]" * 400, "{a=" * 20_000 + "1" + "}" * 20_000, f"{{{KEY} = 1}}"]


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("60", 60),
        ("\xa060.5 ", 60.5),
        ("60,5", 60.5),
        ("0,125", 0.125),
        ("1\xa0250", 1250),
        ("1\u202f250,5", 1250.5),
        ("1.250.000", 1_250_000),
        ("1,250,000.5", 1_250_000.5),
        ("1.5e3", 1500),
    ],
)
def test_a_quoted_number_is_read(text, number):
    assert hydro_study(values={"finance.fixed_capex": text}).finance.fixed_capex == number


def test_quoted_numbers_in_ranges_lists_and_positions():
    typed = {"hydro.units": {"min": "1", "max": "3"}, "hydro.efficiency_curve": ["0", "0", "1"]}
    plain = {"hydro.units": {"min": 1, "max": 3}, "site.latitude": -1.545}
    assert hydro_study(values=typed | {"site.latitude": "−1.545"}) == hydro_study(values=plain)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("250.000", "thousands mark. Write 250 or 250000"),
        ("1,250", "thousands mark. Write 1250 or 1.25"),
        *(
            (text, "not a number")
            for text in ("6 0", "10²", "1,2,3", "60 m", "nan", "", "1,000 000")
        ),
    ],
)
def test_a_doubtful_number_is_refused(text, message):
    with pytest.raises(InputError, match=f"finance.fixed_capex: .*{message}"):
        hydro_study(values={"finance.fixed_capex": text})


def test_odd_spaces_are_spaces_except_in_text():
    text = '\xa0name\xa0=\u202f"a\xa0b−"\xa0# it\'s\n[site]\u200b\nlatitude =\xa0−9.5\xa0\n'
    assert parse_toml(text, "") == {"name": "a\xa0b−", "site": {"latitude": -9.5}}


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(st.text("\"'\\#\n\xa0−.[{ a"), max_size=4), st.booleans())
def test_no_text_is_taken_for_structure(texts, multiline):
    document = {text: text + ".[" * 60 + text for text in texts}
    assert parse_toml(tomli_w.dumps(document, multiline_strings=multiline), "") == document


@pytest.mark.parametrize(
    "text",
    [f"{KEY} = 1", f"[{KEY}]\nb = 1", f"[[{KEY}]]\nb = 1", '"a" . ' * 20_000 + "b = 1"]
    + [f"b = {value}" for value in VALUES],
    ids=lambda text: text[:8],
)
def test_a_deep_file_is_refused_unparsed(text, monkeypatch):
    monkeypatch.delattr(tomllib, "loads")
    with pytest.raises(InputError, match=r"deep\.toml is nested over 16"):
        unpack(DataFile("deep.toml", text.encode()))


@pytest.mark.parametrize(
    ("key", "value"), [(KEY, "1"), *(("site.latitude", v) for v in VALUES)], ids=lambda t: t[:8]
)
def test_a_deep_setting_or_link_is_refused(key, value):
    with pytest.raises(InputError, match="nested over 16"):
        load_study("kabalega", dict([parse_setting(f"{key}={value}")]))
    assert "nested over 16" in links.from_link({key: value})[1][0]


def test_a_deep_scenario_or_packed_link_is_refused():
    study = hydro_study(values={"scenario": [{"name": "deep", "set": {KEY: 1}}]})
    with pytest.raises(InputError, match="nested over 16"):
        scenario_study(study, "deep")
    packed = links._packed({"notes.summary": json.loads(VALUES[0])})
    assert "nested over 16" in links.from_link({links.BULK: packed})[1][0]


def test_a_plain_setting_may_hold_many_dots():
    assert parse_setting(f"notes.summary={KEY}") == ("notes.summary", KEY)
