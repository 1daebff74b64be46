"""Which kernels each of two processes compiles, the first time that the command runs a study."""

from contextlib import AbstractContextManager

import numpy as np

from clusterepi.analyses.core import exact_r01, percolate, rank_ratios
from clusterepi.analyses.final_sizes import outbreak_risk
from clusterepi.kernels.side_by_side import compiling_side_by_side
from clusterepi.network.graph import Network

_LEVELS = [0.2, 0.5, 0.9]


def compiling_ahead() -> AbstractContextManager[None]:
    # This process takes the largest kernel at once, so that it never starts on one of the other's.
    return compiling_side_by_side(here=lambda: percolate(_ring(), _LEVELS), other_module=__name__)


def _ring() -> Network:
    """A weighted network built from its arrays, which takes no kernel."""
    contacts = np.sort((np.arange(30)[:, None] + [-2, -1, 1, 2]) % 30).ravel()
    return Network(np.arange(31) * 4, contacts, 1.0 + (contacts + np.repeat(np.arange(30), 4)) % 3)


if __name__ == "__main__":
    rank_ratios(_ring(), _LEVELS)
    exact_r01(_ring(), _LEVELS)
    outbreak_risk(_ring(), 0.5, outbreaks=10)
