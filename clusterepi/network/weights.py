"""A network's weights as a short table and a small code for each arc."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from clusterepi.kernels.compiled import in_threads, in_turn, kernel, read_only, spans
from clusterepi.network.derived import Arrays
from clusterepi.network.graph import Network

MAX_DISTINCT = 4096
_LOG_STEP, _STENCIL = 0.06, np.arange(-3, 5)


@dataclass(frozen=True)
class WeightTable:
    """Ascending weights, scaled so that the largest is at most 1, with their shares of the contacts.

    Beyond MAX_DISTINCT values, each is replaced by the mean of its narrow logarithmic bin.
    """

    values: np.ndarray
    shares: np.ndarray
    codes: np.ndarray  # For each arc, an index into `values`. Empty when all weights are alike.

    @cached_property
    def quadrature(self) -> tuple[np.ndarray, np.ndarray]:
        """Few values and shares that give the mean of a smooth function of log w, such as T, to 1e-10.

        Each weight hands its share to the points of an even grid, as interpolation between them would.
        """
        positive = self.values > 0
        places = np.log(self.values[positive]) / _LOG_STEP
        if not len(places) or np.ptp(places) + 2 * len(_STENCIL) > len(places):
            return self.values, self.shares
        below = np.floor(places).astype(int)
        points = np.arange(below.min() + _STENCIL[0], below.max() + _STENCIL[-1] + 1)
        shares = np.zeros(len(points))
        for offset in _STENCIL:
            others = _STENCIL[offset != _STENCIL]
            part = ((places - below)[:, None] - others).prod(axis=1) / (offset - others).prod()
            shares += np.bincount(below + offset - points[0], part * self.shares[positive], len(points))
        return np.append(0, np.exp(points * _LOG_STEP)), np.append(self.shares[~positive].sum(), shares)


UNWEIGHTED = WeightTable(np.ones(1), np.ones(1), read_only([], np.uint16))


def weight_table(network: Network) -> WeightTable:
    weights = network.weights
    if weights is None or not len(weights):
        return UNWEIGHTED
    arrays = network.derived.get("weights-1", lambda: _tabulate(weights))
    return WeightTable(arrays["values"], arrays["shares"], read_only(arrays["codes"]))


def pooled(values: np.ndarray, shares: np.ndarray) -> WeightTable:
    """A table with no codes, from values in any order. Equal ones merge, and too many are binned."""
    floors, places = np.unique(values, return_inverse=True)
    if len(floors) > MAX_DISTINCT:
        places = np.searchsorted(
            np.geomspace(floors[floors > 0][0], floors[-1], MAX_DISTINCT), values, "right"
        )
    totals = np.bincount(places, shares)
    held = totals > 0
    return WeightTable(
        np.bincount(places, shares * values)[held] / totals[held], totals[held], UNWEIGHTED.codes
    )


def _tabulate(weights: np.ndarray) -> Arrays:
    # A glance at the head spares a huge hash table when nearly all weights differ.
    distinct = pd.unique(weights[:100_000])
    if len(distinct) <= MAX_DISTINCT:
        distinct = pd.unique(weights)
    binned = len(distinct) > MAX_DISTINCT
    largest = weights.max() or 1.0
    if binned:
        smallest = weights.min(where=weights > 0, initial=largest)
        floors = np.append(0, np.geomspace(smallest, largest, MAX_DISTINCT)[:-1])
    else:
        floors = np.sort(distinct)

    codes = np.empty(len(weights), np.uint16)
    parts = [slice(*span) for span in spans(len(weights), 8)]
    tallies = np.zeros((len(parts), 2, len(floors)))
    (in_threads if len(weights) > 100_000 else in_turn)(
        lambda part: _encode(weights[parts[part]], floors, largest, codes[parts[part]], tallies[part]),
        range(len(parts)),
    )
    counts, sums = tallies.sum(axis=0)
    values = floors / largest
    if binned:
        np.divide(sums, counts, out=values, where=counts > 0)
    return {
        "values": values,
        "shares": counts / counts.sum(),
        "codes": codes if len(floors) > 1 else codes[:0],
    }


@kernel
def _encode(
    weights: np.ndarray, floors: np.ndarray, largest: float, codes: np.ndarray, tally: np.ndarray
) -> None:
    for arc in range(len(weights)):
        code, width = 0, len(floors)
        while width > 1:  # A bisection with no branch to mispredict.
            half = width >> 1
            code += half * (floors[code + half] <= weights[arc])
            width -= half
        codes[arc] = code
        tally[0, code] += 1
        tally[1, code] += weights[arc] / largest
