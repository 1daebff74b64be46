"""Which columns say when a record took place, and in what unit."""

import re
from dataclasses import dataclass, field
from typing import Literal

from clusterepi.errors import InputError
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
class Hand:
    """One column of a moment, which may be spread over two, such as a date and an hour."""

    column: int
    form: Literal["date", "day or month first", "serial date", "time of day", "number"]
    unit: float | None = None  # In seconds, where a number's name gives it.

    @property
    def counts_days(self) -> bool:
        return self.form not in ("time of day", "number") or self.unit == UNITS["day"]


@dataclass(frozen=True)
class Clock:
    start: list[Hand]
    end: list[Hand] = field(default_factory=list)

    @property
    def columns(self) -> list[int]:
        return sorted({hand.column for hand in self.start + self.end})


def find_clock(columns: Columns, times: list[int]) -> Clock | None:
    """How the columns that hold times fit together. None if they do not say when people met."""
    spelled = {at: set(words(columns.names[at])) for at in times}
    times = [at for at in times if not (spelled[at] & _NOT_MEETINGS or spelled[at] >= {"data", "entry"})]
    hands = [_hand(columns, at) for at in times]
    ends = [hand for hand in hands if spelled[hand.column] & _ENDS]
    starts = [hand for hand in hands if spelled[hand.column] & _STARTS and hand not in ends]
    if ends and (starts or len(hands) == 2 > len(ends)):
        days = [hand for hand in hands if hand.counts_days and hand not in starts + ends]
        start = _moment([*(starts or [hand for hand in hands if hand not in ends]), *days])
        end = _moment([*ends, *days, *(hand for hand in starts if hand.counts_days)])
        if [hand.form for hand in start] == [hand.form for hand in end] and start != end:
            return Clock(start, end)
    hands = [hand for hand in hands if "onset" not in spelled[hand.column]]
    return Clock(_moment(hands)) if hands else None


def given_clock(columns: Columns, choice: int | str) -> Clock | None:
    """From the option: a column, "date+hour", "start, end" or "none"."""
    if keyword(choice, columns.table.names) == "none":
        return None
    moments = [columns.pick_several(part, "time", "+") for part in columns.split(choice, ",")]
    if len(moments) > 2:
        raise InputError('Set time to one column, to "date+hour", or to "start, end".')
    parts = ([_hand(columns, at) for at in moment] for moment in moments)
    return Clock(*(sorted(moment, key=_day_first) for moment in parts))


def _day_first(hand: Hand) -> tuple[bool, bool]:
    return not hand.counts_days, hand.unit == UNITS["minute"]


def bounds_a_stay(name: str) -> bool:
    return bool(set(words(name)) & (_STARTS | _ENDS))


def unit_in_name(name: str) -> float | None:
    """The seconds in the unit that a name such as "Duration (min)" gives. A lone letter could be anything."""
    parts = words(name)
    if "per" in parts:  # Hours per week are hours of no known total.
        return None
    units = {UNITS[word] for word in parts if word in UNITS and (len(word) > 1 or word != parts[0])}
    return units.pop() if len(units) == 1 else None


def _hand(columns: Columns, at: int) -> Hand:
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
            return Hand(at, "serial date")
        return Hand(at, "number", unit_in_name(columns.names[at]))
    if re.match(r"\d+:", text):
        return Hand(at, "time of day")
    return Hand(at, "day or month first" if re.match(r"\d\d?[-/.]\d", text) else "date")


def _moment(hands: list[Hand]) -> list[Hand]:
    """The first column that tells the time by itself, else a day with its hour."""
    days = [hand for hand in hands if hand.counts_days]
    hours = [hand for hand in hands if hand.form == "time of day" or hand.unit == UNITS["hour"]]
    minutes = [hand for hand in hands if hand.unit == UNITS["minute"]]
    if days and hours:
        return [days[0], hours[0], *(minutes[:1] if hours[0].unit else [])]
    return [next((hand for hand in hands if hand.form != "number" and hand.counts_days), hands[0])]
