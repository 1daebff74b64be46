"""Exact R0,1 = E[N_2] / E[N_1]."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.polynomial.chebyshev import Chebyshev, chebpts1

from clusterepi.disease.people import ALIKE, mixing
from clusterepi.disease.transmission import Disease, Transmission, calibrate, transmissibility_cap
from clusterepi.network.census import Census, pair_census
from clusterepi.network.derived import Arrays
from clusterepi.network.graph import Network
from clusterepi.network.paths import path_costs
from clusterepi.network.weights import UNWEIGHTED
from clusterepi.theory.path_walk import LANES
from clusterepi.theory.weighted_paths import EXACT_WORK, PATH_COST, PathSums

_SLOW_PATHS = 3e6
_SPAN = 1.5  # The highest ⟨T⟩ that one polynomial serves, over the lowest.
_LAST_TERMS = 1e-7  # Relatively. The next are smaller still.


def r01_curve(
    network: Network, transmission: Transmission, seed: int = 0, effort: float = 1.0
) -> pd.DataFrame:
    """T, R01 and R01_se at each level. With no first rank there is no growth, and R01 is 0."""
    if _needs_paths(network, transmission):
        R01, error = PathSums(network, transmission, seed, effort).ratio()
    else:
        R01, error = r01_from_census(pair_census(network), network.m, transmission)
    return pd.DataFrame({"T": transmission.T, "R01": R01, "R01_se": error})


def kept_r01_curve(network: Network, transmission: Transmission, effort: float = 1.0) -> pd.DataFrame:
    """`r01_curve` with the network's own weights, kept with the network for every page that asks."""
    if effort == 1 and _has_lanes_to_spare(network, transmission):
        (T,) = transmission.T
        polynomial = _polynomial_around(network, transmission)
        # Its last terms measure its error, which is large only where R0,1 bends sharply.
        if np.abs(polynomial.coef[-2:]).max() < _LAST_TERMS * polynomial(T):
            return pd.DataFrame({"T": [T], "R01": polynomial(T), "R01_se": 0.0})

    def columns() -> Arrays:
        return {
            str(name): column.to_numpy()
            for name, column in r01_curve(network, transmission, 0, effort).items()
        }

    return pd.DataFrame(network.derived.get(f"growth-1-{transmission.digest()}-{effort}", columns))


def _needs_paths(network: Network, transmission: Transmission) -> bool:
    contacts_differ = len(transmission.weights.codes) > 0 or len(transmission.people or ALIKE) > 1
    return network.m > 0 and contacts_differ


def _has_lanes_to_spare(network: Network, transmission: Transmission) -> bool:
    """Whether this is one slow, exact sum, which would take no longer and stay exact at LANES levels."""
    level, *others = transmission.levels
    if others or len(level.infectiousness) * len(level.susceptibility) > 1:
        return False
    if not _needs_paths(network, transmission):
        return False
    is_slow_and_exact = _SLOW_PATHS < path_costs(network)[1].sum() < EXACT_WORK / (LANES + PATH_COST)
    return is_slow_and_exact and 0 < level.T * _SPAN < transmissibility_cap(network, transmission.scenario)


def _polynomial_around(network: Network, transmission: Transmission) -> Chebyshev:
    """R0,1 through Chebyshev points around ⟨T⟩. They are kept, so that a nearby ⟨T⟩ needs no new sum."""
    (T,) = transmission.T
    lowest = _SPAN ** np.floor(np.log(T) / np.log(_SPAN))
    points = np.interp(chebpts1(LANES), [-1, 1], [lowest, lowest * _SPAN])
    around = kept_r01_curve(network, calibrate(network, points, transmission.scenario))
    return Chebyshev.fit(points, around.R01, LANES - 1)


def mean_offspring(network: Network, disease: Disease) -> float:
    """R0,0 = E[N_1], the number that a random index case infects."""
    people = disease.people or ALIKE
    if len(people) == 1 or not network.m:
        return disease.T * 2 * network.m / network.n * (1 - people.immune[0])
    tally = mixing(network, disease.weights, people)
    tail, head = tally["tail"], tally["head"]
    doses = people.infectiousness[tail] * people.susceptibility[head] * disease.weights.values[tally["code"]]
    T = replace(disease, weights=UNWEIGHTED).T_out(doses) @ disease.infectiousness.shares
    return float(tally["arcs"] * people.index_weights[tail] * (1 - people.immune[head]) @ T / network.n)


def r01_from_census(
    census: Census, contacts: int, transmission: Transmission
) -> tuple[np.ndarray, np.ndarray]:
    """R0,1 and its error among people of one kind, if each contact's weight is drawn independently."""
    second, error = np.transpose([_second_rank(census, level) for level in transmission.levels])
    first = transmission.T * 2 * contacts
    per_first = np.divide(1, first, out=np.zeros_like(first), where=first > 0)
    return second * per_first, error * per_first


def _second_rank(census: Census, disease: Disease) -> tuple[float, float]:
    """N · E[N_2] and its error, but for the chance of not being immune that it shares with E[N_1]."""
    shares = np.outer(disease.infectiousness.shares, disease.susceptibility.shares).ravel()
    not_direct = shares * (1 - disease.T_pairs().ravel())
    not_immune = 1 - (disease.people or ALIKE).immune[0]
    with np.errstate(divide="ignore"):
        log_path_fails = np.log1p(-not_immune * np.outer(disease.T_out(), disease.T_in()).ravel())
    apart, in_contact = np.zeros((2, len(census.common)))
    block = max(1, 1_000_000 // len(shares))  # Two continuous traits make the full table too large.
    for start in range(0, len(census.common), block):
        rows = slice(start, start + block)
        some_path = -np.expm1(np.outer(census.common[rows], log_path_fails))
        apart[rows], in_contact[rows] = some_path @ shares, some_path @ not_direct
    return census.total(2 * apart, 2 * in_contact)
