import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from clusterepi.errors import InputError
from clusterepi.network.contacts import merge_contacts
from clusterepi.network.graph import Network, edge_list


def weights_by_pair(network):
    low, high, arcs = edge_list(network)
    return dict(
        zip(zip(network.ids[low], network.ids[high], strict=True), network.weights[arcs], strict=True)
    )


@given(st.lists(st.tuples(st.integers(0, 70), st.integers(0, 70)), max_size=300))
def test_rows_match_networkx(pairs):
    graph = nx.empty_graph(71)
    graph.add_edges_from((u, v) for u, v in pairs if u != v)
    network = Network.from_edges([u for u, _ in pairs], [v for _, v in pairs], n=71)
    rows = [row.tolist() for row in np.split(network.indices, network.indptr[1:-1])]
    assert rows == [sorted(graph[node]) for node in range(71)]


def test_long_rows_are_sorted():
    leaves = np.random.default_rng(0).permutation(200) + 1
    assert Network.from_edges(0 * leaves, leaves).indices[:200].tolist() == list(range(1, 201))


def test_gaps_add_nobody_and_self_loops_keep_their_person():
    network = Network.from_edges([5, 900], [7, 900])
    assert (network.ids.tolist(), network.m) == ([5, 7, 900], 1)


def test_repeats_add_up_but_two_directions_do_not():
    assert weights_by_pair(Network.from_edges([1, 1, 2], [2, 2, 1], [1, 2, 4])) == {(1, 2): 7}
    assert weights_by_pair(Network.from_edges([1, 2, 2], [2, 1, 3], [5, 5, 1])) == {(1, 2): 5, (2, 3): 1}


@pytest.mark.parametrize(("merge", "weight"), [("sum", 9), ("mean", 3), ("max", 6)])
def test_merge_rules(merge, weight):
    contacts = merge_contacts(
        np.array([0, 1, 0, 1]), np.array([1, 0, 1, 1]), np.array([1, 6, 2, 9]), 2, merge
    )
    assert (contacts.weights.tolist(), contacts.self_loops, contacts.repeats) == ([weight], 1, 2)


def test_networkx_keeps_isolated_people_and_adds_parallel_edges():
    graph = nx.MultiGraph([("a", "b", {"hours": 2}), ("b", "a", {"hours": 3})])
    graph.add_node("alone")
    network = Network.from_networkx(graph, weight="hours")
    assert (network.n, weights_by_pair(network)) == (3, {("a", "b"): 5})
    with pytest.raises(InputError, match="no attribute 'days'"):
        Network.from_networkx(graph, weight="days")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([0.5], [1]), "integers"),
        ((["a"], ["b"]), "integers"),
        (([0, 1], [1]), "one of each"),
        (([0], [1], [-1]), "not negative"),
        (([0], [1], [np.nan]), "finite"),
        (([0], [1], [1, 2]), "one weight each"),
        (([0], [3], None, 3), "from 0 to 2"),
        (([], []), "at least one"),
    ],
)
def test_bad_edges_name_their_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        Network.from_edges(*arguments)
