"""Tables with a row for each person, which lists their contacts: adjacency lists and surveys of friends."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import product

from clusterepi.readers.formats.graphs import GraphBuilder
from clusterepi.readers.formats.numbers import NAMES_LIKE_MISSING, is_missing, is_number
from clusterepi.readers.formats.table import Table
from clusterepi.readers.formats.vocabulary import (
    NOBODY_WORDS,
    is_total,
    is_trait,
    meaning,
    named_ends,
    words,
)
from clusterepi.readers.interpreting.nobody import NUMBER_CODES
from clusterepi.readers.options import quoted

_NOMINATED = {"friend", "contact", "partner", "alter", "nominee", "nomination", "neighbor", "neighbour"}
_NOMINATED |= {"edge", "link"}
_FEWEST_ROWS, _GLANCE = 5, 2000


def contact_lists_table(grid: Table, graph: GraphBuilder, certain: bool) -> Table | None:
    """A row for each contact listed, or None if the grid holds no lists. `certain` skips that judgement."""
    layout = _Layout(grid)
    return _unrolled(grid, layout, graph) if certain or _holds_lists(grid, layout) else None


def _holds_lists(grid: Table, layout: "_Layout") -> bool:
    if layout.colon and not grid.header and len(grid.sample) > 1:
        return True
    if len(grid.sample) < _FEWEST_ROWS:
        return False
    if layout.separator:
        return True
    owners = [layout.owner(row) for row in grid.uncut]
    if len(set(owners)) < len(owners):
        return False
    lists = [layout.contacts(row) for row in grid.uncut[:_GLANCE]]
    if sum(len(set(each)) < len(each) for each in lists) > len(lists) / 10:
        return False
    named = {contact for each in lists for contact in each}
    known = grid.goes_on or len(named & set(owners)) >= len(named) / 2
    if len(layout.places) > 2:
        return (known or not any(map(is_number, named))) and not named_ends(grid.names, directed_only=True)
    # An edge list with a few broken rows is ragged too, and must be refused.
    lengths = Counter(map(len, lists))
    return known and not grid.header and len(lengths) > 2 and max(lengths.values()) <= 0.7 * len(lists)


def _unrolled(grid: Table, layout: "_Layout", graph: GraphBuilder) -> Table:
    described = [at for at, name in enumerate(grid.names) if layout.places and is_trait(name)]
    described = [at for at in described if at != layout.column and at not in layout.places]
    for rows in grid.batches():
        for row, line in zip(rows.texts(), rows.lines.tolist(), strict=True):
            if not (owner := layout.owner(row)):
                raise grid.error(line, "does not say whose contacts it lists. Add the id, or remove the row.")
            if is_total(owner):
                continue
            graph.add_person(owner)
            for at in described:
                graph.describe(owner, grid.names[at], "".join(row[at : at + 1]))
            for contact in layout.contacts(row):
                graph.add_person(contact)
                graph.add_edge(owner, contact, {}, line)
        if graph.full:
            break
    table = graph.table("contact lists")
    table.delimiter, table.line_word, table.skipped = grid.delimiter, grid.line_word, grid.skipped
    table.member, table.doubts = grid.member, grid.doubts
    table.notes = [
        *grid.notes,
        f"Each row was read as a person, in {grid.title(layout.column)}, and a list of their contacts. Each"
        " one listed counts as a row. If that is wrong, set layout to edges.",
    ]
    if layout.fillers:
        fillers = ", ".join(map(quoted, sorted(layout.fillers)[:5]))
        table.notes.append(f"In the lists, {fillers} was read as nobody.")
    return table


class _Layout:
    """Where a row's person stands, and where their contacts do."""

    def __init__(self, grid: Table) -> None:
        self.places = _numbered_columns(grid.names)  # If empty, every cell after the person's.
        self.column, self.separator = _owners_column(grid, self.places), ""
        if not self.places and (found := _lists_in_cells(grid)):
            self.column, self.places, self.separator = found[0], [found[1]], found[2]
        self.colon = all(re.search(r":( |$)", row[self.column]) for row in grid.sample)
        if self.colon and not self.separator and grid.delimiter != "space":
            self.separator = " " * all(
                re.fullmatch(r"\S+:( \S*\d)*", "".join(row)) is not None for row in grid.uncut
            )
        self.fillers: set[str] = set()
        if grid.header and self.places:  # Surveys fill unused places with NA or a code.
            tallies = [Counter(self.contacts(row)) for row in grid.sample]
            repeated = Counter(cell for tally in tallies for cell, count in tally.items() if count > 1)
            codes = {
                cell
                for tally in tallies
                for cell in tally
                if (cell not in NAMES_LIKE_MISSING and (is_missing(cell) or cell.lower() in NOBODY_WORDS))
                or repeated[cell] > 1
            }
            owners, named = set(map(self.owner, grid.sample)), {cell for tally in tallies for cell in tally}
            if len(named & owners) > 0.8 * len(named):  # A closed group, whose members all have a row.
                codes |= set(filter(NUMBER_CODES.fullmatch, named))
            self.fillers = codes - owners

    def owner(self, row: list[str]) -> str:
        cell = row[self.column] if self.column < len(row) else ""
        return cell.rpartition(":")[0].strip() if self.colon and ":" in cell else cell

    def contacts(self, row: list[str]) -> list[str]:
        cells = [row[at] for at in self.places if at < len(row)] if self.places else row[self.column + 1 :]
        if self.colon:
            cells = [row[self.column].rpartition(":")[2].strip(), *cells]
        if self.separator:
            cells = _parts(cells, self.separator)
        return [cell for cell in cells if cell and cell not in self.fillers]


