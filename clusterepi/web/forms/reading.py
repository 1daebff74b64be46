"""A file's first rows, any question about it, and the controls that say how to read it."""

from typing import Any

from dash import Dash, Input, Output, html, no_update
from dash.exceptions import PreventUpdate

from clusterepi.readers import Preview
from clusterepi.web.account import preview_parts, question_parts
from clusterepi.web.blocks import Note
from clusterepi.web.cards import draw
from clusterepi.web.forms.fields import Form, folded
from clusterepi.web.jobs import register_job_panel
from clusterepi.web.links import load

DETECT = {"": "Detect"}
NONE = {"none": "None"}
# For each picker of a column: its label, and what it offers besides the columns.
COLUMN_PICKERS = {
    "source": ("First person", {}),
    "target": ("Second person", {}),
    "weight": ("Weight", {**NONE, "count": "Records per pair"}),
    "setting": ("Setting", NONE),
    "time": ("Time", NONE),
    "person": ("Person", {}),
}
PICKERS = (*COLUMN_PICKERS, "sheet")
LAYOUTS = {
    "edges": "A contact in each row",
    "matrix": "Adjacency matrix",
    "lists": "A person and their contacts in each row",
    "roster": "A roster: people and their groups",
}
MERGES = {"auto": "Sum, but a mutual report once", "sum": "Sum", "mean": "Mean", "max": "Maximum"}
SEPARATORS = {name: name.title() for name in ("comma", "semicolon", "tab", "space", "pipe")}


def first_rows(form: Form) -> html.Details:
    """It has a job of its own, so it shows even when the file cannot be read whole."""
    options = _options(None)
    pickers = {name: form.select(name, label, options[name]) for name, (label, _) in COLUMN_PICKERS.items()}
    roster = [
        pickers.pop("person"),
        form.text("places", "Columns of groups that meet", placeholder="detect, or household, class"),
        form.text("meet", "Others that each member meets", placeholder="all, or 10, or class: 10"),
    ]
    sheet = form.select("sheet", "Sheet or member", options["sheet"])
    roles = [
        html.Div(list(pickers.values()), id="contact-roles"),
        html.Div(roster, id="roster-roles", hidden=True),
        html.Div(sheet, id="sheet-choice", hidden=True),
    ]
    body = [
        html.Div(id="question", className="question"),
        html.Div(roles, className="roles"),
        html.Div(id="first-rows", className="question"),
        folded("More ways to read it", html.Div(_rare_controls(form), className="roles")),
    ]
    return html.Details(
        [html.Summary("See the file's first rows, or change how it is read"), html.Div(body, id="preview")],
        id="preview-card",
        className="card",
        hidden=form.value("network") not in ("upload", "shared"),
    )


def _rare_controls(form: Form) -> list[Any]:
    return [
        form.text(
            "filter", "Keep only the rows where", "Name a column, or write column 4", "such as distance < 10"
        ),
        form.text("nobody", "Codes that mean nobody", "For a partner who is not known", "such as unknown, 0"),
        form.text("population", "Population size", "Adds people with no contacts"),
        form.text("time_unit", "Unit of the times", "Such as seconds, or 5 min", "detect"),
        form.text("weight_unit", "Unit of the weights", "If they are time together", "detect"),
        form.select("merge", "Weights of repeated contacts", MERGES),
        form.select("layout", "Layout", {**DETECT, **LAYOUTS}),
        form.select("header", "First row", {**DETECT, "true": "Names the columns", "false": "Holds data"}),
        form.select("delimiter", "Separator", {**DETECT, **SEPARATORS}),
        form.select("decimal", "Decimal mark", {**DETECT, "point": "Point", "comma": "Comma"}),
        form.text("encoding", "Text encoding", placeholder="detect"),
        form.text("attributes_id", "Column of ids in the table of people", placeholder="detect"),
        form.text("attributes_sheet", "Sheet that lists the people", placeholder="none"),
    ]


def register_preview(app: Dash) -> None:
    register_job_panel(app, "preview")
    app.callback(
        Output("first-rows", "children"),
        *(Output(part, "hidden") for part in ("contact-roles", "roster-roles", "sheet-choice")),
        *(Output({"field": name}, "data") for name in PICKERS),
        Input("preview-outcome", "data"),
        Input("preview", "id"),
    )(_show_first_rows)
    app.callback(
        Output("question", "children"),
        Output("preview-card", "hidden"),
        Output("preview-card", "open"),
        Input("study-outcome", "data"),
        Input("preview", "id"),
    )(_ask)


def _show_first_rows(outcome: dict[str, Any] | None, _: str) -> tuple[Any, ...]:
    if not outcome or outcome["state"] not in ("done", "failed"):
        raise PreventUpdate
    request = outcome["request"]
    found = load(outcome).preview if outcome["state"] == "done" else None
    parts = preview_parts(found) if found else draw([Note(f"No preview: {outcome['error']}")])
    options = _options(found)
    for name in PICKERS:
        chosen = str(request.get(name, ""))
        options[name].setdefault(chosen, chosen)
    listed = (
        [{"value": value, "label": label} for value, label in options[name].items()] for name in PICKERS
    )
    roster = request.get("layout") == "roster"
    return parts, roster, not roster, len(options["sheet"]) < 3 and "sheet" not in request, *listed


def _ask(outcome: dict[str, Any] | None, _: str) -> tuple[Any, bool, Any]:
    """The card unfolds when it is needed. Only the user folds it again."""
    if not outcome or outcome["request"].get("analysis") != "network":
        raise PreventUpdate
    request = outcome["request"]
    asked = load(outcome).asked if outcome["state"] == "done" else None
    question = question_parts(asked, request) if asked else None
    needed = bool(question) or outcome["state"] == "failed"
    return question, not (request.get("upload") or request.get("shared")), True if needed else no_update


def _options(found: Preview | None) -> dict[str, dict[str, str]]:
    # "column 2" can be mistaken for no header's name, as a bare "2" could.
    columns = {f"column {column.number}": column.title for column in found.columns} if found else {}
    sheets = {name: name for name in found.sheets} if found else {}
    options = {name: {**DETECT, **columns, **more} for name, (_, more) in COLUMN_PICKERS.items()}
    return {**options, "sheet": {**DETECT, **sheets, **({"all": "All, joined"} if len(sheets) > 1 else {})}}
