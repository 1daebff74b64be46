import heapq

import numpy as np

from clusterepi.simulation.event_queue import EventQueue, pending, schedule, take_next


def test_events_come_back_whole_and_in_the_order_of_the_standard_heap():
    queue, expected = EventQueue(np.empty(300), np.empty(300, np.int64), np.zeros(1, np.int64)), []
    rng, largest = np.random.default_rng(0), 2**31 - 1
    for turn in range(300):
        event = rng.random(), int(rng.choice([0, 7, largest])), int(rng.choice([-2, -1, 0, 7, largest]))
        schedule(queue, *event)
        heapq.heappush(expected, event)
        if turn % 3 == 0:
            assert take_next(queue) == heapq.heappop(expected)
    assert [take_next(queue) for _ in range(pending(queue))] == sorted(expected)
