"""Random networks with given degrees or triangles, and cliques.

Stored links rebuild these networks from a seed. So they draw from `clusterepi.hashing`, not from
NumPy's generators, whose streams may change from one release to the next.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from clusterepi.errors import InputError, check_count, check_number
from clusterepi.kernels.compiled import kernel, prefetch
from clusterepi.kernels.hashing import stream_keys, uniform
from clusterepi.network.attributes import Attribute
from clusterepi.network.contacts import merge_contacts
from clusterepi.network.degrees import DegreeDistribution
from clusterepi.network.families import MAX_DEGREE, poisson
from clusterepi.network.graph import Network, network_of_pairs
from clusterepi.settings import settings


@dataclass(frozen=True)
class Generated:
    """A simple network, and how many drawn contacts were erased to make it so."""

    network: Network
    self_loops: int
    repeats: int


def configuration_model(degrees: DegreeDistribution, n: int, seed: int) -> Generated:
    """Draw each person's degree, and pair the ends of all contacts at random.

    An odd end is dropped, and self-loops and repeats are erased, so hubs end a little below
    their drawn degree.

    >>> configuration_model(DegreeDistribution([0, 1]), 10, seed=0).network
    <Network: 10 people, 5 contacts>
    """
    n = check_size(n, degrees.mean)
    keys = stream_keys(seed, "configuration model", 2)
    drawn = draw_classes(degrees.probabilities, n, keys[0])
    check_size(n, drawn.mean())
    u, v = random_groups(drawn, 2, keys[1])
    return _simplified(u, v, n)


def triangle_model(n: int, mean_degree: float, triangle_share: float, seed: int) -> Generated:
    """The Newman–Miller model: Poisson numbers of single contacts and of triangles for each person.

    `triangle_share` of the contacts are made as sides of triangles, whatever the mean degree. In a
    large network the transitivity is triangle_share / (mean_degree + triangle_share).
    """
    check_number("The mean degree", mean_degree, 0, MAX_DEGREE // 2)
    check_number("The share of contacts in triangles", triangle_share, 0, 1)
    n = check_size(n, mean_degree)
    keys = stream_keys(seed, "triangle model", 4)
    singles = draw_classes(poisson(mean_degree * (1 - triangle_share)).probabilities, n, keys[0])
    corners = draw_classes(poisson(mean_degree * triangle_share / 2).probabilities, n, keys[1])
    check_size(n, singles.mean() + 2 * corners.mean())
    u, v = random_groups(singles, 2, keys[2])
    a, b, c = random_groups(corners, 3, keys[3])
    return _simplified(np.concatenate([u, a, b, c]), np.concatenate([v, b, c, a]), n)


def cliques(count: int, size: int, isolated: int = 0) -> Network:
    """Separate groups in which everyone meets everyone, followed by people with no contacts.

    >>> cliques(2, 4, isolated=3)
    <Network: 11 people, 12 contacts>
    """
    count = check_count("The number of cliques", count, 0)
    size = check_count("The size of a clique", size, 1)
    n = check_size(count * size + check_count("The number of isolated people", isolated, 0), 0)
    check_size(n, count * size * (size - 1) / n)
    names = (*map(str, range(1, count + 1)), *["No clique"] * (n > count * size))
    clique = Attribute("clique", np.minimum(np.arange(n) // size, count), names)
    network = network_of_pairs(*clique_pairs(np.full(count, size)), n)
    return replace(network, known=(clique,), grouped_by=clique.name)


def check_size(n: int, mean_degree: float) -> int:
    """The number of people as an int, if a network of this size is within the limits."""
    n, limits = check_count("The number of people", n, 1), settings()
    if n > limits.max_people:
        raise InputError(
            f"{n:,} people exceed the limit of {limits.max_people:,}. "
            "Ask for fewer, or raise CLUSTEREPI_MAX_PEOPLE."
        )
    if (contacts := round(n * mean_degree / 2)) > limits.max_edges:
        raise InputError(
            f"This network would have about {contacts:,} contacts, and the limit is {limits.max_edges:,}. "
            "Ask for fewer people or a lower degree, or raise CLUSTEREPI_MAX_EDGES."
        )
    return n


def draw_classes(shares: np.ndarray, count: int, key: np.uint64) -> np.ndarray:
    """`count` independent indices into `shares`, each drawn with its share."""
    return np.searchsorted(np.cumsum(shares[:-1]), uniforms(count, key), side="right")


def random_groups(places: np.ndarray, size: int, key: np.uint64) -> np.ndarray:
    """Deal each person's places into random groups, one a column. Places left over are dropped."""
    people = np.repeat(np.arange(len(places), dtype=np.int32), places)
    shuffle(people, key)
    return people[: len(people) // size * size].reshape(size, -1)


def _simplified(u: np.ndarray, v: np.ndarray, n: int) -> Generated:
    contacts = merge_contacts(u, v, None, n)
    return Generated(network_of_pairs(contacts.low, contacts.high, n), contacts.self_loops, contacts.repeats)


@kernel
def uniforms(count: int, key: np.uint64) -> np.ndarray:
    """Independent numbers between 0 and 1."""
    draws = np.empty(count)
    for index in range(count):
        draws[index] = uniform(key, index)
    return draws


@kernel
def shuffle(values: np.ndarray, key: np.uint64) -> None:
    """Fisher–Yates, in place."""
    for last in range(len(values) - 1, 0, -1):
        prefetch(values, math.floor(uniform(key, last - 16) * (last - 15)))
        other = math.floor(uniform(key, last) * (last + 1))
        values[last], values[other] = values[other], values[last]


@kernel
def clique_pairs(sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The sorted pairs inside consecutive groups of people."""
    total = (sizes * (sizes - 1) // 2).sum()
    low, high = np.empty(total, np.int32), np.empty(total, np.int32)
    pair, start = 0, 0
    for size in sizes:
        for a in range(start, start + size):
            for b in range(a + 1, start + size):
                low[pair], high[pair] = a, b
                pair += 1
        start += size
    return low, high
