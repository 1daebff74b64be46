"""The sizes of the first ranks of many outbreaks, at all levels up to a chosen top at once.

Each index case gets an EPN of its own, drawn only where the outbreak goes, so the spread between
outbreaks includes the variation between EPNs.
"""

from typing import Any, NamedTuple

import numpy as np

from clusterepi.epn.arcs import (
    BLOCK,
    NEVER,
    ArcBlock,
    ArcLaw,
    draw_bound,
    find_levels,
    head_class,
    new_block,
    tail_class,
)
from clusterepi.epn.index_cases import index_case_tickets
from clusterepi.kernels.compiled import in_threads, inlined, kernel, prefetch, signed, spans
from clusterepi.kernels.hashing import scramble, uniform
from clusterepi.kernels.sieve import sift_row
from clusterepi.network.graph import Network
from clusterepi.settings import settings

_DRAWN_AHEAD = 64
_FEW_OUTBREAKS = 2000  # On a small network, so many take less time than starting threads.


class _Search(NamedTuple):
    """One thread's working space."""

    soonest: np.ndarray  # For each person, the lowest level at which the ranks so far reach them.
    touched: np.ndarray
    frontier: np.ndarray
    frontier_level: np.ndarray
    frontier_kind: np.ndarray
    is_new: np.ndarray
    change: np.ndarray  # How the size of the new rank changes from each level to the next.
    index_cases: np.ndarray
    probed: np.ndarray  # For each probe: the level from which it was infected before, and now is.
    block: ArcBlock
    notes: np.ndarray  # For each arc in the block: the level from which its tail is infected, and its probe.


class Follower:
    """Follows outbreaks on one network under one law, and keeps its working space between runs."""

    def __init__(self, network: Network, law: ArcLaw) -> None:
        self._inputs = network.indptr, network.indices, *index_case_tickets(network), law
        self._searches = [_new_search(network.n) for _ in range(settings().threads)]
        self._small = network.n < 2000

    def follow(
        self, keys: np.ndarray, first: int, cases: int, top: int, depth: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """Rank sizes summed over `cases` outbreaks for each key, and the arcs examined for each next rank.

        Both are indexed [key, level, rank]. Runs that start at different `first` cases are independent.
        """
        sizes, work = np.zeros((len(keys), top + 1, depth + 1)), np.zeros((len(keys), top + 1, depth))
        sizes[:, :, 0] = cases

        def run(search: _Search, rows: slice) -> None:
            _follow(*self._inputs, keys[rows], first, cases, search, sizes[rows], work[rows])

        if self._small and cases * len(keys) < _FEW_OUTBREAKS:
            run(self._searches[0], slice(None))
        else:
            parts = spans(len(keys), len(self._searches))
            in_threads(lambda part: run(self._searches[part], slice(*parts[part])), range(len(parts)))
        return sizes, np.cumsum(work, axis=1)


def _new_search(n: int) -> _Search:
    return _Search(
        np.full(n, NEVER, np.uint8),
        np.empty(n + 1, np.uint32),
        np.empty(2 * n + 1, np.uint32),
        np.empty(n, np.uint8),
        np.empty(n, np.uint16),
        np.zeros(n, np.uint8),
        np.zeros(NEVER + 1, np.int64),
        np.empty(_DRAWN_AHEAD, np.int64),
        np.empty((max(500, int(2 * np.sqrt(n))), 2), np.uint8),
        new_block(),
        np.empty((2, BLOCK), np.uint32),
    )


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
    search: _Search,
    sizes: np.ndarray,
    work: np.ndarray,
) -> None:
    soonest, touched, frontier, frontier_level, _, is_new, change, index_cases, probed, block, notes = search
    n, depth, highest, tickets = len(soonest), work.shape[2], work.shape[1] - 1, len(holders)
    for outbreak in range(len(keys) * cases if tickets else 0):
        group, case = outbreak // cases, outbreak % cases
        if case % _DRAWN_AHEAD == 0:  # Drawing ahead lets the cache misses overlap.
            for slot in range(min(_DRAWN_AHEAD, cases - case)):
                place = (case + slot + uniform(keys[group], 2 * (first + case + slot) + 1)) / cases
                index_cases[slot] = holders[min(int(place * tickets), tickets - 1)]
                prefetch(indices, indptr[index_cases[slot]])
        person, key = index_cases[case % _DRAWN_AHEAD], scramble(keys[group], 2 * (first + case))
        weight = tickets / (n * held[person]) * law.index_weights[law.kinds[person] if len(law.kinds) else 0]
        soonest[person], touched[0], frontier[0], frontier_level[0] = 0, person, person, 0
        seen, width, rank = signed(1), signed(1), signed(0)

        while rank < depth and width > 0:
            # Most of the work lies in the last rank, and nothing follows from it. So where its frontier
            # is wide, above level `top`, random people are asked at which levels they would join it.
            rank, top, probe = rank + 1, highest, len(probed)
            if rank == depth and width > len(probed):
                top, probe = _highest_narrow_level(frontier_level[:width], len(probed), change), 0
            end, slot, arc = width, signed(0), signed(-1)  # The next frontier gathers behind this one.
            while slot < width:
                probing = probe < len(probed)
                if probing:
                    size, probe, arc, examined = _gather_probes(
                        indptr, indices, law, key, search, probe, arc, top + 1, highest
                    )
                    work[group, top + 1, rank - 1] += examined
                else:
                    size, slot, arc = _gather(
                        indptr, indices, law, key, search, width, slot, arc, top, work[group, :, rank - 1]
                    )
                for entry in range(size):
                    prefetch(soonest, block.heads[entry])
                for entry in range(size * law.heads_differ):
                    block.head_kinds[entry] = head_class(law, key, signed(block.heads[entry]))
                find_levels(law, key, block, size)
                for entry in range(size):
                    head, level = block.heads[entry], signed(max(block.levels[entry], notes[0, entry]))
                    before = signed(soonest[head])
                    if probing:
                        probed[notes[1, entry], 1] = min(signed(probed[notes[1, entry], 1]), level)
                    elif level < before and level <= top:  # The head has this rank from `level` to `before`.
                        soonest[head] = level
                        change[level] += 1
                        change[min(before, top + 1)] -= 1
                        touched[seen], frontier[end] = head, head
                        seen += before == NEVER
                        end += is_new[head] == 0
                        is_new[head] = 1

            width, lowest = end - width, top + 1
            for slot in range(width):
                member = frontier[end - width + slot]
                frontier[slot], frontier_level[slot], is_new[member] = member, soonest[member], 0
                lowest = min(lowest, signed(soonest[member]))
            _add_rank(sizes[group, :, rank], change, lowest, top, weight)
            if top < highest:
                for probe in range(len(probed)):
                    change[probed[probe, 1]] += probed[probe, 1] < probed[probe, 0]
                    change[probed[probe, 0]] -= probed[probe, 1] < probed[probe, 0]
                _add_rank(sizes[group, :, rank], change, top + 1, highest, weight * n / len(probed))
        for slot in range(seen):
            soonest[touched[slot]] = NEVER


