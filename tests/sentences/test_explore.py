"""Each verdict of the Explore page, in both directions, from tables made by hand."""

import math

import pandas as pd
import pytest

from clusterepi.study.catalogue import parse_study
from clusterepi.study.questions.explore.result import ExploreResult, estimates_differ
from clusterepi.study.result import Outcome
from clusterepi.web.views.explore import text as sentences
from clusterepi.web.views.shared import chances
from tests.sentences.results import disease, made, network


def study(**fields):
    return parse_study({"analysis": "explore"} | fields)


def point(**changed):
    """One ⟨T⟩, at which the percolation estimate, the direct one and theory agree, with no error."""
    row = {"T": 0.2, "scenario": "homogeneous", "no_giant": False}
    for name, value in {"P": 0.5, "A": 0.4}.items():
        row |= {name + kind: value for kind in ("", "_direct", "_unclustered")}
        row |= {f"{name}_se": 0, f"{name}_direct_se": 0}
    return pd.Series(
        row | {"P_direct_unclustered": 0.5, "R01": 2, "R01_se": 0, "R0_unclustered": 2} | changed
    )


def table(*points):
    return pd.DataFrame(points)


def result(people=1000, line=100, asked=None, **fields):
    asked = asked or study()
    start = asked.start
    own = {"own_introductions": not asked.starts_with_one_at_random, "own_line": start.line is not None}
    return made(ExploreResult, network=network(people), line=start.line or line, **own | fields)


def answer(asked=None, line=100, **changed):
    return sentences.answer(asked or study(), result(line=line, asked=asked), point(**changed))


def why(asked=None, people=1000, **changed):
    return sentences.why_estimates_differ(result(people, asked=asked), point(**changed))


def widest(rows, name="P", asked=None):
    return sentences.share_reading(result(asked=asked, results=rows), name, rows.index)


def share(name="P", **changed):
    return widest(table(point(**changed)), name)


def ranks(*later, short_from=99):
    row = {"R00": 3, "R01": 2, "R0_1": 2}
    for rank, ratio in enumerate(later, 2):
        row |= {f"R0_{rank}": ratio, f"R0_{rank}_finite_size": rank >= short_from}
    return sentences.ranks_reading(pd.Series(row))


@pytest.mark.parametrize(
    ("predicted", "error", "verdict"),
    [
        (3, 0, "overstates"),
        (1, 0, "understates"),
        (2.14, 0, "overstates"),
        (2.1, 0, "slightly overstates"),
        (1.9, 0, "slightly understates"),
        (2.05, 0, "slightly overstates"),
        (3, 0.5, "overstates"),
        (3, 0.52, "lies within the noise of simulation for"),
        (3, math.nan, "lies within the noise of simulation for"),
    ],
)
def test_the_prediction_is_judged_against_the_measurement(predicted, error, verdict):
    assert answer(R0_unclustered=predicted, R01_se=error).endswith(f", and {verdict} early growth.")


@pytest.mark.parametrize("predicted", [1.97, 2, 2.03])
def test_a_prediction_within_two_percent_is_about_right(predicted):
    assert answer(R0_unclustered=predicted).endswith(
        "gives about the right value for the chance, the attack rate and early growth."
    )


def test_each_outcome_gets_its_own_verdict():
    text = answer(P_direct_unclustered=0.8, A_unclustered=0.2, R0_unclustered=3)
    assert text.endswith("overstates the chance and early growth, and understates the attack rate.")


def test_only_outcomes_that_can_be_compared_are_judged():
    assert answer(P_direct=0).endswith(
        "overstates the chance, and gives about the right value for early growth."
    )
    growth_alone = "prediction gives about the right value for early growth."
    assert answer(P_direct=0, P_direct_unclustered=0).endswith(growth_alone)
    assert answer(study(line=5), line=5).endswith(growth_alone)
    assert "understates the chance" in answer(P_direct_unclustered=0)
    assert "prediction" not in sentences.answer(study(), result(), point().drop("R01"))


def compared(line=100, **changed):
    """Homogeneous against a second scenario, with these figures changed."""
    return sentences.comparison(result(line=line), table(point(), point(scenario="mild-both", **changed)))


def test_scenarios_that_agree_are_said_to():
    assert compared() == (
        "Across the scenarios, the chance of an epidemic (100 cases or more) is the same, at 50%; the attack"
        " rate is the same, at 40%; R₀,₁ is the same, at 2.00. In each, the unclustered prediction is"
        " consistent with the chance, the attack rate and early growth."
    )


