"""A chain of double edge swaps that keeps a network simple and every person's degree.

Each person has one stub for each contact, and `mate` pairs the stubs. People are ranked by falling
degree and their stubs laid out in that order. So the owner of a stub follows from arithmetic, not
from a slow read of a large array, and the stubs of people with equal degree form one range.
"""

from typing import Any

import numpy as np

from clusterepi.kernels.compiled import inlined, kernel, prefetch, signed
from clusterepi.kernels.hashing import uniform
from clusterepi.network.graph import Network

# Contacts among hubs are looked up in a bit matrix, because their rows are too long to scan.
_HUB_DEGREE, _MOST_HUBS = 96, 2**15
_FEW_PEOPLE = 2048  # So few are all in the matrix, and their stubs' owners in a table.
_WATCHED_STUBS = 200_000
_BATCH = 32
_BLOCK_BITS = 9
_START, _DEGREE, _RANK = range(3)  # The columns of the table of degree classes.


class SwapChain:
    """The state of the chain. With `within_degree`, only people of equal degree exchange partners."""

    def __init__(self, network: Network, within_degree: bool, key: np.uint64) -> None:
        self.attempted = self.accepted = 0
        self.contacts, self._indptr = network.m, network.indptr
        self._within_degree, self._key = within_degree, key
        self._people = np.argsort(-network.degrees, kind="stable").astype(np.int32)
        degrees = network.degrees[self._people]
        starts = np.append(0, np.cumsum(degrees))

        # The last class is empty, and marks where the stubs end.
        ranks = np.flatnonzero(np.diff(np.append(degrees, 0), prepend=-1))
        classes = np.column_stack([starts[ranks], np.append(degrees, 0)[ranks], ranks])
        blocks = np.searchsorted(starts[ranks], np.arange(0, starts[-1], 1 << _BLOCK_BITS), side="right") - 1
        self._layout = (classes, blocks.astype(np.int32))

        self._first_stub = np.empty(network.n, np.int32)
        self._first_stub[self._people] = starts[:-1]
        # NumPy asks for huge pages and Numba does not, which matters for scattered reads.
        self._mate = np.empty(len(network.indices), np.int32)
        _pair_stubs(network.indptr, network.indices, self._first_stub.copy(), self._mate)
        few = network.n <= _FEW_PEOPLE
        self._owners = (
            np.repeat(np.arange(network.n, dtype=np.uint16), degrees) if few else np.empty(0, np.uint16)
        )
        hubs = network.n if few else min(int(np.count_nonzero(degrees > _HUB_DEGREE)), _MOST_HUBS)
        self._hub_bits = np.zeros((hubs, hubs // 8 + 1), np.uint8)
        _mark_hubs(self._mate, self._layout, self._hub_bits, starts[hubs])

        stubs = np.arange(0, 2 * network.m, 2 * network.m // _WATCHED_STUBS + 1)
        stubs = stubs[stubs < self._mate[stubs]]
        self._watched = np.column_stack([stubs, self._mate[stubs]])

    @property
    def watched(self) -> int:
        """How many original contacts `original_share` looks at: all, or an even sample of many."""
        return len(self._watched)

    def advance(self, attempts: int, in_order: bool = True, until_accepted: int = 2**62) -> None:
        """Attempt swaps. Taking each stub in its turn mixes fastest, but reaches hubs first."""
        if self.contacts:
            state = (self._mate, self._layout, self._hub_bits, self._owners, np.empty((2, _BATCH), np.int64))
            steps = (self.attempted, self.attempted + attempts)
            self.attempted, accepted = _run(
                *state, *steps, until_accepted - self.accepted, in_order, self._within_degree, self._key
            )
            self.accepted += accepted

    def original_share(self) -> float:
        """The share of the original contacts that are present now. 1 if there were none."""
        if not self.watched:
            return 1.0
        return _count_present(self._mate, self._layout, self._hub_bits, self._watched) / self.watched

    def rows(self) -> np.ndarray:
        """The present contacts as a network's `indices`. Degrees are kept, and so is its `indptr`."""
        indices, free = np.empty(len(self._mate), np.int32), self._indptr[self._people].astype(np.uint32)
        _fill_rows(
            self._mate,
            self._layout,
            self._indptr,
            self._first_stub,
            free,
            np.empty((2, 256), np.uint32),
            indices,
        )
        return indices


@inlined
def _class_of(layout: tuple, stub: int) -> int:
    classes, blocks = layout
    found = signed(blocks[stub >> _BLOCK_BITS])
    while stub >= classes[found + 1, _START]:
        found += 1
    return found


@inlined
def _owner(layout: tuple, stub: int) -> tuple:
    """The rank, first stub and degree of the person who has this stub."""
    classes, found = layout[0], _class_of(layout, stub)
    start, degree = classes[found, _START], classes[found, _DEGREE]
    place = signed(np.uint32(stub - start) // np.uint32(degree))
    return classes[found, _RANK] + place, start + place * degree, degree


@inlined
def _linked(mate: np.ndarray, hub_bits: np.ndarray, one: tuple, other: tuple) -> Any:
    """Whether two owners are in contact. Reads the row of the first, unless that is a hub's."""
    if one[0] < len(hub_bits):
        if other[0] < len(hub_bits):
            return hub_bits[one[0], other[0] >> 3] >> (other[0] & 7) & 1 == 1
        one, other = other, one
    found: Any = False
    for stub in range(np.uint64(one[1]), np.uint64(one[1] + one[2])):
        found |= np.uint32(mate[stub] - other[1]) < np.uint32(other[2])
    return found


@inlined
def _toggle(hub_bits: np.ndarray, one: int, other: int) -> None:
    if max(one, other) < len(hub_bits):
        hub_bits[one, other >> 3] ^= 1 << (other & 7)
        hub_bits[other, one >> 3] ^= 1 << (one & 7)


@inlined
def _swap(mate: np.ndarray, layout: tuple, hub_bits: np.ndarray, a: int, b: int) -> bool:
    """Turn u–v and x–y, where u has stub a and x has stub b, into u–y and x–v, if that is simple."""
    mate_a, mate_b = mate[a], mate[b]
    u, v, x, y = (
        _owner(layout, a),
        _owner(layout, signed(mate_a)),
        _owner(layout, b),
        _owner(layout, signed(mate_b)),
    )
    if u[0] == y[0] or x[0] == v[0] or _linked(mate, hub_bits, u, y) or _linked(mate, hub_bits, x, v):
        return False
    mate[a], mate[mate_b], mate[b], mate[mate_a] = mate_b, a, mate_a, b
    _toggle(hub_bits, u[0], v[0])
    _toggle(hub_bits, x[0], y[0])
    _toggle(hub_bits, u[0], y[0])
    _toggle(hub_bits, x[0], v[0])
    return True


@inlined
def _swap_among_few(mate: np.ndarray, owners: np.ndarray, bits: np.ndarray, a: Any, b: Any) -> Any:
    """`_swap` without branches, which a dense network would mispredict."""
    mate_a, mate_b = np.uint32(mate[a]), np.uint32(mate[b])
    u, v, x, y = owners[a], owners[mate_a], owners[b], owners[mate_b]
    linked = bits[u, y >> 3] >> (y & 7) | bits[x, v >> 3] >> (v & 7)
    simple = (u != y) & (x != v) & (linked & 1 == 0)
    new_a, new_b = (mate_b, mate_a) if simple else (mate_a, mate_b)
    mate[a], mate[new_a], mate[b], mate[new_b] = new_a, a, new_b, b
    for row, lost, gained in ((u, v, y), (v, u, x), (x, y, v), (y, x, u)):
        bits[row, lost >> 3] ^= simple << (lost & 7)
        bits[row, gained >> 3] ^= simple << (gained & 7)
    return simple


@kernel
def _run(
    mate: np.ndarray,
    layout: tuple,
    hub_bits: np.ndarray,
    owners: np.ndarray,
    batch: np.ndarray,
    start: int,
    stop: int,
    enough: int,
    in_order: bool,
    within_degree: bool,
    key: np.uint64,
) -> tuple[int, int]:
    # The two stubs are chosen without regard to the state, and a swap is its own inverse.
    # So every step keeps the uniform distribution.
    firsts, seconds, classes = batch[0], batch[1], layout[0]
    accepted, turn = 0, start % len(mate)
    for step in range(start, stop, _BATCH):
        count = min(_BATCH, stop - step)
        for i in range(count):
            a = turn if in_order else int(uniform(key, 2 * (step + i)) * len(mate))
            low, high, turn = 0, len(mate), turn + 1 if turn + 1 < len(mate) else 0
            if within_degree:
                found = _class_of(layout, a)
                low, high = classes[found, _START], classes[found + 1, _START]
            firsts[i], seconds[i] = a, low + int(uniform(key, 2 * (step + i) + 1) * (high - low))
        for i in range(0 if len(owners) else count):
            prefetch(mate, firsts[i])
            prefetch(mate, seconds[i] - 12)
            prefetch(mate, seconds[i])
            prefetch(mate, seconds[i] + 12)
        for i in range(0 if len(owners) else count):
            prefetch(mate, mate[firsts[i]])
            prefetch(mate, mate[seconds[i]])
        for i in range(count):
            if accepted >= enough:
                return step + i, accepted
            if len(owners):
                accepted += _swap_among_few(
                    mate, owners, hub_bits, np.uint32(firsts[i]), np.uint32(seconds[i])
                )
            else:
                accepted += _swap(mate, layout, hub_bits, firsts[i], seconds[i])
    return stop, accepted


@kernel
def _pair_stubs(indptr: np.ndarray, indices: np.ndarray, free: np.ndarray, mate: np.ndarray) -> None:
    for u in range(len(free)):
        for arc in range(indptr[u], indptr[u + 1]):
            if arc + 32 < len(indices):
                prefetch(free, indices[arc + 32])
                prefetch(mate, free[indices[arc + 16]])
            v = indices[arc]
            if u < v:
                mate[free[u]], mate[free[v]] = free[v], free[u]
                free[u] += 1
                free[v] += 1


@kernel
def _mark_hubs(mate: np.ndarray, layout: tuple, hub_bits: np.ndarray, hub_stubs: int) -> None:
    for stub in range(hub_stubs):
        if mate[stub] < stub:
            _toggle(hub_bits, _owner(layout, stub)[0], _owner(layout, signed(mate[stub]))[0])


@kernel
def _count_present(mate: np.ndarray, layout: tuple, hub_bits: np.ndarray, stubs: np.ndarray) -> int:
    present = 0
    for row in range(len(stubs)):
        present += _linked(mate, hub_bits, _owner(layout, stubs[row, 0]), _owner(layout, stubs[row, 1]))
    return present


@kernel
def _fill_rows(
    mate: np.ndarray,
    layout: tuple,
    indptr: np.ndarray,
    first_stub: np.ndarray,
    free: np.ndarray,
    batch: np.ndarray,
    indices: np.ndarray,
) -> None:
    """Write each person into the rows of their contacts. People come in order, so the rows are sorted."""
    people, places, person = batch[0], batch[1], 0
    for start in range(0, len(mate), len(people)):
        count = min(len(people), len(mate) - start)
        for i in range(count):
            while start + i >= indptr[person + 1]:
                person += 1
                prefetch(mate, first_stub[min(person + 8, len(first_stub) - 1)])
            people[i], places[i] = person, mate[first_stub[person] + start + i - indptr[person]]
        for i in range(count):
            places[i] = _owner(layout, signed(places[i]))[0]
            prefetch(free, places[i])
        for i in range(count):
            rank = places[i]
            places[i], free[rank] = free[rank], free[rank] + 1
            prefetch(indices, places[i])
        for i in range(count):
            indices[places[i]] = people[i]
