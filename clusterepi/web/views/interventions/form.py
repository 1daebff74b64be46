"""The checklist of measures, and up to four further strategies, made from the measures' records."""

import dash_mantine_components as dmc
from dash import html

from clusterepi.disease.measures import MEASURES, Measure
from clusterepi.disease.parameters import Choice, Names, Parameter, Share
from clusterepi.study.questions.interventions.question import CHECKLIST, SLOTS, strategy_name
from clusterepi.study.typed import parse_names
from clusterepi.web.forms.fields import Form, folded, only_with, pair

_BESIDE_A_MEASURE = 2  # Its first parameters. The rest are finer settings.


def checklist(form: Form) -> html.Div:
    measures = sorted(MEASURES.values(), key=lambda measure: not measure.takes_days)
    beside: dict[str, list[Parameter]] = {}
    placed: list[Parameter] = []
    for measure in measures:
        beside[measure.name] = [
            each for each in measure.parameters[:_BESIDE_A_MEASURE] if not _is_shared(each)
        ]
        placed += beside[measure.name]
    boxes = [_box(form, measure, beside[measure.name]) for measure in measures]
    finer = [_control(form, CHECKLIST, each) for each in _in_order() if each not in placed]
    parts = [
        form.checklist(
            f"{CHECKLIST}_measures", "Measures to compare", [html.Div(boxes, className="measures")]
        ),
        form.switch("together", "Also all of them together"),
        folded("Finer settings", html.Div(finer, className="finer-settings")),
        _numbered_strategies(form),
    ]
    return html.Div(parts, className="checklist card")


def _is_shared(parameter: Parameter) -> bool:
    return sum(parameter in measure.parameters for measure in MEASURES.values()) > 1


def _box(form: Form, measure: Measure, parameters: list[Parameter]) -> html.Div:
    settings = pair(*(_control(form, CHECKLIST, each) for each in parameters))
    box = html.Div(
        [dmc.Checkbox(label=measure.label, value=measure.name, radius="sm"), settings], className="measure"
    )
    is_ticked = measure.name in parse_names(form.value(f"{CHECKLIST}_measures"))
    return only_with("groups", box) if measure.needs_groups and not is_ticked else box


def _numbered_strategies(form: Form) -> html.Details:
    counts = {"0": "None", **{str(count): str(count) for count in range(1, len(SLOTS) + 1)}}
    places = [
        html.Div(strategy_editor(form, slot), id={"late-controls": slot}, className="strategy")
        for slot in SLOTS
    ]
    editors = html.Div(places, className="strategies")
    count = form.select("strategies", "Further strategies", counts)
    fold = folded("Combine measures in your own strategies", count, editors)
    fold.className += " strategy-editor"  # type: ignore[attr-defined]
    return fold


def strategy_editor(form: Form, slot: str) -> html.Details | None:
    """None until its strategy is compared, since even hidden controls slow every change of the page."""
    if f"{slot}_measures" in form.unused:
        return None
    labels = {name: measure.label for name, measure in MEASURES.items()}
    measures = form.several(f"{slot}_measures", "Measures", labels)
    controls = [_control(form, slot, parameter) for parameter in _in_order()]
    return folded(strategy_name(slot), measures, *controls, open=True)


def _in_order() -> list[Parameter]:
    """A parameter that measures share follows the last of them, so that it never leads one."""
    parameters: dict[str, Parameter] = {}
    for measure in MEASURES.values():
        for parameter in measure.parameters:
            parameters.pop(parameter.name, None)
            parameters[parameter.name] = parameter
    return list(parameters.values())


def _control(form: Form, prefix: str, parameter: Parameter) -> html.Div:
    field = f"{prefix}_{parameter.name}"
    match parameter:
        case Choice():
            control = form.select(field, parameter.label, parameter.options, parameter.hint)
        case Names():
            fact = "groups" if parameter.of_groups else "setting_names"
            control = form.several(field, parameter.label, options_from=fact, placeholder=parameter.hint)
        case Share():
            control = form.text(field, parameter.label, parameter.hint, placeholder="such as 50")
        case _:
            control = form.text(field, parameter.label, parameter.hint)
    return only_with(parameter.needs, control) if parameter.needs else control
