"""The image, the wheel and an install from git each serve the whole dashboard, away from the checkout.

They share one clean environment, whose making and compiling take minutes.
So only `make test-image` runs them.
"""

import os
import shutil
import tempfile
from pathlib import Path

import psutil
import pytest

from tests.serving.image import AS_ROOT, Image, copy_from_checkout
from tests.serving.server import ROOT, Server
from tests.serving.visitor import Visitor

pytestmark = pytest.mark.image
SMALL_TOWN = "people=500&grid=1"


@pytest.fixture(scope="module")
def image():
    root = Path(tempfile.mkdtemp())  # pytest's own folders are closed to other users.
    root.chmod(0o755)
    try:
        built = Image(root).build()
        built.run("mv src source")
        yield built
    finally:
        shutil.rmtree(root)


@pytest.fixture
def container(image):
    """Runs the image's command as its user, who can write to the volume and /tmp alone."""
    env = image.env | {"TMPDIR": str(image.root / "tmp"), "NUMBA_DEBUG_CACHE": "1", "PYTHONUNBUFFERED": "1"}
    popen = {"env": env, "cwd": image.root / "opt", **image.user}
    yield Server(image.root / "data", command=image.command(), popen=popen)
    image.run("chmod -R u+w opt")


def check_dashboard(server, chromium):
    visitor = Visitor(server.url)
    for asset in (ROOT / "assets").iterdir():
        assert visitor.get(f"assets/{asset.name}").content == asset.read_bytes()
    upload = visitor.upload(b"1 2\n2 3\n1 3\n")["id"]
    assert visitor.run({"network": "upload", "upload": upload, "grid": "1"}, 300)["state"] == "done"

    with chromium.new_context() as context:
        page, errors = context.new_page(), []
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.goto(f"{server.url}?{SMALL_TOWN}")
        page.wait_for_selector(".results.done .js-plotly-plot", timeout=60_000)
        names = page.locator(".top-bar nav a").all_inner_texts()
        assert len(names) == sum("StudyPage(" in file.read_text() for file in (ROOT / "pages").glob("*.py"))
        for name in names[1:]:
            page.locator(".top-bar nav").get_by_text(name).click()
            page.wait_for_function("name => document.title.startsWith(name)", arg=name)
        assert errors == []


def test_the_image_serves_unprivileged_and_read_only_with_its_kernels_compiled(image, container, chromium):
    image.run("chmod -R a-w opt")
    assert not image.is_healthy(container.port)
    with container as server:
        assert psutil.Process(server.process.pid).uids().real == (10001 if AS_ROOT else os.getuid())
        assert image.is_healthy(server.port)
        assert Visitor(server.url).run({"people": 500}, 300)["state"] == "done"
        assert "[cache] data loaded" in server.log and "[cache] data saved" not in server.log
        check_dashboard(server, chromium)
        assert server.stop() == []
        assert server.process.returncode == 0


@pytest.mark.parametrize(
    "install",
    [
        "pip wheel --no-deps -w wheels ./source && pip install --no-deps wheels/*.whl",
        "cd source && git init && git add . && git -c user.name=test -c user.email= commit -m all"
        " && pip install --no-deps git+file://$PWD",
    ],
    ids=["wheel", "git"],
)
def test_an_installed_package_serves_the_dashboard(image, container, chromium, install):
    copy_from_checkout([".gitignore"], image.root / "source")
    image.run(f"pip uninstall -y clusterepi && {install}")
    image.run("rm -rf data/* tmp/kernels")
    with container as server:
        check_dashboard(server, chromium)
