"""From the address to a page, from its form to a study, and from a job's outcome to what is drawn."""

import json
import logging
from typing import Any

import dash
from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.exceptions import PreventUpdate

from clusterepi.errors import InputError
from clusterepi.study.catalogue import fields_for, parse_study
from clusterepi.study.fields import FieldErrors, carried_fields, computed_fields, job_fields, to_fields
from clusterepi.study.formats import from_query, to_query
from clusterepi.study.questions.reading import ReadingResult
from clusterepi.study.result import DiseaseResult, Result
from clusterepi.study.study import Study
from clusterepi.web.blocks import Note
from clusterepi.web.cards import attributes, draw, page_link
from clusterepi.web.forms.disease import react, register_group_table, show_reading
from clusterepi.web.forms.fields import as_percentage, from_percentage
from clusterepi.web.jobs.routes import look_up
from clusterepi.web.links import load, study_pages
from clusterepi.web.takeaways.downloads import takeaway_card
from clusterepi.web.takeaways.methods import cautions, guess_of, source_line

log = logging.getLogger(__name__)


def register_flow(app: Dash) -> None:
    register_group_table(app)
    app.clientside_callback(
        "() => window.clusterepi.address()", Output("address", "data"), Input("address", "id")
    )
    app.callback(Output("page", "children"), Input("address", "data"), prevent_initial_call=True)(_open_page)
    app.callback(
        Output("study", "data"),
        Input("link-values", "data"),
        Input({"field": ALL}, "value"),
        Input({"switch": ALL}, "checked"),
        State({"row": ALL}, "id"),
        State("address", "data"),
    )(_read_form)
    app.clientside_callback(
        "study => { window.clusterepi.follow(study); }", Input("study", "data"), prevent_initial_call=True
    )
    app.callback(
        Output("results", "children"),
        Output("results", "className"),
        Output("setup", "children"),
        Input("redraw", "data"),
        State("network-facts", "data"),
        prevent_initial_call=True,
    )(_draw_outcome)
    app.clientside_callback(
        "facts => { window.clusterepi.suitControls(facts ?? {}); }",
        Input("network-facts", "data"),
        Input({"late-controls": ALL}, "children"),
        prevent_initial_call=True,
    )


def _open_page(address: dict[str, str]) -> list[Any]:
    path = "/" + (dash.strip_relative_path(address["path"]) or "")
    for entry in dash.page_registry.values():
        if entry["path"] == path:
            return entry["layout"](from_query(address["query"]))
    lost = [html.H1("There is no such page"), html.P(page_link("Go to the Explore page", "/"))]
    return [html.Article(lost, className="plain-page"), dcc.Store("link-values", data=None)]


def _read_form(link_values: dict[str, str] | None, *_: Any) -> dict[str, Any]:
    row_ids, address = ctx.states_list
    visit = address["value"]["nonce"]  # By this the browser knows the answer for a page that it has left.
    if link_values is None:
        return {"visit": visit, "plain": True}
    _, inputs, switches = ctx.inputs_list
    values: dict[str, Any] = dict(link_values)
    analysis = link_values["analysis"]
    percentages = fields_for(analysis).percentages
    for control in inputs:
        name, value = control["id"]["field"], control.get("value")
        values[name] = from_percentage(value) if name in percentages else value
    values |= {control["id"]["switch"]: control.get("value") for control in switches}
    values |= _following(values, percentages)
    rows = {row["id"]["row"] for row in row_ids}
    unused = fields_for(analysis).unused(values)
    return {
        "visit": visit,
        "title": study_pages()[analysis]["name"],
        "analysis": analysis,
        "unused": sorted(unused & rows),
        "asks_reading": "R0_of" in rows - unused,
        **_study_or_problem(values, rows),
    }


def _study_or_problem(values: dict[str, Any], rows: set[str]) -> dict[str, Any]:
    """`rows` are the fields that have a place on the page for their error."""
    try:
        study = parse_study(values)
    except InputError as error:
        errors = error.fields if isinstance(error, FieldErrors) else {}
        if errors and errors.keys() <= rows:
            return {"errors": errors, "problem": f"Correct the marked setting. {next(iter(errors.values()))}"}
        return {"errors": errors, "problem": f"This link cannot be opened. {error}"}
    fields = to_fields(study)
    return {
        "errors": {},
        "request": fields,
        "looked_up": look_up({"request": fields}),  # It spares the job panel a round trip.
        "query": to_query(fields),
        "carried": to_query(carried_fields(study)),
        "question": json.dumps(computed_fields(study)),
        "job": json.dumps(job_fields(study)),
        "view": json.dumps([fields.get(name) for name in sorted(fields_for(study.analysis).view)]),
    }


def _following(values: dict[str, Any], percentages: set[str]) -> dict[str, str]:
    """Set the fields that follow from the one that the user changed, such as a named disease's figures."""
    changed = list(ctx.triggered_prop_ids.values())
    name = changed[0].get("field") if len(changed) == 1 and isinstance(changed[0], dict) else None
    updates = {field: value for field, value in react(values, name).items() if values.get(field) != value}
    for field, value in updates.items():
        dash.set_props({"field": field}, {"value": as_percentage(value) if field in percentages else value})
    return updates


def _draw_outcome(asked: dict[str, Any], known_facts: dict[str, Any] | None) -> tuple[Any, str, Any]:
    """The results, their class, and the line above them."""
    state, outcome = asked["study"], asked["outcome"]
    if state and "problem" in state:
        return _only(state["problem"])
    if not outcome or not outcome["key"]:
        return [], "results empty", no_update
    study = parse_study(state["request"])
    page = study_pages()[study.analysis]["study_page"]
    try:
        result = load(outcome)
        drawn = [_origin(study, result), *draw(page.present(study, result), study.question.open)]
        if outcome["state"] == "done" and result.tables:
            drawn.append(takeaway_card(page, study, result))
    except PreventUpdate:
        return _only("This result has left the server's cache. Reload the page.")
    except Exception:
        log.exception("A result could not be drawn")
        return _only("This result could not be drawn. The server's log has the cause.")
    facts = result.network.model_dump(mode="json", exclude={"account"}) if result.network else {}
    if facts != known_facts:
        dash.set_props("network-facts", {"data": facts})
    if isinstance(result, ReadingResult) and result.asked:
        dash.set_props("columns-needed", {"data": outcome})
    if state["asks_reading"] and isinstance(result, DiseaseResult):
        show_reading(None if study.disease.R0_of else result.disease.R0_of)
    return drawn, f"results {outcome['state']}", _setup_line(study, result)


def _only(caution: str) -> tuple[Any, str, Any]:
    return draw([Note(caution, "caution")]), "results empty", no_update


def _origin(study: Study, result: Result) -> html.Div:
    """One child, notes or not: a chart that changes its place among the children is rebuilt from nothing."""
    notes = draw(cautions(result))
    if guess_of(result) and study.analysis != "network":
        notes.append(html.P(page_link("Confirm or change the columns", "/network"), className="note wide"))
    return html.Div(notes, className="origin", **attributes(data_source=source_line(result)))


def _setup_line(study: Study, result: Result) -> list[html.P]:
    if (network := result.network) is None:
        return []
    title, *phrases = result.setup
    if study.analysis == "network":
        phrases = [network.summary]
    parts: list[Any] = [html.Strong(title, title=network.summary), f" · {' · '.join(phrases)}"]
    if study.analysis != "network" and not network.synthetic:
        parts += [" · ", page_link("Check how it was read", "/network")]
    return [html.P(parts, className="network-line")]
