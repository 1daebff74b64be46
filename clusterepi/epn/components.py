"""Strongly connected components (SCCs) at nested levels.

An SCC at one level lies inside an SCC of the level above. So the passes run from the top down, and
each keeps only the arcs inside its components for the next: the graph shrinks as the giant does.
"""

from typing import NamedTuple

import numpy as np

from clusterepi.epn.realisation import Arcs
from clusterepi.kernels.compiled import inlined, prefetch, signed

_FINISHED = 1 << 30  # Added to a component's number, it outranks every discovery time.


class Components(NamedTuple):
    """Each node's component, the components' sizes, the nodes in order of discovery, and working space."""

    of: np.ndarray
    sizes: np.ndarray
    order: np.ndarray
    spare: np.ndarray
    calls: np.ndarray  # Node, next arc and discovery time, for each depth.


def room_for_components(n: int) -> Components:
    return Components(*(np.empty(shape, np.uint32) for shape in (n, n + 2, n, n, (n, 3))))


@inlined
def strong_components(graph: Arcs, nodes: int, found: Components) -> int:
    """Tarjan's algorithm without recursion. Returns the size of the largest component."""
    starts, heads, _ = graph
    low, sizes, order, pending, calls = found  # `low` is 0, then the low link, then _FINISHED + component.
    for node in range(nodes):
        low[node] = 0
    time, components, waiting, largest = 0, 0, 0, 1
    for origin in range(nodes):
        if low[origin]:
            continue
        depth, fresh = -1, origin
        while fresh >= 0 or depth >= 0:
            if fresh >= 0:
                order[time], pending[waiting] = fresh, fresh
                time, waiting, depth = time + 1, waiting + 1, depth + 1
                low[fresh] = time
                calls[depth, 0], calls[depth, 1], calls[depth, 2] = fresh, starts[fresh], time
                if nodes > 20_000:
                    for ahead in range(starts[fresh], starts[fresh + 1]):
                        prefetch(low, heads[ahead])
                        prefetch(heads, starts[heads[ahead]])
            node, arc, fresh = calls[depth, 0], signed(calls[depth, 1]), -1
            link = low[node]
            while arc < starts[node + 1]:
                seen = low[heads[arc]]
                if seen == 0:  # Descend, and come back to this arc for the child's low link.
                    fresh = signed(heads[arc])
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
                    sizes[components], largest = before - waiting, max(largest, before - waiting)
                    components += 1
                depth -= 1
    for node in range(nodes):
        low[node] -= _FINISHED
    return largest


@inlined
def inside_components(graph: Arcs, nodes: int, found: Components, level: int, into: Arcs) -> int:
    """Keep the arcs open at `level` inside components, and return the number of nodes that are left.

    Those are then the front of `found.order`. Numbering them by discovery keeps the next search local.
    """
    starts, heads, levels = graph
    component, sizes, kept, number, _ = found
    left = 0
    for slot in range(nodes):
        node = kept[slot]
        kept[left], number[node] = node, left
        left += sizes[component[node]] > 1
    count, into.starts[0] = np.uint64(0), 0
    for slot in range(left):
        node = kept[slot]
        prefetch(starts, kept[min(slot + 16, left - 1)])
        prefetch(heads, starts[kept[min(slot + 8, left - 1)]])
        for arc in range(starts[node], starts[node + 1]):
            into.others[count], into.levels[count] = heads[arc], levels[arc]
            count += np.uint64(levels[arc] <= level)
        into.starts[slot + 1] = count
    # A second pass, over the few open arcs, makes the scattered look-ups.
    count, start = np.uint64(0), into.starts[0]
    for slot in range(left):
        own, stop = component[kept[slot]], into.starts[slot + 1]
        for arc in range(start, stop):
            head = into.others[arc]
            into.others[count], into.levels[count] = number[head], into.levels[arc]
            count += np.uint64(component[head] == own)
        into.starts[slot + 1], start = count, stop
    return left
