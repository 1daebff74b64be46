"""A job's own process, forked from a server that has the kernels loaded."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import psutil

from clusterepi.web.server.logs import start_logging

CAN_FORK = "forkserver" in multiprocessing.get_all_start_methods()

# A web worker has threads and open transactions, so it must never be forked itself.
_context: Any = multiprocessing.get_context("forkserver" if CAN_FORK else "spawn")
_starting = threading.Lock()
_warm = threading.Event()


def prepare() -> None:
    """Start the fork server if it is not running. It warms up by itself, and jobs wait for it."""
    if CAN_FORK:
        from multiprocessing import forkserver

        # The fork server must find this code where we did, and not in the current folder.
        os.environ.update(PYTHONPATH=os.pathsep.join(sys.path), PYTHONSAFEPATH="1")
        os.environ["_CLUSTEREPI_PARENT"] = str(os.getpid())
        # Each job's process imports the main script again, which is quick if its imports are there.
        mains = [name for name in ("clusterepi.cli", "gunicorn.app.wsgiapp") if name in sys.modules]
        _context.set_forkserver_preload([*mains, "clusterepi.web.serve", "clusterepi.web.jobs.preload"])
        forkserver.ensure_running()


def is_warm() -> bool:
    return _warm.is_set()


class JobProcess:
    """Calls `function(report, order)`. Each report, and at last {"verdict": its value}, comes as news."""

    def __init__(self, function: Callable[..., dict], order: dict) -> None:
        self._pipe, far_end = _context.Pipe()
        self._child = _context.Process(target=_main, args=(far_end, function, order), daemon=True)
        with far_end, _starting:
            if not is_warm():
                prepare()
            self._child.start()
        _warm.set()
        self._process = None
        with suppress(psutil.NoSuchProcess):
            self._process = psutil.Process(self._child.pid)

    def news(self, seconds: float) -> dict | None:
        """The next report, or None if none comes in time. Raises EOFError once the process is dead."""
        try:
            return self._pipe.recv() if self._pipe.poll(seconds) else None
        except OSError as error:
            raise EOFError from error

    def memory_bytes(self) -> int:
        """Memory in use, leaving out mapped files and address space that is merely reserved."""
        with suppress(psutil.Error):
            if self._process and sys.platform == "linux":
                memory = self._process.memory_info()
                return memory.rss - memory.shared
            if self._process:
                return self._process.memory_full_info().uss
        return 0

    def end(self) -> None:
        with suppress(psutil.NoSuchProcess):
            if self._process:
                self._process.kill()
        self._pipe.close()
        self._child.join(1)


def _main(pipe: Any, function: Callable[..., dict], order: dict) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which ends its jobs.
    start_logging()
    if hasattr(os, "nice"):
        os.nice(5)  # Pages stay quick while every core computes.
    threading.Thread(target=_exit_with_supervisor, args=(pipe,), daemon=True).start()
    sending = threading.Lock()

    def report(news: dict) -> None:
        with sending:
            try:
                pipe.send(news)
            except OSError:
                os._exit(1)

    report({"verdict": function(report, order)})


def _exit_with_supervisor(pipe: Any) -> None:
    with suppress(EOFError, OSError):
        pipe.poll(None)  # The supervisor sends nothing, so this returns when its end closes.
    os._exit(1)
