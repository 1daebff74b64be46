"""Adjacency matrices, in tables and in Matrix Market files, as a row for each entry that is not zero."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from clusterepi.errors import InputError
from clusterepi.readers.account import counted
from clusterepi.readers.formats.cells import Cells, Rows, rows_of_columns
from clusterepi.readers.formats.numbers import MISSING, is_missing, is_number, number, numbers
from clusterepi.readers.formats.table import (
    MAX_ATTRIBUTES,
    SAMPLE_ROWS,
    Table,
)
from clusterepi.readers.formats.vocabulary import are_age_bands, is_generic, is_total, named_ends
from clusterepi.readers.interpreting.profile import NO, YES
from clusterepi.readers.opening.sheets import ERROR_VALUE
from clusterepi.readers.options import ReadOptions
from clusterepi.readers.questions import Question, choice

_NAMES = ["source", "target", "weight"]
_NOT_SQUARE = "Make the matrix square, or set layout to edges or lists."


def is_matrix(table: Table) -> bool:
    table = _without_totals(table)
    names, rows = table.names, table.sample
    width = len(names)
    if width < 3 or not rows or named_ends(names[:4], directed_only=True):
        return False
    if _side_columns(table):
        return True
    cells = {cell for row in rows[:200] for cell in row[1:]}
    odd = [cell for cell in cells if not (is_number(cell) or is_missing(cell) or ERROR_VALUE.fullmatch(cell))]
    if len(odd) > (width > 4):
        return False
    firsts = table.column(0)
    if table.header and len(set(firsts)) == len(firsts) < width + 2:
        matched = len(set(map(_plain, firsts)) & set(map(_plain, names[1:])))
        if matched > max(len(firsts) / 2, 1) or (
            not names[0] and is_generic(names) and len(rows) == width - 1 > 3
        ):
            # pandas and R give a short edge list the same labels as a small matrix.
            return width > 4 or not is_generic(names) or _diagonal_is_empty(rows, 1)
    if not all(is_number(cell) or is_missing(cell) for cell in firsts[1:]):
        return False
    if _has_numbers_as_labels(table) or _has_numbers_as_header(table):
        return True
    if len(rows) != width:
        # A long table with names of its own is no matrix that has lost some rows.
        cut_short = table.goes_on and len(rows) < width
        return (
            width > 8
            and not odd
            and (not table.header or is_generic(names) or (cut_short and _mostly_zero(rows)))
        )
    values = np.nan_to_num([[number(cell) for cell in row] for row in rows[:50]])[:, :50]
    mutual = np.array_equal(values, values.T) or values.max() <= 1 or not np.tril(values).any()
    if width > 3 and np.array_equal(values, values.T) and (values.max() <= 1 or not table.header):
        return True
    return (width > 5 and not table.header) or (not values.diagonal().any() and (mutual or width > 3))


def mixing_question(table: Table) -> Question | None:
    """Rates between ages look like a matrix of people, but for their labels or their full diagonal."""
    table = _without_totals(table)
    rows, labels = table.sample, [name for name in table.names if name]
    if not 2 <= len(rows) <= 120 or not 0 <= len(table.names) - len(rows) <= 1:
        return None
    values = np.array([[number(cell) for cell in row[-len(rows) :]] for row in rows])
    banded = are_age_bands(labels) or are_age_bands(table.column(0))
    labelled = table.column(0) == table.names[1:] and not is_number(table.names[1])
    full = np.mean(values > 0) > 0.9 and (
        labelled or (len(rows) > 3 and np.mean(values > np.floor(values)) > 0.6)
    )
    varied = np.all(values.diagonal() > 0) and len(set(values.diagonal())) > len(rows) / 2
    if np.isnan(values).mean() > 0.2 or not (banded or (full and varied)):
        return None
    return Question(
        "A guess: this is a matrix of mixing rates between ages or other groups, which does not say who "
        "meets whom. If its rows are people after all, set layout to matrix.",
        [choice("Its rows are people", layout="matrix")],
        "other",
    )


def _without_totals(grid: Table) -> Table:
    """Without a last column of totals in its names and sample, nor a row of them in its sample."""
    width = len(grid.names) - is_total(grid.names[-1])
    totals = set(filter(is_total, set(grid.column(0))))
    if not totals and width == len(grid.names):
        return grid
    sample = [row[:width] for row in grid.sample if row[0] not in totals]
    return replace(grid, names=grid.names[:width], sample=sample) if width > 1 else grid


def _side_columns(table: Table) -> int:
    """If the last columns are labelled as the rows are, how many come before: ids and attributes."""
    labels = table.column(0)
    lead = len(table.names) - len(labels)
    if (
        len(labels) < 4
        or not 0 < lead <= MAX_ATTRIBUTES
        or table.names[lead:] != labels
        or is_generic(table.names)
    ):
        return 0
    return lead * all(len(cell) < 30 for row in table.sample[:50] for cell in row[lead:])


def _mostly_zero(rows: list[list[str]]) -> bool:
    cells = [cell for row in rows[:20] for cell in row]
    return sum(cell in ("0", "0.0") for cell in cells) > len(cells) / 2


def _plain(label: str) -> str:
    """Without what R does to a column's name: X12 for 12, and Ann.Lee for Ann Lee."""
    return re.sub(r"\W", ".", re.sub(r"^[XV](?=\d)", "", label)).lower()


