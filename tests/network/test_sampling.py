from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist, squareform

from clusterepi.errors import InputError
from clusterepi.network.families import poisson
from clusterepi.network.generators import cliques, configuration_model
from clusterepi.network.graph import Network
from clusterepi.network.sampling import layout, neighbourhood, subnetwork
from clusterepi.network.town import town
from tests.network.peers import as_graph, as_matrix, assert_simple, transitivity


@given(st.lists(st.integers(0, 59), min_size=1, unique=True))
def test_a_subnetwork_is_a_block_of_the_matrix(people):
    network = town(60, seed=0)
    part = subnetwork(network, people)
    assert_simple(part)
    assert (part.ids.tolist(), part.setting_names) == (people, network.setting_names)
    for name in ("weights", "settings"):
        whole = as_matrix(network, getattr(network, name)).toarray()
        assert np.array_equal(as_matrix(part, getattr(part, name)).toarray(), whole[np.ix_(people, people)])


def test_a_subnetwork_keeps_text_ids():
    assert subnetwork(Network.from_networkx(nx.path_graph("abc")), [2, 0]).ids.tolist() == ["c", "a"]


@pytest.mark.parametrize("people", [[], [0, 0], [-1], [6], [0.5], [[0]], [True, False]])
def test_bad_lists_of_people_are_refused(people):
    with pytest.raises(InputError, match="eople"):
        subnetwork(cliques(2, 3), people)


def test_a_neighbourhood_is_breadth_first():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(20, 20))
    people = neighbourhood(Network.from_networkx(graph), 60, seed=3).tolist()
    distance = nx.shortest_path_length(graph, people[0])
    assert [distance[person] for person in people] == sorted(distance.values())[:60]


def test_a_neighbourhood_of_the_town_is_connected_and_clustered():
    network = town(20_000, seed=0)
    part = subnetwork(network, neighbourhood(network, 300, seed=0))
    assert nx.is_connected(as_graph(part))
    assert transitivity(part) > 0.1


def test_a_neighbourhood_fills_up_on_stars_and_fragments():
    star = Network.from_edges(np.zeros(100_000, int), np.arange(1, 100_001))
    assert subnetwork(star, neighbourhood(star, 200, seed=0)).m == 199
    fragments = cliques(3, 4, isolated=50)
    assert sorted(neighbourhood(fragments, 12, seed=0)) == list(range(12))
    assert sorted(neighbourhood(fragments, 500, seed=0)) == list(range(62))


@given(st.integers(1, 60), st.floats(0, 4), st.integers(0, 100))
def test_components_are_drawn_apart_inside_the_unit_square(n, mean, seed):
    network = configuration_model(poisson(mean), n, seed).network
    positions = layout(network, seed)
    assert positions.shape == (n, 2)
    assert np.all((positions >= 0) & (positions <= 1))
    assert np.all(pdist(positions) > 0.02)
    groups = [positions[list(group)] for group in nx.connected_components(as_graph(network))]
    for one, other in combinations(groups, 2):
        assert np.any((one.max(axis=0) < other.min(axis=0)) | (other.max(axis=0) < one.min(axis=0)))


def test_contacts_are_drawn_close_and_a_seed_repeats_its_drawing():
    network = Network.from_networkx(nx.connected_caveman_graph(12, 6))
    positions = layout(network, seed=0)
    distances = squareform(pdist(positions))
    assert distances[as_matrix(network).nonzero()].mean() < 0.25 * distances.mean()
    assert np.array_equal(positions, layout(network, seed=0))


def test_a_large_network_is_not_drawn():
    with pytest.raises(InputError, match="too many to draw"):
        layout(cliques(1000, 3), seed=0)
