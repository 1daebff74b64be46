"""What the user may say about a file."""

import codecs
from typing import Any, Literal

from pydantic import BaseModel, PositiveInt, ValidationError, field_validator

from clusterepi.errors import InputError
from clusterepi.network.contacts import Merge


class AmbiguousColumns(InputError):
    """The file can be read in several ways. The message names the option that settles it."""


class ReadOptions(BaseModel, frozen=True, extra="forbid"):
    """How to read a file. What is left unset is detected.

    A column is given by its name, or by its number counting from 1. Text is tried as a name first.
    """

    source: int | str | None = None
    target: int | str | None = None
    weight: int | str | None = None  # Also "none", or "count" for records per pair.
    setting: int | str | None = None  # Also "none".
    header: bool | None = None
    merge: Merge = "auto"
    sheet: int | str | None = None  # A workbook's sheet, or an archive's member.
    filter: str | None = None  # Such as "distance < 10".
    population: PositiveInt | None = None
    encoding: str | None = None
    layout: Literal["edges", "matrix", "lists"] | None = None
    delimiter: Literal["comma", "semicolon", "tab", "space", "pipe"] | None = None
    decimal: Literal["point", "comma"] | None = None

    @field_validator("*", mode="before")
    @classmethod
    def _blank_is_unset(cls, value: Any, info: Any) -> Any:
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

    @classmethod
    def checked(cls, **given: Any) -> "ReadOptions":
        """The options, or an InputError that names the first bad one."""
        try:
            return cls(**given)
        except ValidationError as error:
            problem = error.errors()[0]
            raise InputError(f"The option {problem['loc'][0]}: {problem['msg']}.") from None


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
