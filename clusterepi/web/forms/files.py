"""The stored files that a study uses, the list of a browser's own, and deleting them without reading them."""

from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from clusterepi import storage
from clusterepi.errors import InputError
from clusterepi.settings import settings
from clusterepi.storage.records import is_gone
from clusterepi.study.catalogue import fields_for
from clusterepi.study.network_choice import UPLOAD_FIELDS
from clusterepi.web.account import read_button, without_people
from clusterepi.web.cards import attributes
from clusterepi.web.forms.fields import Form
from clusterepi.web.links import study_link
from clusterepi.web.server.owner import current_owner, owns

LISTED_FILES = 100


def find_file(upload_id: str) -> storage.Upload | None:
    with suppress(InputError):  # The job says what became of it.
        return storage.find_upload(upload_id)
    return None


def people_notice(form: Form) -> html.Div:
    """The name of the table of people, and a way to take it off."""
    upload = find_file(form.value("attributes_upload"))
    name = html.Span(f"+ {upload.name}" if upload else "+ A table of people that is gone")
    detach = html.Button("Detach", id="detach-people", className="action")
    return html.Div([name, detach], className="file-line", title="The table of people")


def file_notice(form: Form, field: str) -> html.Div | None:
    """The name of the file in this field, and what can be done with it."""
    if (upload := find_file(form.value(field))) is None:
        return None
    delete = [_delete_button(upload, field, "Delete this file")] if owns(upload) else []
    return html.Div(
        [
            html.Div([html.Span(upload.name, title=upload.name), *delete], className="file-line"),
            html.P(f"Sharing the link shares the data. {_retention()}", className="hint"),
        ]
    )


def own_files() -> html.Details:
    """Filled each time it is unfolded, since a file may be uploaded while the page stays."""
    return html.Details(
        [
            html.Summary("Your uploaded files", id="show-own-files"),
            html.Div(id="own-files", className="folded-body"),
        ],
        className="folded",
    )


def register_files(app: Dash) -> None:
    app.callback(
        Output("own-files", "children"), Input("show-own-files", "n_clicks"), prevent_initial_call=True
    )(lambda _: _file_list())
    app.callback(
        Output("destination", "data", allow_duplicate=True),
        Output("upload-note", "children", allow_duplicate=True),
        Input({"delete": ALL, "of": ALL}, "submit_n_clicks"),
        State("study", "data"),
        prevent_initial_call=True,
    )(_delete)
    app.callback(
        Output("destination", "data", allow_duplicate=True),
        Input("detach-people", "n_clicks"),
        State("study", "data"),
        prevent_initial_call=True,
    )(_detach)


def _file_list() -> list[Any]:
    uploads = storage.own_uploads(current_owner())
    if not uploads:
        return [html.P("This browser has no files on the server.", className="hint")]
    rows = []
    for upload in uploads[:LISTED_FILES]:
        opener = read_button(upload.name, {"network": "upload", "upload": upload.id}, "file-name")
        size = f"{upload.size / 1e6:,.1f} MB" if upload.size >= 1e6 else f"{upload.size / 1e3:.1f} kB"
        day = datetime.fromtimestamp(upload.uploaded, UTC)
        line = html.Div(
            [opener, _delete_button(upload, "list", f"Delete {upload.name}")], className="file-line"
        )
        rows.append(html.Div([line, html.P(f"{size}, {day.day} {day:%b %Y}", className="hint")]))
    hint = f"Each is {_retention().lower()}"
    if len(uploads) > LISTED_FILES:
        hint = f"{len(uploads) - LISTED_FILES:,} older ones follow as these are deleted. {hint}"
    return [*rows, html.P(hint, className="hint")]


def _retention() -> str:
    days = settings().retention_days
    return f"Deleted after {days:g} days unused." if days else "Kept until deleted."


def _delete_button(upload: storage.Upload, place: str, label: str) -> dcc.ConfirmDialogProvider:
    return dcc.ConfirmDialogProvider(
        html.Button("Delete", className="action danger", **attributes(aria_label=label)),
        id={"delete": upload.id, "of": place},
        message=f"Delete {upload.name} and its results? Links to it will stop working.",
    )


def _delete(_: list[int | None], state: dict[str, Any] | None) -> tuple[Any, Any]:
    if not ctx.triggered_id or not ctx.triggered[0]["value"]:
        raise PreventUpdate
    try:
        storage.delete_upload(ctx.triggered_id["delete"], current_owner())
    except InputError as error:
        return no_update, html.P(str(error), className="note caution")
    note = html.P("The file and its results were deleted.", className="note")
    # Every copy of the file has gone, so the study's own id may be another than the one deleted.
    fields = (state or {}).get("request", {})
    gone = {name for name in UPLOAD_FIELDS if is_gone(fields.get(name))}
    if gone == {"cases_upload"}:
        kept = {name: value for name, value in fields.items() if not name.startswith(("cases_", "now"))}
        return {"url": study_link(kept), "note": True}, note
    if gone == {"attributes_upload"}:
        return {"url": _link_without_people(fields), "note": True}, note
    if gone or ctx.triggered_id["of"] != "list":
        return {"url": study_link({"analysis": "explore"}), "note": True}, note
    set_props("own-files", {"children": _file_list()})
    return no_update, note


def _detach(clicks: int | None, state: dict[str, Any] | None) -> dict[str, str]:
    if not clicks or not state or "request" not in state:
        raise PreventUpdate
    return {"url": _link_without_people(state["request"])}


def _link_without_people(fields: dict[str, Any]) -> str:
    stale = fields_for(fields["analysis"]).naming_people
    return study_link({name: value for name, value in without_people(fields).items() if name not in stale})
