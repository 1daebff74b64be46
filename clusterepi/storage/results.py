"""Finished results, as JSON text in a cache of bounded size."""

import json
import logging
import os
import sqlite3
import zlib
from functools import lru_cache
from pathlib import Path
from typing import Any

import diskcache
from diskcache.core import MODE_BINARY, MODE_RAW, UNKNOWN

from clusterepi.settings import settings
from clusterepi.storage.files import area, lock, remove_folder
from clusterepi.storage.records import is_gone

log = logging.getLogger(__name__)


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


def load_result(key: str) -> str | None:
    """The text saved under a key, or None if it is absent, damaged, or of a deleted upload."""
    try:
        entry = _cache().get(key, retry=True)
    except sqlite3.Error as error:
        _recover(error)
        return None
    if entry is None or is_gone(entry["upload"]):
        return None
    return entry["text"]


def save_result(key: str, json_text: str, upload_id: str | None = None) -> None:
    """Keep a result until it is evicted, or the upload that it describes is deleted."""
    entry = {"text": json_text, "upload": upload_id}
    try:
        _cache().set(key, entry, tag=upload_id, retry=True)
    except sqlite3.Error as error:
        _recover(error)
        _cache().set(key, entry, tag=upload_id, retry=True)
    if upload_id and is_gone(upload_id):  # It was deleted while this result was computed.
        drop_results(upload_id)


def drop_results(upload_id: str) -> None:
    try:
        _cache().evict(upload_id, retry=True)
    except sqlite3.Error as error:
        _recover(error)


def _cache() -> diskcache.Cache:
    folder = area("results-v1")
    try:
        index = (folder / "cache.db").stat().st_ino  # Changes when another process replaces a damaged one.
    except FileNotFoundError:
        index = None
        _open.cache_clear()
    return _open(folder, index, os.getpid(), settings().result_cache_bytes)


@lru_cache(maxsize=1)
def _open(folder: Path, index: int | None, process: int, size_limit: int) -> diskcache.Cache:
    with lock("results"):
        return diskcache.Cache(
            str(folder),
            disk=JsonDisk,
            size_limit=size_limit,
            cull_limit=2,
            disk_min_file_size=0,  # A deleted file is gone, while a deleted row lingers in the database.
            sqlite_journal_mode="truncate",  # A write-ahead log cannot be shared between machines.
            sqlite_mmap_size=0,
            sqlite_synchronous=0,
        )


def _recover(error: sqlite3.Error) -> None:
    log.warning("The result cache failed: %s", error)
    if getattr(error, "sqlite_errorcode", 0) & 0xFF not in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_FULL):
        _open.cache_clear()
        with lock("results"):
            remove_folder(area("results-v1"))
