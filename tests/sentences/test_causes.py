"""Each verdict of the Causes page, in both directions, from tables made by hand."""

import math

import pandas as pd
import pytest

from clusterepi.study.catalogue import parse_study
from clusterepi.study.questions.causes.result import CausesResult, Risks, Steps
from clusterepi.web.views.causes import text as sentences
from clusterepi.web.views.causes.figures import risk_figure
from tests.sentences.results import made

# From printed tables: the 97.5th percentiles of Student's t for four samples, and of the normal law.
T_FOR_FOUR, Z = 3.182446, 1.959964


def study(**fields):
    return parse_study({"analysis": "causes"} | fields)


def steps_of(theory=0.6, noisy=(), error=0.0, outcome="P", **changes):
    """The unclustered prediction, and then the change that each cause makes."""
    rows = pd.DataFrame({"cause": ["theory", *changes], "change": [math.nan, *changes.values()]})
    rows["value"] = rows.change.where(rows.cause != "theory", theory).cumsum()
    clear = ~rows.cause.isin(["theory", *noisy])
    return rows.assign(exceeds_noise=clear, value_se=error, change_se=error, outcome=outcome, why_zero="")


def decomposition(direct, immunity=False, replicates=1, recorded=False):
    steps = pd.concat([steps_of(0.9), steps_of(2, error=1.0, outcome="R01", heterogeneity=1)])
    given = {"replicates": replicates, "immunity": immunity, "recorded": recorded}
    return made(Steps, steps=steps, direct_steps=direct, rewirings=4, **given)


def answer(contacts="summed", **steps):
    return sentences.answer(study(), decomposition(steps_of(**steps), recorded=contacts == "recorded"), 20)


def result(immunity=False, replicates=1, **changes):
    direct = steps_of(error=0.01, heterogeneity=-0.1, **changes)
    return made(CausesResult, line=20, decomposition=decomposition(direct, immunity, replicates))


def mixing(mixed=(True, True), accepted=(0, 9)):
    rows = {"keep": ["degrees", "degree-pairs"], "original_share": [0.1, 0.3]}
    return pd.DataFrame(rows).assign(mixed=mixed, accepted=accepted)


def test_the_main_reason_lowers_or_raises_the_chance():
    assert answer(clustering=-0.2, weights=-0.05) == (
        "One introduction leads to an epidemic (20 cases or more) 35% of the time. The unclustered"
        " prediction, from numbers of contacts alone, is 60%. The main cause is clustering (a person's"
        " contacts also meet each other), which lowers the chance by 20 points."
    )
    assert answer(clustering=0.05, weights=0.2).endswith(
        "cause is the placement of weights (who has close contact with whom), which"
        " raises the chance by 20 points."
    )
    assert "alone, is 0%." in answer(theory=0, clustering=0.2)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_reason_is_not_the_main_one_if_a_noisy_step_is_larger(sign):
    assert "One clear cause is clustering" in answer(
        clustering=sign * 0.1, weights=sign * 0.2, noisy=["weights"]
    )
    assert "The main cause is clustering" in answer(
        clustering=sign * 0.2, weights=sign * 0.1, noisy=["weights"]
    )
    assert answer(weights=sign * 0.2, noisy=["weights"]).endswith("stands out from chance.")


@pytest.mark.parametrize("sign", [1, -1])
def test_only_a_strong_pull_the_other_way_is_mentioned(sign):
    assert answer(clustering=sign * 0.2, weights=-sign * 0.11).endswith("pull the opposite way.")
    assert answer(clustering=sign * 0.2, weights=-sign * 0.09).endswith("by 20 points.")


def test_the_prediction_is_close_on_its_merits_or_by_cancelling():
    assert answer(clustering=0.008).endswith("which is close.")
    assert answer(clustering=0.015).endswith("points.")
    assert answer(clustering=0.03, error=0.02).endswith("which is close.")
    assert answer(clustering=0.03, weights=-0.025).endswith("close, but only because effects cancel.")
    assert answer(clustering=0.023, weights=-0.018).endswith("which is close.")


def test_effects_that_cancel_exactly_are_still_said_to_cancel():
    assert answer(theory=0.5, clustering=0.25, weights=-0.25).endswith("but only because effects cancel.")


def test_no_reason_is_given_before_the_shuffles():
    steps = {"clustering": math.nan, "weights": -0.2}
    assert answer(**steps).endswith(sentences.COMING)
    assert sentences.steps_reading(steps_of(**steps), True).endswith("still to come.")


def test_the_answer_leads_with_the_studys_own_contacts():
    steps = {"clustering": -0.1, "timing": -0.2}
    summed, recorded = answer(**steps), answer("recorded", **steps)
    assert "50% of the time (30% with contacts at their recorded times)." in summed
    assert "The main cause is clustering" in summed
    assert "30% of the time (50% if the times of contacts are ignored)." in recorded
    assert "The main cause is the timing" in recorded
    assert "60% of the time. The" in answer(timing=-0.2, noisy=["timing"])
    assert "60% of the time. The" in answer(timing=-0.008)
    assert "recorded times" in answer(timing=-0.015)


def test_the_prediction_is_compared_with_one_introduction():
    text = answer("recorded", clustering=-0.1, introductions=0.4, timing=-0.2)
    assert "70% of the time" in text and "For one introduction at random it is 50%. The unclustered" in text
    assert text.endswith("which lowers the chance by 10 points.")


def test_changes_in_points():
    assert [sentences.points(each) for each in (-0.07, 0.01, 0.004)] == ["7 points", "1 point", "0.4 points"]


