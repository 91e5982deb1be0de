"""Leaf springs in Chromium: from the characteristic to the signed report, and a sample's sheet."""

import subprocess
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from playwright.sync_api import expect

from demo.laboratory import TIME_ZONE
from tests.campaigns.actions import photo
from tests.system.conftest import key_in, press, submit_and_sign

pytestmark = pytest.mark.slow

START = datetime.now(ZoneInfo(TIME_ZONE)).replace(hour=9, minute=0) - timedelta(days=3)
RECEIVED = """
from demo.stb1274 import receive_batch

receive_batch(lab, "7", 12)
"""


def moment(hours):
    return f"{START + timedelta(hours=hours):%Y-%m-%dT%H:%M}"


def heading(page):
    return expect(page.get_by_role("heading", level=1))


def save(page):
    expect(page.get_by_label("Date of measurement")).to_have_value(f"{START:%Y-%m-%d}")
    press(page, "Save")


def open_campaign(page, kind):
    press(page, "Start a campaign")
    page.get_by_label("Language of the protocol").select_option("en")
    page.get_by_label(kind).check()


def characterise(page, name, mm_a_step, stiffness):
    """Straight branches, 4 mm apart, at the suggested steps of 300 daN."""
    heading(page).to_have_text(f"Characteristic, {name}")
    expect(page.get_by_label("Deflection, row 2", exact=True)).to_be_focused()
    key_in(page, *(str(mm_a_step * step) for step in range(1, 9)))
    expect(page.get_by_alt_text("Elastic characteristic")).to_be_visible()
    expect(page.locator("#live-result .card-head")).to_contain_text("Incomplete")
    key_in(page, *(str(mm_a_step * step + 4) for step in range(7, -1, -1)))
    expect(page.locator("#live-result")).to_contain_text(f"{stiffness} daN/cm")
    page.get_by_label("Deflection measured with").select_option(label="Штангенрейсмас (ИЛ-007)")
    save(page)


def prepare(page):
    page.get_by_label("Date of measurement").fill(f"{START:%Y-%m-%d}")
    page.get_by_label("Spring whose characteristic").fill("7-01")
    page.get_by_label("Torque of the U-bolt nuts").focus()
    key_in(page, "25", *"1111")
    save(page)
    characterise(page, "free", 15, "200.0")
    characterise(page, "clamped", 12, "250.0")
    # The regime's form follows once the worker has judged the clamped loop.
    heading(page).to_have_text("Regime")
    # L = 150·∛0.8 = 139.25 cm, K = 4·11.85 / L = 0.34040 cm², S = 2·3000·K / 250 = 8.17 cm.
    expect(page.locator("#live-result")).to_contain_text("81.7 mm")
    save(page)


def log(page, kind, hours, counter):
    press(page, kind)
    expect(page.get_by_role("button", name=f"Record: {kind.lower()}")).to_be_visible()
    page.get_by_label("Time").fill(moment(hours))
    page.get_by_label("Counter", exact=True).fill(counter)


def break_a_leaf(page, serial, hours, counter):
    log(page, "Fracture", hours, counter)
    page.get_by_role("radio", name=serial).check()
    page.get_by_label("Numbers of the broken leaves").fill("2")
    page.get_by_label("Part of the spring").select_option("rear")
    page.get_by_label("From the clamp's centre").fill("135")
    page.get_by_label("From the leaf's edge").fill("12,5")
    page.get_by_label("Face of the crack").select_option("tension")
    page.get_by_label("Contact friction").select_option("True")
    press(page, "Record: fracture")


def run_on_rig(page):
    heading(page).to_have_text("Book a rig")
    page.get_by_label("Start").fill(moment(1))
    page.get_by_label("Frequency").fill("3")
    expect(page.locator("#rig-choice")).to_contain_text("Stroke: no range is recorded")
    expect(page.get_by_role("radio", name="для листовых рессор")).to_be_checked()
    press(page, "Book")
    press(page, "Record: start")
    expect(page.get_by_text("A reading is due now")).to_have_count(3)
    break_a_leaf(page, "7-01", 10, "95 000")
    log(page, "Counter reading", 11, "100 000")
    page.get_by_label("7-02: Sag").fill("2")
    # Over a fifth of the 31 mm between the static and the greatest deflection.
    page.get_by_label("7-03: Sag").fill("6,3")
    press(page, "Record: counter reading")
    expect(page.locator("main")).to_contain_text("It failed by sagging more than 6.2 mm")
    expect(page.locator("main")).to_contain_text("at 200 000 on the counter")
    break_a_leaf(page, "7-02", 20, "190 000")
    log(page, "Counter reading", 20, "190 000")
    press(page, "Record: end")


