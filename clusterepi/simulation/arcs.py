"""Reading a case's contacts quickly. Most cannot transmit, and a sieve discards those before any is tried."""

from typing import Any, NamedTuple

import numpy as np

from clusterepi.kernels.compiled import inlined, prefetch, signed
from clusterepi.kernels.sieve import sift_row
from clusterepi.simulation.population import Population

CACHED_ARCS = 200_000  # A network with more does not fit in the processor's cache.
CHUNK = 256  # Arcs that are sifted at a time.
_OVERRUN = 8  # The sieve may write so many places beyond its last arc.
_ARCS_IN_A_CACHE_LINE = 16


class Candidates(NamedTuple):
    """Room for the arcs of one chunk that may transmit."""

    arcs: np.ndarray
    notes: np.ndarray  # The sieve writes these, and outbreaks do not read them.


def new_candidates() -> Candidates:
    return Candidates(np.empty(CHUNK + _OVERRUN, np.uint64), np.empty(CHUNK + _OVERRUN, np.uint32))


@inlined
def find_candidates(
    people: Population,
    arc_key: Any,
    tail: int,
    start: int,
    bound: float,
    reached: np.ndarray,
    level: int,
    candidates: Candidates,
) -> int:
    """List the arcs that may transmit, in the chunk of `tail`'s row that begins at `start`, and count them.

    T never exceeds the dose, so such an arc has a draw below `bound` times its weight. It also leads to
    someone whose entry in `reached` is above `level`.
    """
    arcs, notes = candidates
    indices, stop, zero = people.indices, min(start + CHUNK, people.indptr[tail + 1]), signed(0)
    chunk = signed(tail), signed(start), signed(stop)
    sifted = sift_row(indices, people.codes, people.weights, arc_key, *chunk, bound, zero, arcs, notes, zero)
    kept = np.uint64(0)
    for slot in range(sifted):
        arc = arcs[slot]
        arcs[kept] = arc
        kept += np.uint64(reached[np.uint32(indices[arc])] > level)  # Branch-free, in a hot loop.
    return signed(kept)


@inlined
def weight_of(people: Population, arc: Any) -> float:
    return people.weights[people.codes[np.uint64(arc)] if len(people.codes) else 0]


@inlined
def prefetch_row(people: Population, person: Any) -> None:
    """Start loading the contacts of someone whose turn is near."""
    arc = people.indptr[person]
    prefetch(people.codes, arc)
    prefetch(people.indices, arc)
    prefetch(people.indices, arc + _ARCS_IN_A_CACHE_LINE)
