"""Seeing one run through: its turn, its process, its limits and its verdict."""

import logging
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from filelock import Timeout

from clusterepi.settings import settings
from clusterepi.web.jobs import messages
from clusterepi.web.jobs.messages import failure
from clusterepi.web.jobs.process import JobProcess, is_warm

if TYPE_CHECKING:
    from clusterepi.web.jobs.manager import SharedRuns

log = logging.getLogger(__name__)

TICK_SECONDS = 0.05

stopping = threading.Event()  # Set it to end every job that this process supervises.


def supervise(manager: "SharedRuns", run: str, function: Callable[..., dict], order: dict) -> None:
    """Compute a run. A second call for the same run does nothing, so a queue may deliver it twice."""
    board = manager.board
    try:
        supervision = board.supervision(run).acquire(timeout=2)
    except Timeout:
        return
    with supervision:
        if not board.is_open(run) or manager.read(run) != {}:
            return
        began = time.monotonic()
        try:
            manager.write(run, {"claimed": True})
            verdict = _compute(manager, run, function, order) if _await_turn(manager, run) else None
        except Exception as error:
            verdict = manager.explain(error)
        # Error texts can quote a user's file, so they stay out of the log.
        state = verdict["state"] if verdict else "no longer wanted"
        log.info("Job %s: %s after %.2f s", run[-8:], state, time.monotonic() - began)
        manager.conclude(run, verdict or failure(messages.ABANDONED))


def _await_turn(manager: "SharedRuns", run: str) -> bool:
    while not _give_up(manager, run):
        if not (ahead := manager.runs_to_wait_for(run)):
            return True
        time.sleep(min(0.02 * ahead, 0.2))
    return False


def _give_up(manager: "SharedRuns", run: str) -> bool:
    """Close the run if nobody waits for it."""
    if manager.board.is_wanted(run):
        return False
    with manager.board.lock():
        if unwanted := not manager.board.is_wanted(run):
            manager.board.close(run)
    return unwanted


def _compute(manager: "SharedRuns", run: str, function: Callable[..., dict], order: dict) -> dict | None:
    limits = settings()
    manager.board.mark_running(run)
    step = "Starting" if is_warm() else "Starting: loading the engine, which is compiled on first use"
    status = {"claimed": True, "share": 0.0, "step": step}
    manager.write(run, status)
    process = JobProcess(function, order)
    began = checked = time.monotonic()
    written, status = status, {**status, "step": "Starting"}
    try:
        while True:
            status = {**status, **(process.news(TICK_SECONDS) or {})}
            if isinstance(verdict := status.get("verdict"), dict):
                return verdict
            if time.monotonic() - checked < TICK_SECONDS:
                continue
            checked = time.monotonic()
            if _give_up(manager, run):
                return None
            if stopping.is_set():
                return failure(messages.INTERRUPTED)
            if checked - began > limits.job_seconds:
                log.warning("Job %s reached the time limit", run[-8:])
                return failure(messages.too_slow())
            if process.memory_bytes() > limits.job_memory_bytes:
                log.warning("Job %s reached the memory limit", run[-8:])
                return failure(messages.too_large())
            if status != written:
                manager.write(run, written := status)
    except EOFError:
        if stopping.is_set():
            return failure(messages.INTERRUPTED)
        log.warning("Job %s was killed", run[-8:])
        return failure(messages.KILLED)
    finally:
        process.end()
