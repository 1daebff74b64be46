"""Rows that hold several stays, under names such as start_1, end_1, start_2 and end_2, as a row for each."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from clusterepi.readers.formats.cells import Cells, Rows, rows_of_columns
from clusterepi.readers.formats.numbers import MISSING, is_missing
from clusterepi.readers.formats.table import SAMPLE_ROWS, Table
from clusterepi.readers.formats.vocabulary import named_ends, names_person
from clusterepi.readers.interpreting.clock import bounds_a_stay
from clusterepi.readers.options import ReadOptions

_NUMBERED = re.compile(r"(\D+?)[ _.]?(\d{1,3})([ _.]\D+)?")
_NOTHING = {spell(text) for text in MISSING for spell in (str, str.upper)} | {"NaN", "NaT", "None"}


def wide_stays_table(grid: Table, options: ReadOptions) -> Table | None:
    """None unless the grid holds such stays, or if the options choose among its numbered columns."""
    stays = _stays(grid.names)
    numbered = {at for stay in stays for at in stay.values()}
    shared = [at for at in range(len(grid.names)) if at not in numbered]
    names = [grid.names[at] for at in shared]
    if not stays or named_ends(names, directed_only=True):
        return None
    if _chooses_among([grid.names[at] for at in numbered], options):
        return None
    stems = list(stays[0])
    layouts = [shared + [stay[stem] for stem in stems] for stay in stays]

    def batches() -> Iterator[Rows]:
        for rows in grid.batches():
            for at in np.flatnonzero(rows.filled > len(grid.names))[:1]:
                raise grid.error(rows.lines[at], "has more cells than the header. Check its quotation marks.")
            for layout in layouts:
                columns = [rows.column(at) for at in layout]
                unused = np.all([_says_nothing(cells) for cells in columns[len(shared) :]], axis=0)
                if layout is layouts[0]:
                    yield rows_of_columns(columns, rows.lines)
                elif not unused.all():
                    yield rows_of_columns(columns, rows.lines)[~unused]
        table.skipped = grid.skipped

    sample = [
        [row[at] for at in layout]
        for row in grid.sample
        for layout in layouts
        if layout is layouts[0] or not all(is_missing(row[at]) for at in layout[len(shared) :])
    ][:SAMPLE_ROWS]
    table = replace(grid, names=names + stems, sample=sample, uncut=sample, batches=batches)
    table.notes.append(f"Each row holds up to {len(stays)} stays, and was read as a row for each.")
    table.changes.add("wide stays")
    return table


def _stays(names: list[str]) -> list[dict[str, int]]:
    """For each stay, its columns by their names without the number."""
    by_number: dict[int, dict[str, int]] = defaultdict(dict)
    for at, name in enumerate(names):
        if match := _NUMBERED.fullmatch(name):
            by_number[int(match[2])][match[1] + (match[3] or "")] = at
    stays = [stay for stay in by_number.values() if sum(map(bounds_a_stay, stay)) >= 2]
    if len(stays) < 2:
        return []
    stems = [stem for stem in stays[0] if all(stem in stay for stay in stays)]
    # Beside id_1 and id_2, the numbers stand for the two people of a contact.
    if sum(map(bounds_a_stay, stems)) < 2 or any(map(names_person, stems)):
        return []
    return [{stem: stay[stem] for stem in stems} for stay in stays]


def _chooses_among(names: list[str], options: ReadOptions) -> bool:
    given = (options.source, options.target, options.places, options.time, options.weight)
    chosen = {part.strip().casefold() for each in given for part in re.split("[,+]", str(each))}
    # A full set of pins counts the columns as they were shown, which is after unrolling.
    by_number = options.attribute_columns is None and any(map(str.isdecimal, chosen))
    return by_number or not chosen.isdisjoint(map(str.casefold, names))


def _says_nothing(cells: Cells) -> np.ndarray:
    return np.any([cells.equal(text) for text in _NOTHING], axis=0)
