"""The controls of up to four strategies, made from the measures' records."""

from dash import html

from clusterepi.disease.measures import MEASURES
from clusterepi.disease.parameters import Choice, Names, Parameter, Share
from clusterepi.study.questions.interventions.question import SLOTS, strategy_name
from clusterepi.web.forms.fields import Form, folded, only_with, pair


def strategy_controls(form: Form) -> html.Details:
    counts = {str(count): str(count) for count in range(1, len(SLOTS) + 1)}
    editors = html.Div([_strategy(form, slot) for slot in SLOTS], className="strategies")
    fold = folded(
        "Or build your own strategies", form.select("strategies", "Strategies to compare", counts), editors
    )
    fold.className += " strategy-editor"  # type: ignore[attr-defined]
    return fold


def _strategy(form: Form, slot: str) -> html.Div:
    labels = {name: measure.label for name, measure in MEASURES.items()}
    controls = [form.several(f"{slot}_measures", "Measures", labels)]
    for parameter in _in_order():
        control = _control(form, f"{slot}_{parameter.name}", parameter)
        if parameter.beside_previous:
            control = pair(controls.pop(), control)
        controls.append(control)
    return html.Div(folded(strategy_name(slot), *controls, open=True), className=f"strategy strategy-{slot}")


def _in_order() -> list[Parameter]:
    """A parameter that measures share follows the last of them, so that it never leads one."""
    parameters: dict[str, Parameter] = {}
    for measure in MEASURES.values():
        for parameter in measure.parameters:
            parameters.pop(parameter.name, None)
            parameters[parameter.name] = parameter
    return list(parameters.values())


def _control(form: Form, field: str, parameter: Parameter) -> html.Div:
    match parameter:
        case Choice():
            return form.select(field, parameter.label, parameter.options, parameter.hint)
        case Names():
            fact = "groups" if parameter.of_groups else "setting_names"
            picker = form.several(field, parameter.label, options_from=fact, placeholder=parameter.hint)
            narrows_a_measure = parameter.of_groups and parameter.name not in MEASURES
            return only_with(fact, picker) if narrows_a_measure else picker
        case Share():
            return form.text(field, parameter.label, parameter.hint, placeholder="such as 50%")
    return form.text(field, parameter.label, parameter.hint)
