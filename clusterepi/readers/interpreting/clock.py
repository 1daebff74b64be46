"""Which columns say when a record took place, and in what unit."""

import re
from dataclasses import dataclass, field
from typing import Literal

from clusterepi.errors import InputError
from clusterepi.readers.formats.times import leaves_order_open
from clusterepi.readers.formats.vocabulary import words
from clusterepi.readers.interpreting.columns import Columns
from clusterepi.readers.options import keyword
from clusterepi.readers.units import UNITS

_STARTS = {"start", "begin", "onset", "from", "in", "entry", "enter", "arrival", "arrived", "admission"}
_STARTS |= {"admitted", "admit", "adm", "started", "checkin", "beginn", "debut", "inicio"}
_ENDS = {"end", "stop", "terminus", "to", "out", "exit", "departure", "left", "discharge", "discharged"}
_ENDS |= {"disch", "until", "finish", "ended", "checkout", "ende", "fin"}
_DATED = {"date", "datetime", "datum", "admission", "admitted", "discharge", "discharged"}
# Dates in a person's life or illness are not those of their contacts.
_NOT_MEETINGS = {"birth", "dob", "born", "symptom", "symptoms", "report", "reported", "test", "death"}
_NOT_MEETINGS |= {
    "first",
    "last",
    "outcome",
    "sample",
    "diagnosis",
    "vaccination",
    "hospitalisation",
    "hospitalization",
    "created",
    "updated",
    "modified",
}


@dataclass(frozen=True)
class TimeColumn:
    """One column of a moment, which may be spread over two, such as a date and an hour."""

    column: int
    form: Literal["date", "day or month first", "serial date", "time of day", "number"]
    unit: float | None = None  # In seconds, where a number's name gives it.

    @property
    def counts_days(self) -> bool:
        return self.form not in ("time of day", "number") or self.unit == UNITS["day"]


@dataclass(frozen=True)
class Clock:
    start: list[TimeColumn]
    end: list[TimeColumn] = field(default_factory=list)

    @property
    def columns(self) -> list[int]:
        return sorted({part.column for part in self.start + self.end})


def find_clock(columns: Columns, times: list[int]) -> Clock | None:
    """How the columns that hold times fit together. None if they do not say when people met."""
    spelled = {at: set(words(columns.names[at])) for at in times}
    times = [at for at in times if not (spelled[at] & _NOT_MEETINGS or spelled[at] >= {"data", "entry"})]
    parts = [_time_column(columns, at) for at in times]
    ends = [part for part in parts if spelled[part.column] & _ENDS]
    starts = [part for part in parts if spelled[part.column] & _STARTS and part not in ends]
    if ends and (starts or len(parts) == 2 > len(ends)):
        days = [part for part in parts if part.counts_days and part not in starts + ends]
        start = _moment([*(starts or [part for part in parts if part not in ends]), *days])
        end = _moment([*ends, *days, *(part for part in starts if part.counts_days)])
        if [part.form for part in start] == [part.form for part in end] and start != end:
            return Clock(start, end)
    parts = [part for part in parts if "onset" not in spelled[part.column]]
    return Clock(_moment(parts)) if parts else None


def given_clock(columns: Columns, choice: int | str) -> Clock | None:
    """From the option: a column, "date+hour", "start, end" or "none"."""
    if keyword(choice, columns.table.names) == "none":
        return None
    moments = [columns.pick_several(part, "time", "+") for part in columns.split(choice, ",")]
    if len(moments) > 2:
        raise InputError('Set time to one column, to "date+hour", or to "start, end".')
    parts = [[_time_column(columns, at) for at in moment] for moment in moments]
    return Clock(*(sorted(moment, key=_day_first) for moment in parts))


def _day_first(part: TimeColumn) -> tuple[bool, bool]:
    return not part.counts_days, part.unit == UNITS["minute"]


def bounds_a_stay(name: str) -> bool:
    return bool(set(words(name)) & (_STARTS | _ENDS))


def unit_in_name(name: str) -> float | None:
    """The seconds in the unit that a name such as "Duration (min)" gives. A lone letter could be anything."""
    parts = words(name)
    if "per" in parts:  # Hours per week are hours of no known total.
        return None
    units = {UNITS[word] for word in parts if word in UNITS and (len(word) > 1 or word != parts[0])}
    return units.pop() if len(units) == 1 else None


def _time_column(columns: Columns, at: int) -> TimeColumn:
    profile = columns.profile(at)
    text = next(iter(profile.tally), "")
    if (profile.numeric and not profile.dates) or not text:
        parts, values = set(words(columns.names[at])), profile.values
        # A spreadsheet's dates, saved without their format, count the days since 1899.
        if (
            len(values)
            and 25_000 < values.min() <= values.max() < 70_000
            and (parts & _DATED or (parts & (_STARTS | _ENDS) and profile.fractional))
        ):
            return TimeColumn(at, "serial date")
        return TimeColumn(at, "number", unit_in_name(columns.names[at]))
    if re.match(r"\d+:", text):
        return TimeColumn(at, "time of day")
    return TimeColumn(at, "day or month first" if leaves_order_open(text) else "date")


def _moment(parts: list[TimeColumn]) -> list[TimeColumn]:
    """The first column that tells the time by itself, else a day with its hour."""
    days = [part for part in parts if part.counts_days]
    hours = [part for part in parts if part.form == "time of day" or part.unit == UNITS["hour"]]
    minutes = [part for part in parts if part.unit == UNITS["minute"]]
    if days and hours:
        return [days[0], hours[0], *(minutes[:1] if hours[0].unit else [])]
    return [next((part for part in parts if part.form != "number" and part.counts_days), parts[0])]
