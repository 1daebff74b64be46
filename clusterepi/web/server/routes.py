"""The health check and the upload route."""

import logging
import tempfile
from typing import Any
from urllib.parse import unquote

from flask import Flask, request
from werkzeug.exceptions import ClientDisconnected

from clusterepi.errors import InputError
from clusterepi.settings import settings
from clusterepi.storage import StoreFull, check_room, expire_uploads, save_upload
from clusterepi.storage.files import LEAST_FREE_BYTES, area, free_bytes, is_disk_full
from clusterepi.version import __version__
from clusterepi.web.server.owner import current_owner

log = logging.getLogger(__name__)

STALL_SECONDS = 60
PROBE_BYTES = 4096


def add_routes(server: Flask) -> None:
    server.add_url_rule("/health", view_func=health)
    server.add_url_rule("/_upload", view_func=upload, methods=["GET", "POST"])


def health() -> tuple[dict, int]:
    try:
        # An empty file can still be made on a full disk, and a quota shows only when one writes.
        with tempfile.TemporaryFile(dir=area("locks"), buffering=0) as probe:
            is_full = probe.write(bytes(PROBE_BYTES)) < PROBE_BYTES or free_bytes() < LEAST_FREE_BYTES
    except (OSError, InputError) as error:
        if not is_disk_full(error):
            return {"status": "the home folder is not writable"}, 503
        is_full = True
    if is_full:
        return {"status": "the disk is full"}, 503
    return {"status": "ok", "version": __version__}, 200


def upload() -> tuple[dict, int]:
    """POST stores the body. GET ?length=N asks first, as browsers hear no refusal while they send."""
    length = request.content_length if request.method == "POST" else request.args.get("length", type=int)
    if length is None:
        return {"error": "The upload did not say how long it is. Send it with a Content-Length."}, 411
    try:
        if request.method != "POST":
            expire_uploads()
            check_room(length)
            return {}, 200
        request.max_content_length = max(length, 1)  # The store applies the limit, and explains it.
        name = unquote(request.headers.get("X-File-Name", ""))
        stored = save_upload(_Body(), name, length, current_owner())  # type: ignore[arg-type]
    except StoreFull as error:
        log.warning("An upload of %d bytes was refused: the store is full", length)
        return {"error": str(error)}, 507
    except InputError as error:
        return {"error": str(error)}, 413 if length > settings().max_upload_bytes else 400
    log.info("Stored an upload of %d bytes", length)
    return {"id": stored.id, "name": stored.name}, 201


class _Body:
    """The request's body, which simply ends when the sender goes away or stalls."""

    def __init__(self) -> None:
        connection: Any = request.environ.get("gunicorn.socket") or request.environ.get("werkzeug.socket")
        if connection:
            connection.settimeout(STALL_SECONDS)

    def read(self, size: int) -> bytes:
        try:
            return request.stream.read(size)
        except (ClientDisconnected, OSError):
            return b""
