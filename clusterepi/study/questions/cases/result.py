"""What a fit found, and the verdicts on it."""

from typing import Any

import pandas as pd

from clusterepi.errors import DiseaseWarning
from clusterepi.fitting.model import FEW_CASES
from clusterepi.readers import ReadingWarning
from clusterepi.study.networks import NetworkFacts
from clusterepi.study.record import Table
from clusterepi.study.result import Result

SIGNIFICANT = 0.05
_MOST_DAYS_OUTSIDE = 0.2  # A band that holds nine outbreaks in ten should miss a tenth of the days.


class CasesResult(Result):
    network: NetworkFacts
    estimates: Table
    curve: Table
    checks: Table  # One row: p_network, p_beyond_groups, and the stretch of the periods with its interval.
    forecast: Table | None = None  # These three are for an outbreak under way.
    backtest: Table | None = None
    exposed: Table | None = None
    cases: int
    source: str  # Of the cases, in words.
    true_T: float | None = None  # Of a synthetic outbreak.
    course: str  # As assumed, in words.
    carried: dict[str, Any]  # The fields that give other pages this disease.
    notes: list[str]
    cautions: list[str]

    @property
    def warnings(self) -> list[UserWarning]:
        return [*super().warnings, *map(ReadingWarning, self.notes), *map(DiseaseWarning, self.cautions)]

    @property
    def setup(self) -> list[str]:
        return [*super().setup, self.source]

    @property
    def overall(self) -> pd.Series:
        return self.estimates.iloc[0]

    @property
    def settings(self) -> pd.DataFrame:
        """The rows between all settings and the outside."""
        return self.estimates.iloc[1:-1]

    @property
    def has_few_cases(self) -> bool:
        return self.cases <= FEW_CASES

    @property
    def busy_days(self) -> pd.DataFrame:
        """The curve as far as there are cases in it, observed or fitted."""
        busy = (self.curve.observed > 0) | (self.curve.cases_high > 0)
        return self.curve if self.forecast is not None else self.curve[busy[::-1].cummax()[::-1]]

    @property
    def days_outside(self) -> int:
        days = self.busy_days
        return int((~days.observed.between(days.cases_low, days.cases_high)).sum())

    @property
    def curve_fits(self) -> bool:
        return self.days_outside <= _MOST_DAYS_OUTSIDE * len(self.busy_days)
