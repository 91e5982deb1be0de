"""A new batch from its arrival to the auditor's download, in Chromium, with the real worker."""

import re
import subprocess
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from playwright.sync_api import expect

from demo.laboratory import TIME_ZONE
from tests.system.conftest import key_in, press, submit_and_sign
from tests.system.counting import count_effort

pytestmark = pytest.mark.slow

# At the suggested 10, 20, 30, 40, 45.5, 50, 60, 70 and 80 kN, for annex В's 60 mm at 45.5 kN.
HEIGHTS = ("386,8", "373.6", "360,4", "347,3", "340", "334,1", "320,9", "307,7", "294,5")

START = datetime.now(ZoneInfo(TIME_ZONE)).replace(hour=9, minute=0) - timedelta(days=3)

# The counted walk is a laboratory's daily one: an earlier test of the product has left the maker,
# the instruments, the frequency and the protocol's language to start from.
EARLIER_TEST = f"""
from datetime import datetime
import time_machine

first = datetime.fromisoformat("{START - timedelta(hours=200):%Y-%m-%dT%H:%M%z}")
with time_machine.travel(first):
    trial = Trial(lab, LOCOMOTIVE, "1", language="en")
    trial.measure()
    trial.book(first)
    trial.start()
print(trial.run.get_absolute_url())
"""


def moment(hours):
    return f"{START + timedelta(hours=hours):%Y-%m-%d %H:%M}"


def heading(page):
    return expect(page.get_by_role("heading", level=1))


def receive_batch(page):
    press(page, "New batch")
    page.get_by_label("Batch number").fill("77")
    page.get_by_label("Heat").fill("H-5")
    page.get_by_label("Pieces in the batch").fill("120")
    page.get_by_label("Maker's QC acceptance").fill("Act 77 <b>")
    page.get_by_label("Date of QC acceptance").fill(f"{START:%Y-%m-%d}")
    page.get_by_label("Serials").fill("S-09, S-10, S-11")
    press(page, "Save")
    press(page, "Start the campaign")


def save_measurement(page, instruments=()):
    expect(page.locator("#live-result .card-head")).to_contain_text("Pass")
    for label, name in instruments:
        page.get_by_label(label).select_option(label=name)
    expect(page.get_by_label("Date of measurement")).to_have_value(f"{START:%Y-%m-%d}")
    press(page, "Save")


def measure(page, gauges=()):
    expect(page.get_by_label("Room temperature")).to_be_focused()
    key_in(page, "21,5", "4", "400")
    page.get_by_label("Date of measurement").fill(f"{START:%Y-%m-%d}")
    save_measurement(page)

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


def run_on_rig(page):
    heading(page).to_have_text("Book a rig")
    # Annex В, unrounded: 469.4 MPa and 25.2 mm.
    expect(page.locator("main")).to_contain_text("469.4 ± 1.9 MPa")
    expect(page.get_by_text(re.compile(r"25\.2\d?\s±"))).to_have_count(2)
    page.get_by_label("Start").fill(moment(1))
    press(page, "Book")
    expect(page.get_by_label("Time")).to_have_value(moment(1))
    press(page, "Record: start")
    expect(page.get_by_label("Counter", exact=True)).to_be_focused()
    page.keyboard.type("500000")
    page.get_by_label("Time").fill(moment(29))
    press(page, "Record: end")


def log(page, kind, hours, counter=None, **texts):
    if kind == "Pause":
        press(page, kind)
    expect(page.get_by_role("button", name=f"Record: {kind.lower()}")).to_be_visible()
    page.get_by_label("Time").fill(moment(hours))
    if counter:
        page.get_by_label("Counter", exact=True).fill(counter)
    for name, text in texts.items():
        page.locator(f"[name={name}]").fill(text)
    press(page, f"Record: {kind.lower()}")


def finish_with_a_long_pause(page, run):
    page.goto(run)
    log(page, "Pause", -198, "500 000", note="Shift ended")
    expect(page.locator("main")).to_contain_text("The counter cannot get from 0 to 500 000")
    expect(page.get_by_label("Reason for the pause")).to_have_value("Shift ended")
    page.get_by_label("Counter", exact=True).fill("36 000")
    press(page, "Record: pause")
    log(page, "Resumption", -149)
    log(page, "End", -123, "500000")
    expect(page.locator("main")).to_contain_text("Longest pause: 49.0 h")
    page.get_by_label("Why the test counts").fill("The springs stayed under their static load.")
    press(page, "Submit, and read the PDF before signing")
    expect(page.get_by_role("link", name="Read the PDF")).to_be_visible()
    page.get_by_label("Your password").fill("demo")
    press(page, "Sign")
    expect(page.locator("main")).to_contain_text("You have signed: Test protocol")


def approve_despite_the_pause(page):
    press(page, "Review and sign")
    expect(page.locator("main")).to_contain_text("The springs stayed under")
    page.get_by_label("I accept the deviations").check()
    page.get_by_label("Your password").fill("demo")
    press(page, "Sign")
    heading(page).to_contain_text("Issued")


def approve_and_accept(page, protocol):
    page.goto(protocol)
    page.get_by_label("Your password").fill("demo")
    press(page, "Sign")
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
    earlier_run = server.found(EARLIER_TEST)
    technician, manager = visit(server.start(), "technician"), visit(server, "manager")
    finish_with_a_long_pause(technician, earlier_run)
    manager.reload()
    approve_despite_the_pause(manager)

    technician.goto("/")
    effort = count_effort(technician)
    receive_batch(technician)
    measure(technician)
    run_on_rig(technician)
    submit_and_sign(technician)
    print(effort())
    assert effort().is_within(pages=12, clicks=14, fields=38)

    approve_and_accept(manager, technician.url)
    download(visit(server, "auditor"), pdf := tmp_path / "protocol.pdf")
    compare_copies(visit(server), pdf)
    trace_the_press(manager)

    signatures = subprocess.run(["pdfsig", "-nocert", pdf], capture_output=True, text=True).stdout
    assert signatures.count("Signature is Valid") == 2
    assert "Total document signed" in signatures
    text = " ".join(subprocess.check_output(["pdftotext", pdf, "-"], text=True).split())
    assert "Act 77 <b>" in text
    assert "they conform to GOST 32208-2013" in text
    assert server.run("verify", pdf).returncode == 0
    assert server.run("audit", "verify").returncode == 0
    assert "Traceback" not in server.output
