"""The work that jobs do. An order holds a request, and perhaps the name of one of its exports."""

import importlib
import logging
import os
import secrets
from collections.abc import Callable, Sequence
from typing import Any

from clusterepi.errors import InputError
from clusterepi.storage import find_upload, load_result, save_result
from clusterepi.storage.exports import find_export, save_export
from clusterepi.storage.files import is_disk_full, lock
from clusterepi.storage.records import is_gone
from clusterepi.web.jobs import messages
from clusterepi.web.jobs.messages import failure

log = logging.getLogger(__name__)

STUDIES = "clusterepi.study.work"
_CHOICE = "_CLUSTEREPI_WORK"  # In the environment, so that job processes inherit it.


def use_work(module: str) -> None:
    """Name a module like clusterepi.study.work for this process's jobs to call."""
    os.environ[_CHOICE] = module


def work() -> Any:
    return importlib.import_module(os.environ.get(_CHOICE, STUDIES))


def identify(order: Any) -> tuple[str, list[str]]:
    """The cache key of an order as the browser sent it, and the ids of its uploads."""
    if not isinstance(order, dict) or not isinstance(order.get("request"), dict):
        raise InputError("The request is not a JSON object. Reload the page.")
    key, upload_ids = work().identify(order["request"])
    return (f"{key}-export-{order['export']}" if "export" in order else key), upload_ids


def estimate(order: Any) -> float:
    """Roughly how many seconds it will take."""
    return work().estimate(order["request"], "export" in order)


def warm_up(first: bool) -> bool:
    """Compile or load the kernels of the first page, or all the others. Returns whether there are others."""
    first_step, *others = work().warm_up_steps()
    for step in [first_step] if first else others:
        try:
            with lock("compiling" if first else "compiling_more"):  # Other servers load what this one caches.
                step()
        except Exception:
            log.exception("Warming up failed, so jobs will compile what they need")
    return bool(others)


def compute(report: Callable[[dict], None], order: dict) -> dict:
    """The background callback: computes into the cache, and returns the key or the failure."""

    def publish(text: str) -> None:
        stage = f"{key}-stage-{secrets.token_hex(6)}"
        save_result(stage, text, *upload_ids)
        report({"key": stage})

    def progress(share: float, step: str) -> None:
        report({"share": float(share), "step": step})

    upload_ids: list[str] = []
    try:
        key, upload_ids = identify(order)
        if "export" in order:
            if find_export(key, *upload_ids) is None:
                save_export(key, work().export(order["request"], str(order["export"])), *upload_ids)
        elif load_result(key) is None:
            save_result(key, work().perform(order["request"], progress, publish), *upload_ids)
            if load_result(key) is None:
                raise InputError(messages.NOT_KEPT)
    except Exception as error:
        return explain(error, upload_ids)
    return {"state": "done", "key": key}


def explain(error: Exception, upload_ids: Sequence[str] = ()) -> dict:
    """The failure that a user should see. An error that is not theirs goes to the log."""
    for upload_id in filter(is_gone, upload_ids):  # Whatever broke, it broke because the file went.
        try:
            find_upload(upload_id)
        except InputError as fate:
            error = fate
    if isinstance(error, InputError):
        return {**failure(str(error)), "field": getattr(error, "field", None)}
    if isinstance(error, MemoryError):
        return failure(messages.too_large())
    log.error("A job failed", exc_info=error)
    return failure(messages.DISK_FULL if is_disk_full(error) else messages.BROKEN)
