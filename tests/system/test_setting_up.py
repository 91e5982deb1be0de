"""From an empty data folder to ready for a first GOST 32208 test, with the effort counted."""

import re
from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from tests.system.conftest import press, sign_in
from tests.system.counting import count_effort
from tests.system.crawling import faults_of
from tests.system.server import wait_for

pytestmark = pytest.mark.slow

ISSUED = f"{timezone.localdate() - timedelta(days=40):%d.%m.%Y}"
# The spring of annex В.
PRODUCT = {
    "Designation": "S-1",
    "Name": "Body spring",
    "Steel grade": "60С2ХФА",
    "Rolled stock": "Round bar, GOST 14959",
    "Heat treatment": "Quenched and tempered",
    "Bar diameter": "42",
    "Active coils": "4,5",
    "Outer diameter": "278",
    "Free height": "400",
    "Static load": "45,5",
    "Proof load": "80",
}
# Each piece's type, and the cells of its ranges.
KIT = {
    "Thermometer": ("TC-1", {"Temperature: Upper end": "60", "Temperature: Absolute error": "0,3"}),
    "Light meter": ("LM-2", {"Illuminance: Upper end": "20000", "Illuminance: Relative": "8"}),
    "Caliper": ("C-320", {"Length: Upper end": "320", "Length: Absolute error": "0,05"}),
    "Height gauge": ("H-630", {"Length: Upper end": "630", "Length: Absolute error": "0,1"}),
    "Press": ("P-200", {"Force: Upper end": "200", "Force: Relative error": "1"}),
    "Fatigue rig": (
        "R-140",
        {
            "Specimens held at once": "2",
            "Static deflection: Upper end": "150",
            "Static deflection: Relative error": "1",
            "Deflection amplitude: Upper end": "75",
            "Deflection amplitude: Relative error": "2",
            "Frequency: Lower end": "2",
            "Frequency: Upper end": "17",
            "Cycle counter: Upper end": "99 999 999",
        },
    ),
}

# Ready must mean ready: these people and this equipment can measure the spring and book its run.
FIRST_TEST = """
from dataclasses import replace
from django.utils import timezone
from demo.gost32208 import LOCOMOTIVE, Trial
from demo.laboratory import Laboratory
from equipment.models import Equipment
from lims.models import User
keys = "thermometer", "light_meter", "caliper", "height_gauge", "press", "big_rig"
lab = Laboratory(
    {user.roles[0]: user for user in User.objects.all()},
    timezone.localdate(),
    dict(zip(keys, Equipment.objects.order_by("pk"), strict=True)),
)
trial = Trial(lab, replace(LOCOMOTIVE, designation="S-1"), "1")
trial.measure()
print(trial.book(timezone.now()).status)
"""


def fill(place, texts):
    for label, text in texts.items():
        place.get_by_label(re.compile(f"^{label}")).fill(text)


def choose_password(page):
    page.get_by_label("New password", exact=True).fill("a long passphrase")
    page.get_by_label("New password again").fill("a long passphrase")
    press(page, "Save")


def found_laboratory(page):
    fill(page, {"Name of the laboratory": "Test centre", "Address": "1 Works Road"})
    fill(page, {"Administrator's full name": "Administrator", "Administrator's user name": "admin"})
    choose_password(page)


def add_people(page):
    """Return the technician's user name and temporary password."""
    press(page, "Add the people")
    page.get_by_label("Full name").nth(0).fill("First technician")
    page.get_by_label("Full name").nth(1).fill("First manager")
    assert faults_of(page) == []
    press(page, "Save")
    row = page.get_by_role("row").filter(has_text="First technician")
    expect(row).to_be_visible()
    return row.locator("code").all_inner_texts()


def hand_over(page, username, password):
    page.locator(".menu summary").click()
    page.get_by_role("button", name="Sign out").click()
    sign_in(page, username, password)
    choose_password(page)


def add_product(page):
    page.locator(".guide").get_by_role("link", name="GOST 32208").click()
    fill(page.locator("main"), PRODUCT)
    page.locator("[name=surface_factor]").select_option("1.2")
    page.locator("[name=shot_peened]").select_option("True")
    press(page, "Save")


def register_equipment(page):
    press(page, "Register the equipment")
    page.get_by_label("Certificates are valid for").fill("12")
    for number, (name, (model, cells)) in enumerate(KIT.items(), 1):
        texts = {"Type and make": model, "Serial number": f"N-{number}"}
        texts |= {"Certificate's number": f"V-{number}", "Date of issue": ISSUED}
        fill(page.get_by_role("group", name=name, exact=True), texts | cells)
    assert faults_of(page) == []
    press(page, "Save")


def test_an_empty_laboratory_is_made_ready_within_the_targets(server, visit):
    server.start()
    link = wait_for(lambda: re.search(r"http://\S+/setup/\S+", server.output), "the link")[0]
    page = visit(server)
    page.set_viewport_size({"width": 768, "height": 1024})
    page.goto("/healthz")
    effort = count_effort(page)

    page.goto(link)
    found_laboratory(page)
    hand_over(page, *add_people(page))
    add_product(page)
    register_equipment(page)
    expect(page.locator(".guide")).to_contain_text("Equipped for: Periodic test")
    expect(page.locator(".guide [aria-current]")).to_contain_text("Register a batch")

    spent = effort()
    assert spent.is_within(pages=15, clicks=25, fields=70), str(spent)
    assert faults_of(page) == []
    assert server.run("audit", "verify").returncode == 0
    assert "Traceback" not in server.output
    server.kill()
    assert server.shell(FIRST_TEST) == "booked"


def test_the_calendar_writes_its_day_in_the_pages_language(server, visit):
    server.found()
    page = visit(server.start(), "technician", locale="en-US")
    page.get_by_role("button", name="RU").click()
    expect(page.locator("html")).to_have_attribute("lang", "ru")
    page.goto("/equipment/new/")
    day = page.locator("[name=issued_on]")
    day.fill("4.3.2026")
    day.locator("+ button").click()
    expect(page.locator(".picker")).to_have_value("2026-03-04")
    page.keyboard.press("Escape")
    page.locator(".picker").fill("2026-03-05", force=True)
    expect(day).to_have_value("05.03.2026")
