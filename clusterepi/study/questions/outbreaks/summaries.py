"""The estimates and comparisons that are read from the tables of an `OutbreaksResult`."""

from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from clusterepi.wording import Z95, exceeds_noise

ESTABLISHED_CASES = 30  # In one rank. With fewer, N_{r+1}/N_r is mostly chance.
EARLY_SHARE = 0.05  # Of the people. Once more are infected, depletion slows the growth.
_TELLING_MARGIN = 0.1  # Agreement within a wider one says nothing.
_ERRORS_APART = 3  # The highest of many groups is high partly by chance, so a gap must stand further out.
_SIZE_BINS = 40

Agreement = Literal["no epidemic", "no giant", "differs", "unclear", "agrees"]


class Spread(NamedTuple):
    """A measure over major outbreaks. Nine in ten lie from `low` to `high`."""

    outbreaks: int
    mean: float
    mean_se: float
    low: float
    high: float


def spread_of(peaks: pd.DataFrame, column: str) -> Spread | None:
    values = peaks[column].dropna()
    if values.empty:
        return None
    low, high = values.quantile([0.05, 0.95])
    return Spread(len(values), values.mean(), values.sem(), low, high)


def median_last_day(peaks: pd.DataFrame) -> float:
    """The first whole day by which half of the major outbreaks are over."""
    return np.ceil(peaks.last_day.median())


def size_histogram(sizes: pd.DataFrame, line: int) -> pd.DataFrame:
    """Bins of about equal width on a logarithmic axis. None straddles the major-outbreak threshold."""
    top = max(sizes["size"].max() + 1, 3)
    edges = np.union1d(np.geomspace(1, top, _SIZE_BINS + 1).round().astype(int), [min(line, top)])
    share = np.histogram(sizes["size"], edges - 0.5, weights=sizes.stand_for)[0] / sizes.stand_for.sum()
    seen = np.histogram(sizes["size"], edges - 0.5, weights=sizes.outbreaks)[0]
    error = share * np.sqrt(np.maximum(1 - share, 0) / np.maximum(seen, 1))
    bins = pd.DataFrame({"smallest": edges[:-1], "largest": edges[1:] - 1, "share": share, "share_se": error})
    return bins[bins.share > 0]


def share_near_threshold(sizes: pd.DataFrame, line: int) -> float:
    """Of outbreaks, which end within a factor of two of the major-outbreak threshold."""
    near = (sizes["size"] >= line / 2) & (sizes["size"] < 2 * line)
    return sizes.stand_for[near].sum() / sizes.stand_for.sum()


def leaders(groups: pd.DataFrame, column: str) -> list[str]:
    """The group with the highest value, and those that cannot be told from it."""
    top = groups.loc[groups[column].idxmax()]
    errors = np.hypot(top[f"{column}_se"], groups[f"{column}_se"].fillna(0))
    level = groups[top[column] - groups[column] <= _ERRORS_APART * errors + 1e-12]
    return level.sort_values(column, ascending=False).group.tolist()


def shares_by_day(group_days: pd.DataFrame, groups: pd.DataFrame) -> pd.DataFrame:
    """`group_days`, with the `share` of each group that is infected so far, and `share_se`."""
    people = group_days.group.map(groups.set_index("group").people)
    return group_days.assign(
        share=group_days.cumulative / people, share_se=group_days.cumulative_se.fillna(0) / people
    )


def halfway_days(group_days: pd.DataFrame) -> list[float]:
    """For each group with cases, the day by which it has had half of them."""
    return [
        rows.day[rows.cumulative >= rows.cumulative.max() / 2].iloc[0]
        for _, rows in group_days.groupby("group")
        if rows.cumulative.max() > 0
    ]


def early_ratio(ranks: pd.DataFrame) -> float | None:
    """The median of N_{r+1}/N_r over the ranks that are both established and early, if any are."""
    early = ranks[(ranks.cases >= ESTABLISHED_CASES) & (ranks.cumulative < EARLY_SHARE)]
    return None if early.empty else early.ratio.median()


def agreement(row: pd.Series, name: str) -> Agreement:
    """How one EPN's P or A compares with the simulations, in a row of the `results`."""
    if np.isnan(row[name]):
        return "no epidemic"
    if row.no_giant:
        return "no giant"
    error = np.hypot(row[f"{name}_se"], row[f"{name}_epn_se"])
    if exceeds_noise(row[name] - row[f"{name}_epn"], error):
        return "differs"
    return "agrees" if Z95 * error <= _TELLING_MARGIN else "unclear"
