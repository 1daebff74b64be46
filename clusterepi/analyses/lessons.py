"""The small experiments behind the lessons. Each is quick enough to follow a slider."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from clusterepi.analyses.levels import solve_for_r01
from clusterepi.analyses.point import affordable
from clusterepi.disease.scenarios import Scenario, as_scenario
from clusterepi.disease.transmission import Transmission, calibrate
from clusterepi.epn.percolation import giant_shares, lacks_giant, percolation_curve, standard_error
from clusterepi.epn.ranks import rank_curve
from clusterepi.hashing import stream_keys
from clusterepi.network.degrees import degrees_of
from clusterepi.network.generators import uniforms
from clusterepi.network.graph import Network, edge_list, network_of_pairs
from clusterepi.network.rewiring import partly_rewired
from clusterepi.network.structure import describe
from clusterepi.network.weights import weight_table
from clusterepi.theory.mass_action import final_size
from clusterepi.theory.r01 import r01_curve
from clusterepi.theory.unclustered import unclustered_curve

ARCS = 1_000_000  # Drawn for one curve.
SHUFFLES = 6


def beside_theory(
    network: Network, T: np.ndarray | float, scenario: str | Scenario = "homogeneous"
) -> pd.DataFrame:
    """P, A and exact R0,1 with their unclustered predictions, at each ⟨T⟩."""
    transmission = calibrate(network, T, scenario)
    replicates = affordable(network, ARCS, fewest=10)
    measured = percolation_curve(network, transmission, replicates).merge(
        r01_curve(network, transmission), on="T"
    )
    return measured.join(_theory(network, transmission), on="T")


def ranks_beside_formulas(network: Network, T: float) -> pd.DataFrame:
    """R0,r for the first ranks, with ⟨T⟩⟨k⟩ and ⟨T⟩⟨k²−k⟩/⟨k⟩."""
    degrees = degrees_of(network)
    ranks = rank_curve(network, calibrate(network, T), max_rank=3)
    return ranks.assign(naive=T * degrees.mean, R0_unclustered=T * degrees.mean_excess)


def as_clustering_falls(network: Network, T: float) -> pd.DataFrame:
    """A row for each of four stages of rewiring, from this network to a mixed one."""
    stages = partly_rewired(network, 4, seed=0)
    rows = [beside_theory(stage, T).assign(transitivity=describe(stage).transitivity) for stage in stages]
    return pd.concat(rows, ignore_index=True)


def with_weights_shuffled(network: Network, share: float, T: np.ndarray) -> pd.DataFrame:
    """`beside_theory` after a random share of contacts exchange their weights. Errors span the shuffles."""
    transmission, keys = calibrate(network, T), stream_keys(0, "partial shuffle", 2 * SHUFFLES).reshape(-1, 2)
    samples = []
    for seed, (choice, order) in enumerate(keys):
        low, high, arcs = edge_list(network)
        weights = np.asarray(network.weights)[arcs]
        chosen = np.flatnonzero(uniforms(network.m, choice) < share)
        weights[chosen] = weights[chosen[np.argsort(uniforms(len(chosen), order))]]
        shuffled = network_of_pairs(low, high, network.n, weights)
        own = replace(transmission, weights=weight_table(shuffled))  # The same weights need the same α.
        samples.append([*giant_shares(shuffled, own, 2, seed).mean(axis=0), r01_curve(shuffled, own).R01])
    table = _theory(network, transmission).reset_index()
    for name, values in zip(("P", "A", "R01"), np.swapaxes(samples, 0, 1), strict=True):
        table[name], table[f"{name}_se"] = values.mean(axis=0), standard_error(values)
    return table.assign(no_giant=lacks_giant(network, table.P, table.A))


def sizes_at_equal_growth(populations: Mapping[str, tuple[Network, str]], R0: float) -> pd.DataFrame:
    """The attack rate of each named network and scenario, at the ⟨T⟩ that gives it this exact R0,1."""
    rows = [
        beside_theory(network, solve_for_r01(network, R0, as_scenario(scenario)), scenario)
        for network, scenario in populations.values()
    ]
    table = pd.concat(rows, ignore_index=True)[["T", "R01", "A", "A_se"]]
    table.insert(0, "population", list(populations))
    return table.assign(A_mass_action=float(final_size(R0)))


def _theory(network: Network, transmission: Transmission) -> pd.DataFrame:
    return unclustered_curve(degrees_of(network), transmission).set_index("T").add_suffix("_unclustered")
