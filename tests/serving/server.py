"""Start and stop real servers on free loopback ports.

with Server(tmp_path / "home", max_jobs=1) as server:  # Keywords are CLUSTEREPI_* settings.
    page.goto(server.url)
"""

import os
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import psutil

ROOT = Path(__file__).resolve().parents[2]


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition: Callable[[], Any], seconds: float = 30, what: object = "the condition") -> Any:
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Waited {seconds} s for {what}"
        time.sleep(0.03)
    return value


def is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def environment(home: Path, **settings: Any) -> dict[str, str]:
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("CLUSTEREPI_")}
    chosen = {f"CLUSTEREPI_{name.upper()}": str(value) for name, value in {"home": home, **settings}.items()}
    return inherited | chosen


class Service:
    """A process and its descendants, with their output in a file."""

    def __init__(self, command: list, log_file: Path | str, **popen: Any) -> None:
        self.command, self.log_file, self.popen = command, Path(log_file), {"cwd": ROOT, **popen}

    @property
    def log(self) -> str:
        return self.log_file.read_text(errors="replace")

    def is_ready(self) -> bool:
        return True

    def start(self) -> Self:
        self.log_file.parent.mkdir(parents=True, exist_ok=True)
        with self.log_file.open("ab") as log:
            self.process = subprocess.Popen(self.command, stdout=log, stderr=log, **self.popen)
        try:
            wait_for(lambda: self.process.poll() is not None or self.is_ready(), 120, self.command)
            assert self.process.poll() is None, self.log[-3000:]
        except BaseException:
            self.stop()
            raise
        return self

    def family(self) -> list[psutil.Process]:
        with suppress(psutil.NoSuchProcess):
            if self.process.poll() is None:
                parent = psutil.Process(self.process.pid)
                return [parent, *parent.children(recursive=True)]
        return []

    def stop(self, seconds: float = 15) -> list[psutil.Process]:
        """Ask it to stop, then kill whatever is left, and return that."""
        family = self.family()
        self.process.terminate()
        with suppress(AssertionError):
            wait_for(lambda: not any(map(is_alive, family)), seconds)
        left = list(filter(is_alive, family))
        for process in left:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        self.process.wait()
        return left

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *error: object) -> None:
        self.stop()


class Server(Service):
    """The dashboard under gunicorn, or the toy app. In a `command`, "{port}" stands for the port."""

    def __init__(
        self,
        home: Path,
        toy: bool = False,
        command: list | None = None,
        env: dict | None = None,
        popen: dict | None = None,
        **settings: Any,
    ) -> None:
        self.home, self.port = Path(home), free_port()
        self.url = f"http://127.0.0.1:{self.port}{settings.get('url_prefix', '/')}"
        real = ["gunicorn", "app:server", "--bind", "127.0.0.1:{port}"]
        command = command or [sys.executable, "-m", *(["tests.serving.toy_app", "{port}"] if toy else real)]
        super().__init__(
            [str(word).replace("{port}", str(self.port)) for word in command],
            f"{home}-server.log",
            **{"env": environment(home, **{"web_workers": 1, **settings}) | (env or {}), **(popen or {})},
        )

    def is_ready(self) -> bool:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with suppress(OSError), direct.open(f"{self.url}health", timeout=5):
            return True
        return False

    def web_workers(self) -> list[psutil.Process]:
        master = psutil.Process(self.process.pid)
        return [
            child for child in master.children() if is_alive(child) and child.cmdline() == master.cmdline()
        ]


class Redis(Service):
    """Given a certificate and its key, it speaks TLS alone."""

    def __init__(self, folder: Path, executable: str = "redis-server", tls: tuple = ()) -> None:
        self.port = free_port()
        scheme = "rediss" if tls else "redis"
        self.url = f"{scheme}://127.0.0.1:{self.port}/0"
        options: dict[str, Any] = {"bind": "127.0.0.1", "port": self.port, "save": ""}
        if tls:
            options |= {"port": 0, "tls-port": self.port, "tls-auth-clients": "no"}
            options |= {"tls-cert-file": tls[0], "tls-key-file": tls[1]}
        words = [word for name, value in options.items() for word in (f"--{name}", str(value))]
        super().__init__([executable, *words], Path(folder) / "redis.log", cwd=folder)

    def is_ready(self) -> bool:
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.port), 1):
            return True
        return False


class Worker(Service):
    """A Celery worker. It is ready once its kernels are loaded."""

    def __init__(self, home: Path, name: str, toy: bool = False, **settings: Any) -> None:
        module = ["tests.serving.toy_app", "worker"] if toy else ["clusterepi.web.jobs.worker"]
        command = [sys.executable, "-m", *module, "--hostname", name]
        super().__init__(command, f"{home}-{name}.log", env=environment(home, **settings))

    def start(self) -> Self:
        self.log_file.unlink(missing_ok=True)
        return super().start()

    def is_ready(self) -> bool:
        return " ready." in self.log and "Ready for jobs" in self.log
