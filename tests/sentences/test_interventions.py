"""Each verdict of the Interventions page, in both directions, from tables made by hand."""

import math

import pandas as pd
import pytest

from clusterepi.analyses.strategies import leaders
from clusterepi.disease.strategy import Strategy
from clusterepi.study.catalogue import parse_study
from clusterepi.study.questions.interventions.answer import uses_clusters
from clusterepi.study.questions.interventions.checks import strategy_cautions
from clusterepi.study.questions.interventions.result import Clusters, InterventionsResult, Sweeps
from clusterepi.web.views.interventions import text as sentences
from tests.sentences.results import disease, made

TITLES = {"a": "A", "b": "B", "c": "C"}


def study(**fields):
    return parse_study({"analysis": "interventions"} | fields)


def compared(*cases, P=None, error=0.0, P_error=0.0, **columns):
    """Strategies a, b and so on, after no action with its 100 cases and its chance of 80%."""
    rows = pd.DataFrame({"strategy": ["No action", *TITLES][: len(cases) + 1], "cases": [100, *cases]})
    rows["name"] = rows.strategy.replace(TITLES)
    rows["P_direct"] = [0.8, *P] if P else 0.8
    for name, its_error in {"cases": error, "P_direct": P_error}.items():
        rows[f"{name}_change"] = rows[name] - rows[name][0]
        rows[f"{name}_behind"] = rows[name] - rows[name][1:].min()
        rows[[f"{name}_se", f"{name}_change_se", f"{name}_behind_se"]] = its_error
    return rows.assign(**{"doses": 0, "contacts_removed": 0, "days_lost": 0, "tests_per_week": 0} | columns)


def answer(*cases, **given):
    return sentences.answer(made(InterventionsResult, comparison=compared(*cases, **given), line=5))


def ranking(*cases, by_group=None, **given):
    return sentences.ranking_reading(
        made(InterventionsResult, comparison=compared(*cases, **given), by_group=by_group)
    )


def verdict(*cases, **others):
    tables = pd.concat(compared(*there, assumption=words) for words, there in others.items())
    return sentences.what_would_change_it(
        made(InterventionsResult, comparison=compared(*cases), assumptions=tables)
    )


def stopping(arrivals=1, at_least=10, contained=0.9, herd=0.5, other=0.7, immune=0):
    rows = {"strategy": ["a", "b"], "contained": [contained, other], "contained_se": 0}
    rows |= {"name": ["A", "B"], "at_least": at_least, "herd_threshold": herd}
    curves = {"strategy": list("aabb"), "coverage": [0, 1, 0, 1], "risk": [0.8, 0, 0.8, 0.8]}
    tables = {"stopping": pd.DataFrame(rows), "coverage": pd.DataFrame(curves)}
    sweeps = made(Sweeps, **tables, reference="a", immune=immune, textbook_R0=2)
    return sentences.stopping_reading(sweeps, arrivals)


def curve(*values, column="cases", P=(0.8, 0.4, 0), crowded=False):
    rows = {"strategy": "a", "coverage": [0, 0.5, 1], "P_direct": P, "R01_finite_size": crowded}
    named = pd.DataFrame({"strategy": ["a"], "name": "A"})
    sweeps = made(Sweeps, coverage=pd.DataFrame(rows | {column: values}), stopping=named)
    return sentences.curve_reading(sweeps, column)


def clusters(settings=(), weights_matter=False):
    return sentences.clusters(Clusters(settings=settings, weights_matter=weights_matter))


def cautions(table, asked, contacts):
    return strategy_cautions(asked.question, table, contacts)


def paid(error=0, **costs):
    return compared(60, error=error, **costs).iloc[1]


@pytest.mark.parametrize(
    ("cases", "error", "expected"),
    [
        ((60, 30, 90), 0, ["b"]),
        ((30, 60, 90), 0, ["a"]),
        ((52, 50, 53), 0, ["b", "a"]),
        ((2, 3), 0, ["a"]),
        ((99, 101), 0, ["a"]),
        ((56, 50, 57), 2, ["b", "a"]),
        ((96, 120), 2, ["a"]),
        ((96.2, 120), 2, []),
        ((99.5,), 0, ["a"]),
        ((100, 100), 0, []),
        ((120, 130), 0, []),
    ],
)
def test_leaders_clearly_help_and_cannot_be_told_from_the_lowest(cases, error, expected):
    assert leaders(compared(*cases, error=error), "cases") == expected


