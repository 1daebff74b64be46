"""Users' files. Nothing but their owner or their age removes them."""

import hashlib
import json
import os
import re
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from clusterepi.errors import InputError
from clusterepi.settings import settings
from clusterepi.storage.exports import drop_exports
from clusterepi.storage.files import (
    LEAST_FREE_BYTES,
    area,
    digest,
    free_bytes,
    is_disk_full,
    is_held,
    lock,
    remove_folder,
)
from clusterepi.storage.records import RECORD, Upload, is_gone, is_upload_id, read_record, uploads_area
from clusterepi.storage.results import drop_results

DAY = 86_400
SMALLEST_CHARGE = 16_384  # What a tiny upload takes on disk, so that the quota also bounds their number.
DAMAGED = "This network's file is damaged on the server. Upload it again."

_owner_hashes: dict[str, str] = {}  # By upload. Records never change, so a process reads each only once.


class StoreFull(InputError):
    def __init__(self) -> None:
        super().__init__(
            "The server's store is full, so this file was not kept. Earlier uploads are safe. "
            "Delete one of yours, or ask the administrator to free space or raise CLUSTEREPI_QUOTA_BYTES."
        )


def check_room(length: int) -> None:
    """Raise InputError unless a file of this length would be accepted now."""
    if length <= 0:
        raise InputError("The file is empty. Choose a file with at least one contact.")
    if length > (limit := settings().max_upload_bytes):
        raise InputError(
            f"The file has {length:,} bytes and the limit is {limit:,}. "
            "Compress it with gzip, or raise CLUSTEREPI_MAX_UPLOAD_BYTES."
        )
    if _used_bytes() + length > settings().quota_bytes or length > free_bytes() - LEAST_FREE_BYTES:
        raise StoreFull


def save_upload(stream: IO[bytes], name: str, length: int, owner: str) -> Upload:
    """Stream `length` bytes to the store. The upload appears whole or not at all."""
    expire_uploads()
    upload_id, name = secrets.token_hex(16), _display_name(name)
    file = "data" + re.findall(r"(?:\.[a-z0-9]{1,8}){0,2}\Z", name.lower())[0]
    try:
        with _reserved(upload_id, length) as draft:
            content_hash = _receive(stream, draft / file, length)
            record = {"name": name, "file": file, "sha256": content_hash, "size": length}
            with (draft / RECORD).open("w", encoding="utf-8") as out:
                json.dump({"version": 1, **record, "owner": digest(owner)}, out)
                _to_disk(out)
            with lock("quota"):
                draft.rename(uploads_area() / upload_id)
    except OSError as error:
        if is_disk_full(error):
            raise StoreFull from None
        raise
    return find_upload(upload_id)


def find_upload(upload_id: str) -> Upload:
    """The upload with this id. Finding it counts as a use, which restarts its retention."""
    if is_upload_id(upload_id):
        upload = read_record(upload_id)
        with suppress(FileNotFoundError):
            if upload and not _expire_if_old(upload.folder) and upload.path.stat().st_size == upload.size:
                os.utime(upload.folder / RECORD)
                return upload
        if not is_gone(upload_id):
            raise InputError(DAMAGED)
        with suppress(FileNotFoundError):
            fate = (area("gone-v1") / upload_id).read_text(encoding="utf-8")
            raise InputError(
                f"This network {fate or 'was deleted'}, with its results. Upload the file again."
            )
    raise InputError("There is no such network on this server. Check the link, or upload the file again.")


def check_content(upload: Upload) -> None:
    """Raise InputError unless the file still holds the bytes that were sent. It reads them all: for jobs."""
    with upload.path.open("rb") as file:
        if hashlib.file_digest(file, "sha256").hexdigest() != upload.content_hash:
            raise InputError(DAMAGED)


def is_owner(upload: Upload, owner: str) -> bool:
    return bool(owner) and secrets.compare_digest(upload.owner_hash, digest(owner))


def own_uploads(owner: str) -> list[Upload]:
    """An owner's files, damaged or not, newest first. One that was sent twice is listed once."""
    newest: dict[str, Upload] = {}
    for upload in sorted(_copies_owned_by(owner), key=lambda each: -each.uploaded):
        newest.setdefault(upload.content_hash, upload)
    return list(newest.values())


