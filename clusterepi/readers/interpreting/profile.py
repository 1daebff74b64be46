"""What the values of columns without a telling name look like."""

import re
from collections import Counter
from functools import cached_property
from typing import Literal

import numpy as np

from clusterepi.readers.formats.cells import Cells
from clusterepi.readers.formats.numbers import is_missing, is_number, numbers
from clusterepi.readers.formats.table import SAMPLE_ROWS
from clusterepi.readers.formats.times import DATE, TIME_OF_DAY, length_of_time

YES = frozenset({"yes", "y", "true", "t", "1", "1.0", "x", "✓", "ja", "j", "oui", "si", "sí", "wahr", "vrai"})
NO = frozenset({"no", "n", "false", "f", "0", "0.0", "nein", "non", "falsch", "faux"})
_SEXES = {"m", "f", "male", "female", "man", "woman", "w", "boy", "girl"}


class Profile:
    """One column of a sample."""

    def __init__(self, texts: list[str]) -> None:
        self.texts = texts
        self.tally = Counter({text: count for text, count in Counter(texts).items() if not is_missing(text)})
        total = self.tally.total()
        self.numeric = total > 0 and 2 * sum(n for text, n in self.tally.items() if is_number(text)) >= total
        self.dates = total > 0 and all(
            DATE.fullmatch(text) or TIME_OF_DAY.fullmatch(text) for text in self.tally
        )

    @cached_property
    def values(self) -> np.ndarray:
        values = numbers(Cells.of(self.texts)) if self.numeric else np.empty(0)
        return values[np.isfinite(values)]

    @property
    def unique(self) -> bool:
        """Whether no value comes twice, but for a few slips."""
        return len(self.tally) > 1 and len(self.tally) >= 0.97 * self.tally.total() >= 0.8 * len(self.texts)

    @cached_property
    def _few_words(self) -> set[str]:
        return {text.lower() for text in self.tally} if len(self.tally) <= 8 else set()

    @property
    def yes_no(self) -> bool:
        return bool(self._few_words - {"f", "x"}) and self._few_words <= YES | NO

    @property
    def sexes(self) -> bool:
        known = self._few_words & _SEXES
        return len(known) > 1 and self._few_words - known <= {"unknown", "u", "other", "x", "d"}

    @cached_property
    def lengths(self) -> Literal["clock", "short clock", "words"] | None:
        """How the column spells lengths of time, if it does: 0:01:30, 1:30 or 90 s."""
        texts = [text for text in self.tally if not is_number(text)][:500]
        spelled = [text for text in texts if not np.isnan(length_of_time(text))]
        if not spelled or sum(map(self.tally.__getitem__, spelled)) < 0.8 * sum(
            map(self.tally.__getitem__, texts)
        ):
            return None
        if all(re.fullmatch(r"\d+:\d\d:[\d.]+", text) for text in spelled):
            return "clock"
        return "short clock" if all(re.fullmatch(r"\d+:\d\d", text) for text in spelled) else "words"

    @property
    def metres(self) -> bool:
        """Whether the values could be distances such as "2 m"."""
        return any(re.fullmatch(r"[\d.,]+ ?[mhds]", text) for text in self.tally)

    @property
    def fractional(self) -> bool:
        return bool(np.any(self.values % 1))

    @property
    def could_be_people(self) -> bool:
        return bool(self.tally) and not self.dates and not self.fractional

    @property
    def bracketed(self) -> bool:
        """Whether most cells open a bracket that they do not close."""
        opened = (
            count
            for text, count in self.tally.items()
            if text.count("(") + text.count("[") > text.count(")") + text.count("]")
        )
        return sum(opened) > len(self.texts) / 2

    @property
    def rising(self) -> bool:
        """Sorted, but for the few steps back where files were joined."""
        steps = np.diff(self.values)
        return bool(np.any(steps > 0) and np.sum(steps < 0) <= np.sum(steps > 0) // 50)

    @property
    def regular(self) -> bool:
        """Whether there is one row for each day, or for each equal step."""
        days = self.dates and not any(":" in text for text in self.tally)
        return len(self.texts) > 5 and self.unique and (days or len(set(np.diff(self.values))) == 1)

    @property
    def counts_rows(self) -> bool:
        return len(self.values) > 2 and self.values[0] in (0, 1) and bool(np.all(np.diff(self.values) == 1))

    @property
    def is_clock(self) -> bool:
        """Dates, or seconds (or finer) since 1970."""
        return self.dates or (
            len(self.values) > 0 and self.values.min() > 3e8 and np.ptp(self.values) < self.values.min() * 4
        )

    @property
    def ticks(self) -> bool:
        """Whole multiples of a step such as 20 seconds."""
        steps = np.diff(np.unique(self.values))
        return (
            len(steps) > 1
            and not self.fractional
            and steps.max() < 2**53
            and np.gcd.reduce(steps.astype(np.int64)) >= 5
        )


def likeness(one: Profile, other: Profile) -> float:
    """From 0 to 1, how far two columns seem to draw on the same ids."""
    shared = len(one.tally.keys() & other.tally.keys())
    overlap = shared / max(len(one.tally) + len(other.tally) - shared, 1)
    if min(len(np.unique(one.values)), len(np.unique(other.values))) < 200:
        return overlap
    # A sample of a large network repeats few ids, but their ranges agree.
    lows, highs = zip(*(np.quantile(side.values, [0.01, 0.99]) for side in (one, other)), strict=True)
    return max(overlap, (min(highs) - max(lows)) / max(max(highs) - min(lows), 1))


def overlap(one: Profile, other: Profile) -> float:
    """The share of the values in the column with fewer that the other has too."""
    return len(one.tally.keys() & other.tally.keys()) / max(min(len(one.tally), len(other.tally)), 1)


def numbered_within(groups: list[str], ids: list[str]) -> bool:
    """Whether ids start again from 1 in most groups."""
    starting = {group for group, id in zip(groups, ids, strict=True) if id in ("1", "01", "001", "1.0")}
    return len(starting) >= max(2, 0.6 * len(set(groups) - {""}))


def equal_rows(one: Profile, other: Profile) -> int:
    return sum(a == b for a, b in zip(one.texts, other.texts, strict=True))


def never_equal(one: Profile, other: Profile) -> bool:
    """Whether two columns differ in every row although chance would often make them agree."""
    by_chance = sum(count * other.tally[text] for text, count in one.tally.items()) / len(one.texts)
    return by_chance >= 6 and not equal_rows(one, other)


def repeated_share(one: Profile, other: Profile) -> float:
    return 1 - len(set(zip(one.texts, other.texts, strict=True))) / max(len(one.texts), 1)


def joins_people(a: Profile, between: Profile, b: Profile, last: bool) -> bool:
    """Whether three columns read like "Ann -> Bo" or "Ann met Bo". `last` says that no ids could follow."""
    kinds = between.tally.keys()
    if between.numeric or between.dates or kinds & (a.tally.keys() | b.tally.keys()):
        return False
    if not any(char.isalnum() for kind in kinds for char in kind):
        return True
    # Numbers overlap by chance, as a person's id and their hours on a ward do.
    return last and likeness(a, b) > 0.1 and (len(kinds) == 1 or not b.numeric)


def first_is_no_person(a: Profile, b: Profile, c: Profile) -> bool | None:
    """Whether three columns are `t i j` rather than `i j w`. None if they could be either."""
    if not c.could_be_people or b.numeric != c.numeric:
        return not a.could_be_people and c.could_be_people
    if not a.could_be_people or (a.is_clock and not b.is_clock):
        return True
    if a.numeric != b.numeric:
        return True if a.numeric else None
    front, back = likeness(a, b), likeness(b, c)
    if not a.numeric:
        return front == 0 and back > 0.2
    if not (len(a.values) and len(b.values) and len(c.values)):
        return False
    ids = np.concatenate([b.values, c.values])
    beyond = np.mean((a.values < ids.min()) | (a.values > ids.max()))
    if a.ticks and not b.ticks and (back > front or (a.rising and not front)):
        return True
    # Two groups with ids of their own, and a small weight, look alike but for these false self-loops.
    apart = True if equal_rows(b, c) <= len(a.texts) / 1000 else None
    if a.values.min() > ids.max() and not front and back > 0:
        return apart
    if never_equal(a, b) or back < 0.3:
        return None if a.rising and not front and beyond == 1 and back > 0 and len(a.texts) > 5 else False
    if a.rising and never_equal(b, c) and repeated_share(b, c) > 0.1:
        return True
    if len(a.texts) >= 12 and len(a.tally) > 1 and beyond > 0.5 and back > 2 * front:
        return apart
    if len(a.tally) == 1:  # One person's contacts.
        return False
    if not a.rising:
        return None if len(a.texts) >= 12 and never_equal(b, c) and back > front else False
    loops = equal_rows(a, b) > len(a.texts) / 10 and not equal_rows(b, c)
    doubtful = len(a.texts) >= 12 and (
        repeated_share(a, b) > 0.1 or back > front + 0.3 or (a.counts_rows and front < 0.8)
    )
    return None if (loops and back >= 0.5) or doubtful else False


def is_time_of_pairs(one: Profile, other: Profile, column: Profile) -> bool | None:
    """Whether the numbers beside the pairs are times rather than weights. None if they could be either."""
    if column.is_clock:
        return True
    values = column.values
    if len(values) < 12 or len(values) != len(column.texts):
        return False
    repeats = repeated_share(one, other)
    if len(column.tally) < 8:  # A few days in order, or the first day alone if the file goes on.
        days = column.rising or (len(column.tally) == 1 and len(values) == SAMPLE_ROWS)
        return None if days and len(values) >= 50 and repeats > 0.1 and not column.fractional else False
    if column.rising and not column.counts_rows and repeats > 0.1:
        return True
    last: dict[tuple[str, str], float] = {}
    later = []
    for a, b, value in zip(one.texts, other.texts, values.tolist(), strict=True):
        if (a, b) in last:
            later.append(value > last[a, b])
        last[a, b] = value
    if len(later) >= 20 and all(later) and not column.counts_rows:
        return True
    years = not column.fractional and values.min() >= 1900 and values.max() <= 2100
    # Durations crowd at the short end. Times, even out of order, fill their range.
    even = repeats > 0.3 and len(column.tally) > 50 and np.median(values) - values.min() > np.ptp(values) / 5
    return None if years or ((column.rising or even) and not column.fractional) else False
