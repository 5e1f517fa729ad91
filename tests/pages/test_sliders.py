"""Frames for a drag, typed values, and a village's provisional answer."""

import json

import pytest

from hybrid_core.common.cache import trim_caches
from hybrid_core.dashboard import results
from hybrid_core.engines import front_engine
from hybrid_core.study.parse import changed
from tests.pages.apps import App

pytestmark = pytest.mark.slow

RATE, CAP = "finance.discount_rate", "finance.tariff_cap_per_kwh"
COARSE = {"example": "kabalega", "search.grid_steps": "12"}
VILLAGE = {"example": "village", "finance.lifetime_years": "2", "ensemble.members": "2"}
VILLAGE |= {"diesel.rated_kw": "6", "diesel.charge_to": "0"}


def as_drawn(figure):
    hover = ("customdata", "hovertemplate", "unselected")
    return [{k: v for k, v in t.items() if k not in hover} for t in figure["data"]], figure[
        "layout"
    ]


@pytest.mark.parametrize(
    ("design", "slider", "stop", "value"),
    [("knee", 0, 33, 8.25), ("recommended", 0, 12, 3.0), ("1.5_3_9000", 1, 94, 0.095)],
)
def test_a_frame_is_what_the_page_shows_after_release(design, slider, stop, value):
    app = App(**COARSE, design=design)
    preview = app.at.session_state["preview"][1]
    frame, before = json.loads(preview.frame(slider, stop)), app.charts
    app.set(f"{preview.scales[slider].path}:slider", value)
    assert app.charts != before
    assert as_drawn(frame["figure"]) == as_drawn(json.loads(app.charts[0]))
    assert " ".join(frame["texts"].values()) in app.texts("markdown")
    assert frame["lowest_cap"] in [caption.value for caption in app.at.caption]


def test_a_frame_of_a_cap_too_low_says_so_as_the_page_does():
    app = App(**COARSE)
    lowest = app.texts("caption").partition("The lowest cap that works is ")[2].split()[0][:-1]
    preview = app.at.session_state["preview"][1]
    frame = json.loads(preview.frame(1, 49))
    assert frame["texts"] == {"error": app.set(f"{CAP}:slider", 0.05).texts("error")}
    assert f"would work is {lowest} USD" in frame["texts"]["error"]
    assert not app.set(f"{CAP}:typed", lowest).at.error
    with pytest.raises(IndexError):
        preview.frame(1, 200)


def test_a_kept_frame_is_not_shown_for_other_inputs():
    app = App(**COARSE)
    before = app.at.session_state["preview"][1].frame(0, 20)
    assert app.set(f"{RATE}:slider", 9.0).at.session_state["preview"][1].frame(0, 20) is before
    assert app.set(f"{CAP}:slider", 0.09).at.session_state["preview"][1].frame(0, 20) != before


def test_a_search_that_is_slow_to_repeat_has_no_frames():
    assert "preview" not in App(**COARSE, **{"search.algorithm": '"zoom"'}).at.session_state


def test_a_typed_value_moves_its_slider_and_one_at_fault_is_refused():
    app = App(**COARSE)
    app.set(f"{RATE}:typed", "8,1 %").set("pv.modules:typed", "100 to 9000")
    assert app.space.draft.value(RATE) == 0.081
    assert app.widget(f"{RATE}:slider").value == 8.1
    assert app.widget("pv.modules:slider").value == (100, 9000)
    sound = app.space.draft
    for path, text, remedy in (
        (RATE, "90", "Type a percentage from 0 to 50."),
        (RATE, "0.07", "Type 7 % or 0.07 %"),
        (RATE, "", "Type a number, such as 8.1."),
        (CAP, "-1", "Give a value above 0"),
        ("pv.modules", "9000", "Type both ends"),
        ("pv.modules", "0.5 to 9", "not a whole number"),
    ):
        assert remedy in app.set(f"{path}:typed", text).texts("error")
        assert app.space.draft is sound
    assert app.press("Undo").press("Undo").widget(f"{RATE}:typed").value == "11 %"


@pytest.fixture
def leads(monkeypatch):
    """For each lead that a page draws: whether it is provisional, and its design."""
    drawn, lead = [], results.lead

    def noted(study, design):
        drawn.append((results.is_provisional(), design))
        lead(study, design)

    monkeypatch.setattr(results, "lead", noted)
    return drawn


def test_a_village_is_repriced_first_and_settles_as_if_nothing_had_run_before(leads):
    app = App(**VILLAGE)
    app.set(f"{RATE}:slider", 20.0)
    app.space.set({"diesel.price_per_l": 2.5})
    app.go("design")
    assert [is_provisional for is_provisional, _ in leads] == [False, True, False, True, False]
    assert not app.at.get("progress")
    study, early = app.space.draft.study, leads[-2][1]
    simulated = front_engine(study).evaluate(early.sizes)
    assert early.lifetime_cost == pytest.approx(simulated.lifetime_cost, rel=1e-4)
    assert early.lifetime_cost != pytest.approx(leads[-3][1].lifetime_cost, rel=1e-3)

    settled = app.go("tradeoffs").charts, app.texts("markdown")
    trim_caches(0)
    fresh = App(**app.at.query_params)
    assert (fresh.charts, fresh.texts("markdown")) == settled


def test_designs_are_not_repriced_if_they_would_run_otherwise():
    study = App(**VILLAGE).space.draft.study
    result = front_engine(study).optimise()
    assert front_engine(changed(study, {CAP: 0.01})).repriced(result).knee is None
    for values in ({"load.growth_per_year": 0.11}, {"pv.modules": {"min": 0, "max": 9}}):
        assert front_engine(changed(study, values)).repriced(result) is None
