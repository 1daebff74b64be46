"""The controls of the disease, of immunity and of the introductions, which pages share."""

from collections.abc import Mapping
from typing import Any

from dash import Dash, Input, html, set_props

from clusterepi.disease.presets import PRESETS
from clusterepi.study.catalogue import fields_for
from clusterepi.study.disease_choice import PRESET_FIELDS, STRENGTHS, DiseaseChoice
from clusterepi.study.disease_words import SCENARIO_LABELS
from clusterepi.web.forms.fields import Form, folded, group, only_with, pair
from clusterepi.web.labels import T_LABEL

DISEASES = {
    "example": "An example, or your own",
    **{key: preset.name for key, preset in PRESETS.items()},
    "strong-example": "An example, twice as strong",
}
STRENGTH_LABELS = {
    "T": "Chance for each contact ⟨T⟩",
    "R0": "Reproduction number",
    "attack_rate": "Secondary attack rate",
    "hourly": "Chance for each hour",
    "final_size": "Cases seen in an outbreak here",
}
R0_MEANINGS = {"growth": "An early case (R₀,₁)", "index": "The first case (R₀,₀)"}
TIMINGS = {"summed": "Summed over the recording", "recorded": "At their recorded times"}
ARRIVALS = {"once": "Once", "term": "All through a term"}
_TRAIT_HINT = "Pairs of value: share, or a gamma shape"
_UNNAMED = {"latent": "0", "days": "5", "symptomatic": "1", "presymptomatic": "0", "R0_of": ""}
_DETAILS = ("low", "high", "latent", "days", "shape", "offspring_k")


def disease_controls(form: Form, several: bool = False, is_fitted: bool = False) -> html.Div:
    """Explore can compare `several` scenarios. A disease that `is_fitted` takes its ⟨T⟩ from cases."""
    if several:
        scenario = form.several("scenarios", "Scenarios: how people differ", SCENARIO_LABELS)
    else:
        first = Form(form.fields, {**form.given, "scenarios": form.value("scenarios").split(",")[0]})
        scenario = first.select("scenarios", "Scenario: how people differ", SCENARIO_LABELS)
    details = folded(
        "Range, periods and symptoms",
        html.Div(pair(form.text("low", "Low end"), form.text("high", "High end")), hidden=is_fitted),
        pair(form.text("latent", "Latent days"), form.text("days", "Infectious days")),
        pair(
            form.text("shape", "Periods' shape", placeholder="fixed"),
            form.text("offspring_k", "Dispersion (k)", placeholder="none added"),
        ),
        pair(form.text("symptomatic", "With symptoms"), form.text("presymptomatic", "Days before them")),
        html.P("Shape 1 is exponential. A smaller k means more superspreading.", className="hint"),
        open=_has_own_details(form),
    )
    disease = group(
        "Disease",
        form.select("disease", "Name", DISEASES),
        html.Div(_strength_controls(form), className="control-rows", hidden=is_fitted),
        form.text("seen", "Share of cases that are seen", placeholder="100"),
        details,
        scenario,
        form.text("infectiousness", "Infectiousness (I)", _TRAIT_HINT, "gamma 0.5"),
        form.text("susceptibility", "Susceptibility (S)", _TRAIT_HINT, "0.1: 0.5, 1: 0.5"),
        weights_switch(form),
        only_with("recorded_days", form.select("timing", "Contacts take place", TIMINGS)),
    )
    return html.Div([disease, _people_controls(form)], className="control-groups")


def _has_own_details(form: Form) -> bool:
    """Whether the link departs from its named disease, which a reader should then see."""
    named = DiseaseChoice.for_form({"disease": form.value("disease")})
    return any(form.given.get(name) not in (None, "", named.get(name)) for name in _DETAILS)


def _strength_controls(form: Form) -> list[html.Div]:
    return [
        form.select("strength", "Transmissibility given as", STRENGTH_LABELS),
        form.text("T", T_LABEL, placeholder="automatic"),
        form.text("R0", "R₀", placeholder="such as 1.5"),
        form.select("R0_of", "It counts those infected by", _readings()),
        form.text("attack_rate", "Share that one case infects directly", placeholder="such as 20"),
        form.select(
            "attack_setting", "Among their contacts in", {"": "Their own group"}, options_from="setting_names"
        ),
        form.text("hourly", "Chance in an hour together", placeholder="such as 5"),
        form.text("final_size", "People who fell ill", placeholder="such as 17"),
    ]


def _people_controls(form: Form) -> html.Fieldset:
    takes_a_term = form.fields.question.TAKES_A_TERM
    table = form.row("groups", html.Div([html.Div(className="group-table"), form.hidden("groups")]))
    return group(
        "Immunity and introductions",
        pair(
            form.text("immune", "Already immune", placeholder="such as 30"),
            form.text("start_cases", "First cases" if takes_a_term else "Introductions"),
        ),
        *(_term_controls(form) if takes_a_term else []),
        only_with(
            "groups",
            form.select("start_group", "Brought in by", {"": "Anyone"}, options_from="groups"),
            folded("Risk and immunity by group", table, open="groups" in form.given),
        ),
    )


def _term_controls(form: Form) -> list[html.Div]:
    return [
        form.select("arrivals", "Infection arrives", ARRIVALS),
        pair(form.text("per_week", "Times a week"), form.text("weeks", "For weeks")),
    ]


def outbreak_options(form: Form) -> list[html.Div]:
    """Rare controls of the pages that simulate outbreaks."""
    return [
        form.text("line", "Major-outbreak threshold", "Outbreaks with fewer cases are minor", "automatic"),
        form.text("start_ids", "Brought in by named people", "Their ids, with commas between"),
        only_with("recorded_days", form.text("repeat_days", "The records repeat every", "Days", "automatic")),
    ]


def weights_switch(form: Form) -> html.Div:
    return form.switch("weighted", "Use the contacts' weights")


def react(values: Mapping[str, Any], changed: str | None) -> dict[str, str]:
    """The other fields that must follow when the user changes this one."""
    if changed == "strength":  # A range is in the strength's own terms.
        return {"low": "", "high": ""}
    if changed in STRENGTHS and changed != values.get("strength"):  # Explore's slider sets ⟨T⟩.
        return {"strength": str(changed), "low": "", "high": ""}
    if changed == "network" and (places := fields_for(values["analysis"]).question.TERM_BY_DEFAULT):
        return {"arrivals": "term" if values["network"] in places else "once"}
    if changed != "disease":
        return {}
    blank = dict.fromkeys((*STRENGTHS, *PRESET_FIELDS), "") | _UNNAMED
    show_reading(None)
    return blank | DiseaseChoice.for_form({"disease": values["disease"]})


def show_reading(automatic: str | None) -> None:
    """Name in its field the reading of R0 that was chosen automatically, if one was."""
    options = [{"value": value, "label": label} for value, label in _readings(automatic).items()]
    set_props({"field": "R0_of"}, {"data": options})


def _readings(automatic: str | None = None) -> dict[str, str]:
    return {"": f"{R0_MEANINGS[automatic]}, auto" if automatic else "Automatic", **R0_MEANINGS}


def register_group_table(app: Dash) -> None:
    app.clientside_callback(
        "(facts, text) => { window.clusterepi.drawGroupTable(facts?.groups, text); }",
        Input("network-facts", "data"),
        Input({"field": "groups"}, "value", allow_optional=True),
    )