def test_scenarios_differ_only_beyond_their_errors_and_run_from_lowest_to_highest():
    text = compared(P_direct=0.3, P_direct_se=0.06, A_direct=0.6, R01=1.5)
    assert "more) runs from 30% (Mild variation in both) to 50% (Homogeneous);" in text
    assert "attack rate runs from 40% (Homogeneous) to 60% (Mild variation in both);" in text
    assert "R₀,₁ runs from 1.50 (Mild variation in both) to 2.00 (Homogeneous)." in text
    assert "shows no clear difference (30% to 50%);" in compared(P_direct=0.3, P_direct_se=0.07)


def test_a_verdict_on_the_prediction_must_hold_in_every_scenario():
    assert compared(P_direct=0.3).endswith("is consistent with the attack rate and early growth.")
    assert "attack rate" not in compared(P_direct=0, A_direct=math.nan)
    assert "prediction" not in compared(P_direct=0.3, A_direct=0.1, R01=1)
    assert compared(line=7).endswith("the prediction does not apply.")
    rows = table(point(R0_unclustered=2.1), point(scenario="mild-both", R0_unclustered=2.1, R01=1))
    assert sentences.comparison(result(), rows).endswith("and overstates early growth.")


def test_theory_does_not_apply_to_a_handful():
    assert answer(line=7).endswith("the prediction does not apply.")
    assert "does not apply" not in answer(line=8)


def test_the_chance_and_size_are_the_direct_ones():
    assert answer(P=0.9, A=0.9).startswith(
        "One introduction leads to an epidemic (100 cases or more) 50% of the time, and 400 of the 1,000"
        " people are then infected on average."
    )


@pytest.mark.parametrize(
    ("P", "A", "people", "ending"),
    [
        (0.0009, 0.4, 100, "less than 0.1% of the time."),
        (0.0015, 0.094, 100, "of the time, and 9.4 of the 100 people are then infected on average."),
        (0.9995, 0.12, 100, "over 99.9% of the time, and 12 of the 100 people are then infected on average."),
        (0.5, 0.4, 2000, "800 of the 2,000 people are then infected on average."),
        (0.5, 0.4, 2001, "50% of the time, and 40% of people are then infected on average."),
    ],
)
def test_the_size_is_a_count_a_share_or_left_out(P, A, people, ending):
    text = chances.chance_and_size(study(start_cases=3), P, A, 20, people)
    assert text.startswith("3 introductions lead to") and text.endswith(ending)


def test_a_handful_of_cases_is_not_called_an_epidemic():
    assert chances.large_outbreak(1) == "1 case or more"
    assert chances.chance_label(7) == "Chance of 7 cases or more (P)"
    assert chances.chance_label(8) == "Chance of an epidemic (P)"


def test_estimates_part_only_by_enough_and_beyond_chance():
    assert estimates_differ(point(P=0.47), "P") and estimates_differ(point(P=0.53), "P")
    assert not estimates_differ(point(P=0.49), "P")
    assert estimates_differ(point(P=0.33, P_se=0.03, P_direct_se=0.04), "P")
    assert not estimates_differ(point(P=0.36, P_se=0.03, P_direct_se=0.04), "P")
    assert estimates_differ(point(A=0.1), "A") and estimates_differ(point(P_direct=0.01), "P")
    assert not estimates_differ(point(A=0.1, P_direct=0.01), "A")


def test_several_introductions_are_compared_with_their_own_prediction():
    rows = table(point(P_direct=0.9, P_direct_se=0.01, P_direct_unclustered=0.95))
    columns = ["P", "P_se", "P_unclustered"]
    assert result(asked=study(), results=rows).as_asked().loc[0, columns].tolist() == [0.5, 0, 0.5]
    assert result(asked=study(start_cases=3), results=rows).as_asked().loc[0, columns].tolist() == [
        0.9,
        0.01,
        0.95,
    ]


def test_growth_is_saturated_when_three_ranks_hold_a_twentieth_of_the_people():
    ten_cases = point(R00=3, R01=2)
    assert result(199).is_depleted(ten_cases) and not result(201).is_depleted(ten_cases)
    assert result(10).is_depleted(point(R00=3, R01=0.5))
    assert not result(10).is_depleted(point(R00=3, R01=0))


def test_the_reason_that_the_estimates_part():
    assert why() == ""
    assert "(chance 50%, attack rate 10%)" in why(A=0.1)
    assert why(study(start_cases=3), P=0.2).endswith("for one introduction at random.")
    assert why(study(line=5), P=0.2).endswith("your major-outbreak threshold of 5 cases.")
    assert "only the largest of several communities" in why(P=0.35)
    assert "1,000 people are too few" in why(P=0.45)
    assert "1,000 people are too few" in why(P=0.8)
    assert "several communities" in why(P=0.45, people=2001)
    assert "2,000 people are too few" in why(P=0.45, people=2000)
    assert "at this transmissibility there is no clear one" in why(P=0.2, people=2001, R0_unclustered=1.2)
    assert "several communities" in why(P=0.2, people=60, R0_unclustered=2.26)
    assert "too few" in why(P=0.2, people=60, R0_unclustered=2.24)


