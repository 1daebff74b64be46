"""Downloads that need computing. A job does the work, and the web worker only sends the outcome."""

import secrets
import time
from collections.abc import Callable
from functools import cache
from typing import TypeVar

import flask

from clusterepi.errors import InputError
from clusterepi.storage.exports import find_export
from clusterepi.web.jobs import messages, work
from clusterepi.web.jobs.runs import Runs
from clusterepi.web.server.waiting import WaitingRoom

WAIT_SECONDS = 45  # nginx gives up on a silent server after 60.


Found = TypeVar("Found")


def await_job(order: dict, find: Callable[[], Found | None]) -> Found | flask.Response:
    """What `find` gives once the order is done, or else a response that makes the browser ask again.

    Raises InputError if the job fails.
    """
    if found := find():
        return found
    runs, ticket = flask.current_app.extensions["runs"], secrets.token_hex(16)
    try:
        runs.start(ticket, order)
    except Exception as error:
        raise InputError(runs.explain(error)["error"]) from None
    # Until there is a verdict the ticket stays, which keeps the job alive for the next request.
    with _downloads().seat() as seated:
        if not seated:
            later = {"Retry-After": "3", "Refresh": "3"}
            return flask.Response(messages.BEING_WRITTEN, 503, later, mimetype="text/plain")
        verdict = _await_verdict(runs, ticket)
    if verdict is None:
        query = flask.request.query_string.decode("latin-1")
        return flask.Response(status=307, headers={"Location": f"?{query}"})
    runs.leave(ticket)
    if found := find():
        return found
    raise InputError(verdict.get("error", messages.NOT_KEPT))


def send_export(request: dict, name: str, file_name: str) -> flask.Response:
    """A study's export as a CSV download."""
    order = {"request": request, "export": name}
    key, upload_ids = work.identify(order)
    file = await_job(order, lambda: find_export(key, *upload_ids))
    if isinstance(file, flask.Response):
        return file
    response = flask.send_file(file, "text/csv", conditional=False, etag=False)
    response.headers["Content-Disposition"] = f'attachment; filename="{file_name}"'
    response.headers["Cache-Control"] = "no-store"
    return response


@cache
def _downloads() -> WaitingRoom:
    return WaitingRoom(1 / 4)


def _await_verdict(runs: Runs, ticket: str) -> dict | None:
    deadline = time.monotonic() + WAIT_SECONDS
    while (verdict := runs.collect(ticket)) is None and time.monotonic() < deadline:
        runs.board.await_news(ticket, 0.5)
    return verdict
