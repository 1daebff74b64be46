"""Where a curve against coverage ends, on curves whose answer is known."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from clusterepi.analyses import coverage
from clusterepi.analyses.strategies import Trial
from clusterepi.disease.strategy import Strategy
from clusterepi.network.generators import cliques
from clusterepi.simulation.engine import Simulator


def growth(values):
    return pd.DataFrame({"coverage": [0, 0.2, 0.6, 0.8], "R01": values, "R01_se": [0.9, 0.03, 0.06, 0.01]})


def test_growth_falls_to_one_where_its_last_crossing_is_interpolated():
    assert coverage._growth_falls_to_one(growth([0.9, 1.3, 0.5, 0.2])) == pytest.approx((0.35, 0.06 / 2))
    assert coverage._growth_falls_to_one(growth([3, 2, 1.5, 0.5])) == pytest.approx((0.7, 0.06 / 5))
    assert coverage._growth_falls_to_one(growth([1, 0.8, 0.5, 0.2])) == (0, 0)
    assert np.isnan(coverage._growth_falls_to_one(growth([4, 3, 2, 1.1]))).all()


def test_the_giant_vanishes_in_the_middle_of_its_last_interval():
    grid = np.array([0, 0.2, 0.3, 0.35, 0.38, 0.4, 0.8])
    offsets = np.array([-0.01, 0, 0.04])
    sizes = np.array([0.9, 0.5, 0.3, 0.2, 0.12, 0.1, 0])[:, None] + np.outer(np.arange(7), offsets)

    def vanishing(no_giant):
        return coverage._vanishing(pd.DataFrame({"coverage": grid, "no_giant": no_giant}), sizes)

    # The slope is taken from 0.3, the nearest point that is a tenth of the range before 0.4.
    slope = (sizes[2].mean() - sizes[5].mean()) / 0.1
    error = np.hypot(stats.sem(4.5 * offsets) / slope, stats.uniform.std(0.38, 0.02))
    assert vanishing(grid > 0.39) == pytest.approx((0.39, error))
    assert vanishing(grid >= 0) == (0, 0)
    assert np.isnan(vanishing(grid > 1)).all()


@pytest.mark.parametrize("scale", [1, 0.1])
def test_epidemics_become_rare_where_a_geometric_fall_reaches_one_in_a_hundred(scale):
    grid = np.linspace(0, 0.8 * scale, 11).tolist()

    def rare(at_zero, fall):
        def estimate(each):
            chance = at_zero * np.exp(-fall * each / scale)
            return chance, 0.2 * chance

        return coverage._becomes_rare(grid, estimate)

    found, error = np.array(rare(0.5, 9)) / scale
    assert found == pytest.approx(np.log(50) / 9, abs=5e-4)
    # The last interval runs from 0.42 to 0.44, and the chance at its start gives the relative error.
    relative = 0.2 * np.sqrt(0.5 * np.exp(-9 * 0.42) / 0.01)
    assert error == pytest.approx(np.hypot(relative / 9, 0.02 / 6), rel=0.005)
    assert rare(0.009, 9) == (0, 0)
    assert np.isnan(rare(0.5, 1)).all()


def test_in_a_clique_the_stopping_points_follow_their_closed_forms():
    n, T = 12, 0.3
    trial = Trial(Simulator.of(cliques(1, n), T), 4)
    sweep = coverage.sweep_coverage(trial, Strategy(reduction=0.5), "reduction")
    # Someone is in rank 2 if the index case misses them and reaches one of the others, who does not.
    R01 = (1 - T) * (1 - (1 - T**2) ** (n - 2)) / T
    assert sweep.curve.R01[0] == pytest.approx(R01)
    assert sweep.stopping["textbook"] == pytest.approx(1 - 1 / R01)
    assert sweep.stopping["unclustered"] == pytest.approx(1 - 1 / (T * (n - 2)), abs=1e-3)
    assert sweep.theory.R0_unclustered.tolist() == pytest.approx(T * (n - 2) * (1 - sweep.theory.coverage))
    assert sweep.theory.coverage.iloc[[0, -1]].tolist() == [0, 1]
    last = np.flatnonzero(~sweep.curve.no_giant)[-1]
    low, high = sweep.curve.coverage[last : last + 2]
    assert high - low == pytest.approx(0.1 / 8)
    assert sweep.stopping["stops"] == pytest.approx((low + high) / 2)


@pytest.mark.parametrize(("R0", "needed"), [(0.8, 0), (1.6, 0.375)])
def test_a_weak_disease_needs_little_or_no_reduction_in_theory(R0, needed):
    trial = Trial(Simulator.of(cliques(1, 6), R0 / 4), 2)
    stopping = coverage.sweep_coverage(trial, Strategy(reduction=0.5), "reduction").stopping
    assert stopping["unclustered"] == pytest.approx(needed, abs=1e-3)
    assert stopping["textbook"] == 0
