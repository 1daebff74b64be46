"""Estimates read from a handful of outbreaks or EPNs, worked out one by one."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from clusterepi.analyses import definitions, lessons
from clusterepi.analyses.final_sizes import chance_of, group_shares, risk_curve, size_reached_by, size_summary
from clusterepi.analyses.growth import crossing_of_one, mass_action_table
from clusterepi.analyses.outbreaks import epidemics_by_rank
from clusterepi.analyses.risks import risk_table, risks_by_degree
from clusterepi.disease.scenarios import as_scenario
from clusterepi.disease.transmission import calibrate
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.graph import Network
from clusterepi.simulation.sampling import Sample

STAR = Network.from_edges([0, 0, 0], [1, 2, 3])


def plus_four(successes, trials):
    return stats.binom.std(trials + 4, (np.array(successes) + 2) / (trials + 4)) / (trials + 4)


def test_a_chance_beyond_a_stage_has_the_error_of_both_phases():
    sizes = pd.DataFrame({"size": [1, 3, 20, 30], "outbreaks": [5, 3, 3, 1], "stand_for": [5, 3, 9, 3]})
    chance, error = chance_of(sizes, np.array([1, 3, 4, 30, 31]))
    assert chance * 20 == pytest.approx([20, 15, 12, 3, 0])
    widening = stats.t.ppf(0.975, 3) / stats.norm.ppf(0.975)
    dropped = widening**2 * (12 / 20) ** 2 * np.var([0, 0, 0, 1], ddof=1) * (1 / 4 - 1 / 12)
    assert error**2 == pytest.approx(plus_four([20, 15, 12, 3, 0], 20) ** 2 + [0, 0, 0, dropped, 0])
    found = size_summary(sizes, 20, 50)
    assert [found["P_direct"], found["A_direct"], found["cases"]] == pytest.approx([0.6, 0.45, 14.2])
    assert found["epidemics"] == 4
    # The size is a ratio of means. Only the part of its variance that dropping adds is widened.
    residuals = (np.array([20, 20, 20, 30]) / 50 - 0.45) / 0.6
    dropped = widening**2 * (12 / 20) ** 2 * residuals.var(ddof=1) * (1 / 4 - 1 / 12)
    assert found["A_direct_se"] ** 2 == pytest.approx(stats.sem([0] * 8 + [*residuals] * 3) ** 2 + dropped)


def test_the_size_of_epidemics_needs_one_and_its_error_two():
    sizes = pd.DataFrame({"size": [1, 20], "outbreaks": [5, 1], "stand_for": [5, 1]})
    one, none = size_summary(sizes, 20, 50), size_summary(sizes, 21, 50)
    assert one["A_direct"] == 0.4
    assert np.isnan([one["A_direct_se"], none["A_direct"], none["A_direct_se"]]).all()


def test_the_size_that_a_share_reach_has_the_interval_of_its_chance():
    sizes = pd.DataFrame({"size": range(1, 101), "outbreaks": 1, "stand_for": 1})
    # 1.96 errors are 0.096 near a half, so the chances 0.60 and 0.41 are the last to reach it.
    assert size_reached_by(sizes, 0.5) == (51, 41, 60)
    assert size_reached_by(sizes, 1)[:2] == (1, 1)


def test_group_shares_are_means_over_outbreaks_whichever_stage_they_end_in():
    cases = np.array([[1, 0], [0, 1], [1, 2], [1, 3], [0, 1]])
    stages = tuple(
        (1.0, np.array([part.sum(axis=0), (part**2).sum(axis=0)])) for part in (cases[:2], cases[2:])
    )
    network = STAR.with_groups({0: "a", 1: "b", 2: "b", 3: "b"})
    table = group_shares(network, Sample(cases.sum(axis=1), np.ones(5), np.zeros(5), stages))
    assert table.infected.tolist() == pytest.approx((cases / [1, 3]).mean(axis=0))
    assert table.infected_se.tolist() == pytest.approx(stats.sem(cases / [1, 3]))


def test_the_three_definitions_of_R0_and_their_errors():
    table = definitions._estimates(np.array([[1, 2, 6], [1, 0, 0], [1, 4, 4], [1, 2, 2]]), 100)
    assert table["rank"].tolist() == [0, 1]
    assert table.ratio.tolist() == [2, 1.5]
    assert table.root.tolist() == pytest.approx([2, np.sqrt(3)])
    errors = [stats.sem([2, 0, 4, 2]), stats.sem([6, 0, 4, 2]) / (2 * np.sqrt(3))]
    assert table.root_se.tolist() == pytest.approx(errors)
    assert table.mean_ratio.tolist() == pytest.approx([2, 5 / 3])
    assert table.share.tolist() == pytest.approx([0.03, 0.06])
    assert table.finite_size.tolist() == [False, True]


def test_personal_risks_are_shares_of_epns_and_unequal_epns_are_worth_fewer():
    counts = np.array([[4, 3, 2, 1], [0, 1, 2, 3], [4, 4, 1, 0]])
    caught, large = np.array([1, 0.5, 0.25, 0]), np.array([0.5, 0.5, 0, 0])
    tally = {"people": counts, "caught": caught, "large": large, "bands": np.zeros((4, 4, 2))}
    table = risk_table(STAR, tally, np.arange(4))
    for name, own in zip(["P", "A", "P_direct"], counts, strict=True):
        assert table[name].tolist() == pytest.approx(own / 4)
        assert table[f"{name}_se"].tolist() == pytest.approx(plus_four(own, 4))
    assert table.A_direct_se.tolist() == pytest.approx(plus_four(2 * caught, 2))


def test_risks_by_degree_are_means_over_the_people_of_a_band():
    bands, large = np.random.default_rng(3).uniform(size=(5, 4, 2)), np.array([0.1, 0.5, 0, 0.3, 0.2])
    table = risks_by_degree(STAR, calibrate(STAR, 0.5).levels[0], {"bands": bands * [3, 1], "large": large})
    assert table.degree.tolist() == [1, 3]
    assert table.people.tolist() == [3, 1]
    for place, name in enumerate(["P", "A", "P_direct"]):
        assert table[name].tolist() == pytest.approx(bands[:, place].mean(axis=0))
        assert table[f"{name}_se"].tolist() == pytest.approx(stats.sem(bands[:, place]))
    assert table.A_direct.tolist() == pytest.approx(np.average(bands[:, 3], axis=0, weights=large))


@pytest.mark.parametrize(("n", "epidemic"), [(7, True), (70, False)])
def test_round_a_ring_each_rank_has_two_cases(n, epidemic):
    people = np.arange(n)
    rings = Network.from_edges(people, people // 7 * 7 + (people + 1) % 7)
    table = epidemics_by_rank(rings, calibrate(rings, 1).levels[0], stream_keys(0, "outbreaks", 12))
    assert table.outbreak.unique().tolist() == list(range(1, 11))
    first = table[table.outbreak == 1]
    assert first.cases.tolist() == [1, 2, 2, 2]
    assert first.ratio.tolist() == [2, 1, 1, 0]
    assert first.cumulative.tolist() == pytest.approx(np.array([1, 3, 5, 7]) / n)
    assert (table.epidemic == epidemic).all()


def test_on_a_cube_growth_crosses_one_where_its_closed_form_does():
    # Each of a corner's three opposite corners across a face has two paths, so R0,1 = 2T − T³.
    pairs = [(corner, corner | bit) for corner in range(8) for bit in (1, 2, 4) if not corner & bit]
    cube, T = Network.from_edges(*np.transpose(pairs)), np.array([0, 0.6, 0.64, 0.8])
    curve, scenario = pd.DataFrame({"T": T, "R01": 2 * T - T**3}), as_scenario("homogeneous")
    assert crossing_of_one(cube, curve, scenario) == pytest.approx(((np.sqrt(5) - 1) / 2, 0), abs=1e-4)
    assert np.isnan(crossing_of_one(cube, curve[:2], scenario)).all()


def test_the_lessons_changes_are_relative_to_the_mixed_network():
    stages = pd.DataFrame({"transitivity": [0.5, 0]})
    for name in ("R01", "P", "A"):
        stages[name], stages[f"{name}_se"] = [0.3, 0.5], [0.03, 0.04]
    first = lessons.changes_from_the_last(stages).iloc[0]
    for name in ("R01", "P", "A"):
        assert [first[name], first[f"{name}_se"]] == pytest.approx([-0.4, 0.1])


def test_the_lessons_formulas_on_a_star():
    first = lessons.ranks_beside_formulas(STAR, 0.4).iloc[0]
    assert [first.naive, first.R0_unclustered] == pytest.approx([0.4 * 1.5, 0.4 * 1])


def test_a_large_networks_risk_curve_keeps_the_small_sizes_and_both_sides_of_each_step():
    sizes = pd.DataFrame({"size": [1, 3217, 3225], "outbreaks": [2, 1, 1], "stand_for": [2, 1, 1]})
    risk = risk_curve(sizes, 5000).set_index("cases").at_least
    assert risk.index[:100].tolist() == list(range(1, 101))
    assert risk[[1, 2, 3217, 3218, 3225, 3226, 5000]].tolist() == [1, 0.5, 0.5, 0.25, 0.25, 0, 0]


def test_the_size_under_mass_action_carries_the_error_of_growth():
    # A size of one half solves A = 1 − exp(−R A) at R = 2 ln 2, where dA/dR = A(1 − A)/(1 − R(1 − A)).
    exact = pd.DataFrame({"T": [0.5], "R01": 2 * np.log(2), "R01_se": 1e-3})
    row = mass_action_table(STAR, exact, as_scenario("homogeneous"), 0).iloc[0]
    assert row.A_mass_action == pytest.approx(0.5)
    assert row.A_mass_action_se == pytest.approx(1e-3 * 0.25 / (1 - np.log(2)), rel=1e-4)
