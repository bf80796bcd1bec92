"""Real headless Chromium, with pages that fail their test on a script error or a request to the outside."""

import os
import shutil
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).parents[3]
#: The headless shell is the same engine without the browser around it, and needs half the processor time.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
#: Generous, since a first run compiles kernels and CI machines are slow. No test is timed.
PATIENCE = 180_000


def lacking(reason):
    """Skip the test, unless the browser tests are required to run."""
    if os.environ.get("HETSYNC_REQUIRE_BROWSER") == "1":
        pytest.fail(f"{reason}, and HETSYNC_REQUIRE_BROWSER=1.", pytrace=False)
    pytest.skip(reason)


@pytest.fixture(scope="module")
def browser():
    if not (path := next(filter(None, map(shutil.which, BROWSERS)), None)):
        lacking("The browser tests need chromium on the PATH")
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])


@pytest.fixture
def page(browser):
    context = browser.new_context(viewport={"width": 1300, "height": 1600})
    context.set_default_timeout(PATIENCE)
    page, outside = context.new_page(), []

    def leaves(url):
        return urlsplit(url).scheme in ("http", "https") and urlsplit(url).hostname != "127.0.0.1"

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    context.route(leaves, refuse)
    page.errors = []
    page.on("pageerror", lambda error: page.errors.append(str(error)))
    yield page
    context.close()
    assert (outside, page.errors) == ([], [])


@pytest.fixture(scope="session")
def book():
    """The folder of the built pages."""
    if not (ROOT / "_build/html/index.html").exists():
        lacking("The book is not built; run `make book`")
    return ROOT / "_build/html"
