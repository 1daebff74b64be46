"""Degree distributions, from files and from typed text."""

import re
from collections import Counter
from os import PathLike

import numpy as np
import pandas as pd

from clusterepi.errors import InputError
from clusterepi.network.degrees import DegreeDistribution
from clusterepi.readers.formats.delimited import delimited_table
from clusterepi.readers.formats.frames import frame_table
from clusterepi.readers.formats.numbers import decimal_mark, is_missing, is_number, numbers
from clusterepi.readers.formats.table import Table
from clusterepi.readers.formats.vocabulary import is_total, words
from clusterepi.readers.formats.workbook import workbook_tables
from clusterepi.readers.interpreting.columns import Columns
from clusterepi.readers.interpreting.diary import Diary, diary_of
from clusterepi.readers.opening.source import Source
from clusterepi.readers.options import ReadOptions, listed, pick, quoted
from clusterepi.readers.questions import Question
from clusterepi.settings import settings

_DEGREE = {"degree", "degrees", "k", "deg", "contacts", "partners"}
_SHARE = {"probability", "prob", "p", "pk", "share", "proportion", "fraction", "percent", "percentage"}
_COUNT = {
    "count",
    "counts",
    "n",
    "nk",
    "frequency",
    "freq",
    "people",
    "number",
    "respondents",
    "participants",
}


def read_degrees(
    path: str | PathLike[str] | pd.DataFrame, column: int | str | None = None
) -> DegreeDistribution:
    """Read a degree distribution from a table of degrees, a survey or a contact diary.

    A table has rows of `degree,count` or `degree,probability`. A survey has a row for each person, and
    those whose degree is missing are left out. A diary has a row for each contact reported, so
    participants who reported none need a row with only their id.

    Parameters
    ----------
    path : str, path or DataFrame
        The table, as text or a workbook.
    column : int or str, optional
        The column of degrees, by name or by number counting from 1. By default it is found from the header.

    Returns
    -------
    DegreeDistribution
        The share of people with each number of contacts.

    Examples
    --------
    >>> read_degrees(pd.DataFrame({"degree": [1, 4], "count": [30, 10]})).mean
    1.75
    """
    options = ReadOptions()
    if isinstance(path, pd.DataFrame):
        table = frame_table(path)
    elif (source := Source(path, options)).is_workbook:
        table = next(workbook_tables(source, options))
    else:
        source.head()
        table = delimited_table(source.blocks, options)
    diary = diary_of(Columns(table))
    if diary and (
        column is None or pick(column, table.names, "column") in (diary.participant, diary.counter)
    ):
        return _of_diary(table, diary)
    return _distribution(table, column)


def parse_degrees(text: str) -> DegreeDistribution:
    """The distribution in typed rows of `degree,count` or `degree,probability`, or in one line of pairs.

    >>> parse_degrees("1:0.5, 4:0.5").mean
    2.5
    """
    text = "\n".join(text.replace("\0", "").replace("\ufeff", "").strip().strip("{}").splitlines())
    if not text.strip():
        raise InputError('Type each degree with its count or probability, as in "1:0.5, 4:0.5".')
    delimiter = None
    if re.match(r"\d+\s*[:=]", text):
        pairs = re.sub(r"(?<![:=\s])[,; \t]+(?=\d+\s*[:=])", "\n", text)
        text, delimiter = re.sub(r"(?m)[,; ]+$", "", re.sub("[:=]", "\t", pairs)), "tab"
    data = text.replace("%", "").encode(errors="replace")
    table = delimited_table(lambda: [data], ReadOptions(), delimiter)
    if len(table.names) > 2:
        raise InputError(
            'Give two numbers a line, a degree and its count or probability, or write "1:0.5, 4:0.5".'
        )
    return _distribution(table, None)


def _of_diary(table: Table, diary: Diary) -> DegreeDistribution:
    reports: Counter[tuple[str, ...]] = Counter()
    keys = [diary.participant, *diary.occasions]
    for rows in table.batches():
        reported = np.zeros(len(rows), bool)
        for at in diary.reports:
            reported |= [not is_missing(text) for text in rows.column(at).texts()]
        for key, count in zip(
            zip(*(rows.column(at).texts() for at in keys), strict=True), reported.tolist(), strict=True
        ):
            if key[0] and not is_total(key[0]) and key[0] != table.names[diary.participant]:
                reports[key] += count
    return DegreeDistribution(np.bincount(list(reports.values())))


def _distribution(table: Table, column: int | str | None) -> DegreeDistribution:
    degree, amount = _columns(table, column)
    totals = np.zeros(1)
    for rows in table.batches():
        for at in np.flatnonzero(rows.filled > len(table.names))[:1]:
            raise table.error(
                rows.lines[at], f"has more than {len(table.names)} cells. Remove the extra ones."
            )
        rows = rows[~np.array([is_total(text) for text in rows.column(0).texts()], bool)]
        values = []
        for index in (degree,) if amount is None else (degree, amount):
            cells = rows.column(index)
            found = numbers(cells, decimal_mark(table.column(index), table.delimiter))
            valid = np.isfinite(found) & (found >= 0)
            if index == degree:
                valid &= (found == found.round()) & (found < settings().max_people)
            for at in np.flatnonzero(~valid):
                if amount is not None or not is_missing(cells.text(at)):
                    wanted = (
                        "a degree is a whole number below the limit on people"
                        if index == degree
                        else "a count or probability is a number"
                    )
                    raise table.error(
                        rows.lines[at],
                        f"has {quoted(cells.text(at))} in {table.title(index)}, "
                        f"but {wanted}, and not negative. Correct it.",
                    )
            values.append(found[valid])
        part = np.bincount(values[0].astype(np.int64), None if amount is None else values[1], len(totals))
        totals = np.pad(totals, (0, len(part) - len(totals))) + part
    if not totals.any():
        raise InputError(
            "The distribution has nobody in it. Give a degree with a count or probability above 0."
        )
    return DegreeDistribution(totals)


def _columns(table: Table, column: int | str | None) -> tuple[int, int | None]:
    """The column of degrees, and that of their counts unless there is a row for each person."""
    names = table.names
    spelled = [set(words(name)) for name in names]
    data = [at for at in range(len(names)) if names[at] or not table.header]
    degrees = [at for at in data if spelled[at] & _DEGREE and not spelled[at] & _SHARE]
    if column is not None:
        degrees = [pick(column, names, "column")]
    elif len(data) == 1 or (len(data) == 2 and not table.header):
        degrees = data[:1]
    elif len(degrees) > 1:
        degrees = [at for at in degrees if not spelled[at] & _COUNT]
    amounts = [
        at
        for at in data
        if at not in degrees and spelled[at] and spelled[at] <= _SHARE | _COUNT | {"of", "k", "nodes"}
    ]
    if (
        not degrees
        and len(data) == 2
        and amounts == data[1:]
        and not spelled[data[0]] & {"id", "person", "participant", "name", "node"}
    ):
        degrees = data[:1]
    choose = f"Set column to the one that holds each person's number of contacts: {listed(names, 60)}."
    if len(degrees) != 1:
        raise Question(f"It is not clear which column holds the degrees. {choose}", kind="diary")
    values = table.column(degrees[0])
    distinct = len(set(values)) == len(values)
    if not table.header and len(data) == 2 and column is None:
        if not all(map(is_number, values[:1])):
            raise Question(f"The first column does not hold degrees. {choose}")
        return 0, 1
    tabulated = amounts and len(data) <= 4 and (distinct or len(data) == 2)
    return degrees[0], amounts[0] if tabulated else None
