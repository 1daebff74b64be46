"""The census of pairs by common neighbours (n_uv) and contact (χ_uv)."""

from dataclasses import dataclass

import numpy as np

from clusterepi.kernels.compiled import in_threads, kernel, prefetch, signed
from clusterepi.network.derived import Arrays
from clusterepi.network.graph import Network
from clusterepi.network.paths import (
    HUB_DEGREE,
    choose_sources,
    dominant_hub,
    find_arc,
    first_at_least,
    path_costs,
)
from clusterepi.network.triangles import dense_square, is_dense

EXACT_STEPS = 5e9
SAMPLE_STEPS = 1e9
_FEW_PATHS, _SAMPLES = 20_000_000, 10


@dataclass(frozen=True)
class Census:
    """`pairs[g, χ, i]` counts the unordered pairs with `common[i]` ≥ 1 common neighbours.

    An exact census has one group g. A sampled one has several, each an estimate of the whole.
    """

    common: np.ndarray
    pairs: np.ndarray

    @property
    def exact(self) -> bool:
        return len(self.pairs) == 1

    def total(self, apart: np.ndarray | float, in_contact: np.ndarray | float) -> tuple[float, float]:
        """The sum over pairs of a value given for each n_uv, without and with contact, and its error."""
        sums = (self.pairs[:, 0] * apart + self.pairs[:, 1] * in_contact).sum(axis=1)
        return float(sums.mean()), 0.0 if self.exact else float(sums.std(ddof=1) / np.sqrt(len(sums)))


def pair_census(network: Network) -> Census:
    return Census(**network.derived.get("census-1", lambda: _take_census(network)))


def random_census(network: Network) -> Census:
    """The census of a network that was wired at random.

    If it is large and sparse, nearly every path joins a pair that no other does. The number of paths is
    known, so a sample of people need only find the few exceptions.
    """
    degrees = network.degrees
    paths = int(degrees @ (degrees - 1)) // 2
    if paths < _FEW_PATHS or degrees.max() >= HUB_DEGREE or paths > network.n**2 / 500:
        return pair_census(network)
    step, most = _SAMPLES * (2 * paths // _FEW_PATHS), int(degrees.max())
    samples = [np.arange(first, network.n, step) for first in range(_SAMPLES)]
    pairs = _count_parts(network, [(people, np.full(len(people), float(step))) for people in samples], most)
    pairs[:, 0, 1] += paths - pairs.sum(axis=1) @ np.arange(most + 2)
    return Census(**_trimmed(pairs))


def _take_census(network: Network) -> Arrays:
    # Two people have no more common neighbours than the second-highest degree.
    most = int(np.partition(np.append(network.degrees, 0), -2)[-2])
    return _trimmed(_dense_census(network, most) if is_dense(network) else _walked_census(network, most))


def _trimmed(pairs: np.ndarray) -> Arrays:
    common = np.flatnonzero(pairs[:, :, 1:].any(axis=(0, 1))) + 1
    return {"common": common, "pairs": pairs[:, :, common]}


def _dense_census(network: Network, most: int) -> np.ndarray:
    contact, common = dense_square(network)
    np.fill_diagonal(common, 0)
    pairs = np.zeros((1, 2, most + 1))
    for start in range(0, network.n, 256):
        cells = (contact[start : start + 256] * (most + 1) + common[start : start + 256]).astype(int)
        pairs[0] += np.bincount(cells.ravel(), minlength=pairs.size).reshape(2, -1) / 2
    return pairs


def _walked_census(network: Network, most: int) -> np.ndarray:
    sources = choose_sources(path_costs(network), EXACT_STEPS, SAMPLE_STEPS, seed=0)
    pairs = _count_parts(network, sources.parts, most)
    return pairs.sum(axis=0, keepdims=True) if sources.exact else pairs


def _count_parts(network: Network, parts: list[tuple[np.ndarray, np.ndarray]], most: int) -> np.ndarray:
    counter = np.uint8 if most < 256 else np.uint32  # Bytes keep a city's counters in the cache.

    def count(part: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
        pairs, space = (
            np.zeros((2, most + 2)),
            (np.zeros(network.n, counter), np.empty(network.n + 1, np.uint32)),
        )
        _count_pairs(network.indptr, network.indices, *part, *space, pairs)
        return pairs

    return np.array(in_threads(count, parts))


@kernel
def _count_pairs(
    indptr: np.ndarray,
    indices: np.ndarray,
    sources: np.ndarray,
    multiplicity: np.ndarray,
    common: np.ndarray,
    reached: np.ndarray,
    pairs: np.ndarray,
) -> None:
    """Count each pair (u, v) from its lower end u."""
    for source in range(len(sources)):
        u, times = sources[source], multiplicity[source]
        if source + 2 < len(sources):
            for arc in range(indptr[sources[source + 2]], indptr[sources[source + 2] + 1]):
                prefetch(indptr, indices[arc])
            for arc in range(indptr[sources[source + 1]], indptr[sources[source + 1] + 1]):
                prefetch(indices, indptr[indices[arc] + 1] - 1)
                prefetch(indices, indptr[indices[arc] + 1] - 17)
        hub_arc, _, _ = dominant_hub(indptr, indices, u)
        count = 0
        for arc in range(indptr[u], indptr[u + 1]):
            if arc == hub_arc:
                continue
            onward = indptr[indices[arc] + 1] - 1
            while indices[np.uint64(onward)] > u:  # The row holds u itself, which ends the walk.
                v = np.uint32(indices[np.uint64(onward)])
                reached[np.uint64(count)] = v
                count += common[v] == 0
                common[v] += 1
                onward -= 1

        above = first_at_least(indices, indptr[u], indptr[u + 1], u)
        if hub_arc >= 0:
            hub = signed(indices[hub_arc])
            only_by_hub = indptr[hub + 1] - first_at_least(indices, indptr[hub], indptr[hub + 1], u + 1)
            for slot in range(count):
                if find_arc(indptr, indices, hub, signed(reached[slot])) >= 0:
                    common[reached[slot]] += 1
                    only_by_hub -= 1
            for arc in range(above, indptr[u + 1]):
                if common[indices[arc]] == 0 and find_arc(indptr, indices, hub, signed(indices[arc])) >= 0:
                    common[indices[arc]] = 1
                    only_by_hub -= 1
            pairs[0, 1] += times * only_by_hub

        for arc in range(above, indptr[u + 1]):
            pairs[1, common[indices[arc]]] += times
            common[indices[arc]] = 0
        single = 0
        for slot in range(count):
            v = reached[slot]
            single += common[v] == 1
            if common[v] > 1:
                pairs[0, common[v]] += times
            common[v] = 0
        pairs[0, 1] += times * single
