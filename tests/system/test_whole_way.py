"""A new batch from its arrival to the auditor's download, in Chromium, with the real worker."""

import re
import subprocess
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from playwright.sync_api import expect

from demo.laboratory import TIME_ZONE
from tests.system.conftest import key_in, press

pytestmark = pytest.mark.slow

# At the suggested 10, 20, 30, 40, 45.5, 50, 60, 70 and 80 kN, for annex В's 60 mm at 45.5 kN.
HEIGHTS = ("386,8", "373.6", "360,4", "347,3", "340", "334,1", "320,9", "307,7", "294,5")

START = datetime.now(ZoneInfo(TIME_ZONE)).replace(hour=9, minute=0) - timedelta(days=3)


def moment(hours):
    return f"{START + timedelta(hours=hours):%Y-%m-%dT%H:%M}"


def heading(page):
    return expect(page.get_by_role("heading", level=1))


def receive_batch(page):
    press(page, "New batch")
    page.get_by_label("Product and drawing revision").select_option(index=1)
    page.get_by_label("Maker", exact=True).fill("Spring works <b>")
    page.get_by_label("Batch number").fill("77")
    page.get_by_label("Heat").fill("H-5")
    page.get_by_label("Pieces in the batch").fill("120")
    press(page, "Save")
    page.get_by_label("Serials").fill("S-09")
    page.get_by_label("How many in all").fill("3")
    press(page, "Register")
    press(page, "Start a campaign")
    page.get_by_label("Language of the protocol").select_option("en")
    press(page, "Start the campaign")


def save_measurement(page, instruments=()):
    expect(page.locator("#live-result .card-head")).to_contain_text("Pass")
    for label, name in instruments:
        page.get_by_label(label).select_option(label=name)
    page.get_by_label("Date of measurement").fill(f"{START:%Y-%m-%d}")
    press(page, "Save")


def measure(page):
    press(page, "Enter: conditions")
    expect(page.get_by_label("Room temperature")).to_be_focused()
    key_in(page, "21,5", "4", "400")
    save_measurement(page)

    gauges = [
        ("Diameters measured with", "Штангенциркуль (ИЛ-006)"),
        ("Height measured with", "Штангенрейсмас (ИЛ-007)"),
    ]
    # The second spring's form remembers the instruments.
    for serial, instruments in (("S-09", gauges), ("S-10", ())):
        heading(page).to_have_text(f"Sizes, {serial}")
        expect(page.get_by_label("Bar diameter")).to_be_focused()
        key_in(page, "42", "278", "", "400")
        save_measurement(page, instruments)

    for serial in ("S-09", "S-10"):
        heading(page).to_have_text(f"Tarring, {serial}")
        expect(page.get_by_label("Height, row 1", exact=True)).to_be_focused()
        key_in(page, *HEIGHTS)
        expect(page.locator("#live-result")).to_contain_text("60.0 mm")
        save_measurement(page)


def log(page, kind, hours, counter=None, **texts):
    if kind != "Start":
        press(page, kind)
    expect(page.get_by_role("button", name=f"Record: {kind.lower()}")).to_be_visible()
    page.get_by_label("Time").fill(moment(hours))
    if counter:
        page.get_by_label("Counter", exact=True).fill(counter)
    for name, text in texts.items():
        page.locator(f"[name={name}]").fill(text)
    press(page, f"Record: {kind.lower()}")


def run_on_rig(page):
    # Annex В, unrounded: 469.4 MPa and 25.2 mm.
    expect(page.locator("main")).to_contain_text("469.4 ± 1.9 MPa")
    expect(page.get_by_text(re.compile(r"25\.2\d?\s±"))).to_have_count(2)
    press(page, "Book a rig")
    page.get_by_label("Start").fill(moment(1))
    page.get_by_label("Frequency").fill("12")
    expect(page.locator("#rig-choice")).to_contain_text("12 Hz is outside the range of 2 to 10")
    expect(page.get_by_role("radio", name="№ 2")).to_be_disabled()
    expect(page.get_by_role("radio", name="№ 1")).to_be_checked()
    press(page, "Book")

    log(page, "Start", 1)
    log(page, "Pause", 3, "500 000", note="Shift ended")
    expect(page.locator("main")).to_contain_text("The counter cannot get from 0 to 500 000")
    expect(page.get_by_label("Reason for the pause")).to_have_value("Shift ended")
    page.get_by_label("Counter", exact=True).fill("86 400")
    press(page, "Record: pause")
    log(page, "Resumption", 52)
    log(page, "End", 62, "500000")


