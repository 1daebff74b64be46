"""What the strategies lead to, and the verdicts that their errors allow."""

from typing import ClassVar

import numpy as np
import pandas as pd

from clusterepi.analyses.coverage import RARE_EPIDEMICS
from clusterepi.analyses.statistics import widened
from clusterepi.analyses.strategies import NO_ACTION, leaders
from clusterepi.disease.measures import COSTS, DOSES, Cost
from clusterepi.simulation.sampling import ENOUGH
from clusterepi.study.questions.interventions.question import REFERENCE
from clusterepi.study.record import Record, Table
from clusterepi.study.result import DiseaseResult, Timing
from clusterepi.wording import exceeds_noise

BASELINES = (NO_ACTION, REFERENCE)  # The rows that are there for comparison, and are not the user's.
PREDICTED = {"P": "P_unclustered", "A": "A_unclustered", "R01": "R0_unclustered"}
# The columns that are true where a percolation estimate does not describe epidemics.
SPOILT = {"P": "no_giant", "A": "no_giant", "R01": "R01_finite_size"}


class Setting(Record):
    name: str
    share: float  # Of all contacts.
    clustered: bool  # Whether most of its contacts lie in triangles.


class Clusters(Record):
    """What inside and outside clusters mean on this network."""

    settings: list[Setting]
    weights_matter: bool


class Curves(Record):
    """Outcomes against coverage, their unclustered predictions, and the coverage that is enough."""

    coverage: Table
    theory: Table
    stopping: Table


class Sweeps(Curves):
    """The curves of all the strategies, each table with the columns `strategy` and `name`."""

    RARE: ClassVar[float] = RARE_EPIDEMICS

    reference: str  # The strategy that gives a perfect vaccine at random.
    textbook_R0: float
    immune: float  # The share of people, before any measure.

    @property
    def titles(self) -> dict[str, str]:
        return _titles(self.stopping)

    @property
    def size_column(self) -> str:
        """The direct attack rate if every coverage has one, and else the percolation estimate."""
        return "A_direct" if self.coverage.cases.notna().all() else "A"

    @property
    def always_rare(self) -> bool:
        return bool(self.coverage.P_direct.max() < self.RARE)

    def reference_risk(self, coverage: float) -> float:
        curve = self.coverage[self.coverage.strategy == self.reference]
        return float(np.interp(coverage, curve.coverage, curve.risk))

    def halving_coverages(self, column: str) -> dict[str, float]:
        """For each strategy that was seen to halve this outcome, the coverage at which it first does."""
        found = {}
        for strategy, rows in self.coverage.dropna(subset=column).groupby("strategy", sort=False):
            values = rows[column].to_numpy()
            half = values[0] / 2
            if after := int(np.argmax(values <= half)):
                around = [after, after - 1]
                found[str(strategy)] = float(np.interp(half, values[around], rows.coverage.iloc[around]))
        return found


