"""A laboratory defines a coil-spring inspection in Chromium, and takes a batch to its protocol."""

import pytest
from playwright.sync_api import expect

from tests.system.conftest import key_in, press, submit_and_sign
from tests.system.server import Server

pytestmark = pytest.mark.slow

RECEIVED = """
from demo.play import receive

print(receive(lab, LOCOMOTIVE, "7", registered=9, size=9, maker="Works").get_absolute_url())
"""
# As a spreadsheet copies it, with its heading and one mistyped symbol.
CHECKS = """\
Check\tSymbol\tKind\tUnit\tFormula\tLimit\tClause\tInstrument
Free height\tH_0\tNumber\tmm\t\tl_0 ± 1.5 %\t3.1\tLength
Height under load\tH_1\tNumber\tmm\t\t\t3.2\tLength
Deflection under load\tf\tFormula\tmm\tH_0 - H1\t55 .. 65\t3.2\t
Squareness\te\tNumber\tmm\t\t<= 0.02 * l_0\t3.3\tLength
Marking\t\tYes or no\t\t\t\t3.4\t
Coating class\t\tChoice\t\t0; 1; 2\t1; 2\t3.5\t
"""
PASTE = """(cell, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}"""
AUTHORITY = "from protocols.models import trusted_certificates as c; print(c())"


def define(page):
    page.goto("/products/")
    press(page, "Own inspections")
    page.get_by_role("link", name="GOST 32208").click()
    page.get_by_label("Name of the inspection").fill("Acceptance of springs")
    page.get_by_label("Document").fill("Made-up specification 7")
    page.locator("[name='parameters.symbol']").first.fill("l_0")
    page.locator("[name='parameters.field']").first.select_option("free_height_mm")
    page.locator("[name='checks.label']").first.evaluate(PASTE, CHECKS)
    # Names alone are no heading, and a whole row leaves the rows below it as they are.
    labels = page.locator("[name='checks.label']")
    labels.first.evaluate(PASTE, "Height when free\nLoaded height")
    labels.nth(3).evaluate(PASTE, CHECKS.splitlines()[4] + "\tEach specimen")
    expect(labels.first).to_have_value("Height when free")
    expect(labels.nth(4)).to_have_value("Marking")
    press(page, "Save the draft")
    expect(page.locator("[data-error='checks.formula']").nth(2)).to_contain_text("H_0 - ▸H1")
    page.locator("[name='checks.formula']").nth(2).fill("H_0 - H_1")
    press(page, "Save the draft")
    expect(page.get_by_role("button", name="Approve")).to_have_count(0)
    press(page, "Choose products")
    page.get_by_label("ДЕМО.25.001").check()
    press(page, "Save")


def try_and_approve(page):
    page.get_by_role("link", name="Acceptance of springs, version 1").click()
    page.locator("[name=drawing_l_0]").focus()
    key_in(page, "400", "406,1", "346", "3")
    press(page, "Judge them")
    expect(page.locator("#trial .card-head")).to_contain_text("Fail")
    press(page, "Approve")
    expect(page.locator("h1")).to_contain_text("In force")


def inspect(page, batch):
    page.goto(batch)
    press(page, "Start a campaign")
    page.get_by_label("Acceptance of springs").check()
    expect(page.locator("main")).to_contain_text("drawn at random from the whole batch: 3")
    page.get_by_label("Language of the protocol").select_option("en")
    press(page, "Start the campaign")
    press(page, "Enter: checks of each specimen")
    expect(page.locator("[name$='.check_H_0']").first).to_be_focused()
    key_in(page, "406", "341", "3", "1", "1", "400,2", "340", "8", "1", "2", "394", "339", "0", "1")
    page.keyboard.type("1")
    expect(page.locator("[data-badge]")).to_have_text(["✓ Pass"] * 3)
    expect(page.locator("[data-computed$='.check_f']")).to_have_text(["65.00", "60.20", "55.00"])
    page.get_by_label("Length", exact=True).select_option(label="Штангенрейсмас (ИЛ-007)")
    press(page, "Save")
    submit_and_sign(page)


def sign(page):
    page.get_by_label("Your password").fill("demo")
    press(page, "Sign")
    expect(page.locator("main")).to_contain_text("You have signed")


def test_a_defined_inspection_ends_in_a_pdf_that_verifies_without_a_database(
    server, visit, tmp_path
):
    batch = server.found(RECEIVED)
    manager, technician = visit(server.start(), "manager"), visit(server, "technician")
    define(manager)
    try_and_approve(visit(server, "head"))
    inspect(technician, batch)
    manager.goto(technician.url)
    sign(manager)
    (auditor := tmp_path / "auditor").mkdir()
    with manager.expect_download() as started:
        press(manager, "Download the PDF")
    started.value.save_as(auditor / "protocol.pdf")
    (auditor / "authority.pem").write_text(server.shell(AUTHORITY))

    done = Server(auditor).run("verify", "protocol.pdf", "--trust", "authority.pem")

    assert (done.returncode, done.stderr) == (0, "")
    assert "4 results were computed again and agree" in done.stdout
    assert not (auditor / "data").exists()
