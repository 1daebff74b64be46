"""The library's core calculations. Tables have a row for every ⟨T⟩ asked for, in the order asked."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from clusterepi.analyses.levels import solve_for_r01
from clusterepi.disease.scenarios import Scenario, as_scenario
from clusterepi.disease.transmission import Transmission, calibrate
from clusterepi.epn.arcs import MAX_LEVELS
from clusterepi.epn.percolation import percolation_curve
from clusterepi.epn.ranks import rank_curve
from clusterepi.network.degrees import DegreeDistribution, degrees_of
from clusterepi.network.graph import Network, checked_network
from clusterepi.theory.r01 import r01_curve
from clusterepi.theory.unclustered import unclustered_curve


def unclustered(
    net_or_degrees: Network | DegreeDistribution, T: ArrayLike, scenario: str | Scenario = "homogeneous"
) -> pd.DataFrame:
    """The prediction from the degrees alone: columns T, P, A and R0.

    It describes an infinite configuration-model network, whose weights are drawn independently from
    the network's own. R0 is ⟨T⟩⟨k²−k⟩/⟨k⟩. With groups or immunity it is the factor by which cases
    then multiply, when contacts lead to people in proportion to their degree, whatever their group.

    >>> unclustered(DegreeDistribution([0, 0, 0, 1]), 0.75).round(3)
          T      P      A   R0
    0  0.75  0.963  0.963  1.5
    """
    network = None if isinstance(net_or_degrees, DegreeDistribution) else checked_network(net_or_degrees)
    degrees = degrees_of(net_or_degrees)
    return _as_requested(calibrate(network, T, scenario), lambda part: unclustered_curve(degrees, part))


def exact_r01(net: Network, T: ArrayLike, scenario: str | Scenario = "homogeneous") -> pd.DataFrame:
    """Cases of rank 2 for each case of rank 1, E[N_2]/E[N_1]: columns T, R01 and R01_se.

    It sums over all paths of length two, so it counts every triangle and square. R01_se is 0 unless
    the sum was too dear and was sampled. In a small population R01 includes the lack of people.

    >>> triangle = Network.from_edges([0, 1, 2], [1, 2, 0])
    >>> float(exact_r01(triangle, 0.5).R01[0].round(9))
    0.25
    """
    return _as_requested(calibrate(checked_network(net), T, scenario), lambda part: r01_curve(net, part))


def percolate(
    net: Network,
    T: ArrayLike,
    scenario: str | Scenario = "homogeneous",
    replicates: int | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """Probability (P) and size (A) of an epidemic: columns T, P, P_se, A, A_se, replicates and no_giant.

    P is the share of people who can reach the largest strongly connected component of an epidemic
    percolation network, and A the share that it reaches. `replicates=None` averages enough networks
    for a standard error of 0.005; one network has no error estimate. Where `no_giant` is true, that
    component is too small to be an epidemic, and P and A are finite-size noise.

    >>> pair_and_loner = Network.from_edges([0], [1], n=3)
    >>> float(percolate(pair_and_loner, 1).P[0].round(3))
    0.667
    """
    transmission = calibrate(checked_network(net), T, scenario)
    return _as_requested(transmission, lambda part: percolation_curve(net, part, replicates, seed))


def rank_ratios(
    net: Network, T: ArrayLike, scenario: str | Scenario = "homogeneous", max_rank: int = 4, seed: int = 0
) -> pd.DataFrame:
    """R0,r = E[N_{r+1}]/E[N_r] for r up to `max_rank`: columns T, rank, R, R_se, share and finite_size.

    `share` is the part of the population in ranks 0 to r+1. Above 5% the outbreak is running out of
    people, and `finite_size` is true. R is NaN where no outbreak reached rank r.

    >>> ring = Network.from_edges(range(99), [*range(1, 99), 0])
    >>> rank_ratios(ring, 1, max_rank=2).R.round(9).tolist()
    [2.0, 1.0, 1.0]
    """
    transmission = calibrate(checked_network(net), T, scenario)
    return _as_requested(transmission, lambda part: rank_curve(net, part, max_rank, seed))


def transmissibility_for(net: Network, R0: float, scenario: str | Scenario = "homogeneous") -> float:
    """The lowest ⟨T⟩ at which exact R0,1 equals `R0`. If none does, the error names the highest R0,1.

    A known R0 belongs to a population with nobody immune, so the scenario's immunity is left out.

    >>> ring = Network.from_edges(range(99), [*range(1, 99), 0])
    >>> round(transmissibility_for(ring, 0.6), 6)
    0.6
    """
    return solve_for_r01(checked_network(net), R0, as_scenario(scenario))


def _as_requested(transmission: Transmission, curve: Callable[[Transmission], pd.DataFrame]) -> pd.DataFrame:
    levels = len(transmission.levels)
    table = pd.concat(
        curve(transmission.part(start, start + MAX_LEVELS)) for start in range(0, levels, MAX_LEVELS)
    )
    rows = np.arange(len(table)).reshape(levels, -1)[transmission.requested]
    return table.iloc[rows.ravel()].reset_index(drop=True)
