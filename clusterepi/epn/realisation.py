"""One EPN, at all levels at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from clusterepi.compiled import in_turn, inlined, kernel
from clusterepi.epn.arcs import (
    BLOCK,
    NEVER,
    ArcLaw,
    arc_draw,
    find_levels,
    head_class,
    heads_differ,
    new_block,
    tail_class,
)
from clusterepi.network.graph import Network


@dataclass(frozen=True)
class Epn:
    """For the arc in u's row that names v: the first level of u→v (`outward`) and of v→u (`inward`).

    An arc that never opens has the level `levels`.
    """

    network: Network
    levels: int
    outward: np.ndarray
    inward: np.ndarray
    two_way: np.ndarray  # For each person, the first level with an arc in and an arc out.


def draw_epn(network: Network, law: ArcLaw, key: np.uint64, run: Callable = in_turn) -> Epn:
    """The realisation that `key` names. Pass `run=in_threads` to share out one large EPN."""
    classes = _draw_classes(law, key, network.n)
    (outward, first_out), (inward, first_in) = run(
        lambda inward: _draw_levels(network.indptr, network.indices, law, key, *classes, inward),
        (False, True),
    )
    return Epn(network, law.levels, outward, inward, np.maximum(first_out, first_in))


@kernel
def _draw_classes(law: ArcLaw, key: np.uint64, n: int) -> tuple[np.ndarray, np.ndarray]:
    as_tail, as_head = np.empty(n, np.uint16), np.empty(n, np.uint16)
    for person in range(n):
        as_tail[person], as_head[person] = tail_class(law, key, person), head_class(law, key, person)
    return as_tail, as_head


@kernel
def _draw_levels(
    indptr: np.ndarray,
    indices: np.ndarray,
    law: ArcLaw,
    key: np.uint64,
    as_tail: np.ndarray,
    as_head: np.ndarray,
    inward: bool,
) -> tuple[np.ndarray, np.ndarray]:
    levels, block, person = np.empty(len(indices), np.uint8), new_block(), 0
    arcs, tails, heads, tail_kinds, head_kinds, draws, _ = block
    owners, others = (heads, tails) if inward else (tails, heads)
    for start in range(0, len(indices), BLOCK):
        neighbours = indices[start : start + BLOCK]
        size = len(neighbours)
        person = _fill_owners(indptr, person, start, owners[:size])
        for slot in range(size):
            arcs[slot], others[slot] = start + slot, neighbours[slot]
        for slot in range(size):
            draws[slot] = arc_draw(key, tails[slot], heads[slot])
        # Looking up a neighbour's class is a cache miss, so it is done only where classes differ.
        if len(law.tail_shares) > 1 or law.traced > 0:
            for slot in range(size):
                tail_kinds[slot] = as_tail[tails[slot]]
        if heads_differ(law):
            for slot in range(size):
                head_kinds[slot] = as_head[heads[slot]]
        find_levels(law, key, block, levels[start : start + size])

    first = np.empty(len(indptr) - 1, np.uint8)
    for person in range(len(first)):
        lowest = np.uint8(NEVER)
        for arc in range(np.uint64(indptr[person]), np.uint64(indptr[person + 1])):
            lowest = min(lowest, levels[arc])
        first[person] = lowest
    return levels, first


@inlined
def _fill_owners(indptr: np.ndarray, person: int, start: int, owners: np.ndarray) -> int:
    """Whose row each arc from `start` on lies in. Takes and returns the last person reached."""
    owners[:] = 0
    owners[0] = person
    while indptr[person + 1] < start + len(owners):
        person += 1
        owners[indptr[person] - start] += 1
    owner = 0
    for slot in range(len(owners)):
        owner += owners[slot]
        owners[slot] = owner
    return person
