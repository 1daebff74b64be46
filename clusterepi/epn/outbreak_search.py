"""The sizes of the first ranks of many outbreaks, at all levels up to a chosen top at once.

Each index case gets an EPN of its own, drawn only where the outbreak goes, so the spread between
outbreaks includes the variation between EPNs.
"""

from typing import Any, NamedTuple

import numpy as np

from clusterepi.compiled import in_threads, inlined, kernel, prefetch, spans
from clusterepi.epn.arcs import (
    BLOCK,
    NEVER,
    ArcBlock,
    ArcLaw,
    arc_draw,
    arc_weight,
    draw_bound,
    find_levels,
    head_class,
    heads_differ,
    new_block,
    tail_class,
)
from clusterepi.epn.index_cases import index_case_tickets
from clusterepi.hashing import scramble, uniform
from clusterepi.network.graph import Network
from clusterepi.settings import settings


class _Search(NamedTuple):
    """One thread's working space."""

    indptr: np.ndarray
    indices: np.ndarray
    soonest: np.ndarray  # For each person, the lowest level at which the ranks so far reach them.
    touched: np.ndarray
    frontier: np.ndarray
    frontier_level: np.ndarray
    is_new: np.ndarray
    change: np.ndarray  # How the size of the new rank changes from each level to the next.
    block: ArcBlock
    floors: np.ndarray  # For each arc in the block, the level from which its tail is infected.
    levels: np.ndarray


def follow_outbreaks(
    network: Network, law: ArcLaw, keys: np.ndarray, first: int, cases: int, top: int, depth: int
) -> tuple[np.ndarray, np.ndarray]:
    """Rank sizes summed over `cases` outbreaks for each key, and the arcs examined to find each next rank.

    Both are indexed [key, level, rank]. Runs that start at different `first` cases are independent.
    """
    graph = network.indptr, network.indices, *index_case_tickets(network)
    parts = in_threads(
        lambda span: _follow(*graph, law, keys[slice(*span)], first, cases, top, depth),
        spans(len(keys), 2 * settings().threads),
    )
    sizes, work = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    return sizes, np.cumsum(work, axis=1)


@kernel
def _follow(
    indptr: np.ndarray,
    indices: np.ndarray,
    holders: np.ndarray,
    held: np.ndarray,
    law: ArcLaw,
    keys: np.ndarray,
    first: int,
    cases: int,
    top: int,
    depth: int,
) -> tuple[np.ndarray, np.ndarray]:
    n = len(indptr) - 1
    sizes, work = np.zeros((len(keys), top + 1, depth + 1)), np.zeros((len(keys), top + 1, depth))
    sizes[:, :, 0] = cases
    search = _Search(
        indptr,
        indices,
        np.full(n, NEVER, np.uint8),
        np.empty(n + 1, np.uint32),
        np.empty(2 * n + 1, np.uint32),
        np.empty(n, np.uint8),
        np.zeros(n, np.uint8),
        np.zeros(NEVER + 1, np.int64),
        new_block(),
        np.empty(BLOCK, np.uint8),
        np.empty(BLOCK, np.uint8),
    )
    index_cases, weights = np.empty(64, np.int64), np.empty(64)
    for group in range(len(keys) if len(holders) else 0):
        for start in range(0, cases, 64):  # Drawing ahead lets the cache misses overlap.
            for slot in range(min(64, cases - start)):
                place = (start + slot + uniform(keys[group], 2 * (first + start + slot) + 1)) / cases
                index_cases[slot] = person = holders[min(int(place * len(holders)), len(holders) - 1)]
                weights[slot] = len(holders) / (n * held[person])
                prefetch(indices, indptr[person])
            for slot in range(min(64, cases - start)):
                key = scramble(keys[group], 2 * (first + start + slot))
                if draw_bound(law, tail_class(law, key, index_cases[slot]), top) > 0:
                    _spread(search, law, key, index_cases[slot], weights[slot], sizes[group], work[group])
    return sizes, work


@inlined
def _spread(
    search: _Search,
    law: ArcLaw,
    key: Any,
    index_case: int,
    weight: float,
    sizes: np.ndarray,
    work: np.ndarray,
) -> None:
    """Add one outbreak to `sizes` and `work`, which are indexed [level, rank]."""
    soonest, touched, frontier, change = search.soonest, search.touched, search.frontier, search.change
    soonest[index_case], touched[0], frontier[0], search.frontier_level[0] = 0, index_case, index_case, 0
    n, seen, width, depth = len(soonest), 1, 1, work.shape[1]
    probes = max(500, int(2 * np.sqrt(n)))

    for rank in range(1, depth + 1):
        top = len(sizes) - 1
        if rank == depth and width > probes:
            # Most of the work lies in the last rank, and nothing follows from it, so a sample will do.
            narrow = _highest_narrow_level(search.frontier_level[:width], probes, change)
            work[narrow + 1, rank - 1] += _probe(search, law, key, probes, narrow + 1, top)
            _add_rank(sizes, rank, change, narrow + 1, top, weight * n / probes)
            top = narrow

        end, slot, arc = width, 0, -1  # The next frontier gathers behind this one.
        while slot < width:
            size, slot, arc = _gather(search, law, key, width, slot, arc, top, work[:, rank - 1])
            _settle(search, law, key, size)
            for entry in range(size):
                head, level = search.block.heads[entry], search.levels[entry]
                before = soonest[head]
                if level < before and level <= top:  # The head has this rank from `level` to below `before`.
                    soonest[head] = level
                    change[level] += 1
                    change[min(before, top + 1)] -= 1
                    touched[seen], frontier[end] = head, head
                    seen += before == NEVER
                    end += search.is_new[head] == 0
                    search.is_new[head] = 1

        lowest = top + 1
        for slot in range(end - width):
            person = frontier[width + slot]
            frontier[slot], search.frontier_level[slot], search.is_new[person] = person, soonest[person], 0
            lowest = min(lowest, soonest[person])
        _add_rank(sizes, rank, change, lowest, top, weight)
        width = end - width
        if width == 0:
            break
    for slot in range(seen):
        soonest[touched[slot]] = NEVER


