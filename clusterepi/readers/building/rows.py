"""Checks that the rows of contacts and of rosters share."""

from collections import Counter
from functools import cache

import numpy as np

from clusterepi.readers.building.ids import Register, id_cells
from clusterepi.readers.formats.cells import Cells, Rows
from clusterepi.readers.formats.numbers import (
    EITHER_WAY,
    decimal_mark,
    is_missing,
    is_number,
    numbers,
    points_mark_thousands,
)
from clusterepi.readers.formats.table import Table, check_people
from clusterepi.readers.formats.times import length_of_time
from clusterepi.readers.formats.vocabulary import is_total
from clusterepi.readers.interpreting.filters import Condition
from clusterepi.readers.interpreting.weights import Weight
from clusterepi.readers.opening.sheets import ERROR_VALUE
from clusterepi.readers.options import ReadOptions, quoted
from clusterepi.readers.questions import Question, choice

TOTALS = "row of totals"
FILTERED = "removed by the filter"
_TOTAL_STARTS = np.isin(np.arange(256), list(b"TtSsGg"))
_TOTAL_ENDS = np.isin(np.arange(256), list(b"LlSsMmTtEe:"))


class RowChecker:
    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table = table
        self.people = Register()
        self.people.add(Cells.of(table.people))
        self.declared = self.people.count
        self.rows = 0
        self.dropped: Counter[str] = Counter()
        self.decimal = cache(lambda at: options.decimal or decimal_mark(table.column(at), table.delimiter))
        self.weight_decimal = cache(
            self.decimal if options.decimal or table.is_graph else self._weight_decimal
        )
        firsts = [row[0] for row in table.sample[:200] if not is_total(row[0])]
        self._numbered_ids = all(map(is_number, firsts))

    def of_data(self, rows: Rows, one: int, other: int) -> Rows:
        """Without repeated headers and totals, which show in these two columns."""
        self.rows += len(rows)
        return (
            rows
            if self.table.is_graph
            else self._without_totals(self._without_headers(rows, one, other), one, other)
        )

    def check_widths(self, rows: Rows, needed: int, cure: str | None) -> None:
        """With no `cure`, rows may be wider than the table."""
        width = len(self.table.names)
        for at in np.flatnonzero((rows.widths < needed) | ((rows.filled > width) & bool(cure)))[:1]:
            if rows.widths[at] < needed:
                cure = "Complete or remove it, and check that the file is not cut short."
                raise self.table.error(rows.lines[at], f"has only {rows.widths[at]} of {width} cells. {cure}")
            raise self.table.error(
                rows.lines[at],
                f"has {rows.filled[at]} cells where {width} are expected. Quote any cell that holds "
                f"a {self.table.delimiter}{cure}",
            )

    def ids(self, rows: Rows, columns: list[int]) -> Cells:
        return id_cells(
            rows, columns, " " if self.table.delimiter == "space" and not self._numbered_ids else "-"
        )

    def numbered(self, rows: Rows, cells: Cells) -> np.ndarray:
        """Each id's number, or -1 for an empty one."""
        table, known = self.table, self.people.count
        codes = self.people.add(cells)
        if self.people.holds("\n", known):
            at = next(at for at, text in enumerate(cells.texts()) if "\n" in text)
            raise table.error(rows.lines[at], "has an id that runs over lines. Check its quotation marks.")
        if self.people.holds("#", known):
            for at, text in enumerate(cells.texts()):
                if ERROR_VALUE.fullmatch(text):
                    raise table.error(rows.lines[at], f"has the error {quoted(text)} for an id. Correct it.")
        check_people(self.people.count)
        strangers = codes >= self.declared if self.declared else np.zeros(0, bool)
        if table.numbered:
            values = numbers(cells)
            digits = np.searchsorted(10.0 ** np.arange(19), values, "right")
            strangers = (
                ~(values <= table.numbered) | (values % 1 > 0) | (digits != cells.stops - cells.starts)
            )
            strangers &= codes >= 0
        for at in np.flatnonzero(strangers)[:1]:
            raise table.error(
                rows.lines[at],
                f"has an edge to {quoted(cells.text(at))}, who is not among the file's nodes. Add the node, "
                "or remove the edge.",
            )
        return codes

    def passing(self, rows: Rows, keep: np.ndarray, conditions: list[Condition]) -> np.ndarray:
        """Those of the rows to keep that also pass the filter."""
        for condition in conditions:
            cells = rows.column(condition.column)
            passed, unreadable = condition.test(cells, self.decimal(condition.column))
            for at in np.flatnonzero(unreadable & keep)[:1]:
                raise self.table.error(
                    rows.lines[at],
                    f"has {quoted(cells.text(at))} in {self.table.title(condition.column)}, which the filter "
                    f"cannot compare with {condition.value}. Correct the value or the filter.",
                )
            keep = self.drop(keep, ~passed, FILTERED)
        return keep

    def drop(self, keep: np.ndarray, unwanted: np.ndarray, why: str) -> np.ndarray:
        self.dropped[why] += int(np.sum(keep & unwanted))
        return keep & ~unwanted

    def weights(self, rows: Rows, weight: Weight, column: int) -> np.ndarray:
        cells = rows.column(column)
        values = numbers(cells, self.weight_decimal(column))
        if weight.spelled in ("words", "short clock"):
            values = _lengths(cells, values, weight)
        for at in np.flatnonzero(~(np.isfinite(values) & (values >= 0)))[:1]:
            text, cure = cells.text(at), "Correct it, or set weight to another column or to none."
            if is_missing(text):
                problem = "has a missing weight"
            elif values[at] < 0:
                problem = f"has the negative weight {quoted(text)}"
            elif ERROR_VALUE.fullmatch(text):
                problem, cure = f"has the error {quoted(text)}", "Correct that cell's formula."
            elif weight.spelled and is_number(text):
                problem = f"has the weight {quoted(text)}, with no unit though others have one,"
            elif EITHER_WAY.fullmatch(text):
                problem = f"has the weight {quoted(text)}, whose comma could mark decimals or thousands,"
                cure = "Set decimal to comma or point."
            else:
                problem = f"has the weight {quoted(text)}, which is not a finite number,"
            raise self.table.error(rows.lines[at], f"{problem} in {self.table.title(column)}. {cure}")
        return values

    def _weight_decimal(self, column: int) -> str | None:
        table, texts = self.table, self.table.column(column)
        thousands = points_mark_thousands(texts, table.delimiter)
        if thousands is False:
            return self.decimal(column)
        example = next(filter(EITHER_WAY.fullmatch, texts))
        found, whole = f"{quoted(example)} in {table.title(column)}", example.replace(".", "")
        if thousands is None:
            raise Question(
                f"The point of {found} could mark decimals or thousands. Set decimal to point, or to comma "
                f"if it is {whole}.",
                [choice("It marks decimals", decimal="point"), choice(f"It is {whole}", decimal="comma")],
            )
        table.notes.append(f"{found} was read as {whole}. If the point marks decimals, set decimal to point.")
        table.changes.add("thousands")
        return "comma"

    def _without_headers(self, rows: Rows, one: int, other: int) -> Rows:
        """Files that were joined end to end repeat their header."""
        names = self.table.names
        if not self.table.header or any(map(str.isdigit, names)):
            return rows
        if not (again := rows.column(one).equal(names[one])).any():
            return rows
        again &= rows.column(other).equal(names[other])
        self.dropped["repeats the header"] += int(again.sum())
        return rows[~again]

    def _without_totals(self, rows: Rows, one: int, other: int) -> Rows:
        """A spreadsheet's row of totals, unless "Total" could be someone's id."""
        first, second = rows.column(0), rows.column(1)
        if first.empty.any():  # The word may stand one cell to the right.
            first = Cells(
                first.data,
                *(
                    np.where(first.empty, b, a)
                    for a, b in ((first.starts, second.starts), (first.stops, second.stops))
                ),
            )
        total = _TOTAL_STARTS[first.data[first.starts]]
        if not total.any():
            return rows
        total &= _TOTAL_ENDS[first.data[first.stops - 1]]
        total[total] = [is_total(text) for text in first[total].texts()]
        if 0 in (one, other) and not self._numbered_ids:
            last = np.arange(len(rows)) == len(rows) - 1
            partner = rows.column(max(one, other))
            total &= partner.empty | rows.column(0).empty | (last & is_number(partner.text(len(rows) - 1)))
        self.dropped[TOTALS] += int(total.sum())
        return rows[~total]


def _lengths(cells: Cells, bare: np.ndarray, weight: Weight) -> np.ndarray:
    """Lengths of time in words, or as 1:30. A bare number among them needs a unit in the column's name."""
    distinct = Register()
    codes = distinct.add(cells)
    spelled = np.array([*map(length_of_time, distinct.texts()), np.nan])[codes]
    scale = weight.bare / weight.seconds if weight.bare and weight.seconds else np.nan
    return np.where(np.isnan(spelled), np.where(bare == 0, 0, bare * scale), spelled)
