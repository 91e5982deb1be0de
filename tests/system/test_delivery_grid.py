"""A delivery inspection in Chromium and in Chinese: one grid from the keypad, then signatures."""

import subprocess

import pytest
from playwright.sync_api import expect

from tests.system.conftest import key_in, press, submit_and_sign

pytestmark = pytest.mark.slow

# Another batch of the heat has been tested, so this one needs only its own springs.
OPENED = """
from demo.tbt2211 import WAGON, Inspection

Inspection(lab, WAGON, "1", heat="H7").test_the_rest()
second = Inspection(lab, WAGON, "2", size=60, heat="h7")
for step in ("conditions", "roughness", "magnetic", "process"):
    second.test(step)
print(second.campaign.get_absolute_url())
"""
DRAWN = """
from django.urls import reverse
from demo.tbt2211 import WAGON

print(reverse("specimens:new_revision", args=[WAGON.product(lab).pk]))
"""
# The reference height, two more heights 40 mm apart for 430 N/mm, and both ends.
SOUND = ("320", "340", "300", "4", "4,5")


def sign(page):
    page.locator("[name=password]").fill("demo")
    page.keyboard.press("Enter")
    expect(page.locator(".notice.success")).to_be_visible()


def test_a_delivery_is_typed_into_one_grid_and_signed(server, visit, tmp_path):
    campaign = server.found(OPENED)
    page = visit(server.start(), "technician")
    page.goto(campaign)
    expect(page.get_by_text("Result of the same heat: Batch 1")).to_have_count(5)
    press(page, "Enter: springs")
    verdicts, heights = page.locator("[data-badge]"), page.locator("[name$='.height_mm']")
    expect(heights.first).to_be_focused()
    expect(verdicts).to_have_text([""] * 4)

    # 323.2 mm is 1 % over the reference height. One key answers a question for every spring.
    key_in(page, "323.2", "343.2", "303.2", *SOUND[3:])
    # An Enter after it, out of habit, skips no cell.
    page.keyboard.type("**\n")
    key_in(page, "323.3", *SOUND[1:], *SOUND, *SOUND[:-1])
    page.keyboard.type(SOUND[-1])

    expect(verdicts).to_have_text(["✓ Pass", "✕ Fail", "✓ Pass", "✓ Pass"])
    expect(page.locator("[data-mark=fail] input")).to_have_value("323.3")
    expect(page.locator("[data-computed$='.stiffness_n_per_mm']")).to_have_text(["430.0"] * 4)

    heights.nth(1).fill("320.3")
    expect(verdicts.nth(1)).to_contain_text("Pass")
    page.get_by_label("Press").select_option(label="弹簧试验机 (ИЛ-011)")
    page.get_by_label("Height measured with").select_option(label="Штангенрейсмас (ИЛ-007)")
    page.get_by_label("Sizes measured with").select_option(label="Штангенциркуль (ИЛ-006)")
    press(page, "Save")
    submit_and_sign(page)

    manager = visit(server, "manager", locale="zh-CN")
    expect(manager.locator("html")).to_have_attribute("lang", "zh-hans")
    manager.goto(page.url)
    expect(manager.locator("main")).to_contain_text("基准高度")
    sign(manager)
    (pdf := tmp_path / "protocol.pdf").write_bytes(manager.request.get(f"{page.url}pdf/").body())

    text = subprocess.check_output(["pdftotext", "-raw", pdf, "-"], text=True)
    fonts = subprocess.check_output(["pdffonts", pdf], text=True).splitlines()[2:]
    assert "出厂检验" in text
    assert "按标准" in text
    assert {line.split()[-5] for line in fonts} == {"yes"}
    assert server.run("verify", pdf).returncode == 0
    assert "Traceback" not in server.output


def test_an_error_about_a_table_at_the_end_of_a_long_form_is_brought_into_view(server, visit):
    revise = server.found(DRAWN)
    page = visit(server.start(), "technician")
    page.goto(revise)
    page.locator("[name=label]").fill("B")
    page.locator("[name=reason]").fill("One type of inclusion too many")
    for row in range(31):
        cells = page.locator("tr:has([name^=inclusions])").nth(row).locator("input")
        cells.first.fill(f"Type {row}")
        cells.last.fill("2")

    press(page, "Save")

    expect(page.get_by_text("The table may have at most 30 rows")).to_be_in_viewport()
