"""What a study found."""

import json
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd


@dataclass
class Result:
    """Named tables, and facts that are plain JSON. Both are summaries, small whatever the network."""

    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    facts: dict[str, Any] = field(default_factory=dict)

    def to_json(self) -> str:
        tables = {name: table.to_dict("list") for name, table in self.tables.items()}
        return json.dumps({"tables": tables, "facts": self.facts}, default=_plain)

    @classmethod
    def from_json(cls, text: str) -> "Result":
        stored = json.loads(text)
        return cls(
            {name: pd.DataFrame(columns) for name, columns in stored["tables"].items()}, stored["facts"]
        )


def _plain(value: object) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    raise TypeError(f"A result cannot hold a {type(value).__name__}.")
