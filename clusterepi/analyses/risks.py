"""Each person's chance of starting an epidemic, and of being infected in one."""

import numpy as np
import pandas as pd

from clusterepi.analyses.point import affordable, calibrate_point, share_error
from clusterepi.compiled import in_threads, spans
from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.transmission import Disease, Transmission
from clusterepi.epn.arcs import arc_law
from clusterepi.epn.percolation import standard_error
from clusterepi.epn.realisation import draw_epn
from clusterepi.epn.sweep import giant_members
from clusterepi.errors import check_count
from clusterepi.hashing import stream_keys
from clusterepi.network.degrees import degrees_of
from clusterepi.network.derived import Arrays
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, silent
from clusterepi.settings import settings
from clusterepi.theory.controlled import any_of
from clusterepi.theory.unclustered import onward_chance

_DEGREE_BANDS = 40


def personal_risks(
    net: Network,
    T: float,
    scenario: str | Scenario = "homogeneous",
    replicates: int | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """A row for each person: columns id, degree, P, P_se, A and A_se.

    P is the chance that an infection in this person starts an epidemic, and A their chance of being
    infected if there is one. Their means over people are the P and A of `percolate`, and like those they
    are finite-size noise below the threshold. Each is a share of `replicates` EPNs.

    >>> personal_risks(Network.from_edges([0], [1], n=3), 1, replicates=5).A.tolist()
    [1.0, 1.0, 0.0]
    """
    tally = tally_risks(net, calibrate_point(net, T, scenario), replicates, seed)
    return risk_table(net, tally, np.arange(net.n))


def tally_risks(
    network: Network,
    transmission: Transmission,
    replicates: int | None,
    seed: int,
    progress: Progress = silent,
) -> Arrays:
    """Who reaches the giant, and whom it reaches: `people` [side, person] and `bands` [EPN, side, band]."""
    total = affordable(network, 4e7, 10, 1000) if replicates is None else replicates
    keys = stream_keys(seed, "epn", check_count("replicates", total, 1))
    law, (band, bands) = arc_law(transmission), _bands(network)

    def count(part: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        people, by_band = np.zeros((2, network.n), np.min_scalar_type(total)), []
        for key in part:
            members = np.array(giant_members(draw_epn(network, law, key)))
            people += members
            by_band.append([np.bincount(band[side], minlength=bands) for side in members])
        return people, np.array(by_band)

    people, by_band = np.zeros((2, network.n), np.min_scalar_type(total)), []
    batch = max(settings().threads, affordable(network, 2e7, 1, total))
    for start in range(0, total, batch):
        progress(start / total, f"Each person's chances: {start:,} of {total:,} percolation networks")
        now = keys[start : start + batch]
        for found in in_threads(count, [now[slice(*span)] for span in spans(len(now), settings().threads)]):
            people += found[0]
            by_band.append(found[1])
    return {"people": people, "bands": np.concatenate(by_band)}


def risk_table(network: Network, tally: Arrays, people: np.ndarray) -> pd.DataFrame:
    replicates, counts = len(tally["bands"]), tally["people"][:, people].astype(float)
    (P, A), (P_se, A_se) = counts / replicates, share_error(counts, replicates)
    return pd.DataFrame(
        {
            "id": network.ids[people],
            "degree": network.degrees[people],
            "P": P,
            "P_se": P_se,
            "A": A,
            "A_se": A_se,
        }
    )


def risks_by_degree(network: Network, disease: Disease, tally: Arrays) -> pd.DataFrame:
    """Mean chances in bands of degree, beside what unclustered theory gives the same people."""
    (band, _), degrees = _bands(network), degrees_of(network)
    people = np.bincount(band)
    table = pd.DataFrame({"degree": np.bincount(band, network.degrees) / people, "people": people})
    distinct, kind = np.unique(network.degrees, return_inverse=True)
    for side, (name, T, trait) in enumerate(
        [("P", disease.T_out(), disease.infectiousness), ("A", disease.T_in(), disease.susceptibility)]
    ):
        shares = tally["bands"][:, side] / people
        predicted = any_of(distinct, T * onward_chance(degrees, T, trait.shares), trait.shares)
        table[name], table[f"{name}_se"] = shares.mean(axis=0), standard_error(shares)
        table[f"{name}_unclustered"] = np.bincount(band, predicted[kind]) / people
    return table


def _bands(network: Network) -> tuple[np.ndarray, int]:
    """Each person's band and the number of bands. They widen with degree, and none is empty."""
    roots = np.sqrt(network.degrees)
    used, band = np.unique(np.ceil(roots * _DEGREE_BANDS / max(roots.max(), 1)), return_inverse=True)
    return band.astype(np.uint8), len(used)
