"""Strategies as a study holds them, and that a measure's record is all that a study and its form need."""

import json
import subprocess
import sys

import pytest

import clusterepi as ce
from clusterepi.analyses.strategies import compare_strategies
from clusterepi.disease.strategy import Strategy
from clusterepi.errors import FieldError
from clusterepi.study.catalogue import parse_study
from clusterepi.study.fields import FieldErrors, to_fields
from clusterepi.study.formats import from_query, to_query
from clusterepi.study.model import Model
from clusterepi.study.questions.interventions.checks import check_strategies
from clusterepi.study.run import Run
from clusterepi.study.running import answer
from clusterepi.web.views.interventions.ready_made import ready_made
from tests.study.pages import page_of, shown

WITH_A_TOY_MEASURE = """
import importlib.util, json, sys

TOY = '''Measure(
    label="Hand washing",
    parameters=(Share("washed", "Share who wash", "", proposed=0.4), Amount("soap_days", "Soap", "", 3.0)),
    phrase=lambda strategy, coverage: f"wash {coverage} of hands for {strategy.soap_days:g} days",
    needs_groups=True,
),'''
spec = importlib.util.find_spec("clusterepi.disease.measures")
module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
exec(spec.loader.get_source(spec.name).replace("_RECORDS = (", "_RECORDS = (" + TOY), vars(module))

import clusterepi as ce
from clusterepi.study.catalogue import fields_for, parse_study
from clusterepi.study.fields import to_fields
from clusterepi.study.formats import from_query, to_query
from clusterepi.study.questions.interventions.checks import check_strategies
from clusterepi.web.forms.fields import Form
from clusterepi.web.views.interventions.form import checklist

given = from_query("analysis=interventions&strategies=2&s1_measures=washed&s1_soap_days=5&s2_washed=nonsense")
study = parse_study(given)
strategy = study.question.chosen_strategies()["Strategy 1"]
form = checklist(Form(fields_for("interventions"), given))
try:
    check_strategies(study.question, ce.Network.from_edges([0], [1]))
except ce.InputError as error:
    refused = error.field
print(json.dumps({
    "strategy": repr(strategy),
    "title": strategy.title(),
    "link": to_query(to_fields(study)),
    "refused": refused,
    "control": [form[{"field": "s1_washed"}].label, form[{"field": "s1_washed"}].value],
    "offered": form[{"field": "s2_measures"}].data[0]["label"],
    "hidden": [form[{"row": name}].hidden for name in ("s1_soap_days", "s2_soap_days")],
}))
"""


@pytest.fixture(scope="module")
def town():
    return ce.generate_network(people=8000)


def study_of(**fields):
    return parse_study({"analysis": "interventions", **fields})


