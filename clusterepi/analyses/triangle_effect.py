"""What triangles do to P: their term in Miller's (2009) series, and the experiment of swapping them away."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from clusterepi.analyses.null_models import kept_if_small
from clusterepi.analyses.point import affordable, calibrate_point
from clusterepi.disease.people import ALIKE
from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.transmission import Transmission, calibrate
from clusterepi.epn.outbreak_sizes import large_outbreaks
from clusterepi.epn.percolation import lacks_giant, standard_error
from clusterepi.epn.ranks import ratio_of_means
from clusterepi.errors import check_count
from clusterepi.kernels.compiled import kernel
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.census import Census, pair_census, random_census
from clusterepi.network.derived import Arrays
from clusterepi.network.generators import uniforms
from clusterepi.network.graph import Network, checked_network
from clusterepi.network.paths import find_arc
from clusterepi.network.rewiring import partly_rewired, with_rows
from clusterepi.network.structure import describe
from clusterepi.network.triangles import arc_triangles
from clusterepi.progress import Progress, silent
from clusterepi.simulation.sampling import major_outbreak_threshold
from clusterepi.theory.branching import Tree, classes_of
from clusterepi.theory.r01 import r01_curve, r01_from_census

SAMPLED_TRIANGLES = 6000


def triangle_term(network: Network, T: np.ndarray, seed: int) -> pd.DataFrame:
    """T, g, and the mean over triangles of T² g^(ku+kv+kw−6) (1−g²) as term and term_se, for constant T.

    `both_infected` is its first factor, T². With no triangles the table is empty.
    """
    sums, exact = _degree_sums(network, seed)
    if not len(sums):
        return pd.DataFrame({name: [] for name in ("T", "g", "both_infected", "term", "term_se")})
    constant = calibrate(None, T)
    classes = classes_of(network, constant.levels[0])
    # Someone with one contact starts an epidemic with the chance 1 − g.
    g = np.array([1 - Tree(classes, level).starts_with(np.ones(1)).item() for level in constant.levels])
    g = g[constant.requested]
    distinct, counts = np.unique(sums, return_counts=True)
    terms = T**2 * g ** (distinct[:, None] - 6) * (1 - g**2)
    mean = counts @ terms / len(sums)
    error = 0.0 if exact else np.sqrt(counts @ (terms - mean) ** 2 / (len(sums) - 1) / len(sums))
    return pd.DataFrame({"T": T, "g": g, "both_infected": T**2, "term": mean, "term_se": error})


def rewiring_experiment(
    net: Network,
    T: float,
    scenario: str | Scenario = "homogeneous",
    stages: int = 5,
    seed: int = 0,
    progress: Progress = silent,
    *,
    line: int | None = None,
) -> pd.DataFrame:
    """What happens to an epidemic as swaps that keep everyone's degree remove the clustering.

    Parameters
    ----------
    net : Network
        The contact network. Its weights are left out, so that they cannot explain a change.
    T : float
        The mean transmissibility ⟨T⟩: the chance that a case infects a given contact, from 0 to 1.
    scenario : str or Scenario, default "homogeneous"
        How people differ in infectiousness and susceptibility. See `Scenario`, which lists the names.
    stages : int, default 5
        How many networks to measure, from 2 to 50.
    seed : int, default 0
        The same seed gives the same numbers, on any number of threads.
    progress : callable, optional
        Called with the share of the work that is done, and a message.
    line : int, optional
        The major-outbreak threshold, in cases. By default it is just above N^(2/3), where N counts the people
        who have contacts.

    Returns
    -------
    DataFrame
        A row for each `stage`, from this network (0) to a fully rewired one, with its `transitivity`. `R01`
        is as in `exact_r01`, and `P`, `A`, `replicates` and `no_giant` as in `percolate`. `P_direct` and
        `A_direct` count every outbreak of `line` cases or more. Each estimate has `_se`, which describes that
        stage's own network and not other runs of swaps.

    References
    ----------
    J. C. Miller (2009). Spread of infectious disease through clustered populations. J. R. Soc. Interface
    6, 1121–1134.

    Examples
    --------
    >>> from clusterepi.network.generators import cliques
    >>> rewiring_experiment(cliques(500, 4), 1, stages=2).P.round(2).tolist()
    [0.0, 1.0]
    """
    alike = checked_network(net).unweighted()
    stages = check_count("stages", stages, 2, 50)
    transmission = calibrate_point(alike, T, scenario)
    line = major_outbreak_threshold(alike) if line is None else check_count("line", line, 1)
    rows = []
    for stage, (network, census, transitivity) in enumerate(_stages(alike, stages, seed)):
        progress(stage / stages, f"Swapping contacts: stage {stage + 1} of {stages}")
        outcomes = _outcomes(network, census, transmission, line, seed)
        rows.append({"stage": stage, "transitivity": transitivity, **outcomes})
    return pd.DataFrame(rows)


def _outcomes(
    network: Network, census: Census, transmission: Transmission, line: int, seed: int
) -> dict[str, float]:
    if len(transmission.people or ALIKE) == 1:
        (R01,), (R01_se,) = r01_from_census(census, network.m, transmission)
    else:
        R01, R01_se = r01_curve(network, transmission).iloc[0][["R01", "R01_se"]]
    shares = large_outbreaks(network, transmission, affordable(network), seed, line).shares
    P, A, P_direct, _ = shares.mean(axis=0)
    P_se, A_se, P_direct_se, _ = standard_error(shares)
    _, _, major_chance, major_size = shares.T
    A_direct, A_direct_se = ratio_of_means(major_chance * major_size, major_chance)
    return {
        "R01": R01,
        "R01_se": R01_se,
        "P": P,
        "P_se": P_se,
        "A": A,
        "A_se": A_se,
        "replicates": len(shares),
        "no_giant": bool(lacks_giant(network, P, A)),
        "P_direct": P_direct,
        "P_direct_se": P_direct_se,
        "A_direct": A_direct,
        "A_direct_se": A_direct_se,
    }


def _stages(network: Network, stages: int, seed: int) -> Iterator[tuple[Network, Census, float]]:
    """Each stage, its census and its transitivity. None depends on the disease, so they are kept."""
    coming = enumerate(partly_rewired(network, stages, seed))
    yield network, pair_census(network), describe(network).transitivity

    def make(stage: int) -> Arrays:
        made = next(each for count, each in coming if count == stage)
        census = random_census(made) if stage == stages - 1 else pair_census(made)
        paths = int(made.degrees @ (made.degrees - 1)) // 2
        closed = census.total(0, census.common)[0] / (paths or 1)
        return {
            "rows": made.indices,
            "common": census.common,
            "pairs": census.pairs,
            "closed": np.array(closed),
        }

    for stage in range(1, stages):
        kept = kept_if_small(network, f"swapped-1-{seed}-{stage}-of-{stages}", partial(make, stage))
        yield with_rows(network, kept["rows"]), Census(kept["common"], kept["pairs"]), float(kept["closed"])


def _degree_sums(network: Network, seed: int) -> tuple[np.ndarray, bool]:
    """ku + kv + kw for every triangle, six times each, or else for a uniform sample; and which it is."""
    counts = arc_triangles(network)
    ends = np.cumsum(counts, dtype=np.int64)
    total = int(ends[-1]) if len(ends) else 0
    exact = total <= SAMPLED_TRIANGLES
    draws = uniforms(SAMPLED_TRIANGLES, stream_keys(seed, "triangle term", 1)[0])
    slots = np.arange(total) if exact else (draws * total).astype(np.int64)
    arcs = np.searchsorted(ends, slots, side="right")
    u = np.searchsorted(network.indptr, arcs, side="right") - 1
    v = network.indices[arcs].astype(np.int64)
    w = np.empty_like(u)
    _common_neighbours(network.indptr, network.indices, u, v, ends[arcs] - slots, w)
    return network.degrees[np.stack([u, v, w])].sum(axis=0), exact


@kernel
def _common_neighbours(
    indptr: np.ndarray,
    indices: np.ndarray,
    first: np.ndarray,
    second: np.ndarray,
    places: np.ndarray,
    found: np.ndarray,
) -> None:
    """For each pair, its common neighbour at that place, counting from 1."""
    for pair in range(len(places)):
        u, v, left = first[pair], second[pair], places[pair]
        if indptr[u + 1] - indptr[u] > indptr[v + 1] - indptr[v]:
            u, v = v, u
        for w in indices[indptr[u] : indptr[u + 1]]:
            if find_arc(indptr, indices, v, w) >= 0:
                left -= 1
            if left == 0:
                found[pair] = w
                break
