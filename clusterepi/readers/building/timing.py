"""From the columns of a clock to seconds."""

import re
from dataclasses import dataclass

import numpy as np

from clusterepi.network.timeline import DAY
from clusterepi.readers.account import Remarks, counted
from clusterepi.readers.formats.cells import Rows
from clusterepi.readers.formats.numbers import decimal_mark, is_missing, numbers
from clusterepi.readers.formats.table import Table
from clusterepi.readers.formats.times import seconds_since_1970, stamps
from clusterepi.readers.interpreting.clock import Clock, TimeColumn
from clusterepi.readers.options import ReadOptions, quoted
from clusterepi.readers.units import unit_seconds

BADGE_SECONDS = 20.0  # SocioPatterns' badges report the contacts of each 20 seconds.
BACKWARD = "ends before it starts"
_MOST_BACKWARD = 0.1  # Beyond this share of the rows, the columns are likelier wrong than the rows.
_MOST_NAMED = 5
# Earlier releases lost the time after a comma or two spaces, the minutes of 14.05, and PM before a zone.
_ONCE_MISREAD = re.compile(r"\d(, *|  +)\d\d?[:.]\d|[ T]\d\d?[.h]\d\d(\.\d\d)?(\s|$)|\d ?(pm |p\.m)", re.I)
_SERIAL_1970 = 25_569


@dataclass
class Times:
    """When each record began. Without `in_seconds`, the unit is the file's own."""

    starts: np.ndarray
    ends: np.ndarray | None
    in_seconds: bool
    dated: bool
    grain: float  # For times that name only a day or an hour, its length. Otherwise 0.
    badges: bool = False
    backward: np.ndarray | None = None  # Marks the records that end before they start, if any do.

    def lengths(self, remarks: Remarks) -> np.ndarray:
        """From each start to its end. The last day counts, and so does a record too short to measure."""
        assert self.ends is not None
        if not self.dated:  # Numbered days and hours are points in time.
            self.grain = 0
        lengths = self.ends - self.starts + self.grain
        if not lengths.all():
            steps = np.diff(np.unique(np.concatenate([self.starts[:100_000], self.ends[:100_000]])))
            remarks.notes.append(
                "Records that end as they start count for the smallest step between two times."
            )
            lengths[lengths == 0] = steps.min() if len(steps) else 1
        return lengths


