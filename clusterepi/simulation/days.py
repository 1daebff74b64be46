"""Infection spread in continuous time, measured in mean infectious periods.

While infectious, u infects v at the rate α·I_u·S_v·w_uv. A fixed period gives the scenario's own T_uv.
An exponential one gives x/(1 + x) for that rate x, so α is solved again to keep ⟨T⟩.
"""

import heapq
import math
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from clusterepi.compiled import kernel
from clusterepi.disease.transmission import CERTAIN, Disease
from clusterepi.hashing import uniform
from clusterepi.simulation.population import Population, index_case, streams, trait_of

_DOSE_BINS = 4096


def for_exponential_period(disease: Disease) -> Disease:
    """The same I, S and ⟨T⟩, with the α that an exponential period needs."""
    if disease.alpha in (0, CERTAIN):
        return disease
    doses, shares = np.ones(1), np.ones(1)
    for factor in (disease.infectiousness, disease.susceptibility, disease.weights):
        doses, shares = _condensed(np.outer(doses, factor.values), np.outer(shares, factor.shares))

    def excess(log_alpha: float) -> float:
        rates = math.exp(log_alpha) * doses
        return float(rates / (1 + rates) @ shares) - disease.T

    low, high = math.log(disease.alpha) - 1, math.log(CERTAIN)
    return replace(disease, alpha=math.exp(brentq(excess, low, high)) if excess(high) > 0 else CERTAIN)


def _condensed(doses: np.ndarray, shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The positive doses, as the means of narrow logarithmic bins if there are many."""
    kept = (doses > 0) & (shares > 0)
    doses, shares = doses[kept], shares[kept]
    if len(doses) <= _DOSE_BINS:
        return doses, shares
    bins = (np.log(doses / doses.min()) * 50).astype(int)
    mass = np.bincount(bins, shares)
    return np.bincount(bins, shares * doses)[mass > 0] / mass[mass > 0], mass[mass > 0]


@kernel
def timed_outbreak(
    people: Population, key: np.uint64, exponential: bool, certain: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The times at which the cases are infected, in order, and at which each recovers.

    Where transmission is `certain` the rate is infinite, so it comes at a uniform moment of the period.
    """
    indptr, indices, codes, doses, infectiousness, susceptibility = people
    n, weighted, count = len(indptr) - 1, len(codes) > 0, 0
    arc_key, I_key, S_key, period_key = streams(key)
    due, infections, recoveries = np.full(n, np.inf), np.empty(n), np.empty(n)
    pending = [(0.0, index_case(key, n))]
    due[pending[0][1]] = 0.0
    while pending:
        now, u = heapq.heappop(pending)
        if now > due[u]:
            continue
        period = -np.log(uniform(period_key, u)) if exponential else 1.0
        infections[count], recoveries[count] = now, now + period
        count += 1
        strength = trait_of(infectiousness, I_key, u)
        for arc in range(indptr[u], indptr[u + 1]):
            rate, draw = strength * doses[codes[arc] if weighted else 0], uniform(arc_key, arc)
            if draw < rate * period and due[indices[arc]] > now:
                v = np.int64(indices[arc])
                rate *= trait_of(susceptibility, S_key, v)
                wait = draw * period if certain and rate > 0 else -np.log1p(-draw) / rate
                if wait < period and now + wait < due[v]:
                    due[v] = now + wait
                    heapq.heappush(pending, (now + wait, v))
    return infections[:count], recoveries[:count]
