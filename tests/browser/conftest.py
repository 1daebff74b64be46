import pytest
from playwright.sync_api import sync_playwright

from tests.browser.dashboard import CHROMIUM_FLAGS, Dashboard
from tests.serving.server import Server


@pytest.fixture(scope="session")
def dashboard_server(chromium_path, tmp_path_factory):
    shared = tmp_path_factory.mktemp("shared")
    (shared / "ward.csv").write_text("from,to\nann,bob\nbob,eve\neve,ann\neve,joe\n")
    with Server(tmp_path_factory.mktemp("dashboard") / "home", shared_networks=shared) as server:
        yield server


@pytest.fixture(scope="module")
def chromium(chromium_path):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium_path, args=CHROMIUM_FLAGS)


@pytest.fixture
def dashboard(chromium, dashboard_server):
    with chromium.new_context(viewport={"width": 1440, "height": 1000}) as context:
        tab = Dashboard(context.new_page(), dashboard_server.url)
        yield tab
        assert tab.faults == []
