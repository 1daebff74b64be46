"""P, A and R0 from the degree distribution alone."""

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from clusterepi.disease.people import people_of
from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.start import Start
from clusterepi.disease.transmission import Transmission, calibrate, transmissibility_cap
from clusterepi.network.degrees import DegreeDistribution, degrees_of
from clusterepi.network.graph import Network
from clusterepi.theory.branching import Tree, classes_of, introductions_of


def epidemic_threshold(degrees: DegreeDistribution) -> float:
    """Mean transmissibility above which an unclustered network sustains epidemics.

    This is ⟨k⟩/⟨k²−k⟩. A value above 1 means that no disease can.

    >>> epidemic_threshold(DegreeDistribution([0, 0, 0, 1]))
    0.5
    """
    return 1 / degrees.mean_excess if degrees.mean_excess else np.inf


def unclustered_curve(degrees: DegreeDistribution, transmission: Transmission) -> pd.DataFrame:
    """T, P, A and R0 at each level."""
    classes = classes_of(degrees, transmission.levels[0])
    trees = [Tree(classes, level) for level in transmission.levels]
    R0 = [tree.R0 for tree in trees] if transmission.people else transmission.T * degrees.mean_excess
    return pd.DataFrame(
        {"T": transmission.T, "P": [tree.P for tree in trees], "A": [tree.A for tree in trees], "R0": R0}
    )


def unclustered_chances(network: Network, transmission: Transmission, start: Start) -> np.ndarray:
    """The chance of an epidemic from these introductions, at each level."""
    first = transmission.levels[0]
    classes = classes_of(network, first)
    introductions = introductions_of(classes, network, first, start)
    return np.array([Tree(classes, level).P_from(introductions) for level in transmission.levels])


def unclustered_threshold(network: Network, scenario: Scenario) -> float:
    """`epidemic_threshold` with the scenario's groups and immunity. Infinite if no ⟨T⟩ reaches it."""
    degrees = degrees_of(network)
    if people_of(network, scenario) is None:
        return epidemic_threshold(degrees)
    cap = transmissibility_cap(network, scenario)
    highest = calibrate(network, cap, scenario).levels[0]
    classes = classes_of(degrees, highest)
    if Tree(classes, highest).R0 < 1:
        return np.inf
    return brentq(
        lambda T: Tree(classes, calibrate(network, T, scenario).levels[0]).R0 - 1, 0, cap, rtol=1e-8
    )
