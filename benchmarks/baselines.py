"""What one would write without this package."""

import time

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from clusterepi.disease.scenarios import AllOrNone
from clusterepi.disease.transmission import Disease, calibrate
from clusterepi.network.graph import Network, edge_list


def scipy_loop_seconds(network: Network, grid: np.ndarray, scenario: str, every: int = 1) -> float:
    """Time a P and A curve, point by point. With `every` above 1, the points between are interpolated.

    Solving for α and listing the arcs' tails are not charged to it.
    """
    transmission, random = calibrate(network, grid, scenario), np.random.default_rng(0)
    weighted = network.weights is not None and not isinstance(transmission.scenario, AllOrNone)
    weights = network.weights / network.weights.max() if network.weights is not None and weighted else None
    timed = np.unique(np.append(np.arange(0, len(grid), every), len(grid) - 1))
    seconds = []
    for index in timed:
        start = time.perf_counter()
        _giant_shares(network, _chances(network, transmission.levels[index], weights, random), random)
        seconds.append(time.perf_counter() - start)
    return float(np.interp(grid, grid[timed], seconds).sum())


def _chances(
    network: Network, disease: Disease, weights: np.ndarray | None, random: np.random.Generator
) -> np.ndarray | float:
    dose = disease.alpha if weights is None else disease.alpha * weights
    if len(trait := disease.infectiousness) > 1:
        dose = dose * np.repeat(random.choice(trait.values, network.n, p=trait.shares), network.degrees)
    if len(trait := disease.susceptibility) > 1:
        dose = dose * random.choice(trait.values, network.n, p=trait.shares)[network.indices]
    return -np.expm1(-dose)


def _giant_shares(network: Network, chances: np.ndarray | float, random: np.random.Generator) -> list[float]:
    kept = random.random(len(network.indices)) < chances
    running = np.zeros(len(kept) + 1, np.int32)
    np.cumsum(kept, out=running[1:])
    arcs = sparse.csr_array(
        (np.ones(running[-1]), network.indices[kept], running[network.indptr]), (network.n, network.n)
    )
    component = csgraph.connected_components(arcs, connection="strong")[1]
    root = np.argmax(component == np.bincount(component).argmax())
    searches = (
        csgraph.breadth_first_order(graph, root, return_predecessors=False)
        for graph in (arcs.T.tocsr(), arcs)
    )
    return [len(found) / network.n for found in searches]


def blocked_census(network: Network, rows: int = 20_000) -> np.ndarray:
    """Ordered pairs by [χ, n], from A @ A a block of rows at a time."""
    ones = np.ones(len(network.indices), np.int32)
    contact = sparse.csr_array(
        (ones, network.indices, network.indptr.astype(np.int32)), (network.n, network.n)
    )
    size = network.degrees.max() + 1
    pairs = np.zeros((2, size), np.int64)
    for start in range(0, network.n, rows):
        block = contact[start : start + rows]
        common = block @ contact
        pairs[0] += np.bincount(common.data, minlength=size)
        pairs[1] += np.bincount(common.multiply(block).data, minlength=size)
    pairs[0] -= pairs[1] + np.bincount(network.degrees, minlength=size)  # The diagonal holds the degrees.
    return pairs


def eon_seconds_per_point(network: Network, points: list[float]) -> float:
    import EoN

    graph = nx.empty_graph(network.n)
    graph.add_edges_from(np.column_stack(edge_list(network)[:2]).tolist())
    start = time.perf_counter()
    for T in points:
        EoN.estimate_directed_SIR_prob_size(graph, T / (1 - T), 1.0)
    return (time.perf_counter() - start) / len(points)
