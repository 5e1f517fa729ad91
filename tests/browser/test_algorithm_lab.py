import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def test_three_algorithms_are_compared_then_a_front_is_pinned_and_a_bound_widened(visit):
    user = visit("algorithms")
    expect(user.answer).to_contain_text("of the exact front's hypervolume")
    user.press("MOGWO")
    user.press("MOEA/D")
    user.press("Compare")
    legend = user.main.locator(".js-plotly-plot").first.locator(".legendtext")
    expect(legend).to_have_text(["Exact front", "NSGA-II", "GDE3", "MOGWO"])
    assert 80 < float(user.table_row("MOGWO")[0]) < 100

    user.type("Generations", 2000)
    user.page.get_by_role("button", name="Compare").click()
    expect(user.main).to_contain_text("This search will take roughly")
    user.page.get_by_role("button", name="Start the search").click()
    user.press("Cancel")
    expect(user.answer).to_have_text("The comparison was cancelled.")

    user.tab("Move the bounds")
    expect(user.main).to_contain_text("The least LCOE is at the bottom of the range")
    user.press("Pin this front")
    user.slider("Modules").first.press("Home")
    expect(user.answer).to_contain_text("the least LCOE fell from 0.0816")
    expect(user.answer).not_to_contain_text("most energy")  # the other end stays put
    expect(user.main.locator(".legendtext").first).to_have_text("Pin 1")
    user.press("Reset the bounds")
    expect(user.answer).to_contain_text("The front is pinned")
    user.press("Undo last change")
    expect(user.answer).to_contain_text("the least LCOE fell")
