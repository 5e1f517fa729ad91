"""Only a user's own act changes the study, however hurried the user and however busy the server."""

import random
import sys
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from hybrid_core import load_study
from hybrid_core.study.model import to_document
from tests.browser import driver

pytestmark = pytest.mark.slow


# A thread competes for the interpreter, as other visitors' searches do. Each run also starts late,
# and what it draws is sent late, so that the races are met on a fast machine too.
BUSY_SERVER = """
import asyncio, runpy, threading, time
from streamlit import runtime
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner.script_runner import ScriptRunner

def spin():
    while True:
        sum(range(100_000))
        time.sleep(0.004)

def start_late(runner, data, run=ScriptRunner._run_script):
    global send_at
    send_at = time.monotonic() + 0.9
    time.sleep(0.15)
    run(runner, data)

def send_late(session, flush=AppSession.flush_browser_queue):
    if time.monotonic() >= send_at:
        return flush(session)
    asyncio.get_running_loop().call_later(0.05, runtime.get_instance()._enqueued_some_message)
    return []

send_at, ScriptRunner._run_script, AppSession.flush_browser_queue = 0, start_late, send_late
threading.Thread(target=spin, daemon=True).start()
runpy.run_module("hybrid_core", run_name="__main__")
"""
HEAD, RATE = "Net head (m)", "Discount rate (fraction)"


@pytest.fixture(scope="module")
def busy_address(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("busy")
    with driver.dashboard(folder, (sys.executable, "-c", BUSY_SERVER)) as address:
        yield address
    assert "Traceback" not in (log := (folder / "server.log").read_text()), log


class Visitor(driver.Visitor):
    """This server is slow even to say that it has begun, so a page that is idle may be waiting."""

    unanswered = True

    def listen(self, socket):
        socket.on("framesent", lambda _: setattr(self, "unanswered", True))
        socket.on("framereceived", lambda _: setattr(self, "unanswered", False))

    def settle(self):
        for _ in range(100):
            self.page.wait_for_timeout(200)
            if not self.unanswered:
                break
        super().settle()


@pytest.fixture
def user(browser, busy_address):
    visitor = Visitor(browser, busy_address, "plant", wait=False)
    visitor.page.on("websocket", visitor.listen)
    visitor.box(HEAD).wait_for()
    visitor.settle()
    yield visitor
    visitor.context.close()


def link(user, title):
    return user.page.get_by_test_id("stSidebarNav").get_by_role("link", name=title)


def assert_study_is(user, folder, changes):
    """Kabalega with these changes and no others, in the saved file and in the address."""
    saved = load_study(user.download("Save study", folder))
    assert to_document(saved) == to_document(load_study("kabalega", changes))
    user.settle()
    stated = parse_qs(urlsplit(user.page.url).query)
    assert {k: float(v[0]) for k, v in stated.items() if k != "example"} == changes


def test_double_clicks_on_links_change_nothing(user, tmp_path):
    rng = random.Random(12)
    for title in ("Tariffs", "Site", "Plant and costs"):
        link(user, title).click()
        user.page.wait_for_timeout(rng.uniform(450, 750))  # the page is drawn, but not yet sent
        link(user, title).dblclick(delay=rng.uniform(10, 60))
        expect(user.page.locator("h1").first).to_have_text(title)
        user.settle()
        if title == "Tariffs":
            user.tab("Schedule")
    user.type(HEAD, 300)
    assert_study_is(user, tmp_path, {"hydro.net_head_m": 300})


def test_a_value_typed_without_enter_survives_a_change_of_page(user, tmp_path):
    rng, changes = random.Random(12), {}
    for label, path, value in (
        (HEAD, "hydro.net_head_m", 310),
        (RATE, "finance.discount_rate", 0.07),
    ):
        user.box(label).fill(str(value))
        link(user, "Site").click(delay=rng.uniform(40, 90))
        user.page.wait_for_timeout(rng.uniform(100, 400))
        user.go("Plant and costs")
        changes[path] = value
    assert_study_is(user, tmp_path, changes)


def test_save_holds_the_value_just_typed(user, tmp_path):
    for head_m in (301, 302, 303):
        user.box(HEAD).fill(str(head_m))
        assert_study_is(user, tmp_path, {"hydro.net_head_m": head_m})


def test_a_double_click_on_undo_takes_back_two_changes(user, tmp_path):
    for label, value in ((RATE, 0.07), (HEAD, 301), (HEAD, 302)):
        user.type(label, value)
    undo = user.page.get_by_role("button", name="Undo")
    undo.click()
    user.page.wait_for_timeout(500)
    undo.click()
    expect(user.box(HEAD)).to_have_value("337.5")
    assert_study_is(user, tmp_path, {"finance.discount_rate": 0.07})
