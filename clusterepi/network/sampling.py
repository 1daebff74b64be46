"""Small parts of a network, and where to draw their people."""

import math
from collections import deque
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse, spatial
from scipy.sparse import csgraph

from clusterepi.errors import InputError, check_count
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.attributes import Attribute
from clusterepi.network.generators import shuffle, uniforms
from clusterepi.network.graph import Network, edge_list

MOST_DRAWN = 2000
_RECRUITS_PER_TURN = 24
_ELBOW_ROOM = 0.6  # In units of the distance between isolated people.


def subnetwork(network: Network, people: ArrayLike) -> Network:
    """These people, in this order, and the contacts among them, with all that is known of both.

    `people` holds positions from 0 to n − 1, not ids.
    """
    chosen = np.asarray(people)
    if chosen.ndim != 1 or not len(chosen) or chosen.dtype.kind not in "iu":
        raise InputError("Give the people as a flat list of whole numbers, at least one.")
    if chosen.min() < 0 or chosen.max() >= network.n or len(np.unique(chosen)) < len(chosen):
        raise InputError(f"People are numbered from 0 to {network.n - 1:,}. Name each at most once.")
    chosen = chosen.astype(np.int64)
    position = np.full(network.n, -1, np.int32)
    position[chosen] = np.arange(len(chosen))
    starts, degrees = network.indptr[chosen], network.degrees[chosen]
    tails = np.repeat(np.arange(len(chosen)), degrees)
    arcs = np.arange(len(tails)) + (starts - np.cumsum(degrees) + degrees)[tails]
    heads = position[network.indices[arcs]]
    inside = np.flatnonzero(heads >= 0)
    inside = inside[np.lexsort((heads[inside], tails[inside]))]
    part = Network(
        np.searchsorted(tails[inside], np.arange(len(chosen) + 1)),
        heads[inside],
        None if network.weights is None else network.weights[arcs[inside]],
        network.ids[chosen],
        None if network.settings is None else network.settings[arcs[inside]],
        network.setting_names,
        known=tuple(_attribute_of(each, chosen) for each in network.known),
        grouped_by=network.grouped_by,
        weight_seconds=network.weight_seconds,
    )
    if (timeline := network.timeline) is None:
        return part
    low, high, _ = edge_list(network)
    u, v = position[low], position[high]
    kept = np.flatnonzero((u >= 0) & (v >= 0))
    place = np.full(network.m, -1, np.int32)
    place[kept[np.lexsort((np.maximum(u, v)[kept], np.minimum(u, v)[kept]))]] = np.arange(len(kept))
    records = place[timeline.contacts] >= 0
    columns = {name: each[records] for name, each in vars(timeline).items() if isinstance(each, np.ndarray)}
    columns["contacts"] = place[columns["contacts"]]
    return replace(part, timeline=replace(timeline, **columns))


def _attribute_of(attribute: Attribute, people: np.ndarray) -> Attribute:
    codes = attribute.codes[people]
    held = np.unique(codes[codes >= 0])
    values = tuple(attribute.values[code] for code in held)
    return Attribute(attribute.name, np.where(codes < 0, -1, np.searchsorted(held, codes)), values)


def neighbourhood(network: Network, size: int, seed: int) -> np.ndarray:
    """`size` people, or all if there are fewer, in the order of a breadth-first search.

    The search starts from a random person who has contacts, and again whenever a component runs out.
    A hub brings in a few contacts and then waits for another turn, so that it cannot fill the sample.
    """
    size = min(check_count("The size of the sample", size, 1), network.n)
    starts = np.arange(network.n, dtype=np.int32)
    shuffle(starts, stream_keys(seed, "neighbourhood", 1)[0])
    found: dict[int, None] = {}  # An ordered set.
    for start in map(int, starts[np.argsort(network.degrees[starts] == 0, kind="stable")]):
        if len(found) >= size:
            break
        if start not in found:
            _search(network, start, found, size)
    return np.array(list(found)[:size])


