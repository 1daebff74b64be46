import math
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from clusterepi.errors import InputError
from clusterepi.network import families


@pytest.mark.parametrize("mean", [0.01, 1, 5, 64, 2000, 5000])
def test_poisson_matches_arithmetic_to_28_digits(mean):
    shares = families.poisson(mean).probabilities
    exact = [(-Decimal(mean)).exp()]
    for k in range(1, len(shares)):
        exact.append(exact[-1] * Decimal(mean) / k)
    np.testing.assert_allclose(shares, np.array(exact, float), rtol=1e-13, atol=1e-300)
    assert 1 - sum(exact) < 1e-16


@given(st.floats(0.01, 100), st.floats(0.05, 1000))
def test_negative_binomial_matches_scipy_and_its_moments(mean, dispersion):
    degrees = families.negative_binomial(mean, dispersion)
    k = np.arange(len(degrees.probabilities))
    expected = stats.nbinom.pmf(k, dispersion, dispersion / (dispersion + mean))
    np.testing.assert_allclose(degrees.probabilities, expected, rtol=1e-8)
    assert degrees.mean == pytest.approx(mean, rel=1e-11)
    assert degrees.mean_excess == pytest.approx(mean * (1 + 1 / dispersion), rel=1e-11)


def test_geometric_regular_and_bimodal():
    assert families.geometric(3).probabilities[:3] == pytest.approx([1 / 4, 3 / 16, 9 / 64], rel=1e-13)
    assert families.regular(3).probabilities.tolist() == [0, 0, 0, 1]
    mixture = families.bimodal_poisson(2, 20, 0.1)
    assert (mixture.mean, mixture.mean_square) == pytest.approx((3.8, 0.9 * 6 + 0.1 * 420), rel=1e-13)


@pytest.mark.parametrize("cutoff", [0.5, 10, 5000])
def test_power_law_of_exponent_one_is_the_logarithmic_distribution(cutoff):
    shares = families.power_law(1, cutoff).probabilities
    expected = stats.logser.pmf(np.arange(len(shares)), math.exp(-1 / cutoff))
    np.testing.assert_allclose(shares, expected, rtol=1e-9)


@pytest.mark.parametrize("family", [families.poisson, families.regular, families.geometric])
def test_mean_zero_means_no_contacts(family):
    assert family(0).probabilities.tolist() == [1]


@pytest.mark.parametrize(
    ("family", "arguments", "message"),
    [
        (families.poisson, [-1], "mean degree"),
        (families.poisson, [math.nan], "mean degree"),
        (families.poisson, ["5"], "mean degree"),
        (families.regular, [2.5], "whole number"),
        (families.regular, [10**12], "whole number"),
        (families.negative_binomial, [5, 0], "dispersion"),
        (families.bimodal_poisson, [1, 5, 1.5], "share"),
        (families.power_law, [2, math.inf], "cutoff"),
        (families.geometric, [10**6], "tail"),
    ],
)
def test_bad_parameters_are_named(family, arguments, message):
    with pytest.raises(InputError, match=message):
        family(*arguments)
