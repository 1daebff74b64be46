"""A diskcache that holds JSON alone, and starts afresh when it is damaged."""

import json
import logging
import os
import sqlite3
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import diskcache
from diskcache.core import MODE_BINARY, MODE_RAW, UNKNOWN

from clusterepi.errors import InputError
from clusterepi.settings import settings
from clusterepi.storage.files import area, lock, remove_folder

log = logging.getLogger(__name__)

NOTES_BYTES = 10_000_000


class JsonDisk(diskcache.Disk):
    """Stores compressed JSON under text keys. Unlike diskcache's own disks, it never unpickles."""

    def put(self, key: str) -> tuple[str, bool]:
        if not isinstance(key, str):
            raise TypeError("Cache keys are text.")
        return key, True

    def get(self, key: Any, raw: bool) -> Any:
        return key

    def store(self, value: Any, read: bool, key: Any = UNKNOWN) -> Any:
        return super().store(zlib.compress(json.dumps(value).encode(), 1), False, key)

    def fetch(self, mode: int, filename: str, value: Any, read: bool) -> Any:
        # diskcache takes an OSError for a miss. zlib's checksum catches damage.
        if mode not in (MODE_RAW, MODE_BINARY):
            raise OSError("The cache entry is not JSON.")
        try:
            return json.loads(zlib.decompress(super().fetch(mode, filename, value, False)))
        except (zlib.error, ValueError, TypeError) as error:
            raise OSError("The cache entry is damaged.") from error


class JsonCache:
    """The cache in one folder of the home, shared by threads and processes."""

    def __init__(self, name: str, in_files: bool = False, most_bytes: int | None = None) -> None:
        self._most_bytes = most_bytes
        self._name = name
        self._in_files = in_files
        self._opened: tuple[tuple, diskcache.Cache] | None = None

    def get(self, key: str) -> Any:
        return self._use(lambda cache: cache.get(key, retry=True))

    def set(self, key: str, value: Any, tag: str | None = None, expire: float | None = None) -> None:
        self._use(lambda cache: cache.set(key, value, expire, tag=tag, retry=True))

    def delete(self, key: str) -> None:
        self._use(lambda cache: cache.delete(key, retry=True))

    def evict(self, tag: str) -> None:
        self._use(lambda cache: cache.evict(tag, retry=True))

    def open(self) -> diskcache.Cache:
        folder = area(self._name)
        if self._opened is None or self._opened[0] != _identity(folder):
            with lock("caches"):
                cache = diskcache.Cache(
                    str(area(self._name)),
                    disk=JsonDisk,
                    size_limit=self._most_bytes or settings().result_cache_bytes,
                    cull_limit=2,
                    disk_min_file_size=0 if self._in_files else 1 << 15,
                    sqlite_journal_mode="truncate",  # A write-ahead log cannot be shared between machines.
                    sqlite_mmap_size=0,
                    sqlite_synchronous=0,
                )
                self._opened = _identity(folder), cache
        return self._opened[1]

    def _use(self, action: Callable[[diskcache.Cache], Any]) -> Any:
        try:
            return action(self.open())
        except sqlite3.Error as error:
            if getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_FULL):
                raise
            log.warning("The cache %s is damaged and starts afresh: %s", self._name, error)
            with lock("caches"):
                remove_folder(area(self._name))
            return action(self.open())


_notes = JsonCache("notes-v1", most_bytes=NOTES_BYTES)


def load_note(key: str) -> Any:
    """A small fact that was slow to find, such as a file's hash, or None if it cannot be had."""
    with suppress(sqlite3.Error, OSError, InputError):
        return _notes.get(key)
    return None


def save_note(key: str, value: Any) -> None:
    with suppress(sqlite3.Error, OSError, InputError):  # A full disk costs time later, not this result.
        _notes.set(key, value)


def _identity(folder: Path) -> tuple:
    """Changes after a fork, and when another process replaces the database."""
    try:
        return folder, os.getpid(), (folder / "cache.db").stat().st_ino
    except FileNotFoundError:
        return ()
