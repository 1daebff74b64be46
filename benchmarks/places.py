"""Time and memory to build a school of 2,000, and a large group with `meet`, against smaller ones.

Run `python -m benchmarks.places`. Each ratio is for one record or contact built, so 1 means in step.
"""

import sys
import time
import tracemalloc
from collections.abc import Callable

import numpy as np

from clusterepi.network.places import school
from clusterepi.readers.building.meetings import chosen_pairs

MAX_RATIO = 2


def cost_of_each(build: Callable[[], int]) -> np.ndarray:
    """Seconds and bytes for each of the things that `build` counts."""
    seconds = []
    for _ in range(3):
        start = time.process_time()
        count = build()
        seconds.append(time.process_time() - start)
    tracemalloc.start()
    build()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([min(seconds), peak]) / count


def records(classes: int) -> Callable[[], int]:
    def build() -> int:
        timeline = school(0, classes, class_size=24).timeline
        return len(timeline.times) if timeline else 0

    return build


def contacts(meet: int) -> Callable[[], int]:
    return lambda: chosen_pairs(2000, meet, np.random.default_rng(0)).shape[1]


def main() -> int:
    ratios = {
        "a school of 2,000 against one of 200": cost_of_each(records(80)) / cost_of_each(records(8)),
        "meeting 1,000 of 2,000 against 100": cost_of_each(contacts(1000)) / cost_of_each(contacts(100)),
    }
    for name, (seconds, memory) in ratios.items():
        print(f"{name}: time {seconds:.2f}, memory {memory:.2f}")
    return int(np.max(list(ratios.values())) > MAX_RATIO)


if __name__ == "__main__":
    sys.exit(main())
