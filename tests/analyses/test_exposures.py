"""Differences between strategies that share their random numbers."""

import numpy as np
import pytest
from scipy import stats

from clusterepi.analyses import exposures
from clusterepi.analyses.strategies import (
    direct_comparison,
    mean_and_error,
    percolated_comparison,
    simulate_strategies,
)
from clusterepi.disease.strategy import Strategy
from clusterepi.network.graph import Network
from clusterepi.simulation.engine import Simulator
from clusterepi.simulation.sampling import Effort, Sample

RING = Network.from_edges(range(30), [*range(1, 30), 0])


@pytest.fixture
def measured(monkeypatch):
    def measure(sizes, weights):
        sample = Sample(np.array(sizes), np.array(weights, float), np.zeros(len(sizes)))
        monkeypatch.setattr(exposures, "sample_outbreaks", lambda *_: [sample])
        return exposures.measure_exposures(Simulator.of(RING, 0.5), Effort(), 10)

    return measure


def test_outbreaks_followed_to_their_end_give_the_error_of_a_paired_t_test(measured):
    before, after = np.array([1, 4, 10, 25, 30, 2]), np.array([1, 2, 9, 12, 10, 2])
    own, other = measured(after, [1] * 6), measured(before, [1] * 6)
    for name, gaps in {"cases": after - before, "P_direct": np.array([0, 0, -1, 0, 0, 0])}.items():
        assert own.against(other, name, "gap") == pytest.approx(
            {"gap": gaps.mean(), "gap_se": stats.sem(gaps)}
        )


def test_a_difference_keeps_the_uncertainty_of_epidemics_that_were_not_finished(measured):
    # Three of six epidemics are finished on each side, and both sides have the same mean.
    weights = [1, 1, 2, 2, 2, 0, 0, 0]
    own = measured([1, 2, 12, 20, 28, 10, 10, 10], weights)
    other = measured([1, 5, 17, 20, 23, 10, 10, 10], weights)
    widening = stats.t.ppf(0.975, 2) / stats.norm.ppf(0.975)

    def residual(finished):
        among_all = 6 * np.var(finished) / (8 * 7)
        return among_all + widening**2 * (6 / 8) ** 2 * np.var(finished, ddof=1) * (1 / 3 - 1 / 6)

    gaps = [0, -3, 0, 0, 0, 0, 0, 0]
    variance = stats.sem(gaps) ** 2 + residual([12, 20, 28]) + residual([17, 20, 23])
    assert own.against(other, "cases", "gap") == pytest.approx({"gap": -3 / 8, "gap_se": np.sqrt(variance)})
    assert own.against(own, "cases", "gap") == {"gap": 0, "gap_se": 0}


def test_a_difference_from_a_certain_outcome_has_the_whole_error_of_the_other(measured):
    own, certain = (
        measured([1, 2, 12, 20, 28, 10, 10, 10], [1, 1, 2, 2, 2, 0, 0, 0]),
        measured([1] * 8, [1] * 8),
    )
    expected = {"gap": own.row["cases"] - 1, "gap_se": own.row["cases_se"]}
    assert own.against(certain, "cases", "gap") == pytest.approx(expected)


def test_a_mean_comes_with_its_standard_error():
    samples = np.array([3.0, 4, 9])
    assert mean_and_error("P", samples) == pytest.approx({"P": 16 / 3, "P_se": stats.sem(samples)})


def test_changes_are_from_no_action_and_shortfalls_from_the_lowest_strategy():
    simulator = Simulator.of(RING, 0.95)
    strategies = {"strong": Strategy(reduction=0.6), "weak": Strategy(reduction=0.1)}
    direct = direct_comparison(simulate_strategies(simulator, strategies, Effort(200), 10))
    paper = percolated_comparison(simulator, strategies, 10)
    for table, names in [(direct, ["cases", "P_direct"]), (paper, ["P", "A", "R01"])]:
        for name in names:
            nothing, strong, weak = values = table[name].to_numpy()
            assert strong < weak < nothing
            assert table[f"{name}_change"].to_numpy() == pytest.approx(values - nothing)
            assert table[f"{name}_behind"].to_numpy() == pytest.approx(values - strong)
    assert paper.R01.tolist() == pytest.approx([0.95, 0.95 * 0.4, 0.95 * 0.9])
