"""Random numbers that are recomputed, not stored: hashes of a key and a counter.

Any thread can draw any of them in any order, so results do not depend on the number of threads.
"""

from typing import Any

import numpy as np

from clusterepi.errors import InputError
from clusterepi.kernels.compiled import inlined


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
    # Random bits as the mantissa of a number from 1 to 2: unlike a conversion, this vectorises.
    bits = scramble(key, counter) >> np.uint64(12) | np.uint64(0x3FF << 52)
    return np.uint64(bits).view(np.float64) - (1 - 2.0**-53)


@inlined
def arc_draw(key: Any, tail: int, head: int) -> float:
    return uniform(key, np.int64(tail) << 32 | head)


@inlined
def exponential(draw: float) -> float:
    """−log(1 − draw) to 1e-12, by arithmetic that vectorises and is the same on every machine."""
    # 1 − draw = 2^power · mantissa, with the mantissa between √½ and √2.
    bits = np.float64(1 - draw).view(np.int64)
    power = (bits - 0x3FE6A09E667F3BCD) >> 52
    mantissa = np.int64(bits - (power << 52)).view(np.float64)
    ratio = (mantissa - 1) / (mantissa + 1)
    square, series = ratio * ratio, 0.0
    for order in (13, 11, 9, 7, 5, 3):  # log(mantissa) = 2 atanh(ratio)
        series = (series + 1 / order) * square
    return -(np.int32(power) * 0.6931471805599453 + 2 * ratio * (1 + series))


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
