"""The cache on disk of built networks and of what is derived from them.

Each network has a folder, inside its upload's if it has one, and each entry is a file there. All those files
share CLUSTEREPI_NETWORK_CACHE_BYTES, and the least recently used go first.
"""

import logging
import os
import time
from contextlib import suppress
from pathlib import Path

from clusterepi.errors import InputError
from clusterepi.network.derived import Arrays, entry_bytes
from clusterepi.settings import settings
from clusterepi.storage.array_files import read_arrays, write_arrays
from clusterepi.storage.files import LEAST_FREE_BYTES, area, free_bytes, lock, oldest_first
from clusterepi.storage.records import uploads_area

log = logging.getLogger(__name__)

NETWORK = "network"  # The entry that holds the network itself.
SHARE_AFTER_TRIMMING = 0.9  # Of the limit, so that a full cache is not searched again for each new entry.


class NetworkFolder:
    """One network's entries. What cannot be read is dropped, and what cannot be written is not kept."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def load(self, name: str) -> Arrays | None:
        try:
            arrays = read_arrays(self._file(name), mapped=name == NETWORK)
        except FileNotFoundError:
            return None
        except (OSError, ValueError) as error:
            log.warning("A cached file cannot be read, and is made again: %s", error)
            with suppress(OSError):
                self._file(name).unlink()
            return None
        self._note_use(name)
        return arrays

    def save(self, name: str, arrays: Arrays) -> None:
        """Uploads and results come first, so it never takes the disk's last space."""
        try:
            room = min(settings().network_cache_bytes, free_bytes() - LEAST_FREE_BYTES)
            if entry_bytes(arrays) > room:
                return
            if name == NETWORK:
                # Without parents, which would bring back a deleted upload's folder.
                self._folder.mkdir(mode=0o700, exist_ok=True)
            write_arrays(self._file(name), arrays)
            self._note_use(name)
            _count(self._file(name).stat().st_size)
        except FileNotFoundError:  # The network was evicted, or its upload deleted.
            pass
        except (OSError, InputError) as error:
            log.warning("A file could not be cached: %s", error)

    def _note_use(self, name: str) -> None:
        """The network is marked last, so that it outlasts all that is derived from it."""
        for used in (name, NETWORK):
            now = time.time_ns()  # The file system's own clock can tick too slowly to give an order.
            with suppress(OSError):
                os.utime(self._file(used), ns=(now, now))

    def _file(self, name: str) -> Path:
        return self._folder / f"{name}.arrays"


def trim_networks() -> None:
    """Apply the limit to the files as they are, among them the drafts of processes that were killed."""
    with lock("network_cache"):
        _tally().write_text(str(_trim()), encoding="ascii")


def _count(new_bytes: int) -> None:
    """Keep a running total, since listing every file would slow each job. Deleting leaves it too high."""
    with lock("network_cache"):
        try:
            total = int(_tally().read_text(encoding="ascii")) + new_bytes
        except (OSError, ValueError):
            total = _trim()
        if total > settings().network_cache_bytes:
            total = _trim()
        _tally().write_text(str(total), encoding="ascii")


def _trim() -> int:
    """Remove the least recently used files if there are too many, and return the bytes that remain."""
    parents = [area("networks"), *uploads_area().iterdir(), *area("shared-v1").iterdir()]
    files = oldest_first(file for parent in parents for file in parent.glob("network-*/*"))
    total, limit = sum(file.size for file in files), settings().network_cache_bytes
    if total <= limit:
        return total
    for file in files:
        if total <= SHARE_AFTER_TRIMMING * limit:
            break
        with suppress(OSError):
            file.path.unlink(missing_ok=True)
            total -= file.size
            file.path.parent.rmdir()  # This succeeds once the folder is empty.
    return total


def _tally() -> Path:
    return area("locks") / "network_cache.bytes"
