"""Exact R0,1 = E[N_2] / E[N_1]."""

import numpy as np
import pandas as pd

from clusterepi.disease.transmission import Disease, Transmission
from clusterepi.network.census import Census, pair_census
from clusterepi.network.graph import Network
from clusterepi.theory.weighted_paths import weighted_second_rank


def r01_curve(network: Network, transmission: Transmission, seed: int = 0) -> pd.DataFrame:
    """T, R01 and R01_se at each level. With no first rank there is no growth, and R01 is 0."""
    if len(transmission.weights.codes):
        second, error = weighted_second_rank(network, transmission, seed)
    else:
        census = pair_census(network)
        second, error = np.transpose([_second_rank(census, level) for level in transmission.levels])
    first = transmission.T * len(network.indices)
    per_first = np.divide(1, first, out=np.zeros_like(first), where=first > 0)
    return pd.DataFrame({"T": transmission.T, "R01": second * per_first, "R01_se": error * per_first})


def _second_rank(census: Census, disease: Disease) -> tuple[float, float]:
    """N · E[N_2] when all contacts are alike, with its error."""
    shares = np.outer(disease.infectiousness.shares, disease.susceptibility.shares).ravel()
    not_direct = shares * (1 - disease.T_pairs().ravel())
    with np.errstate(divide="ignore"):
        log_path_fails = np.log1p(-np.outer(disease.T_out(), disease.T_in()).ravel())
    apart, in_contact = np.zeros((2, len(census.common)))
    block = max(1, 1_000_000 // len(shares))  # Two continuous traits make the full table too large.
    for start in range(0, len(census.common), block):
        rows = slice(start, start + block)
        some_path = -np.expm1(np.outer(census.common[rows], log_path_fails))
        apart[rows], in_contact[rows] = some_path @ shares, some_path @ not_direct
    return census.total(2 * apart, 2 * in_contact)
