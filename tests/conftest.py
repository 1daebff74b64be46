import os
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from playwright.sync_api import sync_playwright

from clusterepi.study.last_network import forget
from tests.browser.dashboard import CHROMIUM_FLAGS

settings.register_profile(
    "quick",
    max_examples=40,
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")

# A test's page is gone before V8's best optimiser and frequent collections have paid for themselves.
SHORT_LIVED = "--js-flags=--no-opt --single-threaded-gc --min-semi-space-size=64 --max-semi-space-size=64"


def pytest_collection_modifyitems(items):
    """The slowest files start first, so that parallel workers finish together."""
    slow = ["browser", "serving", "fitting", "study"]
    items.sort(
        key=lambda item: [part not in str(item.path.relative_to(item.config.rootpath)) for part in slow]
    )


def missing(reason):
    """Skip for want of a tool, except in CI, which is meant to have them all."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session", autouse=True)
def private_home(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CLUSTEREPI_HOME", str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture(autouse=True)
def no_network_from_another_test():
    forget()


@pytest.fixture(scope="session")
def real_data():
    folder = os.environ.get("CLUSTEREPI_REAL_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("CLUSTEREPI_REAL_DATA does not name a folder of real contact files")
    return Path(folder)


@pytest.fixture(scope="session")
def chromium_path():
    names = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]  # Lightest first.
    found = next(filter(None, map(shutil.which, names)), None)
    return found or missing("Chromium is not on the PATH")


@pytest.fixture(scope="session")
def chromium(chromium_path):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium_path, args=[*CHROMIUM_FLAGS, SHORT_LIVED]
        )
        yield browser
        browser.close()


@pytest.fixture(scope="session")
def redis_server_path():
    return shutil.which("redis-server") or missing("redis-server is not on the PATH")
