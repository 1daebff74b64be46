import pytest

from tests.browser.dashboard import Dashboard
from tests.serving.server import Server


@pytest.fixture(scope="session")
def dashboard_server(chromium_path, tmp_path_factory):
    shared = tmp_path_factory.mktemp("shared")
    (shared / "ward.csv").write_text("from,to\nann,bob\nbob,eve\neve,ann\neve,joe\n")
    home = tmp_path_factory.mktemp("dashboard") / "home"
    # A long job gives way to every other process, and the other tests would then starve it.
    with Server(home, shared_networks=shared, short_job_seconds=1000) as server:
        yield server


@pytest.fixture(scope="session")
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
    tab.leave()
    assert faults == []
