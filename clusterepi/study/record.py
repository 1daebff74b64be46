"""Typed values that travel as JSON, from a job to a page and into the cache."""

import json
from collections.abc import Mapping
from typing import Annotated, Any, Self

import numpy as np
import pandas as pd
from pydantic import BaseModel, BeforeValidator, PlainSerializer


def _as_frame(given: Any) -> Any:
    return pd.DataFrame(given) if isinstance(given, dict) else given


Table = Annotated[
    pd.DataFrame, BeforeValidator(_as_frame), PlainSerializer(lambda table: table.to_dict("list"))
]


class Record(BaseModel, arbitrary_types_allowed=True, validate_assignment=True, extra="forbid"):
    """Its fields are plain values, other records, and tables."""

    def to_json(self) -> str:
        return json.dumps(self.model_dump(), default=_plain)  # pydantic's own JSON has no NaN.

    @classmethod
    def from_json(cls, text: str) -> Self:
        return cls.model_validate(json.loads(text))

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Its tables and those of the records within it, by field name and in the order of the fields."""
        tables = {}
        for name, value in self:
            if isinstance(value, pd.DataFrame):
                tables[name] = value
            elif isinstance(value, Record):
                tables |= value.tables
        return tables


def stacked(tables: Mapping[Any, pd.DataFrame], *names: str) -> pd.DataFrame:
    """One table, whose first columns have these `names` and hold each part's key."""
    return pd.concat(tables, names=list(names)).reset_index(level=list(names)).reset_index(drop=True)


def _plain(value: object) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    raise TypeError(f"A record cannot hold a {type(value).__name__}.")
