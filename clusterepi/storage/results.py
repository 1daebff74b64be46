"""Finished results, as JSON text in a cache of bounded size."""

from clusterepi.storage.cache import JsonCache
from clusterepi.storage.records import is_gone

# In files, because a deleted file is gone while a deleted row lingers in the database.
_results = JsonCache("results-v1", in_files=True)


def load_result(key: str) -> str | None:
    """The text saved under a key, or None if it is absent, damaged, or of a deleted upload."""
    entry = _results.get(key)
    return None if entry is None or is_gone(entry["upload"]) else entry["text"]


def save_result(key: str, json_text: str, upload_id: str | None = None) -> None:
    """Keep a result until it is evicted, or the upload that it describes is deleted."""
    _results.set(key, {"text": json_text, "upload": upload_id}, tag=upload_id)
    if upload_id and is_gone(upload_id):  # It was deleted while this result was computed.
        drop_results(upload_id)


def drop_results(upload_id: str) -> None:
    _results.evict(upload_id)
