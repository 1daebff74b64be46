"""The Network page's controls for reading a file, beyond the roles of its columns."""

from typing import Any

from dash import Dash, Input, Output, State, html, no_update
from dash.exceptions import PreventUpdate

from clusterepi.web.forms.fields import Form, folded
from clusterepi.web.links import load

DETECT = {"": "Detect"}
LAYOUTS = {
    "edges": "A contact in each row",
    "matrix": "Adjacency matrix",
    "lists": "A person and their contacts in each row",
    "roster": "A roster: people and their groups",
}
MERGES = {"auto": "Sum, but a mutual report once", "sum": "Sum", "mean": "Mean", "max": "Maximum"}
SEPARATORS = {name: name.title() for name in ("comma", "semicolon", "tab", "space", "pipe")}


def reading_controls(form: Form) -> html.Div:
    meet = form.text("meet", "Others that each member meets", placeholder="all, or 10, or class: 10")
    sheet = form.select("sheet", "Sheet or member", DETECT)
    between = form.text(
        "between", "Share of contact between groups (an assumption)", placeholder="such as 10"
    )
    common = [
        html.Div([meet, between], id="meet-choice", hidden=True),
        html.Div(sheet, id="sheet-choice", hidden=True),
    ]
    return html.Div(
        [
            html.Div(common, className="reading-options"),
            folded("More ways to read it", html.Div(_rare_controls(form), className="reading-options")),
        ],
        id="reading-controls",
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
        form.select("delimiter", "Separator", {**DETECT, **SEPARATORS}),
        form.select("decimal", "Decimal mark", {**DETECT, "point": "Point", "comma": "Comma"}),
        form.text("encoding", "Text encoding", placeholder="detect"),
        form.text("attributes_id", "Column of ids in the table of people", placeholder="detect"),
        form.text("attributes_sheet", "Sheet that lists the people", placeholder="none"),
    ]


def register_reading_controls(app: Dash) -> None:
    app.callback(
        *(Output(part, "hidden") for part in ("reading-controls", "meet-choice", "sheet-choice")),
        Output({"field": "sheet"}, "data"),
        Input("preview-outcome", "data"),
        Input("reading-controls", "id"),
        State("study", "data"),
    )(_suit_the_file)


def _suit_the_file(outcome: dict[str, Any] | None, _: str, state: dict[str, Any] | None) -> tuple[Any, ...]:
    """A field that is set stays in reach, whatever the file."""
    if not outcome:
        return True, no_update, no_update, no_update
    request, current = outcome["request"], (state or {}).get("request", {})
    if outcome["state"] not in ("done", "failed") or request.get("upload") != current.get("upload"):
        raise PreventUpdate
    preview = load(outcome).preview if outcome["state"] == "done" else None
    sheets = {name: name for name in preview.sheets} if preview else {}
    options = DETECT | sheets | ({"all": "All, joined"} if len(sheets) > 1 else {})
    chosen = str(request.get("sheet", ""))
    options.setdefault(chosen, chosen)
    is_roster = preview is not None and preview.kind == "roster"
    offers_meet = is_roster or "meet" in request or "between" in request
    offers_sheet = "sheet" in request or len(sheets) > 1
    listed = [{"value": value, "label": label} for value, label in options.items()]
    return False, not offers_meet, not offers_sheet, listed
