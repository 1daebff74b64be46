"""Dates, times of day and lengths of time, as people write them."""

import math
import re

import numpy as np

from clusterepi.kernels.compiled import kernel
from clusterepi.network.timeline import DAY
from clusterepi.readers.formats.cells import NINE, POINT, ZERO, Cells
from clusterepi.readers.units import UNITS

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_NAMED_MONTH = re.compile(r"(?:(\d\d?)[- ]([a-z]{3,9})|([a-z]{3,9}) (\d\d?),?)[- ](\d{4}|\d\d)(.*)")
_AMOUNT = r"(\d{1,12}(?:[.,]\d+)?) ?([a-z]+)\.?"
_CLOCK = re.compile(r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_COLON, _A, _P, _M = b":apm"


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
        spelled = Cells.of(map(_as_iso, cells[odd].texts()))
        values[odd] = _stamps(spelled.data, spelled.starts, spelled.stops)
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


def _as_iso(text: str) -> str:
    if not (match := _NAMED_MONTH.fullmatch(text.lower())) or (match[2] or match[3])[:3] not in _MONTHS:
        return ""
    month = _MONTHS.index((match[2] or match[3])[:3]) + 1
    return f"{match[5].rjust(3, '0').rjust(4, '2')}-{month}-{match[1] or match[4]}{match[6]}"


@kernel
def _stamps(data: np.ndarray, starts: np.ndarray, stops: np.ndarray) -> np.ndarray:
    values, fields = np.full(len(starts), np.nan), np.zeros(6)
    for cell in range(len(starts)):
        at, stop, count, dated = starts[cell], stops[cell], 0, True
        fields[:] = 0
        while at < stop and ZERO <= data[at] <= NINE and count < 6:
            value = 0.0
            while at < stop and ZERO <= data[at] <= NINE:
                value, at = value * 10 + (data[at] - ZERO), at + 1
            after = data[at] if at < stop else 0
            if not count and after == _COLON:
                count, dated = 3, False
            if count == 5 and after == POINT:
                scale, at = 1.0, at + 1
                while at < stop and ZERO <= data[at] <= NINE:
                    scale /= 10
                    value, at = value + scale * (data[at] - ZERO), at + 1
            fields[count] = value
            count += 1
            if count > 3 and after != _COLON:  # What follows is a zone, and the local clock is wanted.
                break
            at += 1
        if count >= 4 and data[stop - 1] | 32 == _M and data[stop - 2] | 32 in (_A, _P):
            fields[3] = fields[3] % 12 + 12 * (data[stop - 2] | 32 == _P)
        year, first, second = fields[0], fields[1], fields[2]
        if dated and year < 100:
            year, first, second = second + 2000 * (second < 100), year, first
        if count >= 3 and year < 3000 and max(first, second) < 32 and fields[3] <= 24 and fields[4] < 60:
            clock = fields[3] * 3600 + fields[4] * 60 + fields[5]
            values[cell] = ((year * 32 + first) * 32 + second) * DAY + clock
    return values
