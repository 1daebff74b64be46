"""P, A and R0 from the degree distribution alone."""

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from clusterepi.disease.transmission import Transmission
from clusterepi.network.degrees import DegreeDistribution


def epidemic_threshold(degrees: DegreeDistribution) -> float:
    """Mean transmissibility above which an unclustered network sustains epidemics.

    This is ⟨k⟩/⟨k²−k⟩. A value above 1 means that no disease can.

    >>> epidemic_threshold(DegreeDistribution([0, 0, 0, 1]))
    0.5
    """
    return 1 / degrees.mean_excess if degrees.mean_excess else np.inf


def unclustered_curve(degrees: DegreeDistribution, transmission: Transmission) -> pd.DataFrame:
    """T, P, A and R0 at each level."""
    levels = transmission.levels
    return pd.DataFrame(
        {
            "T": transmission.T,
            "P": [giant_share(degrees, level.T_out(), level.infectiousness.shares) for level in levels],
            "A": [giant_share(degrees, level.T_in(), level.susceptibility.shares) for level in levels],
            "R0": transmission.T * degrees.mean_excess,
        }
    )


def giant_share(degrees: DegreeDistribution, T: np.ndarray, shares: np.ndarray) -> float:
    """P, given the distribution of T_out over people; or A, given that of T_in."""
    k = np.flatnonzero(degrees.probabilities[1:]) + 1
    return _any_succeeds(k, degrees.probabilities[k], T * onward_chance(degrees, T, shares), shares)


def onward_chance(degrees: DegreeDistribution, T: np.ndarray, shares: np.ndarray) -> float:
    """1 − h: the chance that someone reached along a contact starts an epidemic."""
    k = np.flatnonzero(degrees.probabilities[2:]) + 2
    if not len(k):
        return 0.0
    reached = k * degrees.probabilities[k] / degrees.mean

    def surplus(chance: float) -> float:
        # Dividing out the trivial root leaves a falling function that starts at R0 − 1.
        return _any_succeeds(k - 1, reached, T * chance, shares) / chance - 1

    if surplus(1.0) >= -1e-15:
        return 1.0
    return brentq(surplus, 1e-14, 1, xtol=1e-15) if surplus(1e-14) > 0 else 0.0


def _any_succeeds(
    tries: np.ndarray, try_shares: np.ndarray, chances: np.ndarray, shares: np.ndarray
) -> float:
    with np.errstate(divide="ignore"):
        return min(float(try_shares @ -np.expm1(np.outer(tries, np.log1p(-chances))) @ shares), 1.0)
