"""The events that an outbreak in days has yet to meet, as a binary heap with the earliest on top.

An event is a moment, the case that it comes from, and a target. The target of a transmission is the person
exposed. Any other kind of event has a negative number of its own there.
"""

from typing import NamedTuple

import numpy as np

from clusterepi.kernels.compiled import inlined, signed

_TARGET_BITS = 32
_TARGET_MASK = 2**_TARGET_BITS - 1


class EventQueue(NamedTuple):
    moments: np.ndarray
    events: np.ndarray  # The case and the target share one integer, so the heap has less to move.
    size: np.ndarray  # One number.


@inlined
def pending(queue: EventQueue) -> int:
    return queue.size[0]


@inlined
def clear(queue: EventQueue) -> None:
    queue.size[0] = 0


@inlined
def target_at(queue: EventQueue, slot: int) -> int:
    """The target of a pending event. Slot 0 is the next, and the one after it is in slot 1 or 2."""
    return signed(np.int32(queue.events[slot]))


@inlined
def schedule(queue: EventQueue, moment: float, case: int, target: int) -> None:
    moments, events, size = queue
    hole, one = np.uint64(size[0]), np.uint64(1)  # Unsigned, since Numba tests a signed index for its sign.
    size[0] += 1
    while hole:
        parent = (hole - one) >> one
        if moments[parent] <= moment:
            break
        moments[hole], events[hole] = moments[parent], events[parent]
        hole = parent
    moments[hole], events[hole] = moment, (case << _TARGET_BITS) | (target & _TARGET_MASK)


@inlined
def take_next(queue: EventQueue) -> tuple[float, int, int]:
    """Remove the earliest event, and return its moment, case and target."""
    moments, events, size = queue
    earliest = moments[0], events[0] >> _TARGET_BITS, target_at(queue, 0)
    size[0] -= 1
    last, hole, one = np.uint64(size[0]), np.uint64(0), np.uint64(1)
    moment, event = moments[last], events[last]
    while hole + hole + one < last:
        left = hole + hole + one
        child = left + np.uint64(moments[left + one] < moments[left])  # Branch-free, in a hot loop.
        if moments[child] >= moment:
            break
        moments[hole], events[hole] = moments[child], events[child]
        hole = child
    moments[hole], events[hole] = moment, event
    return earliest
