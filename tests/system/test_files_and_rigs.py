"""A machine's file in the browser, and the example client, against one real server."""

import json
import os
import socket
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from examples.rig_client import Reporter
from tests.campaigns.forms.importing import export
from tests.lims.tables.writers import text
from tests.system.conftest import press
from tests.system.server import PATIENCE_S, ROOT, Server

pytestmark = pytest.mark.slow

STAGE = """
from datetime import timedelta
import time_machine
from campaigns.services.rig_reports import issue_token
sized = Trial(lab, LOCOMOTIVE, "1")
sized.sizes(0)
print(f"/campaigns/{sized.campaign.pk}/steps/tarring-{sized.specimens[0].pk}/enter/")
with time_machine.travel(timezone.now() - timedelta(hours=1)):
    running = Trial(lab, LOCOMOTIVE, "2")
    running.measure()
    run = running.book(timezone.now())
    running.start()
print(run.get_absolute_url(), issue_token(running.technician, run.rig))
"""


@pytest.fixture(scope="module")
def laboratory(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("files"))
    server.grid, server.run_page, server.token = server.found(STAGE).split()
    yield server.start()
    server.kill()


def test_a_machines_file_is_asked_about_zeroed_and_saved(laboratory, visit):
    page = visit(laboratory, "technician")
    page.goto(laboratory.grid)
    # 1.25 mm for each kilonewton, from 3 mm on the machine's own scale.
    rows = export((0, 3), (82, 105.5), header=("Zeit (s)", "Kraft", "Weg (mm)"), scale=1000)
    file = {"name": "Probe 1.TRA", "mimeType": "text/plain", "buffer": text(rows).encode()}
    dialog = page.get_by_role("dialog")

    press(page, "From a file")
    dialog.get_by_label("File").set_input_files(file)
    dialog.get_by_label("The file gives no units for “Kraft”").select_option("N")
    expect(dialog.get_by_role("img")).to_be_visible()
    for zero_mm, height_mm in (("2,5", "342.625"), ("3", "343.125")):
        dialog.get_by_label("Deflection at which the zero is set").fill(zero_mm)
        page.keyboard.press("Enter")
        expect(dialog).to_contain_text(height_mm)
    dialog.get_by_role("button", name="Put into the table").click()

    expect(page.get_by_label("Height, row 5", exact=True)).to_have_value("343.125")
    expect(page.locator("#live-result .card-head")).to_contain_text("Pass")
    page.get_by_label("Height measured with").select_option(label="Штангенрейсмас (ИЛ-007)")
    press(page, "Save")
    expect(page.locator("main")).to_contain_text("Saved: Tarring")
    page.goto(laboratory.grid.removesuffix("enter/"))
    expect(page.get_by_role("link", name="Probe 1.TRA")).to_be_visible()


def test_a_question_is_answered_once_and_not_asked_about_the_next_file(laboratory, visit):
    page = visit(laboratory, "technician")
    dialog = page.get_by_role("dialog")
    question = dialog.get_by_label("Which column holds “Height”?")

    def upload(height_mm):
        rows = [("Load, kN", "Required height, mm", "Gauge, mm"), (15, 383, 380.1)]
        content = text([*rows, (40, 350, height_mm), (80, 298, 295.2)]).encode()
        page.goto(laboratory.grid)
        press(page, "From a file")
        file = {"name": "steps.csv", "mimeType": "text/csv", "buffer": content}
        dialog.get_by_label("File", exact=True).set_input_files(file)

    upload(347.2)
    expect(dialog.get_by_role("table", name="The start of the file")).to_contain_text("347.2")
    question.select_option("3")
    expect(dialog.get_by_role("img")).to_be_visible()

    upload(346.9)
    expect(dialog).to_contain_text("are used again")
    expect(question).to_have_count(0)
    dialog.get_by_role("button", name="Put into the table").click()
    expect(page.get_by_label("Height, row 2", exact=True)).to_have_value("346.9")


def test_the_example_client_keeps_reports_while_the_server_is_away(laboratory, visit):
    reporter = Reporter(laboratory.url, laboratory.token)
    real_url = reporter.url
    # A port of our own at which nothing listens.
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        reporter.url = f"http://127.0.0.1:{closed.getsockname()[1]}/"
        reporter.report(counter=-1, running=True)
        reporter.report(counter=17_321, running=False, reason="Oil")
    assert len(reporter.waiting) == 2

    reporter.url = real_url
    reporter.report(counter=17_400, running=True)

    assert reporter.waiting == []
    page = visit(laboratory, "technician")
    page.goto(laboratory.run_page)
    press(page, "Confirm what the rig reported")
    expect(page.get_by_role("row").nth(1)).to_contain_text("Oil")


@pytest.mark.parametrize(("suffix", "status"), [("", 0), ("x", 1)], ids=["good", "wrong"])
def test_the_example_client_reads_lines_and_fails_if_any_stay_unsent(laboratory, suffix, status):
    report = {"counter": 17_400, "running": True}

    done = subprocess.run(
        [sys.executable, ROOT / "examples" / "rig_client.py", laboratory.url],
        input=f"garbled\n{json.dumps(report)}\n",
        env=os.environ | {"RIG_TOKEN": laboratory.token + suffix},
        capture_output=True,
        text=True,
        timeout=PATIENCE_S,
    )

    assert (done.returncode, "401" in done.stderr) == (status, bool(status))
