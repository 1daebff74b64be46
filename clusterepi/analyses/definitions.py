"""Three definitions of R0, rank by rank."""

import numpy as np
import pandas as pd

from clusterepi.analyses.point import calibrate_point
from clusterepi.disease.scenarios import Scenario
from clusterepi.epn.one_epn import ranks_in_one_epn
from clusterepi.epn.ranks import FINITE_SHARE, MAX_RANK, ratio_of_means
from clusterepi.errors import check_count
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.graph import Network
from clusterepi.simulation.population import Population, population
from clusterepi.simulation.steps import spread

MOST_OUTBREAKS = 100_000
FEWEST_OUTBREAKS = 24
_WORK = 6e7  # Arcs examined, unless the network is large.
_WORK_PER_ARC = 10
_PILOT_OUTBREAKS = 1024


def r0_definitions(
    net: Network, T: float, scenario: str | Scenario = "homogeneous", max_rank: int = 8, seed: int = 0
) -> pd.DataFrame:
    """R0 by three definitions, rank by rank. N_r is the number of cases of rank r.

    Parameters
    ----------
    net : Network
        The contact network. Its weights are used if it has any.
    T : float
        The mean transmissibility ⟨T⟩: the chance that a case infects a given contact, from 0 to 1.
    scenario : str or Scenario, default "homogeneous"
        How people differ in infectiousness and susceptibility. See `Scenario`, which lists the names.
    max_rank : int, default 8
        The last rank r. The index case has rank 0.
    seed : int, default 0
        The same seed gives the same numbers, on any number of threads.

    Returns
    -------
    DataFrame
        A row for each `rank` r and `source`: "independent" outbreaks, or index cases in "one EPN" (epidemic
        percolation network). `outbreaks` counts them.
        `ratio` is E[N_{r+1}]/E[N_r], `root` is E[N_{r+1}]^(1/(r+1)), and `mean_ratio` is E[N_{r+1}/N_r] over
        outbreaks with N_r > 0. Each has `_se`, which for one EPN covers its index cases alone.
        `share` is the part of the population in ranks 0 to r+1. Above 5%, `finite_size` is true and all three
        fall.

    References
    ----------
    J. C. Miller (2009). Spread of infectious disease through clustered populations. J. R. Soc. Interface
    6, 1121–1134.

    Examples
    --------
    >>> ring = Network.from_edges(range(99), [*range(1, 99), 0])
    >>> r0_definitions(ring, 1, max_rank=1).root.round(3).tolist()
    [2.0, 1.414, 2.0, 1.414]
    """
    transmission = calibrate_point(net, T, scenario)
    people = population(net, transmission.levels[0])
    depth = check_count("max_rank", max_rank, 0, MAX_RANK) + 1
    count = _affordable_outbreaks(net, people, depth, seed)
    sources = {
        "independent": spread(people, stream_keys(seed, "independent", count), depth, to_the_end=False).ranks,
        "one EPN": ranks_in_one_epn(net, transmission, count, depth, seed),
    }
    tables = [
        _estimates(sizes, net.n).assign(source=source, outbreaks=count) for source, sizes in sources.items()
    ]
    return pd.concat(tables, ignore_index=True)


def _affordable_outbreaks(network: Network, people: Population, depth: int, seed: int) -> int:
    """A pilot of its own sets the count, so that stopping cannot depend on the outbreaks that are kept."""
    keys = stream_keys(seed, "definitions pilot", _PILOT_OUTBREAKS)
    budget = max(_WORK, _WORK_PER_ARC * len(network.indices))
    tried = work = 0
    while tried < len(keys) and work < budget / 10:
        batch = keys[tried : 2 * tried + 8]
        work += spread(people, batch, depth, to_the_end=False).work
        tried += len(batch)
    most = min(MOST_OUTBREAKS, 200 * network.n + 5000)
    return int(np.clip(budget * tried / work, FEWEST_OUTBREAKS, most))


def _estimates(counts: np.ndarray, n: int) -> pd.DataFrame:
    sizes = np.asfortranarray(counts, float)  # Sums down long columns are then quick.
    earlier, later = sizes[:, :-1], sizes[:, 1:]
    steps = np.arange(1, sizes.shape[1])
    ratio, ratio_se = ratio_of_means(later, earlier)
    mean_ratio, mean_ratio_se = ratio_of_means(later / np.maximum(earlier, 1), (earlier > 0).astype(float))
    mean = later.mean(axis=0)
    root = mean ** (1 / steps)
    share = (1 + np.cumsum(mean)) / n
    relative = later.std(axis=0, ddof=1) / np.sqrt(len(sizes)) / np.where(mean > 0, mean, np.nan)
    return pd.DataFrame(
        {
            "rank": steps - 1,
            "ratio": ratio,
            "ratio_se": ratio_se,
            "root": np.where(earlier.any(axis=0), root, np.nan),
            "root_se": root * relative / steps,
            "mean_ratio": mean_ratio,
            "mean_ratio_se": mean_ratio_se,
            "share": share,
            "finite_size": share > FINITE_SHARE,
        }
    )
