"""Compiling hot loops with Numba, and running them on threads."""

import hashlib
import logging
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from itertools import islice, pairwise
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, event
from numba.extending import intrinsic, is_jitted, register_jitable

from clusterepi.kernels.disk_cache import KernelCache
from clusterepi.settings import settings

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
Function = TypeVar("Function", bound=Callable[..., Any])


# In a kernel, `signed(x)` is x as a 64-bit integer. `int` would leave a narrower or unsigned type as it is.
signed: Any = np.int64

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_INLINED: set[Callable[..., Any]] = set()


class _FirstCompile(event.Listener):
    """Says what the wait is for, once, and lets the command line put other cores to work."""

    def __init__(self) -> None:
        self.actions: list[Callable[[], object]] = [
            lambda: logging.getLogger("clusterepi").warning(
                "Compiling clusterepi's kernels for this machine. This happens once, within about a minute."
            )
        ]

    def on_start(self, started: event.Event) -> None:
        while self.actions and started.data["dispatcher"].py_func.__module__.startswith("clusterepi."):
            self.actions.pop()()

    def on_end(self, ended: event.Event) -> None:
        """Nothing waits for it."""


first_compile = _FirstCompile()
event.register("numba:compile", first_compile)


def kernel(function: Function) -> Function:
    """Compile a function that releases the GIL and is cached on disk."""
    # Numba notices edits to a kernel's own file only, so name the cache after the files it calls into.
    files = _files_behind(function.__globals__, set()) - {function.__code__.co_filename}
    function.__qualname__ += "_" + _digest(frozenset({*files, __file__}))
    compiled = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # With no writable folder, each process compiles for itself.
        compiled._cache = KernelCache(function)
    return compiled


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a small function, which allocates nothing, into the kernels that call it.

    Called from Python it is not compiled, since the code to unpack its arguments takes long to build.
    """
    _INLINED.add(function)
    # Without reference counting, passing arrays costs nothing.
    return register_jitable(forceinline=True, _nrt=False, **_OPTIONS)(function)


def _files_behind(names: dict[str, Any], files: set[str]) -> set[str]:
    """Add the files of a module's compiled functions, and those of the functions that they can call."""
    for value in list(names.values()):
        callee = value.py_func if is_jitted(value) else value
        compiled = callee is not value or (isinstance(value, FunctionType) and value in _INLINED)
        if compiled and callee.__code__.co_filename not in files:
            files.add(callee.__code__.co_filename)
            _files_behind(callee.__globals__, files)
    return files


@cache
def _digest(files: frozenset[str]) -> str:
    return hashlib.sha256(b"".join(Path(file).read_bytes() for file in sorted(files))).hexdigest()[:8]


def _prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], signature.args[1], numba.int64)
        address = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t)
        word = ir.IntType(32)
        shape = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        call = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        builder.call(call, [address, word(0), word(3), word(1)])  # For reading, kept in all caches, data.
        return context.get_dummy_value()

    return numba.void(array, index), generate


# In a kernel, `prefetch(array, index)` starts loading an element. Any index is safe.
prefetch: Any = intrinsic(_prefetch)


def in_threads(work: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
    """Map over the items on threads, keeping their order. The pool ends here, so forking stays safe."""
    items = list(items)
    threads = min(settings().threads, len(items))
    if threads <= 1:
        return in_turn(work, items)
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, items))


def in_turn(work: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
    """`in_threads` for callers that already run on a thread of their own."""
    return [work(item) for item in items]


def one_ahead(items: Iterator[Item]) -> Iterator[Item]:
    """The same items, each made on another thread while the caller works on the one before."""
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(list, islice(items, 1))
        while ready := coming.result():
            coming = pool.submit(list, islice(items, 1))
            yield from ready


def gathered(values: np.ndarray, places: np.ndarray) -> np.ndarray:
    """`values[places]` on threads, since scattered reads mostly wait for memory."""
    result = np.empty(len(places), values.dtype)
    parts = [slice(*span) for span in spans(len(places), len(places) // 500_000 + 1)]
    in_threads(lambda part: values.take(places[part], out=result[part], mode="clip"), parts)
    return result


def spans(count: int, parts: int) -> list[tuple[int, int]]:
    """Cut range(count) into at most `parts` (start, stop) pairs of near-equal length."""
    cuts = np.linspace(0, count, min(parts, count) + 1).astype(int)
    return [(int(start), int(stop)) for start, stop in pairwise(cuts)]


def read_only(array: Any, dtype: Any = None) -> np.ndarray:
    """A contiguous, unwritable view. Memory-mapped arrays are such, so kernels compile only once."""
    view = np.ascontiguousarray(array, dtype=dtype).view(np.ndarray)
    view.setflags(write=False)
    return view
