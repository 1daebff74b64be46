"""Triangles at each contact and each person."""

import numpy as np

from clusterepi.kernels.compiled import in_threads, kernel, prefetch, spans
from clusterepi.network.derived import Arrays
from clusterepi.network.graph import Network


def arc_triangles(network: Network) -> np.ndarray:
    """For each arc, the number of triangles that its contact lies in."""
    return network.derived.get("triangles-1", lambda: _count(network))["arcs"]


def person_triangles(network: Network) -> np.ndarray:
    """For each person, the number of triangles that they are in."""
    running = np.zeros(len(network.indices) + 1, np.int64)
    np.cumsum(arc_triangles(network), out=running[1:])
    return np.diff(running[network.indptr]) // 2


def is_dense(network: Network) -> bool:
    """Whether one matrix product beats walking the rows, and fits in memory."""
    return 200 < network.n <= 8000 and network.m > 0.1 * network.n**2


def dense_square(network: Network) -> tuple[np.ndarray, np.ndarray]:
    """The adjacency matrix and its square. Single precision holds these whole numbers exactly."""
    contact = np.zeros((network.n, network.n), np.float32)
    contact[np.repeat(np.arange(network.n, dtype=np.int32), network.degrees), network.indices] = 1
    return contact, contact @ contact.T


def _count(network: Network) -> Arrays:
    if is_dense(network):
        contact, common = dense_square(network)
        return {"arcs": common[contact > 0].astype(np.uint16)}
    counts = np.zeros(len(network.indices), np.uint32)
    in_threads(lambda span: _fill(network.indptr, network.indices, *span, counts), spans(network.n, 32))
    return {"arcs": counts.astype(np.min_scalar_type(counts.max(initial=0)))}


@kernel
def _fill(indptr: np.ndarray, indices: np.ndarray, start: int, stop: int, counts: np.ndarray) -> None:
    is_neighbour = np.zeros(len(indptr), np.uint8)
    for u in range(start, stop):
        degree = indptr[u + 1] - indptr[u]
        for arc in range(indptr[u], indptr[u + 1]):
            is_neighbour[indices[arc]] = 1
            prefetch(indices, indptr[indices[arc]])
        for arc in range(indptr[u], indptr[u + 1]):
            v = indices[arc]
            # Each contact is counted once, by walking the shorter of its two rows.
            if (indptr[v + 1] - indptr[v], np.int64(v)) < (degree, u):
                common, back = 0, indptr[v]
                for onward in range(indptr[v], indptr[v + 1]):
                    common += is_neighbour[np.uint32(indices[onward])]
                    back += indices[onward] < u
                counts[arc] = counts[back] = common
        for arc in range(indptr[u], indptr[u + 1]):
            is_neighbour[indices[arc]] = 0
