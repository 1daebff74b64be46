import networkx as nx
import numpy as np
import pytest

import clusterepi as ce
from clusterepi.analyses.levels import default_grid, solve_for_r01
from tests.oracles import ORACLES, karate, poisson


@pytest.mark.parametrize("mean", [1, 4, 22, 66, 2000])
def test_the_default_grid_is_dense_at_the_threshold(mean):
    grid, threshold = default_grid(poisson(mean)), min(1 / mean, 0.5)
    assert (grid[0], grid[-1]) == (0, 1)
    assert 18 <= len(grid) <= 60
    near = grid[(grid >= 0.8 * threshold) & (grid <= 2.5 * threshold)]
    assert (near[1:] / near[:-1]).max() < 1.17


def test_the_default_grid_ends_at_the_cap():
    assert default_grid(poisson(4), 0.375)[-2:].tolist() == [0.35, 0.375]


@pytest.mark.parametrize("kind", ["weighted", "unweighted"])
def test_solving_for_R0_inverts_the_known_value(kind):
    R0 = ORACLES["karate_club"][kind]["homogeneous"]["R01"]
    assert solve_for_r01(karate(kind), R0, ce.Scenario()) == pytest.approx(0.3, abs=1e-8)


def test_the_lower_of_two_solutions_is_taken_and_the_peak_is_named():
    triangle = ce.Network.from_networkx(nx.complete_graph(3))  # R0,1 = T (1 − T)
    assert solve_for_r01(triangle, 0.2499, ce.Scenario()) == pytest.approx(0.5 - np.sqrt(0.0001), abs=1e-7)
    with pytest.raises(ce.InputError, match=r"at most 0\.25, at ⟨T⟩ = 0\.5"):
        solve_for_r01(triangle, 0.3, ce.Scenario())
