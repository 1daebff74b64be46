"""Each verdict of the Causes page, in both directions, from tables made by hand."""

import math

import pandas as pd
import pytest

from clusterepi.study.catalogue import parse_study
from clusterepi.study.result import Result
from clusterepi.web.views.causes import text as sentences


def study(**fields):
    return parse_study({"analysis": "causes"} | fields)


def ladder(theory=0.6, noisy=(), error=0.0, outcome="P", **changes):
    """The formula's value, and then the change that each cause makes."""
    rows = pd.DataFrame({"cause": ["theory", *changes], "change": [math.nan, *changes.values()]})
    rows["value"] = rows.change.where(rows.cause != "theory", theory).cumsum()
    clear = ~rows.cause.isin(["theory", *noisy])
    return rows.assign(exceeds_noise=clear, value_se=error, change_se=error, outcome=outcome, why_zero="")


def answer(contacts="summed", **steps):
    return sentences.answer(study().model_copy(update={"timing": contacts}), ladder(**steps), 20)


def result(days=None, immunity=False, replicates=1, **changes):
    steps = pd.concat([ladder(0.9), ladder(2, error=1.0, outcome="R01", heterogeneity=1)])
    facts = {"rewirings": 4, "replicates": replicates, "line": 20, "immunity": immunity}
    tables = {"steps": steps, "direct_steps": ladder(error=0.01, heterogeneity=-0.1, **changes)}
    return Result(tables, facts | {"disease": {"repeat_days": days}})


def mixing(mixed=(True, True), accepted=(0, 9)):
    rows = {"keep": ["degrees", "degree-pairs"], "original_share": [0.1, 0.3]}
    return pd.DataFrame(rows).assign(mixed=mixed, accepted=accepted)


def test_the_main_reason_lowers_or_raises_the_chance():
    assert answer(clustering=-0.2, weights=-0.05) == (
        "One introduction leads to an epidemic (20 cases or more) 35% of the time. A formula that knows only"
        " how many contacts people have says 60%. The main reason is that people mix in their own circles,"
        " which lowers the chance by 20 points."
    )
    assert answer(clustering=0.05, weights=0.2).endswith(
        "The main reason is who has close contact with whom, which raises the chance by 20 points."
    )
    assert "says 0%." in answer(theory=0, clustering=0.2)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_reason_is_not_the_main_one_if_a_noisy_step_is_larger(sign):
    assert "One clear reason is that" in answer(clustering=sign * 0.1, weights=sign * 0.2, noisy=["weights"])
    assert "The main reason is that" in answer(clustering=sign * 0.2, weights=sign * 0.1, noisy=["weights"])
    assert answer(weights=sign * 0.2, noisy=["weights"]).endswith("stands out from chance.")


@pytest.mark.parametrize("sign", [1, -1])
def test_only_a_strong_pull_the_other_way_is_mentioned(sign):
    assert answer(clustering=sign * 0.2, weights=-sign * 0.11).endswith("pull the opposite way.")
    assert answer(clustering=sign * 0.2, weights=-sign * 0.09).endswith("by 20 points.")


def test_the_formula_is_close_on_its_merits_or_by_luck():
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
    assert sentences.steps_reading(ladder(**steps), True).endswith("still to come.")


def test_the_answer_leads_with_the_studys_own_contacts():
    steps = {"clustering": -0.1, "timing": -0.2}
    summed, recorded = answer(**steps), answer("recorded", **steps)
    assert "50% of the time (30% with contacts at their recorded times)." in summed
    assert "The main reason is that people mix" in summed
    assert "30% of the time (50% if the times of contacts are ignored)." in recorded
    assert "The main reason is the timing" in recorded
    assert "60% of the time. A" in answer(timing=-0.2, noisy=["timing"])
    assert "60% of the time. A" in answer(timing=-0.008)
    assert "recorded times" in answer(timing=-0.015)


def test_the_formula_is_compared_with_one_introduction():
    text = answer("recorded", clustering=-0.1, introductions=0.4, timing=-0.2)
    assert "70% of the time" in text and "For one introduction at random it is 50%, where a formula" in text
    assert text.endswith("which lowers the chance by 10 points.")