def conclude(page):
    expect(page.get_by_alt_text("Lives on Weibull paper")).to_be_visible()
    press(page, "Save")
    heading(page).to_contain_text("Report")
    for label in ("Metallographic", "Causes", "Analysis", "Conclusions"):
        page.get_by_label(label).fill(f"{label} <i>as typed</i>")
    press(page, "Save")
    press(page, "Attach files")
    picture = {"name": "leaf.png", "mimeType": "image/png", "buffer": photo().read()}
    page.get_by_label("Photos or files").set_input_files(picture)
    page.get_by_label("Caption").fill("Troostite at the break")
    press(page, "Attach")
    press(page, "Submit for review")
    submit_and_sign(page)


def sign(page):
    page.get_by_label("Your password").fill("demo")
    press(page, "Sign")
    expect(page.locator("main")).to_contain_text("You have signed: Test protocol")


def test_leaf_springs_go_from_the_characteristic_to_a_signed_report(server, visit, tmp_path):
    server.found(RECEIVED)
    technician = visit(server.start(), "technician")
    open_campaign(technician, "Definitive life test")
    technician.get_by_label("Agreement on the sample's size").fill("Letter 5")
    for number in range(4, 13):
        technician.get_by_label(f"7-{number:02}").uncheck()
    press(technician, "Start the campaign")
    prepare(technician)
    run_on_rig(technician)
    conclude(technician)
    manager = visit(server, "manager")
    press(manager, "Review and sign")
    sign(manager)

    manager.get_by_role("link", name="Test report").click()
    heading(manager).to_contain_text("Issued")
    with manager.expect_download() as started:
        press(manager, "Download the PDF")
    started.value.save_as(pdf := tmp_path / "report.pdf")
    signatures = subprocess.run(["pdfsig", "-nocert", pdf], capture_output=True, text=True).stdout
    text = " ".join(subprocess.check_output(["pdftotext", "-raw", pdf, "-"], text=True).split())
    assert signatures.count("Signature is Valid") == 2
    assert "Cycles to failure, thousands 95 190 100" in text
    for written in ("Causes <i>as typed</i>", "Troostite at the break", "Letter 5"):
        assert written in text
    assert server.run("verify", pdf).returncode == 0
    assert "Traceback" not in server.output


def test_a_sample_is_typed_into_one_sheet_and_each_cell_is_judged(server, visit):
    server.found(RECEIVED)
    page = visit(server.start(), "technician")
    open_campaign(page, "Incoming inspection")
    expect(page.locator("main")).to_contain_text("from the whole batch: 5")
    press(page, "Start the campaign")
    press(page, "Enter: sample")
    first = page.locator("[data-sheet] td.cell:nth-of-type(2)")
    verdict = page.locator("[data-badge]").first

    expect(first.first.locator("select")).to_be_focused()
    page.get_by_role("button", name="yes for all").first.click()
    first.nth(1).locator("select").focus()
    key_in(page, *"11111", "2", "363", "429", "1", "x")

    expect(first.nth(7)).to_have_attribute("data-mark", "pass")
    # Both hardnesses are within their limits, but they are 66 apart.
    expect(first.nth(8)).to_have_attribute("data-mark", "fail")
    expect(first.nth(10)).to_contain_text("Enter a whole number")
    expect(verdict).to_contain_text("Fail")

    first.nth(8).locator("input").fill("428")
    first.nth(10).locator("input").fill("0")
    expect(verdict).to_contain_text("Incomplete")
    page.reload()
    expect(first.nth(8).locator("input")).to_have_value("428")
    press(page, "Save")
    expect(page.locator("main")).to_contain_text("Saved: Sample")
