"""Real Chromium for tests of pages. Import both fixtures: ``browser`` and ``page``."""

import os
import shutil

import pytest
from playwright.sync_api import Error, sync_playwright


@pytest.fixture(scope="module")
def browser():
    """The system's Chromium or playwright's. Without one the test skips, but fails in CI."""
    system = shutil.which("chromium") or shutil.which("chromium-browser")
    with sync_playwright() as playwright:
        try:
            chromium = playwright.chromium.launch(executable_path=system)
        except Error as error:
            reason = f"no browser; run `playwright install chromium` ({str(error).splitlines()[0]})"
            if os.environ.get("CI", "").lower() == "true":
                pytest.fail(reason)
            pytest.skip(reason)
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser):
    """An offline page. A script error, a missing file or a network request fails the test."""
    context = browser.new_context(offline=True, viewport={"width": 1280, "height": 900})
    opened, faults = context.new_page(), []

    def failed(request):
        if request.failure != "net::ERR_ABORTED":  # a picture replaced before it had loaded
            faults.append(f"{request.url}: {request.failure}")

    opened.on("pageerror", lambda error: faults.append(str(error)))
    opened.on("requestfailed", failed)
    yield opened
    context.close()
    assert not faults
