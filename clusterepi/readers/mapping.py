"""The role of each column, in the words of the page, and the options that pin those roles."""

from collections.abc import Sequence
from typing import Literal, Self

from pydantic import BaseModel

from clusterepi.errors import InputError
from clusterepi.readers.options import START_TO_END, column_option, keyword_option, quoted
from clusterepi.wording import in_words

ColumnRole = Literal[
    "person",
    "other person",
    "weight",
    "time",
    "start",
    "end",
    "place",
    "kind of place",
    "met",
    "attribute",
    "unused",
]
PairWeight = Literal["count", "length", "none"]
Pins = dict[str, str | bool]

# Every option that a mapping may set. A new mapping replaces all of them.
PINNED_OPTIONS = (
    "layout",
    "header",
    "source",
    "target",
    "person",
    "places",
    "weight",
    "time",
    "setting",
    "met",
    "attribute_columns",
)


class MappedColumn(BaseModel, frozen=True):
    name: str  # Empty where the file gives none.
    role: ColumnRole = "unused"
    within: tuple[int, ...] = ()  # Indices from 0. Room 1 of one building is not room 1 of the next.


class ColumnMapping(BaseModel, frozen=True):
    """With an other person, each row is a contact. Without one, the table is a roster."""

    columns: list[MappedColumn]
    header: bool | None = None  # None where the format settles it.
    pair_weight: PairWeight | None = None  # If no column is the weight. None lets the times decide.

    @property
    def is_roster(self) -> bool:
        return not self.having("other person")

    def having(self, *roles: ColumnRole) -> list[int]:
        return [at for at, column in enumerate(self.columns) if column.role in roles]

    def without_times(self) -> Self:
        times = self.having("time", "start", "end")
        columns = [
            MappedColumn(name=each.name) if at in times else each for at, each in enumerate(self.columns)
        ]
        return self.model_copy(update={"columns": columns, "pair_weight": self.pair_weight or "count"})

    def options(self) -> Pins:
        """Options that leave nothing about the columns to be detected."""
        pins: Pins = {} if self.header is None else {"header": self.header}
        pins |= self._of_a_roster() if self.is_roster else self._of_contacts()
        return pins | {
            "weight": self._weight(),
            "time": self._time(),
            "attribute_columns": self._each(self.having("attribute")),
        }

    def in_words(self) -> str:
        """Such as "column 1 ('pupil') as the person and column 2 ('class') as a place"."""
        phrases = []
        for at, column in enumerate(self.columns):
            if phrase := _PHRASES.get(column.role):
                outer = [f" within {self._title(each)}" for each in column.within]
                phrases.append(f"{self._title(at)}{''.join(outer)} as {phrase}")
        if len(phrases) > _MOST_PHRASES:
            phrases[_MOST_PHRASES:] = ["so on"]
        return in_words(phrases)

    def _of_contacts(self) -> Pins:
        if not self.having("person"):
            raise InputError("Choose the column of the first person too.")
        return {
            "source": self._id("person"),
            "target": self._id("other person"),
            "setting": self._single("place", "kind of place"),
            "met": self._single("met"),
        }

    def _of_a_roster(self) -> Pins:
        if not self.having("place", "time", "start"):
            raise InputError("Choose a column for the other person of each contact, or one for a place.")
        if self.having("met"):
            raise InputError("Whether two people met needs a column for the other person.")
        places = [self._joined([*self.columns[at].within, at]) for at in self.having("place")]
        pins: Pins = {"layout": "roster", "person": self._id("person")}
        pins["places"] = ", ".join(places) or self._word("none")
        if self.having("kind of place"):  # Otherwise each place is a setting of its own name.
            pins["setting"] = self._single("kind of place")
        return pins

    def _weight(self) -> str:
        if self.having("weight"):
            return self._single("weight")
        if self.pair_weight is not None:
            return START_TO_END if self.pair_weight == "length" else self._word(self.pair_weight)
        if self.having("end"):
            return START_TO_END
        return self._word("count" if self.having("time", "start") else "none")

    def _time(self) -> str:
        """A column that is just "time", such as the day, belongs to both the start and the end."""
        shared, start, end = (self.having(role) for role in ("time", "start", "end"))
        if not end:
            return self._joined(shared + start)
        if start:
            return f"{self._joined(shared + start)}, {self._joined(shared + end)}"
        if not shared:
            raise InputError("An end needs a start. Choose its column.")
        return f"{self._joined(shared)}, {self._joined(end)}"

    def _id(self, role: ColumnRole) -> str:
        return self._joined([part for at in self.having(role) for part in (*self.columns[at].within, at)])

    def _single(self, *roles: ColumnRole) -> str:
        found = self.having(*roles)
        if len(found) > 1:
            titles = in_words([self._title(at) for at in found])
            raise InputError(f"Only one column can be {_PHRASES[roles[0]]}, not {titles}.")
        return self._joined(found)

    def _each(self, indices: Sequence[int]) -> str:
        return column_option(self._names, indices, ", ") or self._word("none")

    def _joined(self, indices: Sequence[int]) -> str:
        return column_option(self._names, indices, "+") or self._word("none")

    def _word(self, word: str) -> str:
        return keyword_option(word, self._names)

    def _title(self, at: int) -> str:
        name = self.columns[at].name
        return f"column {at + 1} ({quoted(name)})" if name else f"column {at + 1}"

    @property
    def _names(self) -> list[str]:
        return [column.name for column in self.columns]


_MOST_PHRASES = 8
_PHRASES = {
    "person": "the person",
    "other person": "the other person",
    "weight": "the weight",
    "time": "the time",
    "start": "the start",
    "end": "the end",
    "place": "a place",
    "kind of place": "the kind of place",
    "met": "whether they met",
}


def as_arguments(pins: Pins) -> str:
    """As a program would write them."""
    return ", ".join(f"{name}={value!r}" for name, value in pins.items())
