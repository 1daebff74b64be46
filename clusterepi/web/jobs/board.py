"""Which runs are open and who waits for them, as empty files that every process can see.

`<run>` is an open run, `<run>.long` one in the long lane, and `<run>.running` one that has left the queue;
each stage touches that file. `<run>.<ticket>` is a page that waits for it; each poll touches that one.
A run's name is its time and a digest of its cache key.
"""

import math
import os
import re
import time
from contextlib import suppress
from pathlib import Path

from filelock import BaseFileLock

from clusterepi.settings import settings
from clusterepi.storage.files import area, digest, is_held, lock

KEPT_SECONDS = 86_400  # How long a page that fell asleep can still collect its outcome.


class Board:
    def __init__(self) -> None:
        self._runs = area("runs-v1")
        self._tickets = area("tickets-v1")
        self._abandon_seconds = settings().abandon_seconds

    def lock(self) -> BaseFileLock:
        """Held to join a run or to give one up, so that nobody joins a run as it is stopped."""
        return lock("board")

    def runs(self, key: str | None = None) -> list[str]:
        """The open runs, oldest first; with a key, those that compute it."""
        ending = "" if key is None else digest(key)
        return sorted(name for name in _names(self._runs) if "." not in name and name.endswith(ending))

    def name(self, key: str) -> str:
        # Later than every open run even if the clock was set back, since the order is the queue.
        moment = max([time.time_ns(), *(_moment(run) + 1 for run in self.runs())])
        return f"{moment:020}-{digest(key)}"

    def open(self, run: str, is_long: bool) -> None:
        if is_long:
            self.mark_long(run)
        (self._runs / run).touch()

    def is_open(self, run: str) -> bool:
        return (self._runs / run).exists()

    def is_running(self, run: str) -> bool:
        return (self._runs / f"{run}.running").exists()

    def mark_running(self, run: str) -> None:
        file = self._runs / f"{run}.running"
        file.touch()
        os.utime(file, (0, 0))  # It has no stage yet.

    def mark_stage(self, run: str) -> None:
        (self._runs / f"{run}.running").touch()

    def is_long(self, run: str) -> bool:
        return (self._runs / f"{run}.long").exists()

    def mark_long(self, run: str) -> None:
        (self._runs / f"{run}.long").touch()

    def close(self, run: str) -> None:
        for name in (run, f"{run}.running", f"{run}.long"):
            (self._runs / name).unlink(missing_ok=True)

    def lane(self, is_long: bool) -> list[str]:
        names = set(_names(self._runs))
        return [name for name in names if "." not in name and (f"{name}.long" in names) == is_long]

    def running(self) -> list[str]:
        names = set(_names(self._runs))
        return [name for name in names if f"{name}.running" in names]

    def ahead(self, run: str) -> list[str]:
        """The others in its lane that came before it or have begun."""
        running = set(self.running()) - {run}
        return [other for other in self.lane(self.is_long(run)) if other < run or other in running]

    def place(self, run: str) -> int:
        """The run's place among those of its lane that have not begun, from 1."""
        return 1 + len(set(self.ahead(run)) - set(self.running()))

    def supervision(self, run: str) -> BaseFileLock:
        """Held by the run's supervisor, so that its death shows."""
        return lock(f"run-{run}")

    def is_supervised(self, run: str) -> bool:
        return is_held(f"run-{run}")

    def join(self, run: str, ticket: str) -> None:
        (self._tickets / f"{run}.{ticket}").touch()

    def visit(self, ticket: str) -> str | None:
        """The run that a ticket waits for, noting that its page is still there."""
        for file in self._held_by(ticket):
            with suppress(FileNotFoundError):
                os.utime(file)
                return file.stem
        return None

    def await_news(self, ticket: str, seconds: float, oldest: float = math.inf) -> None:
        """Wait until the ticket's run ends, or has a stage that is newer than the ticket's last visit."""
        deadline = time.monotonic() + seconds
        for file in self._held_by(ticket):
            if age_seconds(file.stem) > oldest:
                return
            stages, visited = self._runs / f"{file.stem}.running", _touched(file)
            while time.monotonic() < deadline and self.is_open(file.stem) and _touched(stages) <= visited:
                time.sleep(0.004)

    def leave(self, ticket: str) -> list[str]:
        """Give up a ticket, and return the runs that it waited for."""
        files = self._held_by(ticket)
        for file in files:
            file.unlink(missing_ok=True)
        return [file.stem for file in files]

    def tickets(self, run: str) -> list[Path]:
        return [self._tickets / name for name in _names(self._tickets) if name.startswith(run)]

    def is_wanted(self, run: str) -> bool:
        return any(_idle_seconds(file) < self._abandon_seconds for file in self.tickets(run))

    def forget_old_tickets(self) -> None:
        for file in self._tickets.iterdir():
            if _idle_seconds(file) > KEPT_SECONDS:
                file.unlink(missing_ok=True)

    def _held_by(self, ticket: str) -> list[Path]:
        return [self._tickets / name for name in _names(self._tickets) if name.endswith(f".{ticket}")]


def is_ticket(value: object) -> bool:
    return isinstance(value, str) and re.fullmatch(r"[0-9a-f]{32}", value) is not None


def age_seconds(run: str) -> float:
    return (time.time_ns() - _moment(run)) / 1e9


def _moment(run: str) -> int:
    return int(run.partition("-")[0])


def _names(folder: Path) -> list[str]:
    try:
        return os.listdir(folder)  # noqa: PTH208 (every poll lists, and paths cost far more than names)
    except FileNotFoundError:  # Someone cleared the home.
        area(folder.name)
        return []


def _touched(file: Path) -> float:
    try:
        return file.stat().st_mtime
    except FileNotFoundError:
        return 0


def _idle_seconds(file: Path) -> float:
    return time.time() - _touched(file)
