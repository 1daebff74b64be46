"""Who starts a large outbreak in one EPN, in whichever component, and whom such an outbreak reaches."""

from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from clusterepi.disease.people import ALIKE
from clusterepi.disease.transmission import Transmission
from clusterepi.epn.arcs import arc_law
from clusterepi.epn.realisation import Arcs
from clusterepi.epn.sweep import REACHED, REACHING, room_for, sweep_many
from clusterepi.kernels.compiled import in_threads, inlined, kernel, signed, spans
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, silent
from clusterepi.settings import settings

_STARTS_LARGE, _CAUGHT = 2, 3  # The rows of counts after REACHING and REACHED.
_SMALL, _LARGE, _SEEN, _UPSTREAM = 1, 2, 4, 8
_WORTH_SHARING = 64  # Cases, from which an outbreak is not walked again for each person who leads to it.
_TICKETS = 2**16  # For the likeliest index case. Whole numbers add up the same on any number of threads.
_ARCS_FOR_THREADS = 50_000


@dataclass(frozen=True)
class LargeOutbreaks:
    """What EPNs of one level say of the largest SCC, and of outbreaks that reach a line."""

    shares: np.ndarray  # For each EPN: P, A, the chance of a large outbreak, and the share that one infects.
    bands: np.ndarray  # The people behind each of those four shares, by [EPN, share, band of people].
    people: (
        np.ndarray
    )  # The number of EPNs in which each is REACHING, is REACHED, and starts a large outbreak.
    caught: np.ndarray  # Each person's chance of being infected in a large outbreak. NaN if there was none.


class _Tally(NamedTuple):
    """One thread's sums over EPNs for each person, and working space."""

    counts: np.ndarray
    caught: np.ndarray
    marks: np.ndarray
    queues: np.ndarray


def large_outbreaks(
    network: Network,
    transmission: Transmission,
    replicates: int,
    seed: int,
    line: int,
    bands: np.ndarray | None = None,
    progress: Progress = silent,
    threaded: bool = True,
) -> LargeOutbreaks:
    """From the same EPNs as `giant_shares`. `bands` gives each person a small number."""
    n, law, people = network.n, arc_law(transmission), transmission.people or ALIKE
    keys = stream_keys(seed, "epn", replicates)
    draws = (stream_keys(seed, "large outbreaks", replicates) >> 11) / 2**53
    by_kind = np.ceil(_TICKETS * people.index_weights / people.index_weights.max()).astype(np.int32)
    tickets = by_kind[people.kinds] if len(people) > 1 else np.repeat(by_kind, n)
    band = np.zeros(n, np.uint8) if bands is None else bands
    shares, by_band = np.zeros((replicates, 4)), np.zeros((replicates, 4, int(band.max()) + 1), np.int64)
    threaded = threaded and len(network.indices) > _ARCS_FOR_THREADS
    threads = min(settings().threads, replicates) if threaded else 1
    rooms, tallies = [room_for(network) for _ in range(threads)], [_new_tally(n) for _ in range(threads)]

    def count(part: tuple[int, range]) -> None:
        room, tally = rooms[part[0]], tallies[part[0]]
        for epn in part[1]:
            shares[epn, :2] = sweep_many(network, law, keys[epn : epn + 1], 0, room)[0, :, 0]
            shares[epn, 2:] = _add_epn(
                room.outward, room.inward, room.joins, line, tickets, draws[epn], band, by_band[epn], tally
            )

    batch = threads * max(1, int(2e7 / (len(network.indices) + n) / threads))
    for start in range(0, replicates, batch):
        progress(
            start / replicates, f"Each person's chances: {start:,} of {replicates:,} percolation networks"
        )
        parts = spans(min(batch, replicates - start), threads)
        in_threads(count, enumerate(range(start + low, start + high) for low, high in parts))
    return LargeOutbreaks(
        shares / [n, n, tickets.sum(), n],
        by_band,
        reduce(np.add, (tally.counts for tally in tallies)),
        np.sum([tally.caught for tally in tallies], axis=0) / (shares[:, 2].sum() or np.nan),
    )


