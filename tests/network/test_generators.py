from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from clusterepi.errors import InputError
from clusterepi.network.degrees import DegreeDistribution
from clusterepi.network.families import poisson, power_law, regular
from clusterepi.network.generators import cliques, configuration_model, triangle_model
from tests.network.peers import as_graph, assert_simple, fingerprint, transitivity


def test_degrees_follow_their_distribution():
    shares = [0.1, 0.2, 0, 0.3, 0.4]
    network = configuration_model(DegreeDistribution(shares), 100_000, seed=1).network
    assert np.bincount(network.degrees) / network.n == pytest.approx(shares, abs=0.005)
    assert transitivity(network) < 2e-4


def test_the_three_pairings_of_four_people_are_equally_likely():
    partners = Counter(configuration_model(regular(1), 4, seed).network.indices[0] for seed in range(600))
    assert stats.chisquare([partners[other] for other in (1, 2, 3)]).pvalue > 0.01


def test_erased_contacts_have_their_limiting_means():
    # With excess degree ν, loops and repeats are Poisson with means ν/2 and ν²/4.
    made = [configuration_model(regular(5), 1000, seed) for seed in range(300)]
    assert {one.network.m + one.self_loops + one.repeats for one in made} == {2500}
    assert np.mean([one.self_loops for one in made]) == pytest.approx(2, abs=3 * (2 / 300) ** 0.5)
    assert np.mean([one.repeats for one in made]) == pytest.approx(4, abs=3 * (4 / 300) ** 0.5)


# The first is one single contact and two triangles a person, from the tests of EdgeBasedModels.jl.
@pytest.mark.parametrize(("share", "expected"), [(0.8, 0.137931), (0, 0), (1, 1 / 6)])
def test_triangles_raise_transitivity_and_keep_the_mean_degree(share, expected):
    network = triangle_model(200_000, 5, share, seed=0).network
    assert transitivity(network) == pytest.approx(expected, abs=0.001)
    assert network.degrees.mean() == pytest.approx(5, abs=0.03)


@given(st.integers(1, 40), st.floats(0, 30), st.floats(0, 1), st.integers(0, 2**70))
def test_small_networks_are_simple(n, mean, share, seed):
    for made in (configuration_model(poisson(mean), n, seed), triangle_model(n, mean, share, seed)):
        assert made.network.n == n
        assert_simple(made.network)


@given(st.integers(0, 4), st.integers(1, 6), st.integers(1, 3))
def test_cliques_match_networkx(count, size, isolated):
    expected = nx.disjoint_union_all([nx.complete_graph(size)] * count + [nx.empty_graph(isolated)])
    graph = as_graph(cliques(count, size, isolated))
    assert (graph.nodes, graph.edges) == (expected.nodes, expected.edges)


def test_stored_seeds_give_the_same_networks_in_every_release():
    assert fingerprint(configuration_model(poisson(5), 500, seed=0).network) == "3f0ae59ddfdf6ebf"
    assert fingerprint(configuration_model(power_law(2, 50), 500, seed=7).network) == "a3950225a09633ef"
    assert fingerprint(triangle_model(500, 6, 0.5, seed=0).network) == "ca8f71bada443559"


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: configuration_model(regular(10**5), 10**7, 0), "MAX_EDGES"),
        (lambda: configuration_model(regular(0), 10**12, 0), "MAX_PEOPLE"),
        (lambda: triangle_model(10**7, 10**5, 0.5, 0), "MAX_EDGES"),
        (lambda: cliques(1, 10**6), "MAX_EDGES"),
        (lambda: cliques(0, 5), "number of people"),
        (lambda: triangle_model(10.5, 5, 0.5, 0), "number of people"),
        (lambda: triangle_model(10, 5, 1.5, 0), "share"),
        (lambda: triangle_model(10, 5, 0.5, -1), "seed"),
    ],
)
def test_bad_and_oversized_requests_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