def test_the_largest_clear_step_is_read_from_before_to_after():
    rows = steps_of(heterogeneity=0.1, clustering=-0.2, weights=-0.3, noisy=["weights"])
    plain = "The largest clear step, from 70% to 50%, is “clustering”"
    assert sentences.steps_reading(rows, explained=False) == f"{plain}."
    assert sentences.steps_reading(rows, explained=True).startswith(f"{plain}: the households")
    assert "from 2.00 to 2.50" in sentences.steps_reading(steps_of(2, outcome="R01", weights=0.5), False)
    assert sentences.steps_reading(steps_of(weights=0.004), False) == "No step stands out from chance."
    assert "largest" in sentences.steps_reading(steps_of(weights=0.006), False)


def test_the_steps_take_direct_chances_and_widen_the_errors_of_growth():
    steps = result().decomposition.by_outcome()
    assert steps["P"].value.tolist() == [0.6, 0.5] and steps["P"].value_se.tolist() == [0.01, 0.01]
    assert steps["R01"].change_se.iloc[-1] == pytest.approx(3.182 / 1.96, abs=0.001)
    assert steps["P"].cause.iloc[-1] == "heterogeneity"
    assert result(immunity=True).decomposition.by_outcome()["P"].cause.iloc[-1] == "immunity"


def test_the_steps_of_growth_are_widened_for_the_rewirings():
    rows = pd.DataFrame({"outcome": ["R01"], "cause": "clustering", "value_se": 0.1, "change_se": 0.2})
    rows["why_zero"] = ""
    found = made(Steps, steps=rows, direct_steps=rows.assign(outcome="P"), rewirings=4, immunity=False)
    steps, columns = found.by_outcome(), ["value_se", "change_se"]
    assert steps["R01"][columns].iloc[0].tolist() == pytest.approx(
        [0.1 * T_FOR_FOUR / Z, 0.2 * T_FOR_FOUR / Z]
    )
    assert steps["P"][columns].iloc[0].tolist() == [0.1, 0.2]


def test_bars_of_risk_by_degree_are_widened_for_the_epns():
    rows = pd.DataFrame({"degree": [3], "P_unclustered": 0.5, "P_direct": 0.4, "P_direct_se": 0.01})
    measured = risk_figure("P", made(Risks, by_degree=rows, replicates=4), "homogeneous")["data"][-1]
    assert measured["error_y"]["array"] == pytest.approx([0.01 * T_FOR_FOUR], rel=1e-3)


def test_only_steps_that_cannot_differ_are_excused():
    rows = steps_of(clustering=0.1, weights=0).assign(why_zero=["", "", "all weigh the same"])
    assert sentences.zero_steps(rows) == "“Placement of weights” adds exactly 0, as all weigh the same."


def test_sizes_need_epidemics_on_the_real_network():
    assert sentences.sizes_are_known(steps_of(0, clustering=0, weights=0.1))
    assert not sentences.sizes_are_known(steps_of(0.6, clustering=0, weights=-0.6))


def test_whether_the_shuffling_finished():
    assert made(Steps, mixing=mixing()).cautions == []
    assert "had not mixed" in made(Steps, mixing=mixing([True, False])).cautions[0]
    assert sentences.mixing_reading(mixing()) == (
        "Yes. The share of the real contacts that is left levelled off, at 10% (degrees kept) and"
        " 30% (degrees at both ends kept)."
    )
    assert sentences.mixing_reading(mixing([True, False])).startswith("Not wholly.")
    assert sentences.mixing_reading(mixing(accepted=0)).startswith("No swap could be made")


def test_risk_is_quoted_for_quiet_people_and_busy_ones():
    rows = {"degree": [0, 1, 5, 9, 30], "people": [5, 10, 70, 10, 5], "A_unclustered": [0, 0.2, 0.6, 0.8, 1]}
    rows = pd.DataFrame(rows).assign(A_direct=[0, 0.1, 0.5, 0.7, 0.9])
    assert sentences.risk_reading("A", made(Risks, by_degree=rows)) == (
        "It is 10% with about 1 contact (unclustered: 20%) and 70% with about 9 contacts (unclustered: 80%)."
    )
    assert (
        sentences.risk_reading("A", made(Risks, by_degree=rows[2:3]))
        == "It is 50% with about 5 contacts (unclustered: 60%)."
    )


def test_further_steps_are_mentioned_only_where_they_were_used():
    assert sentences.methods(study(), made(CausesResult)) == ""
    timed = sentences.methods(study(), result(timing=0.1))
    assert "a last step that replays" in timed and "A further step" not in timed
    assert "20 cases or more" in timed and "4 networks, each with 1 epidemic percolation network," in timed
    several = sentences.methods(study(), result(replicates=2, introductions=0.1))
    assert "A further step" in several and "replays" not in several and "percolation networks," in several


@pytest.mark.parametrize(
    ("cause", "model", "meaning"),
    [
        ("heterogeneity", "with the scenario and groups", "more readily than others"),
        ("immunity", "with the scenario, groups and immunity", "everyone to be susceptible"),
        ("finite-size", "each person's degree", "susceptible people never run out"),
        ("degree-correlations", "degrees at both ends", "people with many contacts mostly meet each other"),
        ("clustering", "with weights shuffled", "against meeting at random"),
    ],
)
def test_each_cause_says_what_its_step_adds(cause, model, meaning):
    assert model in sentences.CAUSES[cause].model
    assert meaning in sentences.steps_reading(steps_of(**{cause: 0.1}), explained=True)
