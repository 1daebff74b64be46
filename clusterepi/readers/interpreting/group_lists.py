"""Rosters that list each group's members side by side or one under another, as a row for each member."""

import re
from collections.abc import Callable, Iterator

from clusterepi.readers.formats.cells import batched_rows
from clusterepi.readers.formats.numbers import is_missing, is_missing_name
from clusterepi.readers.formats.table import SAMPLE_ROWS, Table, check_edges
from clusterepi.readers.formats.vocabulary import (
    OFF_DUTY,
    PLACE_WORDS,
    WEEKDAYS,
    heads_days,
    is_total,
    names_person,
    names_place,
    words,
)

# From a row and its line to its members, each with their group.
Splitter = Callable[[list[str], int], Iterator[tuple[str, str]]]


def group_lists_table(grid: Table) -> Table | None:
    """None unless the grid holds such lists."""
    found = grid.sample and (
        _in_weeks(grid) or _after_labels(grid) or _in_member_columns(grid) or _under_labels(grid)
    )
    if not found:
        return None
    name, split = found
    members, lines = [], []
    for rows in grid.batches():
        for row, line in zip(rows.texts(), rows.lines.tolist(), strict=True):
            listed = [
                [who, group]
                for who, group in split(row, line)
                if not (is_missing_name(who) or is_total(group))
            ]
            members += listed
            lines += [line] * len(listed)
        check_edges(len(members))
    if not members:
        return None
    table = Table(
        "group list", ["person", name], members[:SAMPLE_ROWS], lambda: batched_rows(members, lines, 2)
    )
    table.two_mode, table.delimiter, table.line_word, table.member = (
        True,
        grid.delimiter,
        grid.line_word,
        grid.member,
    )
    return table


def _is_label(text: str) -> bool:
    """Like "Class 2", "Ward B" or "4A"."""
    return bool(PLACE_WORDS.intersection(words(text)[:1]) or re.fullmatch(r"\d\d?[A-Za-z]", text))


def _in_weeks(grid: Table) -> tuple[str, Splitter] | None:
    """A rota with one week under another, each below its own row of days."""
    if not heads_days(grid.names) or not any(map(heads_days, grid.sample)):
        return None
    others = [
        at for at, name in enumerate(grid.names[:60]) if not WEEKDAYS.fullmatch(name) and any(grid.column(at))
    ]
    if not others:
        return None
    who = next((at for at in others if names_person(grid.names[at])), others[0])
    days, week = grid.names, 1

    def split(row: list[str], line: int) -> Iterator[tuple[str, str]]:
        nonlocal days, week
        if heads_days(row):
            days, week = row, week + 1
            return
        shifts = [
            f"{shift} on {day} of week {week}"
            for day, shift in zip(days, row, strict=False)
            if WEEKDAYS.fullmatch(day) and not is_missing(shift) and shift.lower() not in OFF_DUTY
        ]
        person = "".join(row[who : who + 1])
        if sum(map(bool, row)) > 1 or person in people:  # Else it is a week's title.
            yield from ((person, shift) for shift in shifts or [""])

    people = {row[who] for row in grid.sample if sum(map(bool, row)) > 1}
    return "shift", split


def _after_labels(grid: Table) -> tuple[str, Splitter] | None:
    """Rows such as "Class 1: Ann Bo Cy"."""
    joint = " " if grid.delimiter == "space" else ","

    def split(row: list[str], line: int) -> Iterator[tuple[str, str]]:
        label, _, rest = joint.join(row).partition(":")
        return (
            (who.strip(), label)
            for who in (re.split("[,;]", rest) if re.search("[,;]", rest) else rest.split())
        )

    labels = (re.match(r"([^:,]+):( |,|$)", joint.join(row)) for row in grid.uncut)
    if grid.header or not all(label and _is_label(label[1]) for label in labels):
        return None
    return None if _is_label(next(split(grid.uncut[0], 0), ("", ""))[0]) else ("group", split)


def _in_member_columns(grid: Table) -> tuple[str, Splitter] | None:
    """A row for each group, under names such as member1, member2 and member3."""
    stems = [re.fullmatch(r"(\D+?)[ _.]?(\d+)", name) for name in grid.names[:500]]
    first = next((stem[1] for stem in stems if stem and names_person(stem[1]) and len(stem[1]) > 1), None)
    columns = [at for at, stem in enumerate(stems) if stem and stem[1] == first]
    others = [name for at, name in enumerate(grid.names[:500]) if at not in columns]
    # A matrix's columns may be called id1, id2 and id3 too.
    if (
        len(columns) < 3
        or grid.names[0] == ""
        or any(names_person(name) and name.lower() != "id" for name in others)
    ):
        return None
    cells = [row[at] for row in grid.sample[:200] for at in columns if row[at]]
    if (len(grid.sample) == len(columns) and 3 * len(set(cells)) < len(cells)) or cells.count("0") > len(
        cells
    ) / 2:
        return None

    def split(row: list[str], line: int) -> Iterator[tuple[str, str]]:
        label = row[0] if labelled else f"{grid.line_word.lower()} {line}"
        return ((row[at], label) for at in columns if at < len(row))

    labelled = (
        names_place(grid.names[0]) and len(set(grid.column(0))) == len(grid.sample) and not grid.goes_on
    )
    return next(filter(names_place, others), "group"), split


def _under_labels(grid: Table) -> tuple[str, Splitter] | None:
    """A column for each group, under its name."""
    labels, body = (grid.names, grid.sample) if grid.header else (grid.sample[0], grid.sample[1:])
    cells = [cell for row in body[:2000] for cell in row if cell]
    numbered = len({tuple(words(label)[:1]) for label in labels}) == 1 or all(
        label[:1].isdigit() for label in labels
    )
    if len(labels) < 2 or len(body) < 3 or not (numbered and all(map(_is_label, labels))):
        return None
    if len(set(cells)) < 0.9 * len(cells) or any(map(_is_label, cells)):
        return None

    def split(row: list[str], line: int) -> Iterator[tuple[str, str]]:
        return ((who, label) for who, label in zip(row, labels, strict=False) if who != label)

    return "group", split
