"""The small experiments behind the lessons. Each is quick enough to follow a slider."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import shortest_path

from clusterepi.analyses.epn_picture import epn_tables
from clusterepi.analyses.final_sizes import chance_of, group_shares, risk_curve, size_summary
from clusterepi.analyses.levels import solve_for_r01
from clusterepi.analyses.point import affordable
from clusterepi.analyses.strategies import NO_ACTION, compare_strategies
from clusterepi.disease.course import Course
from clusterepi.disease.membership import grouping_of
from clusterepi.disease.scenarios import Scenario, as_scenario
from clusterepi.disease.strategy import Strategy
from clusterepi.disease.transmission import Transmission, calibrate
from clusterepi.epn.percolation import giant_shares, lacks_giant, percolation_curve, standard_error
from clusterepi.epn.ranks import rank_curve
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.degrees import degrees_of
from clusterepi.network.generators import uniforms
from clusterepi.network.graph import Network, edge_list, network_of_pairs
from clusterepi.network.rewiring import partly_rewired
from clusterepi.network.sampling import layout
from clusterepi.network.structure import describe
from clusterepi.network.weights import weight_table
from clusterepi.simulation.engine import Simulator
from clusterepi.simulation.sampling import Effort, Sample, major_outbreak_threshold, sample_outbreaks
from clusterepi.theory.mass_action import final_size
from clusterepi.theory.r01 import r01_curve
from clusterepi.theory.unclustered import unclustered_curve

ARCS = 1_000_000  # Drawn for one curve.
SHUFFLES = 6
OUTBREAKS = 10_000
_EFFORT = Effort(OUTBREAKS, work=3e7)


def one_toss(network: Network, T: float, seed: int) -> dict[str, pd.DataFrame]:
    """`epn_tables`, with the `cases` that each person would start. People keep their places at every toss."""
    people, contacts = epn_tables(network, T, "homogeneous", seed)
    people[["x", "y"]] = layout(network, 0).round(4)
    arrows = np.zeros((network.n, network.n))
    arrows[contacts.a, contacts.b] = contacts.a_to_b
    arrows[contacts.b, contacts.a] = contacts.b_to_a
    people["cases"] = np.isfinite(shortest_path(arrows)).sum(axis=1)
    return {"people": people, "contacts": contacts}


def beside_theory(
    network: Network, T: np.ndarray | float, scenario: str | Scenario = "homogeneous"
) -> pd.DataFrame:
    """P, A and exact R0,1 with their unclustered predictions, at each ⟨T⟩."""
    transmission = calibrate(network, T, scenario)
    replicates = affordable(network, ARCS, fewest=10)
    measured = percolation_curve(network, transmission, replicates)
    measured = measured.merge(r01_curve(network, transmission), on="T")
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


def changes_from_the_last(stages: pd.DataFrame) -> pd.DataFrame:
    """R0,1, P and A of `as_clustering_falls`, as relative changes from the mixed network."""
    changes = stages[["transitivity"]].copy()
    mixed = stages.iloc[-1]
    for name in ("R01", "P", "A"):
        changes[name] = stages[name] / mixed[name] - 1
        changes[f"{name}_se"] = np.hypot(stages[f"{name}_se"], mixed[f"{name}_se"]) / mixed[name]
    return changes


def with_weights_shuffled(network: Network, share: float, T: np.ndarray) -> pd.DataFrame:
    """`beside_theory` after a random share of contacts exchange their weights. Errors span the shuffles."""
    transmission = calibrate(network, T)
    keys = stream_keys(0, "partial shuffle", 2 * SHUFFLES).reshape(-1, 2)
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


def simulated_beside_theory(network: Network, T: np.ndarray) -> pd.DataFrame:
    """`beside_theory`, with the share of simulated outbreaks that reach the `line` of an epidemic."""
    line = major_outbreak_threshold(network)
    samples = sample_outbreaks(Simulator.of(network, T), Effort(OUTBREAKS, work=0, fewest=2))
    P, P_se = np.hstack([chance_of(sample.table, np.array([line])) for sample in samples])
    return beside_theory(network, T).assign(line=line, P_direct=P, P_direct_se=P_se)


def for_each_exposure(network: Network, T: float, strategies: Mapping[str, Strategy]) -> pd.DataFrame:
    """`compare_strategies`, with the direct chance and size, for which a vaccine protects the first case."""
    table = compare_strategies(network, T, strategies, replicates=20)
    direct = outcomes_of(network, T, {NO_ACTION: Strategy(), **strategies})["comparison"]
    return table.assign(**direct.filter(like="_direct"))


def outcomes_of(network: Network, T: float, ways: Mapping[str, Strategy | Course]) -> dict[str, pd.DataFrame]:
    """What one exposure leads to under each named strategy or course: in all, by size, and by group."""
    line = major_outbreak_threshold(network)
    rows, risks, groups = [], [], []
    for name, way in ways.items():
        sample = _sample(network, T, way)
        (ten,), _ = chance_of(sample.table, np.array([10]))
        rows.append(
            {"strategy": name, "line": line, "ten": ten, **size_summary(sample.table, line, network.n)}
        )
        risks.append(risk_curve(sample.table, network.n).assign(strategy=name))
        groups.append(group_shares(network, sample).assign(strategy=name))
    return {
        "comparison": pd.DataFrame(rows),
        "risk": pd.concat(risks, ignore_index=True),
        "groups": pd.concat(groups, ignore_index=True),
    }


def _sample(network: Network, T: float, way: Strategy | Course) -> Sample:
    if isinstance(way, Strategy):
        simulator = Simulator.of(network, T, strategy=way)
    else:
        simulator = Simulator.of(network, T, course=way)
    (sample,) = sample_outbreaks(simulator, _EFFORT, grouping_of(network).codes)
    return sample


def _theory(network: Network, transmission: Transmission) -> pd.DataFrame:
    return unclustered_curve(degrees_of(network), transmission).set_index("T").add_suffix("_unclustered")