def submit_and_sign(page):
    press(page, "Complete the batch's details")
    page.get_by_label("Maker's QC acceptance").fill("Act 77")
    page.get_by_label("Date of QC acceptance").fill(f"{START:%Y-%m-%d}")
    press(page, "Save")
    press(page, "Submit for review")
    expect(page.locator("main")).to_contain_text("Longest pause: 49.0 h")
    page.get_by_label("Why the test counts").fill("The springs stayed under their static load.")
    press(page, "Make the protocol")
    page.get_by_label("Your password").fill("demo")
    press(page, "Sign")
    expect(page.locator("main")).to_contain_text("You have signed: Test protocol")


def approve(page):
    press(page, "Review and sign")
    expect(page.locator(".notice").first).to_contain_text("The springs stayed under")
    page.get_by_label("I accept the deviations").check()
    page.get_by_label("Your password").fill("demo")
    press(page, "Sign")
    heading(page).to_contain_text("Issued")
    press(page, "Decide on the batch")
    page.get_by_label("Accept").check()
    press(page, "Record the decision")
    heading(page).to_contain_text("Accepted")


def download(page, path):
    page.get_by_role("link", name="Protocols", exact=True).click()
    page.locator("main").get_by_role("searchbox").fill("s-10")
    press(page, "Find")
    with page.expect_download() as started:
        press(page, "PDF")
    started.value.save_as(path)


def compare_copies(page, pdf):
    """As a customer without an account, from the address that the PDF links to."""
    links = subprocess.check_output(["pdfinfo", "-url", pdf], text=True)
    page.goto(re.search(r"http\S+/v/\S+", links)[0])
    page.locator("[type=file]").set_input_files(pdf)
    expect(page.get_by_role("status")).to_contain_text("is the one issued")
    altered = {"name": "a.pdf", "mimeType": "application/pdf", "buffer": pdf.read_bytes() + b" "}
    page.locator("[type=file]").set_input_files(altered)
    expect(page.get_by_role("alert")).to_contain_text("is not the one issued")


def trace_the_press(page):
    page.get_by_role("link", name="Equipment", exact=True).click()
    press(page, "Пресс тарировочный")
    press(page, "What relied on it")
    expect(page.locator("tbody")).to_contain_text("Issued")
    page.get_by_label("Reason").fill("It reads 3 % high.")
    press(page, "Put them all on hold")
    expect(page.locator("tbody")).to_contain_text("On hold")


def test_a_new_batch_ends_in_a_signed_protocol_that_an_auditor_can_check(server, visit, tmp_path):
    server.found()
    server.start()
    technician = visit(server, "technician")
    receive_batch(technician)
    measure(technician)
    run_on_rig(technician)
    submit_and_sign(technician)
    approve(manager := visit(server, "manager"))
    download(visit(server, "auditor"), pdf := tmp_path / "protocol.pdf")
    compare_copies(visit(server), pdf)
    trace_the_press(manager)

    signatures = subprocess.run(["pdfsig", "-nocert", pdf], capture_output=True, text=True).stdout
    assert signatures.count("Signature is Valid") == 2
    assert "Total document signed" in signatures
    text = " ".join(subprocess.check_output(["pdftotext", pdf, "-"], text=True).split())
    assert "Spring works <b>" in text
    assert "The springs stayed under their static load." in text
    assert "they conform to GOST 32208-2013" in text
    assert server.run("verify", pdf).returncode == 0
    assert server.run("audit", "verify").returncode == 0
    assert "Traceback" not in server.output
