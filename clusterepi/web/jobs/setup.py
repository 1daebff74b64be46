"""Choosing the job manager, and the chores of a running server."""

import logging
import threading
import time
from typing import Any

from clusterepi.errors import InputError
from clusterepi.settings import settings
from clusterepi.storage import expire_uploads
from clusterepi.storage.array_cache import trim_networks
from clusterepi.storage.exports import expire_exports
from clusterepi.storage.files import remove_old_locks
from clusterepi.web.jobs.board import Board
from clusterepi.web.jobs.manager import LocalManager, RunsForDash
from clusterepi.web.jobs.process import prepare

log = logging.getLogger(__name__)

TIDY_EVERY_SECONDS = 600


def job_manager() -> RunsForDash:
    url = settings().redis_url
    return remote_manager(url) if url else LocalManager()


def remote_manager(url: str) -> Any:
    try:
        from clusterepi.web.jobs.celery_manager import RemoteManager
    except ModuleNotFoundError as error:
        raise InputError(
            f"CLUSTEREPI_REDIS_URL is set, but {error.name} is missing. Install clusterepi[celery]."
        ) from None
    return RemoteManager(url)


def start_services() -> None:
    """Warm up for the first job, and keep the home tidy. Call it in each process that serves."""
    if not settings().redis_url:
        prepare()
    threading.Thread(target=_keep_tidy, daemon=True).start()


def _keep_tidy() -> None:
    while True:
        try:
            expire_uploads()
            expire_exports()
            trim_networks()
            Board().forget_old_tickets()
            remove_old_locks()
        except (OSError, InputError) as error:
            log.warning("The home could not be tidied: %s", error)
        time.sleep(TIDY_EVERY_SECONDS)
