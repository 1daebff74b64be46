"""What each lesson's experiment found, and which of its differences exceed the noise."""

from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
import pandas as pd

from clusterepi.analyses.lessons import OUTBREAKS
from clusterepi.study.record import Record, Table
from clusterepi.study.result import Result
from clusterepi.wording import Z95, exceeds_noise

SIMULATED_OUTBREAKS = OUTBREAKS  # Behind each direct estimate.
_STRICTER = 1.5  # Widens the error of a difference that a lesson goes on to explain.
_LARGE_SHARE = 0.25  # Of the people. A smaller component does not stand for an epidemic.
_MISLEADING_MISS = 0.1  # In the chance of an epidemic.
_TIE = 3  # Standard errors. The lowest of several estimates is low by chance too.


@dataclass(frozen=True)
class Change:
    value: float
    error: float  # Standard.

    @classmethod
    def between(cls, old: pd.Series, new: pd.Series, name: str, widened: float = 1) -> Self:
        """In one column of two independent rows."""
        error = np.hypot(old[f"{name}_se"], new[f"{name}_se"])
        return cls(new[name] - old[name], widened * error)

    @property
    def is_clear(self) -> bool:
        return exceeds_noise(self.value, self.error)


class OneEpn(Record):
    people: Table
    contacts: Table

    @property
    def starts_epidemic(self) -> pd.Series:
        """Who is in the in-component."""
        return self.people.role.isin(["core", "in"])

    @property
    def out_component_size(self) -> int:
        return int(self.people.role.isin(["core", "out"]).sum())

    @property
    def has_epidemic(self) -> bool:
        return self.out_component_size >= _LARGE_SHARE * len(self.people)

    @property
    def typical_first_case(self) -> int:
        """The row of someone whose outbreak is large, but not among the largest tenth."""
        cases = self.people.cases
        return int(cases[cases <= cases.quantile(0.9)].idxmax())


class Ranks(Record):
    ranks: Table

    @property
    def change_after_first_case(self) -> Change:
        return Change.between(self.ranks.iloc[0], self.ranks.iloc[1], "R", widened=_STRICTER)


class Rewiring(Record):
    """The first row of each table is the intact network, and the last the rewired one."""

    stages: Table
    changes: Table

    def effect_of_clustering(self, name: str) -> Change:
        """On R01, P or A, relatively."""
        intact = self.changes.iloc[0]
        return Change(intact[name], intact[f"{name}_se"])

    @property
    def growth_is_affected(self) -> Literal["most", "least"] | None:
        """Against both P and A, if their errors leave no doubt."""
        growth = abs(self.effect_of_clustering("R01").value)
        others = [self.effect_of_clustering(name) for name in ("P", "A")]
        if all(growth > abs(other.value) + Z95 * other.error for other in others):
            return "most"
        if all(growth < abs(other.value) - Z95 * other.error for other in others):
            return "least"
        return None


class _Curves(Record):
    T: float  # The one that the lesson quotes.

    def quoted(self, curve: pd.DataFrame) -> pd.Series:
        return curve[curve["T"] == self.T].iloc[0]


class UnevenCurves(_Curves):
    uneven: Table
    alike: Table

    def effect(self, name: str) -> Change:
        return Change.between(self.quoted(self.alike), self.quoted(self.uneven), name)


class WeightedCurves(_Curves):
    weighted: Table
    alike: Table

    def effect(self, name: str) -> Change:
        return Change.between(self.quoted(self.alike), self.quoted(self.weighted), name)

    @property
    def relative_effect_on_growth(self) -> Change:
        weighted = self.quoted(self.weighted)
        exact = self.quoted(self.alike).R01
        return Change(weighted.R01 / exact - 1, weighted.R01_se / exact)


class FinalSizes(Record):
    sizes: Table

    @property
    def nearest_to_mass_action(self) -> pd.Series:
        miss = (self.sizes.A - self.sizes.A_mass_action).abs()
        return self.sizes.loc[miss.idxmin()]


class DirectCurve(Record):
    curve: Table

    @property
    def direct(self) -> pd.DataFrame:
        """With the direct estimate as P, since these networks may have no giant component."""
        return self.curve.assign(P=self.curve.P_direct, P_se=self.curve.P_direct_se, no_giant=False)

    @property
    def worst_predicted(self) -> pd.Series:
        return self.curve.loc[self._misses().idxmax()]

    @property
    def prediction_misleads(self) -> bool:
        return bool(self._misses().max() > _MISLEADING_MISS)

    def _misses(self) -> pd.Series:
        return (self.curve.P_direct - self.curve.P_unclustered).abs()


class Measures(Record):
    comparison: Table  # Its first row is no action.

    @property
    def measures(self) -> pd.DataFrame:
        return self.comparison.iloc[1:]

    def best(self, name: str) -> pd.DataFrame:
        """The measure that is lowest in this column, and all that the noise cannot tell from it."""
        measures = self.measures
        lowest = measures.loc[measures[name].idxmin()]
        error = np.hypot(measures[f"{name}_se"], lowest[f"{name}_se"])
        clearly_worse = measures[name] - lowest[name] > _TIE * error
        return measures[~clearly_worse]


class Outcomes(Record):
    """What one exposure leads to under each strategy: in all, by size, and by group."""

    comparison: Table
    risk: Table
    groups: Table

    def under(self, strategy: str) -> pd.Series:
        return self.comparison.set_index("strategy").loc[strategy]

    def change(self, name: str, old: str, new: str) -> Change:
        """In a column of `comparison`, from one strategy to another."""
        return Change.between(self.under(old), self.under(new), name)

    @property
    def cases_by_group(self) -> pd.DataFrame:
        groups = self.groups
        return groups.assign(
            cases=groups.infected * groups.people, cases_se=groups.infected_se * groups.people
        )

    def in_group(self, group: str, strategy: str) -> pd.Series:
        rows = self.cases_by_group
        return rows[(rows.group == group) & (rows.strategy == strategy)].iloc[0]

    def change_in_group(self, group: str, old: str, new: str) -> Change:
        """In the group's cases, from one strategy to another."""
        before = self.in_group(group, old)
        after = self.in_group(group, new)
        return Change.between(before, after, "cases", widened=_STRICTER)


# They are told apart by their fields when a result is read back.
Findings = (
    OneEpn | Ranks | Rewiring | UnevenCurves | WeightedCurves | FinalSizes | DirectCurve | Measures | Outcomes
)


class LearnResult(Result):
    findings: Findings
    used: list[str]  # Phrases for the lesson's own network and disease.

    @property
    def setup(self) -> list[str]:
        return self.used
