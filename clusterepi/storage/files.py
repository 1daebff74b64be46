"""Private folders, atomic writes and locks, for processes that may be killed at any moment."""

import errno
import hashlib
import secrets
import shutil
import sqlite3
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from filelock import BaseFileLock, FileLock, Timeout

from clusterepi.errors import InputError
from clusterepi.settings import settings

LEAST_FREE_BYTES = 20_000_000  # With less, jobs can no longer count on keeping their results.


def area(name: str) -> Path:
    """A folder of the home that only this user can enter. Its name ends in its format's version."""
    home = settings().home.expanduser().absolute()
    folder = home / name
    if not folder.is_dir():
        try:
            home.mkdir(mode=0o700, parents=True, exist_ok=True)
            folder.mkdir(mode=0o700, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"Cannot write to {home} ({error.strerror}). Set CLUSTEREPI_HOME to a writable folder."
            ) from None
    return folder


def free_bytes() -> int:
    return shutil.disk_usage(area("locks")).free


def is_disk_full(error: Exception) -> bool:
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EDQUOT)
    return getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL


def digest(text: str) -> str:
    """A safe file name for any text."""
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()[:32]


@contextmanager
def drafted(path: Path) -> Iterator[Path]:
    """A file to write, which becomes `path` if all goes well, and is removed otherwise."""
    draft = path.with_name(f"{path.name}.{secrets.token_hex(4)}.part")
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_atomically(path: Path, text: str | Iterable[str]) -> None:
    with drafted(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        file.writelines([text] if isinstance(text, str) else text)


def remove_folder(folder: Path) -> None:
    """Remove a folder so that no reader sees half of it."""
    doomed = area("trash") / secrets.token_hex(8)
    with suppress(OSError):
        folder = folder.rename(doomed)
    shutil.rmtree(folder, ignore_errors=True)


class CachedFile(NamedTuple):
    last_used: float  # Seconds since the epoch.
    size: int
    path: Path


def oldest_first(paths: Iterable[Path]) -> list[CachedFile]:
    files = []
    for path in paths:
        with suppress(OSError):  # Another process may be removing it.
            status = path.stat()
            files.append(CachedFile(status.st_mtime, status.st_size, path))
    return sorted(files)


def lock(name: str) -> BaseFileLock:
    """A lock across threads and processes, which the system releases when its holder dies."""
    return FileLock(area("locks") / f"{name}.lock", thread_local=False, poll_interval=0.005)


def try_lock(name: str) -> BaseFileLock | None:
    """The lock, now held, or None if another holds it."""
    wanted = lock(name)
    try:
        wanted.acquire(blocking=False)
    except Timeout:
        return None
    return wanted


def is_held(name: str) -> bool:
    if free := try_lock(name):
        free.release()
    return free is None


def remove_old_locks() -> None:
    """Remove the files of locks that were named after one job, upload or network, and are long free."""
    for file in area("locks").glob("*-*.lock"):
        with suppress(OSError):
            if time.time() - file.stat().st_mtime > 3600 and not is_held(file.stem):
                file.unlink()
