"""A job's own process. A web worker has threads and open transactions, so it is never forked for one.

This module imports little, so that a server can start the fork server first and load beside it.
"""

import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import psutil

from clusterepi.settings import settings
from clusterepi.web.log import start_logging

# glibc would give each freed working array back to the system, and a job would pay for its pages again.
_REUSING_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**26)}

_starting = threading.Lock()
_fork_server: socket.socket | None = None  # gunicorn's workers inherit it, and so share one.
_children: list[subprocess.Popen] = []  # Kept, or Python would warn that they still run.
_spare: Any = None  # Without a fork server: the pipe to a process that has loaded ahead of its job.


def can_fork() -> bool:
    """macOS offers to, but its numerical libraries can crash afterwards."""
    return sys.platform != "darwin" and "forkserver" in multiprocessing.get_all_start_methods()


def prepare() -> None:
    """Have the engine loaded for the next job. That goes on in another process, and jobs wait for it."""
    global _fork_server, _spare
    with _starting:
        if can_fork():
            _fork_server = _fork_server or _start_fork_server()
        else:
            _spare = _spare or _spawn()


def prepare_early() -> None:
    """`prepare`, where that can be done before the web workers exist, for them all."""
    if can_fork() and not settings().redis_url:
        prepare()


def _start_fork_server() -> socket.socket:
    near_end, far_end = socket.socketpair()
    # It must find this code where we did, and not in the current folder.
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "PYTHONSAFEPATH": "1"}
    environment = _REUSING_MEMORY | environment
    with far_end:
        command = [sys.executable, "-m", "clusterepi.web.jobs.fork_server"]
        child = subprocess.Popen(command, stdin=far_end.fileno(), env=environment)
    _children.append(child)
    return near_end


def _fork() -> Any:
    global _fork_server
    pipe, far_end = multiprocessing.Pipe()
    with far_end:
        _fork_server = _fork_server or _start_fork_server()
        try:
            socket.send_fds(_fork_server, [b"."], [far_end.fileno()])
        except ConnectionError:  # It was killed.
            _fork_server.close()
            _fork_server = _start_fork_server()
            socket.send_fds(_fork_server, [b"."], [far_end.fileno()])
    return pipe


def _spawn() -> Any:
    context = multiprocessing.get_context("spawn")
    pipe, far_end = context.Pipe()
    with far_end:
        context.Process(target=_load_and_do_job, args=(far_end,), daemon=True).start()
    return pipe


def _new_process() -> Any:
    global _spare
    with _starting:
        if can_fork():
            return _fork()
        pipe, _spare = _spare or _spawn(), _spawn()
        return pipe


class JobProcess:
    """Calls `function(report, order)`. Each report, and at last {"verdict": its value}, comes as news."""

    def __init__(self, function: Callable[..., dict], order: dict) -> None:
        self._pipe, self._job = _new_process(), (function, order)
        self._process: psutil.Process | None = None
        self._began = 0.0
        self._gave_way = False

    def news(self, seconds: float) -> dict | None:
        """The next report, or None if none comes in time. Raises EOFError once the process is dead."""
        try:
            news = self._pipe.recv() if self._pipe.poll(seconds) else None
            if news and not self._process:  # It says first who it is.
                self._process, self._began = psutil.Process(news["pid"]), time.monotonic()
                self._pipe.send(self._job)
                return None
        except (OSError, psutil.NoSuchProcess) as error:
            raise EOFError from error
        return news

    def seconds(self) -> float:
        """How long it has worked, which is 0 while the engine loads."""
        return max(time.monotonic() - self._began, 1e-9) if self._process else 0

    def memory_bytes(self) -> int:
        """Memory in use. Only on macOS, which tells no more of another process, do mapped files count."""
        with suppress(psutil.Error):
            if self._process:
                memory = self._process.memory_info()
                return getattr(memory, "private", memory.rss - getattr(memory, "shared", 0))
        return 0

    def give_way(self) -> None:
        """Leave the processor to shorter jobs whenever they want it."""
        if not self._process or self._gave_way:
            return
        self._gave_way = True
        with suppress(psutil.Error, OSError):
            self._process.nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 19))
            if sys.platform == "linux":  # Where each thread has a priority of its own.
                for thread in self._process.threads():
                    os.setpriority(os.PRIO_PROCESS, thread.id, 19)

    def end(self) -> None:
        with suppress(psutil.NoSuchProcess):
            if self._process:
                self._process.kill()
        self._pipe.close()


def _load_and_do_job(pipe: Any) -> None:
    from clusterepi.web.jobs.work import warm_up

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which ends its jobs.
    start_logging()
    warm_up(first=True)
    do_job(pipe)


def do_job(pipe: Any) -> None:
    """The far end of a JobProcess."""
    sending = threading.Lock()

    def report(news: dict) -> None:
        with sending:
            try:
                pipe.send(news)
            except OSError:
                os._exit(1)

    report({"pid": os.getpid()})
    try:
        function, order = pipe.recv()
    except (EOFError, OSError):
        return
    if hasattr(os, "nice"):
        os.nice(5)  # Pages stay quick while every core computes.
    threading.Thread(target=_exit_with_supervisor, args=(pipe,), daemon=True).start()
    report({"verdict": function(report, order)})


def _exit_with_supervisor(pipe: Any) -> None:
    with suppress(EOFError, OSError):
        pipe.poll(None)  # The supervisor sends nothing more, so this returns when its end closes.
    os._exit(1)
