"""Each verdict of the Outbreaks page, in both directions, from tables made by hand."""

import pandas as pd
import pytest

from clusterepi.analyses.timing import timing_verdict
from clusterepi.disease.start import Start
from clusterepi.study.catalogue import parse_study
from clusterepi.study.questions.outbreaks.result import InDays, OutbreaksResult, Risk
from clusterepi.study.result import Outcome, Timing
from clusterepi.web.views.outbreaks import text as sentences
from clusterepi.web.views.shared.chances import timing_finding
from tests.sentences.results import disease, made

STUDY = parse_study({"analysis": "outbreaks"})


def sizes(counts, strength="central", contacts="summed"):
    """From the number of outbreaks of each final size."""
    seen = list(counts.values())
    rows = {"size": list(counts), "outbreaks": seen, "stand_for": seen}
    return pd.DataFrame(rows).assign(strength=strength, contacts=contacts)


def risk(*tables):
    outcome = made(Outcome, P_direct=0.3, A_direct=0.5)
    return made(Risk, final_sizes=pd.concat(tables), contacts="summed", outcome=outcome, people=100)


def methods(table, days=None):
    in_days = made(InDays, peaks=pd.DataFrame(index=range(12)))
    result = made(OutbreaksResult, line=20, disease=disease(days), risk=risk(table), in_days=in_days)
    return sentences.methods(STUDY, result)


def groups(*values, error=0.0, column="infected"):
    return pd.DataFrame({"group": list("abcdef")[: len(values)], column: values, f"{column}_se": error})


def flows(*routes):
    return sentences.flows_reading(pd.DataFrame(routes, columns=["source", "target", "infections"]))


def aligned(plain, peak, line=100):
    rows = {"aligned": [False, False, True, True], "day": [1, 9, 1, 6], "prevalence": [1, plain, 1, peak]}
    return sentences.prevalence_reading(pd.DataFrame(rows), line)


def group_days(**cumulative):
    curves = pd.DataFrame(cumulative).reset_index(names="day")
    return sentences.group_days_reading(curves.melt("day", var_name="group", value_name="cumulative"))


def summary(cases=100, P=0.5, cases_se=0, P_se=0):
    return {"cases": cases, "cases_se": cases_se, "P_direct": P, "P_direct_se": P_se}


def test_nobody_else_is_infected_when_the_introductions_are_the_only_cases():
    one = risk(sizes({1: 40, 2: 25, 3: 23, 50: 6, 60: 6}), sizes({1: 100}, contacts="recorded"))
    assert sentences.risk_reading(one, Start(cases=1)) == (
        "40% of outbreaks infect nobody else; one in twenty reaches 60 cases."
    )
    three = risk(sizes({3: 15, 4: 30, 50: 51, 60: 4}))
    assert sentences.risk_reading(three, Start(cases=3)) == (
        "15% of outbreaks infect nobody else; one in twenty reaches 50 cases."
    )


def test_the_range_runs_from_the_low_strength_to_the_high():
    tables = sizes({19: 90, 20: 10}, "low"), sizes({19: 40, 20: 60}, "high")
    assert sentences.answer(STUDY, risk(*tables), 20).endswith("runs from 10% to 60%.")
    no_range = risk(sizes({19: 70, 20: 30}))
    assert sentences.answer(STUDY, no_range, 20).endswith(
        "50 of the 100 people are then infected on average."
    )


def test_more_cases_than_people_are_impossible_with_no_error():
    found = risk(sizes({1: 50, 100: 50}))
    assert found.at_least(100) == pytest.approx((0.5, 0.05), abs=0.002)
    assert found.at_least(101) == (0, 0)


def test_cases_are_rounded_to_three_digits():
    assert [sentences.rounded(cases) for cases in (29, 123, 25_247)] == [29, 123, 25_200]


def test_the_peak_and_the_end():
    curve = pd.DataFrame({"day": [1, 4.2, 9], "incidence": [1, 5, 2]})
    assert sentences.days_reading(curve, pd.DataFrame({"last_day": [8, 11.2, 40]}), 20) == (
        "Among outbreaks of 20 cases or more, mean incidence peaks around day 4, and half are over by day 12."
    )


def test_what_aligning_does_to_the_peak():
    assert aligned(30, 40) == (
        "With epidemics aligned in time, mean prevalence peaks at 40.0 on day 6."
        " Without aligning, the peak is 25% lower."
    )
    assert aligned(99, 100).endswith("at 100 on day 6. Without aligning, it peaks at 99.")
    assert aligned(50, 40).endswith("it peaks at 50.0.")
    few = aligned(30, 40, line=99)
    assert few.startswith("Mean prevalence peaks at 30.0 on day 9.") and "exaggerates" in few


