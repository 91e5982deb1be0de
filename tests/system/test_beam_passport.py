"""A bolster beam in Chromium: from its defect, through the repair, to the batch's passport."""

import pytest
from playwright.sync_api import expect

from tests.protocols.documents import words_of
from tests.system.conftest import press, submit_and_sign
from tests.system.test_delivery_grid import sign

pytestmark = pytest.mark.slow

OPENED = """
from demo.gost34769 import LONG_CRACK, Acceptance

batch = Acceptance(lab, "1", 2, "en")
batch.find(batch.specimens[1], LONG_CRACK)
batch.finish()
print(batch.campaign.get_absolute_url())
"""


def answer(page, **answers):
    """Each waits until its field is shown."""
    for name, text in answers.items():
        field = page.locator(f"[name={name}]")
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(text)
        else:
            field.fill(text)


def test_a_defect_is_advised_on_and_repaired_and_its_beam_gets_a_passport(server, visit):
    campaign = server.found(OPENED)
    page = visit(server.start(), "technician")
    page.goto(campaign)
    press(page, "Add")
    advice = page.locator("#live-result")
    expect(page.locator("[data-asked]:visible")).to_have_count(1)

    answer(page, kind="hot_crack", length_mm="51")
    expect(advice).to_contain_text("Reject the beam")
    expect(page.locator("[name=cut_mm]")).to_be_hidden()
    answer(page, length_mm="30", surface="outer", zone="a", stage="before", side="left")
    answer(page, cut_mm="50", cut_depth_mm="8,1", wall_mm="24")
    expect(advice).to_contain_text("Reject the beam")
    expect(advice).to_contain_text("4.3.16.2")
    answer(page, cut_depth_mm="8", weld_cm3="15", is_repaired="no")
    expect(advice).to_contain_text("Weld before the heat treatment")
    page.get_by_label("Sizes measured with").select_option(label="Штангенциркуль (ИЛ-006)")
    press(page, "Save")
    press(page, "Complete: defects, 1-01")
    answer(page, is_repaired="yes", welder_stamp="W-4", weld_is_sound="yes", is_heat_treated="yes")
    answer(page, ndt_is_repeated="yes")
    expect(advice.locator(".card-head").first).to_contain_text("Pass")
    press(page, "Save")
    expect(page.locator(".notice.success")).to_be_visible()
    press(page, "Submit for review")
    submit_and_sign(page)

    manager = visit(server, "manager")
    manager.goto(page.url)
    sign(manager)
    press(manager, "Decide on the batch")
    manager.get_by_label("Accept").check()
    press(manager, "Record the decision")
    expect(manager.locator(".documents").first).to_contain_text("Being signed")
    manager.get_by_role("link", name="Passport").first.click()
    sign(manager)

    words = words_of(manager.request.get(f"{manager.url}pdf/").body())
    assert "heat П-71 1-01" in words
    assert "1-02" not in words
    assert "Traceback" not in server.output