def _has_numbers_as_labels(table: Table) -> bool:
    """Whether the first row repeats the first column, as distinct ids."""
    top, side = table.sample[0][1:], table.column(0)[1:]
    return not table.header and top == side and len(set(top)) == len(top) > 3


def _has_numbers_as_header(table: Table) -> bool:
    """Whether a row of distinct ids stands over a square with an empty diagonal."""
    top, *rows = table.sample
    return not table.header and len(set(top)) == len(top) == len(rows) > 3 and _diagonal_is_empty(rows, 0)


def _diagonal_is_empty(rows: list[list[str]], offset: int) -> bool:
    return not any(number(cell) > 0 for at, row in enumerate(rows) for cell in row[at + offset :][:1])


def _borders(grid: Table, options: ReadOptions) -> tuple[list[str], int, bool]:
    """The labels along the top, how many columns come before the entries, and whether the top is a row."""
    if lead := _side_columns(grid):
        return grid.names, lead, False
    if grid.sample and options.header is None:
        if _has_numbers_as_labels(grid):
            return grid.sample[0], True, True
        if _has_numbers_as_header(grid):
            return grid.sample[0], False, True
    top, firsts = grid.names, grid.column(0)
    if top[0] and len(firsts) == len(top) and all(is_number(cell) or is_missing(cell) for cell in firsts):
        return top, False, False
    named = not all(is_number(cell) or is_missing(cell) for cell in firsts)
    room = not top[0] or len(firsts) == len(top) - 1 or len(set(firsts)) == len(firsts) > 3
    return top, named or (any(top) and room), False


def _as_ones(cells: Cells, which: np.ndarray) -> Cells:
    starts, stops = cells.starts.copy(), cells.stops.copy()
    starts[which], stops[which] = len(cells.data), len(cells.data) + 1
    return Cells(np.append(cells.data, np.uint8(ord("1"))), starts, stops)


