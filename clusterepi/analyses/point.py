"""What the analyses have in common: one ⟨T⟩, and a budget of EPNs."""

import numpy as np

from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.transmission import Transmission, calibrate
from clusterepi.errors import InputError
from clusterepi.network.graph import Network, checked_network

OUTCOMES = ("P", "A", "R01")


def one_transmissibility(T: float) -> float:
    if not isinstance(T, int | float | np.number):
        raise InputError(f"This analysis takes one ⟨T⟩, as a number, not {T!r}.")
    return T


def calibrate_point(net: Network, T: float, scenario: str | Scenario) -> Transmission:
    return calibrate(checked_network(net), one_transmissibility(T), scenario)


def affordable(network: Network, arcs: float = 1e7, fewest: int = 4, most: int = 400) -> int:
    """How many EPNs fit in a budget of arcs."""
    return int(np.clip(arcs / (len(network.indices) + network.n), fewest, most))
