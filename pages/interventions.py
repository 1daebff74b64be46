"""Which measure averts most cases, and at what cost?"""

from typing import Any
from urllib.parse import urlencode

from dash import ALL, Input, Output, State, callback, clientside_callback, html, no_update
from dash.exceptions import PreventUpdate

from clusterepi.study.fields import fields_of
from clusterepi.study.questions.interventions.question import SLOTS, InterventionsQuestion
from clusterepi.web.cards import attributes
from clusterepi.web.forms.disease import disease_controls, outbreak_options
from clusterepi.web.forms.fields import Form
from clusterepi.web.forms.network import network_controls
from clusterepi.web.forms.options import more_controls
from clusterepi.web.study_page import StudyPage
from clusterepi.web.views.interventions.form import checklist, strategy_editor
from clusterepi.web.views.interventions.layout import present
from clusterepi.web.views.interventions.ready_made import ready_made
from clusterepi.web.views.interventions.text import methods


def controls(form: Form) -> list[Any]:
    return [
        network_controls(form),
        disease_controls(form),
        more_controls(form, *outbreak_options(form)),
        form.hidden("at_least"),
    ]


def presets(form: Form) -> html.Div:
    label = attributes(aria_label="Ready-made comparisons")
    buttons = html.Div(id="presets", className="presets", role="group", **label)
    return html.Div([buttons, checklist(form)])


StudyPage(
    question=InterventionsQuestion,
    name="Interventions",
    family="Your population",
    heading="Which measure averts most cases?",
    controls=controls,
    present=present,
    methods=methods,
    above=presets,
).register_page(__name__, "/interventions", order=4)


@callback(
    Output("presets", "children"),
    Input("network-facts", "data"),
    Input("presets", "id"),
    State({"preset": ALL}, "data-preset"),  # Not a store, whose value would outlive the buttons.
)
def offer_comparisons(facts: dict[str, Any] | None, _: str, shown: list[str]) -> list[html.Button]:
    """They name the network's groups, which only a result knows."""
    queries = {label: urlencode(fields) for label, fields in ready_made((facts or {}).get("groups")).items()}
    if list(queries.values()) == shown:
        raise PreventUpdate
    return [
        html.Button(
            label,
            id={"preset": place},
            className="action",
            **attributes(data_preset=query, aria_pressed="false"),
        )
        for place, (label, query) in enumerate(queries.items())
    ]


clientside_callback(
    "() => { window.clusterepi.markPresets(); }", Input("presets", "children"), prevent_initial_call=True
)


@callback(
    Output({"late-controls": ALL}, "children"),
    Input({"field": "strategies"}, "value"),
    State({"row": ALL}, "id"),
    State("link-values", "data"),
    prevent_initial_call=True,
)
def add_strategy_editors(count: str, rows: list[dict[str, str]], given: dict[str, str]) -> list[Any]:
    """An editor that is already there keeps what was typed in it."""
    form = Form(fields_of(InterventionsQuestion), {**given, "strategies": count})
    return [
        no_update if {"row": f"{slot}_measures"} in rows else strategy_editor(form, slot) for slot in SLOTS
    ]
