"""How likely, how large and how fast is an epidemic here?"""

from typing import Any

from dash import Input, Output, State, callback, clientside_callback
from dash.exceptions import PreventUpdate

from clusterepi.study.catalogue import parse_study
from clusterepi.study.questions.explore import ExploreQuestion
from clusterepi.web.cards import draw
from clusterepi.web.forms.disease import disease_controls, outbreak_options
from clusterepi.web.forms.fields import Form
from clusterepi.web.forms.network import network_controls
from clusterepi.web.forms.options import more_controls
from clusterepi.web.links import load
from clusterepi.web.study_page import StudyPage
from clusterepi.web.views.explore.layout import present, readout
from clusterepi.web.views.explore.text import methods
from clusterepi.wording import significant

AXES = {"near": "Around the threshold", "whole": "All of ⟨T⟩", "log": "All of ⟨T⟩, logarithmic"}


def controls(form: Form) -> list[Any]:
    rare = [
        form.select("axis", "Charts show", AXES),
        form.text("grid", "Grid of ⟨T⟩", "Values, or start:stop:count", "dense at the threshold"),
    ]
    return [
        network_controls(form),
        disease_controls(form, several=True),
        more_controls(form, *outbreak_options(form), *rare),
    ]


StudyPage(
    question=ExploreQuestion,
    name="Explore",
    family="Your population",
    heading="How likely, how large and how fast is an epidemic?",
    controls=controls,
    present=present,
    methods=methods,
).register_page(__name__, "/", order=0)


@callback(
    Output("readout", "children"),
    Output("T-value", "children"),
    Input("T-slider", "value"),
    State("T-stops", "data"),
    State("T-value", "children"),
    State("study-outcome", "data"),
    prevent_initial_call=True,
)
def read_off(stop: int, scale: dict[str, Any], shown: str, outcome: dict[str, Any]) -> tuple[list[Any], str]:
    """The numbers follow the slider as it moves. Where it rests, assets/explore.js sets ⟨T⟩."""
    T = scale["stops"][stop]
    if significant(T) == shown:  # Dash also calls this when the slider first appears.
        raise PreventUpdate
    study = parse_study(outcome["request"])
    return draw(readout(study, load(outcome), T)), significant(T)


clientside_callback(
    "(stop, scale) => { window.clusterepi.slideTo(scale.stops[stop], scale.chosen); }",
    Input("T-slider", "value"),
    State("T-stops", "data"),
    prevent_initial_call=True,
)