def test_a_new_record_reaches_the_library_the_study_its_link_and_the_form():
    done = subprocess.run([sys.executable, "-c", WITH_A_TOY_MEASURE], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == {
        "strategy": "Strategy(washed=0.4, soap_days=5.0)",
        "title": "Wash 40% of hands for 5 days",
        "link": "version=2&disease=strong-example&strategies=2&compare_measures=none"
        "&s1_measures=washed&s1_soap_days=5",
        "refused": "s1_measures",
        "control": ["Share who wash", "40"],
        "offered": "Hand washing",
        "hidden": [False, True],
    }


@pytest.mark.parametrize(
    ("fields", "field", "message"),
    [
        ({"s1_measures": "cohorting"}, "s1_measures", "not in groups"),
        ({"s1_among": "Nurses"}, "s1_among", "not in groups"),
        ({"s2_measures": "removed", "s2_where": "settings"}, "s2_settings", "settings for strategy 2"),
        (
            {"s2_measures": "removed", "s2_where": "settings", "s2_settings": "a"},
            "s2_settings",
            "no settings",
        ),
    ],
)
def test_what_the_network_cannot_do_is_refused_beside_its_field(fields, field, message):
    with pytest.raises(FieldError, match=message) as refusal:
        check_strategies(study_of(**fields).question, ce.Network.from_edges([0], [1]))
    assert refusal.value.field == field


def test_a_strategys_caution_reaches_programs_as_well_as_the_page():
    page = shown("interventions", network="ward", strategies=1, s1_measures="closed")
    assert page.notes("caution").count("Strategy 1 closes no group yet") == 1
    assert any("closes no group yet" in str(warning) for warning in page.result.warnings)


def preset(question, network):
    (fields,) = (fields for label, fields in ready_made(None).items() if question in label)
    study = study_of(**fields, version=2, disease="strong-example")
    T = Model.of(study, network).T
    table = compare_strategies(network, T, study.question.chosen_strategies(), replicates=12)
    return table.iloc[1], table.iloc[2]


def test_the_presets_give_the_papers_orderings(town):
    tracing, halving = preset("Trace", town)
    assert tracing.P_behind == 0 < halving.P_behind - 4 * halving.P_behind_se
    leaky, perfect = preset("vaccine", town)
    assert perfect.A_behind == 0 < leaky.A_behind - 4 * leaky.A_behind_se
    inside, outside = preset("fewer contacts", town.unweighted())
    assert outside.R01_behind == 0 < inside.R01_behind - 4 * inside.R01_behind_se
    assert inside.removed == pytest.approx(outside.removed)


def test_with_weights_the_heavy_contacts_inside_groups_matter_more(town):
    inside, outside = preset("fewer contacts", town)
    assert inside.R01 < 0.8 * outside.R01


def test_strategies_survive_a_link():
    fields = {
        "s1_measures": "removed,traced",
        "s1_where": "settings",
        "s1_settings": 'work, "a, b"',
        "s2_traced": 9,
    }
    study = parse_study({"analysis": "interventions", "strategies": "1", **fields})
    assert study.question.chosen_strategies() == {
        "Strategy 1": Strategy(traced=0.5, removed=0.333, settings=("work", "a, b"))
    }
    assert parse_study({"analysis": "interventions", **from_query(to_query(to_fields(study)))}) == study


def test_each_ticked_measure_is_compared_alone_and_all_together_on_request():
    study = study_of(version=2, compare_measures="vaccinated,isolated", compare_isolated=0.5, together=True)
    assert list(study.question.chosen_strategies().values()) == [
        Strategy(vaccinated=0.5, efficacy=0.6),
        Strategy(isolated=0.5),
        Strategy(vaccinated=0.5, efficacy=0.6, isolated=0.5),
    ]


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"compare_sensitivity": 2}, "compare_sensitivity"),
        ({"compare_screen_every": 0}, "compare_screen_every"),
        ({"weeks": 0}, "weeks"),
        ({"start_cases": 0}, "start_cases"),
        ({"compare_measures": []}, "compare_measures"),
    ],
)
def test_an_impossible_value_gets_a_message_for_its_field(fields, field):
    with pytest.raises(FieldErrors) as refusal:
        study_of(version=2, **fields)
    assert list(refusal.value.fields) == [field]


def test_the_groups_add_up_and_silent_cases_weaken_isolation_alone():
    fields = {"version": 2, "network": "ward", "compare_measures": "isolated,dose_reduction", "weeks": 2}
    result = shown("interventions", **fields).result
    in_all = result.comparison.set_index("strategy").cases
    assert result.by_group.groupby("strategy").cases.sum()[in_all.index].tolist() == pytest.approx(
        in_all.tolist()
    )
    silent = result.assumptions.query("assumption == '50% of cases asymptomatic'").set_index("strategy")
    gaps = (silent.cases - in_all) / silent.cases_se
    assert gaps["Isolation of cases"] > 5 > abs(gaps["Masks or ventilation"])


@pytest.mark.parametrize(("measures", "has_a_chart"), [("screened", False), ("screened,traced", True)])
def test_percolation_is_charted_only_if_some_measure_has_an_estimate(measures, has_a_chart):
    fields = {"network": "configuration", "people": 1000, "T": 0.6, "compare_measures": measures}
    study = study_of(**fields, version=2, open="percolation")
    page = page_of(study, answer(study, Run(publish=lambda stage: None)))
    assert any(getattr(block, "name", "") == "comparison" for block in page.blocks) == has_a_chart
    assert ("have no percolation estimate" in page.notes()) != has_a_chart
