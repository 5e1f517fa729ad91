"""A link to a field ends in that field's box."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def test_a_faults_link_opens_the_fold_of_its_field_and_scrolls_to_it(visit):
    user = visit("plant?example=kabalega")
    user.page.get_by_text("More options").last.click()
    user.type("Albedo (fraction)", "white")
    user.go("Site")
    user.main.get_by_role("link", name="Plant and costs").first.click()
    expect(user.box("Albedo (fraction)")).to_be_focused()
    expect(user.box("Albedo (fraction)")).to_be_in_viewport()
    user.settle()
    assert "field=" not in user.page.url
