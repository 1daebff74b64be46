"""How gunicorn runs the app, under `gunicorn app:server` and `clusterepi serve` alike."""

import os
from typing import Any

from clusterepi.settings import settings
from clusterepi.web.jobs.process import can_fork
from clusterepi.web.log import start_logging
from clusterepi.web.server.access import warn_if_open


def options() -> dict[str, Any]:
    return {
        "bind": "127.0.0.1:8050",
        "workers": settings().web_workers,
        "threads": settings().web_threads,
        "worker_class": "gthread",  # Sync workers time out on long uploads.
        "preload_app": can_fork(),  # Imported once, not by each worker at the same time.
        "timeout": 120,
        "graceful_timeout": 5,  # Within the ten seconds that Docker allows.
        "limit_request_line": 8190,  # Its most, for links that hold a long study before the "#".
        "control_socket_disable": True,
        "when_ready": _check_addresses,
        "post_worker_init": _start_services,
        "worker_exit": _end_jobs,
    }


def _check_addresses(arbiter: Any) -> None:
    start_logging()
    for address in arbiter.cfg.address:
        if isinstance(address, tuple):
            warn_if_open(address[0])


def _start_services(worker: Any) -> None:
    from clusterepi.web.jobs.setup import start_services

    start_services()


def _end_jobs(arbiter: Any, worker: Any) -> None:
    if worker.pid == os.getpid():  # The arbiter calls this too, and its next workers would inherit it.
        from clusterepi.web.jobs.supervisor import stopping

        stopping.set()
