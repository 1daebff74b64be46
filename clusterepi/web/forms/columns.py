"""The card on which to confirm the columns of a new upload, or on the Network page of the current file.

assets/columns.js draws the pickers and keeps the user's mapping. Two jobs serve it: "preview" gives the
first rows even if the file cannot be read whole, and "trial" reads the file as it is mapped.
"""

import json
from typing import Any, get_args

from dash import Dash, Input, Output, State, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from clusterepi.errors import InputError
from clusterepi.readers import ColumnMapping, Preview
from clusterepi.readers.mapping import PINNED_OPTIONS, ColumnRole
from clusterepi.study.questions.reading import A_GUESS, PREVIEW_COLUMNS, Asked
from clusterepi.web.account import layout_in_words, network_fields, question_parts, without_options
from clusterepi.web.blocks import Note
from clusterepi.web.cards import attributes, draw
from clusterepi.web.forms.files import find_file
from clusterepi.web.jobs import job_panel, register_job_panel
from clusterepi.web.links import load, study_link
from clusterepi.wording import exact_percent

ROLE_LABELS = {role: role for role in get_args(ColumnRole)} | {"met": "whether they met"}
PAIR_WEIGHTS = {
    "": "As the times imply",
    "count": "Its number of records",
    "length": "Its time from start to end",
    "none": "The same as any other",
}
_MIXING_PROPOSED = (
    "These groups would never meet, so {share} of contact will be added between them. That is an"
    " assumption, which you can change on the Network page."
)
READING = "Reading the file…"
Outcome = dict[str, Any] | None


def columns_card() -> html.Details:
    header = html.Label([html.Span(id="columns-header-box"), "The first row names the columns"])
    weights = [html.Option(label, value=value) for value, label in PAIR_WEIGHTS.items()]
    pair_weight = html.Label(["A pair weighs", html.Select(weights, id="pair-weight")])
    within = html.Details(
        [html.Summary("What lies within what"), html.Div(id="columns-within")], className="folded"
    )
    actions = [
        html.Button("Confirm", id="confirm-columns", className="action"),
        html.Button("Not now", id="close-offer", className="action"),
    ]
    side = [
        html.Div([header, pair_weight, within], id="columns-settings"),
        html.Div(id="columns-result", role="status"),
        html.Div(actions, className="actions"),
        html.A("More ways to read it", id="columns-more", className="hint"),
    ]
    rows = html.Div(
        id="columns-rows",
        className="table-scroll",
        tabIndex=0,
        role="group",
        **attributes(aria_label="First rows"),
    )
    body = [
        html.Div(id="columns-question", className="question"),
        html.Div([rows, html.P(id="columns-layout", className="hint")], className="columns-table"),
        html.Div(side, className="columns-side"),
    ]
    stores = [dcc.Store(f"columns-{name}") for name in ("offer", "shown", "draft", "needed")]
    return html.Details(
        [
            html.Summary(id="columns-title"),
            html.Div(body, className="columns-body"),
            html.Div([job_panel("preview"), job_panel("trial"), *stores], hidden=True),
        ],
        id="columns",
        className="card",
        hidden=True,
        **attributes(data_roles=json.dumps(ROLE_LABELS), data_pins=" ".join(PINNED_OPTIONS)),
    )


def register_columns(app: Dash) -> None:
    register_job_panel(app, "preview")
    register_job_panel(app, "trial")
    for store, function in (("offer", "offerColumns"), ("shown", "drawColumns"), ("needed", "openColumns")):
        app.clientside_callback(
            f"data => {{ window.clusterepi.{function}(data); }}",
            Input(f"columns-{store}", "data"),
            prevent_initial_call=True,
        )
    app.callback(
        Output("columns-shown", "data"),
        Output("columns-question", "children"),
        Output("columns-layout", "children"),
        Input("preview-outcome", "data"),
        State("study", "data"),
        State("columns-offer", "data"),
        prevent_initial_call=True,
    )(_show_first_rows)
    app.callback(Output("trial-request", "data"), Input("columns-draft", "data"), prevent_initial_call=True)(
        _try
    )
    app.callback(
        Output("columns-result", "children"),
        Input("trial-outcome", "data"),
        State("study", "data"),
        prevent_initial_call=True,
    )(_show_trial)
    app.callback(
        Output("upload-request", "data"),
        Input("confirm-columns", "n_clicks"),
        State("columns-draft", "data"),
        prevent_initial_call=True,
    )(_confirm)


def _show_first_rows(
    outcome: Outcome, state: dict[str, Any] | None, offer: dict[str, Any] | None
) -> tuple[dict[str, Any], list[Any], str]:
    if not outcome or outcome["state"] not in ("done", "failed"):
        raise PreventUpdate
    request = outcome["request"]
    upload = find_file(request.get("upload", ""))
    shown = {"request": request, "name": upload.name if upload else request.get("shared", "the file")}
    if outcome["state"] == "failed":
        return shown | {"names": [], "rows": [], "mapping": None}, [], ""
    preview: Preview = load(outcome).preview
    question = []
    if preview.question:
        asked = Asked(text=preview.question, kind=preview.kind, choices=preview.choices)
        question = question_parts(asked, request, (state or {}).get("request"))
    elif offer and offer["caution"]:
        question = draw([Note(without_options(offer["caution"]), "caution")])
    elif preview.guess:
        question = draw([Note(A_GUESS, "caution")])
    columns = preview.mapping.columns if preview.mapping else preview.columns
    shown |= {
        "names": [column.name for column in columns[:PREVIEW_COLUMNS]],
        "rows": preview.rows,
        "mapping": preview.mapping.model_dump() if preview.mapping else None,
        "needed": bool(question),
    }
    layout = layout_in_words(preview)
    if len(columns) > PREVIEW_COLUMNS:
        layout += f" Columns after the first {PREVIEW_COLUMNS} are not shown, and keep their roles."
    return shown, question, layout


def _as_mapped(draft: dict[str, Any]) -> dict[str, Any]:
    """The request that reads the file with the draft's roles."""
    fields = network_fields(draft["file"])
    if draft["mapping"]:
        fields = {name: value for name, value in fields.items() if name not in PINNED_OPTIONS}
        fields |= ColumnMapping.model_validate(draft["mapping"]).options()
    return {**fields, "analysis": "reading"}


def _try(draft: dict[str, Any] | None) -> dict[str, Any] | None:
    if not draft:
        return None
    try:
        request, status = _as_mapped(draft), READING
    except InputError as error:
        request, status = None, str(error)
    set_props("columns-result", {"children": draw([Note(status)])})
    fields = request or network_fields(draft["file"])
    set_props("columns-more", {"href": study_link({**fields, "analysis": "network"})})
    return request


def _show_trial(outcome: Outcome, state: dict[str, Any] | None) -> list[Any]:
    if not outcome:
        raise PreventUpdate
    if outcome["state"] == "failed":
        return draw([Note(outcome["error"], "caution")])
    if outcome["state"] != "done":
        return draw([Note(READING)])
    result = load(outcome)
    if result.asked:
        question = question_parts(result.asked, outcome["request"], (state or {}).get("request"))
        set_props("columns-question", {"children": question})
        return []
    notes = [Note(result.network.summary, "finding")]
    if result.between:
        notes.append(Note(_MIXING_PROPOSED.format(share=exact_percent(result.between))))
    return draw(notes)


def _confirm(_: int, draft: dict[str, Any] | None) -> Any:
    if not draft:
        raise PreventUpdate
    try:
        return _as_mapped(draft)
    except InputError as error:
        set_props("columns-result", {"children": draw([Note(str(error), "caution")])})
        return no_update
