import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import clusterepi as ce
from clusterepi.disease.transmission import calibrate
from clusterepi.kernels.hashing import stream_keys
from clusterepi.simulation.population import population
from clusterepi.simulation.steps import spread
from tests.oracles import ORACLES, cases, five_nodes, karate, small_graphs


def people(network, T, scenario="homogeneous"):
    return population(network, calibrate(network, T, scenario).levels[0])


@pytest.mark.parametrize(("kind", "scenario", "expected"), cases("five_nodes"))
def test_rank_sizes_match_enumeration(kind, scenario, expected):
    five = people(five_nodes(kind), ORACLES["five_nodes"]["T"], scenario)
    ranks = spread(five, stream_keys(0, "test", 200_000), depth=4).ranks
    assert np.all(abs(ranks.mean(axis=0) - expected) <= 4 * ranks.std(axis=0) / np.sqrt(len(ranks)))


@given(small_graphs())
@settings(deadline=None, max_examples=30)
def test_certain_transmission_fills_the_component_rank_by_rank(graph):
    found = spread(people(ce.Network.from_networkx(graph), 1), stream_keys(0, "test", 20), depth=len(graph))
    possible = [[len(layer) for layer in nx.bfs_layers(graph, [person])] for person in graph]
    assert all(np.trim_zeros(ranks).tolist() in possible for ranks in found.ranks)
    assert found.sizes.tolist() == found.ranks.sum(axis=1).tolist()


def test_an_outbreak_that_was_stopped_is_the_same_when_run_again():
    club, keys = people(karate("weighted"), 0.3, "mild-both"), stream_keys(1, "test", 500)
    early, whole = spread(club, keys, stop_at=8).sizes, spread(club, keys).sizes
    assert np.array_equal(np.minimum(early, 8), np.minimum(whole, 8))
    assert (early < whole).any()


def test_a_shared_key_leaves_one_outbreak_for_each_index_case():
    club, keys = people(karate(), 0.3), stream_keys(1, "test", 2000)
    assert len(np.unique(spread(club, keys, 6, shared_key=keys[0]).ranks, axis=0)) <= 34
    assert len(np.unique(spread(club, keys, 6).ranks, axis=0)) > 500
