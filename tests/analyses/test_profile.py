import networkx as nx
import numpy as np
import pytest

import clusterepi as ce
from clusterepi.analyses import profile

GRAPH = nx.disjoint_union_all([nx.karate_club_graph(), nx.empty_graph(2), nx.path_graph(3)])
NETWORK = ce.Network.from_networkx(GRAPH)


def test_components_and_assortativity_match_networkx():
    assert sorted(profile.component_sizes(NETWORK)) == [1, 1, 3, 34]
    assert profile.assortativity(NETWORK) == pytest.approx(nx.degree_assortativity_coefficient(GRAPH))
    assert np.isnan(profile.assortativity(ce.Network.from_networkx(nx.cycle_graph(5))))


def test_clustering_by_degree_matches_networkx():
    for row in profile.degree_table(NETWORK).query("degree > 1").itertuples():
        values = [
            value for person, value in nx.clustering(GRAPH).items() if GRAPH.degree[person] == row.degree
        ]
        assert (row.people, row.clustering) == pytest.approx((len(values), np.mean(values)))


def test_weights_are_split_by_triangles():
    totals = profile.weights_table(ce.Network.from_edges([0, 1, 2, 2], [1, 2, 0, 3], [5, 5, 8, 1])).sum()
    assert totals[["contacts_inside", "weight_inside", "contacts_outside", "weight_outside"]].tolist() == [
        3,
        18,
        1,
        1,
    ]


def test_binning_loses_no_contact():
    weights = np.append(0, np.random.default_rng(0).lognormal(0, 3, 9999))
    table = profile.weights_table(ce.Network.from_edges(np.arange(10_000), np.arange(10_000) + 1, weights))
    assert len(table) <= 31
    assert (table.contacts_outside.sum(), table.weight_outside.sum()) == pytest.approx(
        (10_000, weights.sum())
    )
