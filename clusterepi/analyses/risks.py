"""Each person's chance of starting an epidemic, and of being infected in one."""

import numpy as np
import pandas as pd

from clusterepi.analyses.final_sizes import quoted_effort, tallied_cases
from clusterepi.analyses.point import affordable, calibrate_point
from clusterepi.analyses.statistics import share_error
from clusterepi.disease.people import ALIKE
from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.transmission import Disease, Transmission
from clusterepi.epn.outbreak_sizes import large_outbreaks
from clusterepi.epn.percolation import standard_error
from clusterepi.epn.ranks import ratio_of_means
from clusterepi.errors import check_count
from clusterepi.network.derived import Arrays
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, silent
from clusterepi.simulation.engine import Simulator
from clusterepi.simulation.sampling import major_outbreak_threshold, sample_outbreaks
from clusterepi.theory.branching import Tree, classes_of

_DEGREE_BANDS = 40
_P, _A, _P_DIRECT, _A_DIRECT = range(4)  # The order of the shares in `large_outbreaks`.


def personal_risks(
    net: Network,
    T: float,
    scenario: str | Scenario = "homogeneous",
    replicates: int | None = None,
    seed: int = 0,
    *,
    line: int | None = None,
) -> pd.DataFrame:
    """Each person's chance of starting an epidemic, and of being infected in one.

    Parameters
    ----------
    net : Network
        The contact network. Its weights are used if it has any.
    T : float
        The mean transmissibility ⟨T⟩: the chance that a case infects a given contact, from 0 to 1.
    scenario : str or Scenario, default "homogeneous"
        How people differ in infectiousness and susceptibility. See `Scenario`, which lists the names.
    replicates : int, optional
        How many epidemic percolation networks (EPNs) to average. By default it suits the network's size.
    seed : int, default 0
        The same seed gives the same numbers, on any number of threads.
    line : int, optional
        The major-outbreak threshold, in cases. By default it is just above N^(2/3), where N counts the people
        who have contacts.

    Returns
    -------
    DataFrame
        A row for each person: `id`, `degree`, and four chances, each with `_se`.
        `P_direct` is the chance that an infection in this person leads to `line` cases or more. `A_direct` is
        their chance of being infected when a random introduction does so, and NaN if none did.
        `P` and `A` count the largest component's epidemics alone. They equal the direct values on a large
        connected network, but are 0 in the smaller of two communities, and finite-size noise below the
        epidemic threshold.

    References
    ----------
    E. Kenah and J. M. Robins (2007). Second look at the spread of epidemics on networks. Phys. Rev. E 76,
    036113.

    Examples
    --------
    >>> two_places = Network.from_edges([0, 1, 3], [1, 2, 4], n=6)
    >>> risks = personal_risks(two_places, 1, replicates=5, line=2)
    >>> risks.P.tolist(), risks.P_direct.tolist()
    ([1.0, 1.0, 1.0, 0.0, 0.0, 0.0], [1.0, 1.0, 1.0, 1.0, 1.0, 0.0])
    """
    tally = tally_risks(net, calibrate_point(net, T, scenario), replicates, seed, line=line)
    return risk_table(net, tally, np.arange(net.n))


def kept_risks(
    network: Network,
    transmission: Transmission,
    seed: int,
    progress: Progress = silent,
    line: int | None = None,
) -> Arrays:
    """`tally_risks`, kept with the network for other pages and for the download."""
    line = line or major_outbreak_threshold(network)
    return network.derived.get(
        f"risks-3-{transmission.digest()}-{seed}-{line}",
        lambda: tally_risks(network, transmission, None, seed, progress, line),
    )