def test_changes_in_points():
    assert [sentences.points(each) for each in (-0.07, 0.01, 0.004)] == ["7 points", "1 point", "0.4 points"]


def test_the_largest_clear_step_is_read_from_before_to_after():
    rows = ladder(heterogeneity=0.1, clustering=-0.2, weights=-0.3, noisy=["weights"])
    plain = "The largest clear step, from 70% to 50%, is “circles of contacts”"
    assert sentences.steps_reading(rows, explained=False) == f"{plain}."
    assert sentences.steps_reading(rows, explained=True).startswith(f"{plain}: the households")
    assert "from 2.00 to 2.50" in sentences.steps_reading(ladder(2, outcome="R01", weights=0.5), False)
    assert sentences.steps_reading(ladder(weights=0.004), False) == "No step stands out from chance."
    assert "largest" in sentences.steps_reading(ladder(weights=0.006), False)


def test_the_ladders_take_direct_chances_and_widen_the_errors_of_growth():
    ladders = sentences.ladders_in(result())
    assert ladders["P"].value.tolist() == [0.6, 0.5] and ladders["P"].value_se.tolist() == [0.01, 0.01]
    assert ladders["R01"].change_se.iloc[-1] == pytest.approx(3.182 / 1.96, abs=0.001)
    assert ladders["P"].cause.iloc[-1] == "heterogeneity"
    assert sentences.ladders_in(result(immunity=True))["P"].cause.iloc[-1] == "immunity"


def test_only_steps_that_cannot_differ_are_excused():
    rows = ladder(clustering=0.1, weights=0).assign(why_zero=["", "", "all weigh the same"])
    assert (
        sentences.zero_steps({"P": rows}) == "“Who is closest to whom” adds exactly 0, as all weigh the same."
    )


def test_sizes_need_epidemics_on_the_real_network():
    assert sentences.sizes_are_known({"P": ladder(0, clustering=0, weights=0.1)})
    assert not sentences.sizes_are_known({"P": ladder(0.6, clustering=0, weights=-0.6)})


def test_whether_the_shuffling_finished():
    assert sentences.mixing_caution(mixing()) == ""
    assert "had not finished" in sentences.mixing_caution(mixing([True, False]))
    assert sentences.mixing_reading(mixing()) == (
        "Yes. The share of the real contacts that is left levelled off, at 10% (numbers of contacts kept) and"
        " 30% (numbers at both ends kept)."
    )
    assert sentences.mixing_reading(mixing([True, False])).startswith("Not wholly.")
    assert sentences.mixing_reading(mixing(accepted=0)).startswith("No swap could be made")


def test_risk_is_quoted_for_quiet_people_and_busy_ones():
    rows = {"degree": [0, 1, 5, 9, 30], "people": [5, 10, 70, 10, 5], "A_unclustered": [0, 0.2, 0.6, 0.8, 1]}
    rows = pd.DataFrame(rows).assign(A_direct=[0, 0.1, 0.5, 0.7, 0.9])
    assert sentences.risk_reading("A", rows) == (
        "It is 10% with about 1 contact (formula: 20%) and 70% with about 9 contacts (formula: 80%)."
    )
    assert sentences.risk_reading("A", rows[2:3]) == "It is 50% with about 5 contacts (formula: 60%)."


def test_records_and_further_steps_are_mentioned_only_where_they_were_used():
    assert sentences.summed_records(result()) == ""
    assert sentences.summed_records(result(days=7)).startswith("Every step but the last sums")
    assert sentences.methods(study(), Result({}, {})) == ""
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
        ("finite-size", "Contacts shuffled", "people never run out and luck never makes an epidemic"),
        ("degree-correlations", "numbers at both ends", "people with many contacts mostly meet each other"),
        ("clustering", "with weights shuffled", "against meeting at random"),
    ],
)
def test_each_cause_says_what_its_step_adds(cause, model, meaning):
    assert model in sentences.CAUSES[cause].model
    assert meaning in sentences.steps_reading(ladder(**{cause: 0.1}), explained=True)
