"""The front follows a slider that is still held."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow

_POINTS = "plot => plot._fullData.map(trace => [trace.name, [...trace.x], [...trace.y]])"


def test_a_drag_shows_the_page_to_come_and_adds_no_step_to_back(visit):
    user = visit('?example=kabalega&tariff.name="<b>Flat</b>"')
    page, before = user.page, user.answer.inner_text()
    steps = page.evaluate("history.length")
    box = user.slider("Tariff cap").locator("xpath=../..").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 14, y, steps=3)
    cap = user.slider("Tariff cap").get_attribute("aria-valuetext")
    expect(page.locator(".live-lead")).to_contain_text(f"Tariff cap, {cap} USD/kWh")
    expect(page.locator(".live-lead")).to_contain_text("<b>Flat</b>")
    sentence = page.locator(".live-lead .answer").inner_text()
    points = page.locator(".live-chart").evaluate(_POINTS)
    assert "tariff_cap" not in page.url
    expect(page.locator(".stTextInput [data-live]")).to_have_attribute("data-live", cap)

    page.mouse.up()
    page.mouse.move(0, 0)
    user.settle()
    expect(page.locator(".live-lead, .live-chart, [data-live]")).to_have_count(0)
    assert user.answer.inner_text().strip() == sentence != before.strip()
    assert page.locator(".st-key-front .js-plotly-plot").evaluate(_POINTS) == points
    assert f"tariff_cap_per_kwh={cap}" in page.url
    assert page.evaluate("history.length") == steps

    user.press("Undo")
    assert user.answer.inner_text() == before
    user.go("Design")
    page.go_back()
    expect(page.locator("h1")).to_have_text("Trade-offs")
