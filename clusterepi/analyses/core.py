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
    """The unclustered prediction, from the degrees alone.

    It describes an infinite configuration-model network, whose weights are drawn independently from the
    network's own.

    Parameters
    ----------
    net_or_degrees : Network or DegreeDistribution
        The population. Only its degrees, weights and groups matter.
    T : float or array of float
        The mean transmissibility ⟨T⟩, from 0 to 1. Rows come in the order of these values.
    scenario : str or Scenario, default "homogeneous"
        How people differ in infectiousness and susceptibility. See `Scenario`, which lists the names.

    Returns
    -------
    DataFrame
        `T`, the probability `P` of an epidemic, its attack rate `A`, and `R0` = ⟨T⟩⟨k²−k⟩/⟨k⟩. With groups or
        immunity, R0 is the factor by which cases multiply when contacts lead to people in proportion to their
        degree, whatever their group.

    References
    ----------
    J. C. Miller (2009). Spread of infectious disease through clustered populations. J. R. Soc. Interface
    6, 1121–1134.

    Examples
    --------
    >>> unclustered(DegreeDistribution([0, 0, 0, 1]), 0.75).round(3)
          T      P      A   R0
    0  0.75  0.963  0.963  1.5
    """
    network = None if isinstance(net_or_degrees, DegreeDistribution) else checked_network(net_or_degrees)
    degrees = degrees_of(net_or_degrees)
    return _as_requested(calibrate(network, T, scenario), lambda part: unclustered_curve(degrees, part))


def exact_r01(net: Network, T: ArrayLike, scenario: str | Scenario = "homogeneous") -> pd.DataFrame:
    """R0,1: the cases of rank 2 for each case of rank 1, E[N_2]/E[N_1].

    A case's rank is its distance from the index case along contacts that would transmit. The sum runs over
    all paths of length two, so it counts every triangle and square. In a small population it includes the
    depletion of susceptibles.

    Parameters
    ----------
    net : Network
        The contact network. Its weights are used if it has any.
    T : float or array of float
        The mean transmissibility ⟨T⟩, from 0 to 1. Rows come in the order of these values.
    scenario : str or Scenario, default "homogeneous"
        How people differ in infectiousness and susceptibility. See `Scenario`, which lists the names.

    Returns
    -------
    DataFrame
        `T`, `R01`, and its standard error `R01_se`, which is 0 unless the paths had to be sampled.

    References
    ----------
    J. C. Miller (2009). Spread of infectious disease through clustered populations. J. R. Soc. Interface
    6, 1121–1134.

    Examples
    --------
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
    """The probability and size of an epidemic, from epidemic percolation networks (EPNs).

    An EPN has an arc wherever a case would infect a contact. P is the share of people who can reach its
    largest strongly connected component, and A the share that this component reaches.

    Parameters
    ----------
    net : Network
        The contact network. Its weights are used if it has any.
    T : float or array of float
        The mean transmissibility ⟨T⟩, from 0 to 1. Rows come in the order of these values.
    scenario : str or Scenario, default "homogeneous"
        How people differ in infectiousness and susceptibility. See `Scenario`, which lists the names.
    replicates : int, optional
        How many EPNs to average. By default, enough for a standard error of 0.005. One EPN gives no error.
    seed : int, default 0
        The same seed gives the same numbers, on any number of threads.

    Returns
    -------
    DataFrame
        `T`, `P` and `A`, their standard errors `P_se` and `A_se`, the number of `replicates`, and `no_giant`.
        Where that is true, the component is too small to be an epidemic, and P and A are finite-size noise.

    References
    ----------
    E. Kenah and J. M. Robins (2007). Second look at the spread of epidemics on networks. Phys. Rev. E 76,
    036113.

    J. C. Miller (2009). Spread of infectious disease through clustered populations. J. R. Soc. Interface
    6, 1121–1134.

    Examples
    --------
    >>> pair_and_loner = Network.from_edges([0], [1], n=3)
    >>> float(percolate(pair_and_loner, 1).P[0].round(3))
    0.667
    """
    transmission = calibrate(checked_network(net), T, scenario)
    return _as_requested(transmission, lambda part: percolation_curve(net, part, replicates, seed))


def rank_ratios(
    net: Network, T: ArrayLike, scenario: str | Scenario = "homogeneous", max_rank: int = 4, seed: int = 0
) -> pd.DataFrame:
    """R0,r = E[N_{r+1}]/E[N_r], where N_r is the number of cases of rank r.

    Parameters
    ----------
    net : Network
        The contact network. Its weights are used if it has any.
    T : float or array of float
        The mean transmissibility ⟨T⟩, from 0 to 1. Rows come in the order of these values.
    scenario : str or Scenario, default "homogeneous"
        How people differ in infectiousness and susceptibility. See `Scenario`, which lists the names.
    max_rank : int, default 4
        The last rank r. The index case has rank 0.
    seed : int, default 0
        The same seed gives the same numbers, on any number of threads.

    Returns
    -------
    DataFrame
        A row for each `T` and `rank`. `R` is the ratio, or NaN where no outbreak reached that rank, and
        `R_se` its standard error. `share` is the part of the population in ranks 0 to r+1. Above 5% the
        outbreak is running out of people, and `finite_size` is true.

    References
    ----------
    J. C. Miller (2009). Spread of infectious disease through clustered populations. J. R. Soc. Interface
    6, 1121–1134.

    Examples
    --------
    >>> ring = Network.from_edges(range(99), [*range(1, 99), 0])
    >>> rank_ratios(ring, 1, max_rank=2).R.round(9).tolist()
    [2.0, 1.0, 1.0]
    """
    transmission = calibrate(checked_network(net), T, scenario)
    return _as_requested(transmission, lambda part: rank_curve(net, part, max_rank, seed))


def transmissibility_for(net: Network, R0: float, scenario: str | Scenario = "homogeneous") -> float:
    """The mean transmissibility ⟨T⟩ that gives a known R0 on this network.

    A known R0 belongs to a population with nobody immune, so the scenario's immunity is left out.

    Parameters
    ----------
    net : Network
        The contact network. Its weights are used if it has any.
    R0 : float
        The basic reproduction number, 0 or more.
    scenario : str or Scenario, default "homogeneous"
        How people differ in infectiousness and susceptibility. See `Scenario`, which lists the names.

    Returns
    -------
    float
        The lowest ⟨T⟩ at which `exact_r01` equals `R0`.

    Raises
    ------
    InputError
        If no ⟨T⟩ gives it. The message names the highest R0,1 that the network allows.

    Examples
    --------
    >>> ring = Network.from_edges(range(99), [*range(1, 99), 0])
    >>> round(transmissibility_for(ring, 0.6), 6)
    0.6
    """
    return solve_for_r01(checked_network(net), R0, as_scenario(scenario))


def _as_requested(transmission: Transmission, curve: Callable[[Transmission], pd.DataFrame]) -> pd.DataFrame:
    """The curve's rows in the order asked for. A calibration sorts its levels and drops repeats."""
    levels = len(transmission.levels)
    table = pd.concat(
        curve(transmission.part(start, start + MAX_LEVELS)) for start in range(0, levels, MAX_LEVELS)
    )
    rows = np.arange(len(table)).reshape(levels, -1)[transmission.requested]
    return table.iloc[rows.ravel()].reset_index(drop=True)
