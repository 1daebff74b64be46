"""What Growth found: the values of R0, and which of them to quote."""

from typing import Literal, Self

import numpy as np
import pandas as pd

from clusterepi.analyses.growth import CROWDED, mostly_depletion
from clusterepi.study.questions.growth.comparisons import (
    ALIKE,
    NOTICEABLE,
    STRICT_ERRORS,
    is_below_peak,
    row_at,
)
from clusterepi.study.record import Record, Table
from clusterepi.study.result import DiseaseResult, Outcome
from clusterepi.wording import exceeds_noise

_MARKED = 0.05  # A change in growth, relatively.
_Z99 = 2.58

Quote = Literal["nothing grows", "first case", "before immunity", "early growth"]


class Estimate(Record):
    value: float
    error: float


class Ratios(Record):
    """The reproductive ratios at the study's ⟨T⟩."""

    R00: float
    unclustered: float
    R01: float
    R01_se: float
    parts: dict[str, float]  # What "groups", "cycles" and "weights" add, from `unclustered` to `R01`.
    share_reached: float  # Of everyone, in ranks 0 to 2.
    depleted: bool  # Whether R0,1 mostly shows the depletion of susceptibles.
    before_immunity: Estimate | None = None  # R0,1 with nobody immune, if anybody is.

    @classmethod
    def of(
        cls, curve: pd.DataFrame, T: float, *, R00: float, unclustered: float, people: int, weighted: bool
    ) -> Self:
        row = row_at(curve, T)
        groups = row.with_mixing - row.unclustered
        cycles = row.R01_unweighted - row.with_mixing
        parts = {"groups": groups} if abs(groups) > 1e-9 else {}
        parts["cycles"] = cycles
        if weighted:
            parts["weights"] = row.R01 - unclustered - (groups + cycles)
        highest_so_far = curve.R01[curve["T"] <= row["T"]].max()
        past_peak = is_below_peak(row.R01, highest_so_far, row.R01_se)
        return cls(
            R00=R00,
            unclustered=unclustered,
            R01=row.R01,
            R01_se=row.R01_se,
            parts=parts,
            share_reached=(1 + R00 * (1 + row.R01)) / people,
            depleted=past_peak or bool(mostly_depletion(R00, row.R01, unclustered, people)),
        )

    @property
    def to_quote(self) -> Quote:
        if self.unclustered == 0:
            return "nothing grows"
        if self.depleted:
            return "first case"
        return "before immunity" if self.before_immunity else "early growth"

    @property
    def main_part(self) -> str | None:
        """The part that does most to take R0,1 from the unclustered prediction, unless the two are close."""
        gap = self.R01 - self.unclustered
        if abs(gap) <= ALIKE * self.R01 or not exceeds_noise(gap, self.R01_se):
            return None
        return max(self.parts, key=lambda name: self.parts[name] * np.sign(gap))

    @property
    def is_held_down(self) -> bool:
        """Whether finite size lowers an R0,1 that is still fit to quote."""
        lowered = self.parts["cycles"] < -_MARKED * self.R01
        return lowered and self.share_reached > CROWDED and not self.depleted

    def later_change(self, rank: pd.Series) -> float:
        """How far a later generation's ratio lies above R0,1, or 0 if that is not clear."""
        gap = rank.ratio - self.R01
        error = np.hypot(rank.ratio_se, self.R01_se)
        return gap if abs(gap) > max(_MARKED * self.R01, STRICT_ERRORS * error) else 0


class LaterGrowth(Record):
    rank: int
    R: float
    R_se: float

    @property
    def holds_steady(self) -> bool:
        return abs(self.R - 1) <= max(ALIKE, _Z99 * self.R_se)


class Thresholds(Record):
    """Epidemic thresholds in ⟨T⟩. One that does not exist is NaN."""

    thresholds: Table
    later: LaterGrowth | None  # At the `crossing`, unless later generations run short of people.

    @property
    def unclustered(self) -> float:
        return float(self.thresholds["T"].iloc[0])

    @property
    def with_triangles(self) -> float:
        return float(self.thresholds["T"].iloc[1])

    @property
    def crossing(self) -> Estimate:
        """Where exact R0,1 reaches 1."""
        row = self.thresholds.iloc[2]
        return Estimate(value=row["T"], error=row.T_se)

    @property
    def shift(self) -> float:
        """Of the crossing from the unclustered threshold, relatively, or 0 if that is not clear."""
        shift = self.crossing.value / self.unclustered - 1
        beyond_chance = exceeds_noise(self.crossing.value - self.unclustered, self.crossing.error)
        return shift if self.unclustered <= 1 and abs(shift) >= NOTICEABLE and beyond_chance else 0


class Implications(Record):
    """What R0,1 says of the final size, and how it depends on the scenario."""

    mass_action: Table
    scenarios: Table


class Triangles(Record):
    triangle_term: Table
    rewiring: Table


class GrowthResult(DiseaseResult):
    results: Table
    ratios: Ratios
    uses_weights: bool  # Whether the network has them, and the scenario heeds them.
    top: float  # The highest ⟨T⟩ of the closer views.
    outcome: Outcome | None = None
    definitions: Table | None = None
    thresholds: Thresholds | None = None
    implications: Implications | None = None
    triangles: Triangles | None = None

    @property
    def near(self) -> pd.DataFrame:
        return self.results[self.results["T"] <= self.top]
