"""What is known about each person, and the groups that one attribute divides them into."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from clusterepi.kernels.compiled import read_only

UNKNOWN = "(unknown)"  # The group of people whose attribute is missing.


@dataclass(frozen=True, eq=False)
class Attribute:
    """One value for each person, kept as codes so that a million people need few strings."""

    name: str
    codes: np.ndarray  # For each person, an index into `values`, or -1 where it is missing.
    values: tuple[str | float, ...]  # All text or all numbers. Each is held by somebody.

    def __post_init__(self) -> None:
        object.__setattr__(self, "codes", read_only(self.codes, np.int32))

    @classmethod
    def of(cls, name: str, values: Any) -> "Attribute":
        """From a value for each person, with None or NaN where it is missing."""
        column = pd.Series(values).infer_objects()
        if column.dtype.kind not in "iuf":
            column = column.astype(str).where(column.notna())
        codes, distinct = pd.factorize(column, sort=True)
        return cls(name, codes, tuple(distinct.tolist()))

    def column(self) -> pd.Series:
        return pd.Series(self.values).reindex(self.codes).reset_index(drop=True)


@dataclass(frozen=True, eq=False)
class Grouping:
    """Everyone in exactly one group. No group is empty."""

    attribute: str
    codes: np.ndarray  # For each person, an index into `names`.
    names: tuple[str, ...]

    @classmethod
    def by(cls, attribute: Attribute) -> "Grouping":
        names, codes = [group_name(value) for value in attribute.values], attribute.codes
        if (codes < 0).any():
            names += [UNKNOWN] * (UNKNOWN not in names)
            codes = np.where(codes < 0, names.index(UNKNOWN), codes)
        return cls(attribute.name, read_only(codes, np.int32), tuple(names))

    @property
    def sizes(self) -> np.ndarray:
        return np.bincount(self.codes, minlength=len(self.names))


def group_name(value: object) -> str:
    """Groups are named by text, and class 3 is "3" even where a gap has made the column's numbers floats."""
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)
