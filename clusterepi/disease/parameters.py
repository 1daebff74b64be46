"""The kinds of value that a measure is set by: their limits, and what forms and docstrings say of them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from clusterepi.errors import InputError, check_count, check_number
from clusterepi.network.attributes import group_name


@dataclass(frozen=True)
class Parameter:
    """One argument of `Strategy`, which is also a field of a study and a control of its form."""

    TYPE: ClassVar[str]  # As a docstring writes it.

    name: str
    label: str
    meaning: str
    default: Any = None  # In a `Strategy`, where a measure is off unless it is set.
    proposed: Any = None  # In a study that has chosen the measure, if that differs.
    hint: str | None = None
    needs: str | None = None  # A fact of the network, without which a form hides it.
    only_if: tuple[str, str] | None = None  # The other parameter, and its value, that give this one a use.

    @property
    def study_default(self) -> Any:
        return self.default if self.proposed is None else self.proposed

    def checked(self, value: Any) -> Any:
        raise NotImplementedError


@dataclass(frozen=True)
class Share(Parameter):
    TYPE = "float"

    default: float = 0.0

    def checked(self, value: Any) -> float:
        if not isinstance(value, int | float | np.number) or not 0 <= value <= 1:
            raise InputError(f"{self.name} is a share, so it must lie from 0 to 1, not {value!r}.")
        return value  # type: ignore[return-value]


@dataclass(frozen=True)
class Amount(Parameter):
    TYPE = "float"
    unit: str = "days"

    least: float = 0
    most: float = 1_000_000

    def checked(self, value: Any) -> float:
        check_number(f"{self.name}, in {self.unit},", value, self.least, self.most)
        return value


@dataclass(frozen=True)
class Count(Parameter):
    TYPE = "int or None"

    least: int = 1
    most: int = 10**9

    def checked(self, value: Any) -> int | None:
        if value is None:
            return None
        return check_count(self.name, value, self.least, self.most)


@dataclass(frozen=True, kw_only=True)
class Choice(Parameter):
    TYPE = "str"

    options: Mapping[str, str]  # Each value, with its label.

    def checked(self, value: Any) -> str:
        if not isinstance(value, str) or value not in self.options:
            raise InputError(f"{self.name} is one of {', '.join(self.options)}; not {value!r}.")
        return value


@dataclass(frozen=True)
class Names(Parameter):
    """Names of the network's groups, or of the settings of its contacts."""

    TYPE = "sequence of str"

    default: tuple[str, ...] = ()
    of_groups: bool = True

    def checked(self, value: Any) -> tuple[str, ...]:
        names = (value,) if isinstance(value, str) else value
        allowed = str | int | float | np.number if self.of_groups else str
        if not isinstance(names, list | tuple) or not all(isinstance(name, allowed) for name in names):
            raise InputError(f"{self.name} is a list of names, such as ['work'], not {value!r}.")
        return tuple(map(group_name, names))
