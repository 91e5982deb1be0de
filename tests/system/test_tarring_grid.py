"""The grid in Chromium: the keypad, pasting, and drafts that outlive trouble."""

import pytest
from playwright.sync_api import expect

from tests.system.conftest import key_in, press, sign_in
from tests.system.server import Server

pytestmark = pytest.mark.slow

GRIDS = """
for number in range(6):
    trial = Trial(lab, LOCOMOTIVE, str(number))
    trial.sizes(0)
    trial.sizes(1)
    for specimen in trial.specimens:
        print(f"/campaigns/{trial.campaign.pk}/steps/tarring-{specimen.pk}/enter/")
"""
BLOCK = "Load, kN\tHeight, mm\r\n16\t379\r\n32\t358,0\r\n48\t337\r\n64\t316\r\n80\t295\r\n"


@pytest.fixture(scope="module")
def laboratory(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("grids"))
    # The first spring of each campaign is 400 mm high.
    grids = server.found(GRIDS).split()
    yield server.start(), iter(grids[::2] + grids[1::2])
    server.kill()


@pytest.fixture
def page(laboratory, visit):
    server, grids = laboratory
    page = visit(server, "technician")
    page.goto(next(grids))
    expect(cell(page, "Height", 1)).to_be_focused()
    return page


def cell(page, column, row):
    return page.get_by_label(f"{column}, row {row}", exact=True)


def paste(page, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("ControlOrMeta+V")


def save(page):
    page.get_by_label("Height measured with").select_option(label="Штангенрейсмас (ИЛ-007)")
    press(page, "Save")


def test_a_pasted_block_replaces_the_suggested_steps_and_is_judged(page):
    paste(page, BLOCK)

    result = page.locator("#live-result")
    expect(result.locator(".card-head")).to_contain_text("Pass")
    # 21 mm for each 16 kN: 45.5 kN deflects it by 59.7 mm.
    expect(result).to_contain_text("59.7 mm")
    expect(result.get_by_role("img")).to_be_visible()
    expect(page.get_by_role("row").nth(2)).to_contain_text("42.0")
    expect(cell(page, "Load", 6)).to_have_value("")


def test_a_height_that_grows_is_marked_at_its_cell_and_kept_when_saving_is_refused(page):
    paste(page, BLOCK.replace("337", "373"))

    expect(page.get_by_role("row").nth(3)).to_contain_text("The height cannot grow under load")
    with page.expect_navigation():
        save(page)
    expect(cell(page, "Height", 3)).to_be_focused()
    expect(cell(page, "Height", 3)).to_have_value("373")
    expect(cell(page, "Height", 2)).to_have_value("358,0")


def test_enter_walks_across_the_rows_for_those_who_type_their_own_loads(page):
    cell(page, "Load", 1).select_text()
    key_in(page, "0", "400", "12", "384")

    expect(cell(page, "Load", 3)).to_be_focused()
    expect(cell(page, "Load", 1)).to_have_value("0")
    expect(cell(page, "Height", 2)).to_have_value("384")


def test_a_draft_survives_a_reload_and_is_there_on_another_device(page, laboratory, visit):
    key_in(page, "386,8", "373,6")
    expect(page.locator("#draft-saved")).to_contain_text("Draft saved")

    other = visit(laboratory[0], "technician")
    for device in (page, other):
        device.goto(page.url)
        expect(cell(device, "Height", 2)).to_have_value("373,6")


def test_typing_without_a_connection_is_kept_and_sent_later(page):
    page.route("**/preview/", lambda route: route.abort())
    paste(page, BLOCK)
    save(page)
    expect(page.get_by_text("The server does not answer")).to_be_visible()

    page.reload()
    expect(cell(page, "Height", 5)).to_have_value("295")
    page.unroute("**/preview/")
    expect(page.locator("#live-result .card-head")).to_contain_text("Pass")
    expect(page.get_by_text("The server does not answer")).to_be_hidden()


def test_typing_after_the_sign_in_has_expired_is_there_after_signing_in(page):
    page.context.clear_cookies(name="sessionid")
    paste(page, BLOCK)
    press(page, "Sign in and go on")
    sign_in(page, "technician")

    expect(cell(page, "Height", 5)).to_have_value("295")
    save(page)
    expect(page.locator("main")).to_contain_text("Saved: Tarring")


def test_the_second_of_two_saves_is_refused_with_both_versions_shown(page, laboratory, visit):
    other = visit(laboratory[0], "technician")
    other.goto(page.url)
    expect(cell(other, "Height", 1)).to_be_focused()
    paste(other, BLOCK.replace("295", "294,4"))
    paste(page, BLOCK)
    save(page)
    expect(page.locator("main")).to_contain_text("Saved: Tarring")

    save(other)
    expect(other.locator("main")).to_contain_text("there is a newer version")
    expect(cell(other, "Height", 5)).to_have_value("294,4")
    expect(other.get_by_role("cell", name="295", exact=True)).to_be_visible()
    press(other, "Discard the draft")
    expect(cell(other, "Height", 5)).to_have_value("295")


def test_an_improbable_height_is_doubted_at_its_cell_until_it_is_corrected(page):
    heights = ("386.6", "373.4", "360.2", "347.1", "346.0", "334.2", "321.3", "308.5", "295.8")
    for height in heights:
        page.keyboard.type(height)
        page.keyboard.press("Enter")

    row = page.get_by_role("row").nth(5)
    expect(row).to_contain_text("About 340.0 mm is expected from the other rows.")
    expect(page.locator(".field-doubt:not(:empty)")).to_have_count(1)
    expect(page.locator("#live-result .card-head")).to_contain_text("Doubtful")

    cell(page, "Height", 5).fill("340.0")
    expect(page.locator("#live-result .card-head")).to_contain_text("Pass")
    expect(page.locator(".field-doubt:not(:empty)")).to_have_count(0)
