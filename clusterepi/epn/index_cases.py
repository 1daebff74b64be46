"""Drawing index cases so that few are needed.

People hold more tickets the more contacts they have, which finds rare hubs, and the tickets are sorted
by how large an outbreak their holder can start. Drawing evenly along them, and weighting each outbreak
back to a uniform index case, leaves far less noise than a plain random draw.
"""

import numpy as np

from clusterepi.kernels.compiled import in_threads, kernel, spans
from clusterepi.network.derived import Arrays
from clusterepi.network.graph import Network


def index_case_tickets(network: Network) -> tuple[np.ndarray, np.ndarray]:
    """The holder of each ticket, and each person's number of tickets. People with no contacts hold none."""
    lottery = network.derived.get("index-cases-1", lambda: _deal_tickets(network))
    return lottery["holders"], lottery["held"]


def _deal_tickets(network: Network) -> Arrays:
    degrees = network.degrees
    walks = degrees.astype(np.float32)
    for _ in range(3):
        walks = _one_step_longer(network, walks)
    typical = degrees.sum() / max(int(np.count_nonzero(degrees)), 1) or 1
    held = (np.ceil(degrees / typical) + (degrees > 0)).astype(np.int32)
    people = np.argsort(walks, kind="stable").astype(np.int32)
    return {"holders": np.repeat(people, held[people]), "held": held}


def _one_step_longer(network: Network, walks: np.ndarray) -> np.ndarray:
    sums, parts = np.empty_like(walks), spans(network.n, min(network.m // 50_000 + 1, 8))
    in_threads(lambda span: _neighbour_sums(network.indptr, network.indices, walks, *span, sums), parts)
    return sums


@kernel
def _neighbour_sums(
    indptr: np.ndarray, indices: np.ndarray, values: np.ndarray, start: int, stop: int, sums: np.ndarray
) -> None:
    for person in range(start, stop):
        total = 0.0
        for arc in range(np.uint64(indptr[person]), np.uint64(indptr[person + 1])):
            total += values[np.uint32(indices[arc])]
        sums[person] = total
