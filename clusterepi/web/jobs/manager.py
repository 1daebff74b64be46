"""Dash's background callback manager, made safe for many users.

Dash's own starts a process for every request, forks it from a threaded web worker, kills it while
holding the cache's write lock, and reports a dead job as "no update". This one replaces those parts.
"""

import secrets
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from dash import DiskcacheManager

from clusterepi.settings import settings
from clusterepi.storage.cache import JsonCache
from clusterepi.web.jobs.board import KEPT_SECONDS, Board, is_ticket
from clusterepi.web.jobs.messages import failure
from clusterepi.web.jobs.runs import Runs
from clusterepi.web.jobs.supervisor import supervise
from clusterepi.web.server.waiting import WaitingRoom

REFUSED = "refused-"
POLL_SECONDS = 0.25
YOUNG_SECONDS = 10  # Whoever has waited longer would not notice, and should not keep a seat from the others.


class RunsForDash(Runs):
    """What the diskcache and Celery managers have in common. Dash's cache key and job id are the ticket.

    No method that Dash calls may raise, or the page would wait for ever.
    """

    UNDEFINED: Any

    def __init__(self, backend: Any) -> None:
        self.board = Board()
        self._polls = WaitingRoom(1 / 2)
        super().__init__(backend)  # type: ignore[call-arg]  # Dash's manager comes next.

    def make_job_fn(self, fn: Callable[..., dict], progress: Any, key: Any = None) -> Callable[..., dict]:
        return fn

    def build_cache_key(self, fn: Any, args: Any, *others: Any, **named: Any) -> str:
        ticket = args[0].get("ticket") if isinstance(args[0], dict) else None
        return str(ticket) if is_ticket(ticket) else secrets.token_hex(16)

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        try:
            self.start(key, args[0])
        except Exception as error:
            # The store may be what failed, so the reason travels in the signed job id.
            return REFUSED + self.explain(error)["error"][:400].encode(errors="replace").hex()
        return key

    def get_progress(self, key: str) -> list[dict]:
        """A poll is held until the next is due, so that it can bring a stage or a verdict at once."""
        news: dict = {"ticket": key}
        with suppress(Exception):  # get_result meets the same error, and reports it.
            with self._polls.seat() as seated:
                if seated:
                    self.board.await_news(key, POLL_SECONDS, YOUNG_SECONDS)
            if (run := self.board.visit(key)) and (status := self.read(run)) is not None:
                news |= {name: status[name] for name in ("share", "step", "key") if name in status}
                if "step" not in status and "verdict" not in status:
                    news["place"] = self.board.place(run)
        return [news]

    def get_result(self, key: str, job: str | None) -> Any:
        verdict: dict | None
        if job and job.startswith(REFUSED):
            verdict = failure(bytes.fromhex(job.removeprefix(REFUSED)).decode())
        else:
            verdict = self.collect(key)
        if verdict is None:
            return self.UNDEFINED
        self.leave(key)
        return {**verdict, "ticket": key}

    def terminate_job(self, job: str | None) -> None:
        if is_ticket(job):
            self.leave(str(job))

    def job_running(self, job: str) -> bool:
        return True  # Else Dash would end the poll silently. get_result reports dead jobs.

    def get_updated_props(self, key: str) -> dict:
        return {}


class LocalManager(RunsForDash, DiskcacheManager):
    """Each run is supervised by a thread of the web worker that opened it."""

    def __init__(self) -> None:
        self._statuses = JsonCache("statuses-v1")
        self._max_jobs = settings().max_jobs
        super().__init__(self._statuses.open())

    def read(self, run: str) -> dict | None:
        return self._statuses.get(run)

    def write(self, run: str, status: dict | None) -> None:
        if status is None:
            self._statuses.delete(run)
        else:
            self._statuses.set(run, status, expire=KEPT_SECONDS)

    def launch(self, run: str, order: dict) -> None:
        threading.Thread(target=supervise, args=(self, run, order), daemon=True).start()

    def runs_to_wait_for(self, run: str) -> int:
        # Runs that overran have joined the long lane whether or not it had a place, hence the second limit.
        in_lane = self.excess(self.board.ahead(run), self._max_jobs)
        return in_lane or self.excess(self.board.running(), 2 * self._max_jobs)
