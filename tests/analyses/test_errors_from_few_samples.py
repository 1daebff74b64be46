"""Wherever an error comes from few samples, 1.96 of it is half of Student's interval."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from clusterepi.analyses.final_sizes import size_summary
from clusterepi.analyses.statistics import share_error, student, widened
from clusterepi.network.graph import Network
from clusterepi.simulation.sampling import Effort
from clusterepi.study.catalogue import parse_study
from clusterepi.study.model import Model
from clusterepi.study.questions.interventions.result import errors
from clusterepi.study.questions.outbreaks import epn_check

# From printed tables: the 97.5th percentiles of Student's t for four samples, and of the normal law.
T_FOR_FOUR, Z = 3.182446, 1.959964


def test_students_factor_is_that_of_the_tables():
    assert student([2, 4, 11]) == pytest.approx([12.706205, T_FOR_FOUR, 2.228139])
    assert student(4, 0.99) == pytest.approx(5.840909)
    assert widened(0.1, 4) * Z == pytest.approx(0.1 * T_FOR_FOUR)


@pytest.mark.parametrize(("successes", "centre"), [(0, 0.1), (6, 0.4), (16, 0.9)])
def test_a_share_has_the_error_of_two_more_successes_and_two_more_failures(successes, centre):
    assert share_error(successes, 16) == pytest.approx(stats.binom.std(20, centre) / 20)


@pytest.mark.parametrize("epidemics", [[50, 60], [20, 60, 75, 90]])
def test_the_size_of_a_few_epidemics_has_students_interval(epidemics):
    seen = [96] + [1] * len(epidemics)
    found = size_summary(
        pd.DataFrame({"size": [1, *epidemics], "outbreaks": seen, "stand_for": seen}), 20, 100
    )
    low, high = stats.ttest_1samp(np.array(epidemics) / 100, 0).confidence_interval()
    # As a ratio of two means over all the outbreaks, its variance has their count less one below the line.
    ratio = np.sqrt(sum(seen) / (sum(seen) - 1))
    assert found["A_direct"] == pytest.approx((low + high) / 2)
    assert found["A_direct_se"] * Z == pytest.approx(ratio * (high - low) / 2)


def test_bars_of_strategies_are_widened_only_where_they_come_from_epns():
    rows = pd.DataFrame({"replicates": [4], "A_change_se": 0.01, "R01_se": 0.01, "P_direct_se": 0.01})
    assert errors(rows, "A_change")[0] == pytest.approx(0.01 * T_FOR_FOUR / Z)
    assert errors(rows, "R01")[0] == errors(rows, "P_direct")[0] == 0.01


def test_the_scatter_of_one_epn_is_widened_for_the_epns_that_measure_it(monkeypatch):
    P, A = [0.5, 0.6, 0.4, 0.7], [0.3, 0.3, 0.4, 0.2]
    monkeypatch.setattr(epn_check, "giant_shares", lambda *_: np.column_stack([P, A])[:, :, None])
    ring = Network.from_edges(range(9), [*range(1, 9), 0])
    model = Model.of(parse_study({"analysis": "outbreaks", "T": 0.5}), ring)
    row = epn_check.compare(model, np.array([0.5]), Effort(10)).results.iloc[0]
    assert [row.P_epn_se, row.A_epn_se] == pytest.approx(np.std([P, A], axis=1, ddof=1) * T_FOR_FOUR / Z)
