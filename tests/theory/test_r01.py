import networkx as nx
import numpy as np
import pytest
from scipy.optimize import brentq

import clusterepi as ce
from clusterepi.disease.transmission import calibrate
from clusterepi.network import census
from clusterepi.theory import weighted_paths
from clusterepi.theory.r01 import kept_r01_curve, r01_curve
from tests.oracles import ORACLES, cases, five_nodes, hubs_and_triangles, karate, with_random_weights


@pytest.mark.parametrize(("kind", "scenario", "sizes"), cases("five_nodes"))
def test_enumeration_of_five_nodes(kind, scenario, sizes):
    row = ce.exact_r01(five_nodes(kind), 0.4, scenario).iloc[0]
    assert (row.R01, row.R01_se) == pytest.approx((sizes[2] / sizes[1], 0), abs=1e-8)


@pytest.mark.parametrize(("kind", "scenario", "expected"), cases("karate_club"))
def test_karate_club(kind, scenario, expected):
    R01 = ce.exact_r01(karate(kind), ORACLES["karate_club"]["T"], scenario).R01[0]
    assert abs(R01 - expected["R01"]) < 1e-8


def test_weighted_hubs_match_a_plain_sum():
    network = with_random_weights(hubs_and_triangles())
    rows = np.split(np.arange(len(network.indices)), network.indptr[1:-1])
    alpha = brentq(lambda a: -np.expm1(-a * network.weights).mean() - 0.3, 0, 10, xtol=1e-15)
    T = -np.expm1(-alpha * network.weights)
    direct, all_fail = np.zeros((700, 700)), np.ones((700, 700))
    for middle, arcs in enumerate(rows):
        ends = network.indices[arcs]
        direct[middle, ends] = T[arcs]
        all_fail[np.ix_(ends, ends)] *= 1 - np.outer(T[arcs], T[arcs])
    np.fill_diagonal(all_fail, 1)
    assert ce.exact_r01(network, 0.3).R01[0] == pytest.approx(
        ((1 - all_fail) * (1 - direct)).sum() / T.sum(), 1e-10
    )


@pytest.mark.parametrize("scenario", ["exponential-period", ce.Scenario(ce.Gamma(2), {0.2: 0.5, 1: 0.5})])
def test_nearly_equal_weights_give_the_unweighted_value(scenario):
    network = with_random_weights(nx.karate_club_graph(), choices=(1, 1 + 1e-11))
    weighted, plain = (
        ce.exact_r01(net, [0, 0.1, 0.7, 1], scenario).R01 for net in (network, network.unweighted())
    )
    assert weighted.tolist() == pytest.approx(plain.tolist(), abs=1e-8)


def test_the_unit_of_the_weights_changes_nothing():
    hours, seconds = (
        with_random_weights(nx.karate_club_graph(), np.array([0.1, 1, 9]) * unit) for unit in (1, 3600)
    )
    assert ce.exact_r01(hours, 0.2, "mild-both").R01[0] == pytest.approx(
        ce.exact_r01(seconds, 0.2, "mild-both").R01[0]
    )
    assert ce.percolate(hours, 0.2, replicates=20).equals(ce.percolate(seconds, 0.2, replicates=20))


def test_a_star_is_exact_with_or_without_weights():
    leaves = np.arange(1, 300_001)
    star = ce.Network.from_edges(0 * leaves, leaves, 1 + 1e-12 * (leaves % 2))
    for network in (star, star.unweighted()):
        row = ce.exact_r01(network, 0.1).iloc[0]
        assert (row.R01, row.R01_se) == pytest.approx((0.1 * 299_999 / 2, 0))


@pytest.mark.parametrize("weighted", [True, False])
@pytest.mark.parametrize("scenario", ["homogeneous", "strong-both"])
def test_sampling_agrees_within_its_error(monkeypatch, weighted, scenario):
    def curve():
        network = with_random_weights(nx.powerlaw_cluster_graph(1500, 4, 0.7, seed=1))
        return ce.exact_r01(network if weighted else network.unweighted(), [0.05, 0.6], scenario)

    exact = curve()
    for module, budget, value in [
        (census, "EXACT_STEPS", 0),
        (census, "SAMPLE_STEPS", 1e6),
        (weighted_paths, "EXACT_WORK", 0),
        (weighted_paths, "SAMPLE_WORK", 2e7),
    ]:
        monkeypatch.setattr(module, budget, value)
    sampled = curve()
    assert (exact.R01_se == 0).all()
    assert (abs(sampled.R01 - exact.R01) < 3.5 * sampled.R01_se).all()
    assert (sampled.R01_se < 0.03 * exact.R01).all()


def test_intervals_of_sampled_sums_cover_the_exact_value(monkeypatch):
    network = with_random_weights(nx.powerlaw_cluster_graph(1500, 4, 0.7, seed=1), choices=(1, 5, 80))
    transmission = calibrate(network, [0.02, 0.2, 0.9], "mild-both")
    exact = r01_curve(network, transmission).R01
    monkeypatch.setattr(weighted_paths, "EXACT_WORK", 0)
    monkeypatch.setattr(weighted_paths, "SAMPLE_WORK", 1e7)
    runs = [r01_curve(network, transmission, seed) for seed in range(80)]
    assert 0.9 <= np.mean([abs(run.R01 - exact) < 1.96 * run.R01_se for run in runs]) < 0.99


@pytest.mark.parametrize("heavy", [2.0, 1e6])
def test_a_nearby_T_takes_no_new_sum_and_is_as_exact(heavy, monkeypatch):
    """With weights of 1 and a million, R0,1 has a corner where the heavy contacts become certain."""
    tails, heads = np.triu_indices(150, 1)
    network = ce.Network.from_edges(tails, heads, np.where((tails + heads) % 50, 1, heavy))
    levels = np.geomspace(0.005, 0.9, 30)
    kept = [kept_r01_curve(network, calibrate(network, T)).R01[0] for T in levels]
    assert kept == pytest.approx(ce.exact_r01(network, levels).R01.tolist(), rel=1e-7)

    nearby = ce.exact_r01(network, 0.00501).R01[0]
    monkeypatch.delattr(weighted_paths, "walk_paths")
    assert kept_r01_curve(network, calibrate(network, 0.00501)).R01[0] == pytest.approx(nearby, rel=1e-7)
