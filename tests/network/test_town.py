import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components

from clusterepi.errors import InputError
from clusterepi.network.town import town
from tests.network.peers import as_matrix, assert_simple, fingerprint, transitivity


@pytest.fixture(scope="module")
def network():
    return town(50_000, seed=0)


@pytest.fixture(scope="module")
def triangles(network):
    """For each arc, the triangles that it lies in."""
    matrix = as_matrix(network)
    return ((matrix @ matrix).multiply(matrix) + matrix).sorted_indices().data - 1


@pytest.mark.parametrize(("n", "seed"), [(50_000, 1), (200_000, 2)])
def test_matches_the_published_summary_of_portland(n, seed):
    network = town(n, seed)
    assert network.degrees.mean() == pytest.approx(16, rel=0.01)
    assert (network.degrees**2).mean() == pytest.approx(359, rel=0.02)
    giant = np.bincount(connected_components(as_matrix(network))[1]).max()
    assert giant / n == pytest.approx(1_591_010 / 1_615_860, abs=0.004)


def test_the_tail_is_exponential(network):
    # An exponential has no memory: the mean excess is the same beyond any degree.
    k = network.degrees
    excess = [(k[k >= least] - least).mean() for least in (25, 35, 45)]
    assert excess == pytest.approx([excess[0]] * 3, rel=0.1)


def test_clustering_is_highest_at_low_degree_and_correlations_are_mild(network, triangles):
    k = network.degrees
    local = as_matrix(network, triangles).sum(axis=1) / np.maximum(k * (k - 1), 1)
    bands = [local[(k >= least) & (k < 2 * least)].mean() for least in (2, 4, 16, 32)]
    assert bands == sorted(bands, reverse=True)
    assert transitivity(network) > 0.15
    assert abs(np.corrcoef(np.repeat(k, k), k[network.indices])[0, 1]) < 0.2


def test_long_contacts_are_the_clustered_ones(network, triangles):
    short, long = network.weights <= 0.25, network.weights >= 2
    assert min(short.mean(), long.mean()) > 0.2
    assert (triangles[long] > 0).mean() > 0.85
    assert (triangles[short] > 0).mean() < 0.2


def test_durations_are_whole_minutes(network):
    minutes = np.unique(network.weights) * 60
    assert minutes == pytest.approx(minutes.round(), abs=1e-9)
    assert (minutes[0], minutes[-1]) == pytest.approx((1, 960))


def test_a_third_of_contacts_can_be_taken_from_groups_or_from_outside_them(network):
    shares = dict(zip(network.setting_names, np.bincount(network.settings) / (2 * network.m), strict=True))
    assert list(shares) == ["household", "school", "work", "casual"]
    assert shares["casual"] > 1 / 3
    assert shares["school"] + shares["work"] > 1 / 3


@given(st.integers(1, 120), st.integers(0, 1000))
def test_small_towns_are_simple_and_their_households_are_cliques(n, seed):
    network = town(n, seed)
    assert network.n == n
    assert_simple(network)
    at_home = as_matrix(network, network.settings == 0).toarray()
    household = connected_components(at_home)[1]
    assert np.array_equal(at_home.sum(axis=1), np.bincount(household)[household] - 1)


def test_a_stored_seed_gives_the_same_town_in_every_release():
    assert fingerprint(town(2000, seed=0)) == "f35c0155230a8eb7"
    assert fingerprint(town(2000, seed=1)) == "724ac77552634393"


def test_the_limit_on_contacts_applies(monkeypatch):
    monkeypatch.setenv("CLUSTEREPI_MAX_EDGES", "1000")
    with pytest.raises(InputError, match="about 8,000 contacts"):
        town(1000, seed=0)
