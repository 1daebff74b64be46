"""Cutting text into cells, without making a Python object for each.

pandas reads ids as labels many times more slowly than as numbers, and cannot name the line of a bad
value once comments and empty rows have been skipped. Hence this small tokeniser.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from clusterepi.errors import InputError
from clusterepi.kernels.compiled import inlined, kernel, prefetch

TAB, LF, SPACE, QUOTE, HASH, PERCENT = b'\t\n "#%'
ZERO, NINE, POINT, COMMA = b"09.,"
LONGEST_QUOTE = 1 << 20


@dataclass(frozen=True)
class Cells:
    """Stretches of UTF-8 text."""

    data: np.ndarray
    starts: np.ndarray
    stops: np.ndarray

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, which: np.ndarray | slice) -> "Cells":
        return Cells(
            self.data, np.ascontiguousarray(self.starts[which]), np.ascontiguousarray(self.stops[which])
        )

    @property
    def empty(self) -> np.ndarray:
        return self.starts == self.stops

    def text(self, index: int | np.integer) -> str:
        return self.data[self.starts[index] : self.stops[index]].tobytes().decode()

    def texts(self) -> list[str]:
        return _joined(self.data, self.starts, self.stops).tobytes().decode().split("\0")[:-1]

    def equal(self, text: str) -> np.ndarray:
        wanted = text.encode()
        alike = np.flatnonzero(self.stops - self.starts == len(wanted))
        for offset, byte in enumerate(wanted):
            alike = alike[self.data[self.starts[alike] + offset] == byte]
        mask = np.zeros(len(self), bool)
        mask[alike] = True
        return mask

    def without(self, mask: np.ndarray) -> "Cells":
        """With those cells emptied."""
        return Cells(self.data, self.starts, np.where(mask, self.starts, self.stops))

    @classmethod
    def of(cls, texts: Iterable[str]) -> "Cells":
        data = np.frombuffer("\0".join([*texts, ""]).encode(errors="replace"), np.uint8).copy()
        stops = np.flatnonzero(data == 0)
        return cls(data, np.append(0, stops + 1)[:-1], stops)


@dataclass(frozen=True)
class Rows:
    cells: Cells
    first: np.ndarray  # Each row's first cell.
    widths: np.ndarray
    filled: np.ndarray  # The width without empty cells at the end.
    lines: np.ndarray

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, which: np.ndarray | slice) -> "Rows":
        return Rows(self.cells, self.first[which], self.widths[which], self.filled[which], self.lines[which])

    def column(self, index: int) -> Cells:
        """A column's cells, empty in rows that are too short."""
        if index not in self._columns:  # The checks for headers and totals ask for the people's columns too.
            self._columns[index] = self._column(index)
        return self._columns[index]

    def replace_column(self, index: int, cells: Cells) -> None:
        self._columns[index] = cells

    @cached_property
    def _columns(self) -> dict[int, Cells]:
        return {}

    def _column(self, index: int) -> Cells:
        present = self.widths > index
        cells = self.cells[self.first + index * present]
        return cells if present.all() else cells.without(~present)

    def texts(self) -> list[list[str]]:
        """The rows as lists of text. For samples only."""
        if not len(self):
            return []
        texts = self.cells[self.first[0] : self.first[-1] + self.widths[-1]].texts()
        return [
            texts[at : at + width]
            for at, width in zip((self.first - self.first[0]).tolist(), self.widths.tolist(), strict=True)
        ]

    @classmethod
    def of(cls, cells: Cells, width: int, lines: Sequence[int] | np.ndarray) -> "Rows":
        widths = np.full(len(lines), width)
        return cls(cells, np.arange(len(lines)) * width, widths, widths, np.asarray(lines, np.int64))


def split_rows(
    blocks: Iterable[bytes], delimiter: str, skipped: Counter[str], skip: int = 0, marked_width: int = 0
) -> Iterator[Rows]:
    """The rows after the first `skip` lines, counting comments and empty rows in `skipped`.

    A line that starts with # or % is a comment, unless it has `marked_width` cells and no space
    follows the mark.
    """
    line, unfinished = 1, b""
    for block in blocks:
        block = unfinished + block + (b"" if block.endswith(b"\n") else b"\n")
        data = np.frombuffer(block, np.uint8).copy()
        starts, stops, table, used, line, comments, blanks, broken = _split(
            data, ord(delimiter), line, skip, marked_width
        )
        skipped.update({"comment": comments, "empty": blanks})
        if len(table):
            yield Rows(Cells(data, starts, stops), *np.ascontiguousarray(table.T))
        unfinished = block[used:]
        if broken or len(unfinished) > LONGEST_QUOTE:
            break
    if unfinished:
        raise InputError(f'Line {line:,} opens a quotation mark (") that is not closed. Close or remove it.')


def split_line(text: str, delimiter: str) -> list[str]:
    """The cells of one line, or none if it is empty or malformed."""
    try:
        return [
            cell for rows in split_rows([text.encode()], delimiter, Counter()) for cell in rows.texts()[0]
        ]
    except InputError:
        return []


def rows_of_columns(columns: list[Cells], lines: np.ndarray) -> Rows:
    shifts = np.cumsum([0, *(len(cells.data) for cells in columns[:-1])])
    starts = np.column_stack([cells.starts for cells in columns]) + shifts
    stops = np.column_stack([cells.stops for cells in columns]) + shifts
    data = np.concatenate([cells.data for cells in columns])
    return Rows.of(Cells(data, starts.ravel(), stops.ravel()), len(columns), lines)


