"""A site on the grid: its prices, its files and its bill."""

import pytest

from tests.pages.apps import App

pytestmark = pytest.mark.slow

SITE = {"pv": None, "battery.capacity_kwh": 200, "ensemble.members": 2, "dispatch.years": 1}


@pytest.fixture
def app():
    app = App("site").set("origin", "grid-site")
    app.space.set(SITE)
    return app


def test_the_bill_leads_the_tariffs_and_follows_an_evening_price(app):
    assert app.go("tariffs").at.tabs[0].label == "The grid bill"
    assert "stays at" in app.texts("markdown")
    app.set("mains.evening_price_per_kwh", "dear")
    assert app.at.error
    app.set("mains.evening_price_per_kwh", "0.6")
    assert "bill falls" in app.texts("markdown")
    app.set("price_aware", False)
    assert "stays at" in app.texts("markdown")


def test_a_log_takes_the_place_of_random_outages(app):
    app.space.set({"mains.outages_per_year": 20})
    app.go("plant").upload("Or a log of the grid", "log.csv", b"1\n1\n0\n" * 2920)
    study = app.space.draft.study
    assert (study.files["mains"].name, study.components["mains"].outages_per_year) == ("log.csv", 0)
    assert "2,920 outages and 2,920 h off" in app.texts("caption")
    assert "Outages a year" not in [box.label for box in app.at.text_input]


def test_a_file_of_prices_takes_the_place_of_the_evening_price(app):
    app.space.set({"mains.evening_price_per_kwh": 0.4})
    prices = b"Price (USD/kWh)\n" + b"0.1\n0.3\n" * 4380
    app.go("plant").upload("Or a file of import prices", "prices.csv", prices)
    study = app.space.draft.study
    assert study.components["mains"].hourly_prices(study, "mains")[0].mean() == pytest.approx(0.2)
    assert "with a mean of 0.200" in app.texts("caption")
