"""One EPN, at all levels at once. Only its open arcs are kept, and at low ⟨T⟩ those are few."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from clusterepi.epn.arcs import (
    BLOCK,
    NEVER,
    ArcBlock,
    ArcLaw,
    draw_bound,
    find_levels,
    head_class,
    new_block,
    tail_class,
)
from clusterepi.kernels.compiled import inlined, kernel, prefetch, signed
from clusterepi.kernels.sieve import sift_row
from clusterepi.network.graph import Network


class Arcs(NamedTuple):
    """Rows of open arcs, each with its other end and the level at which it opens."""

    starts: np.ndarray
    others: np.ndarray
    levels: np.ndarray


def room_for_arcs(network: Network) -> Arcs:
    """Enough for every arc. Pages that are never written to cost no memory."""
    arcs = len(network.indices) + 1
    return Arcs(np.empty(network.n + 2, np.uint32), np.empty(arcs, np.uint32), np.empty(arcs, np.uint8))


@dataclass(frozen=True)
class Epn:
    """The realisation that `key` names.

    For the arc in u's row that names v, `outward` has the first level of u→v, and `inward` that of v→u.
    An arc that never opens has the level `law.levels`.
    """

    network: Network
    law: ArcLaw
    key: np.uint64

    @cached_property
    def outward(self) -> np.ndarray:
        return self._levels(inward=False)

    @cached_property
    def inward(self) -> np.ndarray:
        return self._levels(inward=True)

    def _levels(self, inward: bool) -> np.ndarray:
        owners = np.repeat(np.arange(self.network.n, dtype=np.uint32), self.network.degrees)
        others, levels = self.network.indices.astype(np.uint32), np.empty(len(owners), np.uint8)
        tails, heads = (others, owners) if inward else (owners, others)
        _every_level(self.law, self.key, tails, heads, new_block(), levels)
        return levels


def draw_epn(network: Network, law: ArcLaw, key: np.uint64) -> Epn:
    return Epn(network, law, key)


@kernel
def _every_level(
    law: ArcLaw, key: np.uint64, tails: np.ndarray, heads: np.ndarray, block: ArcBlock, levels: np.ndarray
) -> None:
    for arc in range(len(levels)):
        block.arcs[0], block.tails[0], block.heads[0] = arc, tails[arc], heads[arc]
        block.tail_kinds[0] = tail_class(law, key, signed(tails[arc]))
        block.head_kinds[0] = head_class(law, key, signed(heads[arc]))
        find_levels(law, key, block, signed(1))
        levels[arc] = block.levels[0]


@inlined
def draw_rows(
    indptr: np.ndarray,
    indices: np.ndarray,
    law: ArcLaw,
    key: Any,
    classes: np.ndarray,
    joins: np.ndarray,
    inward: bool,
    top: int,
    block: ArcBlock,
    found: Arcs,
    first: np.ndarray,
) -> None:
    """Find the arcs open by `top`, out of or into everyone whose `joins` is NEVER.

    `classes` has everyone's class as a tail and as a head. `first` is lowered to each row's first level.
    """
    owners, others = (block.heads, block.tails) if inward else (block.tails, block.heads)
    n, starts = len(joins), found.starts
    for person in range(n + 1):
        starts[person] = 0
    person, arc, total = signed(0), indptr[0], np.uint64(0)
    while person < n:
        count = signed(0)
        while person < n and count <= BLOCK - 64:
            end = indptr[person + 1]
            stop, bound = min(end, arc + BLOCK - count), draw_bound(law, signed(classes[0, person]), top)
            if joins[person] != NEVER or not (inward or bound > 0):
                stop = end
            elif inward:
                for place in range(arc, stop):
                    block.arcs[count], owners[count] = place, person
                    count += 1
            else:
                count = sift_row(
                    indices,
                    law.weight_codes,
                    law.weight_values,
                    key,
                    person,
                    arc,
                    stop,
                    bound,
                    person,
                    block.arcs,
                    block.tails,
                    count,
                )
            arc = stop
            person += stop == end

        for slot in range(count):
            others[slot] = indices[block.arcs[slot]]
        # Looking up a neighbour's class is a cache miss, so it is done only where classes differ.
        for slot in range(count * law.tails_differ):
            block.tail_kinds[slot] = classes[0, block.tails[slot]]
        for slot in range(count * law.heads_differ):
            block.head_kinds[slot] = classes[1, block.heads[slot]]
        find_levels(law, key, block, count)
        for slot in range(count):
            owner, level = owners[slot], block.levels[slot]
            found.others[total], found.levels[total] = others[slot], level
            total += np.uint64(level <= top)
            starts[owner + np.uint64(1)] = total
            first[owner] = min(first[owner], level)
    for person in range(n):
        starts[person + 1] = max(starts[person], starts[person + 1])


@inlined
def reverse(arcs: Arcs, into: Arcs) -> None:
    """The same arcs, in the rows of their other ends."""
    n, starts, others = len(arcs.starts) - 2, into.starts, arcs.others
    total, one, two = signed(arcs.starts[n]), np.uint64(1), np.uint64(2)
    for person in range(n + 2):
        starts[person] = 0
    for arc in range(total):
        starts[others[arc] + two] += 1
    for person in range(n):
        starts[person + 2] += starts[person + 1]
    for person in range(n):
        for arc in range(signed(arcs.starts[person]), signed(arcs.starts[person + 1])):
            if total > 100_000 and arc + 32 < total:
                prefetch(starts, others[arc + 32])
                ahead = starts[others[arc + 16] + one]
                prefetch(into.others, ahead)
                prefetch(into.levels, ahead)
            row = others[arc] + one
            into.others[starts[row]], into.levels[starts[row]] = person, arcs.levels[arc]
            starts[row] += 1
