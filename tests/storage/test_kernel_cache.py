"""Compiled kernels are kept on disk, and nothing that happens to those files makes a run fail."""

import errno
import runpy

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

SOURCE = """
from clusterepi.kernels.compiled import kernel

@kernel
def scaled(x):
    return {factor} * x
"""


@pytest.fixture
def kernels(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "kernels"))
    (tmp_path / "toy.py").write_text(SOURCE.format(factor=2))
    return tmp_path / "kernels"


def run_afresh(kernels):
    """What a new process would get for 21, and whether its kernel came from the disk."""
    scaled = runpy.run_path(str(kernels.parent / "toy.py"), run_name=__name__)["scaled"]
    return scaled(21), bool(scaled.stats.cache_hits)


def flip_a_bit(data, place):
    damaged = bytearray(data)
    damaged[place] ^= 1
    return damaged


@pytest.mark.parametrize(
    ("pattern", "damage"),
    [
        ("*.nbi", lambda data: b""),
        ("*.nbc", lambda data: b""),
        ("*.nbi", lambda data: data[:-9]),
        ("*.nbi", lambda data: data.replace(b"toy.", b"toy/")),
        ("*.nbc", lambda data: flip_a_bit(data, len(data) // 4)),
    ],
)
def test_a_damaged_kernel_is_compiled_and_kept_again(kernels, pattern, damage):
    assert run_afresh(kernels) == (42, False)
    [file] = kernels.rglob(pattern)
    file.write_bytes(damage(file.read_bytes()))
    assert run_afresh(kernels) == (42, False)
    assert run_afresh(kernels) == (42, True)


def test_a_full_disk_neither_fails_a_kernel_nor_brings_back_its_old_code(kernels, monkeypatch):
    def no_space(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    assert run_afresh(kernels) == (42, False)
    (kernels.parent / "toy.py").write_text(SOURCE.format(factor=10))
    monkeypatch.setattr(IndexDataCacheFile, "_save_data", no_space)
    assert [run_afresh(kernels) for _ in range(2)] == [(210, False)] * 2
