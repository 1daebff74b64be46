"""Each person's sum over paths of length two, as if no two paths met. It needs no walk along them."""

import numpy as np

from clusterepi.kernels.compiled import in_threads, kernel, prefetch, spans
from clusterepi.network.graph import Network

GUIDES = 4  # Sums that are found together.


def tree_sums(network: Network, types: np.ndarray, chances: np.ndarray) -> np.ndarray:
    """By [person, column of `chances`], which has a row for each type of arc. They are rough, as guides."""
    table = np.zeros((len(chances), GUIDES), np.float32)
    table[:, : chances.shape[1]] = chances
    strengths, sums = np.empty((2, network.n, GUIDES), np.float32)
    inputs, parts = (network.indptr, network.indices, types, table), spans(network.n, 8)
    in_threads(lambda span: _add_up(*inputs, strengths[:0], strengths, *span), parts)
    in_threads(lambda span: _add_up(*inputs, strengths, sums, *span), parts)
    return sums[:, : chances.shape[1]]


@kernel
def _add_up(
    indptr: np.ndarray,
    indices: np.ndarray,
    types: np.ndarray,
    chances: np.ndarray,
    onward: np.ndarray,
    sums: np.ndarray,
    start: int,
    stop: int,
) -> None:
    """Sum the chances of a row's arcs, each times what lies `onward` of its head if that is given."""
    for person in range(start, stop):
        total = (np.float32(0), np.float32(0), np.float32(0), np.float32(0))
        for arc in range(np.uint64(indptr[person]), np.uint64(indptr[person + 1])):
            a, b, c, d = (
                chances[types[arc], 0],
                chances[types[arc], 1],
                chances[types[arc], 2],
                chances[types[arc], 3],
            )
            if len(onward):
                prefetch(onward, GUIDES * indices[min(arc + np.uint64(24), np.uint64(len(indices) - 1))])
                head = np.uint32(indices[arc])
                a, b, c, d = (
                    a * (onward[head, 0] - a),
                    b * (onward[head, 1] - b),
                    c * (onward[head, 2] - c),
                    d * (onward[head, 3] - d),
                )
            total = (total[0] + a, total[1] + b, total[2] + c, total[3] + d)
        sums[person, 0], sums[person, 1], sums[person, 2], sums[person, 3] = total
