"""Simulated outbreaks: their sizes, the P and A that these give, and their course rank by rank."""

import math

import numpy as np
import pandas as pd

from clusterepi.analyses.point import calibrate_point, share_error
from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.transmission import Disease
from clusterepi.errors import check_count
from clusterepi.hashing import stream_keys
from clusterepi.network.graph import Network
from clusterepi.simulation.population import population
from clusterepi.simulation.steps import spread

SHOWN_EPIDEMICS = 10
SHOWN_RANKS = 200


def simulate_outbreaks(
    net: Network, T: float, scenario: str | Scenario = "homogeneous", outbreaks: int = 500, seed: int = 0
) -> pd.DataFrame:
    """Independent outbreaks from uniform index cases, each followed to its end: columns size and share.

    Infection is spread step by step, with I and S drawn afresh for each outbreak.

    >>> ring = Network.from_edges(range(9), [*range(1, 9), 0])
    >>> simulate_outbreaks(ring, 1, outbreaks=2)["size"].tolist()
    [9, 9]
    """
    people = population(net, calibrate_point(net, T, scenario).levels[0])
    keys = stream_keys(seed, "outbreaks", check_count("outbreaks", outbreaks, 1, 10_000_000))
    sizes = spread(people, keys).sizes
    return pd.DataFrame({"size": sizes, "share": sizes / net.n})


def epidemic_line(network: Network) -> int:
    """The fewest cases of an epidemic: more than the N^(2/3) that outbreaks reach at a threshold."""
    return max(math.floor(int(np.count_nonzero(network.degrees)) ** (2 / 3) + 1e-9) + 1, 2)


def outbreak_sizes(
    network: Network, disease: Disease, keys: np.ndarray, work: float, fewest: int
) -> pd.DataFrame:
    """T, size, the `outbreaks` seen to end at that size, and the number of all that they `stand_for`.

    Of the outbreaks that reach `epidemic_line`, as many as `work` allows, and at least `fewest`, are
    followed to their end. They stand for the others.
    """
    people, line = population(network, disease), epidemic_line(network)
    early = spread(people, keys, stop_at=line).sizes
    large = keys[early >= line]
    followed = large[: max(fewest, int(work / (len(network.indices) + network.n)))]
    ended = np.append(early[early < line], spread(people, followed).sizes)
    size, count = np.unique(ended, return_counts=True)
    weight = np.where(size < line, 1, len(large) / max(len(followed), 1))
    return pd.DataFrame({"T": disease.T, "size": size, "outbreaks": count, "stand_for": count * weight})


def epidemic_shares(sizes: pd.DataFrame, line: int, n: int) -> pd.DataFrame:
    """T, P, P_se, A, A_se and `epidemics` seen to the end, when `line` cases or more make an epidemic."""
    return pd.DataFrame([{"T": T, **_shares(rows, line, n)} for T, rows in sizes.groupby("T")])


def _shares(rows: pd.DataFrame, line: int, n: int) -> dict[str, float]:
    size, seen, stand_for = (rows[name].to_numpy(float) for name in ("size", "outbreaks", "stand_for"))
    total, above, sampled = stand_for.sum(), size >= line, stand_for > seen * (1 + 1e-9)
    P = stand_for[above].sum() / total
    variance = share_error(P * total, total) ** 2
    if sampled.any():
        followed, large = seen[sampled].sum(), stand_for[sampled].sum()
        part = seen[sampled & above].sum() / followed
        variance += (large / total) ** 2 * part * (1 - part) * (1 / followed - 1 / large)
    A = A_se = np.nan
    if count := seen[above].sum():
        shares, weights = size[above] / n, stand_for[above] / stand_for[above].sum()
        A = shares @ weights
        if count > 1:
            A_se = np.sqrt((weights**2 / seen[above]) @ (shares - A) ** 2 * count / (count - 1))
    return {"P": P, "P_se": math.sqrt(variance), "A": A, "A_se": A_se, "epidemics": int(count)}


def epidemics_by_rank(network: Network, disease: Disease, keys: np.ndarray) -> pd.DataFrame:
    """outbreak, rank, cases, ratio (N_{r+1}/N_r), cumulative share, and whether it is an `epidemic`.

    These are the first ten epidemics among the keys, or the ten largest outbreaks if there is none.
    """
    people, line = population(network, disease), epidemic_line(network)
    early = spread(people, keys, stop_at=line).sizes
    chosen = np.flatnonzero(early >= line) if early.max() >= line else np.argsort(-early, kind="stable")
    ranks = spread(people, keys[chosen[:SHOWN_EPIDEMICS]], SHOWN_RANKS + 1, to_the_end=False).ranks
    outbreak, rank = np.nonzero(ranks[:, :-1])
    return pd.DataFrame(
        {
            "outbreak": outbreak + 1,
            "rank": rank,
            "cases": ranks[outbreak, rank],
            "ratio": ranks[outbreak, rank + 1] / ranks[outbreak, rank],
            "cumulative": ranks.cumsum(axis=1)[outbreak, rank] / network.n,
            "epidemic": early.max() >= line,
        }
    )
