"""Simulated outbreaks: their sizes, the P and A that these give, and their course rank by rank."""

import numpy as np
import pandas as pd

from clusterepi.analyses.final_sizes import MOST_OUTBREAKS, size_summary
from clusterepi.analyses.point import one_transmissibility
from clusterepi.disease.course import Course
from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.start import Start
from clusterepi.disease.strategy import Strategy
from clusterepi.disease.transmission import Disease
from clusterepi.errors import check_count
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.graph import Network
from clusterepi.simulation.engine import Simulator
from clusterepi.simulation.population import population
from clusterepi.simulation.sampling import major_outbreak_threshold
from clusterepi.simulation.steps import spread

SHOWN_EPIDEMICS = 10
SHOWN_RANKS = 200


def simulate_outbreaks(
    net: Network,
    T: float,
    scenario: str | Scenario = "homogeneous",
    outbreaks: int = 500,
    seed: int = 0,
    *,
    start: Start | None = None,
    strategy: Strategy | None = None,
    course: Course | None = None,
) -> pd.DataFrame:
    """The final sizes of independent outbreaks, each followed to its end.

    Each person's infectiousness and susceptibility are drawn afresh for each outbreak.

    Parameters
    ----------
    net : Network
        The contact network. Its weights are used if it has any.
    T : float
        The mean transmissibility ⟨T⟩: the chance that a case infects a given contact, from 0 to 1.
    scenario : str or Scenario, default "homogeneous"
        How people differ in infectiousness and susceptibility. See `Scenario`, which lists the names.
    outbreaks : int, default 500
        How many outbreaks to simulate.
    seed : int, default 0
        The same seed gives the same numbers, on any number of threads.
    start : Start, optional
        The introductions. By default, one person chosen at random.
    strategy : Strategy, optional
        The measures in force. By default, none.
    course : Course, optional
        The latent and infectious periods. Recorded contacts and measures that take days need one.

    Returns
    -------
    DataFrame
        A row for each outbreak: its `size`, index cases included, and that as a `share` of the population.
        The size is 0 where a vaccine blocked every introduction.

    Examples
    --------
    >>> ring = Network.from_edges(range(9), [*range(1, 9), 0])
    >>> simulate_outbreaks(ring, 1, outbreaks=2)["size"].tolist()
    [9, 9]
    """
    simulator = Simulator.of(net, one_transmissibility(T), scenario, start, strategy, course, seed)
    keys = stream_keys(seed, "outbreaks", check_count("outbreaks", outbreaks, 1, MOST_OUTBREAKS))
    sizes = simulator.follow(keys).sizes.ravel().astype(np.int64)
    return pd.DataFrame({"size": sizes, "share": sizes / net.n})


def epidemic_shares(sizes: pd.DataFrame, line: int, n: int) -> pd.DataFrame:
    """T, P, P_se, A, A_se and `epidemics` seen to the end, from samples' tables with a column T."""
    found = pd.DataFrame([{"T": T, **size_summary(rows, line, n)} for T, rows in sizes.groupby("T")])
    return found.drop(columns=["cases", "cases_se"]).rename(columns=lambda name: name.replace("_direct", ""))


def epidemics_by_rank(network: Network, disease: Disease, keys: np.ndarray) -> pd.DataFrame:
    """outbreak, rank, cases, ratio (N_{r+1}/N_r), cumulative share, and whether it is an `epidemic`.

    These are the first ten epidemics among the keys, or the ten largest outbreaks if there is none.
    """
    people = population(network, disease)
    line = major_outbreak_threshold(network)
    early = spread(people, keys, stop_at=line).sizes
    any_epidemic = early.max() >= line
    chosen = np.flatnonzero(early >= line) if any_epidemic else np.argsort(-early, kind="stable")
    ranks = spread(people, keys[chosen[:SHOWN_EPIDEMICS]], SHOWN_RANKS + 1, to_the_end=False).ranks
    outbreak, rank = np.nonzero(ranks[:, :-1])
    return pd.DataFrame(
        {
            "outbreak": outbreak + 1,
            "rank": rank,
            "cases": ranks[outbreak, rank],
            "ratio": ranks[outbreak, rank + 1] / ranks[outbreak, rank],
            "cumulative": ranks.cumsum(axis=1)[outbreak, rank] / network.n,
            "epidemic": any_epidemic,
        }
    )