class InterventionsResult(DiseaseResult):
    OUTBREAKS: ClassVar[int] = ENOUGH  # Simulated for each strategy.

    comparison: Table  # No action comes first. The percolation estimates join it if they are asked for.
    range: Table | None = None  # The comparison at each end of the disease's range.
    by_group: Table | None = None
    assumptions: Table | None = None  # The comparison under each other `assumption`.
    sweeps: Sweeps | None = None
    timing: Timing | None = None
    clusters: Clusters | None = None  # If a strategy removes contacts inside or outside them.

    @property
    def titles(self) -> dict[str, str]:
        return _titles(self.comparison)

    @property
    def no_action(self) -> pd.Series:
        return self.comparison.iloc[0]

    @property
    def ranked(self) -> pd.DataFrame:
        """The strategies' rows, from the one that leaves fewest cases."""
        return self.comparison.iloc[1:].sort_values("cases", kind="stable")

    def row(self, strategy: str) -> pd.Series:
        return self.comparison[self.comparison.strategy == strategy].iloc[0]

    def leaders(self, outcome: str = "cases") -> list[str]:
        """The best strategy and those that tie with it. There are none if it is no clear help."""
        return leaders(self.comparison, outcome)

    def clearly_lowers(self, strategy: str, outcome: str) -> bool:
        row = self.row(strategy)
        change = row[f"{outcome}_change"]
        return bool(change < 0 and exceeds_noise(change, row[f"{outcome}_change_se"]))

    def most_spared(self) -> pd.Series | None:
        """The row of `by_group` in which the best strategy averts clearly more than in any other."""
        if self.by_group is None or not self.leaders():
            return None
        rows = self.by_group[self.by_group.strategy == self.leaders()[0]]
        top, second = (row for _, row in rows.nlargest(2, "averted").iterrows())
        error = np.hypot(top.averted_se, second.averted_se)
        return top if exceeds_noise(top.averted - second.averted, error) else None

    def best_per_dose(self) -> str | None:
        """Of the strategies that cost only doses, the one that clearly averts most for each."""
        dosed = self.comparison[[costs_of(row) == [DOSES] for _, row in self.comparison.iterrows()]]
        if len(dosed) < 2 or not self.leaders():
            return None
        yields = dosed.assign(
            value=-dosed.cases_change / dosed.doses, error=dosed.cases_change_se / dosed.doses
        )
        top, second = (row for _, row in yields.nlargest(2, "value").iterrows())
        return top.strategy if exceeds_noise(top.value - second.value, top.error + second.error) else None

    def leaders_by_assumption(self) -> dict[str, list[str]]:
        if self.assumptions is None:
            return {}
        tables = self.assumptions.groupby("assumption", sort=False)
        return {str(assumption): leaders(rows, "cases") for assumption, rows in tables}

    def upsets(self) -> dict[str, list[str]]:
        """The leaders, if any, under each assumption where the best strategy is not among them."""
        best = self.ranked.strategy.iloc[0]
        return {words: there for words, there in self.leaders_by_assumption().items() if best not in there}

    def averted_range(self) -> pd.DataFrame:
        """By strategy, the `least` and `most` cases averted over the disease's range."""
        rows = pd.concat([self.range, self.comparison])  # The central value may be the least or the most.
        return (-rows.cases_change).groupby(rows.strategy.to_numpy()).agg(least="min", most="max")

    def comparable(self) -> list[str]:
        """Those of P, A and R01 whose values with no action mean something, so that changes from them do."""
        base = self.no_action
        if "P" not in base or self.comparison.P[1:].isna().all():  # Measures that take days have no values.
            return []
        return [name for name in PREDICTED if base[name] > 0 and not base[SPOILT[name]]]

    def relative_changes(self) -> dict[str, pd.DataFrame]:
        """For each strategy, a row for each comparable outcome: `change`, its `error`, and `predicted`."""
        outcomes = self.comparable()
        table = self.comparison.set_index("strategy")
        base = table[outcomes].iloc[0].to_numpy(float)
        change = table[[f"{name}_change" for name in outcomes]].to_numpy(float) / base
        error = np.column_stack([errors(table, f"{name}_change") for name in outcomes]) / base
        theory = table[[PREDICTED[name] for name in outcomes]].to_numpy(float)
        predicted = theory / np.where(theory[0] > 0, theory[0], np.nan) - 1
        return {
            strategy: pd.DataFrame({"change": change[row], "error": error[row], "predicted": predicted[row]})
            for row, strategy in enumerate(table.index[1:], start=1)
        }


def costs_of(row: pd.Series) -> list[Cost]:
    """The kinds of cost that a row of the comparison has."""
    return [cost for cost in COSTS if row[cost.column] > 0]


def averted_for_cost(row: pd.Series) -> tuple[float, Cost] | None:
    """The cases averted for `cost.per` units, if the strategy clearly helps and has one kind of cost."""
    costs = costs_of(row)
    averted = -row.cases_change
    if len(costs) != 1 or averted <= 2 * row.cases_change_se:
        return None
    (cost,) = costs
    return averted * cost.per / row[cost.column], cost


def errors(rows: pd.DataFrame, column: str) -> pd.Series:
    """A column's errors, widened where they come from few EPNs."""
    error = rows[f"{column}_se"]
    if column.startswith(("R01", "risk")) or "direct" in column:
        return error
    return widened(error, rows.replicates)


def _titles(table: pd.DataFrame) -> dict[str, str]:
    return dict(zip(table.strategy, table["name"], strict=True))
