import numpy as np
import pandas as pd
import pytest

from hybrid_core.dashboard import links
from hybrid_core.study.component import KINDS
from tests.pages.apps import App

pytestmark = pytest.mark.slow


QUICK = {"ensemble.members": 2, "dispatch.years": 1, "finance.lifetime_years": 6}
ALONE = dict.fromkeys(("wind", "supercapacitor", "gasifier", "fuel_cell"))
STUDIES = {
    "gaita-selassie": ("gaita-selassie", {}),
    "five objectives": ("onguati", {"fuel_cell": None, "finance.currency": "<i>$"}),
    "hydrogen and a weak grid": (
        "onguati",
        ALONE
        | {
            "fuel_cell.rated_kw": 3,
            "electrolyser": {"rated_kw": 5, "tank_kg": 20},
            "pv.modules": 30,
        }
        | {"mains": {"rated_kw": 2, "exports": True, "outages_per_year": 50}, "retail": None}
        | {"dispatch.step_minutes": 30, "search.objectives": ["co2"], "battery.capacity_kwh": 9},
    ),
    "diesel alone": (
        "onguati",
        ALONE | dict.fromkeys(("pv", "battery", "weather", "site")) | {"diesel.rated_kw": 20},
    ),
}


def opened(origin, values):
    app = App("site").set("origin", origin)
    app.space.set(QUICK | values)
    return app.run()


def every_view(app):
    for page in app.tour(ranking="mains" in app.space.draft.document):
        yield page
        for label in [tab.label for tab in app.go(page).at.tabs]:
            yield app.tab(f"{page}_view", label) and label
    yield "the last"


@pytest.mark.parametrize("name", STUDIES)
def test_every_page_and_tab_shows_every_kind_of_village(name):
    app = opened(*STUDIES[name])
    assert {"load", "systems"} <= set(app.pages)
    for view in every_view(app):
        assert not app.at.error, (view, app.texts("error"))


@pytest.mark.parametrize(
    "values",
    [
        {"finance.tariff_cap_per_kwh": 0.001},
        {"pv.modules": 0},
        {"pv.modules": 1, "limits.max_lpsp": 0},
        {"load.users[1].appliances[1].use": "never"},
    ],
    ids=["capped out", "no energy", "unreliable", "faulty"],
)
def test_a_hopeless_village_gives_words_and_never_a_crash(values):
    app = opened("onguati", ALONE | values)
    assert list(every_view(app))
    assert app.go("tradeoffs").at.error


def test_yeripao_is_given_a_village_and_gives_it_up():
    app = App("site").set("origin", "yeripao")
    assert "load" not in app.pages
    app.press("Give it a village to serve").go("tradeoffs")
    assert "it serves" in app.texts("markdown")
    # The village peaks near 40 kW, which takes 0.04 m³/s at this head: smaller must be allowed.
    assert app.space.draft.study.sizes["hydro.unit_flow_m3s"].low < 0.01
    assert links.from_link(links.to_link(app.space.draft))[0].study == app.space.draft.study
    app.go("load").press("Remove the load, and export")
    assert list(app.space.draft.study.components) == ["hydro", "pv"]
    assert "it delivers" in app.go("tradeoffs").texts("markdown")


def test_every_technology_can_be_added_with_a_button():
    app = App("site").set("origin", "yeripao").press("Give it a village to serve").go("plant")
    for kind in ("wind", "inverter", "pumped hydro", "headpond", "fuel cell", "electrolyser"):
        app.press(f"Add {'PV ' * (kind == 'inverter')}{kind}")
    app.press("Add biomass gasifier").press("Add grid supply")
    assert not app.space.draft.faults
    assert set(app.space.draft.study.components) <= set(KINDS)
    app.widget("remove:fuel_cell").click()
    assert "electrolyser" not in app.run().space.draft.study.components