def _numbers_rows(grid: Table, at: int) -> bool:
    return (
        not at and grid.header and len(grid.names) > 2 and meaning(grid.names[0] or "index") == "row number"
    )


def _owners_column(grid: Table, numbered: list[int]) -> int:
    """The first column after any row numbers, unless another holds more of the people named."""
    others = [at for at in range(len(grid.names)) if at not in numbered and not _numbers_rows(grid, at)][:20]
    named = {row[at] for row in grid.sample[:_GLANCE] for at in numbered} - {""}
    return max(
        others if named else others[:1], key=lambda at: len(named.intersection(grid.column(at))), default=0
    )


def _numbered_columns(names: list[str]) -> list[int]:
    """The longest run of columns such as friend1, friend2 and friend3."""
    by_stem = defaultdict(list)
    for at, name in enumerate(names):
        stem = tuple(word for word in words(name) if not word.isdigit())
        if re.search(r"\d", name) and len(rest := set(stem) - {"id", "name"}) == 1 and rest <= _NOMINATED:
            by_stem[stem].append(at)
    return max((run for run in by_stem.values() if len(run) > 1), key=len, default=[])


def _lists_in_cells(grid: Table) -> tuple[int, int, str] | None:
    """A column of people, a column of cells such as "Bo; Cy" that names them, and the mark between names."""
    columns = [grid.column(at) for at in range(min(len(grid.names), 8))]
    for at, mark in product(range(len(columns)), ";,| "):
        lists = [cell for cell in columns[at][:_GLANCE] if mark in cell]
        if len(lists) < max(len(columns[at][:_GLANCE]) / 4, _FEWEST_ROWS):
            continue
        parts = _parts(lists, mark)
        if len(parts) <= 2 * len(lists):  # An id can have two parts, such as a household and a member.
            continue
        holders = [
            other
            for other, ids in enumerate(map(set, columns))
            if other != at
            and not _numbers_rows(grid, other)
            and ids.isdisjoint(lists)
            and sum(part in ids for part in parts) > len(parts) / 2
        ]
        # With two columns of people, the cells only label an edge list's pairs.
        ends = named_ends(grid.names)
        if len(holders) == 1 and (not ends or at in ends):
            return holders[0], at, mark
    return None


def _parts(cells: Iterable[str], mark: str) -> list[str]:
    """Also where a cell holds a printed list, such as ['Bo', 'Cy']."""
    parts = (
        part.strip(" '\"") if cell.startswith("[") else part.strip()
        for cell in cells
        for part in (cell[1:-1] if cell[:1] + cell[-1:] == "[]" else cell).split(mark)
    )
    return [part for part in parts if part]
