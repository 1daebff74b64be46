"""The documented ways to deploy: nginx, compose and Redis over TLS."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
from contextlib import suppress

import pytest

from clusterepi.errors import InputError
from clusterepi.settings import Settings
from clusterepi.web.jobs import messages
from clusterepi.web.jobs.setup import remote_manager
from tests.browser.dashboard import Dashboard
from tests.conftest import missing
from tests.serving.server import ROOT, Redis, Server, Service, Worker, free_port
from tests.serving.toys import result
from tests.serving.visitor import Visitor

NGINX = """daemon off; master_process off; pid nginx.pid; error_log stderr; events {{}}
http {{
    access_log /dev/stderr;
    client_body_temp_path a; proxy_temp_path b; fastcgi_temp_path c; uwsgi_temp_path d; scgi_temp_path e;
    server {{ listen 127.0.0.1:{port}; root .; {location} }}
}}"""


def tool(name):
    return shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin") or missing(f"{name} is not on the PATH")


class Nginx(Service):
    def __init__(self, folder, upstream):
        location = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/deployment.md").read_text(), re.DOTALL)[1]
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}/epi/"
        text = NGINX.format(port=self.port, location=location.replace("8050", str(upstream)))
        (folder / "nginx.conf").write_text(text)
        command = [tool("nginx"), "-p", folder, "-c", "nginx.conf", "-e", "stderr"]
        super().__init__(command, folder / "nginx.log")

    def is_ready(self):
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.port), 1):
            return True
        return False


def test_behind_the_documented_nginx_no_log_gets_a_link(tmp_path, chromium):
    server = Server(tmp_path / "home", toy=True, proxies=1, url_prefix="/epi/")
    with Nginx(tmp_path, server.port) as nginx, chromium.new_context() as context:
        with server:
            visitor = Visitor(nginx.url)
            upload = visitor.upload(b"1 2\n" * 10_000)["id"]
            assert visitor.run({"upload": upload})["state"] == "done"
            page = context.new_page()
            page.goto(f"{nginx.url}?upload={upload}")
            assert page.evaluate("fetch('/favicon.ico').then(answer => answer.status)") == 404
        assert visitor.get(f"?upload={upload}").status_code == 502
        assert "favicon.ico" in nginx.log
    assert upload not in nginx.log + server.log


def test_a_study_of_forty_long_names_opens_and_downloads_with_and_without_nginx(tmp_path, chromium):
    names = [f"東京都立総合医療センター内科病棟第{number}看護チーム" for number in range(40)]
    rows = [
        f"{person},{(person + 1) % 80},{names[person // 2]},{names[(person + 1) % 80 // 2]}"
        for person in range(80)
    ]
    (tmp_path / "shared").mkdir()
    (tmp_path / "shared/ring.csv").write_text("\n".join(["i,j,group_i,group_j", *rows]), encoding="utf-8")
    groups = ",".join(f"{name}:2::" for name in names)
    serve = [sys.executable, "-c", "from clusterepi.cli import main; main()", "serve", "--port", "{port}"]
    chosen = {"proxies": 1, "url_prefix": "/epi/", "shared_networks": tmp_path / "shared"}
    with (
        Server(tmp_path / "home", command=serve, **chosen) as server,
        Nginx(tmp_path, server.port) as nginx,
        chromium.new_context() as context,
    ):
        tab = Dashboard(context.new_page(), nginx.url).open("network?network=shared&shared=ring.csv&T=0.3")
        page = tab.page
        tab.open(f"network?network=shared&shared=ring.csv&T=0.3&groups={groups}")
        page.get_by_role("link", name="Skip to the results").press("Enter")
        onward = page.locator(".top-bar").get_by_role("link", name="Outbreaks")
        onward.hover()
        links = {"edges.csv": page.url, "results.csv": onward.get_attribute("href")}
        for tab.url, (file, link) in zip((nginx.url, server.url), links.items(), strict=True):
            page.goto("about:blank")
            assert page.goto(tab.url + link.partition("/epi/")[2]).status == 200
            tab.finished()
            saved = tab.download(page.get_by_role("link", name="Save study")).path().read_text("utf-8")
            assert json.loads(saved)["study"]["groups"] == groups
            table = tab.download(page.locator(f'.takeaway a[href*="{file}"]'))
            assert table.suggested_filename.endswith(file) and table.path().read_text("utf-8").count("\n") > 1
        unposted = page.request.get(tab.url + "download/study.json?posted=")
        assert (unposted.status, "too long for a download link" in unposted.text()) == (400, True)
        assert tab.faults == []


def test_compose_passes_on_every_setting():
    passed = re.findall(
        r"^ +CLUSTEREPI_(\w+): \$\{CLUSTEREPI_\1:-\}$", (ROOT / "compose.yaml").read_text(), re.M
    )
    assert sorted([*passed, "HOME"]) == sorted(name.upper() for name in Settings.model_fields)


def test_compose_1_29_accepts_the_file_with_and_without_settings(tmp_path):
    shutil.copy(ROOT / "compose.yaml", tmp_path)
    command = [tool("docker-compose"), "--profile", "celery", "config"]
    options = {"cwd": tmp_path, "env": {"PATH": os.defpath}, "text": True}
    assert "127.0.0.1" in subprocess.check_output(command, **options)
    (tmp_path / ".env").write_text("CLUSTEREPI_MAX_JOBS=7\n")
    assert len(re.findall(r"CLUSTEREPI_MAX_JOBS: .7.", subprocess.check_output(command, **options))) >= 2


def certificate(folder, name, address):
    files = folder / f"{name}.pem", folder / f"{name}.key"
    command = (
        "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=test -addext"
    )
    words = [tool("openssl"), *command.split(), f"subjectAltName=IP:{address}", "-out", files[0]]
    subprocess.run([*words, "-keyout", files[1]], check=True, capture_output=True)
    return files


def test_jobs_run_over_tls(tmp_path, redis_server_path):
    files = certificate(tmp_path, "redis", "127.0.0.1")
    with Redis(tmp_path, redis_server_path, files) as redis:
        chosen = {"toy": True, "redis_url": f"{redis.url}?ssl_ca_certs={files[0]}"}
        with Server(tmp_path / "home", **chosen) as server, Worker(server.home, "one", **chosen):
            visitor = Visitor(server.url)
            assert result(visitor, visitor.run({"name": "private"})) == ["private", 0]


@pytest.mark.parametrize("address, trusted", [("127.0.0.1", False), ("127.0.0.2", True)])
def test_a_certificate_that_is_untrusted_or_for_another_host_is_refused(
    tmp_path, redis_server_path, address, trusted
):
    files = certificate(tmp_path, "redis", address)
    with Redis(tmp_path, redis_server_path, files) as redis:
        manager = remote_manager(redis.url + f"?ssl_ca_certs={files[0]}" * trusted)
        broker = manager.celery.connection_for_write()
        for connect in (lambda: manager.read("run"), lambda: broker.ensure_connection(max_retries=0)):
            with pytest.raises(Exception, match="certificate verify failed") as refusal:
                connect()
            assert manager.explain(refusal.value)["error"] == messages.NO_REDIS


def test_verification_cannot_be_switched_off():
    with pytest.raises(InputError, match="always verified"):
        remote_manager("rediss://127.0.0.1:1/0?ssl_cert_reqs=CERT_NONE")
