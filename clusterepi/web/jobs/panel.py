"""The panel through which a page runs jobs: progress, place in the queue, Cancel and Run again."""

import json
from pathlib import Path

import dash_mantine_components as dmc
from dash import Dash, Input, Output, dcc, html

from clusterepi.web.jobs import work

HIDDEN = {"display": "none"}

# The browser's half. The panel's script is the only writer of the outcome.
_SCRIPTS = [Path(__file__).with_name(name) for name in ("requests.js", "panel.js")]


def job_panel(name: str) -> html.Div:
    """A panel that must stay in the layout for good.

    Write a request to the Store `{name}-request`, or None to cancel and clear. The Store
    `{name}-outcome` follows the latest request alone, as None or as {"request", "state", "key", "error",
    "field"}. The state is "asking" (before a long study), "running", "partial", "done", "failed" or
    "cancelled"; a quick job is never "running". The key is for `load_result`.

    A script can spare Dash both stores: `clusterepiJobPanel(name)` has `request` to call and `onOutcome`
    to replace.
    """
    working = [
        dmc.Text(id=f"{name}-step", size="sm", className="job-step"),
        dmc.Progress(id=f"{name}-bar", value=0, className="job-bar", **{"aria-label": "Progress"}),
        dmc.Button("Cancel", id=f"{name}-cancel", variant="default", size="xs", className="job-cancel"),
    ]
    stopped = [
        dmc.Text(id=f"{name}-message", size="sm", className="job-message"),
        dmc.Button("Run again", id=f"{name}-again", variant="light", size="xs", className="job-again"),
    ]
    stores = ("request", "outcome", "order", "news", "verdict")
    return html.Div(
        [
            html.Div(working, id=f"{name}-working", className="job-working", style=HIDDEN, role="status"),
            html.Div(stopped, id=f"{name}-stopped", className="job-stopped", style=HIDDEN, role="alert"),
            *(dcc.Store(id=f"{name}-{store}") for store in stores),
        ],
        id=f"{name}-panel",
        className="job-panel",
        style=HIDDEN,
    )


def register_job_panel(app: Dash, name: str) -> None:
    app.callback(
        Output(f"{name}-verdict", "data"),
        Input(f"{name}-order", "data"),
        progress=[Output(f"{name}-news", "data")],
        background=True,
        interval=0,  # The server holds each poll, and requests.js sends them.
        prevent_initial_call=True,
    )(work.compute)

    # These declare no outputs: Dash would hold back all that depends on one until the job had ended.
    panel = f"window.clusterepiJobPanel({json.dumps(name)})"
    for file in _SCRIPTS:
        if (script := file.read_text(encoding="utf-8")) not in app._inline_scripts:
            app._inline_scripts.append(script)
    for part in ("request", "cancel", "again"):
        app.clientside_callback(
            f"function (value) {{ {panel}.{part}(value); }}",
            Input(f"{name}-{part}", "data" if part == "request" else "n_clicks"),
            prevent_initial_call=True,
        )
