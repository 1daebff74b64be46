"""A set of pairs of people, for kernels, in which each operation takes constant time."""

from typing import NamedTuple

import numpy as np

from clusterepi.kernels.compiled import inlined, signed
from clusterepi.kernels.hashing import scramble


class PairSet(NamedTuple):
    """A bit for every possible pair where that takes less room, and otherwise a hash table."""

    people: int
    is_bits: bool
    words: np.ndarray  # As a table: keys by linear probing, with 0 for an empty slot.


def empty_pair_set(people: int, most_pairs: int) -> PairSet:
    slots = 2 << most_pairs.bit_length()  # A power of two, of which under half is ever filled.
    words_of_bits = people**2 // 64 + 1
    return PairSet(people, words_of_bits < slots, np.zeros(min(words_of_bits, slots), np.int64))


@inlined
def holds(pairs: PairSet, one: int, other: int) -> bool:
    key = _key(pairs, one, other)
    if pairs.is_bits:
        return pairs.words[key >> 6] & (1 << (key & 63)) != 0
    return pairs.words[_slot(pairs.words, key)] != 0


@inlined
def add(pairs: PairSet, one: int, other: int) -> None:
    key = _key(pairs, one, other)
    if pairs.is_bits:
        pairs.words[key >> 6] |= 1 << (key & 63)
    else:
        pairs.words[_slot(pairs.words, key)] = key


@inlined
def remove(pairs: PairSet, one: int, other: int) -> None:
    key, table = _key(pairs, one, other), pairs.words
    if pairs.is_bits:
        table[key >> 6] &= ~(1 << (key & 63))
        return
    slot = _slot(table, key)
    table[slot] = 0
    slot = _after(table, slot)
    while table[slot]:  # The keys that follow are put in again, so that the gap hides none.
        following, table[slot] = table[slot], 0
        table[_slot(table, following)] = following
        slot = _after(table, slot)


@inlined
def _key(pairs: PairSet, one: int, other: int) -> int:
    return signed(max(one, other)) * pairs.people + min(one, other)


@inlined
def _slot(table: np.ndarray, key: int) -> int:
    """Where the key is, or else where it would go."""
    slot = signed(scramble(0, key)) & (len(table) - 1)
    while table[slot] and table[slot] != key:
        slot = _after(table, slot)
    return slot


@inlined
def _after(table: np.ndarray, slot: int) -> int:
    return (slot + 1) & (len(table) - 1)
