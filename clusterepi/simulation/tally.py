"""Each group's cases, summed over outbreaks."""

from typing import NamedTuple

import numpy as np

from clusterepi.kernels.compiled import inlined, read_only


class Tally(NamedTuple):
    groups: np.ndarray  # For each person. If it is empty, nothing is counted.
    sums: np.ndarray  # Rows: each group's cases, and their squares.
    counts: np.ndarray  # Room for counting one outbreak.


def new_tally(groups: np.ndarray | None) -> Tally:
    count = 0 if groups is None else int(groups.max()) + 1
    codes = read_only([] if groups is None else groups, np.int32)
    return Tally(codes, np.zeros((2, count), np.int64), np.zeros(count, np.int64))


@inlined
def add_outbreak(tally: Tally, cases: np.ndarray) -> None:
    groups, sums, counts = tally
    if len(groups) == 0:
        return
    for person in cases:
        counts[groups[person]] += 1
    for person in cases:  # There may be far more groups than cases.
        group = groups[person]
        sums[0, group] += counts[group]
        sums[1, group] += counts[group] ** 2
        counts[group] = 0
