"""Unclustered P, A and R0 under interventions, where protection may depend on degree."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from clusterepi.disease.controls import Controls
from clusterepi.disease.transmission import Disease
from clusterepi.network.degrees import DegreeDistribution


def controlled_prediction(
    degrees: DegreeDistribution, disease: Disease, controls: Controls, eligible: np.ndarray | None = None
) -> tuple[float, float, float]:
    """P, A and R0. `eligible[k]` is the share of people of degree k who may be protected; None means all.

    All are NaN if only some kinds of contact are removed, since the degrees do not tell them apart.
    """
    if controls.removed and controls.removable is not None:
        return np.nan, np.nan, np.nan
    if not degrees.mean:
        return 0.0, 0.0, 0.0
    k = np.flatnonzero(degrees.probabilities[1:]) + 1
    people = degrees.probabilities[k]
    reached = k * people / degrees.mean
    protected = controls.protected * (np.ones(len(k)) if eligible is None else eligible[k])
    mean_factor = 1 - protected * (1 - controls.protection)
    # A tree crosses each contact once, so removing some at random only scales T.
    scale, untraced = controls.scale * (1 - controls.removed), 1 - controls.traced
    T_out, T_in = scale * disease.T_out(), scale * untraced * disease.T_in()

    def starts(contacts: np.ndarray, chance: float) -> np.ndarray:
        return untraced * any_of(contacts, T_out * chance, disease.infectiousness.shares)

    def catches(contacts: np.ndarray, chance: float) -> np.ndarray:
        without, within = (
            any_of(contacts, factor * T_in * chance, disease.susceptibility.shares)
            for factor in (1, controls.protection)
        )
        return (1 - protected) * without + protected * within

    onward = _largest_fixed_point(lambda chance: (reached * mean_factor) @ starts(k - 1, chance))
    backward = _largest_fixed_point(lambda chance: reached @ catches(k - 1, chance))
    R0 = scale * untraced * disease.T * (reached * mean_factor) @ (k - 1)
    return float(people @ starts(k, onward)), float(people @ catches(k, backward)), float(R0)


def any_of(tries: np.ndarray, chances: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """For each number of tries, the chance that one succeeds, averaged over people's chances."""
    return -np.expm1(np.outer(tries, np.log1p(-np.minimum(chances, 1 - 1e-16)))) @ shares


def _largest_fixed_point(concave: Callable[[float], float]) -> float:
    if concave(1.0) >= 1 - 1e-15:
        return 1.0
    return brentq(lambda x: concave(x) / x - 1, 1e-14, 1, xtol=1e-15) if concave(1e-14) > 1e-14 else 0.0
