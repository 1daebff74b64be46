"""Fewer bytes: compressed responses, and scripts that browsers keep.

Flask-Compress would pack Plotly's megabytes of script again for each visitor. Its cache takes every
response, users' results among them. It leaves Cache-Control alone, and needs two compiled packages.
"""

import gzip
import hashlib
import mimetypes
from functools import lru_cache

from flask import Flask, Response, request

TEXT_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
COMPRESSIBLE = {*TEXT_TYPES.values(), "application/javascript", "application/json", "text/html"}
SMALLEST_BYTES = 1400  # Less goes in one packet anyway.
QUICK_LEVEL, FILE_LEVEL = 1, 5  # Of gzip. A file is packed only once, so it can take longer.
FOR_A_YEAR = "private, max-age=31536000, immutable"


def compress_responses(server: Flask) -> None:
    # Windows takes these from its registry, where a script can be text/plain, which browsers then refuse.
    for suffix, media_type in TEXT_TYPES.items():
        mimetypes.add_type(media_type, suffix)

    @server.after_request
    def compress(response: Response) -> Response:
        if response.status_code != 200 or response.mimetype not in COMPRESSIBLE:
            return response
        is_file = request.path.startswith(("/assets/", "/_dash-component-suites/"))
        response.direct_passthrough = False
        content = response.get_data()
        response.vary.add("Accept-Encoding")
        if request.accept_encodings["gzip"] and len(content) >= SMALLEST_BYTES:
            response.set_data(_packed_file(content) if is_file else gzip.compress(content, QUICK_LEVEL))
            response.content_encoding = "gzip"
        if not is_file:
            return response
        # Dash stamps most addresses with the file's time. The browser asks after the others on each visit.
        stamped = "m" in request.args or response.cache_control.max_age
        response.headers["Cache-Control"] = FOR_A_YEAR if stamped else "private, no-cache"
        response.set_etag(hashlib.sha256(response.get_data()).hexdigest()[:32])
        return response.make_conditional(request)  # type: ignore[return-value]


@lru_cache(maxsize=64)
def _packed_file(content: bytes) -> bytes:
    return gzip.compress(content, FILE_LEVEL, mtime=0)
