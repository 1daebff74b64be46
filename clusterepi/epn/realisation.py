"""One EPN, at all levels at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from clusterepi.compiled import in_turn, kernel
from clusterepi.epn.arcs import NEVER, ArcLaw, arc_draw, arc_level, head_class, tail_class
from clusterepi.network.graph import Network


@dataclass(frozen=True)
class Epn:
    """For the arc in u's row that names v: the first level of u→v (`outward`) and of v→u (`inward`)."""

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
    levels, first = np.empty(len(indices), np.uint8), np.empty(len(indptr) - 1, np.uint8)
    # Looking up a neighbour's class is a cache miss, so it is done only where classes differ.
    tails_differ = len(law.tail_shares) > 1 or law.traced > 0
    heads_differ = len(law.head_shares) > 1 or law.protected > 0
    for person in range(len(first)):
        lowest = NEVER
        for arc in range(np.uint64(indptr[person]), np.uint64(indptr[person + 1])):
            other = np.int64(indices[arc])
            tail, head = (other, person) if inward else (person, other)
            tail_kind = np.int64(as_tail[np.uint64(tail)]) if tails_differ else 0
            head_kind = np.int64(as_head[np.uint64(head)]) if heads_differ else 0
            level = arc_level(
                law, key, arc_draw(key, tail, head), arc, tail, head, tail_kind, head_kind, law.levels - 1
            )
            levels[arc] = level
            lowest = min(lowest, level)
        first[person] = lowest
    return levels, first
