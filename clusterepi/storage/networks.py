"""Built networks in the cache, as memory-mapped arrays that every process shares."""

import json
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from clusterepi.network.attributes import Attribute
from clusterepi.network.derived import Arrays, DerivedArrays
from clusterepi.network.graph import Network, with_derived
from clusterepi.network.timeline import Timeline
from clusterepi.storage.array_cache import NETWORK, NetworkFolder
from clusterepi.storage.files import area, digest, lock, remove_folder
from clusterepi.storage.records import Upload, is_gone
from clusterepi.storage.uploads import find_upload

PREFIX = "network-v2-"
ARRAYS = ("indptr", "indices", "weights", "labels", "settings")
TIMELINE = "timeline_"


def stored_network(
    key: str,
    build: Callable[[], tuple[Network, dict]],
    upload: Upload | None = None,
    people: Upload | None = None,
) -> tuple[Network, dict]:
    """The network and notes that `build` returns, built once however many processes ask.

    It is deleted with the `upload` that it is built from, and with any table of its `people`.
    """
    folder = _folder(key, upload, people)
    if found := _load(folder):
        return found
    with lock(folder.name):
        if found := _load(folder):
            return found
        network, notes = build()
        NetworkFolder(folder).save(NETWORK, _taken_apart(network, notes))
        if upload and is_gone(upload.id):
            find_upload(upload.id)  # Raises, saying what became of it.
        if people and is_gone(people.id):  # It was deleted during the build.
            remove_folder(folder)
        return _load(folder) or (network, notes)


def peek_network(key: str, upload: Upload | None = None) -> tuple[Network, dict] | None:
    """What `stored_network` would return, or None if that would have to build it."""
    return _load(_folder(key, upload))


def _folder(key: str, upload: Upload | None, people: Upload | None = None) -> Path:
    if upload is None:
        return area("networks") / (PREFIX + digest(key))
    return upload.folder / (PREFIX + digest(f"{upload.id} {key}") + (f"-{people.id}" if people else ""))


def _load(folder: Path) -> tuple[Network, dict] | None:
    store = NetworkFolder(folder)
    arrays = store.load(NETWORK)
    if arrays is None:
        return None
    details = _from_json(arrays["details"])
    network = _put_together(arrays, details)
    return with_derived(network, DerivedArrays(network.derived.network_bytes, store)), details["notes"]


def _taken_apart(network: Network, notes: dict) -> Arrays:
    """A network's arrays, and one more that holds the rest of it and the notes as JSON."""
    arrays = {name: getattr(network, name) for name in ARRAYS}
    if network.labels is not None and network.labels.dtype == object:
        # Fixed-width text would pad every label to the longest.
        arrays["text_labels"] = _as_json(arrays.pop("labels").tolist())
    arrays |= {f"attribute_{number}": each.codes for number, each in enumerate(network.known)}
    details = {name: getattr(network, name) for name in ("setting_names", "grouped_by", "weight_seconds")}
    details |= {"attributes": [(each.name, each.values) for each in network.known], "timeline": {}}
    for part in fields(Timeline) if network.timeline else ():
        if isinstance(value := getattr(network.timeline, part.name), np.ndarray):
            arrays[TIMELINE + part.name] = value
        else:
            details["timeline"][part.name] = value
    arrays["details"] = _as_json({**details, "notes": notes})
    return {name: array for name, array in arrays.items() if array is not None}


def _put_together(arrays: dict[str, Any], details: dict[str, Any]) -> Network:
    if "text_labels" in arrays:
        arrays["labels"] = np.array(_from_json(arrays["text_labels"]), dtype=object)
    records = {name.removeprefix(TIMELINE): arrays[name] for name in arrays if name.startswith(TIMELINE)}
    return Network(
        **{name: arrays[name] for name in ARRAYS if name in arrays},
        setting_names=tuple(details["setting_names"]),
        known=tuple(
            Attribute(name, arrays[f"attribute_{number}"], tuple(values))
            for number, (name, values) in enumerate(details["attributes"])
        ),
        grouped_by=details["grouped_by"],
        timeline=Timeline(**records, **details["timeline"]) if records else None,
        weight_seconds=details["weight_seconds"],
    )


def _as_json(value: Any) -> np.ndarray:
    return np.frombuffer(json.dumps(value).encode(), np.uint8)


def _from_json(array: np.ndarray) -> Any:
    return json.loads(array.tobytes())
