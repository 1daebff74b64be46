"""Rank reproductive ratios R0,r = E[N_{r+1}] / E[N_r].

Index cases are spent where they cut the error: many on shallow ranks and low levels, whose outbreaks
are small and noisy, and few on the large ones.
"""

import numpy as np
import pandas as pd

from clusterepi.disease.controls import NO_CONTROLS, Controls
from clusterepi.disease.transmission import Transmission
from clusterepi.epn.arcs import ArcLaw, arc_law
from clusterepi.epn.outbreak_search import Follower
from clusterepi.errors import check_count
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, portion, silent

GROUPS = 40  # Independent sets of index cases; their spread gives the standard errors.
TARGET_ERROR = 0.0075  # Relative, for ratios above 0.5.
FINITE_SHARE = 0.05
MAX_RANK = 50
_ROUNDS = 10
# Work is counted in arcs examined. The budget covers all levels and ranks together.
_CASE_COST = 10
_CHEAP_WORK = 2e6
_SMALL_BUDGET, _BUDGET_PER_ARC = 4e7, 20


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
    max_rank = check_count("max_rank", max_rank, 0, MAX_RANK)
    tally = _Tally(network, arc_law(transmission), max_rank + 1, seed)
    wanted = np.ones_like(tally.cases)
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
    keys = stream_keys(seed, "ranks", GROUPS)
    return Follower(network, law).follow(keys, 0, cases, law.levels - 1, depth)[0] / cases


def ratio_of_means(top: np.ndarray, bottom: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The ratio of the means over the first axis, and its standard error by the delta method."""
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = top.sum(axis=0) / bottom.sum(axis=0)
        return ratio, (top - ratio * bottom).std(axis=0, ddof=1) / np.sqrt(len(top)) / bottom.mean(axis=0)


class _Tally:
    """Sums of N_r and N_{r+1} for each level and r, each over as many index cases as it needs."""

    def __init__(self, network: Network, law: ArcLaw, depth: int, seed: int) -> None:
        self.follower, self.keys = Follower(network, law), stream_keys(seed, "ranks", GROUPS)
        self.earlier, self.later = np.zeros((2, GROUPS, law.levels, depth))
        self.cases = np.zeros((law.levels, depth), np.int64)  # In each group.
        self.work = np.zeros((law.levels, depth))
        self.cases_used = 0
        self.budget: float = max(_SMALL_BUDGET, _BUDGET_PER_ARC * len(network.indices))

    def fill(self, wanted: np.ndarray, progress: Progress) -> None:
        """Serve the dearest cells first: their outbreaks count for all lower levels and ranks too."""
        for top in reversed(range(len(wanted))):
            progress(1 - (top + 1) / len(wanted), "Following outbreaks rank by rank")
            for depth in range(wanted.shape[1], 0, -1):
                if (extra := int(wanted[top, depth - 1] - self.cases[top, depth - 1])) > 0:
                    sizes, work = self.follower.follow(self.keys, self.cases_used, extra, top, depth)
                    self.cases_used += extra
                    self.budget -= work[:, top].sum() + extra * GROUPS * _CASE_COST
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
        wanted = np.where(shortfall > 1, self.cases * np.minimum(1.1 * shortfall, 5), self.cases)
        # Dying chains need endless cases for their deep ranks, and matter least.
        wanted = np.where(R + 2 * R_se > 0.5, wanted, np.minimum(wanted, 300_000 / GROUPS))
        cost = self.work / self.cases + GROUPS * _CASE_COST
        wanted = np.maximum(wanted, np.minimum(50, _CHEAP_WORK / cost))  # Enough to judge the error by.
        # If the budget is short, the dearest cells give way first. Cheap cells are always served.
        allowance = max(self.budget, _CHEAP_WORK) + (cost * self.cases).max()
        while (
            allowance > _CHEAP_WORK
            and self._price(np.minimum(wanted, allowance / cost), cost) > self.budget / 2
        ):
            allowance *= 0.7
        return np.minimum(wanted, allowance / cost).astype(np.int64)

    def _price(self, wanted: np.ndarray, cost: np.ndarray) -> float:
        """The work that `fill` would do: each cell pays for the cases that no dearer cell brings."""
        extra = np.maximum(wanted - self.cases, 0)[::-1, ::-1]
        brought = np.pad(np.maximum.accumulate(np.maximum.accumulate(extra), axis=1), ((1, 0), (1, 0)))
        own = brought[1:, 1:] - np.maximum(brought[:-1, 1:], brought[1:, :-1])
        return float((own * cost[::-1, ::-1]).sum())
