"""Sharing a first run's compiling between two processes, since Numba compiles on one core."""

import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

from clusterepi.kernels.compiled import first_compile
from clusterepi.settings import settings


@contextmanager
def compiling_side_by_side(here: Callable[[], object], other_module: str) -> Iterator[None]:
    """If anything has to be compiled, call `here` on a thread, and run `other_module` in a second process.

    Each should call different kernels. Those of the second process arrive through the cache on disk.
    """
    with ExitStack() as ending:

        def start() -> None:
            with suppress(OSError):
                command, nowhere = [sys.executable, "-P", "-m", other_module], subprocess.DEVNULL
                other = ending.enter_context(subprocess.Popen(command, stdout=nowhere, stderr=nowhere))
                ending.callback(other.kill)
            thread = threading.Thread(target=here)
            thread.start()
            ending.callback(thread.join)

        if settings().threads > 1:
            first_compile.actions.append(start)
        try:
            yield
        finally:
            with suppress(ValueError):
                first_compile.actions.remove(start)
