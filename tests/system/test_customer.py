"""From a customer's request to that customer's download, in Chromium."""

import subprocess

import pytest
from playwright.sync_api import expect

from tests.system import test_whole_way as way
from tests.system.conftest import press, sign_in

pytestmark = pytest.mark.slow

FIRST_PASSWORD, OWN_PASSWORD = "first-Pass-71", "second-Pass-72"


def register_request(page):
    page.goto("/batches/")
    press(page, "Requests")
    press(page, "New request")
    page.get_by_label("Name").fill("Made-up depot <b>")
    press(page, "Save")
    page.get_by_label("Request number").fill("R-17")
    page.get_by_label("What is asked").fill("A periodic test of two springs")
    press(page, "Save")


def receive(page):
    press(page, "Record what was received")
    press(page, "New batch")
    page.get_by_label("Product and drawing revision").select_option(index=1)
    for name, text in {"maker": "Works", "number": "77", "heat": "H-5", "size": "120"}.items():
        page.locator(f"main [name={name}]").fill(text)
    page.get_by_label("Maker's QC acceptance").fill("Act 77")
    page.get_by_label("Date of QC acceptance").fill(f"{way.START:%Y-%m-%d}")
    page.get_by_label("Serials").fill("S-09, S-10")
    press(page, "Save")
    page.get_by_label("Date of receipt").fill(f"{way.START:%Y-%m-%d}")
    page.get_by_label("Condition on receipt").fill("Sealed and undamaged")
    press(page, "Save")
    press(page, "Start a campaign")
    page.get_by_label("Language of the protocol").select_option("en")
    press(page, "Start the campaign")


def measure(page):
    gauges = [
        ("Diameters measured with", "Штангенциркуль (ИЛ-006)"),
        ("Height measured with", "Штангенрейсмас (ИЛ-007)"),
    ]
    way.measure(page, gauges)
    expect(page.get_by_label("Frequency")).to_be_visible()
    page.get_by_label("Frequency").fill("12")
    expect(page.locator("#rig-choice")).to_contain_text("12 Hz is outside the range of 2 to 10")
    expect(page.get_by_role("radio", name="№ 2")).to_be_disabled()
    expect(page.get_by_role("radio", name="№ 1")).to_be_checked()


def set_password(page, password):
    page.locator("[name=password]").fill(password)
    page.locator("[name=repeated]").fill(password)
    press(page, "Save")


def open_account(page):
    page.goto("/customers/")
    press(page, "Made-up depot <b>")
    press(page, "New account")
    page.get_by_label("User name").fill("depot")
    page.get_by_label("Full name").fill("The depot")
    page.get_by_label("Temporary password").fill(FIRST_PASSWORD)
    press(page, "Save")


def test_a_request_ends_in_the_customers_download(server, visit, tmp_path):
    server.found()
    technician = visit(server.start(), "technician")
    for stage in (register_request, receive, measure, way.run_on_rig, way.submit_and_sign):
        stage(technician)
    open_account(visit(server, "admin"))
    (customer := visit(server)).goto("/")
    sign_in(customer, "depot", FIRST_PASSWORD)
    set_password(customer, OWN_PASSWORD)
    expect(customer.locator("main")).to_contain_text("will appear here when they are issued")
    way.approve_and_accept(visit(server, "manager"), technician.url)
    customer.reload()
    with customer.expect_download() as started:
        press(customer, "PDF")
    started.value.save_as(pdf := tmp_path / "protocol.pdf")

    text = " ".join(subprocess.check_output(["pdftotext", pdf, "-"], text=True).split())
    assert all(part in text for part in ("Made-up depot <b>", "R-17", "Sealed and undamaged"))
    assert server.run("audit", "verify").returncode == 0
    assert "Traceback" not in server.output
