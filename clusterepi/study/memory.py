"""Parts of results that are kept with the network, so that a changed field redoes only what it affects."""

import hashlib
import json
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from clusterepi.network.graph import Network
from clusterepi.study.result import Result


def part_name(key: Any) -> str:
    return "part-" + hashlib.sha256(json.dumps(key, sort_keys=True).encode()).hexdigest()[:24]


def remembered(network: Network, key: Any, compute: Callable[[], Result]) -> Result:
    """`key` is plain data that names the part and all that it depends on, apart from the contacts."""
    stored = network.derived.get(
        part_name(key), lambda: {"json": np.frombuffer(compute().to_json().encode(), np.uint8)}
    )
    return Result.from_json(stored["json"].tobytes().decode())


def remembered_table(network: Network, key: Any, compute: Callable[[], pd.DataFrame]) -> pd.DataFrame:
    return remembered(network, key, lambda: Result({"table": compute()})).tables["table"]


def remembered_facts(network: Network, key: Any, compute: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    return remembered(network, key, lambda: Result(facts=compute())).facts
