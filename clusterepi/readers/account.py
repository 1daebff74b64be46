"""What was read, in a form that can be stored and shown."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from pydantic import BaseModel

from clusterepi.network.graph import Network
from clusterepi.readers.mapping import ColumnMapping, Pins
from clusterepi.readers.questions import Choice, Kind

Role = Literal[
    "source",
    "target",
    "weight",
    "setting",
    "time",
    "attribute",
    "met",
    "person",
    "place",
    "row number",
    "ignored",
]


class Column(BaseModel, frozen=True):
    number: int  # From 1.
    name: str  # Empty where the file gives none.
    role: Role

    @property
    def title(self) -> str:
        return self.name or f"column {self.number}"


class Description(BaseModel, frozen=True):
    """How a file is laid out."""

    version: Literal[1] = 1
    format: str
    compression: str | None
    encoding: str | None
    delimiter: str | None
    header: bool
    sheets: list[str]  # A workbook's sheets, or an archive's members.
    sheet: str | None
    columns: list[Column]
    weight: str | None  # In words: a column's title or "records per pair". None if unweighted.
    notes: list[str]  # Decisions that could surprise.
    doubts: list[str] = []  # Signs that the network is not the one meant. They go wherever a result does.
    kind: Kind = "contacts"
    mapping: ColumnMapping | None = None  # None for a matrix or lists, whose columns have no roles.
    pins: Pins = {}  # Options that give this reading again, with nothing left to detect.
    guess: str | None = None  # The one of the doubts which says that the roles are a guess.


class Preview(Description, frozen=True):
    rows: list[list[str]]
    question: str | None  # What the user must settle before the file can be read.
    choices: list[Choice] = []


class Account(Description, frozen=True):
    """Every row is used, merged or dropped: rows = used + merged + sum(dropped.values())."""

    people: int
    isolated: int
    contacts: int
    timed: bool
    merge: Literal["sum", "mean", "max"] | None  # How the weights of a pair were joined, if any were.
    rows: int
    used: int
    merged: int
    dropped: dict[str, int]  # By reason.
    skipped: dict[str, int]  # Lines that are no rows of data, by kind.
    attributes: list[str] = []
    group: str | None = None
    changes: list[str] = []  # How earlier releases read this file differently.
    needs_time_unit: bool = False  # Times were found, and would be kept if `time_unit` were set.

    def summary(self) -> str:
        """The account in one line."""
        people = "1 person" if self.people == 1 else f"{self.people:,} people"
        rows = counted(self.rows, "timed record" if self.timed else "row")
        rows = f"a roster of {rows}" if self.kind == "roster" else rows
        weight = f"weight = {self.weight}" if self.weight else "unweighted"
        return f"{people}, {counted(self.contacts, 'contact')} from {rows}; {weight}"


@dataclass
class Remarks:
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    changes: set[str] = field(default_factory=set)  # Where earlier releases differ, as named in changes.py.


class Reading(NamedTuple):
    network: Network
    account: Account


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
