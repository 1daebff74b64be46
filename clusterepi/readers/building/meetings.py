"""The pairs who meet within groups."""

import numpy as np

from clusterepi.kernels.compiled import kernel
from clusterepi.kernels.pair_set import PairSet, add, empty_pair_set, holds, remove

SWAPS_PER_CONTACT = 8


def later_companions(groups: np.ndarray, starts: np.ndarray | None, ends: np.ndarray | None) -> np.ndarray:
    """For stays sorted by group and start, how many of the following ones each overlaps."""
    if starts is None or ends is None:
        reach = np.searchsorted(groups, groups, "right")
    else:
        # Ranks keep a group and a time apart in one exact integer.
        moments, ranks = np.unique(np.concatenate([starts, ends]), return_inverse=True)
        keys = np.tile(groups.astype(np.int64), 2) * len(moments) + ranks
        reach = np.searchsorted(keys[: len(groups)], keys[len(groups) :], "left")
    return np.maximum(reach - np.arange(len(groups)) - 1, 0)


def all_pairs(companions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    first = np.repeat(np.arange(len(companions), dtype=np.int32), companions)
    offsets = (np.arange(len(companions)) + 1 - (np.cumsum(companions) - companions)).astype(np.int32)
    return first, np.arange(len(first), dtype=np.int32) + offsets[first]


def chosen_pairs(size: int, meet: int, random: np.random.Generator) -> np.ndarray:
    """Two rows of members, drawn so that each meets `meet` others, or one fewer where the total is odd.

    >>> np.bincount(chosen_pairs(9, 4, np.random.default_rng(0)).ravel()).tolist()
    [4, 4, 4, 4, 4, 4, 4, 4, 4]
    """
    ring = np.repeat(np.arange(size), meet // 2)
    across = np.arange(size // 2 * (meet % 2))
    steps = np.tile(np.arange(1, meet // 2 + 1), size)
    pairs = random.permutation(size)[np.hstack([[ring, (ring + steps) % size], [across, across + size // 2]])]
    pairs = np.asfortranarray(pairs, np.int32)  # Both ends side by side, since they are read at random.
    _shuffle(pairs, empty_pair_set(size, pairs.shape[1]), int(random.integers(2**31)))
    return pairs


@kernel
def _shuffle(pairs: np.ndarray, held: PairSet, seed: int) -> None:
    """Swap partners between pairs, which keeps the degrees and undoes the ring's clustering."""
    np.random.seed(seed)
    count = pairs.shape[1]
    for pair in range(count):
        add(held, pairs[0, pair], pairs[1, pair])
    for _ in range(SWAPS_PER_CONTACT * count):
        one, other, end = np.random.randint(count), np.random.randint(count), np.random.randint(2)
        a, b, c, d = pairs[0, one], pairs[1, one], pairs[end, other], pairs[1 - end, other]
        if a == d or c == b or holds(held, a, d) or holds(held, c, b):
            continue
        remove(held, a, b)
        remove(held, c, d)
        add(held, a, d)
        add(held, c, b)
        pairs[1, one], pairs[1 - end, other] = d, b
