"""Take the manual's pictures again, in Chromium, from a new demo."""

from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import Browser, Page, expect, sync_playwright

from scripts.system_packages import find_chromium
from tests.system.conftest import key_in, press, sign_in
from tests.system.server import ROOT, Server

IMAGES = ROOT / "docs/images"
HEIGHTS_MM = ("391.4", "378.2", "365.0", "351.9", "344.6", "338.7", "325.5", "312.3", "299.1")
# The first spring's column, with a hardness that is too low.
SHEET = ("2", "355", "415", "1", "1", "0.1", "2")


def signed_in(browser: Browser, server: Server, username: str) -> Page:
    size = {"width": 1200, "height": 860}
    page = browser.new_page(base_url=server.url, locale="en-GB", viewport=size)
    page.goto("/")
    sign_in(page, username)
    return page


def technician(page: Page) -> Iterator[str]:
    page.get_by_role("row").filter(has_text="batch 114").get_by_role("link").first.click()
    yield "campaign"
    press(page, "Enter: tarring, 114-01")
    expect(page.get_by_label("Height, row 1", exact=True)).to_be_focused()
    key_in(page, *HEIGHTS_MM)
    expect(page.locator("#live-result")).to_contain_text("Pass")
    expect(page.locator(".chart")).to_be_visible()
    yield "tarring"
    page.goto("/")
    page.get_by_role("row").filter(has_text="batch 206").get_by_role("link").last.click()
    page.locator(".sheet .cell :is(input, select)").first.focus()
    key_in(page, *SHEET)
    expect(page.locator(".sheet [data-mark=fail]").first).to_be_visible()
    yield "sheet"


def manager(page: Page) -> Iterator[str]:
    yield "manager"
    press(page, "Review and sign")
    yield "review"
    page.get_by_role("searchbox").fill("ДЕМО.25.001")
    page.keyboard.press("Enter")
    press(page, "Trends")
    yield "trend"


def auditor(page: Page) -> Iterator[str]:
    page.get_by_role("link", name="Protocols", exact=True).click()
    yield "register"


def admin(page: Page) -> Iterator[str]:
    press(page, "Accounts")
    yield "accounts"


def save(page: Page, name: str) -> None:
    page.wait_for_load_state("networkidle")
    page.evaluate("scrollTo(0, 0)")
    # A palette makes the file a third of the size.
    picture = Image.open(BytesIO(page.screenshot())).convert("RGB")
    picture.quantize(128, Image.Quantize.FASTOCTREE).save(IMAGES / f"{name}.png", optimize=True)


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Server(Path(folder))
        try:
            server.start("--demo")
            browser = playwright.chromium.launch(executable_path=find_chromium())
            for walk in (technician, manager, auditor, admin):
                page = signed_in(browser, server, walk.__name__)
                for name in walk(page):
                    save(page, name)
        finally:
            server.kill()


if __name__ == "__main__":
    main()
