"""Checks shared by the functions that look at one ⟨T⟩."""

import numpy as np

from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.transmission import Transmission, calibrate
from clusterepi.errors import InputError
from clusterepi.network.graph import Network


def checked_network(net: Network) -> Network:
    if not isinstance(net, Network):
        raise InputError(
            f"A Network is needed, not a {type(net).__name__}. "
            "Make one with read_network, Network.from_edges or Network.from_networkx."
        )
    return net


def at_one_level(net: Network, T: float, scenario: str | Scenario) -> Transmission:
    if not isinstance(T, int | float | np.number):
        raise InputError(f"Give ⟨T⟩ as one number from 0 to 1, not {T!r}.")
    return calibrate(checked_network(net), T, scenario)


def whole_number(name: str, value: int, low: int, high: int) -> int:
    if not isinstance(value, int | np.integer) or not low <= value <= high:
        raise InputError(f"{name} is a whole number from {low:,} to {high:,}, not {value!r}.")
    return int(value)
