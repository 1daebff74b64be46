"""Like is compared with like, and one question has one answer wherever it is read."""

import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import brentq

import clusterepi as ce
from tests.study.pages import shown, ward_studies

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def numbers(pattern, text):
    return [float(each.replace(",", "")) for each in re.search(pattern, text).groups()]


@pytest.fixture
def school(real_data):
    return real_data / "primaryschool.csv.gz"


def test_three_introductions_are_set_against_the_prediction_for_three():
    one, three = (shown(network="ward", start_cases=cases) for cases in (1, 3))
    (single,), (triple,) = (numbers(r"(\d+)%", page.tile("Chance").detail) for page in (one, three))
    assert triple / 100 == pytest.approx(1 - (1 - single / 100) ** 3, abs=0.01)
    theory = three.tables["theory"]
    drawn = next(each for each in three.card("P").figure["data"] if each["name"] == "Unclustered prediction")
    assert drawn["y"] == pytest.approx(1 - (1 - theory.P[: len(drawn["y"])]) ** 3, abs=1e-4)


def test_named_introductions_are_predicted_from_their_own_degrees(tmp_path):
    (file := tmp_path / "contacts.csv").write_text(
        "from,to\n" + "".join(f"hub,p{i}\np{i},p{(i + 1) % 9}\n" for i in range(9))
    )
    escapes = brentq(lambda x: 0.5 + 0.5 * (27 * x**2 + 9 * x**8) / 36 - x, 0, 0.99)
    results = ce.run_study({"grid": "0.5", "start_ids": "hub, p1"}, file)["results"]
    assert results.P_direct_unclustered[0] == pytest.approx(1 - escapes ** (9 + 3))
    assert results.P_unclustered[0] == pytest.approx(1 - (escapes**9 + 9 * escapes**3) / 10)


def test_the_caption_keeps_the_true_direction_with_introductions_and_immunity(school):
    page = shown(file=school, start_cases=3, immune=0.3)
    measured, predicted = numbers(r"(\d+)% on the network, (\d+)% predicted", page.card("P").reading)
    assert measured < predicted
    assert "overstates the chance" in page.answer


def test_a_users_own_threshold_is_not_set_against_the_prediction_for_major_outbreaks():
    page = shown(network="ward", line=2)
    assert "the chance" not in page.answer.partition("prediction")[2]
    assert "for a major outbreak" in page.tile("Chance").detail


def test_causes_explains_the_gap_for_the_one_introduction_that_the_formula_has():
    alone = numbers(r"(\d+)% of the time", shown("causes", network="ward").answer)
    answer = shown("causes", network="ward", start_cases=3).answer
    assert numbers(r"one introduction at random it is (\d+)%", answer) == alone
    assert "brought in" not in answer


def test_people_at_risk_follow_the_named_cases_and_leave_them_out(tmp_path):
    crowd = "".join(f"c{u},c{v}\n" for u in range(20) for v in range(u))
    (file := tmp_path / "contacts.csv").write_text(f"from,to\n{crowd}ann,bob\nbob,eve\n")
    page = shown("outbreaks", file, T=0.5, start_ids="ann, c0", simulations=20)
    assert not {"ann", "c0"} & {*page.card("at-risk").table["id"], *page.card("spreaders").table["id"]}
    page = shown("outbreaks", file, T=0.5, start_ids="ann", simulations=20)
    assert page.card("at-risk").table["id"][:2].tolist() == ["bob", "eve"]
    assert page.tables["at_risk"].infected[:3].tolist() == pytest.approx([0.5, 0.25, 0], abs=0.02)


def test_introductions_make_no_second_peak():
    page = shown("outbreaks", network="ward", disease="influenza", start_cases=4, simulations=20)
    assert numbers(r"day (\d+)", page.card("days").reading)[0] > 2


def test_acquired_cases_are_all_but_the_introductions():
    ring = ce.Network.from_edges(range(9), [*range(1, 9), 0])
    for _, curve in ce.epidemic_curves(ring, 1, start=ce.Start(cases=2)).groupby("aligned"):
        assert (curve.acquired.sum() * curve.day.diff().mean()) == pytest.approx(7, abs=0.5)
        if not curve.aligned.any():
            assert (curve.incidence - curve.acquired).sum() * curve.day.diff().mean() == pytest.approx(2)


@given(ward_studies())
@settings(max_examples=5)
def test_every_page_and_table_gives_the_same_figures(fields):
    outbreaks = shown("outbreaks", simulations=20, **fields)
    interventions = shown("interventions", strategies=1, **fields)
    on_summed = outbreaks.tables["timing"].set_index("contacts").loc["summed"]
    own = outbreaks.tables["results"].dropna(subset="P_direct").iloc[0]
    explored = shown(grid="0.5", **fields).tables["results"].iloc[0]
    for name in ("P_direct", "P_direct_se", "A_direct", "A_direct_se"):
        assert explored[name] == pytest.approx(on_summed[name], nan_ok=True)
        assert interventions.tables["comparison"][name][0] == pytest.approx(own[name], nan_ok=True)
    assert interventions.tables["comparison"].cases[0] == pytest.approx(own.cases)
    assert interventions.notes("finding") == outbreaks.notes("finding") != ""


