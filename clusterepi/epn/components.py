"""The largest strongly connected component (SCC) at each of several nested levels.

An SCC at one level lies inside an SCC of the level above. So the passes run from the top down, and
each keeps only the arcs inside its components for the next: the graph shrinks as the giant does.
"""

import numpy as np

from clusterepi.compiled import kernel, prefetch

_FINISHED = 1 << 30  # Added to a component's number, it outranks every discovery time.


@kernel
def largest_components(
    indptr: np.ndarray, indices: np.ndarray, opens: np.ndarray, two_way: np.ndarray, descending: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each level, the lowest-numbered person in the largest SCC, and whether it lies in the one before.

    Among SCCs of equal size, the one with the lowest-numbered person wins.
    """
    roots, nested = np.zeros(len(descending), np.int64), np.zeros(len(descending), np.bool_)
    if len(descending) == 0:
        return roots, nested
    people, starts, heads, levels = _open_subgraph(indptr, indices, opens, two_way, descending[0])
    in_largest = np.zeros(len(people), np.bool_)
    for step in range(len(descending)):
        component, sizes, order = _strong_components(starts, heads)
        largest, root = sizes.max() if len(sizes) else 1, -1
        if largest == 1:  # From here down everyone is alone, and person 0 wins the tie.
            nested[step + 1 :] = True
            break
        for node in range(len(people)):
            if sizes[component[node]] == largest and (root < 0 or people[node] < people[root]):
                root = node
        roots[step], nested[step] = people[root], in_largest[root]
        if step + 1 < len(descending):
            kept, starts, heads, levels = _inside_components(
                starts, heads, levels, component, sizes, order, descending[step + 1]
            )
            people, in_largest = people[kept], component[kept] == component[root]
    return roots, nested


@kernel
def _open_subgraph(
    indptr: np.ndarray, indices: np.ndarray, opens: np.ndarray, two_way: np.ndarray, level: int
) -> tuple:
    """The arcs open at `level` among people who have one in and one out, renumbered from 0."""
    people = np.flatnonzero(two_way <= level).astype(np.int32)
    number = np.full(len(two_way), -1, np.int32)
    number[people] = np.arange(len(people), dtype=np.int32)
    capacity = 1
    for arc in range(len(opens)):
        capacity += opens[arc] <= level
    starts = np.zeros(len(people) + 1, np.uint32)
    heads, levels = np.empty(capacity, np.uint32), np.empty(capacity, np.uint8)
    count = 0
    for node in range(len(people)):
        for arc in range(np.uint64(indptr[people[node]]), np.uint64(indptr[people[node] + 1])):
            heads[np.uint64(count)], levels[np.uint64(count)] = indices[arc], opens[arc]
            count += opens[arc] <= level
        starts[node + 1] = count
    # A second pass, over the few open arcs, makes the scattered look-ups.
    count, arc = 0, 0
    for node in range(len(people)):
        while arc < starts[node + 1]:
            head = number[heads[arc]]
            heads[count], levels[count] = head, levels[arc]
            count += head >= 0
            arc += 1
        starts[node + 1] = count
    return people, starts, heads, levels


@kernel
def _strong_components(starts: np.ndarray, heads: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Tarjan's algorithm without recursion: each node's component, their sizes, the order of discovery."""
    n = len(starts) - 1
    low = np.zeros(n, np.uint32)  # 0 if unseen, then the low link, then _FINISHED + the component.
    sizes, order, pending = np.empty(n, np.int32), np.empty(n, np.uint32), np.empty(n, np.uint32)
    calls = np.empty((n, 3), np.uint32)  # Node, next arc, discovery time.
    time, components, waiting = 0, 0, 0
    for origin in range(n):
        if low[origin]:
            continue
        depth, fresh = -1, origin
        while fresh >= 0 or depth >= 0:
            if fresh >= 0:
                order[time], pending[waiting] = fresh, fresh
                time, waiting, depth = time + 1, waiting + 1, depth + 1
                low[fresh] = time
                calls[depth, 0], calls[depth, 1], calls[depth, 2] = fresh, starts[fresh], time
                for arc in range(starts[fresh], starts[fresh + 1]):
                    prefetch(low, heads[arc])
                    prefetch(heads, starts[heads[arc]])
            node, arc, fresh = calls[depth, 0], int(np.int64(calls[depth, 1])), -1
            link = low[node]
            while arc < starts[node + 1]:
                seen = low[heads[arc]]
                if seen == 0:  # Descend, and come back to this arc for the child's low link.
                    fresh = int(np.int64(heads[arc]))
                    break
                link = min(link, seen)
                arc += 1
            low[node], calls[depth, 1] = link, arc
            if fresh < 0:
                if link == calls[depth, 2]:
                    before = waiting
                    while low[node] < _FINISHED:
                        waiting -= 1
                        low[pending[waiting]] = _FINISHED + components
                    sizes[components] = before - waiting
                    components += 1
                depth -= 1
    low -= np.uint32(_FINISHED)
    return low, sizes[:components], order


@kernel
def _inside_components(
    starts: np.ndarray,
    heads: np.ndarray,
    levels: np.ndarray,
    component: np.ndarray,
    sizes: np.ndarray,
    order: np.ndarray,
    level: int,
) -> tuple:
    """The arcs open at `level` inside components. Numbering by discovery keeps the next search local."""
    kept, number = np.empty(len(order) + 1, np.uint32), np.empty(len(order), np.uint32)
    nodes = 0
    for node in order:
        kept[nodes], number[node] = node, nodes
        nodes += sizes[component[node]] > 1
    new_starts = np.zeros(nodes + 1, np.uint32)
    new_heads, new_levels = np.empty(starts[-1] + 1, np.uint32), np.empty(starts[-1] + 1, np.uint8)
    count = 0
    for slot in range(nodes):
        node = kept[slot]
        prefetch(starts, kept[min(slot + 16, nodes - 1)])
        prefetch(heads, starts[kept[min(slot + 8, nodes - 1)]])
        for arc in range(starts[node], starts[node + 1]):
            new_heads[count], new_levels[count] = number[heads[arc]], levels[arc]
            count += (levels[arc] <= level) & (component[heads[arc]] == component[node])
        new_starts[slot + 1] = count
    return kept[:nodes], new_starts, new_heads, new_levels
