"""What a reading cannot settle by itself."""

from collections.abc import Iterable
from typing import Literal

from pydantic import BaseModel

from clusterepi.errors import InputError

Kind = Literal["contacts", "people", "roster", "diary", "study", "other"]


class Choice(BaseModel, frozen=True):
    """One answer to a question, short enough for a button."""

    label: str
    options: dict[str, str | int | bool] = {}  # To add to those given. For "degrees", the `column`.
    # Read the file again, attach it to a network as its people, take its degrees, or open it as a study.
    action: Literal["read", "attach", "degrees", "study"] = "read"


class Question(InputError):
    """The file can be read in several ways, or is no network. The message names the option to set."""

    def __init__(self, text: str, choices: Iterable[Choice] = (), kind: Kind = "contacts") -> None:
        super().__init__(text)
        self.choices, self.kind = list(choices), kind


class ReadingWarning(UserWarning):
    """A file was read, but something in it suggests that the network may not be the one meant.

    Examples
    --------
    To stop at such a file instead:

    >>> import warnings
    >>> import pandas as pd
    >>> from clusterepi import read_network
    >>> linelist = pd.DataFrame({"case": ["Bo", "Cy", "Di"], "infector": ["Ann", "Ann", "Bo"]})
    >>> with warnings.catch_warnings(action="error", category=ReadingWarning):
    ...     read_network(linelist)  # doctest: +IGNORE_EXCEPTION_DETAIL
    Traceback (most recent call last):
    ReadingWarning: ...
    """


def choice(label: str, **options: str | int | bool) -> Choice:
    return Choice(label=label, options=options)