def test_recorded_times_are_mentioned_only_where_there_are_some():
    assert sentences.summed_records(result()) == ""
    timed = result(recorded=made(Outcome, P_direct=0.3, P_direct_se=0.005))
    assert sentences.summed_records(timed).endswith("the chance is 30% ± 1%.")


def test_a_curve_follows_theory_or_leaves_it():
    assert share(P_unclustered=0.6, P_se=0.04).endswith("within its error.")
    assert share(P_unclustered=0.6, P_se=0.03).endswith("50% on the network, 60% predicted.")
    assert share(P_unclustered=0.501).endswith("no gap beyond its error reaches 0.2%.")
    assert share().endswith("within its error.")
    assert share(P_direct=0.3).endswith("30% on the network, 50% predicted.")
    assert share(P_direct=0.49, no_giant=True).endswith("49% on the network, 50% predicted.")


def test_the_widest_gap_is_named_whatever_its_sign():
    rows = table(point(P_unclustered=0.499), point(T=0.3, P_unclustered=0.8, scenario="mild-both"))
    assert "at ⟨T⟩ = 0.3: 50%" in widest(rows.assign(scenario="homogeneous"))
    assert "0.3 for mild variation in both:" in widest(rows)
    assert "your major-outbreak threshold of 5 cases" in widest(rows, asked=study(line=5))


def test_curves_without_epidemics_are_not_compared():
    assert share(P=0, P_direct=0, P_unclustered=0).endswith("rare or impossible.")
    assert share("A", P=0, P_direct=0).endswith("rare or impossible.")
    assert share(P=0, P_direct=0).endswith("0% on the network, 50% predicted.")


@pytest.mark.parametrize(
    ("last", "error", "falls"), [(4.8, 0, True), (4.95, 0, False), (4.2, 0.2, True), (4.4, 0.2, False)]
)
def test_growth_falls_only_beyond_its_error(last, error, falls):
    rows = table(point(R01=1), point(R01=5, R01_se=error), point(T=0.9, R01=last, R0_unclustered=8))
    fall = "R₀,₁ peaks at 5.0 and then falls, because of the population's finite size."
    rise = f"At ⟨T⟩ = 0.9, an early case infects {last:.2f}, against 8.00 predicted."
    assert sentences.growth_reading(rows) == (fall if falls else rise)


def test_later_ranks():
    assert ranks(1.8, 1.5, 1.6) == (
        "The first case infects 3.00, and each of those infects 2.00; later cases infect 1.50 to 1.80 each."
    )
    assert ranks(1.8, 1.5, 1.6, short_from=3).endswith("infect 1.80 each.")
    assert ranks(1.8, 1.5, 1.6, short_from=2).endswith(
        "later generations are limited by the population's finite size."
    )
    assert ranks(math.nan, math.nan, math.nan).endswith("no outbreak was seen to go further.")


def test_scenarios_run_from_slowest_to_fastest():
    rows = table(
        point(R01=3), point(R01=1, scenario="mild-both"), point(scenario="custom"), point(T=0.5, R01=9)
    )
    assert sentences.comparison_reading(rows, 0.2).endswith(
        "from 1.00 (Mild variation in both) to 3.00 (Homogeneous)."
    )
    assert sentences.comparison_reading(rows.assign(R01=2), 0.2).endswith("R₀,₁ is the same, at 2.00.")


def test_the_median_miss_ignores_its_sign():
    gaps = pd.DataFrame({"P": [-10, -20, 90], "A": 30, "R01": -40})
    assert sentences.gap_reading(gaps).endswith(
        "20% in the chance, 30% in the attack rate and 40% in early growth."
    )
    assert sentences.gap_reading(gaps.assign(P=math.nan)).startswith(
        "No ⟨T⟩ shown gives epidemics well above"
    )


def test_theory_alone_gets_no_verdict():
    theory = table(point()).drop(columns=["P", "R01"])
    assert widest(theory) == sentences.MEASURING
    assert sentences.growth_reading(theory) == sentences.MEASURING
    assert sentences.ranks_reading(theory.iloc[0]) == sentences.MEASURING
    assert sentences.comparison_reading(theory, 0.2) == sentences.MEASURING


@pytest.mark.parametrize("days", [None, 7])
def test_the_methods_give_the_fewest_replicates_and_say_if_records_were_summed(days):
    found = result(line=20, results=pd.DataFrame({"replicates": [9, 4]}), disease=disease(days))
    text = sentences.methods(study(), found)
    assert "20 cases or more" in text and "over 4 or more" in text
    assert ("were summed into weights" in text) == (days == 7)
