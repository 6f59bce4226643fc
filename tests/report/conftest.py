import os
import shutil

import pytest

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    if chromium is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        # The page must not depend on the reader's own time zone, so the browser gets an odd one.
        launched = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield launched.new_context(viewport={"width": 1400, "height": 900}, timezone_id="Asia/Kathmandu", offline=True)
        launched.close()


@pytest.fixture
def show(browser, tmp_path):
    """Opens a page from a file. A script error, or a request for anything else, fails the test."""
    page, path, faults = browser.new_page(), tmp_path / "report.html", []
    page.set_default_timeout(20_000)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))

    def open_page(html):
        path.write_text(html, encoding="utf-8")
        page.goto(path.as_uri())
        page.wait_for_selector(".row")
        return page

    yield open_page
    page.close()
    assert faults == []
