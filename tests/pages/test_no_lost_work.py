"""Nothing that a visitor has entered is lost to a switch, an upload, an Undo or a fault."""

import random

import pytest

from hybrid_core import load_study
from hybrid_core.dashboard import frame, links, unfinished
from hybrid_core.dashboard.cascade.solving import Solves
from hybrid_core.dashboard.draft import built_in
from hybrid_core.dashboard.lab.state import BOUNDS, VIEW
from hybrid_core.dashboard.workspace import Workspace
from hybrid_core.study.scenarios import scenario_study, snapshot
from tests.pages.apps import App
from tests.support import clear_sky

pytestmark = pytest.mark.slow


RATE, CAP, HEAD = "finance.discount_rate", "finance.tariff_cap_per_kwh", "hydro.net_head_m"
PICK = {"hydro.units": 3.0, "hydro.unit_flow_m3s": 1.5, "pv.modules": 20000.0}


def rates(app):
    study = app.space.draft.study
    return {s.name: scenario_study(study, s.name).finance.discount_rate for s in study.scenarios}


def with_scenarios(named_rates):
    app = App()
    kept = [snapshot(load_study("kabalega", {RATE: r}), name) for name, r in named_rates.items()]
    app.space.set({"scenario": kept})
    return app.go("scenarios")


def keep(app, name):
    app.widget("scenario_name").set_value(name)
    return app.press("Keep")


def click(app, key):
    app.widget(key).click()
    return app.run()


def test_a_widget_starts_at_the_studys_value_without_being_told():
    """A message that sets it afterwards can be lost with an interrupted run."""
    app = App("plant")
    box = app.widget(HEAD).proto
    assert (box.default, box.set_value) == ("337.5", False)
    turbine = app.widget("hydro.turbine").proto
    assert turbine.options[turbine.default] == "Pelton"
    slider = app.go("tradeoffs").widget(f"{RATE}:slider").proto
    assert (list(slider.default), slider.set_value) == ([11.0], False)


def test_keep_without_a_name_overwrites_nothing():
    app = keep(with_scenarios({"Scenario 2": 0.05}), "")
    assert sorted(rates(app).values()) == [0.05, 0.11]


def test_every_use_keeps_the_present_inputs():
    app = click(with_scenarios({"Cheap": 0.05}), "use:Cheap")
    app.space.set({RATE: 0.07})
    click(app.run(), "use:Cheap")
    assert rates(app) == {"Cheap": 0.05, "Before Cheap": 0.11, "Before Cheap (2)": 0.07}


def test_at_twelve_scenarios_one_can_be_replaced_and_none_is_lost():
    twelve = {f"S{n}": n / 200 for n in range(1, 13)}
    app = click(with_scenarios(twelve), "use:S1")
    assert app.space.draft.value(RATE) == 0.11
    assert "would be lost" in app.texts("warning")
    assert "not kept" in keep(app, "Another").texts("warning")
    assert rates(app) == twelve
    assert rates(keep(app, "S3")) == twelve | {"S3": 0.11}
    assert click(app, "use:S1").space.draft.value(RATE) == 0.005


def test_the_village_comes_back_from_a_typical_day_and_from_a_file():
    app = App("load", example="onguati").set("load.users[1].count", 150)
    users = app.space.draft.value("load.users")
    connections = sum(user["count"] for user in users)
    app.press("Enter a typical day instead")
    assert app.space.draft.study.retail.connections == connections
    app.set("load.daily_kw", " ".join(["7"] * 24)).press("Build it from users instead")
    assert app.space.draft.value("load.users") == users

    day = "time,load_kw\n" + "".join(f"{hour:02}:00,{5 + hour}\n" for hour in range(24))
    assert "load" in app.upload("Load file", "day.csv", day.encode()).space.draft.files
    assert app.space.draft.study.retail.connections == connections
    assert click(app, "remove:load.file").space.draft.value("load.users") == users
    assert app.press("Enter a typical day instead").space.draft.value("load.daily_kw") == [7] * 24


def test_a_cap_and_a_range_come_back_when_switched_back():
    app = App(**{CAP: "0.1234"}).set(f"{CAP}:on", False)
    assert app.space.draft.value(CAP) is None
    assert app.set(f"{CAP}:on", True).space.draft.value(CAP) == 0.1234
    app.go("plant").set("hydro.units:mode", "fixed").set("hydro.units:mode", "range")
    assert app.space.draft.value("hydro.units") == {"min": 2, "max": 4}


def test_a_click_keeps_the_edit_that_it_completes():
    app = App("load", example="onguati")
    app.widget("load.users[1].count").set_value("77")
    app.press("Add other")
    assert app.space.draft.value("load.users[1].count") == 77


def test_a_weather_file_leaves_a_typed_altitude_and_zone_and_gives_the_means_back():
    sky = clear_sky((1, 30))
    head = "Source,Latitude,Longitude,Time Zone,Elevation\nNSRDB,1,30,0,500\n"
    head += "Year,Month,Day,Hour,Minute,GHI,Temperature\n"
    ghi = sky[next(name for name in sky if "ghi" in name.lower())]
    rows = "".join(f"{t.year},{t.month},{t.day},{t.hour},30,{g:.0f},20\n" for t, g in ghi.items())
    app = App("site").set("site.altitude_m", 1234).set("site.utc_offset_h", 2)
    app.set("weather.monthly_ghi_kwh_m2_day", " ".join(["5.5"] * 12))
    site = app.upload("Weather file", "sun.csv", (head + rows).encode()).space.draft.study.site
    assert (site.longitude, site.altitude_m, site.utc_offset_h) == (30, 1234, 2)
    means = click(app, "remove:weather.file").space.draft.value("weather.monthly_ghi_kwh_m2_day")
    assert means == [5.5] * 12


