"""Named arrays in one file: each name and each array in NumPy's own format, then a checksum of them all.

An .npz file would not do. It cannot be memory-mapped, and its checksums leave out its table of contents.
"""

import mmap
import os
import zlib
from pathlib import Path
from typing import IO

import numpy as np
from numpy.lib import format as npy

from clusterepi.network.derived import Arrays
from clusterepi.storage.files import drafted

CHECKSUM_BYTES = 4
CHUNK_BYTES = 1 << 20


def write_arrays(path: Path, arrays: Arrays) -> None:
    with drafted(path) as draft, draft.open("w+b") as file:
        for name, array in arrays.items():
            for part in (np.array(name), np.asarray(array)):
                npy.write_array(file, part, version=(1, 0), allow_pickle=False)
                file.write(bytes(_padding(file.tell())))
        file.write(_checksum(file, file.tell()))


def read_arrays(path: Path, mapped: bool) -> Arrays:
    """Raises ValueError if the file is damaged. Processes share the memory of `mapped` arrays."""
    with path.open("rb") as file:
        length = file.seek(0, os.SEEK_END) - CHECKSUM_BYTES
        # Kernels do not check bounds, so a damaged array must never reach them.
        if length <= 0 or _checksum(file, length) != file.read():
            raise ValueError("The checksum is wrong.")
        mapping = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) if mapped else None
        file.seek(0)
        arrays = {}
        while file.tell() < length:
            name = str(_next_array(file, None))
            arrays[name] = _next_array(file, mapping)
    return arrays


def _next_array(file: IO[bytes], mapping: mmap.mmap | None) -> np.ndarray:
    if mapping is None:
        array = npy.read_array(file, allow_pickle=False)
    else:
        npy.read_magic(file)
        shape, is_fortran, dtype = npy.read_array_header_1_0(file)
        array = np.ndarray(shape, dtype, mapping, offset=file.tell(), order="F" if is_fortran else "C")
        file.seek(array.nbytes, os.SEEK_CUR)
    file.seek(_padding(file.tell()), os.SEEK_CUR)
    return array


def _padding(position: int) -> int:
    """The bytes to skip so that the next array is aligned."""
    return -position % npy.ARRAY_ALIGN


def _checksum(file: IO[bytes], length: int) -> bytes:
    """Of the file's first `length` bytes, after which it leaves the file's position."""
    file.seek(0)
    crc = 0
    for start in range(0, length, CHUNK_BYTES):
        crc = zlib.crc32(file.read(min(CHUNK_BYTES, length - start)), crc)
    return crc.to_bytes(CHECKSUM_BYTES)
