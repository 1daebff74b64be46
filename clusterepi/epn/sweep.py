"""P and A at every level of an EPN, from one search each way.

The searches follow the SCC of a promising person up through the levels. Wherever counting does not
prove that SCC the largest, a real SCC pass decides, so the result is exact. Arcs are drawn in full
only up to a level called the cut. Beyond it, only the rows of the few people still left out are drawn.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from clusterepi.epn.arcs import NEVER, ArcBlock, ArcLaw, head_class, new_block, tail_class
from clusterepi.epn.components import Components, inside_components, room_for_components, strong_components
from clusterepi.epn.realisation import Arcs, Epn, draw_rows, reverse, room_for_arcs
from clusterepi.kernels.compiled import inlined, kernel, prefetch, signed
from clusterepi.network.graph import Network

REACHING, REACHED = range(2)
_RECOUNT, _SCAN = 2, 128
_ROOT, _DOUBTFUL, _NESTED = range(3)


class Room(NamedTuple):
    """One thread's working space. After a sweep with no cut, it holds the last EPN."""

    outward: Arcs
    inward: Arcs
    joins: np.ndarray  # Rows REACHING, REACHED and a spare one: the level from which each person is so.
    first: np.ndarray  # Each person's first level with an arc out, and with an arc in.
    classes: np.ndarray
    queue: np.ndarray
    people: np.ndarray  # The person that each node of a shrinking graph stands for, in two copies.
    by_level: np.ndarray  # Rows _ROOT, _DOUBTFUL and _NESTED.
    tally: np.ndarray
    block: ArcBlock
    components: Components
    shrunk: Arcs
    shrunk_again: Arcs


def room_for(network: Network) -> Room:
    n = network.n
    outward, inward, *shrunk = (room_for_arcs(network) for _ in range(4))
    return Room(
        outward,
        inward,
        np.empty((3, n), np.uint8),
        np.empty((2, n), np.uint8),
        np.zeros((2, n), np.uint16),
        np.empty(n + 16, np.uint32),
        np.empty((2, n), np.uint32),
        np.empty((3, NEVER + 1), np.int64),
        np.empty((4, NEVER + 1), np.int64),
        new_block(),
        room_for_components(n),
        *shrunk,
    )


@dataclass(frozen=True)
class Sweep:
    """For each level: how many people reach the largest SCC, and how many it reaches."""

    reaching: np.ndarray
    reached: np.ndarray


