"""Following ever fewer outbreaks, against the textbook formulas of sampling in phases."""

import numpy as np
import pytest
from scipy import stats

from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.graph import Network
from clusterepi.simulation import sampling
from clusterepi.simulation.engine import Simulator
from clusterepi.simulation.sampling import Effort, Sample, major_outbreak_threshold, mean_of, sample_outbreaks


def ring(n):
    return Network.from_edges(range(n), [*range(1, n), 0])


def added_by_dropping(values, reached, started):
    """The variance from following only `values` of those that reached a stage, at Student's width."""
    followed = len(values)
    widening = stats.t.ppf(0.975, followed - 1) / stats.norm.ppf(0.975)
    return widening**2 * (reached / started) ** 2 * np.var(values, ddof=1) * (1 / followed - 1 / reached)


def test_with_nobody_dropped_the_error_is_that_of_a_plain_mean():
    values, seen = np.array([1.0, 2, 7]), np.array([3, 1, 2])
    each = np.repeat(values, seen)
    assert mean_of(values, seen, np.ones(3)) == pytest.approx((each.mean(), stats.sem(each)))


def test_one_outbreak_has_its_own_size_and_two_have_half_their_gap_as_error():
    assert mean_of(np.array([4.0]), np.ones(1), np.ones(1)) == (4, 0)
    assert mean_of(np.array([4.0, 10]), np.ones(2), np.ones(2)) == pytest.approx((7, 3))


@pytest.mark.parametrize("late", [[10, 14], [10, 14, 21], [10, 14, 21, 21, 30]])
def test_dropping_outbreaks_adds_the_variance_of_a_second_phase_at_students_width(late):
    early, stand_for = [1, 1, 2, 3], 3
    dropped = [5] * (len(late) * (stand_for - 1))
    weights = [1.0] * len(early) + [stand_for] * len(late) + [0] * len(dropped)
    sizes = np.array(early + late + dropped)
    as_if_all = early + late * stand_for
    variance = stats.sem(as_if_all) ** 2 + added_by_dropping(late, len(late) * stand_for, len(sizes))
    found = Sample(sizes, np.array(weights), np.zeros(len(sizes))).mean(sizes)
    assert found == pytest.approx((np.mean(as_if_all), np.sqrt(variance)))


def test_each_further_stage_adds_its_own_variance():
    # Of 20 outbreaks, 16 reach the second stage and 8 enter it. Of those, 6 reach the third and 3 enter it.
    early, middle, late = [1, 1, 2, 3], [5, 8], [10, 14, 21]
    values, weights = np.array(early + middle + late, float), np.repeat([1.0, 2, 4], [4, 2, 3])
    as_if_all = early + middle * 2 + late * 4
    mean, whole, added = sampling.staged_mean(values, values**2, np.ones(9), weights)
    assert (mean, whole) == pytest.approx((np.mean(as_if_all), stats.sem(as_if_all) ** 2))
    second = added_by_dropping(middle + late * 2, 16, 20)
    third = added_by_dropping(late, 6, 20 / 2)
    assert added == pytest.approx(second + third)


def test_the_table_counts_those_seen_and_those_they_stand_for():
    sample = Sample(np.array([9, 1, 5, 1, 9, 5, 12, 5]), np.array([2.0, 1, 0, 1, 2, 0, 2, 0]), np.zeros(8))
    assert sample.table.to_dict("list") == {
        "size": [1, 9, 12],
        "outbreaks": [2, 2, 1],
        "stand_for": [2, 4, 2],
    }


@pytest.mark.parametrize(("n", "line"), [(3, 3), (7, 4), (8, 5), (26, 9), (27, 10), (999, 100), (1000, 101)])
def test_an_epidemic_has_more_cases_than_the_two_thirds_power(n, line):
    assert (line - 1) ** 3 <= n**2 < line**3
    assert major_outbreak_threshold(ring(n)) == line


def test_one_case_is_never_an_epidemic():
    assert major_outbreak_threshold(Network.from_edges([0], [0], n=5)) == 2


def test_the_first_to_reach_a_stage_stand_for_all_that_do(monkeypatch):
    simulator = Simulator.of(ring(30), [0.3, 0.6, 0.8], seed=2)
    whole = simulator.follow(stream_keys(2, "outbreaks", 60)).sizes
    monkeypatch.setattr(sampling, "_stages", lambda *_: [(3, 60), (6, 20), (31, 5)])
    for sizes, sample in zip(whole.T, sample_outbreaks(simulator, Effort(60)), strict=True):
        weights = np.ones(60)
        for stop, most in [(3, 20), (6, 5)]:
            reached = np.flatnonzero((sizes >= stop) & (weights > 0))
            weights[reached] *= len(reached) / len(reached[:most]) if len(reached) else 1
            weights[reached[most:]] = 0
        assert sample.weights == pytest.approx(weights)
        assert sample.sizes[weights > 0].tolist() == sizes[weights > 0].tolist()
    assert weights.max() > 3


@pytest.mark.parametrize("stop_at", [10, 11, 20])
def test_outbreaks_that_are_cut_short_all_count_and_go_as_far_as_asked(stop_at):
    (sample,) = sample_outbreaks(Simulator.of(ring(30), 1), Effort(40, stop_at=stop_at))
    assert sample.weights.tolist() == [1] * 40
    assert stop_at <= sample.sizes.min() <= sample.sizes.max() <= stop_at + 1


@pytest.mark.parametrize(("work", "finished"), [(0, 4), (90 * 10, 10), (np.inf, 40)])
def test_work_sets_how_many_epidemics_are_finished(work, finished):
    (sample,) = sample_outbreaks(Simulator.of(ring(30), 1), Effort(40, work, fewest=4))
    assert sample.table.to_dict("list") == {"size": [30], "outbreaks": [finished], "stand_for": [40]}
