"""Rank reproductive ratios R0,r = E[N_{r+1}] / E[N_r].

Each index case gets an EPN of its own, drawn only where the outbreak goes, so the error includes the
variation between EPNs. One search serves all the levels up to a chosen top.
"""

import numpy as np
import pandas as pd

from clusterepi.compiled import in_threads, kernel, prefetch, spans
from clusterepi.disease.controls import NO_CONTROLS, Controls
from clusterepi.disease.transmission import Transmission
from clusterepi.epn.arcs import (
    NEVER,
    ArcLaw,
    arc_draw,
    arc_law,
    arc_level,
    draw_bound,
    head_class,
    tail_class,
)
from clusterepi.errors import InputError
from clusterepi.hashing import scramble, stream_keys, uniform
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, portion, silent
from clusterepi.settings import settings

GROUPS = 40  # Independent sets of index cases; their spread gives the standard errors.
TARGET_ERROR = 0.007  # Relative, for ratios above 0.5.
FINITE_SHARE = 0.05
MAX_RANK = 50
_ROUNDS = 6
_CASE_COST = 20  # Starting an outbreak, in arcs examined.


def rank_curve(
    network: Network,
    transmission: Transmission,
    max_rank: int = 4,
    seed: int = 0,
    progress: Progress = silent,
) -> pd.DataFrame:
    """T, rank, R, R_se, the share of people in ranks 0 to r+1, and whether that is enough to lower R.

    R is NaN where no outbreak reached the rank.
    """
    if not isinstance(max_rank, int | np.integer) or not 0 <= max_rank <= MAX_RANK:
        raise InputError(f"max_rank is a whole number from 0 to {MAX_RANK}, not {max_rank!r}.")
    tally = _Tally(network, arc_law(transmission), max_rank + 1, seed)
    wanted = np.full(tally.cases.shape, 2)
    for stage in range(_ROUNDS):
        tally.fill(wanted, portion(progress, stage / _ROUNDS, (stage + 1) / _ROUNDS))
        wanted = tally.cases_wanted()

    R, R_se = tally.ratios()
    share = (1 + np.cumsum(tally.later.mean(axis=0) / tally.cases, axis=1)) / network.n
    return pd.DataFrame(
        {
            "T": np.repeat(transmission.T, max_rank + 1),
            "rank": np.tile(np.arange(max_rank + 1), len(R)),
            "R": R.ravel(),
            "R_se": R_se.ravel(),
            "share": np.minimum(share.ravel(), 1),
            "finite_size": share.ravel() > FINITE_SHARE,
        }
    )


def rank_sizes(
    network: Network,
    transmission: Transmission,
    depth: int,
    cases: int,
    seed: int,
    controls: Controls = NO_CONTROLS,
) -> np.ndarray:
    """GROUPS independent estimates of E[N_0..N_depth], each from `cases` outbreaks: [group, level, rank].

    A seed gives the same index cases and random numbers whatever the controls.
    """
    law = arc_law(transmission, controls)
    return _run(network, law, stream_keys(seed, "ranks", GROUPS), 0, cases, law.levels - 1, depth)[0] / cases