@inlined
def _gather(
    indptr: np.ndarray,
    indices: np.ndarray,
    law: ArcLaw,
    key: Any,
    search: _Search,
    width: int,
    slot: int,
    resume: int,
    top: int,
    work: np.ndarray,
) -> tuple[int, int, int]:
    """Fill the block with the frontier's arcs that might open. Returns its size and where to go on."""
    frontier, frontier_level, block = search.frontier, search.frontier_level, search.block
    size = signed(0)
    while slot < width:
        if slot + 8 < width:
            prefetch(indptr, frontier[slot + 8])
        if slot + 3 < width and frontier_level[slot + 3] <= top:
            ahead = indptr[frontier[slot + 3]]
            prefetch(indices, ahead)
            prefetch(indices, ahead + 16)
            prefetch(law.weight_codes, ahead)
        tail, floor = signed(frontier[slot]), frontier_level[slot]
        search.frontier_kind[slot] = tail_kind = tail_class(law, key, tail)
        bound = draw_bound(law, tail_kind, top) if floor <= top else 0.0
        if bound > 0:
            start = indptr[tail] if resume < 0 else resume
            stop = min(indptr[tail + 1], start + BLOCK - size)
            work[floor] += stop - start
            size = sift_row(
                indices,
                law.weight_codes,
                law.weight_values,
                key,
                tail,
                start,
                stop,
                bound,
                slot,
                block.arcs,
                block.tails,
                size,
            )
            if stop < indptr[tail + 1]:
                resume = stop
                break
        slot, resume = slot + 1, -1
    for entry in range(size):
        own = block.tails[entry]
        block.tails[entry], block.heads[entry] = frontier[own], indices[block.arcs[entry]]
        block.tail_kinds[entry], search.notes[0, entry] = search.frontier_kind[own], frontier_level[own]
    return size, slot, resume


@inlined
def _gather_probes(
    indptr: np.ndarray,
    indices: np.ndarray,
    law: ArcLaw,
    key: Any,
    search: _Search,
    probe: int,
    resume: int,
    bottom: int,
    top: int,
) -> tuple[int, int, int, int]:
    """`_gather` for the arcs from cases to random people. It also returns the number examined."""
    soonest, block, probed, n = search.soonest, search.block, search.probed, len(search.soonest)
    probe_key, size, examined = scramble(key, signed(-1)), signed(0), 0
    while probe < len(probed):
        prefetch(indptr, int(uniform(probe_key, probe + 8) * n))
        prefetch(indices, indptr[int(uniform(probe_key, probe + 4) * n)])
        head = int(uniform(probe_key, probe) * n)
        before, start = min(signed(soonest[head]), top + 1), indptr[head] if resume < 0 else resume
        if resume < 0:
            probed[probe, 0] = probed[probe, 1] = before
        end = indptr[head + 1] if before > bottom else start
        stop = min(end, start + BLOCK - size)
        for arc in range(start, stop):
            block.arcs[size], block.heads[size], search.notes[1, size] = arc, head, probe
            size += soonest[np.uint32(indices[arc])] < before
        examined += stop - start
        if stop < end:
            resume = stop
            break
        probe, resume = probe + 1, -1
    for entry in range(size):
        tail = signed(indices[block.arcs[entry]])
        block.tails[entry], block.tail_kinds[entry] = tail, tail_class(law, key, tail)
        search.notes[0, entry] = max(signed(soonest[tail]), bottom)
    return size, probe, resume, examined


@inlined
def _highest_narrow_level(frontier_level: np.ndarray, most: int, counts: np.ndarray) -> int:
    """The highest level whose frontier holds at most `most` people, or -1. `counts` is left at zero."""
    for level in frontier_level:
        counts[level] += 1
    narrow, total = -1, 0
    for level in range(len(counts)):
        total += counts[level]
        narrow, counts[level] = narrow + (total <= most), 0
    return narrow


@inlined
def _add_rank(sizes: np.ndarray, change: np.ndarray, bottom: int, top: int, weight: float) -> None:
    size = 0
    for level in range(bottom, top + 1):
        size += change[level]
        change[level] = 0
        sizes[level] += weight * size
    change[top + 1] = 0
