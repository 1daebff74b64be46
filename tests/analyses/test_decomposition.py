from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import clusterepi as ce
from clusterepi.analyses.decomposition import decompose, gap_causes
from clusterepi.disease.transmission import calibrate
from clusterepi.network.graph import edge_list
from clusterepi.network.rewiring import shuffled_weights
from clusterepi.network.swaps import SwapChain
from tests.oracles import ORACLES, karate, small_graphs, with_random_weights

EFFORT = {"rewirings": 6, "replicates": 6}


def of(steps, outcome):
    return steps[steps.outcome == outcome].set_index("cause")


def clear(steps):
    return set(steps.cause[steps.exceeds_noise]) - {"finite-size"}


def random_pairs(n, degree, seed):
    network = ce.generate_network(
        "configuration", people=n, degrees="regular", degree=degree, network_seed=seed
    )
    return np.array(edge_list(network)[:2])


@settings(max_examples=12)
@given(small_graphs(12), st.sampled_from([0, 0.4, 1]), st.sampled_from(["homogeneous", "strong-both"]))
def test_the_steps_sum_to_the_gap(graph, T, scenario):
    network = with_random_weights(graph) if graph.number_of_edges() else ce.Network.from_networkx(graph)
    steps = gap_causes(network, T, scenario, rewirings=2, replicates=2)
    assert not steps.isna().any(axis=None)
    for outcome in ("P", "A", "R01"):
        rows = of(steps, outcome)
        assert rows.change.sum() == pytest.approx(rows.value["weights"] - rows.value["theory"], abs=1e-12)


def test_the_ends_of_the_decomposition_are_the_oracles():
    steps, oracle = gap_causes(karate("weighted"), 0.3, "mild-both", **EFFORT), ORACLES["karate_club"]
    plain, varied = oracle["unweighted"]["homogeneous"], oracle["weighted"]["mild-both"]
    assert of(steps, "P").value[:2].tolist() == pytest.approx(
        [plain["P_unclustered"], varied["P_unclustered"]]
    )
    assert of(steps, "R01").value["weights"] == pytest.approx(varied["R01"])


def test_a_configuration_model_shows_only_finite_size():
    network = ce.generate_network("configuration", people=3000, mean_degree=5)
    u, v, _ = edge_list(network)
    weighted = ce.Network.from_edges(u, v, np.random.default_rng(0).choice([1, 9], len(u)), n=network.n)
    assert clear(gap_causes(weighted, 0.35, **EFFORT)) == set()


def test_triangles_alone_are_clustering():
    corners = np.random.default_rng(0).permutation(np.repeat(np.arange(3000), 2)).reshape(3, -1)
    steps = gap_causes(ce.Network.from_edges(corners.ravel(), np.roll(corners, 1, 0).ravel()), 0.45, **EFFORT)
    assert clear(steps) == {"clustering"}
    # Of a first case's three other contacts, one is the index case's contact too.
    assert of(steps, "R01").change["clustering"] == pytest.approx(-(0.45**2), abs=0.005)


def test_degree_correlations_alone_are_named():
    u, v = np.hstack([random_pairs(1000, 8, 1), 1000 + random_pairs(3000, 2, 2)])
    steps = gap_causes(ce.Network.from_edges(u, v), 0.4, **EFFORT)
    assert clear(steps) == {"degree-correlations"}
    only_the_core = ce.unclustered(ce.DegreeDistribution([0] * 8 + [1]), 0.4).P[0] / 4
    assert of(steps, "P").value["degree-correlations"] == pytest.approx(only_the_core, abs=0.003)


def test_correlated_weights_alone_are_named():
    u, v = random_pairs(3000, 6, 3)
    network = ce.Network.from_edges(u, v, np.where((u < 1500) & (v < 1500), 20, 1))
    assert clear(gap_causes(network, 0.3, **EFFORT)) == {"weights"}


