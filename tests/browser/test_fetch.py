"""The fetch buttons, on a server that asks a loopback stand-in."""

import sys

import pytest
from playwright.sync_api import expect

from tests.browser import driver
from tests.inputs.stand_in import HANG, addresses, serving

pytestmark = pytest.mark.slow


BUTTONS = {"PVGIS": "pvgis", "NASA POWER": "nasa-power"}
TIMEOUT_S = 5


@pytest.fixture
def stand_in():
    with serving() as state:
        yield state


@pytest.fixture
def user(browser, stand_in, tmp_path, monkeypatch):
    # The addresses are set in the server's own code: no option or variable can move them.
    values = addresses(stand_in.origin) | {"PAUSES_S": (0, 0), "TIMEOUT_S": TIMEOUT_S}
    script = (
        f"from hybrid_core.inputs import fetch; vars(fetch).update({values!r}); "
        "from hybrid_core.cli import main; main()"
    )
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("https_proxy", stand_in.origin)  # a stray request would end here too
    with driver.dashboard(tmp_path, (sys.executable, "-c", script)) as address:
        link = f"site?example=kabalega&PVGIS_URL={stand_in.origin}/chosen/&url={stand_in.origin}"
        visitor = driver.Visitor(browser, address, link)
        yield visitor
        visitor.context.close()
    assert "Traceback" not in (tmp_path / "server.log").read_text()


def test_both_buttons_meet_a_rate_limit_an_outage_a_time_out_and_success(user, stand_in):
    for button, service in BUTTONS.items():
        for faults, message in (
            ([(429, "")] * 3, "has had too many requests"),
            ([(503, "<html>Down</html>")] * 3, "is down or overloaded"),
            ([HANG], f"did not answer within {TIMEOUT_S} seconds"),
        ):
            stand_in.faults = faults
            user.press(button)
            expect(user.main).to_contain_text(f"{button} {message}")
            expect(user.main).not_to_contain_text(f"{service}_")
            assert not stand_in.faults

        stand_in.faults = [(429, "", ("Retry-After", "1"))]
        user.press(button)
        expect(user.main).to_contain_text(f"{service}_1.545_31.111.csv")
        expect(user.main).not_to_contain_text("did not answer")
    assert [path for path, _ in stand_in.asked] == ["/pvgis/tmy"] * 9 + ["/power"] * 9


def test_modelled_flow_shows_its_terms_and_the_neighbours_before_one_is_taken(user, stand_in):
    user.page.get_by_text("Fetch modelled flow").click()
    expect(user.main).to_contain_text("non-commercial use only")
    assert not stand_in.asked
    user.press("Look for rivers here")
    user.page.locator(".st-key-cell-11 button").click()
    expect(user.main).to_contain_text("glofas_1.525_31.075.csv")
    expect(user.answer).to_contain_text("a mean flow of 40")
    expect(user.main).to_contain_text("Hydrograph (synthetic)")
    assert [path for path, _ in stand_in.asked] == ["/flood"] * 2
