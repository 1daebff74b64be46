"""The state of runs, wherever it is kept: joining one, whose turn it is, and how one ended."""

import time
from contextlib import suppress
from typing import Any

from clusterepi.errors import InputError
from clusterepi.settings import settings
from clusterepi.web.jobs import messages, work
from clusterepi.web.jobs.board import Board, age_seconds
from clusterepi.web.jobs.messages import failure


class Runs:
    """A run's status is {} until a supervisor claims it, then gains its progress, and last its verdict.

    Long and short runs queue in separate lanes, so that no number of long ones holds up a short one.
    """

    board: Board
    _pruned = 0.0

    def read(self, run: str) -> dict | None:
        raise NotImplementedError

    def write(self, run: str, status: dict | None) -> None:
        raise NotImplementedError

    def launch(self, run: str, order: dict) -> None:
        """See that a supervisor gets the run."""
        raise NotImplementedError

    def attend(self, run: str) -> None:
        """Called whenever someone asks after a run that no supervisor has claimed."""

    def why_unclaimed(self, run: str) -> str | None:
        """Why a run that has waited long for a supervisor will never get one, if that is so."""
        return messages.INTERRUPTED

    def runs_to_wait_for(self, run: str) -> int:
        """How many must end before its supervisor may start it."""
        return 0

    def explain(self, error: Exception) -> dict:
        return work.explain(error)

    def start(self, ticket: str, order: Any) -> None:
        """Put the ticket on the live run of this order, or on a new one."""
        key, _ = work.identify(order)
        is_long = work.estimate(order) > settings().short_job_seconds
        if fresh := self._join(ticket, key, is_long):
            try:
                self.launch(fresh, order)
            except Exception:
                self.board.close(fresh)
                raise

    def _join(self, ticket: str, key: str, is_long: bool) -> str | None:
        with self.board.lock():
            self.board.leave(ticket)
            for run in self.board.runs(key):
                if self.verdict(run) is None:
                    self.board.join(run, ticket)
                    return None
            room, lane = settings().max_jobs + settings().max_queued_jobs, self.board.lane(is_long)
            if len(lane) >= room and sum(self.verdict(run) is None for run in lane) >= room:
                raise InputError(messages.QUEUE_FULL)
            run = self.board.name(key)
            self.write(run, {})
            self.board.join(run, ticket)
            self.board.open(run, is_long)
            return run

    def collect(self, ticket: str) -> dict | None:
        """The verdict that a ticket waits for, or None while its run lives."""
        try:
            run = self.board.visit(ticket)
            return self.verdict(run) if run else failure(messages.ABANDONED)
        except Exception as error:
            return self.explain(error)

    def leave(self, ticket: str) -> None:
        """Give up a ticket. Its run goes on for as long as another page waits for it."""
        with suppress(Exception):  # What stays behind expires.
            for run in self.board.leave(ticket):
                with self.board.lock():
                    # A running job is ended by its supervisor, and keeps its place until then.
                    if self.board.tickets(run) or self.board.is_running(run):
                        continue
                    self.board.close(run)
                self.write(run, None)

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
        else:
            self.attend(run)
            if age_seconds(run) > settings().worker_wait_seconds:
                problem = self.why_unclaimed(run)
        if problem is None:
            return None
        # The supervisor may have finished since the status was read.
        verdict = (self.read(run) or {}).get("verdict") or failure(problem)
        self.conclude(run, verdict)
        return verdict

    def excess(self, others: list[str], places: int) -> int:
        """How many of these runs must end before one of so many places is free."""
        if len(others) >= places and time.monotonic() - self._pruned > 0.5:
            self._pruned = time.monotonic()
            others = [other for other in others if self._lives(other)]
        return max(0, len(others) + 1 - places)

    def _lives(self, run: str) -> bool:
        """Clear a run whose supervisor died, since it would hold its place for ever."""
        if self.verdict(run) is None:
            return True
        self.board.close(run)
        return False
