"""An example that becomes a user's own study leaves nothing behind unmarked."""

import pandas as pd
import pytest

from hybrid_core.dashboard import links
from hybrid_core.dashboard.draft import Draft, built_in
from hybrid_core.reporting.borrowed import rests_on
from hybrid_core.study.examples import example_paths
from hybrid_core.study.files import DataFile
from hybrid_core.study.leaves import leaves, without_rows
from hybrid_core.study.load import unpack
from hybrid_core.study.origins import DEFAULT, unmarked
from hybrid_core.study.parse import editable
from hybrid_core.study.save import pack
from hybrid_core.study.scenario import names_data
from tests.pages.apps import App
from tests.support import clear_sky, flow_csv, river_flows

pytestmark = pytest.mark.slow

HOURS = pd.date_range("2019", periods=8760, freq="h")


def load_csv(kw):
    return pd.DataFrame({"time": HOURS, "load_kw": kw}).to_csv(index=False).encode()


def type_months(app):
    if "river" in app.space.draft.files:
        app.widget("remove:river.file").click()
        app.run()
    app.set("river:way", "monthly_flow_m3s").set("river.monthly_flow_m3s:Jan", "310 " * 11 + "200")


def upload_and_remove(app):
    app.upload("River", "q.csv", flow_csv(70 * river_flows(3))).widget("remove:river.file").click()


def remove_user(app):
    app.widget("remove:load.users[2]").click()


def remove_dam(app):
    app.widget("remove:reservoir[1]").click()


WAYS = {
    # The table or field that the way needs, its page, and what the user does there.
    "position": ("site.latitude", "site", lambda app: app.set("site.latitude", "27.7 N, 85.3 E")),
    "river file": (
        "river",
        "site",
        lambda a: a.upload("River", "q.csv", flow_csv(70 * river_flows(3))),
    ),
    "typed river": ("river", "site", type_months),
    "file and back": ("river", "site", upload_and_remove),
    "village": ("hydro", "site", lambda app: app.press("Give it a village to serve")),
    "load file": ("load", "load", lambda app: app.upload("Load file", "l.csv", load_csv(77.0))),
    "households": ("load.users", "load", lambda app: app.set("load.users[1].count", 151)),
    "fewer users": ("load.users", "load", remove_user),
    "typical day": ("load.users", "load", lambda app: app.press("Enter a typical day instead")),
    "typed day": ("load.daily_kw", "load", lambda app: app.set("load.daily_kw", "7.7 " * 24)),
    "no load": ("load", "load", lambda app: app.press("Remove the load, and export")),
    "dam": ("reservoir", "reservoirs", lambda a: a.set("reservoir[2].max_discharge_m3s", 777)),
    "fewer dams": ("reservoir", "reservoirs", remove_dam),
}
CASES = [
    (example, way)
    for example in example_paths()
    for way, (needs, _, _) in WAYS.items()
    if built_in(example).value(needs) is not None
]


def unmarked_leftovers(draft, example):
    """The example's own values that the draft still has, and does not show as the example's."""
    stated = {
        (without_rows(leaf.path), str(leaf.value))
        for leaf in leaves(built_in(example).document)
        if unmarked(leaf) != DEFAULT
    }
    return [
        leaf.path
        for leaf in leaves(draft.document)
        if (without_rows(leaf.path), str(leaf.value)) in stated
        and draft.origins[leaf.path].is_confirmed
        and leaf.name != "count"  # a user may well type a count that another type has
    ]


def assert_same_origins(kept, draft):
    paths = [path for path in kept.origins if not names_data(path)]
    assert {p: kept.origins[p] for p in paths} == {p: draft.origins.get(p, DEFAULT) for p in paths}


def saved_and_opened(draft):
    document, files = unpack(DataFile("study.zip", pack(draft.study)))
    return Draft(editable(document, files), files)


@pytest.mark.parametrize(("example", "way"), CASES)
def test_no_value_of_an_example_is_left_that_is_not_shown_as_its(example, way, monkeypatch):
    monkeypatch.setattr("hybrid_core.dashboard.show.chart", lambda *_, **__: None)
    _, page, act = WAYS[way]
    app = App(page, example=example)
    act(app)
    draft, began = app.run().space.draft, built_in(example).study
    assert draft.study.name != began.name and not draft.is_example
    assert not (draft.study.notes.summary or draft.study.scenarios or draft.study.metered)
    assert draft.study.grid.export_limit_kw is None
    linked, notices = links.from_link(links.to_link(draft))
    for kept in (draft, saved_and_opened(draft), linked):
        assert not unmarked_leftovers(kept, example)
        assert any(origin.kind == "leftover" for origin in kept.origins.values())
    assert_same_origins(saved_and_opened(draft), draft)
    if not notices:  # a link cannot carry an upload
        assert_same_origins(linked, draft)


