"""The cache of what is computed from a network: in memory, and on disk too for a stored network."""

import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Protocol

import numpy as np

from clusterepi.settings import settings

Arrays = dict[str, np.ndarray]

# Every study needs a few arrays with a value for each arc, so a large network gets room for those.
ROOM_PER_NETWORK_BYTE = 4
ENTRY_OVERHEAD_BYTES = 1000  # Python's own objects, so that the limit also bounds the number of tiny entries.

_lock = threading.Lock()  # One for all, since a network that held a lock could not be pickled.


class ArrayStore(Protocol):
    """Keeps arrays between processes. Neither method fails: what cannot be read or kept is a miss."""

    def load(self, name: str) -> Arrays | None: ...

    def save(self, name: str, arrays: Arrays) -> None: ...


class DerivedArrays:
    """Named groups of arrays. Beyond a limit in bytes, the least recently used are forgotten."""

    def __init__(self, network_bytes: int, store: ArrayStore | None = None) -> None:
        self.network_bytes = network_bytes
        self._store = store
        self._entries: OrderedDict[str, Arrays] = OrderedDict()
        self._used_bytes = 0

    def get(self, name: str, compute: Callable[[], Arrays]) -> Arrays:
        """What `compute` returns. The name must change with all that it depends on, but for the contacts."""
        with _lock:
            if name in self._entries:
                self._entries.move_to_end(name)
                return self._entries[name]
        arrays = self._load_or_compute(name, compute)
        with _lock:
            self._keep(name, arrays)
        return arrays

    def _load_or_compute(self, name: str, compute: Callable[[], Arrays]) -> Arrays:
        if self._store is None:
            return compute()
        arrays = self._store.load(name)
        if arrays is None:
            arrays = compute()
            self._store.save(name, arrays)
        return arrays

    def _keep(self, name: str, arrays: Arrays) -> None:
        limit = settings().memory_cache_bytes + ROOM_PER_NETWORK_BYTE * self.network_bytes
        if name in self._entries or entry_bytes(arrays) > limit:
            return
        self._entries[name] = arrays
        self._used_bytes += entry_bytes(arrays)
        while self._used_bytes > limit:
            _, oldest = self._entries.popitem(last=False)
            self._used_bytes -= entry_bytes(oldest)


def entry_bytes(arrays: Arrays) -> int:
    return ENTRY_OVERHEAD_BYTES + sum(array.nbytes for array in arrays.values())