def matrix_table(whole: Table, options: ReadOptions) -> Table:
    grid = _without_totals(whole)
    width, firsts = len(grid.names), grid.column(0)
    top, labelled, top_is_data = _borders(grid, options)
    n = width - labelled
    people = top[labelled:] if any(top) else [str(person) for person in range(1, n + 1)]
    if "" in people or len(set(people)) < n:
        raise InputError("The matrix's header has an empty or repeated id. Give each column its own.")
    by_label = {_plain(label): at for at, label in enumerate(people)} | {
        label: at for at, label in enumerate(people)
    }
    by_position = (
        not labelled
        or not any(top)
        or (is_generic(top) and not any(_plain(label) in by_label for label in firsts))
    )
    # Staff down the side and patients along the top.
    two_sided = not by_position and not any(
        label in by_label or _plain(label) in by_label for label in firsts
    )
    if two_sided:
        by_label = {label: n + at for at, label in enumerate(dict.fromkeys(firsts))}
        people = [*people, *by_label]
    labels, renamed = Cells.of(people), {}

    def owners(rows: Rows, before: int) -> np.ndarray:
        texts = rows.column(0).texts() if labelled else []
        found = (
            list(range(before, before + len(rows)))
            if by_position
            else [by_label.get(text, by_label.get(_plain(text), len(people))) for text in texts]
        )
        for line, owner, cells, filled in zip(rows.lines, found, rows.widths, rows.filled, strict=True):
            if owner >= len(people):
                raise grid.error(line, f"has an id that no column of the matrix has. {_NOT_SQUARE}")
            if (cells < width and cells - labelled not in (owner, owner + 1)) or filled > len(whole.names):
                raise grid.error(
                    line, f"has {counted(cells, 'cell')} where the matrix has {width:,}. {_NOT_SQUARE}"
                )
        renamed.update({people[owner]: text for owner, text in zip(found, texts, strict=False) if text})
        return np.array(found, np.int64)

    def batches() -> Iterator[Rows]:
        seen: list[int] = []
        missing = 0
        for index, rows in enumerate(grid.batches()):
            rows = rows[1:] if top_is_data and not index else rows
            if labelled:
                rows = rows[~np.array([is_total(text) for text in rows.column(0).texts()], bool)]
            owner = owners(rows, len(seen))
            seen += owner.tolist()
            # A lower triangle's rows stop at the diagonal.
            lengths = np.minimum(rows.widths, width) - labelled
            row = np.repeat(np.arange(len(rows)), lengths)
            column = np.arange(len(row)) - (np.cumsum(lengths) - lengths)[row]
            cells = rows.cells[rows.first[row] + labelled + column]
            values = numbers(cells, options.decimal)
            if len(odd := np.flatnonzero(np.isnan(values) & ~cells.empty)):
                texts = [text.lower() for text in cells[odd].texts()]
                absent = [text in MISSING for text in texts]
                values[odd[absent]], missing = 0, missing + sum(absent)
                # The diagonal is often crossed out, and a mark elsewhere is a contact.
                values[odd[(owner[row[odd]] == column[odd]) | [text in NO for text in texts]]] = 0
                cells = _as_ones(cells, odd[[text in YES for text in texts]])
            entries = np.flatnonzero((values != 0) & ~cells.empty)
            row, column = row[entries], column[entries]
            yield rows_of_columns([labels[owner[row]], labels[column], cells[entries]], rows.lines[row])
        if not two_sided and (len(seen) != n or len(set(seen)) != n):
            raise InputError(
                f"The matrix has {len(set(seen)):,} distinct rows for {n:,} columns. {_NOT_SQUARE}"
            )
        table.skipped = whole.skipped
        if missing:
            table.notes.append(f"Read {counted(missing, 'missing value')} in the matrix as no contact.")

    table = Table(
        "adjacency matrix",
        _NAMES,
        [],
        batches,
        grid.header,
        grid.delimiter,
        True,
        True,
        people,
        renamed=renamed,
    )
    table.member, table.doubts = grid.member, grid.doubts
    table.traits = {top[at]: dict(zip(firsts, grid.column(at), strict=True)) for at in range(1, labelled)}
    table.line_word, table.notes = grid.line_word, [note for note in grid.notes if "set header" not in note]
    table.notes.append("The table was read as a matrix: each cell that is not zero counts as one row.")
    if len(grid.names) < len(whole.names) or len(grid.sample) < len(whole.sample):
        table.notes.append("Its totals were left out.")
        table.changes.add("totals")
    with suppress(InputError, StopIteration):  # The full reading reports it.
        table.sample = next(batches())[:SAMPLE_ROWS].texts()
    return table
