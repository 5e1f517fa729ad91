import re

import pytest
from playwright.sync_api import expect

from hybrid_core import load_study, optimise
from hybrid_core.reporting import words

pytestmark = pytest.mark.slow


def test_a_village_is_built_optimised_weighted_and_dispatched(visit):
    user = visit("load?example=onguati")
    before = user.answer.inner_text()
    user.type("Users", 60)
    user.press("Add a built-in type")
    user.page.get_by_test_id("stMenuButtonBody").get_by_text("Shop (7 kWh a day)").click()
    expect(user.page.get_by_test_id("stSelectbox").first.locator("input")).to_have_value(
        "6. Shop 2"
    )
    user.settle()
    user.type("Power (W)", 12)
    expect(user.answer).not_to_have_text(before)
    expect(user.main.locator(".legendtext", has_text="Shop 2").first).to_be_visible()
    expect(user.page.get_by_role("button", name="Fit the size ranges")).to_be_disabled()

    user.go("Trade-offs")
    knee = user.answer.inner_text()
    user.slider("Weight of LPSP").press("End")
    user.settle()
    expect(user.answer).not_to_have_text(knee)
    weighted = user.answer.inner_text()
    unmet = [re.search(r"([\d.]+) % of the demand|$", text)[1] or 0 for text in (weighted, knee)]
    assert float(unmet[0]) < float(unmet[1])

    user.go("Design")
    expect(user.answer).to_have_text(weighted)
    expect(user.main.locator(".legendtext").last).to_have_text("Demand")
    user.page.reload()
    expect(user.answer).to_have_text(weighted)


def test_two_browsers_optimise_at_once_and_each_gets_its_own_answer(visit):
    cases = {"onguati": 0.09, "gaita-selassie": 0.11}
    users = [visit(f"load?example={name}&finance.discount_rate={r}") for name, r in cases.items()]
    for user in users:
        link = user.page.get_by_test_id("stSidebarNav").get_by_role("link", name="Trade-offs")
        link.dispatch_event("click")
    for user, (name, rate) in zip(users, cases.items(), strict=True):
        study = load_study(name, {"finance.discount_rate": rate})
        expect(user.answer).to_have_text(
            words.headline(study, optimise(study).knee, "The knee is"), timeout=90_000
        )
        user.settle()
