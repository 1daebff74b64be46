"""A linelist: who fell ill, and on which day."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from clusterepi.errors import FieldError, InputError
from clusterepi.network.attributes import group_name
from clusterepi.network.graph import Network
from clusterepi.network.timeline import DAY
from clusterepi.readers.account import Remarks
from clusterepi.readers.building.timing import TimeReader
from clusterepi.readers.formats.numbers import is_missing, number
from clusterepi.readers.formats.table import Table
from clusterepi.readers.formats.vocabulary import names_person, words
from clusterepi.readers.interpreting.clock import given_clock
from clusterepi.readers.interpreting.columns import Columns
from clusterepi.readers.options import ReadOptions, listed, pick, quoted
from clusterepi.readers.reading import Data, plain_table
from clusterepi.wording import in_words

LONGEST_DAYS = 3650
_ONSET_WORDS = {"onset", "symptom", "symptoms", "ill", "illness", "prodrome"}
_NAMED = 8
_EPOCH = pd.Timestamp("1970-01-01")


@dataclass(frozen=True)
class Linelist:
    """Days count from the first onset."""

    onset_days: np.ndarray  # For each person of the network. NaN if they are not listed.
    first_day: float  # In the list's own numbers, or since 1970.
    dated: bool
    notes: list[str] = field(default_factory=list)  # On what was guessed, or left aside.

    @property
    def cases(self) -> int:
        return int(np.isfinite(self.onset_days).sum())

    def labels(self, days: Any) -> Any:
        """Days as the list writes them."""
        own = np.asarray(days, int) + int(self.first_day)
        return np.datetime_as_string(own.astype("datetime64[D]")) if self.dated else own

    def day_of(self, given: Any) -> int:
        """The day that a date or a number names."""
        is_number = not math.isnan(value := number(str(given)))
        if is_number == self.dated:
            example = self.labels(0)
            raise FieldError(f"Write now as the onsets are written, such as {example}.", "now")
        if self.dated:
            try:
                date = pd.to_datetime(str(given), format="ISO8601").tz_localize(None)
            except ValueError:
                raise FieldError(
                    f"Write now as year, month and day, such as {self.labels(0)}.", "now"
                ) from None
            value = (date - _EPOCH) / pd.Timedelta(days=1)
        return math.ceil(value - self.first_day)


def read_linelist(
    cases: Data | Mapping[Any, Any] | pd.Series,
    network: Network,
    id: str | None = None,
    onset: str | None = None,
) -> Linelist:
    """`id` and `onset` name the columns. Left out, they are found from the content."""
    if isinstance(cases, Mapping | pd.Series):
        pairs = [(group_name(person), "" if pd.isna(day) else str(day)) for person, day in cases.items()]
        cases, id, onset = pd.DataFrame(pairs, columns=["id", "onset"]), "id", "onset"
    table = plain_table(cases)
    if not table.sample or len(table.names) < 2:
        raise InputError("A linelist needs a row for each case, with an id and a date or day of onset.")
    columns, notes = Columns(table), list[str]()
    places = {str(person): place for place, person in enumerate(network.ids.tolist())}
    id_at = _id_column(columns, places, notes) if id is None else pick(id, table.names, "cases_id")
    onset_at = (
        _onset_column(columns, id_at, notes) if onset is None else pick(onset, table.names, "cases_onset")
    )

    ids, days, dated = _read_rows(table, columns, id_at, onset_at, notes)
    people = _people_named(ids, places)
    if np.ptp(days) > LONGEST_DAYS:
        first, last = ids[days.argmin()], ids[days.argmax()]
        raise InputError(
            f"The onsets of {quoted(first)} and {quoted(last)} are over ten years apart. Check them."
        )
    onset_days = np.full(network.n, np.nan)
    onset_days[people] = days - days.min()
    return Linelist(onset_days, float(days.min()), dated, notes)


def some_of(names: Any) -> str:
    """
    >>> some_of(["Ann", "Bo"])
    "'Ann' and 'Bo'"
    """
    shown = [quoted(str(name)) for name in names[:_NAMED]]
    return in_words(shown if len(names) <= _NAMED else [*shown, f"{len(names) - _NAMED:,} more"])


def _id_column(columns: Columns, places: Mapping[str, int], notes: list[str]) -> int:
    """Of the columns named for a person, or else of all, the one that holds most of the network's ids."""
    named = [at for at in columns.examined if names_person(columns.names[at])]
    known = {at: len(places.keys() & columns.profile(at).tally.keys()) for at in named or columns.examined}
    best = max(known, key=known.__getitem__)
    if list(known.values()).count(known[best]) > 1 and known[best]:
        notes.append(f"It is a guess that the ids are in {columns.title(best)}. Set cases_id if not.")
    return best


def _onset_column(columns: Columns, id_at: int, notes: list[str]) -> int:
    others = [at for at in columns.examined if at != id_at]
    dates = [at for at in others if columns.profile(at).dates]
    days = [at for at in others if columns.profile(at).numeric]
    named = [at for at in dates + days if _ONSET_WORDS.intersection(words(columns.names[at]))]
    found = named or dates or days
    if not found or (len(found) > 1 and not named):
        raise FieldError(
            f"It is unclear which column holds the onsets. Choose from {listed(columns.table.names)}.",
            "cases_onset",
        )
    if len(found) > 1 or (not named and len(others) > 1):
        notes.append(
            f"It is a guess that the onsets are in {columns.title(found[0])}. Set cases_onset if not."
        )
    return found[0]


def _read_rows(
    table: Table, columns: Columns, id_at: int, onset_at: int, notes: list[str]
) -> tuple[list[str], np.ndarray, bool]:
    """The cases' ids, their whole days, and whether those are dates."""
    clock = given_clock(columns, onset_at + 1)
    assert clock is not None
    reader = TimeReader(table, clock, ReadOptions(time_unit="days"))
    ids, undated = list[str](), list[str]()
    for rows in table.batches():
        blank = np.array([is_missing(text) for text in rows.column(onset_at).texts()], bool)
        undated += rows[blank].column(id_at).texts()
        ids += rows[~blank].column(id_at).texts()
        reader.add(rows[~blank])
    if (times := reader.times(Remarks())) is None:
        raise InputError(reader.problem or "No row of the linelist has an onset.")
    notes += [note for note in table.notes if note.startswith("Dates were read")]
    if undated:
        notes.append(f"With no onset, these are taken as not having fallen ill: {some_of(undated)}.")
    return ids, np.floor(times.starts / DAY), times.dated


def _people_named(ids: list[str], places: Mapping[str, int]) -> np.ndarray:
    ids = [text if text in places else text.removesuffix(".0") for text in ids]
    if unknown := [text for text in ids if text not in places]:
        raise InputError(
            f"The network has nobody with the ids {some_of(unknown)}."
            f" Its ids look like {some_of(list(places)[:3])}."
        )
    if twice := [text for text, count in pd.Series(ids).value_counts().items() if count > 1]:
        raise InputError(
            f"The linelist has more than one row for {some_of(twice)}. Keep each one's first onset."
        )
    return np.array([places[text] for text in ids])
