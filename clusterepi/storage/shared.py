"""The administrator's folder of networks, which everyone may pick."""

import hashlib
import os
from pathlib import Path

from clusterepi.errors import InputError
from clusterepi.settings import settings
from clusterepi.storage.cache import load_note, save_note
from clusterepi.storage.files import area, digest
from clusterepi.storage.records import Upload


def shared_networks() -> list[str]:
    """The names of the files in CLUSTEREPI_SHARED_NETWORKS, but for hidden ones."""
    return sorted(_files(), key=str.casefold)


def find_shared(name: str) -> Upload:
    path = _files().get(name)
    if path is None:
        raise InputError(f"This server shares no network named {name!r}. Pick another, or upload the file.")
    try:
        status = path.stat()
        content_hash = _content_hash(path, status)
    except OSError as error:
        raise InputError(
            f"The shared network {name!r} cannot be read ({error.strerror}). Tell the administrator."
        ) from None
    shared_id = "shared-" + digest(f"{content_hash} {name}")
    folder = area("shared-v1") / shared_id
    folder.mkdir(mode=0o700, exist_ok=True)
    return Upload(shared_id, name, path, content_hash, folder, status.st_size)


def _files() -> dict[str, Path]:
    folder = settings().shared_networks
    if folder is None or not folder.is_dir():
        return {}
    return {path.name: path for path in folder.iterdir() if path.is_file() and not path.name.startswith(".")}


def _content_hash(path: Path, status: os.stat_result) -> str:
    """Remembered on disk, or every web worker and every job would read the file again."""
    state = "hash-" + digest(f"{path} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}")
    if known := load_note(state):
        return known
    with path.open("rb") as file:
        found = hashlib.file_digest(file, "sha256").hexdigest()
    save_note(state, found)
    return found
