"""Random numbers that are recomputed, not stored: hashes of a key and a counter.

Any thread can draw any of them in any order, so results do not depend on the number of threads.
"""

from typing import Any

import numpy as np

from clusterepi.compiled import inlined
from clusterepi.errors import InputError


def stream_keys(seed: int, purpose: str, count: int) -> np.ndarray:
    """The first `count` keys of the stream that a seed gives to one purpose."""
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"A seed is a whole number, 0 or more, not {seed!r}.")
    return np.random.SeedSequence(int(seed), spawn_key=tuple(purpose.encode())).generate_state(
        count, np.uint64
    )


@inlined
def scramble(key: Any, counter: Any) -> Any:
    """Output number `counter` of the SplitMix64 generator started at `key`."""
    bits = np.uint64(key) + np.uint64(counter) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def uniform(key: Any, counter: Any) -> Any:
    """A number strictly between 0 and 1."""
    return (np.int64(scramble(key, counter) >> np.uint64(12)) + 0.5) * 2.0**-52


@inlined
def pick(cumulative: np.ndarray, key: Any, counter: Any) -> int:
    """A class drawn by its share. `cumulative` ends at 1 or above."""
    if len(cumulative) == 1:
        return 0
    draw, choice, width = uniform(key, counter), 0, len(cumulative)
    while width > 1:
        half = width >> 1
        choice += half * (cumulative[choice + half - 1] <= draw)
        width -= half
    return choice


def cumulative_shares(shares: np.ndarray) -> np.ndarray:
    """Shares in the form that `pick` takes."""
    return np.append(np.cumsum(shares[:-1]), 1.0)
