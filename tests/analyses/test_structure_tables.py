"""Tables of a network's structure, against networkx and counting by hand."""

from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy import stats

from clusterepi.analyses import mixing, null_models, profile, triangle_effect
from clusterepi.analyses.outbreaks import SHOWN_RANKS, epidemics_by_rank
from clusterepi.disease.scenarios import Group, Scenario
from clusterepi.disease.transmission import calibrate
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.census import Census
from clusterepi.network.graph import Network

GRAPH = nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3), (3, 0), (3, 4), (4, 5)])
NETWORK = Network.from_networkx(GRAPH)


def test_degrees_have_their_share_of_the_people_and_one_contact_has_no_clustering():
    table = profile.degree_table(NETWORK)
    assert table.share.tolist() == pytest.approx(np.array(nx.degree_histogram(GRAPH)[1:]) / 6)
    assert table.clustering.tolist() == pytest.approx([np.nan, 1 / 2, 5 / 9], nan_ok=True)


def test_the_census_counts_pairs_by_their_common_neighbours():
    counted = Counter(
        (len(list(nx.common_neighbors(GRAPH, *pair))), GRAPH.has_edge(*pair))
        for pair in combinations(GRAPH, 2)
    )
    assert profile.census_table(NETWORK).to_dict("list") == {
        "common_neighbours": [1, 2],
        "pairs_apart": [counted[1, False], counted[2, False]],
        "pairs_in_contact": [counted[1, True], counted[2, True]],
    }


def test_a_sampled_census_has_the_error_of_its_groups(monkeypatch):
    pairs = np.random.default_rng(0).uniform(size=(5, 2, 3))
    monkeypatch.setattr(profile, "pair_census", lambda _: Census(np.arange(1, 4), pairs))
    table = profile.census_table(NETWORK)
    assert table.pairs_apart_se.tolist() == pytest.approx(stats.sem(pairs[:, 0]))
    assert table.pairs_in_contact_se.tolist() == pytest.approx(stats.sem(pairs[:, 1]))


def test_groups_have_their_people_and_their_mean_contacts():
    grouped = NETWORK.with_groups(dict(enumerate("aaaabb")))
    table = mixing.group_table(grouped).set_index("group")
    assert table.loc["a"].tolist() == [4, 11 / 4]
    assert table.loc["b"].tolist() == [2, 3 / 2]
    assert mixing.largest_groups(np.array([2, 5, 1, 9]), 2).tolist() == [1, 3]


def test_the_triangle_term_and_its_sampling_error(monkeypatch):
    sums, T = np.array([7, 8, 8, 11]), 0.9
    monkeypatch.setattr(triangle_effect, "_degree_sums", lambda *_: (sums, False))
    row = triangle_effect.triangle_term(Network.from_edges(*np.triu_indices(4, 1)), np.array([T]), 0).iloc[0]
    g = (1 - T) / T  # With three contacts each, g = 1 − T + T g².
    terms = T**2 * g ** (sums - 6) * (1 - g**2)
    assert [row.g, row.both_infected] == pytest.approx([g, 0.81])
    assert [row.term, row.term_se] == pytest.approx([terms.mean(), stats.sem(terms)])


def test_the_two_step_ratio_is_the_paths_of_length_two_over_those_of_equal_weights():
    # The two contacts of a path transmit with the chances 1 − q and 1 − q², whose mean is 5/8 at q = 1/2.
    path = Network.from_edges([0, 1], [1, 2], [1, 2])
    assert null_models._two_step_ratio(path, calibrate(path, 5 / 8)) == pytest.approx(
        0.5 * 0.75 / (5 / 8) ** 2, rel=1e-4
    )


def test_a_long_epidemic_is_shown_for_a_fixed_number_of_ranks():
    ring = Network.from_edges(range(500), [*range(1, 500), 0])
    table = epidemics_by_rank(ring, calibrate(ring, 1).levels[0], stream_keys(0, "outbreaks", 1))
    assert table["rank"].tolist() == list(range(SHOWN_RANKS + 1))
    assert table.ratio.iloc[-1] == 1


def test_swapping_starts_from_the_networks_own_growth_and_counts_outbreaks_from_the_line():
    first = triangle_effect.rewiring_experiment(NETWORK, 1, stages=2, line=1).iloc[0]
    distances = Counter(each for _, row in nx.shortest_path_length(GRAPH) for each in row.values())
    assert [first.R01, first.transitivity] == pytest.approx(
        [distances[2] / distances[1], nx.transitivity(GRAPH)]
    )
    assert [first.P_direct, first.A_direct] == [1, 1]


def test_swapping_counts_immune_groups_out_of_growth():
    # Those who are not immune have five contacts and one pair apart.
    grouped = NETWORK.with_groups(dict(enumerate("aaaabb")))
    table = triangle_effect.rewiring_experiment(grouped, 1, Scenario(groups={"b": Group(immune=1)}), stages=2)
    assert [table.R01[0], table.R01_se[0]] == pytest.approx([1 / 5, 0])