def test_a_weather_file_that_moves_the_site_makes_it_another():
    head = b"Latitude (decimal degrees): 45\nLongitude (decimal degrees): 8\n"
    draft = App("site").upload("Weather", "w.csv", head + clear_sky().to_csv().encode()).space.draft
    assert draft.origins["site.latitude"][:2] == ("file", "w.csv")
    assert rests_on(draft.document) == "the Kabalega example's river, head and price"


def test_a_price_file_keeps_its_own_mean():
    app = App("market", example="cascade").set("market.scheme", "spot")
    prices = pd.DataFrame({"time": HOURS, "price (USD/MWh)": 200.0}).to_csv(index=False).encode()
    assert app.upload("Spot price", "p.csv", prices).space.draft.study.price.mean_per_mwh is None


def test_added_hydro_is_on_a_stand_in_river_and_head_until_they_are_entered():
    app = App("plant", example="village").press("Add hydro")
    assert rests_on(app.space.draft.document, ["river", "head"]) == "a stand-in river and head"
    app.set("hydro.net_head_m", 31)
    assert rests_on(app.space.draft.document, ["river", "head"]) == "a stand-in river"
    app.widget("remove:hydro").click()
    assert app.run().space.draft.study.river is None


def test_ranges_follow_each_new_load_file():
    app = App("load", example="onguati").upload("Load file", "a.csv", load_csv(100.0))
    first = app.space.draft.study.sizes["battery.capacity_kwh"].high
    app.upload("Load file", "b.csv", load_csv(1000.0))
    assert app.space.draft.study.sizes["battery.capacity_kwh"].high == 10 * first


def test_the_same_start_can_be_chosen_twice():
    app = App("new").press("A village").go("site").set("name", "Ours")
    assert app.widget("origin").value is None
    assert app.set("origin", "village").space.draft.study.name == "My village"


def test_a_currency_waits_for_its_rate_and_offers_to_convert_what_was_entered():
    app = App("plant", example="village").set("diesel.price_per_l", 1.5)
    app.set("finance.currency", "KES")
    assert app.space.draft.study.finance.currency == "USD" and "rate" in app.texts("warning")
    parts = app.set("finance.per_usd", 130).space.draft.study.components
    assert (parts["diesel"].capex_per_kw, parts["diesel"].price_per_l) == (650 * 130, 1.5)
    assert app.press("Convert that too").space.draft.value("diesel.price_per_l") == 195
    assert app.set("cost_level", "high").space.draft.value("diesel.capex_per_kw") == 880 * 130
    assert app.press("Add wind").space.draft.value("wind.capex_per_kw") == 2500 * 130
    linked = links.from_link(links.to_link(draft := app.space.draft))[0]
    assert linked.study == draft.study
    assert_same_origins(linked, draft)
    assert app.set("finance.currency", "USD").space.draft.value("diesel.capex_per_kw") == 880


def test_a_value_is_confirmed_or_changed_among_the_assumptions():
    app = App("assumptions", example="plant", **{"search.grid_steps": "8"})
    app.widget("confirm:hydro.net_head_m").click()
    app.run().set("finance.discount_rate", 0.1)
    keys = {button.key for button in app.at.button}
    assert "confirm:site.latitude" in keys
    assert not {"confirm:hydro.net_head_m", "confirm:finance.discount_rate"} & keys
    assert links.from_link(links.to_link(app.space.draft))[0].is_entered("hydro.net_head_m")


def test_no_metered_plant_is_made_up():
    app = App("uncertainty", example="plant", **{"search.grid_steps": "8"})
    app.tab("uncertainty_view", "Metered output")
    for name, text in (("capacity_kw", "900"), ("years", "2021 2022")):
        app.at.session_state["uncertainty_view"] = "Metered output"
        assert app.set(f"new:{name}", text).space.draft.study.metered is None
    app.at.session_state["uncertainty_view"] = "Metered output"
    assert app.set("new:energy_mwh", "4100 3900").space.draft.study.metered.years == (2021, 2022)


def test_a_large_dam_is_not_capped_by_the_examples_line():
    larger = {"reservoir[2].max_discharge_m3s": 1000.0, "reservoir[2].rated_kw": 465_000.0}
    assert built_in("cascade").changed(larger).study.grid.export_limit_kw is None
    entered = built_in("cascade").changed({"grid.export_limit_kw": 200_000.0})
    assert entered.changed(larger).study.grid.export_limit_kw == 200_000
