"""Compiling hot loops with Numba, and running them on threads."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from itertools import islice, pairwise
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic, is_jitted

from clusterepi.settings import settings

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that releases the GIL and is cached on disk."""
    # Numba notices edits to a kernel's own file only, so name the cache after the files it calls into.
    imported = [value.py_func for value in function.__globals__.values() if is_jitted(value)]
    files = {callee.__code__.co_filename for callee in imported} - {function.__code__.co_filename}
    function.__qualname__ += "_" + _digest(frozenset({*files, __file__}))
    compiled = _compile(function)
    with suppress(RuntimeError):  # With no writable folder, each process compiles for itself.
        compiled.enable_caching()
    return compiled


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a small function, which allocates nothing, into the kernels that call it."""
    # Without reference counting, passing arrays costs nothing.
    return _compile(function, forceinline=True, _nrt=False)


def _compile(function: Callable[..., Any], **options: Any) -> Any:
    return numba.njit(nogil=True, error_model="numpy", **options)(function)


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