def test_the_schools_epidemic_has_one_size(school):
    answers = [shown(analysis, school).answer for analysis in ("explore", "outbreaks")]
    assert answers[0].startswith(answers[1])


def test_interventions_says_when_timing_matters():
    assert "Timing matters here" in shown("interventions", network="ward", T=0.06, days=0.3).notes()


def test_the_first_cases_offspring_on_recorded_contacts(tmp_path):
    """Pairs meet once a day, so a case infectious for six hours misses three meetings in four."""
    rows = "".join(f"2024-01-01 09:{pair:02}:00,a{pair},b{pair}\n" for pair in range(30))
    (file := tmp_path / "contacts.csv").write_text("time,from,to\n" + rows)
    page = shown("outbreaks", file, T=0.5, days=0.25, timing="recorded", simulations=20)
    expected = (1 - 0.5**4) / 4
    assert float(page.tile("The first case infects").value) == pytest.approx(expected, abs=0.011)
    assert numbers(r"infects ([\d.]+) .* not the ([\d.]+)", page.notes("caution")) == pytest.approx(
        [expected, 0.5], abs=0.011
    )


def test_influenza_in_the_office_is_said_to_fall_short(real_data):
    office = real_data / "workplace_InVS_tij.dat.zip"
    page = shown("interventions", office, disease="influenza", timing="recorded", strategies=1)
    realised, intended = numbers(r"infects ([\d.]+) .* not the ([\d.]+)", page.notes("caution"))
    assert (realised, intended) == pytest.approx((0.75, 1.26), abs=0.05)


def test_a_vaccine_does_not_stop_a_case_that_has_arrived():
    """Everyone meets and infects everyone, so the cases are the arrival and all who are unvaccinated."""
    fields = {"network": "cliques", "people": 40, "clique_size": 40, "T": 1, "s1_measures": "vaccinated"}
    tables = ce.run_study({"analysis": "interventions", "strategies": 1, "at_least": 6, **fields})

    def risk(coverage):
        return sum(math.comb(39, k) * (1 - coverage) ** k * coverage ** (39 - k) for k in range(5, 40))

    curve, stopping = tables["coverage"], tables["stopping"].iloc[0]
    assert (abs(curve.risk - curve.coverage.map(risk)) < 4 * curve.risk_se).all()
    enough = brentq(lambda coverage: risk(coverage) - 0.01, 0.5, 1)
    assert stopping.contained == pytest.approx(enough, abs=3 * stopping.contained_se)
    assert stopping.rare < enough - 0.05


def test_measles_in_the_school_needs_more_than_the_textbook_says(school):
    reading = shown("interventions", school, disease="measles", strategies=1).card("stopping").reading
    enough, textbook, R0 = numbers(
        r"10 cases or more.* once (\d+)%.* threshold is (\d+)% for R₀ = (\d+)", reading
    )
    assert (textbook, R0) == (93, 15)
    assert enough > textbook


def test_the_textbook_allows_for_immunity_and_efficacy():
    fields = {"network": "ward", "R0": 2.5, "immune": 0.2, "s1_measures": "vaccinated", "s1_efficacy": 0.8}
    stopping = ce.run_study({"analysis": "interventions", "s2_measures": "cohorting", **fields})["stopping"]
    assert stopping.herd_threshold.tolist() == pytest.approx([0.5 / 0.8, np.nan, 0.5], nan_ok=True)


def test_theory_for_each_exposure_allows_for_the_vaccine():
    fields = {"analysis": "interventions", "network": "ward", "strategies": 1, "s1_measures": "vaccinated"}
    theory = ce.run_study(fields | {"s1_efficacy": 0.6, "start_cases": 2})["theory"]
    theory = theory[theory.strategy == "Strategy 1"]
    each = theory.P_unclustered * (1 - 0.6 * theory.coverage)
    assert theory.P_direct_unclustered.tolist() == pytest.approx((1 - (1 - each) ** 2).tolist())


def test_a_tie_is_not_a_win():
    fields = {"network": "ward", "T": 0.07, "s1_measures": "vaccinated", "s2_measures": "vaccinated"}
    assert "about equally well" in shown("interventions", s2_vaccinated=0.504, **fields).answer
    assert re.match(
        "“Vaccinate 60%[^”]*” does most", shown("interventions", s2_vaccinated=0.6, **fields).answer
    )


def test_equal_figures_on_the_ward_are_a_tie(real_data):
    ward = real_data.parent / "places" / "hospital_lyon_contacts.dat.gz"
    assert "about equally well" in shown("interventions", ward, disease="influenza", timing="recorded").answer


def test_tables_name_what_was_compared_and_the_columns_that_are_quoted():
    fields = {"s1_measures": "vaccinated", "s1_among": "Nurses", "s2_measures": "vaccinated"}
    page = shown("interventions", network="ward", s2_among="Patients", **fields)
    for table in page.tables.values():
        if "strategy" in table:
            names = table.groupby("strategy")["name"].first()
            assert "Nurses" in names["Strategy 1"] and "Patients" in names["Strategy 2"]
    comparison = page.tables["comparison"]
    assert comparison.page_quotes[0] == "cases, P_direct"
    assert f"to {comparison.P_direct[1]:.0%}" in page.answer
    assert comparison.P[1] > comparison.P_direct[1]