@pytest.mark.parametrize(
    "act",
    [
        lambda space: space.open(built_in("yeripao")),
        lambda space: space.set({"pv.modules": {"min": 0, "max": 100}}),
    ],
)
def test_undo_brings_a_picked_design_back(act):
    app = App()
    app.space.select("picked", PICK)
    act(app.space)
    assert app.run().space.role == "knee"
    assert (app.press("Undo").space.role, app.space.picked) == ("picked", PICK)


def test_undo_leaves_a_design_that_was_picked_after_the_change():
    space = Workspace(built_in("kabalega"))
    space.set({RATE: 0.07})
    space.select("picked", PICK)
    space.undo()
    assert (space.draft.value(RATE), space.role, space.picked) == (0.11, "picked", PICK)


def test_one_undo_ends_an_exercise_however_long():
    space = Workspace(built_in("yeripao"))
    space.set({RATE: 0.03})
    own = space.draft
    space.open_exercise(built_in("kabalega"))
    for modules in range(30_000, 30_040):
        space.set({"pv.modules.max": modules})
    space.undo_one()
    assert space.draft.value("pv.modules.max") == 30_038
    space.open_exercise(built_in("kabalega"))
    space.undo()
    assert space.draft is own


def test_work_on_another_page_ends_the_exercise_and_is_undone_step_by_step():
    space = Workspace(built_in("yeripao"))
    space.open_exercise(built_in("kabalega"))
    space.page = "plant"
    space.set({HEAD: 100})
    space.set({HEAD: 200})
    assert not space.notices
    space.undo()
    assert space.draft.value(HEAD) == 100


def test_while_a_field_is_in_error_the_link_and_the_file_hold_the_other_edits(tmp_path):
    app = App("plant").set(HEAD, "high").set(RATE, 0.07).set("hydro.capex_per_kw", 2000)
    assert "leaves out the change to Net head" in app.texts("caption")
    assert "holds every change" not in app.texts("caption")
    (tmp_path / "saved.zip").write_bytes(frame._packed(app.space, Solves()))
    for study in (load_study(tmp_path / "saved.zip"), App(**app.at.query_params).space.draft.study):
        hydro = study.components["hydro"]
        assert study.finance.discount_rate == 0.07
        assert (hydro.net_head_m, hydro.capex_per_kw) == (337.5, 2000)
    assert "holds every change" in app.set(HEAD, 300).texts("caption")


@pytest.mark.parametrize("seed", range(5))
def test_the_link_holds_the_last_good_value_of_every_field(seed):
    rng, space = random.Random(seed), Workspace(built_in("kabalega"))
    paths = [HEAD, "hydro.capex_per_kw", "pv.capex_per_kw", "site.altitude_m", "pv.module_w"]
    good = {path: space.draft.value(path) for path in paths}
    for _ in range(20):
        path, value = rng.choice(paths), rng.choice([rng.randint(100, 500), "wrong"])
        space.set({path: value})
        good |= {} if value == "wrong" else {path: value}
        linked, _ = links.from_link(links.to_link(space.draft.sound))
        assert {path: linked.value(path) for path in paths} == good
        assert set(unfinished.changes(space.draft)) == {
            p for p in paths if space.draft.value(p) == "wrong"
        }


def test_a_bound_dragged_shut_keeps_its_slider():
    app = App().set("pv.modules:slider", (0, 0))
    assert app.space.draft.value("pv.modules") == {"min": 0, "max": 0}
    reloaded = App(**app.at.query_params).set("pv.modules:slider", (0, 20_000))
    assert reloaded.space.draft.value("pv.modules") == {"min": 0, "max": 20_000}

    app.set("hydro.units:slider", (0, 0)).set("hydro.unit_flow_m3s:slider", (1.0, 1.0))
    app.go("algorithms").set("hydro.units:slider", (0, 3)).tab(VIEW, BOUNDS)
    assert app.widget("hydro.units:slider").value == (0, 3)


def test_no_grades_are_shown_under_settings_that_they_are_not_of():
    app = App("algorithms")
    assert app.at.table
    assert not app.set("lab.repeats", 3).at.table
    assert "settings have changed" in app.texts("markdown")
    assert app.press("Compare").at.table


def test_a_very_long_search_waits_to_be_started(monkeypatch):
    monkeypatch.setattr("hybrid_core.engines.duration.search_seconds", lambda *_: 3 * 3600)
    app = App(**{HEAD: "123.456"})
    assert "roughly 3 hours" in app.texts("warning")
    assert not app.charts
    assert app.press("Start the search").charts


def test_a_bound_between_two_steps_is_a_stop_of_its_slider():
    app = App(**{"pv.modules": "{min = 11364, max = 60000}"})
    assert "11364" in app.widget("pv.modules:slider").options
    app.set("pv.modules:slider", (11_364, 12_000))
    assert app.space.draft.value("pv.modules") == {"min": 11_364, "max": 12_000}
    assert app.widget("pv.modules:slider").value == (11_364, 12_000)