def test_the_answer_names_a_winner_a_tie_or_nobody():
    assert answer(60, 30) == "“B” does most: cases fall from 100.0 to 30.0 on average."
    assert answer(60) == "“A” helps: cases fall from 100.0 to 60.0 on average."
    assert (
        answer(31, 30, error=1) == "“B” and “A” do about equally well: cases fall from 100 to 30 on average."
    )
    assert answer(110) == "No strategy clearly lowers the 100 cases that follow on average with no action."


def test_the_chance_is_said_to_fall_only_when_it_clearly_does():
    assert answer(60, P=[0.5]).endswith(", and the chance of 5 cases or more from 80% to 50%.")
    assert "chance" not in answer(60, P=[0.9])
    assert "chance" not in answer(60, P=[0.7], P_error=0.1)


def test_a_strategy_that_is_safer_than_the_winner_is_named():
    assert answer(60, 30, P=[0.2, 0.5]).endswith("The chance of 5 cases or more is lower with “A”, at 20%.")
    assert "is lower" not in answer(60, 30, P=[0.5, 0.2])
    assert "is lower" not in answer(60, 30, P=[0.2, 0.2])


def test_doses_are_ranked_by_what_each_averts():
    assert "Per dose, “A” averts most." in ranking(60, 30, doses=[0, 1, 5])
    assert "Per dose, “B” averts most." in ranking(60, 30, doses=[0, 10, 10], error=7)
    assert "Per dose" not in ranking(60, 30, doses=[0, 10, 10], error=8)
    assert "Per dose" not in ranking(60, 30, doses=[0, 10, 0])
    assert "Per dose" not in ranking(110, 130, doses=[0, 10, 10])


@pytest.mark.parametrize("cost", ["contacts_removed", "days_lost"])
def test_a_strategy_with_other_costs_is_not_ranked_by_dose(cost):
    assert "Per dose" not in ranking(60, 30, doses=[0, 10, 10], **{cost: [0, 0, 5]})


def test_the_best_measure_stays_the_best_or_an_assumption_decides():
    assert (
        verdict(60, 30, rain=(60, 30), snow=(30, 30))
        == "No measure clearly averts more cases than “B” under any other assumption tried: rain or snow."
    )
    assert verdict(60, 30, rain=(60, 30), snow=(20, 30), hail=(10, 30), sun=(100, 100)) == (
        "The ranking depends on the assumptions: with snow or hail, “A” does most;"
        " with sun, no measure clearly helps."
    )
    assert verdict(60, rain=(60,)) is verdict(100, 100, rain=(60, 30)) is None


def test_symptoms_are_named_as_an_assumption_only_with_measures_that_take_days():
    fields = {"version": 2, "symptomatic": 0.3, "presymptomatic": 2}
    assert sentences.main_assumptions(study(**fields, compare_measures="isolated")).startswith(
        "The ranking assumes that 30% of cases show symptoms (2 days after becoming infectious), that"
    )
    assert "symptoms" not in sentences.main_assumptions(study(**fields, compare_measures="vaccinated"))


def test_the_group_that_is_spared_most_is_named_only_if_it_stands_out():
    def spared(*averted):
        rows = {"strategy": "a", "group": ["staff", "patients"], "averted": averted, "averted_se": 1}
        return ranking(60, by_group=pd.DataFrame(rows))

    assert spared(10, 30) == "The best measure averts most cases among patients: 30.0."
    assert "among staff" in spared(30, 10)
    assert spared(21, 19) == ""


def test_a_strategy_that_cannot_do_what_it_asks_is_flagged():
    removing = study(strategies=1, s1_measures="removed", s1_removed=0.5, s1_where="inside")
    (short,) = cautions(compared(60, contacts_removed=[0, 60]), removing, 200)
    assert "asks for 50% of all contacts, but only 30% can be removed inside clusters" in short
    assert short.endswith("so the measure is weaker than you set it.")
    assert cautions(compared(60, contacts_removed=[0, 100]), removing, 200) == []
    (empty,) = cautions(compared(60), study(strategies=1, s1_measures="closed"), 200)
    assert "closes no group yet" in empty
    assert cautions(compared(60), study(strategies=1, s1_measures="closed", s1_closed="x"), 200) == []