def layout(network: Network, seed: int) -> np.ndarray:
    """Positions in the unit square, a row for each person, for drawing with equal scales on both axes.

    Each component is laid out by springs. The largest comes first, at the top left, and the others
    follow in rows, with isolated people last.
    """
    if network.n > MOST_DRAWN:
        raise InputError(f"{network.n:,} people are too many to draw. Take a part of at most {MOST_DRAWN:,}.")
    matrix = sparse.csr_array((np.ones(2 * network.m), network.indices, network.indptr), (network.n,) * 2)
    count, component = csgraph.connected_components(matrix, directed=False)
    groups = sorted((np.flatnonzero(component == index) for index in range(count)), key=len, reverse=True)
    positions = uniforms(2 * network.n, stream_keys(seed, "layout", 1)[0]).reshape(-1, 2) - 0.5
    for group in groups:
        positions[group] = _shape(matrix[group][:, group], positions[group]) if len(group) > 1 else 0
    _arrange(positions, groups)
    positions -= (positions.min(axis=0) + positions.max(axis=0)) / 2
    return (0.5 + positions * [1, -1] / max(np.ptp(positions, axis=0).max(), 1)).clip(0, 1)


def _search(network: Network, start: int, found: dict[int, None], size: int) -> None:
    found[start] = None
    turns = deque([(start, network.indptr[start])])
    while turns and len(found) < size:
        person, arc = turns.popleft()
        stop = min(arc + _RECRUITS_PER_TURN, network.indptr[person + 1])
        for other in network.indices[arc:stop].tolist():
            if other not in found:
                found[other] = None
                turns.append((other, network.indptr[other]))
        if stop < network.indptr[person + 1]:
            turns.append((person, stop))


def _shape(matrix: sparse.csr_array, jitter: np.ndarray) -> np.ndarray:
    """One component, with its corner at the origin and an area in proportion to its people."""
    import networkx as nx  # Slow to import, and the first page needs no drawing.

    n = len(jitter)
    if n <= 3 or matrix.nnz == n * (n - 1):
        places = nx.circular_layout(range(n))
    else:
        start = dict(enumerate(_unfolded(matrix) + 0.05 * jitter))
        steps = min(max(8000 // n, 10), 50)  # A step costs n².
        places = nx.spring_layout(nx.from_scipy_sparse_array(matrix), pos=start, iterations=steps)
    points = np.array(list(places.values()))
    points *= (1.4 * math.sqrt(n) - 1) / np.ptp(points, axis=0).max()
    _separate(points)
    return points - points.min(axis=0)


def _separate(points: np.ndarray) -> None:
    """Nudge crowded people apart, so that each can be seen and clicked."""
    for _ in range(30):
        one, other = spatial.KDTree(points).query_pairs(_ELBOW_ROOM, output_type="ndarray").T
        gaps = points[one] - points[other]
        pushes = 0.4 * gaps * (_ELBOW_ROOM / np.linalg.norm(gaps, axis=1, keepdims=True).clip(1e-9) - 1)
        np.add.at(points, one, pushes)
        np.subtract.at(points, other, pushes)


def _unfolded(matrix: sparse.csr_array) -> np.ndarray:
    """Classical scaling of the distances to a few people. Springs that start here soon settle."""
    pivots = np.arange(0, matrix.shape[0], matrix.shape[0] // 24 + 1)
    squares = csgraph.shortest_path(matrix, unweighted=True, indices=pivots).T ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    axes = np.linalg.svd(squares, full_matrices=False)[0][:, :2]
    return axes / np.ptp(axes, axis=0).clip(1e-3)


def _arrange(positions: np.ndarray, groups: list[np.ndarray]) -> None:
    """Move the components, which all start at the origin, into rows."""
    boxes = np.array([positions[group].max(axis=0) + 1 for group in groups])
    width = max(boxes[0, 0], math.sqrt(boxes.prod(axis=1).sum()))
    x = y = height = 0.0
    for group, box in zip(groups, boxes, strict=True):
        if x and (x + box[0] > width or 3 * box[1] < height):
            x, y, height = 0.0, y + height, 0.0
        positions[group] += (x, y)
        x, height = x + box[0], max(height, box[1])
