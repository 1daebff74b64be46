"""What Explore found, and which of its two estimates of P and A stands where."""

from typing import Literal, Self

import numpy as np
import pandas as pd

from clusterepi.epn.ranks import FINITE_SHARE
from clusterepi.study.record import Record, Table
from clusterepi.study.result import DiseaseResult, Outcome

RANKS = range(5)
WELL_ABOVE_THRESHOLD = 1.2  # An unclustered R0. Nearer to 1, the ratios of P and A are noise.
_NOTICEABLE = 0.02  # A smaller chance, or gap between two estimates, is not worth a reader's attention.
_SMALL_PLACE = 2000  # People.
_BEYOND_FINITE_SIZE = 0.1  # In a small place, the direct chance can exceed the percolation estimate by this.
_QUOTED = ("P_direct", "P_direct_unclustered", "A_direct", "A_unclustered", "R01", "R0_unclustered")

Disagreement = Literal["introductions", "own line", "communities", "small place", "no clear giant"]


class Range(Record):
    """The direct values at the low and the high end of the disease's range."""

    P: list[float]
    A: list[float]


class ExploreResult(DiseaseResult):
    results: Table  # It gains columns as they are measured.
    theory: Table
    threshold: float  # The unclustered epidemic threshold in ⟨T⟩.
    cap: float  # The highest ⟨T⟩ within reach.
    own_introductions: bool  # Whether they differ from the paper's one at random.
    own_line: bool
    range: Range | None = None
    recorded: Outcome | None = None  # If the study asks for recorded contacts, which the curves ignore.
    off_grid: bool = False  # Whether the study's own ⟨T⟩ adds rows, which shut folds leave incomplete.

    def on_grid(self) -> Self:
        """With only the rows that are the same whichever folds are open."""
        if not self.off_grid:
            return self
        rows = self.results[self.results["T"] != self.disease.T]
        return self.model_copy(update={"results": rows.infer_objects()})

    def own_rows(self) -> pd.DataFrame:
        """A row for each scenario, at the study's own ⟨T⟩."""
        return self.results[self.results["T"] == self.disease.T]

    def interpolated(self, scenario: str, T: np.ndarray) -> pd.DataFrame:
        """The quoted figures and their predictions, linearly between the rows. NaN if not yet measured."""
        rows = self.results[self.results.scenario == scenario].reindex(columns=["T", *_QUOTED])
        columns = {}
        for name in _QUOTED:
            known = rows[rows[name].notna()]
            columns[name] = np.interp(T, known["T"], known[name]) if len(known) else np.full(len(T), np.nan)
        return pd.DataFrame(columns)

    def as_asked(self) -> pd.DataFrame:
        """`results`, with the chance from the study's own introductions as P, measured and predicted."""
        if not self.own_introductions:
            return self.results
        own = {"P": "P_direct", "P_se": "P_direct_se", "P_unclustered": "P_direct_unclustered"}
        return self.results.assign(**{name: self.results[own[name]] for name in own if name in self.results})

    def best_estimates(self, name: str) -> pd.DataFrame:
        """P or A as value, error and predicted, by percolation where that holds and else by simulation.

        Rows in which epidemics are too rare to compare with the prediction are left out.
        """
        rows = self.as_asked()
        comparable = rows.P_direct > _NOTICEABLE
        if name == "P":
            comparable |= rows.P_unclustered > 0
        return _best_estimates(rows, name)[comparable]

    def gaps(self) -> pd.DataFrame:
        """P, A and R01 in per cent above their predictions, each with `_se`."""
        rows = self.as_asked()
        gaps = rows[["scenario", "T"]].copy()
        for name in ("P", "A"):
            best = _best_estimates(rows, name)
            predicted = best.predicted.where(rows.R0_unclustered >= WELL_ABOVE_THRESHOLD)
            gaps[name] = 100 * (best.value / predicted - 1)
            gaps[f"{name}_se"] = 100 * best.error / predicted
        predicted = rows.R0_unclustered.where(rows.R0_unclustered > 0)
        return gaps.assign(R01=100 * (rows.R01 / predicted - 1), R01_se=100 * rows.R01_se / predicted)

    def is_depleted(self, row: pd.Series) -> bool:
        """Whether ranks 0 to 2 hold enough of the people to hold R0,1 down."""
        cases = 1 + row.R00 * (1 + row.R01)
        return bool(row.R01 > 0 and cases > FINITE_SHARE * self.network.people)

    def disagreement(self, row: pd.Series) -> Disagreement | None:
        """Why the percolation estimate differs from the direct one in this row, if it does."""
        if "P" not in row or not (estimates_differ(row, "P") or estimates_differ(row, "A")):
            return None
        if self.own_introductions:
            return "introductions"
        if self.own_line:
            return "own line"
        small = self.network.people <= _SMALL_PLACE
        well_above = row.R0_unclustered > 1.5 * (1 + 30 / self.network.people)  # Small places blur it.
        if well_above and row.P_direct - row.P > (_BEYOND_FINITE_SIZE if small else _NOTICEABLE):
            return "communities"
        return "small place" if small else "no clear giant"


def estimates_differ(rows: pd.DataFrame | pd.Series, name: str) -> pd.Series:
    """Where the direct P or A differs from the percolation estimate, noticeably and beyond chance."""
    gap = abs(rows[f"{name}_direct"] - rows[name])
    error = np.hypot(rows[f"{name}_direct_se"], rows[f"{name}_se"])
    differ = (gap > _NOTICEABLE) & (gap > 3 * error)
    return differ if name == "P" else differ & (rows["P_direct"] > _NOTICEABLE)


def by_rank(rows: pd.DataFrame) -> pd.DataFrame:
    """Rows of the results at one ⟨T⟩, as rank, R, R_se, finite_size and scenario."""
    return pd.DataFrame(
        {
            "rank": rank,
            "R": row[f"R0_{rank}"],
            "R_se": row[f"R0_{rank}_se"],
            "finite_size": row[f"R0_{rank}_finite_size"],
            "scenario": row.scenario,
        }
        for _, row in rows.iterrows()
        for rank in RANKS
    )


def scenarios_differ(rows: pd.DataFrame, name: str) -> bool:
    """Whether the highest and lowest of a column lie further apart than the extremes of noise would."""
    low, high = rows.loc[rows[name].idxmin()], rows.loc[rows[name].idxmax()]
    return bool(high[name] - low[name] > 3 * np.hypot(low[f"{name}_se"], high[f"{name}_se"]) + 1e-9)


def median_misses(gaps: pd.DataFrame) -> pd.Series | None:
    """Of P, A and R01 as shares, whatever their sign, over the rows of `gaps` that have all three."""
    complete = gaps[["P", "A", "R01"]].dropna()
    return None if complete.empty else complete.abs().median() / 100


def _best_estimates(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    direct = estimates_differ(rows, name) | rows.no_giant
    return rows[["scenario", "T"]].assign(
        value=rows[f"{name}_direct"].where(direct, rows[name]),
        error=rows[f"{name}_direct_se"].where(direct, rows[f"{name}_se"]),
        predicted=rows[f"{name}_unclustered"],
    )