def _new_tally(n: int) -> _Tally:
    sums = np.zeros((3, n), np.uint32), np.zeros(n, np.int64)
    return _Tally(*sums, np.zeros(n, np.uint8), np.empty((3, n + 1), np.uint32))


@kernel
def _add_epn(
    outward: Arcs,
    inward: Arcs,
    joins: np.ndarray,
    line: int,
    tickets: np.ndarray,
    draw: float,
    bands: np.ndarray,
    by_band: np.ndarray,
    tally: _Tally,
) -> tuple[int, int]:
    """Count a swept EPN. Returns the `tickets` of those who start `line` cases or more, and one such size.

    One of them, chosen by `draw` in proportion to their tickets, stands for all as the index case.
    """
    counts, caught, marks, queues = tally
    n, large, zero = len(marks), 0, signed(0)
    giant = 0
    for person in range(n):
        giant += joins[REACHED, person] == 0
    for person in range(n):  # The sweep has already found all who lead to the largest SCC.
        marks[person] = _LARGE * (giant >= line) * (joins[REACHING, person] == 0)
    for person in range(n):
        if marks[person] == 0:
            _settle(outward, inward, person, line, marks, queues)
    for person in range(n):
        for side in (REACHING, REACHED):
            counts[side, person] += joins[side, person] == 0
            by_band[side, bands[person]] += joins[side, person] == 0
        counts[_STARTS_LARGE, person] += marks[person] & _LARGE > 0
        by_band[_STARTS_LARGE, bands[person]] += marks[person] & _LARGE > 0
        large += tickets[person] * (marks[person] & _LARGE > 0)

    index_case, passed = signed(-1), 0
    while large and passed <= min(int(draw * large), large - 1):
        index_case += 1
        passed += tickets[index_case] * (marks[index_case] & _LARGE > 0)
    size = zero
    if large and joins[REACHING, index_case] == 0:
        for person in range(n):
            queues[0, size], reached = person, joins[REACHED, person] == 0
            marks[person] |= _SEEN * reached
            size += reached
    if large and marks[index_case] & _SEEN == 0:
        size = _flood(outward, index_case, marks, signed(_SEEN), queues[0], size, n + 1)
    for slot in range(size):
        caught[queues[0, slot]] += large
        by_band[_CAUGHT, bands[queues[0, slot]]] += 1
    return large, size


@inlined
def _settle(
    outward: Arcs, inward: Arcs, person: int, line: int, marks: np.ndarray, queues: np.ndarray
) -> None:
    """Mark a person small or large, with all who are so for the same reason."""
    cases, upstream, n, zero = queues[0], queues[1], len(marks), signed(0)
    shared, turn, turns, source = zero, 0, 1, person
    while turn < turns:
        if marks[source] & (_SMALL | _LARGE) == 0:
            size = _flood(outward, source, marks, signed(_SEEN), cases, shared, line)
            if size >= line:
                _flood(inward, source, marks, signed(_LARGE), queues[2], zero, n)
            for slot in range(shared, size * (size < line)):
                marks[cases[slot]] |= _SMALL
            if turn == 0 and _WORTH_SHARING <= size < line:
                shared, turns = size, _flood(inward, person, marks, signed(_UPSTREAM), upstream, zero, n)
            for slot in range(shared, size):
                marks[cases[slot]] &= ~_SEEN
        turn += 1
        source = signed(upstream[min(turn, turns - 1)])
    for slot in range(shared):
        marks[cases[slot]] &= ~_SEEN


@inlined
def _flood(
    arcs: Arcs, start: int, marks: np.ndarray, mark: int, queue: np.ndarray, done: int, enough: int
) -> int:
    """Mark the unmarked whom `start` leads to, and queue them from `done` on. Returns the queue's end."""
    queue[done], queued = start, done + 1
    marks[start] |= mark
    while done < queued < enough:
        tail = queue[done]
        done += 1
        for arc in range(arcs.starts[tail], arcs.starts[tail + np.uint64(1)]):
            head = arcs.others[arc]
            if marks[head] & mark == 0:
                marks[head] |= mark
                queue[queued] = head
                queued += 1
    return queued
