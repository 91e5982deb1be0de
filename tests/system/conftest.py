import pytest
from playwright.sync_api import expect, sync_playwright

from scripts.system_packages import find_chromium
from tests.system.server import Server

expect.set_options(timeout=30_000)


@pytest.fixture
def server(tmp_path):
    server = Server(tmp_path)
    yield server
    server.kill()


# Not for the whole session: Django refuses its database while Playwright's event loop is open.
@pytest.fixture(scope="module")
def browser():
    executable = find_chromium()
    assert executable, "These tests need Chromium. `make test-slow` installs it."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable)


@pytest.fixture
def visit(browser):
    """Open a page in a browser of its own, and sign in if a user is named."""
    contexts, script_errors = [], []

    def visit(server, username=None, locale="en-GB"):
        contexts.append(browser.new_context(base_url=server.url, locale=locale))
        page = contexts[-1].new_page()
        page.on("pageerror", script_errors.append)
        page.on(
            "console", lambda line: "Content Security" in line.text and script_errors.append(line)
        )
        if username:
            page.goto("/")
            sign_in(page, username)
        return page

    yield visit
    for context in contexts:
        context.close()
    assert script_errors == []


def sign_in(page, username, password="demo"):
    page.locator("[name=username]").fill(username)
    page.locator("[name=password]").fill(password)
    page.keyboard.press("Enter")
    expect(page.locator(".menu")).to_be_visible()


def press(page, name):
    """Click the page's first link or button of that name."""
    main = page.locator("main")
    link, button = (main.get_by_role(role, name=name, exact=True) for role in ("link", "button"))
    button.or_(link).first.click()


def submit_and_sign(page):
    page.get_by_label("Your password").fill("demo")
    press(page, "Submit and sign")
    expect(page.locator("main")).to_contain_text("You have signed")


def key_in(page, *figures):
    """Type as on a keypad: a figure, Enter, the next figure."""
    for figure in figures:
        page.keyboard.type(figure)
        page.keyboard.press("Enter")
