"""A network and a disease in the form that the simulators take."""

from typing import Any, NamedTuple

import numpy as np

from clusterepi.compiled import inlined, read_only
from clusterepi.disease.transmission import Disease
from clusterepi.hashing import cumulative_shares, pick, scramble, uniform
from clusterepi.network.graph import Network


class Population(NamedTuple):
    indptr: np.ndarray
    indices: np.ndarray
    codes: np.ndarray  # For each arc, an index into `doses`. Empty when all contacts are alike.
    doses: np.ndarray  # α·w
    infectiousness: np.ndarray  # Rows: values, cumulative shares.
    susceptibility: np.ndarray


def population(network: Network, disease: Disease) -> Population:
    infectiousness, susceptibility = (
        np.array([trait.values, cumulative_shares(trait.shares)])
        for trait in (disease.infectiousness, disease.susceptibility)
    )
    codes, doses = read_only(disease.weights.codes, np.uint16), disease.alpha * disease.weights.values
    return Population(network.indptr, network.indices, codes, doses, infectiousness, susceptibility)


@inlined
def streams(key: Any) -> tuple[Any, Any, Any, Any]:
    """One outbreak's keys for its arcs, infectiousness, susceptibility and infectious periods."""
    return scramble(key, 1), scramble(key, 2), scramble(key, 3), scramble(key, 4)


@inlined
def index_case(key: Any, n: int) -> int:
    return min(int(uniform(key, 5) * n), n - 1)


@inlined
def trait_of(trait: np.ndarray, key: Any, person: Any) -> float:
    return trait[0, pick(trait[1], key, person)]
