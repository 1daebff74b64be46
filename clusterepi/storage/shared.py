"""The administrator's folder of networks, which everyone may pick."""

import hashlib
from functools import lru_cache
from pathlib import Path

from clusterepi.errors import InputError
from clusterepi.settings import settings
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
        content_hash = _content_hash(path, status.st_size, status.st_mtime_ns)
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


@lru_cache(maxsize=256)
def _content_hash(path: Path, size: int, modified: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
