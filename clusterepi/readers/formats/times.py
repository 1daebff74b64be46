"""Dates, times of day and lengths of time, as people write them."""

import math
import re
from functools import lru_cache

import numpy as np
from dateutil import parser

from clusterepi.kernels.compiled import inlined, kernel
from clusterepi.network.timeline import DAY
from clusterepi.readers.formats.cells import NINE, POINT, SPACE, ZERO, Cells
from clusterepi.readers.units import UNITS

_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
_IN_DIGITS = r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
_DAY_OF_MONTH = r"\d\d?(?:st|nd|rd|th)?"
_IN_WORDS = (
    rf"{_DAY_OF_MONTH}\.?[-/ ][a-z]{{3,9}}\.?,?[-/ ](?:\d{{4}}|\d\d)"
    rf"|[a-z]{{3,9}}\.? {_DAY_OF_MONTH},? \d{{4}}|\d{{4}}[-/ ][a-z]{{3}}[-/ ]\d\d?"
)
DATE = re.compile(
    rf"{_WEEKDAY}(?:(?P<digits>{_IN_DIGITS})|(?P<words>{_IN_WORDS}))(?:(?:[\s,]+|T)(?P<clock>.*))?", re.I
)
TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d.*|\s?[ap]\.?m\b.*)?", re.I)
_DOTTED_CLOCK = re.compile(r"^\d\d?(\.\d\d){1,2}(?!\d)")
_AMOUNT = r"(\d{1,12}(?:[.,]\d+)?) ?([a-z]+)\.?"
_CLOCK = re.compile(r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_COLON, _DASH, _SLASH, _PLUS, _T, _Z, _A, _P, _M = b":-/+TZapm"
_LOWER_CASE = 32  # The bit that makes an ASCII letter small.


def length_of_time(text: str) -> float:
    """The seconds in "0:01:30", "1 day, 2:00:00", "5 min" or "1h 30m", else NaN. "1:30" gives 90.

    >>> length_of_time("1h 30m"), length_of_time("1 day, 2:00:00")
    (5400.0, 93600.0)
    """
    if clock := _CLOCK.fullmatch(text):
        days, first, second, third = (float(part or 0) for part in clock.groups())
        return days * DAY + (first * 3600 + second * 60 + third if clock[4] else first * 60 + second)
    text = " ".join(text.lower().split())
    if len(text) > 60 or not re.fullmatch(rf"(?:{_AMOUNT},? ?)+", text):
        return math.nan
    parts = re.findall(_AMOUNT, text)
    return sum(float(amount.replace(",", ".")) * UNITS.get(unit, math.nan) for amount, unit in parts)


def stamps(cells: Cells) -> np.ndarray:
    """Dates and times of day, NaN for other cells, in a form that leaves the order of day and month open.

    That order shows only in the whole column. Whole days count (year × 32 + first) × 32 + second, where
    first is the month of an ISO date, and are 0 for a time with no date.
    """
    values = _stamps(cells.data, cells.starts, cells.stops)
    if (odd := np.isnan(values) & ~cells.empty).any():
        texts = cells[odd].texts()
        known = {text: _parsed_stamp(text) for text in set(texts)}
        values[odd] = [known[text] for text in texts]
    return values


def seconds_since_1970(values: np.ndarray, day_first: bool) -> np.ndarray:
    """From `stamps`, with NaN for a date that does not exist."""
    seconds = np.empty(len(values))
    for at in range(0, len(values), 1 << 20):
        part = values[at : at + (1 << 20)]
        packed = (np.nan_to_num(part) // DAY).astype(np.int64)
        year, month, day = packed >> 10, packed >> 5 & 31, packed & 31
        month, day = (day, month) if day_first else (month, day)
        months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
        dates = months.astype("datetime64[D]") + (day - 1)
        real = (month >= 1) & (month <= 12) & (dates.astype("datetime64[M]") == months)
        seconds[at : at + len(part)] = np.where(real, dates.astype(np.int64) * DAY + part % DAY, np.nan)
    return seconds


def leaves_order_open(text: str) -> bool:
    """Whether a date could start with its day or with its month."""
    return bool(re.match(rf"{_WEEKDAY}\d\d?[-/.]\d", text, re.I))


def _parsed_stamp(text: str) -> float:
    """The day and the clock are parsed apart, since each comes again far more often than the two together."""
    try:
        if match := DATE.fullmatch(text):
            day = _day_in_digits(match["digits"]) if match["digits"] else _day_in_words(match["words"])
            return day + _seconds_into_day(match["clock"] or "")
        # With no date, 09:00-10:00 is a span and not a time with its zone.
        return _seconds_into_day(text) if TIME_OF_DAY.fullmatch(text) and "-" not in text else math.nan
    except (ValueError, OverflowError):
        return math.nan


@lru_cache(maxsize=4096)
def _day_in_digits(text: str) -> float:
    cells = Cells.of([text])
    return float(_stamps(cells.data, cells.starts, cells.stops)[0])


@lru_cache(maxsize=4096)
def _day_in_words(text: str) -> float:
    if not any(map(parser.parserinfo().month, re.findall("[A-Za-z]+", text))):
        return math.nan
    return _day_in_digits(parser.parse(text).date().isoformat())


@lru_cache(maxsize=100_000)
def _seconds_into_day(clock: str) -> float:
    """By the local clock, whatever zone follows."""
    clock = _DOTTED_CLOCK.sub(lambda match: match[0].replace(".", ":"), " ".join(clock.split()))
    if len(re.findall(r"(?<![-+\d:])\d+:[\d:]+", clock)) > 1:  # The parser would keep only the last time.
        return math.nan
    time = parser.parse(f"2000-01-01 {clock.removesuffix(' Uhr')}", ignoretz=True)
    return time.hour * 3600 + time.minute * 60 + time.second + time.microsecond / 1e6


@inlined
def _digits(data: np.ndarray, at: int, stop: int) -> tuple[float, int]:
    """The number that starts here, and the place after it."""
    value = 0.0
    while at < stop and ZERO <= data[at] <= NINE:
        value, at = value * 10 + (data[at] - ZERO), at + 1
    return value, at


@inlined
def _is_offset(data: np.ndarray, at: int, stop: int) -> bool:
    """Whether all that is left is Z, +01, +0100 or +01:00."""
    if data[at] != _PLUS and data[at] != _DASH:
        return data[at] == _Z and at + 1 == stop
    end = _digits(data, at + 1, stop)[1]
    if end == at + 3 and stop == at + 6 and data[end] == _COLON:
        return _digits(data, end + 1, stop)[1] == stop
    return end == stop and (end == at + 3 or end == at + 5)


@kernel
def _clock(data: np.ndarray, start: int, stop: int, dated: bool) -> float:
    """The seconds in h:mm or h:mm:ss.f, with AM, PM or an offset. NaN if anything else is left."""
    hours, colon = _digits(data, start, stop)
    if colon in (start, stop) or data[colon] != _COLON:
        return np.nan
    minutes, at = _digits(data, colon + 1, stop)
    if at == colon + 1:
        return np.nan
    seconds = 0.0
    if at < stop and data[at] == _COLON:
        seconds, at = _digits(data, at + 1, stop)
        if at < stop and data[at] == POINT:
            fraction, end = _digits(data, at + 1, stop)
            seconds, at = seconds + fraction / 10.0 ** (end - at - 1), end
    if at < stop and data[at] == SPACE:
        at += 1
    if at + 2 == stop and data[at + 1] | _LOWER_CASE == _M and data[at] | _LOWER_CASE in (_A, _P):
        hours = hours % 12 + (12 if data[at] | _LOWER_CASE == _P else 0)
    elif at < stop and not (dated and _is_offset(data, at, stop)):
        return np.nan
    return hours * 3600 + minutes * 60 + seconds if hours <= 24 and minutes < 60 and seconds < 61 else np.nan


@inlined
def _parts_a_date(data: np.ndarray, at: int, stop: int) -> bool:
    return at + 1 < stop and data[at] in (_DASH, _SLASH, POINT)


@kernel
def _stamps(data: np.ndarray, starts: np.ndarray, stops: np.ndarray) -> np.ndarray:
    """The commonest layouts, where they fill the cell: a date in digits, a clock, or both."""
    values = np.full(len(starts), np.nan)
    for cell in range(len(starts)):
        start, stop = starts[cell], stops[cell]
        year, at = _digits(data, start, stop)
        if at == start or not _parts_a_date(data, at, stop):
            values[cell] = _clock(data, start, stop, False)
            continue
        first, at = _digits(data, at + 1, stop)
        if not _parts_a_date(data, at, stop):
            continue
        second, at = _digits(data, at + 1, stop)
        if year < 100:  # The year comes last.
            year, first, second = second + 2000 if second < 100 else second, year, first
        if year >= 3000 or max(first, second) >= 32:
            continue
        day = ((year * 32 + first) * 32 + second) * DAY
        if at == stop:
            values[cell] = day
        elif data[at] == SPACE or data[at] == _T:
            values[cell] = day + _clock(data, at + 1, stop, True)
    return values