def sweep(epn: Epn) -> Sweep:
    keys = np.array([epn.key], np.uint64)
    return Sweep(*sweep_many(epn.network, epn.law, keys, epn.law.levels // 3, room_for(epn.network))[0])


def sweep_many(network: Network, law: ArcLaw, keys: np.ndarray, cut: int, room: Room) -> np.ndarray:
    """Counts by [key, REACHING or REACHED, level]. `cut` affects speed alone.

    Those who reach the largest SCC count by their weight as index cases. Among SCCs of equal size, the
    one with the lowest-numbered person wins.
    """
    counts = np.empty((len(keys), 2, law.levels))
    _sweep(network.indptr, network.indices, law, keys, cut, room, counts)
    return counts


def giant_members(epn: Epn, level: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """Masks of who reaches the largest SCC at one level, and whom it reaches. The SCC is in both."""
    room = room_for(epn.network)
    sweep_many(epn.network, epn.law._replace(levels=level + 1), np.array([epn.key], np.uint64), level, room)
    return members_in(room, level)


def members_in(room: Room, top: int) -> tuple[np.ndarray, np.ndarray]:
    """`giant_members` at the top level of the last EPN that was swept with no cut."""
    return room.joins[REACHING] <= top, room.joins[REACHED] <= top


@kernel
def _sweep(
    indptr: np.ndarray,
    indices: np.ndarray,
    law: ArcLaw,
    keys: np.ndarray,
    cut: int,
    room: Room,
    counts: np.ndarray,
) -> None:
    outward, inward, joins, first, classes, queue, _, by_level, tally, block, _, _, _ = room
    n, top, weights, done = len(indptr) - 1, law.levels - 1, law.index_weights, 0
    while done < len(keys):
        key = keys[done]
        for person in range(n):
            joins[REACHING, person] = joins[REACHED, person] = first[0, person] = first[1, person] = NEVER
        for person in range(n * (law.tails_differ | law.heads_differ)):
            classes[0, person], classes[1, person] = (
                tail_class(law, key, person),
                head_class(law, key, person),
            )

        # Stage 0 draws all rows up to the cut. Stages 1 and 2 draw those who are not yet on each side.
        for stage in range(3 if cut < top else 1):
            side, bottom, last = max(stage - 1, 0), cut + 1 if stage else 0, top if stage else cut
            draw_rows(
                indptr,
                indices,
                law,
                key,
                classes,
                joins[side],
                side == REACHED,
                last,
                block,
                outward,
                first[side],
            )
            reverse(outward, inward)
            if stage == 0:
                _note_first_levels(outward, first[1])
                pivot = _promising_person(indices, outward, inward, cut, tally)
                joins[REACHING, pivot] = joins[REACHED, pivot] = 0
            for way in range(side, side + 1 if stage else 2):
                # Rows that were drawn for one side lead to it once they are reversed.
                arcs = inward if way == side else outward
                kinds = law.kinds[: n * (way == REACHING)]
                _search(arcs, joins[way], bottom, last, queue, kinds, weights, counts[done, way])
            if stage == 1:
                continue
            doubtful = _mark_doubtful(joins, first, last, tally, by_level[_DOUBTFUL])
            if stage == 2 and doubtful > cut:
                cut, done = min(doubtful + 1, top), done - 1  # The cut was too low, so draw this EPN again.
            elif stage == 0 and doubtful >= 0:
                _find_roots(room, doubtful)
                _recount(room, doubtful, top, law.kinds, weights, counts[done])
        done += 1


@inlined
def _note_first_levels(arcs: Arcs, first: np.ndarray) -> None:
    for arc in range(arcs.starts[len(first)]):
        first[arcs.others[arc]] = min(first[arcs.others[arc]], arcs.levels[arc])


@inlined
def _promising_person(indices: np.ndarray, outward: Arcs, inward: Arcs, top: int, opening: np.ndarray) -> int:
    """Of some well-connected people, the one with arcs in and out soonest. It affects speed alone."""
    best, best_score = 0, -1
    candidates = min(8 + len(outward.starts) // 200, min(1000, len(indices)))
    for candidate in range(candidates):
        person = signed(indices[candidate * len(indices) // candidates])
        for side in range(2):
            starts, _, levels = inward if side else outward
            for level in range(top + 1):
                opening[side, level] = 0
            for arc in range(signed(starts[person]), min(signed(starts[person + 1]), starts[person] + 1000)):
                opening[side, levels[arc]] += 1
        score, arcs_out, arcs_in = 0, 0, 0
        for level in range(top + 1):
            arcs_out, arcs_in = arcs_out + opening[0, level], arcs_in + opening[1, level]
            score += min(min(arcs_out, arcs_in), 5)
        if score > best_score:
            best, best_score = person, score
    return best


@inlined
def _search(
    arcs: Arcs,
    joins: np.ndarray,
    bottom: int,
    top: int,
    queue: np.ndarray,
    kinds: np.ndarray,
    weights: np.ndarray,
    counts: np.ndarray,
) -> None:
    """Spread from those who have joined by `bottom`, and count the people reached at each level to `top`."""
    starts, heads, opens = arcs
    n, done, queued, weighed = len(joins), 0, 0, 0.0
    for level in range(bottom, top + 1):
        lowest, before_level = 0 if level == bottom else level, queued
        for start in range(0, n if queued < n else 0, _SCAN):
            # Most stretches hold nobody of this level, and the first loop, as vector code, soon tells.
            stretch, span, found = joins[start : start + _SCAN], np.uint8(level - lowest), np.uint8(0)
            for offset in range(len(stretch)):
                found = max(found, np.uint8(np.uint8(stretch[offset] - lowest) <= span))
            for offset in range(len(stretch) * found):
                queue[np.uint64(queued)] = start + offset
                queued += signed(np.uint8(stretch[offset] - lowest) <= span)
        while done < queued:
            if done + 12 < queued:
                prefetch(starts, queue[done + 12])
                ahead = starts[queue[done + 6]]
                prefetch(heads, ahead)
                prefetch(opens, ahead)
            tail = queue[done]
            done += 1
            for arc in range(starts[tail], starts[tail + np.uint64(1)]):
                # Written without branches, which would be mispredicted half the time.
                head = heads[arc]
                before, through = signed(joins[head]), max(signed(opens[arc]), level)
                joins[head] = min(before, through)
                queue[np.uint64(queued)] = head
                queued += (through == level) & (before > level)
        for slot in range(before_level, queued if len(kinds) else 0):
            weighed += weights[kinds[queue[slot]]] - 1
        counts[level] = queued + weighed


@inlined
def _mark_doubtful(
    joins: np.ndarray, first: np.ndarray, top: int, change: np.ndarray, doubtful: np.ndarray
) -> int:
    """Mark the levels at which another SCC could be as large as the one followed, and return the highest.

    Any other lies wholly upstream of it, wholly downstream or wholly apart, among two-way people.
    """
    followed, upstream, downstream, apart = 0, 1, 2, 3
    for level in range(top + 1):
        change[followed, level] = change[upstream, level] = change[downstream, level] = change[
            apart, level
        ] = 0
    for person in range(joins.shape[1]):
        joins_in, joins_out = joins[REACHING, person], joins[REACHED, person]
        two_way = max(first[0, person], first[1, person])
        inside, halfway = max(max(joins_in, joins_out), two_way), max(min(joins_in, joins_out), two_way)
        side = upstream if joins_in < joins_out else downstream
        change[apart, two_way] += 1
        change[apart, halfway] -= 1
        change[side, halfway] += 1
        change[side, inside] -= 1
        change[followed, inside] += 1
    highest = -1
    for level in range(top + 1):
        rival = 1
        for part in range(4):
            change[part, level + 1] += change[part, level]
            rival = max(rival, change[part, level] * (part != followed))
        doubtful[level] = change[followed, level] <= rival
        highest = level if doubtful[level] else highest
    return highest


@inlined
def _find_roots(room: Room, highest: int) -> None:
    """At each doubtful level, find the largest SCC's lowest person, and whether it lies in the one above."""
    found, by_level, graph, nodes = room.components, room.by_level, room.outward, room.first.shape[1]
    people, next_people = room.people[0], room.people[1]
    into, spare = room.shrunk, room.shrunk_again
    # At the start, all who have an arc in and an arc out stand as one component.
    found.sizes[0], found.sizes[1], giant = 1, 2, 2
    for person in range(nodes):
        found.of[person] = max(room.first[0, person], room.first[1, person]) <= highest
        found.order[person] = people[person] = person
    for level in range(highest, -1, -1):
        if not by_level[_DOUBTFUL, level]:
            continue
        nodes = inside_components(graph, nodes, found, level, into)
        for node in range(nodes):  # The lowest bit says whether a person was in the largest SCC above.
            old = found.order[node]
            next_people[node] = people[old] >> (level < highest) << 1 | (found.of[old] == giant)
        graph, into, spare, people, next_people = into, spare, into, next_people, people
        largest, root = strong_components(graph, nodes, found), 2**32
        for node in range(nodes * (largest > 1)):
            if found.sizes[found.of[node]] == largest and people[node] < root:
                root, giant = signed(people[node]), signed(found.of[node])
        if largest == 1:  # Everyone is alone, and person 0 wins the tie.
            root = signed(level < highest and giant < 0)
            giant = -1
        by_level[_ROOT, level], by_level[_NESTED, level] = root >> 1, root & 1


@inlined
def _recount(
    room: Room, highest: int, top: int, kinds: np.ndarray, weights: np.ndarray, counts: np.ndarray
) -> None:
    """Correct the counts where the largest SCC was not the one followed. Nested ones share a search."""
    joins, by_level = room.joins, room.by_level
    for level in range(highest + 1):
        root = by_level[_ROOT, level]
        by_level[_DOUBTFUL, level] = (
            by_level[_DOUBTFUL, level] > 0 and max(joins[REACHING, root], joins[REACHED, root]) > level
        )
    bottom = 0
    while bottom <= highest:
        last = bottom
        if by_level[_DOUBTFUL, bottom]:
            while last < highest and by_level[_DOUBTFUL, last + 1] and by_level[_NESTED, last]:
                last += 1
            for way in range(2):
                marks = joins[way if last == top else _RECOUNT]  # The top level's members are kept.
                for person in range(len(marks)):
                    marks[person] = NEVER
                marks[by_level[_ROOT, bottom]] = bottom
                arcs, counted = (room.outward, kinds[:0]) if way == REACHED else (room.inward, kinds)
                _search(arcs, marks, bottom, last, room.queue, counted, weights, counts[way])
        bottom = last + 1