def delete_upload(upload_id: str, owner: str) -> None:
    """Remove every copy that this owner sent of a file, with the networks and results made from them."""
    upload = (is_upload_id(upload_id) and read_record(upload_id)) or find_upload(upload_id)
    if not is_owner(upload, owner):
        raise InputError("Only the browser that uploaded this network can delete it. Ask its owner.")
    for copy in _copies_owned_by(owner):
        if copy.content_hash == upload.content_hash:
            _remove(copy.folder, "was deleted by its owner")


def _copies_owned_by(owner: str) -> list[Upload]:
    present = {folder.name for folder in uploads_area().iterdir()}
    for upload_id in present - set(_owner_hashes):
        if upload := read_record(upload_id):
            _owner_hashes[upload_id] = upload.owner_hash
    wanted = digest(owner)
    found = (read_record(upload_id) for upload_id in present if _owner_hashes.get(upload_id) == wanted)
    return [upload for upload in found if upload and is_owner(upload, owner)]


def expire_uploads() -> None:
    """Remove uploads that have gone unused for too long, and what killed processes left behind."""
    gone = area("gone-v1")
    for folder in uploads_area().iterdir():
        _expire_if_old(folder)
        if (gone / folder.name).exists():  # Windows keeps files that were open at the time.
            _remove_contents(folder)
    for draft in area("incoming").iterdir():
        if not is_held(f"incoming-{draft.name}"):
            remove_folder(draft)
    for folder in area("trash").iterdir():
        shutil.rmtree(folder, ignore_errors=True)


def _expire_if_old(folder: Path) -> bool:
    days = settings().retention_days
    with suppress(FileNotFoundError, NotADirectoryError):
        if days and time.time() - (folder / RECORD).stat().st_mtime > days * DAY:
            _remove(folder, f"expired after {days:g} days without use and was deleted")
            return True
    return False


def _remove(folder: Path, fate: str) -> None:
    with suppress(OSError):  # Deleting must work on a full disk.
        (area("gone-v1") / folder.name).write_text(fate, encoding="utf-8")
    _remove_contents(folder)


def _remove_contents(folder: Path) -> None:
    remove_folder(folder)
    # A table of people is built into another file's networks.
    for store in (uploads_area(), area("shared-v1")):
        for network in list(store.glob(f"*/network-*-{folder.name}")):
            remove_folder(network)
    drop_exports(folder.name)
    drop_results(folder.name)


@contextmanager
def _reserved(upload_id: str, length: int) -> Iterator[Path]:
    """A draft folder whose name counts against the quota while its bytes arrive."""
    draft = area("incoming") / f"{upload_id}-{length}"
    with lock(f"incoming-{draft.name}"):
        with lock("quota"):
            check_room(length)
            draft.mkdir(mode=0o700)
        try:
            yield draft
        finally:
            shutil.rmtree(draft, ignore_errors=True)


def _used_bytes() -> int:
    sizes = [int(draft.name.rpartition("-")[2]) for draft in area("incoming").glob("*-*")]
    for file in uploads_area().glob("*/data*"):
        with suppress(FileNotFoundError):
            sizes.append(file.stat().st_size)
    return sum(max(size, SMALLEST_CHARGE) for size in sizes)


def _receive(stream: IO[bytes], path: Path, length: int) -> str:
    content, received = hashlib.sha256(), 0
    with path.open("wb") as out:
        while received < length and (chunk := stream.read(min(1 << 20, length - received))):
            content.update(chunk)
            received += out.write(chunk)
        if received < length:
            raise InputError(
                f"The upload was cut short after {received:,} of {length:,} bytes. Upload the file again."
            )
        _to_disk(out)
    return content.hexdigest()


def _to_disk(file: IO) -> None:
    file.flush()
    os.fsync(file.fileno())


def _display_name(name: str) -> str:
    printable = "".join(character for character in name if character.isprintable()).strip()
    return (printable if len(printable) <= 200 else f"{printable[:150]}…{printable[-49:]}") or "network"
