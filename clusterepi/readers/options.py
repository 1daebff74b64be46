"""What the user may say about a file."""

import codecs
import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, Literal

from pydantic import BaseModel, PositiveInt, ValidationError, field_validator

from clusterepi.errors import InputError
from clusterepi.network.contacts import Merge
from clusterepi.readers.units import unit_seconds

START_TO_END = "start to end"
Keyword = Literal["none", "count", "length"]
# The longer spellings serve where a column is named "none" or "count".
_KEYWORDS: dict[str, Keyword] = {
    "none": "none",
    "no column": "none",
    "count": "count",
    "records per pair": "count",
    START_TO_END: "length",
}


class ReadOptions(BaseModel, frozen=True, extra="forbid"):
    """How to read a file. What is left unset is detected.

    A column is given by its name, or by its number counting from 1. Text is tried as a name first.
    """

    source: int | str | None = None  # Also "household+member", for an id that spans columns.
    target: int | str | None = None
    weight: int | str | None = None  # Also "none", "count" for records per pair, or "start to end".
    setting: int | str | None = None  # Also "none".
    header: bool | None = None
    merge: Merge = "auto"
    sheet: int | str | None = None  # A workbook's sheet, or an archive's member. Also "all", or "1+2".
    filter: str | None = None  # Such as "distance < 10".
    population: PositiveInt | None = None
    encoding: str | None = None
    layout: Literal["edges", "matrix", "lists", "roster"] | None = None
    delimiter: Literal["comma", "semicolon", "tab", "space", "pipe"] | None = None
    decimal: Literal["point", "comma"] | None = None
    nobody: str | None = None  # Codes that stand for no one, such as "unknown, 0". Also "none".
    met: int | str | None = None  # A column of yes and no that says whether the two met. Also "none".

    time: int | str | None = None  # Also "date+hour", "start, end" or "none".
    time_unit: str | None = None  # Of times that are plain numbers: "seconds", "5 min".
    weight_unit: str | None = None  # The time together that a weight of 1 stands for. Also "none".

    group: int | str | None = None  # The attribute that divides people into groups. Also "none".
    bands: str | None = None  # Where to cut it, if it is a number: "18, 65".
    attributes_id: int | str | None = None  # The column of ids in the table of people.
    attributes_sheet: int | str | None = (
        None  # Its sheet or member, in the contacts' file if it has no other.
    )
    keep_listed: bool = True  # Whether people count whom only that table names.

    person: int | str | None = None  # A roster's column of people.
    places: int | str | None = None  # Its columns of groups whose members meet: "household, class".
    meet: int | str | None = None  # How many others each member meets, if not all: 10, or "class: 10".
    between: float | None = None  # The share of all contact weight that joins people who share no group.
    attribute_columns: int | str | None = None  # Those that describe people: "age, role". Also "none".

    @field_validator("*", mode="before")
    @classmethod
    def _blank_is_unset(cls, value: Any, info: Any) -> Any:
        if info.field_name in ("nobody", "bands", "places", "attribute_columns") and isinstance(
            value, list | tuple
        ):
            value = ", ".join(map(str, value))
        elif info.field_name in ("nobody", "bands") and isinstance(value, int | float):
            value = str(value)
        value = value.strip() if isinstance(value, str) else value
        return cls.model_fields[info.field_name].default if value is None or value == "" else value

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            if name and codecs.lookup(name):
                "a".encode(name)  # Refuses codecs that are not for text.
        except (LookupError, ValueError):
            raise ValueError(f"{name!r} is unknown; try utf-8, utf-16, cp1252 or cp1250") from None
        return name

    @field_validator("time_unit", "weight_unit")
    @classmethod
    def _known_unit(cls, unit: str | None, info: Any) -> str | None:
        if unit and not unit_seconds(unit) and (unit, info.field_name) != ("none", "weight_unit"):
            raise ValueError(f"{unit!r} is no length of time; try seconds, minutes, hours, days or 5 min")
        return unit

    @field_validator("between", mode="before")
    @classmethod
    def _a_share(cls, given: Any) -> Any:
        if given is None or given == "":
            return None
        text = str(given).strip()
        try:
            share = round(float(text[:-1]) / 100, 14) if text.endswith("%") else float(text)
        except ValueError:
            share = math.nan
        if not 0 <= share < 1:
            raise ValueError("give a share from 0 to below 1, such as 0.1 or 10%")
        return share

    @field_validator("bands")
    @classmethod
    def _rising_cuts(cls, text: str | None) -> str | None:
        if text:
            _cuts(text)
        return text

    @property
    def cuts(self) -> list[float]:
        return _cuts(self.bands or "")

    @classmethod
    def checked(cls, **given: Any) -> "ReadOptions":
        """The options, or an InputError that names the first bad one."""
        try:
            return cls(**given)
        except ValidationError as error:
            problem = error.errors()[0]
            raise InputError(f"The option {problem['loc'][0]}: {problem['msg']}.") from None


def _cuts(text: str) -> list[float]:
    try:
        cuts = sorted({float(part) for part in re.split(r"[,; ]+", text) if part})
    except ValueError:
        cuts = []
    if not cuts or not all(map(math.isfinite, cuts)):
        raise ValueError("give the numbers at which each new band starts, such as 18, 65")
    return cuts


def pick(choice: int | str, names: list[str], option: str, kind: str = "column") -> int:
    """The index, from 0, of the column, sheet or member that an option names or numbers."""
    if isinstance(choice, str):
        for spelling in (str, str.casefold):
            found = [index for index, name in enumerate(names) if spelling(name) == spelling(choice)]
            if len(found) == 1:
                return found[0]
            if found:
                raise InputError(f"Several {kind}s are named {choice!r}. Set {option} to a number.")
    number = str(choice).lower().removeprefix(kind).strip()
    if number.isdecimal() and len(number) < 10 and 1 <= int(number) <= len(names):
        return int(number) - 1
    raise InputError(
        f"There is no {kind} {choice!r}. "
        f"Set {option} to a name, or a number counting from 1: {listed(names)}."
    )


def listed(names: list[str], most: int = 12) -> str:
    shown = [
        f"{number} ({quoted(name)})" if name else str(number) for number, name in enumerate(names[:most], 1)
    ]
    return ", ".join(shown) + (f", … {len(names)}" if len(names) > most else "")


def quoted(text: str) -> str:
    """Text from a file, cut short to stand in a message."""
    return repr(text if len(text) <= 40 else text[:39] + "…")


def keyword(choice: int | str | None, names: list[str]) -> Keyword | None:
    """What an option says in place of a column, unless a column has that very name."""
    word = str(choice).lower()
    if choice is None or word in map(str.lower, names):
        return None
    return _KEYWORDS.get(word)


def keyword_option(word: str, names: list[str]) -> str:
    """A spelling of the keyword that no column has."""
    return next((spelling for spelling in _KEYWORDS if keyword(spelling, names) == word), word)


def column_option(names: list[str], indices: Sequence[int], mark: str = "+") -> str:
    """What names these columns in an option: their names where those are safe, else their numbers."""
    folded = Counter(name.casefold() for name in names)

    def spelled(at: int) -> str:
        name = names[at]
        if name and name == name.strip() and folded[name.casefold()] == 1 and set(name).isdisjoint("+,:"):
            return name
        return f"column {at + 1}" if str(at + 1) in folded else str(at + 1)

    return mark.join(map(spelled, indices))
