"""Guards that need a condition which a real server here cannot be put in."""

import errno
import mimetypes
import shutil
import socket
import sys
import tempfile
from types import SimpleNamespace

import flask
import pytest

from clusterepi.web.gunicorn_config import options
from clusterepi.web.jobs import process
from clusterepi.web.server.access import guard
from clusterepi.web.server.compression import compress_responses
from clusterepi.web.server.routes import add_routes
from tests.serving.server import ROOT


@pytest.fixture
def client():
    server = flask.Flask(__name__, static_folder=ROOT / "assets", static_url_path="/assets")
    add_routes(server)
    guard(server, "/")
    return server.test_client()


def test_health_fails_on_a_full_disk_and_at_a_quota(client, monkeypatch):
    def over_quota(**options):
        raise OSError(errno.EDQUOT, "Disk quota exceeded")

    assert client.get("/health").status_code == 200
    for fault in [
        (shutil, "disk_usage", lambda path: SimpleNamespace(free=0)),
        (tempfile, "TemporaryFile", over_quota),
    ]:
        with monkeypatch.context() as patch:
            patch.setattr(*fault)
            answer = client.get("/health")
        assert (answer.status_code, answer.json["status"]) == (503, "the disk is full")


@pytest.mark.parametrize(
    "host, status",
    [("localhost:8050", 200), ("192.0.2.1", 200), (socket.gethostname(), 200), ("example.org", 403)],
)
def test_host_names_are_checked_when_a_container_sees_its_bridge(client, host, status):
    answer = client.get(
        "/_upload?length=1", headers={"Host": host}, environ_base={"REMOTE_ADDR": "172.17.0.1"}
    )
    assert answer.status_code == status


def test_scripts_keep_their_type_whatever_the_windows_registry_says(client):
    mimetypes.add_type("text/plain", ".js")
    compress_responses(client.application)
    assert client.get("/assets/upload.js").mimetype == "text/javascript"


def test_on_macos_nothing_is_forked_after_loading_and_memory_is_still_measured(monkeypatch):
    monkeypatch.setattr(process, "_new_process", lambda: None)
    job = process.JobProcess(print, {})
    job._process = SimpleNamespace(memory_info=lambda: SimpleNamespace(rss=123))  # All that macOS allows.
    monkeypatch.setattr(sys, "platform", "darwin")
    assert (process.can_fork(), options()["preload_app"], job.memory_bytes()) == (False, False, 123)
