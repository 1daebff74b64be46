from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import brentq

import clusterepi as ce
from clusterepi.analyses.definitions import r0_definitions
from clusterepi.analyses.growth import r01_series
from clusterepi.analyses.outbreaks import simulate_outbreaks
from clusterepi.analyses.triangle_effect import rewiring_experiment, triangle_term
from clusterepi.network.generators import cliques, triangle_model
from clusterepi.theory.mass_action import final_size
from clusterepi.theory.series import threshold_shift
from tests.oracles import ORACLES, five_nodes, karate


def independent(*arguments, **options):
    return r0_definitions(*arguments, **options).query("source == 'independent'")


def test_each_term_of_the_series_gains_an_order_up_to_the_fourth():
    table = r01_series(karate(), [0.002, 0.001])
    errors = table[["unclustered", "less_triangles", "less_squares"]].sub(table.R01, axis=0).to_numpy()
    assert np.log2(errors[0] / errors[1]) == pytest.approx([2, 3, 4], abs=0.02)


def test_the_series_with_uneven_people_removes_nearly_all_of_the_gap():
    row = r01_series(karate(), 0.002, "strong-both").iloc[0]
    assert abs(row.less_squares - row.R01) < 1e-3 * abs(row.unclustered - row.R01)


def test_all_or_none_triangles_act_at_first_order():
    assert r01_series(cliques(1, 3), 0.3, "all-or-none-infectiousness").less_triangles[0] == pytest.approx(0)


def test_the_triangle_formula_finds_where_exact_r01_crosses_one():
    network = triangle_model(20_000, 10, 0.9, seed=0).network
    plain = 1 / ce.unclustered(network, 1).R0[0]
    crossing = brentq(lambda T: ce.exact_r01(network, T).R01[0] - 1, 0.01, 0.3)
    assert threshold_shift(ce.describe(network)) == pytest.approx(crossing / plain - 1, rel=0.05)
    found = ce.run_study({"analysis": "growth", "network": "cliques", "people": 20, "clique_size": 20})
    # In a clique of 20, E[N_2]/E[N_1] has a closed form.
    exact = brentq(lambda T: (1 - (1 - T * T) ** 18) * (1 - T) / T - 1, 0.01, 0.2)
    assert found["thresholds"]["T"].iloc[-1] == pytest.approx(exact, rel=1e-3)


def test_mass_action_solves_the_final_size_equation():
    R0 = np.array([1.001, 1.5, 4, 900])
    assert final_size(R0) == pytest.approx(-np.expm1(-R0 * final_size(R0)))
    assert final_size(R0).min() > 0.001


def test_definitions_match_enumeration():
    means = np.array(ORACLES["five_nodes"]["weighted"]["mild-both"])
    rows = independent(five_nodes("weighted"), 0.4, "mild-both", max_rank=2)
    assert np.all(abs(rows.ratio - means[1:4] / means[:3]) < 4 * rows.ratio_se)
    assert np.all(abs(rows.root - means[1:4] ** (1 / np.arange(1, 4))) < 4 * rows.root_se)


def test_the_mean_of_ratios_counts_each_outbreak_once():
    # Of a star's five people, the hub gives N_2/N_1 = 0 and each leaf 3.
    row = independent(ce.Network.from_networkx(nx.star_graph(4)), 1, max_rank=1).iloc[1]
    assert row.mean_ratio == pytest.approx(12 / 5, abs=4 * row.mean_ratio_se)
    assert row.ratio == pytest.approx(12 / 8, abs=4 * row.ratio_se)


def test_a_clique_among_isolated_people_has_epidemics_though_the_textbook_r0_is_below_one():
    network, T = cliques(1, 400, isolated=1200), 3 / 400
    first, second = independent(network, T, max_rank=1).itertuples()
    assert first.ratio == pytest.approx(399 * T / 4, abs=4 * first.ratio_se)
    assert first.ratio < 1 and second.ratio > 2.8
    P = final_size(399 * T) / 4
    assert (simulate_outbreaks(network, T, outbreaks=2000)["size"] > 200).mean() == pytest.approx(
        P, abs=0.038
    )


def test_degree_three_has_no_epidemic_though_the_textbook_r0_is_above_one():
    network = ce.generate_network("configuration", people=20_000, degrees="regular", degree=3)
    rows = independent(network, 0.4, max_rank=4)
    assert np.all(abs(rows.ratio - [1.2, 0.8, 0.8, 0.8, 0.8]) < 4 * rows.ratio_se)
    assert simulate_outbreaks(network, 0.4, outbreaks=2000).share.max() < 0.02


def test_isolated_cliques_have_no_epidemic_until_they_are_rewired():
    network = cliques(400, 10)
    predicted, stages = ce.unclustered(network, 0.3).iloc[0], rewiring_experiment(network, 0.3)
    assert predicted.P > 0.9 and stages.P[0] < 0.003 and stages.no_giant[0]
    assert stages.P.iloc[-1] == pytest.approx(predicted.P, abs=0.005)
    assert stages.transitivity.is_monotonic_decreasing and stages.R01.is_monotonic_increasing


def test_the_triangle_model_matches_its_published_values():
    oracle, network = ORACLES["triangle_model"], triangle_model(300_000, 5, 0.8, seed=0).network
    found = ce.percolate(network, oracle["T"], oracle["scenario"], replicates=10).iloc[0]
    # The last terms allow for one network's own scatter: ⟨k⟩ has an error of √(9/N), or 0.1%.
    assert pytest.approx(oracle["A"], abs=3 * found.A_se + 0.003) == found.A
    deep = ce.rank_ratios(network, oracle["T"], oracle["scenario"]).iloc[-1]
    assert pytest.approx(oracle["R0_at_large_rank"], abs=3 * deep.R_se + 0.007) == deep.R


@pytest.mark.parametrize("graph", [nx.karate_club_graph(), nx.powerlaw_cluster_graph(900, 4, 0.9, seed=0)])
def test_the_triangle_term_is_the_mean_over_listed_triangles(graph):
    T, k = 0.15, np.array([degree for _, degree in graph.degree])
    h = brentq(lambda h: (k * (1 - T + T * h) ** (k - 1)).sum() / k.sum() - h, 0, 0.999)
    g = 1 - T + T * h
    sums = np.array(
        [k[[u, v, w]].sum() for u in graph for v, w in combinations(graph[u], 2) if graph.has_edge(v, w)]
    )
    row = triangle_term(ce.Network.from_networkx(graph), np.array([T]), 0).iloc[0]
    assert (row.term_se > 0) == (len(graph) > 34)
    assert row.term == pytest.approx(
        np.mean(T**2 * g ** (sums - 6) * (1 - g**2)), abs=4 * row.term_se + 1e-12
    )
