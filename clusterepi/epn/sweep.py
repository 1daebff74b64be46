"""P and A at every level of one EPN, from one search each way.

The searches follow the SCC of a promising person up through the levels. Wherever counting does not
prove that SCC the largest, a real SCC pass decides, so the result is exact.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from clusterepi.compiled import in_turn, kernel, prefetch
from clusterepi.epn.arcs import NEVER
from clusterepi.epn.components import largest_components
from clusterepi.epn.realisation import Epn


@dataclass(frozen=True)
class Sweep:
    """For each level: how many people reach the largest SCC, how many it reaches, and one of its members."""

    reaching: np.ndarray
    reached: np.ndarray
    roots: np.ndarray


def sweep(epn: Epn, run: Callable = in_turn) -> Sweep:
    graph = epn.network.indptr, epn.network.indices
    pivot = _promising_person(*graph, epn.outward, epn.inward, epn.levels)
    (joins_in, reaching), (joins_out, reached) = run(
        lambda opens: _search(*graph, opens, pivot, 0, epn.levels - 1), (epn.inward, epn.outward)
    )
    doubtful = _doubtful_levels(joins_in, joins_out, epn.two_way, epn.levels)
    roots = np.full(epn.levels, pivot)
    roots[doubtful], nested = largest_components(*graph, epn.outward, epn.two_way, doubtful)

    missed = np.maximum(joins_in[roots[doubtful]], joins_out[roots[doubtful]]) > doubtful
    _recount(*graph, epn.inward, doubtful, roots, nested, missed, reaching)
    _recount(*graph, epn.outward, doubtful, roots, nested, missed, reached)
    return Sweep(reaching, reached, roots)


def giant_members(epn: Epn, level: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """Masks of who reaches the largest SCC at one level, and whom it reaches. The SCC is in both."""
    graph, root = (epn.network.indptr, epn.network.indices), sweep(epn).roots[level]
    reaching, reached = (
        _search(*graph, opens, root, level, level)[0] <= level for opens in (epn.inward, epn.outward)
    )
    return reaching, reached


@kernel
def _promising_person(
    indptr: np.ndarray, indices: np.ndarray, outward: np.ndarray, inward: np.ndarray, levels: int
) -> int:
    """Of some well-connected people, the one with arcs in and out soonest. It affects speed alone."""
    best, best_score = 0, -1
    opening = np.zeros((2, NEVER + 1), np.int64)
    candidates = min(8 + len(indptr) // 200, 1000, len(indices))
    for candidate in range(candidates):
        person = indices[candidate * len(indices) // candidates]
        opening[:] = 0
        for arc in range(indptr[person], min(indptr[person + 1], indptr[person] + 1000)):
            opening[0, outward[arc]] += 1
            opening[1, inward[arc]] += 1
        score, arcs_out, arcs_in = 0, 0, 0
        for level in range(levels):
            arcs_out, arcs_in = arcs_out + opening[0, level], arcs_in + opening[1, level]
            score += min(arcs_out, arcs_in, 5)
        if score > best_score:
            best, best_score = person, score
    return best


@kernel
def _search(
    indptr: np.ndarray, indices: np.ndarray, opens: np.ndarray, start: int, bottom: int, top: int
) -> tuple[np.ndarray, np.ndarray]:
    """The first level from `bottom` to `top` at which each person is reached, and each level's count."""
    n = len(indptr) - 1
    joins = np.full(n, NEVER, np.uint8)
    counts = np.zeros(top + 1, np.int64)
    queue = np.empty(n + 16, np.uint32)
    joins[start], queue[0] = bottom, start
    done, queued = 0, 1
    for level in range(bottom, top + 1):
        if level > bottom and queued < n:
            for person in range(n):
                if joins[person] == level:
                    queue[queued] = person
                    queued += 1
        while done < queued:
            if done + 12 < queued:
                prefetch(indptr, queue[done + 12])
                ahead = indptr[queue[done + 6]]
                prefetch(indices, ahead)
                prefetch(indices, ahead + 16)
                prefetch(opens, ahead)
            tail = queue[done]
            done += 1
            for arc in range(np.uint64(indptr[tail]), np.uint64(indptr[tail + 1])):
                # Written without branches, which would be mispredicted half the time.
                head = np.uint32(indices[arc])
                before, through = joins[head], max(opens[arc], level)
                joins[head] = min(before, through)
                queue[np.uint64(queued)] = head
                queued += (through == level) & (before > level)
        counts[level] = queued
    return joins, counts


@kernel
def _doubtful_levels(
    joins_in: np.ndarray, joins_out: np.ndarray, two_way: np.ndarray, levels: int
) -> np.ndarray:
    """The levels, from the top down, at which another SCC could be as large as the one followed.

    Any other lies wholly upstream of it, wholly downstream or wholly apart, among two-way people.
    """
    followed, upstream, downstream, apart = 0, 1, 2, 3
    change = np.zeros((4, NEVER + 1), np.int64)
    for person in range(len(two_way)):
        joins = max(joins_in[person], joins_out[person], two_way[person])
        halfway = max(min(joins_in[person], joins_out[person]), two_way[person])
        side = upstream if joins_in[person] < joins_out[person] else downstream
        change[apart, two_way[person]] += 1
        change[apart, halfway] -= 1
        change[side, halfway] += 1
        change[side, joins] -= 1
        change[followed, joins] += 1
    size = np.zeros(4, np.int64)
    doubtful = np.empty(levels, np.bool_)
    for level in range(levels):
        size += change[:, level]
        doubtful[level] = size[followed] <= max(size[upstream], size[downstream], size[apart], 1)
    return np.flatnonzero(doubtful)[::-1].copy()


@kernel
def _recount(
    indptr: np.ndarray,
    indices: np.ndarray,
    opens: np.ndarray,
    descending: np.ndarray,
    roots: np.ndarray,
    nested: np.ndarray,
    missed: np.ndarray,
    counts: np.ndarray,
) -> None:
    """Correct the counts where the largest SCC was not the one followed. Nested ones share a search."""
    first = 0
    while first < len(descending):
        last = first
        if missed[first]:
            while last + 1 < len(descending) and missed[last + 1] and nested[last + 1]:
                last += 1
            bottom, top = descending[last], descending[first]
            found = _search(indptr, indices, opens, roots[bottom], bottom, top)[1]
            for step in range(first, last + 1):
                counts[descending[step]] = found[descending[step]]
        first = last + 1
