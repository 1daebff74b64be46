"""Parts of results that are kept with the network, so that a changed field redoes only what it affects."""

import hashlib
import json
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from clusterepi.network.derived import Arrays
from clusterepi.network.graph import Network
from clusterepi.study.record import Record, Table

AnyRecord = TypeVar("AnyRecord", bound=Record)


class _OneTable(Record):
    table: Table


def remembered_arrays(network: Network, key: Any, compute: Callable[[], Arrays]) -> Arrays:
    """`key` is plain data that names the part and all that it depends on, apart from the contacts."""
    digest = hashlib.sha256(json.dumps(key, sort_keys=True).encode()).hexdigest()
    return network.derived.get(f"part-{digest[:24]}", compute)


def remembered(
    network: Network, key: Any, kind: type[AnyRecord], compute: Callable[[], AnyRecord]
) -> AnyRecord:
    def as_bytes() -> Arrays:
        return {"json": np.frombuffer(compute().to_json().encode(), np.uint8)}

    return kind.from_json(remembered_arrays(network, key, as_bytes)["json"].tobytes().decode())


def remembered_table(network: Network, key: Any, compute: Callable[[], pd.DataFrame]) -> pd.DataFrame:
    return remembered(network, key, _OneTable, lambda: _OneTable(table=compute())).table