@inlined
def _gather(
    search: _Search, law: ArcLaw, key: Any, width: int, slot: int, resume: int, top: int, work: np.ndarray
) -> tuple[int, int, int]:
    """Fill the block with the frontier's arcs that might open. Returns its size and where to go on."""
    indptr, indices, frontier, block = search.indptr, search.indices, search.frontier, search.block
    size = 0
    while slot < width:
        if slot + 8 < width:
            prefetch(indptr, frontier[slot + 8])
        if slot + 3 < width and search.frontier_level[slot + 3] <= top:
            ahead = indptr[frontier[slot + 3]]
            prefetch(indices, ahead)
            prefetch(indices, ahead + 16)
            prefetch(law.weight_codes, ahead)
        tail, floor = frontier[slot], search.frontier_level[slot]
        tail_kind = tail_class(law, key, tail)
        bound = draw_bound(law, tail_kind, top) if floor <= top else 0.0
        if bound > 0:
            start = indptr[tail] if resume < 0 else resume
            stop = min(indptr[tail + 1], start + BLOCK - size)
            work[floor] += stop - start
            for arc in range(np.uint64(start), np.uint64(stop)):
                entry, head = np.uint64(size), indices[arc]
                draw = arc_draw(key, tail, head)
                block.arcs[entry], block.tails[entry], block.heads[entry] = arc, tail, head
                block.draws[entry], block.tail_kinds[entry], search.floors[entry] = draw, tail_kind, floor
                size += draw < bound * arc_weight(law, arc)
            if stop < indptr[tail + 1]:
                return size, slot, stop
        slot, resume = slot + 1, -1
    return size, slot, -1


@inlined
def _settle(search: _Search, law: ArcLaw, key: Any, size: int) -> None:
    """For each arc in the block, find the level from which it infects its head."""
    block = search.block
    for entry in range(size):
        prefetch(search.soonest, block.heads[entry])
    if heads_differ(law):
        for entry in range(size):
            block.head_kinds[entry] = head_class(law, key, block.heads[entry])
    find_levels(law, key, block, search.levels[:size])
    for entry in range(size):
        search.levels[entry] = max(search.levels[entry], search.floors[entry])


@inlined
def _probe(search: _Search, law: ArcLaw, key: Any, probes: int, bottom: int, top: int) -> int:
    """Ask random people at which levels they join the next rank, and return the arcs examined."""
    indptr, indices, soonest, block = search.indptr, search.indices, search.soonest, search.block
    probe_key, examined = scramble(key, -1), 0
    for probe in range(probes):
        prefetch(indptr, int(uniform(probe_key, probe + 8) * len(soonest)))
        prefetch(indices, indptr[int(uniform(probe_key, probe + 4) * len(soonest))])
        head = int(uniform(probe_key, probe) * len(soonest))
        before = joins = min(soonest[head], top + 1)
        for start in range(indptr[head], indptr[head + 1] if before > bottom else 0, BLOCK):
            size = 0
            for arc in range(start, min(start + BLOCK, indptr[head + 1])):
                block.arcs[size], block.tails[size] = arc, indices[arc]
                size += soonest[np.uint32(indices[arc])] < before
                examined += 1
            for entry in range(size):
                tail = block.tails[entry]
                block.heads[entry], block.draws[entry] = head, arc_draw(key, tail, head)
                block.tail_kinds[entry], search.floors[entry] = (
                    tail_class(law, key, tail),
                    max(soonest[tail], bottom),
                )
            _settle(search, law, key, size)
            for entry in range(size):
                joins = min(joins, search.levels[entry])
        search.change[joins] += joins < before
        search.change[before] -= joins < before
    return examined


@inlined
def _highest_narrow_level(frontier_level: np.ndarray, most: int, counts: np.ndarray) -> int:
    """The highest level whose frontier holds at most `most` people, or -1. `counts` is left at zero."""
    for level in frontier_level:
        counts[level] += 1
    narrow, total = -1, counts[0]
    while total <= most:
        narrow += 1
        total += counts[narrow + 1]
    counts[:] = 0
    return narrow


@inlined
def _add_rank(sizes: np.ndarray, rank: int, change: np.ndarray, bottom: int, top: int, weight: float) -> None:
    size = 0
    for level in range(bottom, top + 1):
        size += change[level]
        change[level] = 0
        sizes[level, rank] += weight * size
    change[top + 1] = 0