def side_by_side(columns: list[Cells], joint: int) -> Cells:
    """The columns' cells joined into one, each on a line of its own."""
    lengths = sum(cells.stops - cells.starts + 1 for cells in columns)
    ends = np.cumsum(lengths)
    text, free = np.empty(np.sum(lengths), np.uint8), ends - lengths
    for cells in columns:
        _append(cells.data, cells.starts, cells.stops, joint, text, free)
    text[ends - 1] = LF
    return Cells(text, ends - lengths, ends - 1)


def batched_rows(rows: Sequence[Sequence[str]], lines: Sequence[int], width: int) -> Iterator[Rows]:
    for start, stop in pairwise([*range(0, len(rows), max(400_000 // width, 1)), len(rows)]):
        padded = (cell for row in rows[start:stop] for cell in (*row, *[""] * (width - len(row))))
        yield Rows.of(Cells.of(padded), width, lines[start:stop])


@inlined
def _after_blanks(data: np.ndarray, at: int, delimiter: int) -> int:
    while data[at] == SPACE or (data[at] == TAB and delimiter != TAB):
        at += 1
    return at


@inlined
def _line_end(data: np.ndarray, at: int) -> int:
    while data[at] != LF:
        at += 1
    return at


@inlined
def _ends_cell(byte: int, delimiter: int) -> bool:
    return byte in (delimiter, LF) or (byte == TAB and delimiter == SPACE)


@inlined
def _is_spaced_numbers(data: np.ndarray, at: int) -> bool:
    while data[at] == SPACE or ZERO <= data[at] <= NINE or data[at] == POINT:
        at += 1
    return data[at] == LF


@inlined
def _trimmed(data: np.ndarray, start: int, stop: int) -> tuple[int, int]:
    """Without white space at either end, no-break spaces (C2 A0) included."""
    while start < stop:
        if data[start] <= SPACE:
            start += 1
        elif data[stop - 1] <= SPACE:
            stop -= 1
        elif data[start] == 0xC2 and data[start + 1] == 0xA0:
            start += 2
        elif data[stop - 1] == 0xA0 and data[stop - 2] == 0xC2:
            stop -= 2
        else:
            break
    return start, stop


@inlined
def _unquote(data: np.ndarray, at: int) -> tuple[int, int, int]:
    """Undouble quotes in place. Gives the text's end, the place after the closing quote, and line breaks."""
    stop, breaks = at, 0
    while at < len(data):
        if data[at] == QUOTE:
            at += 1
            if data[at] != QUOTE:
                return stop, at, breaks
        breaks += data[at] == LF
        data[stop] = data[at]
        stop, at = stop + 1, at + 1
    return stop, at, breaks


@kernel
def _split(data: np.ndarray, usual: int, line: int, skip: int, marked_width: int) -> tuple:
    starts, stops = np.empty(len(data), np.int64), np.empty(len(data), np.int64)
    table = np.empty((len(data) // 2 + 1, 4), np.int64)
    at = cells = rows = comments = blanks = 0
    while at < len(data):
        # A line that was edited by hand may have spaces where the others have tabs.
        delimiter = SPACE if usual == TAB and _is_spaced_numbers(data, at) else usual
        row_start, at = at, _after_blanks(data, at, delimiter)
        marked = data[at] == HASH or data[at] == PERCENT
        if line <= skip or (
            marked and (marked_width == 0 or data[at + 1] <= SPACE or data[at + 1] == data[at])
        ):
            comments += line > skip
            at, line = _line_end(data, at) + 1, line + 1
            continue
        first, filled, breaks = cells, 0, 0
        while True:
            start = at
            if data[at] == QUOTE:
                start += 1
                stop, at, inside = _unquote(data, start)
                breaks += inside
                if at == len(data):
                    return (
                        starts[:first],
                        stops[:first],
                        table[:rows],
                        row_start,
                        line,
                        comments,
                        blanks,
                        False,
                    )
                if delimiter != SPACE:
                    at = _after_blanks(data, at, delimiter)
                if not _ends_cell(data[at], delimiter):
                    return (
                        starts[:first],
                        stops[:first],
                        table[:rows],
                        row_start,
                        line,
                        comments,
                        blanks,
                        True,
                    )
            else:
                while not _ends_cell(data[at], delimiter):
                    at += 1
                stop = at
            starts[cells], stops[cells] = _trimmed(data, start, stop)
            if starts[cells] < stops[cells]:
                filled = cells - first + 1
            cells += 1
            if data[at] == LF:
                break
            at = _after_blanks(data, at + 1, delimiter)
            if delimiter == SPACE and (data[at] == LF or (data[at] == HASH and data[at + 1] <= SPACE)):
                at = _line_end(data, at)
                break
        if filled == 0 or (marked and cells - first != marked_width):
            blanks, comments, cells = blanks + (filled == 0), comments + (filled > 0), first
        else:
            table[rows, 0], table[rows, 1], table[rows, 2], table[rows, 3] = (
                first,
                cells - first,
                filled,
                line,
            )
            rows += 1
        at, line = at + 1, line + breaks + 1
    return starts[:cells], stops[:cells], table[:rows], at, line, comments, blanks, False


@kernel
def _joined(data: np.ndarray, starts: np.ndarray, stops: np.ndarray) -> np.ndarray:
    joined = np.zeros((stops - starts).sum() + len(starts), np.uint8)
    free = 0
    for cell in range(len(starts)):
        for at in range(starts[cell], stops[cell]):
            joined[free] = data[at]
            free += 1
        free += 1
    return joined


@kernel
def _append(
    data: np.ndarray, starts: np.ndarray, stops: np.ndarray, joint: int, text: np.ndarray, free: np.ndarray
) -> None:
    for row in range(len(starts)):
        prefetch(data, starts[min(row + 16, len(starts) - 1)])
        length = stops[row] - starts[row]
        for at in range(length):
            text[free[row] + at] = data[starts[row] + at]
        text[free[row] + length] = joint
        free[row] += length + 1
