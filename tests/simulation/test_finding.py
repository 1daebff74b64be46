"""Symptoms, tests, quarantine and terms on networks small enough to work out by hand."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import clusterepi as ce

PAIR = ce.Network.from_edges([0], [1])
STAR = ce.Network.from_edges([0, 0, 0], [1, 2, 3], weights=[1, 10, 20])
CLASS = ce.generate_network("cliques", people=6, clique_size=6)
FIRST = ce.Start(ids=[0])
FIVE_DAYS = ce.Course(infectious=5)


def outcome(network, T, strategy, course=FIVE_DAYS, start=FIRST):
    return ce.compare_strategies(network, T, {"it": strategy}, replicates=2, start=start, course=course).iloc[
        1
    ]


def agrees(row, column, expected):
    return row[column] == pytest.approx(expected, abs=4 * row[f"{column}_se"] + 1e-9)


def chance_within(days, T):
    return 1 - (1 - T) ** (days / 5)


def test_only_cases_with_symptoms_isolate_and_only_once_those_have_come():
    course = ce.Course(infectious=5, symptomatic=0.4, presymptomatic=2)
    row = outcome(PAIR, 0.8, ce.Strategy(isolated=1, isolation_delay=1), course)
    cases = 1 + 0.4 * chance_within(3, 0.8) + 0.6 * 0.8
    assert agrees(row, "cases", cases)
    assert agrees(row, "days_lost", cases * 0.4 * 2)


def test_a_test_finds_a_silent_case_at_the_next_round_that_does_not_miss():
    silent = ce.Course(infectious=5, symptomatic=0)
    strategy = ce.Strategy(screened=0.625, sensitivity=0.8, screen_every=2.5, test_delay=0)
    row = outcome(PAIR, 0, strategy, silent)
    # Two rounds fall within the five days, on average 3.75 and 1.25 days before their end.
    assert agrees(row, "days_lost", 0.5 * 3.75 + 0.25 * 1.25)
    assert row.tests_per_week == pytest.approx(2 * 0.625 * 7 / 2.5)


def test_screening_covers_only_the_groups_named():
    network = PAIR.with_groups({0: "patient", 1: "nurse"})
    lost = {
        group: outcome(network, 0, ce.Strategy(screened=1, screen_every=1, among=[group])).days_lost
        for group in ("patient", "nurse")
    }
    assert lost["nurse"] == 0 < lost["patient"]


@pytest.mark.parametrize(("least", "contacts"), [(0, 3), (10, 2), (21, 0)])
def test_quarantine_takes_the_contacts_that_are_close_enough(least, contacts):
    row = outcome(STAR, 0, ce.Strategy(quarantined=0.5, quarantine_days=7, close_contact=least))
    assert agrees(row, "days_lost", 0.5 * 7 * contacts)


def test_a_close_contact_can_be_given_in_minutes():
    ward = ce.generate_network("ward")  # Its weights are minutes.
    by_weight, by_minutes = (
        outcome(ward, 0.02, ce.Strategy(quarantined=1, **{name: 15}), start=ce.Start())
        for name in ("close_contact", "close_minutes")
    )
    assert by_weight.days_lost == by_minutes.days_lost > 0
    with pytest.raises(ce.InputError, match="weights that are times"):
        outcome(STAR, 0, ce.Strategy(quarantined=1, close_minutes=15))


def test_someone_in_quarantine_is_safe_until_they_return():
    row = outcome(PAIR, 0.8, ce.Strategy(quarantined=1, quarantine_days=3, isolation_delay=1))
    assert agrees(row, "cases", 1 + chance_within(2, 0.8))


def test_a_day_away_is_lost_once_whatever_the_reasons():
    everything = ce.Strategy(isolated=1, quarantined=1, quarantine_days=9, close_at=1, close_days=7)
    assert outcome(CLASS, 0, everything).days_lost == pytest.approx(7 + 5 * 9)


def test_exposures_in_a_term_infect_only_those_who_are_neither_immune_nor_protected():
    term = ce.Start(cases=0, per_week=2, weeks=3)
    scenario = ce.Scenario(immune=0.25)
    leaky = {"it": ce.Strategy(vaccinated=1, efficacy=0.5)}
    rows = ce.compare_strategies(CLASS, 0, leaky, scenario, 2, start=term, course=FIVE_DAYS)
    for (_, row), exposures in zip(rows.iterrows(), (1, 0.5), strict=True):
        assert agrees(row, "cases", 6 * 0.75 * (1 - math.exp(-exposures)))


def test_cases_and_days_are_counted_to_the_end_of_the_term():
    row = outcome(PAIR, 0.8, ce.Strategy(dose_reduction=1e-12), start=ce.Start(ids=[0], weeks=2 / 7))
    assert agrees(row, "cases", 1 + chance_within(2, 0.8))
    closing = ce.Strategy(close_at=1, close_days=30)
    assert outcome(CLASS, 0, closing, start=ce.Start(ids=[0], weeks=1)).days_lost == pytest.approx(6 * 6)


def test_doses_are_shared_out_among_those_named():
    row = outcome(CLASS, 0, ce.Strategy(doses=2), start=ce.Start())
    assert row.doses == pytest.approx(2)
    assert agrees(row, "cases", 1 - 2 / 6)


@settings(max_examples=15, deadline=None)
@given(*[st.floats(0, 1)] * 4, st.floats(0.1, 4))
def test_nobody_loses_more_days_than_the_term_has(T, isolated, screened, quarantined, weeks):
    strategy = ce.Strategy(
        isolated=isolated, screened=screened, quarantined=quarantined, close_at=1, close_days=30
    )
    row = outcome(CLASS, T, strategy, start=ce.Start(per_week=5, weeks=weeks))
    assert 0 <= row.days_lost <= 6 * 7 * weeks + 1e-9


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ce.Strategy(screened=1, sensitivity=2), "sensitivity"),
        (lambda: ce.Strategy(screened=1, screen_every=0.01), "screen_every"),
        (lambda: ce.Start(per_week=1, weeks=0), "weeks"),
        (lambda: ce.Start(per_week=1, weeks=1e6), "weeks"),
        (lambda: ce.Start(per_week=1), "needs weeks"),
        (lambda: ce.Start(cases=0, weeks=4), "introductions"),
        (lambda: ce.Course(symptomatic=1.5), "symptomatic"),
        (lambda: ce.outbreak_risk(PAIR, 0.5, strategy=ce.Strategy(screened=1)), "need a course"),
        (lambda: ce.outbreak_risk(PAIR, 0.5, start=ce.Start(weeks=1)), "need a course"),
    ],
)
def test_impossible_values_are_named(make, message):
    with pytest.raises(ce.InputError, match=message):
        make()
