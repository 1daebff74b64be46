"""Seeing one run through: its turn, its process, its limits and its verdict."""

import logging
import threading
import time

from filelock import Timeout

from clusterepi.settings import settings
from clusterepi.web.jobs import messages, work
from clusterepi.web.jobs.messages import failure
from clusterepi.web.jobs.process import JobProcess
from clusterepi.web.jobs.runs import Runs

log = logging.getLogger(__name__)

TICK_SECONDS = 0.05

stopping = threading.Event()  # Set it to end every job that this process supervises.


def supervise(runs: Runs, run: str, order: dict) -> None:
    """Compute a run. A second call for the same run does nothing, so a queue may deliver it twice."""
    try:
        supervision = runs.board.supervision(run).acquire(timeout=2)
    except Timeout:
        return
    with supervision:
        if not runs.board.is_open(run) or runs.read(run) != {}:
            return
        began, verdict, process = time.monotonic(), None, None
        try:
            if _await_turn(runs, run):
                process = JobProcess(work.compute, order)
                verdict = _watch(runs, run, process)
        except Exception as error:
            verdict = runs.explain(error)
        finally:
            if process:
                process.end()
        runs.conclude(run, verdict or failure(messages.ABANDONED))
        # Error texts can quote a user's file, so they stay out of the log.
        state = verdict["state"] if verdict else "no longer wanted"
        log.info("Job %s: %s after %.2f s", run[-8:], state, time.monotonic() - began)


def _await_turn(runs: Runs, run: str) -> bool:
    runs.write(run, {"claimed": True})
    while not _give_up(runs, run):
        if not (ahead := runs.runs_to_wait_for(run)):
            runs.board.mark_running(run)
            return True
        time.sleep(min(0.01 * ahead**2, 0.2))  # The next in line looks most often.
    return False


def _give_up(runs: Runs, run: str) -> bool:
    """Close the run if nobody waits for it."""
    if runs.board.is_wanted(run):
        return False
    with runs.board.lock():
        if runs.board.is_wanted(run):  # A page joined just now.
            return False
        runs.board.close(run)
    return True


def _watch(runs: Runs, run: str, process: JobProcess) -> dict | None:
    limits, checked = settings(), time.monotonic()
    status: dict = {"claimed": True, "share": 0.0, "step": "Starting"}
    runs.write(run, status)
    written = status
    try:
        while True:
            news = process.news(TICK_SECONDS) or {}
            if "verdict" in news:
                return news["verdict"]
            status = {**status, **news}
            if "key" in news:  # A stage of the result is ready to show.
                runs.write(run, status)
                written = status
                runs.board.mark_stage(run)
            if time.monotonic() - checked < TICK_SECONDS:
                continue
            checked = time.monotonic()
            if _give_up(runs, run):
                return None
            if stopping.is_set():
                return failure(messages.INTERRUPTED)
            if process.seconds() > limits.job_seconds:
                log.warning("Job %s reached the time limit", run[-8:])
                return failure(messages.too_slow())
            if process.memory_bytes() > limits.job_memory_bytes:
                log.warning("Job %s reached the memory limit", run[-8:])
                return failure(messages.too_large())
            if process.seconds() > limits.short_job_seconds:
                runs.board.mark_long(run)
            if runs.board.is_long(run):
                process.give_way()
            shown = status if process.seconds() else {**status, "step": messages.LOADING}
            if shown != written:
                runs.write(run, shown)
                written = shown
    except EOFError:
        if stopping.is_set():
            return failure(messages.INTERRUPTED)
        log.warning("Job %s was killed", run[-8:])
        return failure(messages.KILLED)
