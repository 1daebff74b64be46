"""A new file replaces the current network only once it has been read."""

import base64
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from clusterepi.errors import InputError
from clusterepi.study.catalogue import fields_for
from clusterepi.study.fields import to_fields
from clusterepi.study.formats import from_saved
from clusterepi.study.network_choice import NETWORK_FIELDS
from clusterepi.web.account import question_parts
from clusterepi.web.cards import attributes
from clusterepi.web.forms.files import register_files
from clusterepi.web.forms.reading import register_reading_controls
from clusterepi.web.jobs import job_panel, register_job_panel
from clusterepi.web.links import load, study_link


def upload_status() -> html.Div:
    bar = dmc.Progress(id="transfer-bar", value=0, className="job-bar", **attributes(aria_label="Upload"))
    sending = html.Div(
        [html.Span(id="transfer-text", className="job-step"), bar],
        id="transfer",
        className="job-panel job-working",
        hidden=True,
    )
    return html.Div(
        [
            sending,
            job_panel("upload"),
            html.Div(id="upload-note", role="alert"),
            dcc.Store("upload-transfer"),
            dcc.Store("saved-study"),
        ],
        className="upload-status",
    )


def register_uploading(app: Dash) -> None:
    register_job_panel(app, "upload")
    app.clientside_callback(
        "transfer => { window.clusterepi.transferred(transfer); }",
        Input("upload-transfer", "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        "clicks => { if (clicks) window.clusterepi.uploadPasted(); }",
        Input("read-pasted", "n_clicks"),
        prevent_initial_call=True,
    )
    outputs = (
        Output("destination", "data", allow_duplicate=True),
        Output("upload-note", "children", allow_duplicate=True),
    )
    app.callback(
        *outputs, Input("upload-outcome", "data"), State("study", "data"), prevent_initial_call=True
    )(_adopt)
    app.callback(*outputs, Input("saved-study", "data"), prevent_initial_call=True)(_open_saved)
    register_files(app)
    register_reading_controls(app)


def _adopt(outcome: dict[str, Any] | None, state: dict[str, Any] | None) -> tuple[Any, Any]:
    if not outcome or outcome["state"] not in ("done", "failed"):
        raise PreventUpdate
    request, current = outcome["request"], (state or {}).get("request", {})
    fields = _with_network(current, request)
    known = fields_for("network")
    network_page = _link("network", {name: value for name, value in fields.items() if name in known})
    link = html.A("Open the file on the Network page", href=network_page)
    stays = html.P(
        ["The current network stays. ", link, " to set how it is read, or to delete it."], className="note"
    )
    if outcome["state"] == "failed":
        return no_update, stays
    result = load(outcome)
    account = result.network.account if result.network else None
    pins = account.pins if account else {}
    if result.asked is None and result.to_confirm is None:
        proposed = {"between": result.between} if result.between else {}
        return {"url": _link(current.get("analysis", "explore"), fields | pins | proposed)}, None
    if "degree_upload" in request:  # A table of degrees has no roles to confirm.
        return no_update, html.Div(question_parts(result.asked, request), className="question")
    set_props("columns-offer", {"data": {"fields": request | pins, "caution": result.to_confirm}})
    return no_update, None


def _with_network(current: dict[str, Any], request: dict[str, Any]) -> dict[str, Any]:
    """The study on show, moved to another network, without what was chosen for the old one."""
    stale = {*NETWORK_FIELDS, *fields_for(current.get("analysis", "explore")).naming_people}
    if any(current.get(name) != request.get(name) for name in ("upload", "shared", "degree_upload")):
        # These suited the old network's threshold, as did any range around ⟨T⟩.
        stale |= {"T", "at", "grid"}
        if "T" in current:
            stale |= {"low", "high"}
    return {name: value for name, value in current.items() if name not in stale} | request


def _open_saved(saved: dict[str, str] | None) -> tuple[Any, Any]:
    if not saved:
        raise PreventUpdate
    try:
        study, _ = from_saved(base64.b64decode(saved["content"].partition(",")[2]))
        return {"url": _link(study.analysis, to_fields(study))}, None
    except (ValueError, KeyError) as error:
        message = str(error) if isinstance(error, InputError) else "This file is not a saved study."
        return no_update, html.P(message, className="note caution")


def _link(analysis: str, fields: dict[str, Any]) -> str:
    return study_link({**fields, "analysis": analysis})
