"""The demo, served from a built wheel, away from the checkout."""

import json
import subprocess
import sys
from zipfile import ZipFile

import pytest
from django.utils import translation
from playwright.sync_api import expect

from campaigns.models import Campaign
from tests.protocols.documents import pdfa_faults
from tests.system.crawling import faults_of, walk
from tests.system.server import ROOT, Server

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    command = (sys.executable, "-c", "from lims.cli import main; main()")
    server = Server(folder, command, PYTHONPATH=str(folder / "site"))
    yield server.start("--demo")
    server.kill()


def test_the_wheel_brings_its_own_templates_styles_and_translations(demo, visit):
    resources = demo.shell("from django.conf import settings; print(settings.RESOURCES)")
    assert resources == str(demo.folder.resolve() / "site/lims")

    page = visit(demo, "technician", locale="ru-RU")
    expect(page.get_by_role("link", name="Протоколы")).to_be_visible()
    expect(page.locator("header")).to_have_css("display", "flex")


def test_the_wheel_brings_the_manual_with_its_pictures(demo):
    assert b"/manual/images/campaign.png" in demo.get("/manual/technician/")
    assert demo.get("/manual/images/campaign.png").startswith(b"\x89PNG")


def test_it_prints_its_progress_and_accounts(demo):
    assert "Making the sample laboratory" in demo.output
    assert "technician, manager, head, auditor, admin" in demo.output
    assert "Warning" not in demo.output


def test_it_has_a_campaign_in_each_state_and_says_that_it_is_made_up(demo, visit):
    page = visit(demo, "auditor")
    page.goto("/campaigns/")

    expect(page.locator("body")).to_contain_text("all its data is made up")
    for state in (*Campaign.Status.labels, "Fail"):
        with translation.override("en"):
            expect(page.locator("tbody")).to_contain_text(str(state))


KINDS = {
    "gost32208": ("periodic_protocol", "certification_protocol", "acceptance_protocol", "own"),
    "stb1274": (
        *("acceptance_protocol", "acceptance_shipping", "incoming_protocol"),
        *("definitive_protocol", "definitive_report", "periodic_act"),
    ),
    "tbt2211": ("type_protocol", "delivery_protocol"),
    "gost34769": (
        *("acceptance_protocol", "acceptance_records", "acceptance_passport"),
        *("fatigue_protocol", "fatigue_report"),
    ),
}
VERIFY_ALL = """
from pathlib import Path
from django.core.management import call_command
for pdf in Path().glob("*.pdf"):
    call_command("verify", pdf)
"""


def test_each_kind_of_document_is_issued_marked_as_made_up_and_valid(demo):
    bearer = f"Bearer {demo.run('token', 'auditor', '--demo').stdout.strip()}"
    listed = json.loads(demo.get("/api/v1/protocols/", Authorization=bearer))["results"]
    issued = {
        (one["standard"], "own" if one["kind"].startswith("own-") else one["kind"]): one
        for one in listed
        if one["status"] == "issued"
    }
    assert set(issued) == {(standard, kind) for standard in KINDS for kind in KINDS[standard]}

    for protocol in issued.values():
        pdf = demo.folder / f"{protocol['number']}.pdf"
        pdf.write_bytes(demo.get(protocol["pdf"], Authorization=bearer))
        language = "zh-hans" if protocol["standard"] == "tbt2211" else "ru"
        assert protocol["language"] == language
        assert {"ru": "вымышлен", "zh-hans": "虚构"}[language] in subprocess.check_output(
            ["pdftotext", pdf, "-"], text=True
        )
        assert protocol["number"].encode() in demo.get(protocol["verification_url"])
    assert demo.shell(VERIFY_ALL).count("is valid") == len(issued)


def test_every_document_is_valid_pdfa(demo):
    bearer = f"Bearer {demo.run('token', 'auditor', '--demo').stdout.strip()}"
    listed = json.loads(demo.get("/api/v1/protocols/", Authorization=bearer))["results"]

    assert pdfa_faults(*(demo.get(one["pdf"], Authorization=bearer) for one in listed)) == []


def test_a_protocol_comes_with_a_detached_signature_of_its_file(demo, visit, tmp_path):
    page = visit(demo, "auditor")
    page.goto("/protocols/")
    page.get_by_role("row").filter(has_text="Certification test").last.locator("a").first.click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download them with the PDF").click()
    ZipFile(download.value.path()).extractall(tmp_path)

    (pdf,), (signature,) = tmp_path.glob("*.pdf"), tmp_path.glob("*.p7s")
    check = ["openssl", "cms", "-verify", "-noverify", "-binary", "-inform", "DER"]
    assert subprocess.check_output([*check, "-in", signature, "-content", pdf]) == pdf.read_bytes()


def test_its_trail_holds(demo):
    assert demo.run("audit", "verify").returncode == 0


PUBLIC_PAGE = """
from protocols.models import Protocol
print(Protocol.objects.filter(status="issued").earliest("pk").verification_path)
"""


def test_every_kind_of_page_is_accessible_and_fits_a_tablet(demo, visit):
    seen, faults = set(), {}
    signed_in = [(username, "/") for username in ("technician", "manager", "admin")]
    for username, start in (*signed_in, (None, "/"), (None, demo.shell(PUBLIC_PAGE))):
        page = visit(demo, username, locale="ru-RU")
        page.set_viewport_size({"width": 768, "height": 1024})
        for path in walk(page, start, seen):
            if found := faults_of(page):
                faults[path] = found

    assert faults == {}
    assert {"/campaigns/N/", "/protocols/N/", "/products/N/trends/"} <= seen
