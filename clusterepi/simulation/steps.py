"""Infection spread one rank at a time, at one ⟨T⟩ or at many at once.

One number for each arc decides it at every ⟨T⟩, so an outbreak at a higher level holds the one at a lower.
People whom a level does not reach wait in the list of the first level that does.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from clusterepi.kernels.compiled import in_threads, inlined, kernel, prefetch, read_only, signed, spans
from clusterepi.kernels.hashing import arc_draw, exponential, scramble, uniform
from clusterepi.kernels.sieve import sift_row
from clusterepi.simulation.population import (
    ARCS,
    INFECTIOUSNESS,
    SUSCEPTIBILITY,
    Population,
    Tally,
    add_to,
    infectiousness_of,
    introduce,
    new_tally,
    passing,
    susceptibility_of,
)

_NEVER = 255
_AHEAD = 3  # How far above its own α a level looks.
CHUNK = 256


@dataclass(frozen=True)
class Outbreaks:
    ranks: np.ndarray  # N_0 to N_depth, with a row for each outbreak.
    by_level: np.ndarray  # Sizes, with a row for each outbreak.
    work: int  # Cases and contacts examined.
    group_sums: np.ndarray  # Rows: each group's cases, and their squares, over the outbreaks that ended.

    @property
    def sizes(self) -> np.ndarray:
        return self.by_level[:, -1]


def spread(
    people: Population,
    keys: np.ndarray,
    depth: int = 0,
    to_the_end: bool = True,
    stop_at: int | None = None,
    shared_key: np.uint64 | None = None,
    levels: np.ndarray | None = None,
    groups: np.ndarray | None = None,
) -> Outbreaks:
    """An outbreak for each key. A key always gives the same outbreak.

    It ends at rank `depth` unless `to_the_end`, and once it has `stop_at` cases. With `shared_key` the
    outbreaks differ in their index case alone, which makes them out-components of one EPN. `levels` says
    how many levels each needs. Ranks and `groups` are for a single level.
    """
    chances = keys if shared_key is None else np.full(len(keys), shared_key, np.uint64)
    n, count = len(people.indptr) - 1, len(people.alphas)
    levels = np.full(len(keys), count) if levels is None else levels
    ranks, sizes = np.zeros((len(keys), depth + 1), np.int32), np.zeros((len(keys), count), np.int32)

    def follow(span: tuple[int, int]) -> tuple[int, np.ndarray]:
        rows, tally = slice(*span), new_tally(groups)
        own = read_only(keys[rows]), read_only(chances[rows]), read_only(levels[rows], np.int64)
        last_rank = n if to_the_end else depth
        return _spread(
            people, *own, last_rank, stop_at or n + 1, ranks[rows], sizes[rows], tally, new_hopeful()
        ), tally.sums

    found = in_threads(follow, shares_of_work(people, len(keys), stop_at))
    return Outbreaks(
        ranks, sizes, sum(work for work, _ in found), np.sum([sums[:2] for _, sums in found], axis=0)
    )


def shares_of_work(people: Population, outbreaks: int, stop_at: int | None) -> list[tuple[int, int]]:
    """Spans of outbreaks for threads, each long enough to be worth a call."""
    n = len(people.indptr) - 1
    work = outbreaks * len(people.indices) * min((stop_at or n) / n, 1)
    return spans(outbreaks, int(np.clip(work / 1e6, 1, 8))) or [(0, 0)]


@kernel
def _spread(
    people: Population,
    keys: np.ndarray,
    chances: np.ndarray,
    levels: np.ndarray,
    last_rank: int,
    stop_at: int,
    ranks: np.ndarray,
    sizes: np.ndarray,
    tally: Tally,
    hopeful: tuple[np.ndarray, np.ndarray],
) -> int:
    indptr, indices, alphas, idle = people.indptr, people.indices, people.alphas, people.idle
    n, nested, work = len(indptr) - 1, len(alphas) > 1, 0
    reached, taken = np.full(n, _NEVER, np.uint8), np.zeros(n, np.bool_)
    cases = np.empty(n, np.int32)
    # Linked lists. Only what is used of this room is ever touched.
    waiting, heads = np.empty((len(indices) * nested, 2), np.int32), np.empty(len(alphas), np.int32)
    for outbreak in range(len(keys)):
        key, top, entries = chances[outbreak], levels[outbreak], 0
        arc_key, first, rank, horizon = scramble(key, ARCS), 0, 0, 0
        ranks[outbreak, 0] = count = introduce(people, keys[outbreak], key, taken, cases)
        for slot in range(count):
            reached[cases[slot]] = 0
        for level in range(top):
            heads[level] = -1
        for level in range(top):
            entry = heads[level]
            while entry >= 0:
                if reached[waiting[entry, 0]] == level:
                    cases[count] = waiting[entry, 0]
                    count += 1
                entry = waiting[entry, 1]
            if level == horizon:
                # Most outbreaks stop soon, so far levels wait until needed, and all cases are asked again.
                first, horizon = 0, level + 1
                while horizon < top and (stop_at > n or alphas[horizon] <= _AHEAD * alphas[level]):
                    horizon += 1
            last = count
            while first < count < stop_at and rank < last_rank:
                u = cases[first]
                if first + 12 < count:
                    prefetch(indptr, cases[first + 12])
                    prefetch_row(people, cases[first + 6])
                strength = infectiousness_of(people, key, u)
                earliest = _first_active(idle[0], key, INFECTIOUSNESS, u, level, horizon)
                work += 1 + indptr[u + 1] - indptr[u]
                for start in range(indptr[u], indptr[u + 1] if strength else 0, CHUNK):
                    if count >= stop_at:  # The rest of a hub's row would be most of the work.
                        break
                    stop, bound = min(start + CHUNK, indptr[u + 1]), strength * alphas[horizon - 1]
                    found = hopeful_arcs(people, arc_key, u, start, stop, bound, reached, earliest, hopeful)
                    for slot in range(found):
                        arc = signed(hopeful[0][slot])
                        v = indices[arc]
                        draw = arc_draw(arc_key, u, v) / passing(people, key, arc, v)
                        dose = strength * weight_of(people, arc) * susceptibility_of(people, key, v)
                        limit = min(np.int64(reached[v]), horizon)
                        opens = _first_active(idle[1], key, SUSCEPTIBILITY, v, earliest, limit)
                        opens = _first_open(alphas, dose, draw, opens, limit)
                        if opens < limit:
                            reached[v] = opens
                            if opens == level:
                                cases[count] = v
                                count += 1
                            else:
                                waiting[entries, 0], waiting[entries, 1] = v, heads[opens]
                                heads[opens], entries = entries, entries + 1
                first += 1
                if (first == last or count >= stop_at) and not nested:
                    rank += 1
                    if rank < ranks.shape[1]:
                        ranks[outbreak, rank] = count - last
                    last = count
            sizes[outbreak, level] = count
        if count < stop_at:
            add_to(tally, cases[:count])
        for slot in range(count):
            reached[cases[slot]] = _NEVER
        for entry in range(entries):
            reached[waiting[entry, 0]] = _NEVER
    return work


@inlined
def hopeful_arcs(
    people: Population,
    arc_key: Any,
    tail: int,
    start: int,
    stop: int,
    bound: float,
    reached: np.ndarray,
    level: int,
    hopeful: tuple[np.ndarray, np.ndarray],
) -> int:
    """List the arcs that may transmit to people not reached by `level`. T never exceeds the dose."""
    (arcs, notes), indices, kept = hopeful, people.indices, np.uint64(0)
    row = signed(tail), signed(start), signed(stop)
    for slot in range(
        sift_row(
            indices, people.codes, people.weights, arc_key, *row, bound, signed(0), arcs, notes, signed(0)
        )
    ):
        arcs[kept] = arc = arcs[slot]  # With no branch to guess.
        kept += np.uint64(reached[np.uint32(indices[arc])] > level)
    return signed(kept)


def new_hopeful() -> tuple[np.ndarray, np.ndarray]:
    """Room for `hopeful_arcs`."""
    return np.empty(CHUNK + 8, np.uint64), np.empty(CHUNK + 8, np.uint32)


@inlined
def prefetch_row(people: Population, person: Any) -> None:
    arc = people.indptr[person]
    prefetch(people.codes, arc)
    prefetch(people.indices, arc)
    prefetch(people.indices, arc + 16)


@inlined
def weight_of(people: Population, arc: Any) -> float:
    return people.weights[people.codes[np.uint64(arc)] if len(people.codes) else 0]


@inlined
def _first_active(idle: np.ndarray, key: Any, stream: int, person: Any, level: int, limit: int) -> int:
    if idle[0] > 0:
        draw = uniform(scramble(key, stream), person)
        while level < limit and draw < idle[level]:
            level += 1
    return level


@inlined
def _first_open(alphas: np.ndarray, dose: float, draw: float, level: int, limit: int) -> int:
    """The first level from `level` at which the draw is below 1 − exp(−α · dose), or `limit` if none is."""
    if level >= limit or not draw < min(alphas[limit - 1] * dose, 1.0):
        return limit
    least = alphas[level] * dose
    if draw < least - 0.5 * least * least:
        return level
    needed, width = exponential(draw) / dose, limit - level + 1
    while width > 1:
        half = width >> 1
        level += half * (alphas[level + half - 1] <= needed)
        width -= half
    return level
