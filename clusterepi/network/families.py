"""Named families of degree distributions."""

from collections.abc import Callable

import numpy as np

from clusterepi.errors import InputError, check_count, check_number
from clusterepi.network.degrees import DegreeDistribution

MAX_DEGREE = 2**21
_NEGLIGIBLE = 1e-17  # The share of ⟨k²⟩ that a dropped tail may hold.


def poisson(mean: float) -> DegreeDistribution:
    """Degrees of people who meet at random: the variance equals the mean.

    >>> poisson(5)
    <DegreeDistribution: ⟨k⟩ = 5, ⟨k²⟩ = 30>
    """
    check_number("The mean degree", mean, 0, MAX_DEGREE // 2)
    return _from_ratios(lambda k: mean / (k + 1))


def regular(degree: int) -> DegreeDistribution:
    """Everyone has the same number of contacts."""
    degree = check_count("The degree", degree, 0, MAX_DEGREE)
    return DegreeDistribution(np.arange(degree + 1) == degree)


def geometric(mean: float) -> DegreeDistribution:
    """p_k ∝ (mean / (1 + mean))^k for k ≥ 0."""
    return negative_binomial(mean, 1)


def negative_binomial(mean: float, dispersion: float) -> DegreeDistribution:
    """Degrees with variance mean + mean² / dispersion: a small dispersion gives hubs."""
    check_number("The mean degree", mean, 0, MAX_DEGREE // 2)
    check_number("The dispersion", dispersion, 1e-6, 1e12)
    return _from_ratios(lambda k: (k + dispersion) / (k + 1) * mean / (mean + dispersion))


def bimodal_poisson(low_mean: float, high_mean: float, high_share: float) -> DegreeDistribution:
    """Two kinds of people, each with Poisson degrees; `high_share` of them have `high_mean`."""
    check_number("The share with the high mean", high_share, 0, 1)
    low, high = poisson(low_mean).probabilities, poisson(high_mean).probabilities
    shares = np.zeros(max(len(low), len(high)))
    shares[: len(low)] += (1 - high_share) * low
    shares[: len(high)] += high_share * high
    return DegreeDistribution(shares)


def power_law(exponent: float, cutoff: float) -> DegreeDistribution:
    """p_k ∝ k^−exponent · exp(−k / cutoff) for k ≥ 1."""
    check_number("The exponent", exponent, 0, 100)
    check_number("The cutoff", cutoff, 0.01, MAX_DEGREE)
    return _tabulate(lambda k: np.append(0, k[1:] ** -exponent * np.exp((1 - k[1:]) / cutoff)))


def _from_ratios(ratio: Callable[[np.ndarray], np.ndarray]) -> DegreeDistribution:
    """The distribution with one peak in which p_{k+1} / p_k = ratio(k)."""

    def shape(k: np.ndarray) -> np.ndarray:
        # Products outward from the peak never overflow, and keep the digits that log-gamma loses.
        steps = ratio(k[:-1])
        peak = np.count_nonzero(steps > 1)
        return np.concatenate([np.cumprod(1 / steps[:peak][::-1])[::-1], [1], np.cumprod(steps[peak:])])

    return _tabulate(shape)


def _tabulate(shape: Callable[[np.ndarray], np.ndarray]) -> DegreeDistribution:
    """Evaluate unscaled shares on more and more degrees, until the tail is negligible."""
    length = 64
    while length <= MAX_DEGREE:
        k = np.arange(length, dtype=np.float64)
        shares = shape(k)
        beyond = np.cumsum((shares * k**2)[::-1])[::-1]
        kept = max(int(np.count_nonzero(beyond > _NEGLIGIBLE * beyond[0])), 1)
        if kept < 0.9 * length:
            return DegreeDistribution(shares[:kept])
        length *= 2
    raise InputError(
        f"This distribution's tail reaches beyond degree {MAX_DEGREE:,}. "
        "Lower the mean or the cutoff, or raise the dispersion."
    )
