"""What a job panel asks outside Dash, whose every round trip also costs the browser a rendering."""

from typing import Any

import flask

from clusterepi.settings import settings
from clusterepi.storage import load_result
from clusterepi.web.jobs import messages, work
from clusterepi.web.jobs.board import is_ticket
from clusterepi.web.jobs.runs import Runs


def look_up(order: Any) -> dict:
    """Answers from the cache, or says that a job is needed, and whether to ask the user first."""
    runs: Runs = flask.current_app.extensions["runs"]
    try:
        key, _ = work.identify(order)
        if load_result(key) is not None:
            return {"state": "done", "key": key}
        if (seconds := work.estimate(order)) > settings().ask_seconds and not runs.board.runs(key):
            return {"state": "long", "question": messages.ask_first(seconds)}
    except Exception as error:
        return work.explain(error)
    return {"state": "uncached"}


def add_job_routes(server: flask.Flask, runs: Runs) -> None:
    @server.post("/_jobs/look-up")
    def look_up_order() -> dict:
        return look_up(flask.request.get_json(force=True, silent=True))

    @server.post("/_jobs/leave")
    def leave() -> tuple[str, int]:
        """Pages give up their tickets here: on Cancel, on a new request, and when they are closed."""
        if is_ticket(ticket := flask.request.get_data(as_text=True)):
            runs.leave(ticket)
        return "", 204