def tally_risks(
    network: Network,
    transmission: Transmission,
    replicates: int | None,
    seed: int,
    progress: Progress = silent,
    line: int | None = None,
) -> Arrays:
    """Counts over EPNs, from which the tables of risks are made.

    `people` is indexed [P, A or P_direct; person], and `bands` [EPN; those or A_direct; band of degrees].
    `large` is each EPN's chance of a major outbreak, and `caught` each person's A_direct.
    """
    total = affordable(network, arcs=4e7, fewest=10, most=1000) if replicates is None else replicates
    total = check_count("replicates", total, 1)
    line = major_outbreak_threshold(network) if line is None else check_count("line", line, 1)
    found = large_outbreaks(network, transmission, total, seed, line, _bands(network), progress)
    return {
        "people": found.people.astype(np.min_scalar_type(total)),
        "caught": found.caught.astype(np.float32),
        "large": found.shares[:, _P_DIRECT],
        "bands": found.bands,
    }


def risk_table(network: Network, tally: Arrays, people: np.ndarray) -> pd.DataFrame:
    replicates = len(tally["bands"])
    counts = tally["people"][:, people].astype(float)
    P, A, P_direct = counts / replicates
    P_se, A_se, P_direct_se = share_error(counts, replicates)
    # EPNs count unequally towards A_direct, which makes them worth fewer equal ones.
    caught = tally["caught"][people].astype(float).round(6)
    large = tally["large"]
    effective_epns = large.sum() ** 2 / (large @ large or 1)
    return pd.DataFrame(
        {
            "id": network.ids[people],
            "degree": network.degrees[people],
            "P": P,
            "P_se": P_se,
            "A": A,
            "A_se": A_se,
            "P_direct": P_direct,
            "P_direct_se": P_direct_se,
            "A_direct": caught,
            "A_direct_se": share_error(caught * effective_epns, effective_epns),
        }
    )


def infection_chances(simulator: Simulator) -> Arrays:
    """Each person's chance of being `infected`, over all outbreaks from the simulator's introductions."""
    everyone_apart = np.arange(simulator.network.n)
    (sample,) = sample_outbreaks(simulator, quoted_effort(simulator), everyone_apart)
    chance, error = tallied_cases(sample)
    outbreaks = len(sample.sizes)
    return {"infected": chance, "infected_se": np.maximum(error, share_error(chance * outbreaks, outbreaks))}


def risks_by_degree(network: Network, disease: Disease, tally: Arrays) -> pd.DataFrame:
    """Mean chances in bands of degree, beside what unclustered theory gives the same people."""
    band = _bands(network)
    tree = Tree(classes_of(network, disease), disease)
    people = np.bincount(band)
    table = pd.DataFrame({"degree": np.bincount(band, network.degrees) / people, "people": people})
    kind = (disease.people or ALIKE).kinds if len(tree.classes.kinds) > 1 else 0
    degree_class = np.searchsorted(tree.classes.k, network.degrees)
    for name, place, predicted in [("P", _P, tree.starts), ("A", _A, tree.catches)]:
        shares = tally["bands"][:, place] / people
        table[name], table[f"{name}_se"] = shares.mean(axis=0), standard_error(shares)
        table[f"{name}_unclustered"] = np.bincount(band, predicted[kind, degree_class]) / people
    starting = tally["bands"][:, _P_DIRECT] / people
    large = tally["large"][:, None]
    table["P_direct"], table["P_direct_se"] = starting.mean(axis=0), standard_error(starting)
    table["A_direct"], table["A_direct_se"] = ratio_of_means(
        large * tally["bands"][:, _A_DIRECT] / people, large
    )
    return table


def _bands(network: Network) -> np.ndarray:
    """Each person's band. Bands widen with degree, and none is empty."""
    held = np.bincount(network.degrees) > 0
    roots = np.sqrt(np.flatnonzero(held))
    _, band = np.unique(np.ceil(roots * _DEGREE_BANDS / max(roots.max(), 1)), return_inverse=True)
    band_of_degree = band.astype(np.uint8)[np.cumsum(held) - 1]
    return band_of_degree[network.degrees]
