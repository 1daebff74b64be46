"""Simulated outbreaks: their sizes, the P and A that these give, and their course rank by rank."""

import numpy as np
import pandas as pd

from clusterepi.analyses.final_sizes import size_summary
from clusterepi.analyses.point import calibrate_point
from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.transmission import Disease
from clusterepi.errors import check_count
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.graph import Network
from clusterepi.simulation.population import population
from clusterepi.simulation.sampling import major_outbreak_threshold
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
    sizes = spread(people, keys).sizes.astype(np.int64)
    return pd.DataFrame({"size": sizes, "share": sizes / net.n})


def epidemic_shares(sizes: pd.DataFrame, line: int, n: int) -> pd.DataFrame:
    """T, P, P_se, A, A_se and `epidemics` seen to the end, from samples' tables with a column T."""
    found = pd.DataFrame([{"T": T, **size_summary(rows, line, n)} for T, rows in sizes.groupby("T")])
    return found.drop(columns=["cases", "cases_se"]).rename(columns=lambda name: name.replace("_direct", ""))


def epidemics_by_rank(network: Network, disease: Disease, keys: np.ndarray) -> pd.DataFrame:
    """outbreak, rank, cases, ratio (N_{r+1}/N_r), cumulative share, and whether it is an `epidemic`.

    These are the first ten epidemics among the keys, or the ten largest outbreaks if there is none.
    """
    people, line = population(network, disease), major_outbreak_threshold(network)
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
