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
def tab(chromium, dashboard_server):
    """Shared, because a new tab compiles the scripts again, which takes longer than most tests."""
    with chromium.new_context() as context:
        context.add_init_script("location.host && localStorage.clear()")
        yield Dashboard(context.new_page(), dashboard_server.url)


@pytest.fixture
def dashboard(tab):
    tab.page.set_viewport_size({"width": 1440, "height": 1000})
    tab.faults.clear()
    yield tab
    faults = list(tab.faults)
    tab.page.goto(tab.url + "health")  # Leaving the page ends its job.
    assert faults == []
