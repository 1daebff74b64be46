import pytest

from tests.browser.dashboard import Dashboard
from tests.serving.server import Server


@pytest.fixture(scope="session")
def dashboard_server(chromium_path, tmp_path_factory):
    shared = tmp_path_factory.mktemp("shared")
    (shared / "ward.csv").write_text("from,to\nann,bob\nbob,eve\neve,ann\neve,joe\n")
    with Server(tmp_path_factory.mktemp("dashboard") / "home", shared_networks=shared) as server:
        yield server


@pytest.fixture(scope="module")
def context(chromium):
    """Shared, so that the browser fetches and compiles the scripts once."""
    with chromium.new_context(viewport={"width": 1440, "height": 1000}) as context:
        context.add_init_script("localStorage.clear()")
        yield context


@pytest.fixture
def dashboard(context, dashboard_server):
    with context.new_page() as page:
        tab = Dashboard(page, dashboard_server.url)
        yield tab
        assert tab.faults == []
