"""The work that jobs do, and the two callbacks that ask for it."""

import errno
import importlib
import logging
import os
import secrets
import sqlite3
from collections.abc import Callable
from typing import Any

from clusterepi.errors import InputError
from clusterepi.storage import find_upload, load_result, save_result
from clusterepi.storage.records import is_gone
from clusterepi.web.jobs import messages
from clusterepi.web.jobs.messages import failure

log = logging.getLogger(__name__)

STUDIES = "clusterepi.study.work"
_CHOICE = "_CLUSTEREPI_WORK"  # In the environment, so that job processes inherit it.


def use_work(module: str) -> None:
    """Name the module whose `identify`, `perform` and `warm_up` this process's jobs call."""
    os.environ[_CHOICE] = module


def work() -> Any:
    return importlib.import_module(os.environ.get(_CHOICE, STUDIES))


def identify(order: Any) -> tuple[str, str | None]:
    """The cache key and upload id of an order: a ticket and a request, as the browser sent them."""
    if not isinstance(order, dict) or not isinstance(order.get("request"), dict):
        raise InputError("The request is not a JSON object. Reload the page.")
    return work().identify(order["request"])


def look_up(order: Any) -> dict:
    """The ordinary callback: answers from the cache, or says that a job is needed."""
    try:
        key, _ = identify(order)
        answer = {"state": "uncached"} if load_result(key) is None else {"state": "done", "key": key}
    except Exception as error:
        answer = explain(error)
    return {**answer, "ticket": order.get("ticket") if isinstance(order, dict) else None}


def compute(report: Callable[[dict], None], order: dict) -> dict:
    """The background callback: computes a result into the cache, and returns its key or the failure."""

    def publish(text: str) -> None:
        stage = f"{key}-stage-{secrets.token_hex(6)}"
        save_result(stage, text, upload_id)
        report({"key": stage})

    def progress(share: float, step: str) -> None:
        report({"share": float(share), "step": step})

    upload_id = None
    try:
        key, upload_id = identify(order)
        if load_result(key) is None:
            save_result(key, work().perform(order["request"], progress, publish), upload_id)
        if load_result(key) is None:
            raise InputError(messages.NOT_KEPT)
    except Exception as error:
        return explain(error, upload_id)
    return {"state": "done", "key": key}


def explain(error: Exception, upload_id: str | None = None) -> dict:
    """The failure that a user should see. An error that is not theirs goes to the log."""
    if upload_id and is_gone(upload_id):  # Whatever broke, it broke because the file went.
        try:
            find_upload(upload_id)
        except InputError as fate:
            error = fate
    if isinstance(error, InputError):
        return failure(str(error))
    if isinstance(error, MemoryError):
        return failure(messages.too_large())
    log.error("A job failed", exc_info=error)
    full = getattr(error, "errno", 0) == errno.ENOSPC
    full |= getattr(error, "sqlite_errorcode", 0) == sqlite3.SQLITE_FULL
    return failure(messages.DISK_FULL if full else messages.BROKEN)
