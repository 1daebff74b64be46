"""Random networks that share a given one's degrees, degree correlations or contacts."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from clusterepi.errors import InputError, check_count, check_number
from clusterepi.kernels.compiled import kernel, prefetch
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.generators import shuffle
from clusterepi.network.graph import Network, edge_list
from clusterepi.network.swaps import SwapChain

Keep = Literal["degrees", "degree-pairs"]

# Attempted swaps per contact. With 4, every stub has its turn in each half of the run.
_FEWEST_PER_EDGE, _AMPLE_PER_EDGE, _MOST_PER_EDGE = 4, 64, 4096
_CHEAP_ATTEMPTS, _MOST_ATTEMPTS = 250_000, 100_000_000
_SETTLED = 0.005  # A change in the share of original contacts that is too small to matter.
_TURNOVER = 3  # Accepted swaps for each original contact lost.


@dataclass(frozen=True)
class Checkpoint:
    """The swaps so far, and the share of the original contacts still present.

    Beyond 100,000 contacts the share is that of a sample, with a standard error of about 0.002 at most.
    """

    attempted: int
    accepted: int
    original_share: float


@dataclass(frozen=True)
class Rewired:
    """A rewired network, and the evidence that it has forgotten the original.

    `mixed` says that the share of original contacts stopped changing in the second half of the run,
    although swaps went on. A network that allowed no swap, such as a clique or a star, counts as mixed.
    """

    network: Network
    trace: tuple[Checkpoint, ...]
    mixed: bool


def shuffled_weights(network: Network, seed: int) -> Network:
    """The same contacts, with their weights dealt out at random."""
    if network.weights is None:
        return network
    return replace(
        network, weights=dealt_out(network, by_contact(network, network.weights), seed), timeline=None
    )


def by_contact(network: Network, by_arc: np.ndarray) -> np.ndarray:
    """One value for each contact, from one for each arc."""
    return by_arc[edge_list(network)[2]]


def dealt_out(network: Network, values: np.ndarray, seed: int) -> np.ndarray:
    """For each arc, the value that falls to its contact when the values are shuffled."""
    return _by_arc(network, _shuffled(values.copy(), seed))


def rewired(
    network: Network, seed: int, keep: Keep = "degrees", swaps_per_edge: float | None = None
) -> Rewired:
    """A uniformly random simple network in which each person has the same degree as here.

    With `keep="degree-pairs"`, the number of contacts between each two degrees stays too. People keep
    their ids and groups, weights are shuffled, and settings and times are dropped. `swaps_per_edge` fixes
    the number of attempts. Without it the run is doubled until it has mixed, or has become too long.

    >>> from clusterepi.network.generators import cliques
    >>> outcome = rewired(cliques(1000, 4), seed=0)
    >>> outcome.mixed, outcome.trace[-1].original_share < 0.01
    (True, True)
    """
    if keep not in ("degrees", "degree-pairs"):
        raise InputError(f"Rewiring can keep 'degrees' or 'degree-pairs', not {keep!r}.")
    if swaps_per_edge is not None:
        check_number("The number of swaps per contact", swaps_per_edge, 0, _MOST_PER_EDGE)
    chain = SwapChain(network, keep == "degree-pairs", stream_keys(seed, f"rewiring {keep}", 1)[0])
    trace = _mix(chain, swaps_per_edge)
    return Rewired(_with_shuffled_weights(network, chain, seed), tuple(trace), _has_mixed(chain, trace))


def rewirings(network: Network, seed: int, keep: Keep) -> Iterator[Rewired]:
    """Rewirings without weights, from one chain without end. Each trace goes on from the one before.

    The first run shows how many swaps make the chain forget a network, so that many part the later ones.
    """
    chain = SwapChain(network, keep == "degree-pairs", stream_keys(seed, f"rewiring {keep}", 1)[0])
    trace = _mix(chain, None)
    mixed, forgetting = _has_mixed(chain, trace), chain.attempted // 2
    while True:
        yield Rewired(with_rows(network, chain.rows()), tuple(trace), mixed)
        chain.advance(forgetting)
        trace = [Checkpoint(chain.attempted, chain.accepted, chain.original_share())]


def shortest_run(contacts: int) -> int:
    """The swaps that a first rewiring attempts at the least."""
    return max(_FEWEST_PER_EDGE * contacts, min(_AMPLE_PER_EDGE * contacts, _CHEAP_ATTEMPTS))


def partly_rewired(network: Network, stages: int, seed: int) -> Iterator[Network]:
    """`stages` networks along one chain of swaps that keep degrees: first this one, last a mixed one.

    The stages are spaced so that the triangles of a sparse network fall in about equal steps. On the way,
    original contacts keep their weights, and new ones share out the rest. At the end all are shuffled.
    To vary clustering alone, pass a network with shuffled weights or none.
    """
    stages = check_count("The number of stages", stages, 2)
    return _stages(network, stages, stream_keys(seed, "partial rewiring", 1)[0], seed)


def _stages(network: Network, stages: int, key: np.uint64, seed: int) -> Iterator[Network]:
    yield network
    chain = SwapChain(network, False, key)
    for stage in range(1, stages - 1):
        # A swap takes two contacts and a triangle needs three, so it survives with exp(−6 swaps / m).
        swaps = math.ceil(-math.log(1 - stage / (stages - 1)) * network.m / 6)
        chain.advance(20 * (swaps - chain.accepted), in_order=False, until_accepted=swaps)
        yield _with_surviving_weights(network, chain, seed)
    if large := shortest_run(network.m) > _CHEAP_ATTEMPTS:
        chain.advance(2 * network.m)  # Every stub has its turn, which in a sparse network leaves no contact.
    if not large or chain.original_share() > _SETTLED:
        _mix(chain, None)
    yield _with_shuffled_weights(network, chain, seed)


def _mix(chain: SwapChain, swaps_per_edge: float | None) -> list[Checkpoint]:
    """Run the chain on, with a checkpoint each time that the run has doubled."""
    trace = [Checkpoint(chain.attempted, chain.accepted, chain.original_share())]

    def run_to(attempts: int) -> None:
        chain.advance(trace[0].attempted + attempts - chain.attempted)
        trace.append(Checkpoint(chain.attempted, chain.accepted, chain.original_share()))

    m = chain.contacts
    if swaps_per_edge is None:
        attempts = shortest_run(m)
        limit = min(_MOST_PER_EDGE * m, max(_MOST_ATTEMPTS, 2 * attempts))
    else:
        attempts = limit = math.ceil(swaps_per_edge * m)
    for halvings in range(6, -1, -1):
        if attempts >> halvings > chain.attempted - trace[0].attempted:
            run_to(attempts >> halvings)
    while 0 < 2 * attempts <= limit and not _has_mixed(chain, trace):
        attempts *= 2
        run_to(attempts)
    return trace


def _has_mixed(chain: SwapChain, trace: list[Checkpoint]) -> bool:
    if not chain.contacts:
        return True
    if trace[-1].attempted - trace[0].attempted < _FEWEST_PER_EDGE * chain.contacts:
        return False
    halfway, end = trace[-2].original_share, trace[-1].original_share
    share = (halfway + end) / 2
    # The binomial error of a difference of two shares, when contacts change two at a time.
    noise = 2 * math.sqrt(share * (1 - share) / max(chain.watched, 1))
    # A chain that crawls looks level too, but nearly all its swaps still take original contacts.
    turned_over = trace[-1].accepted >= _TURNOVER * (1 - end) * chain.contacts
    return turned_over and abs(halfway - end) <= _SETTLED + 3 * noise


def _shuffled(weights: np.ndarray, seed: int) -> np.ndarray:
    """Shuffle a fresh array in place."""
    shuffle(weights, stream_keys(seed, "shuffled weights", 1)[0])
    return weights


def _with_shuffled_weights(network: Network, chain: SwapChain, seed: int) -> Network:
    bare = with_rows(network, chain.rows())
    if network.weights is None:
        return bare
    return replace(bare, weights=dealt_out(bare, by_contact(network, network.weights), seed))


def _with_surviving_weights(network: Network, chain: SwapChain, seed: int) -> Network:
    bare = with_rows(network, chain.rows())
    if network.weights is None:
        return bare
    (low, high, _), (old_low, old_high, upward) = edge_list(bare), edge_list(network)
    old, new = old_low * np.int64(network.n) + old_high, low * np.int64(network.n) + high
    places = np.searchsorted(old, new).clip(max=network.m - 1)
    original, lost = old[places] == new, np.ones(network.m, bool)
    lost[places[original]] = False
    old_weights = network.weights[upward]
    weights = old_weights[places]
    weights[~original] = _shuffled(old_weights[lost], seed)
    return replace(bare, weights=_by_arc(bare, weights))


def with_rows(network: Network, indices: np.ndarray) -> Network:
    """The same people, with the same degrees and groups, but other contacts of which nothing is known."""
    return replace(network, indices=indices, weights=None, settings=None, setting_names=(), timeline=None)


def _by_arc(network: Network, values: np.ndarray) -> np.ndarray:
    by_arc = np.empty(len(network.indices), values.dtype)
    _copy_to_both_ends(network.indptr, network.indices, values, network.indptr[:-1].astype(np.uint32), by_arc)
    return by_arc


@kernel
def _copy_to_both_ends(
    indptr: np.ndarray, indices: np.ndarray, values: np.ndarray, free: np.ndarray, by_arc: np.ndarray
) -> None:
    contact = 0
    for person in range(len(free)):
        # The row's arcs to lower people are filled by now, and the rest lead upward.
        for arc in range(np.int64(free[person]), indptr[person + 1]):
            if arc + 32 < len(indices):
                prefetch(free, indices[arc + 32])
                prefetch(by_arc, free[indices[arc + 16]])
            by_arc[arc] = by_arc[free[indices[arc]]] = values[contact]
            free[indices[arc]] += 1
            contact += 1