def ratio_of_means(top: np.ndarray, bottom: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The ratio of the means over the first axis, and its standard error by the delta method."""
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = top.sum(axis=0) / bottom.sum(axis=0)
        return ratio, (top - ratio * bottom).std(axis=0, ddof=1) / np.sqrt(len(top)) / bottom.mean(axis=0)


class _Tally:
    """Sums of N_r and N_{r+1} for each level and r, each over as many index cases as it needs."""

    def __init__(self, network: Network, law: ArcLaw, depth: int, seed: int) -> None:
        self.network, self.law, self.keys = network, law, stream_keys(seed, "ranks", GROUPS)
        self.earlier, self.later = np.zeros((2, GROUPS, law.levels, depth))
        self.cases = np.zeros((law.levels, depth), np.int64)  # In each group.
        self.work = np.zeros((law.levels, depth))
        self.cases_used = 0

    def fill(self, wanted: np.ndarray, progress: Progress) -> None:
        """Serve the dearest cells first: their outbreaks count for all lower levels and ranks too."""
        for top in reversed(range(self.law.levels)):
            progress(1 - (top + 1) / self.law.levels, "Following outbreaks rank by rank")
            for depth in range(wanted.shape[1], 0, -1):
                if (extra := int(wanted[top, depth - 1] - self.cases[top, depth - 1])) > 0:
                    sizes, work = _run(self.network, self.law, self.keys, self.cases_used, extra, top, depth)
                    self.cases_used += extra
                    self.earlier[:, : top + 1, :depth] += sizes[:, :, :-1]
                    self.later[:, : top + 1, :depth] += sizes[:, :, 1:]
                    self.cases[: top + 1, :depth] += extra
                    self.work[: top + 1, :depth] += np.cumsum(work.sum(axis=0), axis=1)

    def ratios(self) -> tuple[np.ndarray, np.ndarray]:
        R, R_se = ratio_of_means(self.later, self.earlier)
        # Seeing no case does not prove a ratio of 0: allow for the one that was nearly seen.
        with np.errstate(divide="ignore"):
            return R, np.where(R == 0, 1 / self.earlier.sum(axis=0), R_se)

    def cases_wanted(self) -> np.ndarray:
        R, R_se = self.ratios()
        shortfall = np.nan_to_num((R_se / (TARGET_ERROR * np.maximum(R, 0.5))) ** 2, nan=np.inf)
        # An error from few cases is itself unsure, so grow by steps.
        wanted = np.where(shortfall > 1, self.cases * np.minimum(1.2 * shortfall, 16), self.cases)
        # Dying chains need endless cases for their deep ranks, and matter least.
        wanted = np.where(R + 2 * R_se > 0.5, wanted, np.minimum(wanted, 300_000 / GROUPS))
        budget = max(1.5e7, 30 * len(self.network.indices))
        affordable = budget / (self.work / self.cases + GROUPS * _CASE_COST)
        return np.minimum(np.maximum(wanted, 25), affordable).astype(np.int64)


def _run(
    network: Network, law: ArcLaw, keys: np.ndarray, first: int, cases: int, top: int, depth: int
) -> tuple[np.ndarray, np.ndarray]:
    """Summed rank sizes [group, level, rank], and the arcs examined to find each next rank."""
    parts = in_threads(
        lambda span: _follow(
            network.indptr, network.indices, law, keys[slice(*span)], first, cases, top, depth
        ),
        spans(len(keys), 2 * settings().threads),
    )
    sizes, work = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    return sizes, work


@kernel
def _follow(
    indptr: np.ndarray,
    indices: np.ndarray,
    law: ArcLaw,
    keys: np.ndarray,
    first: int,
    cases: int,
    top: int,
    depth: int,
) -> tuple[np.ndarray, np.ndarray]:
    n = len(indptr) - 1
    sizes, work = np.zeros((len(keys), top + 1, depth + 1)), np.zeros((len(keys), top + 1, depth))
    sizes[:, :, 0] = cases
    if len(indices) == 0:
        return sizes, work
    soonest = np.full(n, NEVER, np.uint8)  # The lowest level at which the ranks so far reach a person.
    queued = np.zeros(n, np.uint8)
    touched, frontier, upcoming = (
        np.empty(n + 1, np.uint32),
        np.empty(n + 1, np.uint32),
        np.empty(n + 1, np.uint32),
    )
    frontier_level = np.empty(n, np.uint8)
    change = np.zeros(NEVER + 1, np.int64)

    for group in range(len(keys)):
        for case in range(first, first + cases):
            key = scramble(keys[group], 2 * case)
            # Choosing index cases by degree, and weighting that away, cuts the error and finds rare hubs.
            index = indices[np.int64(uniform(keys[group], 2 * case + 1) * len(indices))]
            prefetch(indices, np.int64(uniform(keys[group], 2 * case + 3) * len(indices)))
            weight = len(indices) / n / (indptr[index + 1] - indptr[index])
            soonest[index], touched[0], frontier[0], frontier_level[0] = 0, index, index, 0
            seen, width = 1, 1

            for rank in range(1, depth + 1):
                found, lowest = 0, top + 1
                for slot in range(width):
                    if slot + 8 < width:
                        prefetch(indptr, frontier[slot + 8])
                        prefetch(indices, indptr[frontier[slot + 4]])
                        prefetch(indices, indptr[frontier[slot + 4]] + 16)
                        prefetch(law.weight_codes, indptr[frontier[slot + 4]])
                    tail, floor = np.int64(frontier[slot]), np.int64(frontier_level[slot])
                    tail_kind = tail_class(law, key, tail)
                    bound = draw_bound(law, tail_kind, top)
                    if bound == 0:
                        continue
                    work[group, floor, rank - 1] += indptr[tail + 1] - indptr[tail]
                    for arc in range(np.uint64(indptr[tail]), np.uint64(indptr[tail + 1])):
                        head = np.int64(indices[arc])
                        draw = arc_draw(key, tail, head)
                        if draw >= bound:
                            continue
                        head_kind = head_class(law, key, head)
                        level = arc_level(law, key, draw, arc, tail, head, tail_kind, head_kind, top)
                        before = np.int64(soonest[np.uint64(head)])
                        # The head has this rank at the levels from `level` up to, but not at, `before`.
                        level = min(max(level, floor), before)
                        soonest[np.uint64(head)] = level
                        change[np.uint64(level)] += 1
                        change[np.uint64(before)] -= 1
                        lowest = min(lowest, level if level < before else NEVER)
                        touched[np.uint64(seen)] = head
                        seen += (before == NEVER) & (level < NEVER)
                        if rank < depth and level < before and not queued[head]:
                            queued[head], upcoming[found] = 1, head
                            found += 1
                size = 0
                for level in range(lowest, top + 1):
                    size += change[level]
                    change[level] = 0
                    sizes[group, level, rank] += weight * size
                width = found
                for slot in range(width):
                    frontier[slot], frontier_level[slot] = upcoming[slot], soonest[upcoming[slot]]
                    queued[upcoming[slot]] = 0
                if width == 0:
                    break
            if seen > n // 32:
                soonest[:] = NEVER
            else:
                for slot in range(seen):
                    soonest[touched[slot]] = NEVER
        for level in range(1, top + 1):
            work[group, level] += work[group, level - 1]
    return sizes, work
