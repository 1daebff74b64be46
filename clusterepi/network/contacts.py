"""From records of contacts to the sorted rows of a simple undirected graph."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from clusterepi.kernels.compiled import gathered, in_threads, kernel, prefetch, read_only, spans

# "auto" adds repeated records up, unless no direction is given twice: then a pair's two records
# describe one contact from its two ends, and are averaged.
Merge = Literal["auto", "sum", "mean", "max"]


@dataclass(frozen=True)
class Contacts:
    """Distinct pairs with low < high, in sorted order, and what became of the records."""

    low: np.ndarray
    high: np.ndarray
    weights: np.ndarray | None
    records: np.ndarray  # How many records each pair had.
    order: np.ndarray  # The records, pair by pair, without the self-loops.
    self_loops: int
    repeats: int
    merge: Merge  # The rule that applied, never "auto".

    @property
    def first_record(self) -> np.ndarray:
        """Where each pair first appeared."""
        return self.order[np.cumsum(self.records) - self.records]


def merge_contacts(
    u: np.ndarray, v: np.ndarray, weights: np.ndarray | None, n: int, merge: Merge = "auto"
) -> Contacts:
    """Drop self-loops and merge repeated pairs among people 0..n-1. The arrays must be valid."""
    packed = np.empty(len(u), np.int64)
    row_start = _pack_by_row(read_only(u, np.int32), read_only(v, np.int32), n, packed)
    in_threads(lambda span: _sort_rows(packed, row_start, *span), spans(n, n // 100_000 + 1))
    order, low, high, starts, direction_repeats = _group_pairs(packed[: row_start[n]], row_start)
    records = np.diff(starts)
    if merge == "auto":
        merge = "sum" if direction_repeats else "mean"
    if weights is not None:
        weights = gathered(np.asarray(weights, dtype=np.float64), order)
        if len(low) < len(order):
            weights = _joined(weights, starts, merge == "max")
            if merge == "mean":
                weights /= records
    return Contacts(low, high, weights, records, order, len(u) - len(order), len(order) - len(low), merge)


def adjacency(low: np.ndarray, high: np.ndarray, n: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """CSR arrays for sorted distinct pairs, and the pair that each arc belongs to."""
    # NumPy asks for huge pages and Numba does not, which matters for scattered writes.
    indices, pair_of_arc = np.empty(2 * len(low), np.int32), np.empty(2 * len(low), np.int32)
    indptr = _fill_rows(read_only(low, np.int32), read_only(high, np.int32), n, indices, pair_of_arc)
    return indptr, indices, pair_of_arc


@kernel
def _pack_by_row(u: np.ndarray, v: np.ndarray, n: int, packed: np.ndarray) -> np.ndarray:
    row_start = np.zeros(n + 1, np.int64)
    for record in range(len(u)):
        if u[record] != v[record]:
            row_start[min(u[record], v[record]) + 1] += 1
    row_start = np.cumsum(row_start)
    free = row_start[:-1].copy()
    # Other end, record number and direction share one word, so that a plain sort orders a row.
    for record in range(len(u)):
        if record + 32 < len(u):
            prefetch(free, min(u[record + 32], v[record + 32]))
            prefetch(packed, free[min(u[record + 16], v[record + 16])])
        a, b = np.int64(u[record]), np.int64(v[record])
        if a != b:
            packed[free[min(a, b)]] = max(a, b) << 32 | record << 1 | np.int64(a > b)
            free[min(a, b)] += 1
    return row_start


@kernel
def _group_pairs(packed: np.ndarray, row_start: np.ndarray) -> tuple:
    order = np.empty(len(packed), np.int32)
    low, high = np.empty(len(packed), np.int32), np.empty(len(packed), np.int32)
    starts = np.empty(len(packed) + 1, np.int32)
    pairs, directions, direction_repeats = 0, 0, False
    for row in range(len(row_start) - 1):
        previous = -1
        for slot in range(row_start[row], row_start[row + 1]):
            other, direction = packed[slot] >> 32, 1 << (packed[slot] & 1)
            order[slot] = (packed[slot] & 0xFFFFFFFF) >> 1
            if other != previous:
                low[pairs], high[pairs], starts[pairs] = row, other, slot
                pairs, previous, directions = pairs + 1, other, 0
            direction_repeats |= (directions & direction) != 0
            directions |= direction
    starts[pairs] = len(packed)
    return order, low[:pairs], high[:pairs], starts[: pairs + 1], direction_repeats


@kernel
def _sort_rows(values: np.ndarray, row_start: np.ndarray, first: int, last: int) -> None:
    for row in range(first, last):
        start, stop = row_start[row], row_start[row + 1]
        if stop - start > 48:
            values[start:stop].sort()
            continue
        # Most rows are short, and the general sort allocates on every call.
        for slot in range(start + 1, stop):
            value, hole = values[slot], slot
            while hole > start and values[hole - 1] > value:
                values[hole] = values[hole - 1]
                hole -= 1
            values[hole] = value


@kernel
def _joined(weights: np.ndarray, starts: np.ndarray, largest: bool) -> np.ndarray:
    """The sum or the maximum of each run, written over the front of `weights`."""
    for pair in range(len(starts) - 1):
        joined = weights[starts[pair]]
        for record in range(starts[pair] + 1, starts[pair + 1]):
            joined = max(joined, weights[record]) if largest else joined + weights[record]
        weights[pair] = joined
    return weights[: len(starts) - 1]


@kernel
def _fill_rows(
    low: np.ndarray, high: np.ndarray, n: int, indices: np.ndarray, pair_of_arc: np.ndarray
) -> np.ndarray:
    indptr = np.zeros(n + 1, np.int64)
    for pair in range(len(low)):
        indptr[low[pair] + 1] += 1
        indptr[high[pair] + 1] += 1
    indptr = np.cumsum(indptr)
    free = indptr[:-1].copy()
    # The pairs are sorted, so each row fills in ascending order.
    for pair in range(len(low)):
        if pair + 32 < len(low):
            prefetch(free, high[pair + 32])
            prefetch(indices, free[high[pair + 16]])
            prefetch(pair_of_arc, free[high[pair + 16]])
        a, b = low[pair], high[pair]
        indices[free[a]], pair_of_arc[free[a]] = b, pair
        indices[free[b]], pair_of_arc[free[b]] = a, pair
        free[a] += 1
        free[b] += 1
    return indptr
