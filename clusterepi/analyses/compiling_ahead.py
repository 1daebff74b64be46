"""Sharing a first run's compiling between two processes, since Numba compiles on one core."""

import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import numpy as np

from clusterepi.analyses.core import exact_r01, percolate, rank_ratios
from clusterepi.analyses.final_sizes import outbreak_risk
from clusterepi.kernels.compiled import first_compile
from clusterepi.network.graph import Network
from clusterepi.settings import settings

_LEVELS = [0.2, 0.5, 0.9]


@contextmanager
def compiling_ahead() -> Iterator[None]:
    """Start the second process if anything has to be compiled. Its kernels come by the disk cache."""
    with ExitStack() as ending:

        def start() -> None:
            with suppress(OSError):
                command, nowhere = [sys.executable, "-P", "-m", __name__], subprocess.DEVNULL
                other = ending.enter_context(subprocess.Popen(command, stdout=nowhere, stderr=nowhere))
                ending.callback(other.kill)
            # This process takes the largest kernel at once, so that it never starts on one of the other's.
            own = threading.Thread(target=lambda: percolate(_ring(), _LEVELS))
            own.start()
            ending.callback(own.join)

        first_compile.actions += [start] * (settings().threads > 1)
        try:
            yield
        finally:
            with suppress(ValueError):
                first_compile.actions.remove(start)


def _ring() -> Network:
    """A weighted network built from its arrays, which takes no kernel."""
    contacts = np.sort((np.arange(30)[:, None] + [-2, -1, 1, 2]) % 30).ravel()
    return Network(np.arange(31) * 4, contacts, 1.0 + (contacts + np.repeat(np.arange(30), 4)) % 3)


if __name__ == "__main__":
    rank_ratios(_ring(), _LEVELS)
    exact_r01(_ring(), _LEVELS)
    outbreak_risk(_ring(), 0.5, outbreaks=10)
