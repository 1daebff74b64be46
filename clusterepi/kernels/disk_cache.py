"""Numba's cache of compiled kernels, made so that a damaged file or a full disk only costs a compilation.

Numba's own raises in both cases, and would run damaged machine code. It has no public way to change that.
"""

import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.serialize import dumps


class KernelCache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        source_stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, source_stamp)

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


class _CheckedFiles(IndexDataCacheFile):
    """One kernel's index, and a file of code for each signature. Unpickling damage can raise anything."""

    def save(self, key: Any, data: Any) -> None:
        content = dumps((self._source_stamp, key, data))
        super().save(key, (zlib.crc32(content), content))

    def load(self, key: Any) -> Any:
        with suppress(Exception):
            checksum, content = super().load(key)
            if zlib.crc32(content) == checksum:
                source_stamp, saved_key, data = pickle.loads(content)
                # The index is written first, so after a failed write it can point at other code.
                if (source_stamp, saved_key) == (self._source_stamp, key):
                    return data
        return None

    def _load_index(self) -> dict:
        with suppress(Exception):
            index = super()._load_index()
            if all(self._is_own_file(name) for name in index.values()):
                return index
        return {}

    def _is_own_file(self, name: str) -> bool:
        number = int(name.split(".")[-2])
        return name == self._data_name(number)
