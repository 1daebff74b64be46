"""Giving a number to each distinct id."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import chain, count, islice

import numpy as np

from clusterepi.errors import InputError
from clusterepi.kernels.compiled import inlined, kernel, prefetch
from clusterepi.readers.formats.cells import Cells, Rows, side_by_side

_INTEGER = r"(?:0|-?[1-9][0-9]{0,17})"
_WHOLE_FLOAT = re.compile(r"-?(0|[1-9][0-9]{0,17})(\.0+|(\.[0-9]+)?[eE]\+[01][0-9])")
_PROTECTED = re.compile(r"'+[=+\-@]")
_ODD_SPACES = re.compile(r"\s{2,}|[^\S \n]")
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\xad]")
MAX_UNNAMED = 5_000_000  # Among ids that are text, each of which costs a string.
_MIX = np.uint64(0x9E3779B97F4A7C15)


class Register:
    """Numbers texts in the order that they are first met."""

    def __init__(self) -> None:
        self.count = 0
        # A key, and a number plus one. Starting full lets the smallest file compile the kernel that grows it.
        self._slots = np.zeros((1, 2), np.int64)
        self._text = np.zeros(1024, np.uint8)
        self._offsets = np.zeros(1024, np.int64)

    def add(self, cells: Cells) -> np.ndarray:
        """Each cell's number, or -1 for an empty one."""
        most = self.count + len(cells)
        if 3 * most > 2 * len(self._slots):
            self._slots = _rehashed(self._slots, 1 << (3 * most // 2).bit_length())
        self._offsets = _with_room(self._offsets, most + 1)
        self._text = _with_room(self._text, self._offsets[self.count] + (cells.stops - cells.starts).sum())
        codes, self.count = _look_up(
            cells.data, cells.starts, cells.stops, self._slots, self._text, self._offsets, self.count
        )
        return codes

    def holds(self, char: str, since: int) -> bool:
        """Whether any text from that number on has the character."""
        return bool(np.any(self._text[self._offsets[since] : self._offsets[self.count]] == ord(char)))

    def texts(self) -> list[str]:
        """The texts, without the apostrophe that keeps a spreadsheet from taking one for a formula."""
        texts = Cells(self._text, self._offsets[: self.count], self._offsets[1 : self.count + 1]).texts()
        if ord("'") not in self._text:
            return texts
        return [text[1:] if text[0] == "'" and _PROTECTED.match(text) else text for text in texts]


def id_cells(rows: Rows, columns: Sequence[int], joint: str = "-") -> Cells:
    """The ids in one column, or in several. They are empty where the last is."""
    parts = [rows.column(at) for at in columns]
    if len(parts) == 1:
        return parts[0]
    joined = side_by_side(parts, ord(joint))
    return joined.without(parts[-1].empty)


def plain_id(text: str) -> str:
    """Without a spreadsheet's apostrophe, and with one plain space wherever there is any."""
    text = text[1:] if _PROTECTED.match(text) else text
    return _ODD_SPACES.sub(" ", _INVISIBLE.sub("", text)).strip() or text


def ordered_ids(
    texts: list[str], renamed: Mapping[str, str], numbered: int, population: int | None, notes: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """The distinct ids in order, padded to the population, and the place of each text among them.

    Integers go by value and other ids by length, then alphabet, so that p2 comes before p10. The
    order depends on the set of ids alone.
    """
    if renamed:
        texts = [renamed.get(text, text) for text in texts]
    integers = _all_integers(texts)
    if not integers and (whole := as_integers(texts)):
        notes.append("Ids written as decimals, such as 7.0, were read as whole numbers.")
        texts, integers = whole, True
    if integers:
        labels, places = np.unique(np.fromstring(" ".join(texts), np.int64, sep=" "), return_inverse=True)
        if numbered:
            beyond = labels[(labels < 1) | (labels > numbered)]
            everyone = np.insert(np.arange(1, numbered + 1), np.where(beyond < 1, 0, numbered), beyond)
            labels, places = everyone, np.searchsorted(everyone, labels)[places]
        extra = max((population or 0) - len(labels), 0)
        if extra:
            labels = np.append(labels, labels.max(initial=0) + 1 + np.arange(extra))
        return labels, places.astype(np.int32)
    distinct = set(texts)
    if (extra := max(numbered, population or 0) - len(distinct)) > MAX_UNNAMED:
        raise InputError(
            f"The file leaves {extra:,} people unnamed, and beside ids that are text the limit is"
            f" {MAX_UNNAMED:,}. Use numbers as ids, or a smaller population."
        )
    distinct.update(map(str, range(1, numbered + 1)))
    unnamed = (name for number in count(1) if (name := f"unnamed {number}") not in distinct)
    added = islice(unnamed, max((population or 0) - len(distinct), 0))
    ordered = sorted(chain(distinct, added))
    ordered.sort(key=len)
    place = {text: at for at, text in enumerate(ordered) if text in distinct}
    return np.array(ordered, object), np.fromiter(map(place.__getitem__, texts), np.int32, len(texts))


def _all_integers(texts: list[str]) -> bool:
    # One match over all of them is far quicker than a million.
    lines = "\n".join([*texts, ""])
    return lines.count("\n") == len(texts) and bool(re.fullmatch(rf"(?:{_INTEGER}\n)*+", lines))


def as_integers(texts: list[str]) -> list[str] | None:
    """NumPy, pandas and R write whole numbers as 7.0 or 1e+05, at times in one column only."""
    whole = []
    for text in texts:
        if _WHOLE_FLOAT.fullmatch(text) and (value := Decimal(text)) == int(value):
            text = str(int(value))
        if not re.fullmatch(_INTEGER, text):
            return None
        whole.append(text)
    return whole


def _with_room(array: np.ndarray, size: int) -> np.ndarray:
    return array if size <= len(array) else np.concatenate([array, np.zeros(size, array.dtype)])


@inlined
def _home(key: int, size: int) -> int:
    mixed = np.uint64(key) * _MIX
    return np.int64((mixed ^ mixed >> np.uint64(32)) * _MIX >> np.uint64(32)) & (size - 1)  # type: ignore[return-value]


@inlined
def _key(data: np.ndarray, start: int, stop: int) -> int:
    """Up to seven bytes are their own key. Longer texts get a negative hash, which needs checking."""
    key = 0
    if stop - start < 8:
        for at in range(start, stop):
            key = key << 8 | data[at]
        return key
    for at in range(start, stop):
        key = (key ^ data[at]) * 0x100000001B3
    return key | -(1 << 63)


@inlined
def _same(data: np.ndarray, start: int, stop: int, text: np.ndarray, at: int, end: int) -> bool:
    while start < stop and at < end and data[start] == text[at]:
        start, at = start + 1, at + 1
    return start == stop and at == end


@kernel
def _look_up(
    data: np.ndarray,
    starts: np.ndarray,
    stops: np.ndarray,
    slots: np.ndarray,
    text: np.ndarray,
    offsets: np.ndarray,
    count: int,
) -> tuple:
    codes, keys = np.full(len(starts), -1, np.int32), np.zeros(len(starts) + 16, np.int64)
    for cell in range(len(starts)):
        keys[cell] = _key(data, starts[cell], stops[cell])
    for cell in range(len(starts)):
        prefetch(slots, 2 * _home(keys[cell + 16], len(slots)))
        key, start, stop = keys[cell], starts[cell], stops[cell]
        if start == stop:
            continue
        slot = _home(key, len(slots))
        while slots[slot, 1]:
            known = slots[slot, 1]
            if slots[slot, 0] == key and (
                key > 0 or _same(data, start, stop, text, offsets[known - 1], offsets[known])
            ):
                break
            slot = (slot + 1) & (len(slots) - 1)
        if not slots[slot, 1]:
            for at in range(stop - start):
                text[offsets[count] + at] = data[start + at]
            offsets[count + 1] = offsets[count] + stop - start
            count += 1
            slots[slot, 0], slots[slot, 1] = key, count
        codes[cell] = slots[slot, 1] - 1
    return codes, count


@kernel
def _rehashed(old: np.ndarray, size: int) -> np.ndarray:
    slots = np.zeros((size, 2), np.int64)
    for entry in range(len(old)):
        if old[entry, 1]:
            slot = _home(old[entry, 0], size)
            while slots[slot, 1]:
                slot = (slot + 1) & (size - 1)
            slots[slot, 0], slots[slot, 1] = old[entry, 0], old[entry, 1]
    return slots
