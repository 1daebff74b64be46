import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse import csgraph

import clusterepi as ce
from clusterepi.disease.controls import Controls
from clusterepi.disease.scenarios import SCENARIOS
from clusterepi.disease.transmission import calibrate
from clusterepi.epn.arcs import arc_law
from clusterepi.epn.realisation import draw_epn
from clusterepi.epn.sweep import giant_members, sweep
from tests.oracles import small_graphs, with_random_weights

GRID = np.linspace(0, 1, 31)
GRAPHS = {
    "random": nx.gnm_random_graph(600, 1800, seed=0),
    "disconnected": nx.disjoint_union_all(
        [nx.gnm_random_graph(n, m, seed=n) for n, m in [(200, 400), (120, 900), (30, 400), (9, 0)]]
    ),
    "modular": nx.planted_partition_graph(6, 60, 0.12, 0.0008, seed=0),
    "equal cliques": nx.caveman_graph(20, 5),
    "path": nx.path_graph(300),
    "star": nx.star_graph(100),
}


def matrix(epn, opens, level):
    network = epn.network
    arcs = sparse.csr_array(
        (opens <= level, network.indices, network.indptr), (network.n, network.n), copy=True
    )
    arcs.eliminate_zeros()
    return arcs


def scipy_giant(epn, level):
    arcs = matrix(epn, epn.outward, level)
    component = csgraph.connected_components(arcs, connection="strong")[1]
    root = np.argmax(np.bincount(component)[component])
    return [csgraph.breadth_first_order(graph, root, return_predecessors=False) for graph in (arcs.T, arcs)]


def check_sweep(network, scenario, key):
    epn = draw_epn(network, arc_law(calibrate(network, GRID, scenario)), np.uint64(key))
    found = sweep(epn)
    expected = [[len(people) for people in scipy_giant(epn, level)] for level in range(len(GRID))]
    assert np.column_stack([found.reaching, found.reached]).tolist() == expected


@pytest.mark.parametrize("scenario", SCENARIOS)
@pytest.mark.parametrize("shape", GRAPHS)
def test_sweep_equals_scipy_at_every_level(shape, scenario):
    network = with_random_weights(GRAPHS[shape])
    check_sweep(network, scenario, 1)
    check_sweep(network.unweighted(), scenario, 2)


@given(small_graphs(), st.sampled_from(list(SCENARIOS)), st.integers(0, 2**64 - 1))
def test_sweep_equals_scipy_on_any_small_graph(graph, scenario, key):
    check_sweep(ce.Network.from_networkx(graph), scenario, key)


def test_members_of_the_giant_equal_scipy():
    network = ce.Network.from_networkx(GRAPHS["modular"])
    epn = draw_epn(network, arc_law(calibrate(network, [0.1, 0.25])), np.uint64(5))
    for mask, people in zip(giant_members(epn, 1), scipy_giant(epn, 1), strict=True):
        assert np.flatnonzero(mask).tolist() == sorted(people)


@pytest.mark.parametrize("scenario", SCENARIOS)
@pytest.mark.parametrize(
    ("controls", "factor"),
    [
        (Controls(), 1),
        (
            Controls(scale=0.8, traced=0.25, protected=0.5, protection=0.2, removed=0.1),
            0.8 * 0.75 * 0.6 * 0.9,
        ),
    ],
)
def test_arcs_open_at_the_right_rate_and_agree_from_both_ends(scenario, controls, factor):
    network = with_random_weights(nx.cycle_graph(30_000))
    T = np.array([0, 0.02, 0.5, 0.9, 1])
    epn = draw_epn(network, arc_law(calibrate(network, T, scenario), controls), np.uint64(3))
    for level, rate in enumerate(T * factor):
        # Arcs that share a person are correlated, so there are only as many draws as people.
        assert abs((epn.outward <= level).mean() - rate) <= 4 * np.sqrt(rate * (1 - rate) / network.n)
        assert (matrix(epn, epn.outward, level) != matrix(epn, epn.inward, level).T).nnz == 0
