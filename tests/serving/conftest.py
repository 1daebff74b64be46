import pytest
from playwright.sync_api import sync_playwright

from tests.browser.dashboard import CHROMIUM_FLAGS


@pytest.fixture(scope="module")
def chromium(chromium_path):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path, args=CHROMIUM_FLAGS)
        yield browser
        browser.close()