def test_rewired_models_keep_alpha_and_agree_with_networks_shuffled_one_by_one():
    town = ce.generate_network(people=1000)
    model = of(gap_causes(town, 0.15, rewirings=12, replicates=1), "R01").loc["clustering"]
    each = [ce.exact_r01(shuffled_weights(town, seed), 0.15).R01[0] for seed in range(12)]
    assert abs(model.value - np.mean(each)) < 4 * np.hypot(model.value_se, np.std(each) / 12**0.5)
    assert 0.4 < model.value_se * 12**0.5 / np.std(each) < 2.5


@pytest.mark.parametrize(
    ("network", "scenario", "cause", "why"),
    [
        (karate("weighted"), "homogeneous", "heterogeneity", "everyone is alike"),
        (karate(), "mild-both", "weights", "weigh the same"),
        (replace(karate(), weights=np.full(156, 3.0)), "homogeneous", "weights", "weigh the same"),
        (karate("weighted"), "all-or-none-infectiousness", "weights", "ignores weights"),
    ],
)
def test_steps_that_cannot_differ_are_exactly_zero(network, scenario, cause, why):
    rows = gap_causes(network, 0.3, scenario, rewirings=3, replicates=2).set_index("cause").loc[cause]
    assert not rows[["change", "change_se", "exceeds_noise"]].any(axis=None)
    assert rows.why_zero.str.contains(why).all()


def test_co_authors_lose_most_of_P_to_structure(real_data):
    P = of(gap_causes(ce.read_network(real_data / "CA-GrQc.txt"), 0.126, rewirings=4, replicates=50), "P")
    assert P.value[["finite-size", "clustering"]].tolist() == pytest.approx([0.23, 0.07], abs=0.007)


def test_the_conference_loses_P_to_its_weights(real_data):
    P = of(gap_causes(ce.read_network(real_data / "SFHH_tij.dat.gz"), 0.03, rewirings=4, replicates=50), "P")
    assert P.change.abs().idxmax() == "weights"
    assert P.exceeds_noise["weights"]


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ({"T": [0.1]}, "one ⟨T⟩"),
        ({"rewirings": 1}, "2 or more"),
        ({"net": nx.Graph()}, "A Network is needed"),
    ],
)
def test_bad_input_is_named(bad, message):
    with pytest.raises(ce.InputError, match=message):
        gap_causes(**{"net": karate(), "T": 0.3, **bad})


def test_with_groups_each_model_follows_its_own_theory():
    u, v = np.hstack([random_pairs(1500, 6, 1), 1500 + random_pairs(1500, 6, 2)])
    network = ce.Network.from_edges(u, v, np.where(u < 1500, 1, 4)).with_groups(
        {n: n // 1500 for n in range(3000)}
    )
    scenario = ce.Scenario(groups={0: ce.Group(susceptibility=3), 1: ce.Group(immune=0.5)})
    growth = of(gap_causes(network, 0.4, scenario, **EFFORT), "R01").value
    assert growth["finite-size"] == pytest.approx(growth["heterogeneity"], rel=0.02)
    assert growth["weights"] == pytest.approx(ce.exact_r01(network, 0.4, scenario).R01[0])
    # Each group meets only its own. Shuffled, half of its weights are light and half heavy.
    alpha = brentq(lambda a: -np.expm1(-a * np.array([3, 4])).mean() - 0.4, 0, 9)
    T, free = -np.expm1(-alpha * np.outer([3, 1], [1, 4])).mean(axis=1), np.array([1, 0.5])
    assert growth["clustering"] == pytest.approx(5 * (free**3 @ T**2) / (free**2 @ T), rel=0.02)


def test_the_decomposition_is_shown_as_it_is_measured_and_keeps_its_rewirings(monkeypatch):
    network, stages = with_random_weights(nx.karate_club_graph()), []
    whole = decompose(network, calibrate(network, 0.3), 4, 2, show=stages.append).steps
    known = [of(stage.steps, "P").value.notna().tolist() for stage in stages]
    assert known == [[True, True, False, False, True, True], [True] * 6]
    assert of(stages[0].steps, "P").change["weights"] == of(whole, "P").change["weights"]
    monkeypatch.delattr(SwapChain, "advance")
    assert decompose(network, calibrate(network, 0.3), 4, 2).steps.equals(whole)
    assert not decompose(network, calibrate(network, 0.5), 4, 2).steps.equals(whole)
