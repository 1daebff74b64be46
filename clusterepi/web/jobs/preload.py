"""Imported by the fork server alone: loads the kernels once, for every job that it forks."""

import gc
import logging
import os
import signal
import threading
import time

from clusterepi.storage.files import lock
from clusterepi.web.jobs.work import work
from clusterepi.web.server.logs import start_logging

log = logging.getLogger(__name__)


def _warm_up() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    start_logging()
    finished, began = threading.Event(), time.monotonic()
    watcher = threading.Thread(target=_exit_if_orphaned, args=(finished,))
    watcher.start()
    try:
        with lock("compiling"):  # One process compiles, and the others load what it cached.
            work().warm_up()
        log.info("Ready for jobs after %.1f s", time.monotonic() - began)
    except Exception:
        log.exception("Warming up failed, so jobs will compile what they need")
    finally:
        finished.set()
        watcher.join()
    gc.freeze()  # Or each job's first collection would copy every shared page.


def _exit_if_orphaned(finished: threading.Event) -> None:
    """A server that is stopped while the kernels compile leaves nothing running."""
    parent = int(os.environ["_CLUSTEREPI_PARENT"])
    while not finished.wait(0.2):
        if os.getppid() != parent:
            os._exit(0)


if os.environ.get("_CLUSTEREPI_PARENT", str(os.getpid())) != str(os.getpid()):
    _warm_up()
