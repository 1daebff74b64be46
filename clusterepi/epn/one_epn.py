"""Outbreaks from many index cases in one and the same EPN."""

import numpy as np

from clusterepi.disease.transmission import Transmission
from clusterepi.epn.arcs import arc_law
from clusterepi.epn.realisation import Arcs
from clusterepi.epn.sweep import room_for, sweep_many
from clusterepi.kernels.compiled import kernel
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.graph import Network


def ranks_in_one_epn(
    network: Network, transmission: Transmission, outbreaks: int, depth: int, seed: int
) -> np.ndarray:
    """N_0 to N_depth, with a row for each of so many random index cases."""
    epn, cases = stream_keys(seed, "one EPN", 2)
    shares = None if transmission.people is None else transmission.people.index_shares()
    drawn = np.random.default_rng(cases).choice(network.n, outbreaks, p=shares)
    distinct, row = np.unique(drawn, return_inverse=True)
    room, ranks = room_for(network), np.zeros((len(distinct), depth + 1), np.int32)
    sweep_many(network, arc_law(transmission), np.array([epn]), 0, room)
    _count_ranks(room.outward, distinct, np.zeros(network.n, np.uint8), room.queue, ranks)
    return ranks[row]


@kernel
def _count_ranks(
    arcs: Arcs, index_cases: np.ndarray, seen: np.ndarray, queue: np.ndarray, ranks: np.ndarray
) -> None:
    for row in range(len(index_cases)):
        queue[0], seen[index_cases[row]], ranks[row, 0], done, queued = index_cases[row], 1, 1, 0, 1
        for rank in range(1, ranks.shape[1]):
            before = queued
            for slot in range(done, before):
                for arc in range(arcs.starts[queue[slot]], arcs.starts[queue[slot] + np.uint64(1)]):
                    queue[queued] = head = arcs.others[arc]
                    queued += seen[head] == 0
                    seen[head] = 1
            done, ranks[row, rank] = before, queued - before
        for slot in range(queued):
            seen[queue[slot]] = 0