def test_groups_are_ranked_only_where_they_can_be_told_apart():
    assert sentences.groups_reading(groups(0.3, 0.6, 0.1)) == (
        "The risk is highest for b (60%), and lowest for c (10%)."
    )
    assert "highest for b and a (60%)" in sentences.groups_reading(groups(0.56, 0.6, 0.55, error=0.01))
    assert "highest for a, b and c (" in sentences.groups_reading(groups(0.6, 0.6, 0.6, 0.1))
    assert "highest for a and 3 others (" in sentences.groups_reading(groups(0.6, 0.6, 0.6, 0.6, 0.1))
    assert sentences.groups_reading(groups(0.3, 0.4, error=0.1)).startswith("The risk does not differ")


def test_introductions_are_ranked_unless_all_fizzle():
    def reading(*chances, error=0.0):
        return sentences.introductions_reading(groups(*chances, error=error, column="P_direct"), 20)

    assert reading(0, 0.4).endswith("is highest from b (40%), and lowest from a (0%).")
    assert reading(0.3, 0.4, error=0.1).startswith("The chance does not depend")
    assert "hardly ever" in reading(0, 0.0009)


def test_infection_flows_from_the_source_to_the_target():
    assert flows(("nurses", "patients", 12), ("patients", "nurses", 3), ("nurses", "nurses", 5)) == (
        "25% of infections stay within a group. The most common route is from nurses to patients, with 60%."
    )
    assert "from patients to nurses" in flows(("nurses", "patients", 3), ("patients", "nurses", 12))
    assert flows(("a", "b", 1), ("b", "b", 3)).endswith("is within b, with 75%.")
    assert flows(("a", "b", 0)) == "Nobody was infected beyond the introductions."


def test_when_groups_have_had_half_of_their_cases():
    early, late = [0, 0.5, 0.9, 1], [0, 4, 4, 10]
    assert group_days(a=late, b=early).endswith("between days 1 and 3.")
    assert group_days(a=late, spared=[0, 0, 0, 0]).endswith("around day 3.")


def test_the_methods_mention_sampling_and_records_only_where_they_were_used():
    text = methods(sizes({1: 60, 50: 40}))
    assert "20 cases or more" in text and text.endswith("12 epidemics in continuous time.")
    assert "with infectiousness, susceptibility and immunity drawn afresh" in text
    assert "weighted for" not in text
    text = methods(sizes({1: 60, 50: 30}).assign(stand_for=[60, 40]), days=7)
    assert "30 were followed to their end" in text and "repeated every 7 days" in text


@pytest.mark.parametrize(
    ("one", "other", "verdict"),
    [
        (summary(), summary(), "matters little"),
        (summary(), summary(cases=89), "matters"),
        (summary(), summary(cases=90.5), "matters little"),
        (summary(), summary(P=0.44), "matters"),
        (summary(), summary(P=0.46), "matters little"),
        (summary(P=0.019), summary(P=0.001), "matters little"),
        (summary(P=0.03), summary(P=0.001), "matters"),
        (summary(cases_se=6), summary(cases=80, cases_se=8), "matters"),
        (summary(cases_se=6), summary(cases=81, cases_se=8), "unclear"),
        (summary(), summary(cases=95, cases_se=7), "matters little"),
        (summary(), summary(cases=95, cases_se=8), "unclear"),
        (summary(), summary(P_se=0.1), "unclear"),
        (summary(cases_se=30), summary(P=0.2), "matters"),
    ],
)
def test_timing_matters_when_a_gap_is_both_wide_and_clear(one, other, verdict):
    assert timing_verdict(one, other) == timing_verdict(other, one) == verdict


@pytest.mark.parametrize(
    ("verdict", "opening"),
    [
        ("matters", "Timing matters here."),
        ("matters little", "Timing matters little here."),
        ("unclear", "These simulations cannot tell whether timing matters here."),
    ],
)
def test_recorded_figures_come_before_summed_ones(verdict, opening):
    timing = Timing(
        verdict=verdict,
        recorded=made(Outcome, **summary(12, 0.2)),
        summed=made(Outcome, **summary(30, 0.6)),
        recorded_offspring=0.75,
        recorded_offspring_se=0,
        summed_offspring=1.26,
    )
    assert timing_finding(timing, 5, "summed") == (
        f"{opening} With no action, the chance of 5 cases or more is 20% with contacts at their recorded"
        " times, and 60% with them summed over time. The mean size is 12.0 against 30.0 cases. With nobody"
        " immune, the first case infects 0.75 against 1.26. This page uses summed contacts."
    )


def test_a_term_is_not_said_to_infect_nobody_else():
    term = risk(sizes({1: 40, 2: 50, 60: 10}))
    assert (
        sentences.risk_reading(term, Start(weeks=4))
        == "One term in twenty reaches 60 cases, those from outside included."
    )