class TimeReader:
    """Gathers the clock's columns. A time that cannot be read costs the times, but not the network."""

    def __init__(self, table: Table, clock: Clock, options: ReadOptions) -> None:
        self.table, self.clock, self.options = table, clock, options
        # A record with no end goes on until the last time in the file.
        self.may_lack = {part.column for part in clock.end if part not in clock.start}
        self.by_column = {part.column: part for part in clock.start + clock.end}
        self.parts: dict[int, list[np.ndarray]] = {column: [] for column in self.by_column}
        self.decimal = {at: decimal_mark(table.column(at), table.delimiter) for at in self.by_column}
        self.problem: str | None = None
        self.unended = False
        self.lines: list[np.ndarray] = []
        if any(_ONCE_MISREAD.search(text) for at in self.by_column for text in table.column(at)[:200]):
            table.changes.add("dates")

    def add(self, rows: Rows) -> None:
        if self.clock.end:
            self.lines.append(rows.lines)
        for column, part in self.by_column.items():
            if self.problem:
                return
            cells = rows.column(column)
            values = (
                numbers(cells, self.decimal[column])
                if part.form in ("number", "serial date")
                else stamps(cells)
            )
            unread = ~(np.abs(values) < 1e19)
            if column in self.may_lack:
                unread[unread] = [not is_missing(text) for text in cells[unread].texts()]
            for at in np.flatnonzero(unread)[:1]:
                found = f"{quoted(cells.text(at))}, which is no time," if cells.text(at) else "no time"
                where = f"has {found} in {self.table.title(column)}."
                self.problem = str(self.table.error(rows.lines[at], where))
            self.parts[column].append(values)

    def times(self, remarks: Remarks) -> Times | None:
        if self.problem or not sum(map(len, next(iter(self.parts.values())))):
            return None
        values = {column: np.concatenate(self.parts.pop(column)) for column in self.by_column}
        self._resolve_dates(values)
        first, given = self.clock.start[0], unit_seconds(self.options.time_unit or "")
        unit, badges = 1.0 if first.form != "number" else given or first.unit, False
        if first.form == "number" and unit in (None, 1):
            badges = _on_grid(values[first.column], BADGE_SECONDS)
            unit = unit or (1.0 if badges else _unit_since_1970(values[first.column]))

        def moment(parts: list[TimeColumn]) -> np.ndarray:
            total = values[parts[0].column] if unit in (None, 1) else values[parts[0].column] * unit
            within_day = [values[part.column] * (part.unit or 1) for part in parts[1:]]
            return total - total % DAY + sum(within_day) if within_day else total

        starts, ends = moment(self.clock.start), moment(self.clock.end) if self.clock.end else None
        if ends is not None and not self.problem and (unended := np.isnan(ends)).any():
            ends = np.where(unended, max(starts.max(), ends[~unended].max(initial=-np.inf)), ends)
            remarks.notes.append("Stays with no end were taken to last until the last time in the file.")
            self.unended = True
        if ends is not None and self.clock.end[-1].form == "time of day":
            ends = np.where(ends < starts, ends + DAY, ends)  # A night shift.
        backward = None if ends is None or self.problem else self._backward(ends < starts, remarks)
        if self.problem:
            return None
        last, grain = self.clock.start[-1], 0.0
        if last.form == "number":
            step = (unit if last is first else last.unit) or 0
            grain = step if step >= 3600 and not np.any(values[last.column] % 1) else 0
        elif last.counts_days and not np.any(starts % DAY) and (ends is None or not np.any(ends % DAY)):
            grain = DAY
        dated = first.form != "number" and first.counts_days
        return Times(starts, ends, unit is not None, dated, grain, badges, backward)

    def _backward(self, backward: np.ndarray, remarks: Remarks) -> np.ndarray | None:
        """The rows to leave out. If they are many, that is the problem instead."""
        if not (count := int(backward.sum())):
            return None
        lines = ", ".join(map(str, np.concatenate(self.lines)[backward][:_MOST_NAMED]))
        where = f"{self.table.line_word.lower()} {lines}{', …' if count > _MOST_NAMED else ''}"
        found = f"The end comes before the start in {count:,} of the rows ({where})."
        if backward.all() or count > max(2, _MOST_BACKWARD * len(backward)):
            self.problem = found
        else:
            remarks.doubts.append(f"{found} Left out {counted(count, 'row')}, and kept their people.")
        return backward

    def _resolve_dates(self, values: dict[int, np.ndarray]) -> None:
        blanks = {column: np.isnan(values[column]).sum() for column in self.by_column}
        for column, part in self.by_column.items():
            if part.form == "serial date":
                values[column] = np.round((values[column] - _SERIAL_1970) * DAY)
            elif part.form == "date":
                values[column] = seconds_since_1970(values[column], day_first=False)
        if unclear := [at for at, part in self.by_column.items() if part.form == "day or month first"]:
            days = np.unique(np.concatenate([np.unique(values[at] // DAY) for at in unclear])) * DAY
            spans = [np.ptp(seconds_since_1970(days[days >= 0], day_first)) for day_first in (False, True)]
            day_first = not (spans[0] < spans[1] or np.isnan(spans[1]))
            if np.isfinite(spans).all() and spans[0] != spans[1]:
                self.table.notes.append(
                    f"Dates were read with the {'day' if day_first else 'month'} first, which puts them "
                    "closest together. Write them as 2024-03-01 if that is wrong."
                )
            values |= {at: seconds_since_1970(values[at], day_first) for at in unclear}
        for column in self.by_column:
            if np.isnan(values[column]).sum() > blanks[column]:
                self.problem = f"A date in {self.table.title(column)} does not exist."


def _on_grid(values: np.ndarray, step: float) -> bool:
    """Whether times go up in this step. The grid may shift where a recording was restarted."""
    gaps = np.diff(np.unique(values[:: len(values) // 1_000_000 + 1]))
    return len(gaps) > 1 and step in gaps and bool(np.mean(gaps % step == 0) > 0.95)


def _unit_since_1970(values: np.ndarray) -> float | None:
    """The unit in which the values all fall between 1979 and 2096."""
    low, high = values.min(), values.max()
    return next((unit for unit in (1.0, 1e-3, 1e-6, 1e-9) if low * unit > 3e8 and high * unit < 4e9), None)
