"""Paths of length two: what walking them costs, and which people to start from when it costs too much."""

from dataclasses import dataclass

import numpy as np

from clusterepi.kernels.compiled import in_threads, inlined, kernel, spans
from clusterepi.network.derived import Arrays
from clusterepi.network.graph import Network

HUB_DEGREE = 256
_SEARCH_COST = 8  # A bisection in a hub's row, in steps along a row.
_FEWEST_GROUPS, _GROUPS = 10, 48
_COST_OF_A_PART = 300_000


@dataclass(frozen=True)
class Sources:
    """People to start from, in parts. Each person counts `multiplicity` times in a sum over everyone.

    Exact parts add up to the whole. Sampled parts are independent estimates of it.
    """

    parts: list[tuple[np.ndarray, np.ndarray]]
    exact: bool


def path_costs(network: Network) -> np.ndarray:
    """For each person, the paths of length two that start there (row 0) and the cost of a walk (row 1)."""

    def walk() -> Arrays:
        costs, parts = np.empty((2, network.n)), spans(network.n, min(network.m // 50_000 + 1, 8))
        in_threads(lambda span: _fill_costs(network.indptr, network.indices, *span, costs), parts)
        return {"costs": costs}

    return network.derived.get("path-costs-1", walk)["costs"]


def choose_sources(costs: np.ndarray, exact_budget: float, sample_budget: float, seed: int) -> Sources:
    """Everyone if the walks cost at most `exact_budget`, else a sample that costs about `sample_budget`."""
    paths, cost = costs
    if cost.sum() <= exact_budget:
        people = np.arange(len(cost))
        cuts = spans(len(cost), min(int(cost.sum() / _COST_OF_A_PART) + 1, _GROUPS))
        parts = [(people[start:stop], np.ones(stop - start)) for start, stop in cuts]
        return Sources(parts, exact=True)
    # Size over the root of cost gives the least variance for the work.
    chance = paths / np.sqrt(cost)
    chance /= chance.sum()
    affordable = sample_budget / (chance @ cost)
    groups = int(np.clip(affordable, _FEWEST_GROUPS, _GROUPS))
    each = int(np.clip(affordable / groups, 1, 20_000))
    drawn = np.random.default_rng(seed).choice(len(cost), (groups, each), p=chance)
    return Sources([(people, 1 / (each * chance[people])) for people in np.sort(drawn)], exact=False)


@inlined
def dominant_hub(indptr: np.ndarray, indices: np.ndarray, person: int) -> tuple[int, int, int]:
    """The arc to a neighbour whose row is cheaper to search than to walk (or -1), the steps, the cost.

    Leaving that row unwalked is what makes a star linear instead of quadratic.
    """
    steps, widest, hub_arc = 0, 0, -1
    for arc in range(indptr[person], indptr[person + 1]):
        middle = np.uint32(indices[arc])
        degree = indptr[middle + np.uint64(1)] - indptr[middle]
        steps += degree
        if degree > widest:
            widest, hub_arc = degree, arc
    searching = _SEARCH_COST * (steps - widest + indptr[person + 1] - indptr[person])
    if widest >= HUB_DEGREE and searching < steps:
        return hub_arc, steps, searching
    return -1, steps, steps


@inlined
def first_at_least(indices: np.ndarray, start: int, stop: int, person: int) -> int:
    """Where `person` stands, or would stand, in a sorted row."""
    while start < stop:
        middle = (start + stop) >> 1
        if indices[middle] < person:
            start = middle + 1
        else:
            stop = middle
    return start


@inlined
def find_arc(indptr: np.ndarray, indices: np.ndarray, tail: int, head: int) -> int:
    """The arc from tail to head, or -1."""
    arc = first_at_least(indices, indptr[tail], indptr[tail + 1], head)
    return arc if arc < indptr[tail + 1] and indices[arc] == head else -1


@kernel
def _fill_costs(indptr: np.ndarray, indices: np.ndarray, start: int, stop: int, costs: np.ndarray) -> None:
    for person in range(start, stop):
        _, steps, cost = dominant_hub(indptr, indices, person)
        costs[0, person] = steps - (indptr[person + 1] - indptr[person])
        costs[1, person] = cost + 1
