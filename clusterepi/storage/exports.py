"""Large downloads, kept as files for an hour after their last use."""

import os
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from clusterepi.settings import settings
from clusterepi.storage.files import area, digest, oldest_first, write_atomically
from clusterepi.storage.records import is_gone

KEPT_SECONDS = 3600
IN_USE_SECONDS = 10  # One that was touched so lately is being written, or is about to be sent.


def find_export(key: str, *upload_ids: str) -> Path | None:
    path = _path(key, upload_ids)
    try:
        os.utime(path)
    except FileNotFoundError:
        return None
    return path


def save_export(key: str, chunks: Iterable[str], *upload_ids: str) -> None:
    """Keep the text until it is unused, or one of the uploads that it describes is deleted."""
    expire_exports()
    write_atomically(_path(key, upload_ids), chunks)
    for upload_id in filter(is_gone, upload_ids):  # It was deleted meanwhile.
        drop_exports(upload_id)


def drop_exports(upload_id: str) -> None:
    for file in area("exports-v1").glob(f"*{upload_id}*"):
        with suppress(OSError):
            file.unlink()


def expire_exports() -> None:
    """Remove the unused, and the oldest of those that together outgrow the result cache."""
    total = 0
    for file in reversed(oldest_first(area("exports-v1").iterdir())):
        total += file.size
        idle = time.time() - file.last_used
        if idle > KEPT_SECONDS or (total > settings().result_cache_bytes and idle > IN_USE_SECONDS):
            with suppress(OSError):
                file.path.unlink()


def _path(key: str, upload_ids: tuple[str, ...]) -> Path:
    return area("exports-v1") / "-".join([digest(key), *upload_ids])
