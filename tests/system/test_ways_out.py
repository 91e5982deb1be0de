"""The ways out of mistakes, in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.system.conftest import press

pytestmark = pytest.mark.slow

# A drawing with 287 for 278, a wrong photo, and a protocol of another batch that is being amended.
MUDDLED = """
from demo import pictures
from demo.gost32208 import WAGON
from lims.services.files import attach
from protocols.services.register import start_amendment
from specimens.services import correct_drawing

trial, manager = Trial(lab, LOCOMOTIVE, "1", language="en"), lab.people["manager"]
trial.measure()
model = trial.batch.product.get_standard().drawing
wrong = model.read(LOCOMOTIVE.drawing | {"outer_diameter_mm": 287})
correct_drawing(manager, trial.batch.revision, drawing=wrong, reason="Typed in")
attach(trial.technician, trial.specimens[1], files=[pictures.fracture()], caption="Payslip")
failed = Trial(lab, WAGON, "2", language="en")
failed.conditions()
failed.sizes(0, bar_diameter_mm="26.5")
failed.submit("Measured twice")
start_amendment(manager, failed.sign(), reason="The wrong protocol")
print(trial.campaign.get_absolute_url())
"""


def give_reason(page, reason):
    page.locator("[name=reason]").fill(reason)
    page.locator("main form .primary").click()


def test_a_muddle_is_put_right_from_the_pages(server, visit):
    campaign = server.found(MUDDLED)
    page = visit(server.start(), "manager")
    main, verdict = page.locator("main"), page.locator(".card-head.large")

    page.goto(campaign)
    expect(verdict).to_contain_text("Fail")
    press(page, "Cancel the campaign")
    expect(main).to_contain_text("A failed test cannot be cancelled")
    expect(page.locator("[name=reason]")).to_have_count(0)
    press(page, "Back")
    press(page, "А")
    press(page, "Correct a mistyped figure")
    page.locator("[name=outer_diameter_mm]").fill("278")
    give_reason(page, "287 was typed for 278")
    expect(main).to_contain_text("Correct a mistyped figure")
    page.goto(campaign)
    expect(verdict).to_contain_text("Incomplete")
    expect(main).not_to_contain_text("Calculating")

    press(page, "1-02")
    press(page, "Withdraw")
    give_reason(page, "The wrong file")
    expect(main).to_contain_text("Damaged or lost")
    expect(main).not_to_contain_text("Payslip")
    press(page, "Replace")
    page.locator("[name=replacement]").select_option(label="1-03")
    page.locator("[name=reason]").fill("Dropped from the crane")
    page.locator("main form .primary").dblclick()
    expect(main).to_contain_text("Specimen 1-02 was taken out of the test")

    page.goto("/campaigns/2/")
    press(page, "Abandon the amendment")
    give_reason(page, "Begun by mistake")
    expect(page.locator("h1")).to_contain_text("Protocol issued")