def test_a_weight_ranks_again_without_a_new_search():
    app = opened("onguati", ALONE).go("tradeoffs")
    before = app.texts("markdown")
    for name in ("lcoe", "wasted", "co2"):
        app.set(f"weights.{name}:slider", 0.0)
    assert app.space.role == "weighted"
    assert before != app.texts("markdown")
    assert app.set("front_view", "all").charts


def test_a_load_file_takes_the_users_place_and_gives_it_back():
    times = pd.date_range("2019", periods=8760, freq="h")
    table = pd.DataFrame({"time": times, "load_kw": np.tile([1.0, 3.0], 4380)})
    app = opened("onguati", ALONE).go("load")
    app.upload("Load file", "meter.csv", table.to_csv(index=False).encode())
    assert "This load takes 48.0 kWh a day" in app.texts("markdown")
    app.widget("remove:load.file").click()
    assert app.run().space.draft.study.load.users[0].count == 29


def test_another_load_gets_its_own_ranges_and_not_the_examples_facts():
    app = App("load", example="onguati")
    table = pd.DataFrame({"time": pd.date_range("2019", periods=8760, freq="h"), "load_kw": 100.0})
    study = app.upload(
        "Load file", "town.csv", table.to_csv(index=False).encode()
    ).space.draft.study
    assert study.sizes["gasifier.rated_kw"].high > 100
    assert (study.name, study.notes.summary) == ("My site", "")
    assert "of its values are still those of Onguati" in app.texts("warning")
    assert app.press("Undo").space.draft.study.name == "Onguati"


def test_the_notice_of_an_own_site_stands_once_and_follows_the_edits():
    table = pd.DataFrame({"time": pd.date_range("2019", periods=8760, freq="h"), "load_kw": 100.0})
    file = ("Load file", "town.csv", table.to_csv(index=False).encode())
    app = App("load", example="onguati").upload(*file)
    app.widget("remove:load.file").click()
    assert app.run().upload(*file).texts("warning").count("your own site") == 1
    before = app.texts("warning")
    app.space.set({"site.latitude": -18.0})
    assert app.run().texts("warning") != before


def test_the_button_enters_the_grant_that_meets_the_cap():
    app = opened("onguati", ALONE | {"pv.modules": 30, "battery.capacity_kwh": 40}).go("tariffs")
    (label,) = (b.label for b in app.at.button if b.label.startswith("Enter a grant of"))
    assert "Every class is within the cap" in app.press(label).texts("markdown")
    assert label not in [button.label for button in app.at.button]
    assert "The accounts are the whole business's" in app.go("finance").texts("caption")


def test_the_demand_tab_says_what_a_fixed_design_risks():
    sizes = {"pv.modules": 30, "battery.capacity_kwh": 40}
    app = opened("onguati", ALONE | sizes)
    app.at.session_state.risks = "Low and high demand"
    assert "If demand is low, this design has a retail" in app.go("uncertainty").texts("markdown")


def test_a_new_user_type_is_the_one_whose_appliances_are_shown():
    app = opened("onguati", ALONE).go("load").press("Add other")
    assert app.at.session_state.user_type == "load.users[6].appliances"


def test_a_link_to_a_users_appliances_shows_them_with_one_origin():
    app = App("load", example="onguati", field="load.users[3].appliances")
    assert app.widget("shown_type").value == "3. Clinic"
    assert "field" not in app.at.query_params
    app.set("load.users[3].appliances[1].power_w", 77)
    assert app.space.draft.origin_of("load.users[3].appliances[1].power_w") is None
    assert [mark.proto.body.count(">entered<") for mark in app.at.get("html")].count(1) == 1


def test_a_link_opens_the_tab_of_its_field_and_a_fault_that_stops_two_parts_shows_once():
    app = App("load", example="onguati")
    app.space.set({"retail.network_km": "far"})
    app.at.query_params["field"] = "tariff.price_per_kwh"
    assert app.go("tariffs").at.session_state["tariffs_view"] == "The plant's price"
    assert len(app.tab("tariffs_view", "Tornado").at.error) == 1
