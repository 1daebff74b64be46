"""Dash's background callback manager, made safe for many users.

Dash's own starts a process for every request, forks it from a threaded web worker, kills it while
holding the cache's write lock, and reports a dead job as "no update". This one replaces those parts.
"""

import secrets
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from dash import DiskcacheManager

from clusterepi.errors import InputError
from clusterepi.settings import settings
from clusterepi.storage.cache import JsonCache
from clusterepi.web.jobs import messages, work
from clusterepi.web.jobs.board import KEPT_SECONDS, Board, age_seconds, is_ticket
from clusterepi.web.jobs.messages import failure
from clusterepi.web.jobs.supervisor import supervise

REFUSED = "refused-"


class SharedRuns:
    """What the diskcache and Celery managers have in common. Dash's cache key and job id are the ticket.

    A run's status is {} until a supervisor claims it, then gains its progress, and last its verdict.
    No method that Dash calls may raise, or the page would wait for ever.
    """

    UNDEFINED: Any
    board: Board

    def read(self, run: str) -> dict | None:
        raise NotImplementedError

    def write(self, run: str, status: dict | None) -> None:
        raise NotImplementedError

    def launch(self, run: str, job_fn: Any, order: dict) -> None:
        """See that a supervisor gets the run."""
        raise NotImplementedError

    def why_unclaimed(self, run: str) -> str | None:
        """Why a run that has waited long for a supervisor will never get one, if that is so."""
        return messages.INTERRUPTED

    def runs_to_wait_for(self, run: str) -> int:
        return 0

    def explain(self, error: Exception) -> dict:
        return work.explain(error)

    def conclude(self, run: str, verdict: dict) -> None:
        try:
            self.write(run, {"verdict": verdict} if self.board.tickets(run) else None)
        except Exception as error:  # Pages will find the run closed, and say that it was lost.
            self.explain(error)
        self.board.close(run)

    def verdict(self, run: str) -> dict | None:
        """How the run ended, or None while it lives. A run that is found dead is closed."""
        status, problem = self.read(run), None
        if status and "verdict" in status:
            return status["verdict"]
        if status:
            problem = None if self.board.is_supervised(run) else messages.INTERRUPTED
        elif status is None or not self.board.is_open(run):
            problem = messages.INTERRUPTED
        elif age_seconds(run) > settings().worker_wait_seconds:
            problem = self.why_unclaimed(run)
        if problem is None:
            return None
        # The supervisor may have finished since the status was read.
        verdict = (self.read(run) or {}).get("verdict") or failure(problem)
        self.conclude(run, verdict)
        return verdict

    def build_cache_key(self, fn: Any, args: Any, *others: Any, **named: Any) -> str:
        ticket = args[0].get("ticket") if isinstance(args[0], dict) else None
        return str(ticket) if is_ticket(ticket) else secrets.token_hex(16)

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        fresh = None
        try:
            if fresh := self._join(key, work.identify(args[0])[0]):
                self.launch(fresh, job_fn, args[0])
        except Exception as error:
            if fresh:
                self.board.close(fresh)
            # The store may be what failed, so the reason travels in the signed job id.
            return REFUSED + self.explain(error)["error"][:400].encode(errors="replace").hex()
        return key

    def _join(self, ticket: str, key: str) -> str | None:
        """Put the ticket on the live run of this key. If a run had to be opened, return it."""
        with self.board.lock():
            self.board.leave(ticket)
            for run in self.board.runs(key):
                if self.verdict(run) is None:
                    self.board.join(run, ticket)
                    return None
            room, runs = settings().max_jobs + settings().max_queued_jobs, self.board.runs()
            if len(runs) >= room and sum(self.verdict(run) is None for run in runs) >= room:
                raise InputError(messages.QUEUE_FULL)
            run = self.board.name(key)
            self.write(run, {})
            self.board.join(run, ticket)
            self.board.open(run)
            return run

    def get_progress(self, key: str) -> list[dict]:
        """Every poll is answered, so that the page can tell a slow job from a lost server."""
        news: dict = {"ticket": key}
        with suppress(Exception):  # get_result meets the same error, and reports it.
            if (run := self.board.visit(key)) and (status := self.read(run)) is not None:
                news |= {name: status[name] for name in ("share", "step", "key") if name in status}
                if "step" not in status and "verdict" not in status:
                    news["place"] = self.board.place(run)
        return [news]

    def get_result(self, key: str, job: str | None) -> Any:
        try:
            if job and job.startswith(REFUSED):
                verdict: dict | None = failure(bytes.fromhex(job.removeprefix(REFUSED)).decode())
            else:
                verdict = self.verdict(run) if (run := self.board.visit(key)) else failure(messages.ABANDONED)
        except Exception as error:
            verdict = self.explain(error)
        if verdict is None:
            return self.UNDEFINED
        self.terminate_job(key)
        return {**verdict, "ticket": key}

    def terminate_job(self, job: str | None) -> None:
        """Give up a ticket. Its run goes on for as long as another page waits for it."""
        with suppress(Exception):  # What stays behind expires.
            for run in self.board.leave(str(job)) if is_ticket(job) else []:
                with self.board.lock():
                    # A running job is ended by its supervisor, and keeps its place until then.
                    if self.board.tickets(run) or self.board.is_running(run):
                        continue
                    self.board.close(run)
                self.write(run, None)

    def job_running(self, job: str) -> bool:
        return True  # Else Dash would end the poll silently. get_result reports dead jobs.

    def get_updated_props(self, key: str) -> dict:
        return {}


class LocalManager(SharedRuns, DiskcacheManager):
    """Each run is supervised by a thread of the web worker that opened it."""

    def __init__(self) -> None:
        self.board = Board()
        self._statuses = JsonCache("statuses-v1")
        self._max_jobs = settings().max_jobs
        self._pruned = 0.0
        super().__init__(self._statuses.open())

    def read(self, run: str) -> dict | None:
        return self._statuses.get(run)

    def write(self, run: str, status: dict | None) -> None:
        if status is None:
            self._statuses.delete(run)
        else:
            self._statuses.set(run, status, expire=KEPT_SECONDS)

    def make_job_fn(self, fn: Callable[..., dict], progress: Any, key: Any = None) -> Callable[..., dict]:
        return fn

    def launch(self, run: str, job_fn: Any, order: dict) -> None:
        threading.Thread(target=supervise, args=(self, run, job_fn, order), daemon=True).start()

    def runs_to_wait_for(self, run: str) -> int:
        ahead = [other for other in self.board.runs() if other < run]
        if len(ahead) >= self._max_jobs and time.monotonic() - self._pruned > 0.5:
            self._pruned = time.monotonic()
            ahead = [other for other in ahead if self._lives(other)]
        return max(0, len(ahead) + 1 - self._max_jobs)

    def _lives(self, run: str) -> bool:
        """Clear a run whose web worker died, since it would hold its place for ever."""
        if ended := self.verdict(run) is not None:
            self.board.close(run)
        return not ended