@pytest.mark.parametrize(
    ("changed", "reason"),
    [
        ({"no_giant": [True, False]}, "there is no giant component"),
        ({"R01_finite_size": [True, False]}, "reducing transmission can even raise it"),
        ({"P": [0.5, math.nan]}, "Measures that act after a delay"),
    ],
)
def test_the_papers_figures_are_left_out_for_a_stated_reason(changed, reason):
    rows = pd.DataFrame({"no_giant": [False, True], "R01_finite_size": [False, True], "P": 0.5})
    assert reason not in sentences.comparison_reading(rows)
    assert reason in sentences.comparison_reading(rows.assign(**changed))


def test_the_coverage_that_is_enough():
    assert stopping() == (
        "If one case arrives, the chance of 10 cases or more falls below 1% once 90% of people, at random,"
        " have a perfect vaccine. The herd-immunity threshold is 50% for R₀ = 2; at that coverage the chance"
        " is about 40%."
    )
    assert "R₀ = 2 and this immunity;" in stopping(immune=0.3)
    assert "herd-immunity" not in stopping(herd=0)
    assert stopping(other=math.nan).endswith("“B” cannot bring it that low at any coverage.")
    assert stopping(contained=0).endswith("is under 1% even with no action.")
    assert stopping(arrivals=10).startswith("If 10 cases arrive, the chance of 10 cases or more is 100%")
    assert "of 1 case or more is 100%" in stopping(at_least=1)


def test_the_coverage_that_halves_an_outcome():
    assert curve(100, 75, 25) == "It is halved at a coverage of about 75% for “A”."
    assert "about 25%" in curve(100, 0, 0)
    assert "about 42%" in curve(100, 40, 30)
    assert curve(100, 80, 60) == curve(100, 150, 200) == "No coverage tried halves it."


def test_curves_that_are_no_guide():
    assert curve(4, 2, 0, P=0.005) == "Epidemics are rare at every coverage."
    assert "halved" in curve(4, 2, 0, P=0.005, column="R01")
    assert "halved" in curve(0.4, 0.2, 0, P=0.005, column="risk")
    assert "poor guide" in curve(4, 2, 0, column="R01", crowded=[True, False, False])
    assert "halved" in curve(4, 2, 0, crowded=True)


def test_clusters_are_explained_only_to_strategies_that_use_them():
    assert uses_clusters([Strategy(removed=0.2, where="inside"), Strategy(traced=0.5)])
    assert not uses_clusters([Strategy(removed=0.2), Strategy(traced=0.2)])
    assert clusters().endswith("inside a cluster if it lies in a triangle.")
    assert "differ in weight" in clusters(weights_matter=True)
    settings = [
        {"name": "home", "share": 0.6, "clustered": True},
        {"name": "bus", "share": 0.4, "clustered": False},
    ]
    assert clusters(settings) == (
        "A setting is inside clusters if most of its contacts lie in triangles: home (60% of contacts,"
        " inside) and bus (40% of contacts, outside)."
    )


def test_costs_and_what_they_buy():
    assert sentences.cost_of(paid()) == "–"
    assert sentences.cost_of(paid(doses=1, days_lost=3)) == "1 dose, 3 days lost"
    assert sentences.return_of(paid(doses=1, error=19)) == "400 cases for 10 doses"
    assert sentences.return_of(paid(contacts_removed=10)) == "400 cases for 100 contacts"
    assert sentences.return_of(paid(days_lost=200)) == "20 cases for 100 days"
    for unclear in (paid(), paid(doses=1, days_lost=3), paid(doses=1, error=20)):
        assert sentences.return_of(unclear) == "–"


@pytest.mark.parametrize("days", [None, 7])
def test_the_methods_name_what_was_compared_and_on_which_contacts(days):
    rows = compared(60, 30, name=["None", "Trace", "Mask"], replicates=[40, 0, 0])
    result = made(InterventionsResult, comparison=rows, line=20, disease=disease(days))
    text = sentences.methods(study(), result)
    assert text.startswith(
        "These were compared with no action: a, “Trace”; b, “Mask”. Each was applied after"
    )
    assert "20 cases or more" in text and "in 40 epidemic percolation networks" in text
    assert ("on summed contacts" in text) == (days == 7)


def test_the_methods_describe_each_chosen_measure_once_and_no_other():
    result = made(InterventionsResult, comparison=compared(60, 30, replicates=40), line=20, disease=disease())
    text = sentences.methods(study(s1_measures="traced,removed", s2_measures="cohorting"), result)
    assert "Traced cases, index cases included, infected nobody." in text
    assert text.count("Removed contacts were not replaced.") == 1
    assert "vaccine blocked" not in text
