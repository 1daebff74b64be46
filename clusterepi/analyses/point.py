"""What the analyses of P, A and R0,1 at one ⟨T⟩ have in common."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.transmission import Transmission, calibrate
from clusterepi.errors import InputError
from clusterepi.network.graph import Network

OUTCOMES = ("P", "A", "R01")


def calibrate_point(net: Network, T: float, scenario: str | Scenario) -> Transmission:
    if not isinstance(net, Network):
        raise InputError(f"This analysis needs a Network, not a {type(net).__name__}. See read_network.")
    if not isinstance(T, int | float | np.number):
        raise InputError(f"This analysis takes one ⟨T⟩, as a number, not {T!r}.")
    return calibrate(net, T, scenario)


def affordable(network: Network, arcs: float, fewest: int, most: int) -> int:
    """How many EPNs fit in a budget of arcs."""
    return int(np.clip(arcs / (len(network.indices) + network.n), fewest, most))


def student(samples: ArrayLike, confidence: float = 0.95) -> np.ndarray:
    """Standard errors in half an interval, when the error itself comes from so few samples."""
    return stdtrit(np.asarray(samples) - 1, (1 + confidence) / 2)
